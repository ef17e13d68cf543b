import type { Random } from '@q/core';
import { randomMultinomial, shuffle } from '@q/core/internal';
import type { Tally } from '../frames/counts.js';
import { runCascade } from './cascade.js';
import type { Cascade, Drawing } from './cascade.js';
import type { OutcomeLaw, Table } from './final-measurements.js';

/** The shots that are paired up at a time, where several cascades have drawn apart. */
const BATCH_SHOTS = 262_144;
const OUTCOMES_PER_PAUSE = 4096;

function flipsOf({ columns }: Table, index: number): bigint {
  let flips = 0n;
  for (let j = 0; index >> j; j++) if ((index >> j) & 1) flips ^= columns[j]!;
  return flips;
}

/** Makes a function that draws one shot's flips from a table. */
function drawer(table: Table, random: Random): () => bigint {
  let sums: Float64Array | undefined;
  return () => {
    let total = 0;
    sums ??= table.probabilities.map((probability) => (total += probability));
    const value = random.float() * sums[sums.length - 1]!;
    let index = 0;
    for (let half = sums.length >> 1; half > 0; half >>= 1) if (sums[index + half - 1]! <= value) index += half;
    return flipsOf(table, index);
  };
}

/** The flips that all the cascades give together. They are independent, so their shots are paired at random. */
async function runCascades(
  cascades: readonly Cascade[],
  shots: number,
  drawing: Drawing,
): Promise<Iterable<[bigint, number]>> {
  if (cascades.length < 2) return cascades[0] ? runCascade(cascades[0], shots, drawing) : [[0n, shots]];
  const combined = new Array<bigint>(shots).fill(0n);
  for (const cascade of cascades) {
    const drawn = await runCascade(cascade, shots, drawing);
    const deck = drawn.flatMap(([flips, count]) => new Array<bigint>(count).fill(flips));
    shuffle(drawing.random, deck).forEach((flips, shot) => (combined[shot]! ^= flips));
    await drawing.pause();
  }
  const counts = new Map<bigint, number>();
  for (const flips of combined) counts.set(flips, (counts.get(flips) ?? 0) + 1);
  return counts;
}

/** Adds shots to a tally. They stay together for as long as they outnumber the choices of the next table. */
export async function drawOutcomes(law: OutcomeLaw, total: number, tally: Tally, drawing: Drawing): Promise<void> {
  const { width, base, tables, cascades } = law;
  const { random, pause } = drawing;
  const draws = tables.map((table) => drawer(table, random));
  // A lone cascade keeps an entry for each outcome, so it is batched only if those could be very many.
  const batch = cascades.length > 1 || 2 ** (cascades[0]?.stages.length ?? 0) > BATCH_SHOTS ? BATCH_SHOTS : total;
  let added = 0;
  for (let done = 0; done < total; done += batch) {
    const started = await runCascades(cascades, Math.min(batch, total - done), drawing);
    const pending = Array.from(started, ([flips, shots]) => ({ outcome: base ^ flips, shots, next: 0 }));
    for (let group; (group = pending.pop());) {
      const { outcome, shots, next } = group;
      const table = tables[next];
      if (table && shots >= table.probabilities.length) {
        randomMultinomial(random, shots, table.probabilities).forEach((share, index) => {
          if (share > 0) pending.push({ outcome: outcome ^ flipsOf(table, index), shots: share, next: next + 1 });
        });
        continue;
      }
      for (let shot = 0; shot < (table ? shots : 1); shot++) {
        let bits = outcome;
        for (let i = next; i < draws.length; i++) bits ^= draws[i]!();
        tally.add(width === 0 ? '' : bits.toString(2).padStart(width, '0'), table ? 1 : shots);
        if (++added % OUTCOMES_PER_PAUSE === 0) await pause();
      }
    }
  }
  await pause();
}
