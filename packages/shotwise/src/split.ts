import { forecast } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { SplitPolicy } from '@q/core';
import { checkWeights, weightsOf } from './weights.js';
import type { BackendWeights } from './weights.js';

function inProportion(shots: number, weights: readonly number[]): number[] {
  const sum = weights.reduce((a, b) => a + b, 0);
  return weights.map((weight) => shots * (weight / sum));
}

/** Gives every backend the same share. */
export function uniformSplit(): SplitPolicy {
  return ({ shots }, candidates) => candidates.map(() => shots / candidates.length);
}

/** Gives each backend a share in proportion to its weight. A backend of weight 0 never runs. */
export function weightedSplit(weights: BackendWeights): SplitPolicy {
  checkWeights(weights);
  return ({ shots }, candidates, { pool }) => {
    const own = weightsOf(weights, candidates, pool);
    if (own.some((weight) => weight > 0)) return inProportion(shots, own);
    const ids = candidates.map(({ id }) => id).join(', ');
    throw new QError('INFEASIBLE', `Only ${ids} can run this circuit, and the split gives them no weight.`);
  };
}

/** Runs all the shots on every backend, so a task spends its shots times the number of backends. */
export function allOnEach(): SplitPolicy {
  return ({ shots }, candidates) => candidates.map(() => shots);
}

/** Options of `fidelitySplit`. */
export interface FidelitySplitOptions {
  /** Shares follow the fidelity to this power, by default 1. A higher one favours the best backend more. */
  readonly exponent?: number;
}

/** Gives each backend a share in proportion to the chance, by its calibration, that a shot meets no error. */
export function fidelitySplit({ exponent = 1 }: FidelitySplitOptions = {}): SplitPolicy {
  if (!(exponent > 0 && Number.isFinite(exponent))) {
    throw new QError('INVALID_ARGUMENT', `exponent must be a positive number, not ${exponent}.`);
  }
  return ({ circuit, shots }, candidates, { warn }) => {
    for (const { id, target } of candidates) {
      if (target.calibration) continue;
      warn({ code: 'NO_CALIBRATION', message: `${id} has no calibration, so the split takes it to be ideal.` });
    }
    const fidelities = candidates.map(({ target }) => forecast(circuit, target).fidelity);
    const best = Math.max(...fidelities);
    return inProportion(
      shots,
      fidelities.map((fidelity) => (best > 0 ? (fidelity / best) ** exponent : 1)),
    );
  };
}
