import { QError } from '@q/core';
import type { NoiseModel } from '@q/core';
import { checkInteger } from '@q/core/internal';

/** What may be dropped, and what may be used. With none of `cutoff`, `maxWeight` and `maxTerms`, the result is exact. */
export interface PropagationSettings {
  /** Drops the terms whose coefficients are no larger than this in absolute value. */
  readonly cutoff?: number;
  /** Drops the terms that act on more qubits than this. */
  readonly maxWeight?: number;
  /** Keeps only this many terms, the largest. */
  readonly maxTerms?: number;
  /** With `refuse`, passing `maxTerms` ends the run with `TOO_EXPENSIVE` instead. */
  readonly overflow?: 'truncate' | 'refuse';
  /** Truncates after the last gate applied and every so many before it. The default is 1. */
  readonly truncateEvery?: number;
  /** The most memory that an expansion may take, 2 GiB by default. A run that needs more ends with `STATE_TOO_LARGE`. */
  readonly maxBytes?: number;
  /** By default, one for each processor. The result does not depend on it. */
  readonly threads?: number;
  readonly noise?: NoiseModel;
}

/** The settings with their defaults. An absent limit is infinite. */
export type Limits = Required<Omit<PropagationSettings, 'threads' | 'noise'>>;

const DEFAULT_MAX_BYTES = 2 ** 31;

/** Checks the settings, and fills in the defaults. */
export function limitsFrom(settings: PropagationSettings): Limits {
  const { cutoff = 0, maxWeight = Infinity, maxTerms = Infinity, truncateEvery = 1, threads } = settings;
  const { overflow = 'truncate', maxBytes = DEFAULT_MAX_BYTES } = settings;
  if (!(cutoff >= 0 && Number.isFinite(cutoff))) {
    throw new QError('INVALID_ARGUMENT', `cutoff must be a number of at least 0, not ${cutoff}.`);
  }
  if (!(maxBytes > 0)) throw new QError('INVALID_ARGUMENT', `maxBytes must be a positive number, not ${maxBytes}.`);
  if (overflow !== 'truncate' && overflow !== 'refuse') {
    throw new QError('INVALID_ARGUMENT', `overflow must be truncate or refuse, not ${String(overflow)}.`);
  }
  if (maxWeight !== Infinity) checkInteger('maxWeight', maxWeight, 0);
  if (maxTerms !== Infinity) checkInteger('maxTerms', maxTerms, 1);
  if (threads !== undefined) checkInteger('threads', threads, 1);
  checkInteger('truncateEvery', truncateEvery, 1);
  return { cutoff, maxWeight, maxTerms, overflow, truncateEvery, maxBytes };
}

/** Whether the limits let any term be dropped. */
export function mayTruncate({ cutoff, maxWeight, maxTerms, overflow }: Limits): boolean {
  return cutoff > 0 || maxWeight < Infinity || (maxTerms < Infinity && overflow === 'truncate');
}
