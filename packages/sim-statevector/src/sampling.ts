import { QError } from '@q/core';
import type { Measure, Random } from '@q/core';
import { randomMultinomial, shuffle } from '@q/core/internal';
import type { Block, Monitor } from './block.js';
import { QUANTUM } from './pending-gates.js';
import type { ProductState } from './product-state.js';

/** Outcomes with their counts. Bit `bits[j]` of an outcome is the value of the j-th wire asked for. */
interface Draws {
  readonly bits: readonly number[];
  readonly outcomes: number[];
  readonly counts: number[];
}

/** The distribution of up to this many qubits is written out whole. */
const SMALL_BITS = 12;
/** With more shots than outcomes, so is the distribution of this many. */
const LARGE_BITS = 22;
const RUN_BITS = 10;
const SHOTS_PER_BATCH = 2 ** 20;
/** V8 slows to a crawl on an object with 2^23 keys. */
const MAX_OUTCOMES = 8_000_000;

function checkOutcomes(count: number): void {
  if (count <= MAX_OUTCOMES) return;
  const message = `The shots fall on more than ${MAX_OUTCOMES} distinct outcomes, too many to count. Take fewer shots, or measure fewer qubits.`;
  throw new QError('LIMIT_EXCEEDED', message);
}

/** Calls `visit`, in order, for each entry of `weights` on which some of `shots` draws fall. */
function draw(random: Random, shots: number, weights: ArrayLike<number>, visit: (i: number, n: number) => void): void {
  // One binomial variate for each entry costs about as much as three shots.
  if (shots > 3 * weights.length) {
    randomMultinomial(random, shots, weights).forEach((count, i) => count > 0 && visit(i, count));
    return;
  }
  let total = 0;
  let last = 0;
  for (let i = 0; i < weights.length; i++) {
    total += weights[i]!;
    if (weights[i]! > 0) last = i;
  }
  if (!(total > 0)) throw new QError('INVALID_ARGUMENT', 'A state of norm 0 cannot be measured.');
  // The logarithm of 1 − u, as u goes through uniform variates in ascending order.
  let gap = 0;
  let count = 0;
  let at = 0;
  for (let reached = weights[0]!; shots > 0; shots--, count++) {
    gap += Math.log(1 - random.float()) / shots;
    const point = -Math.expm1(gap) * total;
    if (point < reached || at === last) continue;
    if (count > 0) visit(at, count);
    count = 0;
    while (point >= reached && at < last) reached += weights[++at]!;
  }
  if (count > 0) visit(at, count);
}

/** How many of `shots` draws fall on each entry of `weights`, which need not sum to 1. */
export function drawCounts(random: Random, shots: number, weights: ArrayLike<number>): Float64Array {
  const counts = new Float64Array(weights.length);
  draw(random, shots, weights, (i, count) => (counts[i] = count));
  return counts;
}

function drawFrom(random: Random, shots: number, weights: Float64Array, draws: Draws, offset = 0): Draws {
  draw(random, shots, weights, (i, count) => {
    draws.outcomes.push(offset + i);
    draws.counts.push(count);
  });
  return draws;
}

const isSmall = (bits: number, shots: number): boolean =>
  bits <= SMALL_BITS || (bits <= LARGE_BITS && 2 ** bits < shots);

/** Shares the shots among runs of amplitudes, and looks inside only the runs that get some. */
async function drawBlock(
  block: Block,
  wires: number[],
  shots: number,
  random: Random,
  monitor: Monitor,
): Promise<Draws> {
  if (isSmall(wires.length, shots)) {
    const weights = await block.probabilities(wires, monitor);
    return drawFrom(random, shots, weights, { bits: [...wires.keys()], outcomes: [], counts: [] });
  }
  const draws = { bits: wires.map((wire) => block.layout.indexOf(wire)), outcomes: [], counts: [] };
  const shares = drawCounts(random, shots, await block.runWeights(RUN_BITS, monitor));
  for (let run = 0; run < shares.length; run++) {
    if (shares[run] === 0) continue;
    drawFrom(random, shares[run]!, await block.weightsInRun(RUN_BITS, run), draws, run * 2 ** RUN_BITS);
    checkOutcomes(draws.outcomes.length);
    await monitor.pause();
  }
  return draws;
}

