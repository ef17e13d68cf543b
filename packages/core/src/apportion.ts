import { checkInteger } from './checks.js';
import { QError } from './error.js';

/**
 * Shares `total` out in whole numbers that sum to it exactly: `minimum` each, and the rest in proportion to `weights`
 * by largest remainder. Ties go to the earlier entry.
 */
export function apportion(total: number, weights: readonly number[], minimum = 0): number[] {
  checkInteger('The total', total, minimum * weights.length);
  const sum = weights.reduce((a, b) => a + b, 0);
  if (!(sum > 0 && Number.isFinite(sum)) || weights.some((weight) => weight < 0)) {
    throw new QError('INVALID_ARGUMENT', `Weights must be finite, non-negative and not all 0: ${weights.slice(0, 8)}.`);
  }
  const quotas = weights.map((weight) => (total - minimum * weights.length) * (weight / sum));
  const shares = quotas.map((quota) => minimum + Math.floor(quota));
  const order = [...weights.keys()].filter((i) => weights[i]! > 0).sort((a, b) => (quotas[b]! % 1) - (quotas[a]! % 1));
  // Near 2^53, rounding can make the floors overshoot, so the leftover may be negative.
  let left = total - shares.reduce((a, b) => a + b, 0);
  for (let i = 0; left !== 0; i = (i + 1) % order.length) {
    if (left < 0 && shares[order[i]!] === minimum) continue;
    shares[order[i]!]! += Math.sign(left);
    left -= Math.sign(left);
  }
  return shares;
}
