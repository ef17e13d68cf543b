import type { SampleResult } from './backend.js';
import { checkInteger } from './checks.js';
import { shuffle } from './distributions.js';
import { QError } from './error.js';
import type { Random } from './random.js';

/** How often each outcome was seen. Character i of a key is classical bit i. Counts that were reweighted may be fractional, and sum to their effective sample size. */
export type Counts = Readonly<Record<string, number>>;

/** The sum of the counts. */
export function totalShots(counts: Counts): number {
  return Object.values(counts).reduce((a, b) => a + b, 0);
}

/** Renames each outcome, and adds up those that become the same. */
export function mapCounts(counts: Counts, rename: (bits: string) => string): Counts {
  const mapped: Record<string, number> = {};
  for (const bits in counts) {
    const key = rename(bits);
    mapped[key] = (mapped[key] ?? 0) + counts[bits]!;
  }
  return mapped;
}

/** Pools several runs of one circuit. */
export function addCounts(parts: Iterable<Counts>): Counts {
  const pooled: Record<string, number> = {};
  for (const counts of parts) for (const bits in counts) pooled[bits] = (pooled[bits] ?? 0) + counts[bits]!;
  return pooled;
}

/** The counts of some bits alone. Character j of a new key is bit `clbits[j]`. */
export function marginalCounts(counts: Counts, clbits: readonly number[]): Counts {
  const width = Object.keys(counts)[0]?.length;
  if (width !== undefined) for (const clbit of clbits) checkInteger('A bit index', clbit, 0, width - 1);
  return mapCounts(counts, (bits) => clbits.map((clbit) => bits[clbit]).join(''));
}

/** The counts of one classical register. Character j of a key is the register's bit j. */
export function registerCounts(
  { counts, registers }: Pick<SampleResult, 'counts' | 'registers'>,
  name: string,
): Counts {
  const register = registers.find((candidate) => candidate.name === name);
  if (!register) {
    const names = registers.map((other) => other.name).join(', ');
    throw new QError('INVALID_ARGUMENT', `There is no register "${name}". The result has: ${names}.`);
  }
  return mapCounts(counts, (bits) => bits.slice(register.start, register.start + register.size));
}

function shotsOrRefuse(counts: Counts): number {
  const shots = totalShots(counts);
  if (shots === 0) throw new QError('INVALID_ARGUMENT', 'The counts hold no shots.');
  return shots;
}

/** Each outcome's share of the shots. */
export function probabilities(counts: Counts): Record<string, number> {
  const shots = shotsOrRefuse(counts);
  return Object.fromEntries(Object.entries(counts).map(([bits, count]) => [bits, count / shots]));
}

/** The most frequent outcome; of several, the first in alphabetical order. */
export function mostProbable(counts: Counts): string {
  shotsOrRefuse(counts);
  return Object.keys(counts).reduce((best, bits) =>
    counts[bits]! > counts[best]! || (counts[bits] === counts[best] && bits < best) ? bits : best,
  );
}

/** The mean of Z⊗…⊗Z on `clbits` (by default all): +1 for a shot with an even number of ones, −1 otherwise. */
export function expectationZ(counts: Counts, clbits?: readonly number[]): number {
  let sum = 0;
  for (const [bits, count] of Object.entries(clbits ? marginalCounts(counts, clbits) : counts)) {
    sum += bits.replaceAll('0', '').length % 2 === 0 ? count : -count;
  }
  return sum / shotsOrRefuse(counts);
}

/** Tallies per-shot outcomes. */
export function countsFromMemory(memory: Iterable<string>): Counts {
  const counts: Record<string, number> = {};
  for (const bits of memory) counts[bits] = (counts[bits] ?? 0) + 1;
  return counts;
}

/** The most shots whose outcomes are listed one by one. */
const MAX_MEMORY_SHOTS = 2 ** 25;

/** Lists the shots in a random order, which is how independent shots with these counts would have arrived. */
export function memoryFromCounts(counts: Counts, random: Random): string[] {
  const shots = totalShots(counts);
  if (shots > MAX_MEMORY_SHOTS) {
    throw new QError('LIMIT_EXCEEDED', `Per-shot memory holds at most ${MAX_MEMORY_SHOTS} shots, not ${shots}.`);
  }
  const memory = new Array<string>(shots);
  let filled = 0;
  for (const bits of Object.keys(counts).sort()) memory.fill(bits, filled, (filled += counts[bits]!));
  return shuffle(random, memory);
}

function reversed(text: string): string {
  return [...text].reverse().join('');
}

/** Counts as Qiskit prints them: bit 0 last and, if `registers` are given, a space between registers. */
export function toQiskitCounts(counts: Counts, registers?: SampleResult['registers']): Counts {
  return mapCounts(counts, (bits) =>
    reversed(registers?.map(({ start, size }) => bits.slice(start, start + size)).join(' ') ?? bits),
  );
}

/** Reads counts that Qiskit printed as bit strings, with or without spaces between registers. */
export function fromQiskitCounts(counts: Counts): Counts {
  return mapCounts(counts, (bits) => {
    if (!/^[01 ]*$/.test(bits)) throw new QError('INVALID_ARGUMENT', `"${bits}" is not a string of bits.`);
    return reversed(bits.replaceAll(' ', ''));
  });
}
