import { countsFromMemory, createRandom, QError, totalShots } from '@q/core';
import type { Counts, Random, SampleResult, Warning } from '@q/core';
import { apportion, mapCounts, memoryFromCounts, randomMultinomial } from '@q/core/internal';
import type { Readout } from './readout.js';

/** What a vendor returned for one circuit. Character k of an outcome is position k, as `Readout.sources` counts. */
export type Outcomes =
  | { readonly memory: readonly string[] }
  | { readonly counts: Counts }
  /** `ideal` marks a simulator's exact probabilities. Otherwise they are the frequencies seen in the shots. */
  | { readonly probabilities: Counts; readonly ideal?: boolean };

/** Vendors round probabilities and leave out tiny ones. A sum further than this from 1 means that some were lost. */
const MAX_MISSING_PROBABILITY = 0.02;

/** An integer of any size, in decimal or `0x` form, as `width` bits with the lowest first. */
export function bitsOfInteger(integer: string | bigint, width: number): string {
  const value = /^(\d+|0x[\da-f]+)$/i.test(String(integer)) ? BigInt(integer) : undefined;
  if (value === undefined || value >> BigInt(width) > 0n)
    throw new QError('BACKEND_FAILED', `The vendor returned an outcome that is not an integer of ${width} bits.`);
  return [...value.toString(2).padStart(width, '0')].reverse().join('').slice(0, width);
}

function countsFromProbabilities(chances: Counts, shots: number, random: Random | undefined): Counts {
  const outcomes = Object.keys(chances).sort();
  const weights = outcomes.map((bits) => chances[bits]!);
  const counts = random ? randomMultinomial(random, shots, weights) : apportion(shots, weights);
  return Object.fromEntries(outcomes.map((bits, i) => [bits, counts[i]!]));
}

/**
 * One task's result, with a warning for whatever was made up. Ideal probabilities are sampled, so that error bars made
 * from the counts hold; frequencies are rounded. `seed` fixes the draws: use the job's id and the circuit's place in it.
 */
export function sampleResult(backend: string, readout: Readout, outcomes: Outcomes, seed = ''): SampleResult {
  const { sources, registers } = readout;
  const malformed = (what: string): QError => new QError('BACKEND_FAILED', `${backend} returned ${what}.`);
  const toClbits = (outcome: string): string => {
    const bits = sources.map((source) => (source === null ? '0' : outcome[source])).join('');
    if (bits.length !== sources.length || /[^01]/.test(bits)) throw malformed('an outcome that lacks a measured bit');
    return bits;
  };
  const checked = (weights: Counts): Counts => {
    if (!Object.values(weights).every((weight) => Number.isFinite(weight) && weight >= 0))
      throw malformed('a count or probability that is negative or not a number');
    return mapCounts(weights, toClbits);
  };
  const random = createRandom(0, seed);
  const warnings: Warning[] = [...(readout.warnings ?? [])];
  const warn = (code: string, message: string): unknown => warnings.push({ code, message: `${backend} ${message}` });
  let counts, memory;
  if ('memory' in outcomes) counts = countsFromMemory((memory = outcomes.memory.map(toClbits)));
  else if ('counts' in outcomes) counts = checked(outcomes.counts);
  else {
    const chances = checked(outcomes.probabilities);
    const sum = totalShots(chances);
    if (Math.abs(sum - 1) > MAX_MISSING_PROBABILITY) throw malformed(`probabilities that sum to ${sum}`);
    counts = countsFromProbabilities(chances, readout.shots, outcomes.ideal ? random : undefined);
    const how = outcomes.ideal ? 'drawn from them here' : 'those times the shots, rounded';
    warn('SYNTHETIC_COUNTS', `returned probabilities, not shots. The counts are ${how}.`);
  }
  counts = Object.fromEntries(Object.entries(counts).filter(([, count]) => count > 0));
  const shots = totalShots(counts);
  if (shots === 0) throw malformed('no shots');
  if (shots !== readout.shots) warn('SHOTS_DIFFER', `returned ${shots} shots, where ${readout.shots} were asked for.`);
  if (readout.memory && !memory) {
    memory = memoryFromCounts(counts, random);
    warn('SYNTHETIC_MEMORY', 'did not list its shots, so their order in memory is random.');
  }
  return { backend, shots, counts, registers, warnings, ...(readout.memory && { memory }) };
}

/** Throws unless a job's result has one entry for each of its circuits. */
export function checkResultCount(backend: string, found: number, wanted: number): void {
  if (found !== wanted)
    throw new QError('BACKEND_FAILED', `${backend} returned ${found} results for ${wanted} circuits.`);
}

/** Counts whose keys had position 0 last, with position 0 first. */
export function reversedKeys(counts: Counts): Counts {
  return mapCounts(counts, (bits) => [...bits].reverse().join(''));
}

/** The result, with a warning that its provider rests on an unconfirmed protocol. */
export function markExperimental(result: SampleResult, doubt: string): SampleResult {
  const message = `The provider for ${result.backend} is experimental, and ${doubt} is unconfirmed. Try a circuit whose answer you know.`;
  return { ...result, warnings: [...result.warnings, { code: 'EXPERIMENTAL_PROVIDER', message }] };
}
