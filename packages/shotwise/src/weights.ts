import { QError } from '@q/core';
import type { SplitCandidate } from '@q/core';
import { plural } from '@q/core/internal';

/** One weight for each backend: in the order of the backends, or by id. Only their ratios matter. */
export type BackendWeights = readonly number[] | Readonly<Record<string, number>>;

/** Refuses weights that are negative, not finite, or all 0. */
export function checkWeights(weights: BackendWeights): void {
  const values = Object.values(weights);
  const sum = values.reduce((a, b) => a + b, 0);
  if (sum > 0 && Number.isFinite(sum) && values.every((weight) => weight >= 0)) return;
  throw new QError(
    'INVALID_ARGUMENT',
    `Weights must be finite, non-negative and not all 0, not [${values.join(', ')}].`,
  );
}

/** The candidates' own weights. The weights must match the whole pool, which a policy first sees when it is asked. */
export function weightsOf(
  weights: BackendWeights,
  candidates: readonly SplitCandidate[],
  pool: readonly string[],
): number[] {
  const keys = Object.keys(weights);
  if (Array.isArray(weights)) {
    if (weights.length === pool.length) return candidates.map(({ index }) => weights[index]!);
    const found = `${plural(weights.length, 'weight')} for ${plural(pool.length, 'backend')}`;
    throw new QError('INVALID_ARGUMENT', `Got ${found}. Give one each for ${pool.join(', ')}.`);
  }
  if (keys.length !== pool.length || !pool.every((id) => Object.hasOwn(weights, id))) {
    throw new QError('INVALID_ARGUMENT', `The weights name ${keys.join(', ')}; the backends are ${pool.join(', ')}.`);
  }
  return candidates.map(({ id }) => (weights as Record<string, number>)[id]!);
}
