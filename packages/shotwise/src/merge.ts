import { addCounts, totalShots } from '@q/core';
import type { Counts, MergePolicy } from '@q/core';
import { checkWeights, weightsOf } from './weights.js';
import type { BackendWeights } from './weights.js';

/** Counts every shot alike, which adds the counts. When the backends agree, no merge has less variance. */
export function pooledMerge(): MergePolicy {
  return (results) => results.map(({ counts }) => totalShots(counts));
}

/** Mixes the backends' distributions in fixed proportions, however many shots each ran. */
export function weightedMerge(weights: BackendWeights): MergePolicy {
  checkWeights(weights);
  return (_results, candidates, { pool }) => weightsOf(weights, candidates, pool);
}

/** A backend's variance departs from the pool's only by what exceeds this many standard errors. */
const SIGNIFICANT_ERRORS = 3;

/**
 * Weighs each backend by the inverse of its distribution's variance summed over outcomes, (1 − Σp²) / shots, so that
 * a backend whose noise flattens the distribution counts for less.
 *
 * Weights taken from the very shots they weigh would favour lucky samples and bias the result. So each backend starts
 * from the pooled variance and moves only by the part of its difference that chance cannot explain.
 */
export function inverseVarianceMerge(): MergePolicy {
  return (results) => {
    const pooled = addCounts(results.map(({ counts }) => counts));
    const [squares, cubes] = [powerSum(pooled, 2), powerSum(pooled, 3)];
    const pooledSpread = 1 - squares;
    return results.map(({ counts }) => {
      const n = totalShots(counts);
      if (n < 2 || pooledSpread <= 0) return pooledSpread > 0 ? n / pooledSpread : n;
      const spread = ((1 - powerSum(counts, 2)) * n) / (n - 1);
      // The variance of that U-statistic, were the shots drawn from the pooled distribution.
      const variance = (4 * (n - 2) * Math.max(0, cubes - squares ** 2) + 2 * squares * pooledSpread) / (n * (n - 1));
      const margin = SIGNIFICANT_ERRORS * Math.sqrt(variance);
      return n / Math.min(Math.max(pooledSpread, spread - margin), spread + margin);
    });
  };
}

/** Σ p^power over the outcomes. */
function powerSum(counts: Counts, power: number): number {
  const n = totalShots(counts);
  return Object.values(counts).reduce((sum, count) => sum + (count / n) ** power, 0);
}
