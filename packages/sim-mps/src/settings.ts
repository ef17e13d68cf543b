import { QError } from '@q/core';
import type { Accelerator } from '@q/core';
import { checkInteger } from '@q/core/internal';
import { createLinalgEngine } from '@q/linalg';
import type { LinalgEngine } from '@q/linalg';

/** How a matrix product state truncates, and what it may use. */
export interface MpsStateOptions {
  /** The largest bond dimension. Without it nothing is truncated, and a run that needs a bond over 1024 is refused. */
  readonly maxBond?: number;
  /** What to do when a bond would pass `maxBond`: by default, truncate. To refuse is to throw `TOO_EXPENSIVE`. */
  readonly overflow?: 'truncate' | 'refuse';
  /**
   * At each split, the smallest Schmidt values are dropped for as long as their squares sum to at most this.
   * The default, 10^−24, drops only rounding noise.
   */
  readonly cutoff?: number;
  /** The most that one state's tensors may take; by default 4 GiB. */
  readonly maxBytes?: number;
  readonly threads?: number;
  readonly accelerator?: Accelerator;
}

export interface Settings {
  readonly maxBond: number;
  readonly truncates: boolean;
  readonly cutoff: number;
  readonly maxBytes: number;
  readonly engine: () => LinalgEngine;
}

/** One split at this bond takes about ten seconds. */
const DEFAULT_MAX_BOND = 1024;

/** Checks the options. The kernels are loaded at their first use. */
export function resolveSettings(options: MpsStateOptions): Settings {
  const { maxBond, overflow = maxBond === undefined ? 'refuse' : 'truncate', cutoff = 1e-24 } = options;
  const { maxBytes = 2 ** 32, threads, accelerator } = options;
  if (maxBond !== undefined) checkInteger('maxBond', maxBond, 1);
  if (threads !== undefined) checkInteger('threads', threads, 1);
  checkInteger('maxBytes', maxBytes, 1);
  if (!(cutoff >= 0 && cutoff < 1)) {
    throw new QError('INVALID_ARGUMENT', `cutoff must be at least 0 and below 1, not ${cutoff}.`);
  }
  if (overflow !== 'truncate' && overflow !== 'refuse') {
    throw new QError('INVALID_ARGUMENT', `overflow must be "truncate" or "refuse", not "${String(overflow)}".`);
  }
  let engine: LinalgEngine | undefined;
  return {
    maxBond: maxBond ?? DEFAULT_MAX_BOND,
    truncates: overflow === 'truncate',
    cutoff,
    maxBytes,
    engine: () => (engine ??= createLinalgEngine({ threads, accelerator })),
  };
}
