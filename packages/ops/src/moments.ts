import type { UncorrectedCounts } from '@q/core';
import { correctedParity } from '@q/core/internal';
import type { ObservablePart } from './settings.js';

/** The mean of a part over some shots, and the variance of its value in one shot. */
export interface Moments {
  readonly mean: number;
  readonly variance: number;
}

/**
 * Imagined shots of the maximally mixed state that join the variance, and not the mean. Without them, a run that
 * happened to miss a rare outcome would claim no error at all. For a single string this is Agresti and Coull's
 * "two successes and two failures".
 */
const PSEUDO_SHOTS = 4;

/** The variance of one shot of the maximally mixed state, where distinct strings are uncorrelated. */
export function mixedVariance({ terms }: ObservablePart): number {
  return terms.reduce((sum, { coefficient }) => sum + coefficient ** 2, 0);
}

/** Each shot's terms are added before anything is squared, so the variance includes their covariances. */
export function partMoments(part: ObservablePart, samples: readonly UncorrectedCounts[]): Moments {
  let [shots, mean, squares] = [0, 0, 0];
  for (const { counts, readout } of samples) {
    for (const bits in counts) {
      const count = counts[bits]!;
      if (count === 0) continue;
      let value = 0;
      for (const { clbits, coefficient } of part.terms) value += coefficient * correctedParity(bits, clbits, readout);
      // Welford's update, weighted: it does not cancel when the mean dwarfs the spread.
      const step = value - mean;
      mean += step * (count / (shots += count));
      squares += count * step * (value - mean);
    }
  }
  const imagined = PSEUDO_SHOTS * (mixedVariance(part) + mean ** 2);
  return { mean, variance: (squares + imagined) / (shots - 1 + PSEUDO_SHOTS) };
}
