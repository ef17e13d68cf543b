import type { Random } from '@q/core';
import { apportion } from '@q/core/internal';

/** Shares `total` out in whole numbers, in proportion to `shares`. */
export type Rounder = (total: number, shares: readonly number[]) => number[];

const GOLDEN_STEP = 0.6180339887498949;

/**
 * Rounds by systematic sampling: each share goes up or down, the sum is kept, and the mean is the exact share. From
 * call to call the offset steps by the golden ratio, which covers [0, 1) evenly and has no period. So over a batch
 * each backend gets its due to within a few shots, and no regular pattern of tasks lands on one backend.
 */
export function createRounder(random: Random): Rounder {
  let offset = random.float();
  return (total, shares) => {
    offset = (offset + GOLDEN_STEP) % 1;
    const sum = shares.reduce((a, b) => a + b, 0);
    const quotas = shares.map((share) => total * (share / sum));
    let carried = offset;
    const rounded = quotas.map((quota) => {
      carried += quota % 1;
      const extra = Math.floor(carried);
      carried -= extra;
      return Math.floor(quota) + extra;
    });
    // Floating-point error can gain or lose a shot, when the total is huge or the offset next to 0 or 1.
    return rounded.reduce((a, b) => a + b, 0) === total ? rounded : apportion(total, shares);
  };
}
