import type { Counts, Random } from '@q/core';
import { randomBinomial, shuffle } from '@q/core/internal';
import { drawCounts } from '../sampling.js';
import { bitString } from './method.js';
import type { Outcomes } from './method.js';

/** The outcomes of some classical bits, which are independent of all the others. */
export interface Source {
  readonly clbits: readonly number[];
  readonly outcomes: Outcomes;
}

/** Shots times sources that are listed one by one at a time. */
const DRAWS_PER_BATCH = 2 ** 22;

/** Pairing two outcomes' counts costs as much as pairing about this many shots. */
const SHOTS_PER_CELL = 4;

/** Multiplies exact distributions together while the product has fewer outcomes than there are shots. */
function multiplied(sources: readonly Source[], shots: number): Source[] {
  const merged: Source[] = [];
  for (const source of sources) {
    const high = source.outcomes;
    const limit = Math.min(shots, DRAWS_PER_BATCH) / high.length;
    const i =
      typeof high === 'function'
        ? -1
        : merged.findIndex(({ outcomes }) => typeof outcomes !== 'function' && outcomes.length <= limit);
    if (i < 0 || typeof high === 'function') {
      merged.push(source);
      continue;
    }
    const low = merged[i]!.outcomes as Float64Array;
    const product = new Float64Array(low.length * high.length);
    for (let h = 0, k = 0; h < high.length; h++) for (let l = 0; l < low.length; l++) product[k++] = high[h]! * low[l]!;
    merged[i] = { clbits: [...merged[i]!.clbits, ...source.clbits], outcomes: product };
  }
  return merged;
}

/** The shots of some classical bits: each distinct outcome, and its count. */
interface Table {
  readonly clbits: readonly number[];
  readonly outcomes: readonly string[];
  readonly counts: number[];
}

async function drawFrom({ clbits, outcomes }: Source, shots: number, random: Random): Promise<Table> {
  if (typeof outcomes === 'function') {
    const counts = await outcomes(shots, random);
    return { clbits, outcomes: Object.keys(counts), counts: Object.values(counts) };
  }
  const table = { clbits, outcomes: [] as string[], counts: [] as number[] };
  drawCounts(random, shots, outcomes).forEach((count, outcome) => {
    if (count === 0) return;
    table.outcomes.push(bitString(outcome, clbits.length));
    table.counts.push(count);
  });
  return table;
}

/**
 * Takes `wanted` shots out of `counts` at random, and returns how many of each kind. If every shot had a random rank,
 * these would be the lowest; each round draws how many fall below the expected threshold, and settles one side of it.
 */
export function takeAtRandom(random: Random, counts: number[], wanted: number): number[] {
  const sum = (list: readonly number[]): number => list.reduce((a, b) => a + b, 0);
  const taken = counts.map(() => 0);
  for (let open = [...counts]; wanted > 0;) {
    const chance = wanted / sum(open);
    const below = open.map((count) => randomBinomial(random, count, chance));
    if (sum(below) > wanted) {
      open = below;
      continue;
    }
    wanted -= sum(below);
    below.forEach((count, i) => {
      taken[i]! += count;
      open[i]! -= count;
      counts[i]! -= count;
    });
  }
  return taken;
}

/** Pairs tables at random, count by count, for as long as that is less work than shot by shot. */
function paired(tables: readonly Table[], shots: number, random: Random): Table[] {
  const [smallest, ...others] = tables.toSorted((a, b) => a.counts.length - b.counts.length);
  let first = smallest!;
  for (let second; (second = others[0]); others.shift()) {
    if (first.counts.length * second.counts.length > Math.min(shots / SHOTS_PER_CELL, DRAWS_PER_BATCH)) break;
    const joint = { clbits: [...first.clbits, ...second.clbits], outcomes: [] as string[], counts: [] as number[] };
    for (const [i, bits] of first.outcomes.entries()) {
      for (const [j, count] of takeAtRandom(random, second.counts, first.counts[i]!).entries()) {
        if (count === 0) continue;
        joint.outcomes.push(bits + second.outcomes[j]!);
        joint.counts.push(count);
      }
    }
    first = joint;
  }
  return [first, ...others];
}

/** Counts of `width` bits, made by pairing the sources' shots at random. A bit that no source has is 0. */
export async function joinSources(
  sources: readonly Source[],
  width: number,
  shots: number,
  random: Random,
  pause: () => Promise<void>,
): Promise<Counts> {
  if (sources.length === 0) return { ['0'.repeat(width)]: shots };
  const drawn: Table[] = [];
  for (const source of multiplied(sources, shots)) drawn.push(await drawFrom(source, shots, random));
  const tables = paired(drawn, shots, random);
  const counts: Record<string, number> = {};
  const characters = new Array<string>(width).fill('0');
  const spell = ({ clbits }: Table, bits: string): void => clbits.forEach((clbit, j) => (characters[clbit] = bits[j]!));
  if (tables.length === 1) {
    const [table] = tables as [Table];
    const isInOrder = table.clbits.length === width && table.clbits.every((clbit, j) => clbit === j);
    table.outcomes.forEach((bits, i) => {
      if (!isInOrder) spell(table, bits);
      counts[isInOrder ? bits : characters.join('')] = table.counts[i]!;
    });
    return counts;
  }
  for (let left = shots; left > 0;) {
    const size = Math.min(left, Math.ceil(DRAWS_PER_BATCH / tables.length));
    left -= size;
    const columns = tables.map((table) => {
      const column = new Uint32Array(size);
      let filled = 0;
      takeAtRandom(random, table.counts, size).forEach((count, i) => column.fill(i, filled, (filled += count)));
      return shuffle(random, column);
    });
    for (let shot = 0; shot < size; shot++) {
      tables.forEach((table, t) => spell(table, table.outcomes[columns[t]![shot]!]!));
      const key = characters.join('');
      counts[key] = (counts[key] ?? 0) + 1;
      if (shot % 2 ** 14 === 0) await pause();
    }
  }
  return counts;
}