const ZERO = 48;

function textOf(characters: number[]): string {
  if (characters.length <= 4096) return String.fromCharCode(...characters);
  return characters.map((character) => character - ZERO).join('');
}

/** Adds `shots` outcomes of `measurements` to `counts`. The bits that they do not write are taken from `bits`. */
export async function sampleInto(
  counts: Record<string, number>,
  state: ProductState,
  measurements: readonly Pick<Measure, 'qubits' | 'clbit'>[],
  bits: ArrayLike<number>,
  shots: number,
  random: Random,
): Promise<void> {
  await state.flush();
  const { pending, monitor } = state;
  const characters = Array.from(bits, (bit) => ZERO + bit);
  const clbitsOf = new Map<number, number[]>();
  for (const { qubits, clbit } of measurements) {
    const bit = pending.bits[pending.wires[qubits[0]]!]!;
    if (bit === QUANTUM) clbitsOf.set(qubits[0], [...(clbitsOf.get(qubits[0]) ?? []), clbit]);
    else characters[clbit] = ZERO + bit;
  }
  const qubits = [...clbitsOf.keys()];
  const wires = pending.wiresOf(qubits);
  /** Makes the function that spells out an outcome of the qubits at `places`. */
  const writerOf = (places: readonly number[], draws: Draws): ((outcome: number) => void) => {
    const clbits = places.flatMap((place) => clbitsOf.get(qubits[place]!)!);
    const shifts = places.flatMap((place, j) => clbitsOf.get(qubits[place]!)!.map(() => draws.bits[j]!));
    return (outcome) => {
      const high = Math.floor(outcome / 2 ** 32);
      for (let j = 0; j < clbits.length; j++) {
        characters[clbits[j]!] = ZERO + (((shifts[j]! < 32 ? outcome : high) >> shifts[j]!) & 1);
      }
    };
  };
  let distinct = 0;
  const tally = (count: number): void => {
    const key = textOf(characters);
    const before = counts[key];
    if (before === undefined) checkOutcomes(++distinct);
    counts[key] = (before ?? 0) + count;
  };

  const blocks = [...state.byBlock(wires)];
  if (blocks.length === 1 || isSmall(wires.length, shots)) {
    const places = [...wires.keys()];
    const draws =
      blocks.length === 1
        ? await drawBlock(blocks[0]![0], wires, shots, random, monitor)
        : drawFrom(random, shots, await state.probabilities(qubits), { bits: places, outcomes: [], counts: [] });
    const write = writerOf(places, draws);
    for (let i = 0; i < draws.outcomes.length; i++) {
      write(draws.outcomes[i]!);
      tally(draws.counts[i]!);
      if (i % 2 ** 16 === 2 ** 16 - 1) await monitor.pause();
    }
    return;
  }
  // Independent blocks are drawn apart, and their shots paired at random.
  const batch = Math.ceil((8 * SHOTS_PER_BATCH) / Math.max(8, blocks.length));
  for (; shots > 0; shots -= batch) {
    const size = Math.min(shots, batch);
    const columns = [];
    for (const [block, places] of blocks) {
      const draws = await drawBlock(
        block,
        places.map((place) => wires[place]!),
        size,
        random,
        monitor,
      );
      const column = new Float64Array(size);
      let filled = 0;
      draws.outcomes.forEach((outcome, i) => column.fill(outcome, filled, (filled += draws.counts[i]!)));
      columns.push({ outcomes: shuffle(random, column), write: writerOf(places, draws) });
    }
    for (let shot = 0; shot < size; shot++) {
      for (const { outcomes, write } of columns) write(outcomes[shot]!);
      tally(1);
      if (shot % 2 ** 12 === 0) await monitor.pause();
    }
  }
}
