import { QError } from '@q/core';
import type { Random } from '@q/core';
import { randomMultinomial } from '@q/core/internal';
import type { Tensor } from '../network.js';
import { chancesNetwork } from './networks.js';
import type { Batch, TensorNetwork } from './networks.js';
import type { WireCircuit } from './wires.js';

/** Up to this many wires are drawn from one table of all their outcomes. */
const MAX_TABLE_BITS = 20;
/** More are drawn this many at a time, each group given those before. */
const GROUP_BITS = 8;
/** The most bit strings that share one contraction. */
export const MAX_ROWS = 256;

export type Evaluate = (network: TensorNetwork) => Promise<Tensor>;

/** The wires in the groups that are drawn together. */
export function groupsOf(wires: readonly number[]): (readonly number[])[] {
  const size = wires.length <= MAX_TABLE_BITS ? MAX_TABLE_BITS : GROUP_BITS;
  return Array.from({ length: Math.ceil(wires.length / size) }, (_, i) => wires.slice(i * size, (i + 1) * size));
}

/** Repeats the last row up to a power of 4, so that batches of about one size share a plan. */
export function paddedRows<Row>(rows: readonly Row[]): Row[] {
  let length = 1;
  while (length < rows.length) length *= 4;
  return Array.from({ length }, (_, i) => rows[Math.min(i, rows.length - 1)]!);
}

/** For each row of the batch in turn, the chance of each value of the open wires; `open[j]` is bit j. */
export async function chances(
  evaluate: Evaluate,
  circuit: WireCircuit,
  batch: Batch,
  open: readonly number[],
): Promise<Float64Array> {
  const network = chancesNetwork(circuit, batch, open);
  const { re, im } = await evaluate(network);
  return new Float64Array(re).map((x, i) => (network.givesAmplitudes ? x * x + im![i]! ** 2 : Math.max(0, x)));
}

/** An outcome so far, how many shots share it, and the logarithm of its chance. */
export interface Draw {
  readonly values: readonly number[];
  readonly shots: number;
  readonly logChance: number;
}

/** Draws exact samples of the wires by the chain rule, and lists the distinct outcomes. */
export async function drawOutcomes(
  evaluate: Evaluate,
  circuit: WireCircuit,
  wires: readonly number[],
  shots: number,
  random: Random,
): Promise<Draw[]> {
  let draws: Draw[] = [{ values: [], shots, logChance: 0 }];
  for (const open of groupsOf(wires)) {
    const next: Draw[] = [];
    for (let first = 0; first < draws.length; first += MAX_ROWS) {
      const own = draws.slice(first, first + MAX_ROWS);
      const rows = paddedRows(own);
      const known = wires.slice(0, own[0]!.values.length);
      const batch = {
        wires: known,
        values: rows.map(({ values }) => values),
        logScales: rows.map(({ logChance }) => -logChance),
      };
      const table = await chances(evaluate, circuit, batch, open);
      own.forEach((draw, row) => {
        const weights = table.subarray(row << open.length, (row + 1) << open.length);
        const total = weights.reduce((a, b) => a + b);
        if (!(Math.abs(total - 1) < 0.01)) {
          throw new QError(
            'NOT_CONVERGED',
            `Rounding has spoilt the chances, which sum to ${total}. Use float64, or the MPS simulator.`,
          );
        }
        randomMultinomial(random, draw.shots, weights).forEach((count, value) => {
          if (count === 0) return;
          const values = [...draw.values, ...open.map((_, j) => (value >> j) & 1)];
          next.push({ values, shots: count, logChance: draw.logChance + Math.log(weights[value]!) });
        });
      });
    }
    draws = next;
  }
  return draws;
}
