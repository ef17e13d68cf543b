import { probabilities } from '@q/core';
import type { Counts } from '@q/core';
import { apportion } from '@q/core/internal';
import type { BitErrors } from './bit-errors.js';
import { invertOnObserved } from './observed.js';

/** Up to this many bits, every outcome is given a place, and the inverse is exact. */
const MAX_DENSE_BITS = 16;

/** Estimates of probabilities, some of which may be negative. */
export type QuasiProbabilities = Record<string, number>;

function invertDensely(counts: Counts, errors: BitErrors): QuasiProbabilities {
  const width = errors.length;
  const weights = new Float64Array(2 ** width);
  for (const [bits, p] of Object.entries(probabilities(counts))) weights[parseInt(`0${bits}`, 2)] = p;
  errors.forEach((error, clbit) => {
    if (!error) return;
    const { oneGivenZero: up, zeroGivenOne: down } = error;
    const bit = 1 << (width - 1 - clbit);
    for (let i = 0; i < weights.length; i++) {
      if (i & bit) continue;
      const moved = (up * weights[i]! - down * weights[i | bit]!) / (1 - up - down);
      weights[i]! += moved;
      weights[i | bit]! -= moved;
    }
  });
  const quasi: QuasiProbabilities = {};
  weights.forEach((weight, i) => {
    if (weight !== 0) quasi[(i | weights.length).toString(2).slice(1)] = weight;
  });
  return quasi;
}

/** The distribution that, when misread, gives these counts. */
export async function correctedDistribution(
  counts: Counts,
  errors: BitErrors,
  signal?: AbortSignal,
): Promise<{ readonly method: 'exact' | 'observed'; readonly quasiProbabilities: QuasiProbabilities }> {
  if (errors.length <= MAX_DENSE_BITS) return { method: 'exact', quasiProbabilities: invertDensely(counts, errors) };
  return { method: 'observed', quasiProbabilities: await invertOnObserved(counts, errors, signal) };
}

/** Whole counts for the nearest true distribution in Euclidean distance (Smolin, Gambetta and Smith, 2012). */
export function nearestCounts(quasi: QuasiProbabilities, shots: number): Counts {
  const entries = Object.entries(quasi).sort(([a, p], [b, q]) => q - p || (a < b ? -1 : 1));
  let removed = entries.reduce((rest, [, p]) => rest - p, 1);
  while (entries.at(-1)![1] + removed / entries.length <= 0) removed += entries.pop()![1];
  const weights = entries.map(([, p]) => p + removed / entries.length);
  const shares = apportion(shots, weights);
  return Object.fromEntries(entries.flatMap(([bits], i) => (shares[i]! > 0 ? [[bits, shares[i]!]] : [])));
}
