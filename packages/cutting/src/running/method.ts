import { isQError, QError } from '@q/core';
import { plural } from '@q/core/internal';
import type { AllocationName, AllocationPolicy } from '../allocation.js';
import { designExperiment, fewestVariants } from '../experiment/experiment.js';
import type { Experiment } from '../experiment/experiment.js';
import { viewsOf } from '../experiment/views.js';
import { describeCuts, rounded } from '../planning/describe.js';
import type { CutPlan } from '../types.js';
import { LEAST_SHOTS_PER_CIRCUIT, tooManyShots } from './contracted.js';
import { rangesOf } from './ranges.js';
import { designSampling, fewestSampledShots, MAX_SAMPLED_SHOTS, unitVariances } from './sampled.js';
import type { Sampling } from './sampled.js';

/** How shots are spent, and how many may be. */
export interface SpendingOptions {
  /** By default `variance`, in which a pilot run steers the rest. */
  readonly allocation?: AllocationName | AllocationPolicy;
  /** The most shots that a run to a precision may take; by default 10^10. */
  readonly maxShots?: number;
  /** The most variants that are each run; by default 200000. Past it, variants are sampled. */
  readonly maxCircuits?: number;
}

export const DEFAULT_MAX_SHOTS = 1e10;
export const DEFAULT_MAX_CIRCUITS = 200_000;

/** With neither, the answer is exact. */
export interface Budget {
  readonly shots?: number;
  readonly precision?: number;
}

/** How a plan is run. For a precision, `shots` is a forecast. */
export type Method = { readonly shots: number } & (
  | { readonly kind: 'exact' | 'contracted'; readonly experiment: Experiment }
  | { readonly kind: 'sampled'; readonly sampling: Sampling }
);

/** The shots if every fragment's readings were as noisy, and mattered as much, as they can. Steering takes fewer. */
function contractedShots({ weights, plan }: Experiment, precision: number): number {
  const deviation = weights.reduce((a, b) => a + b, 0) / Math.sqrt(plan.observables!.length || 1);
  return Math.ceil(Math.max((deviation / precision) ** 2, LEAST_SHOTS_PER_CIRCUIT * weights.length));
}

/** How far above `maxShots` that cautious forecast must be for a run to be refused untried. */
const FORECAST_SLACK = 1000;

/** Picks the way to run a plan within a budget, or refuses with `TOO_EXPENSIVE` and the cost. */
export function chooseMethod(plan: CutPlan, { shots, precision }: Budget, options: SpendingOptions): Method {
  const { allocation = 'variance', maxShots = DEFAULT_MAX_SHOTS, maxCircuits = DEFAULT_MAX_CIRCUITS } = options;
  if (shots === undefined && precision === undefined) {
    return { kind: 'exact', experiment: designExperiment(plan, viewsOf(plan, true), maxCircuits), shots: 0 };
  }
  const views = viewsOf(plan, false);
  let experiment: Experiment | undefined;
  try {
    const affordable = allocation === 'variance' ? (shots ?? maxShots / LEAST_SHOTS_PER_CIRCUIT) : Infinity;
    // Listing the variants is the only way to count them, and is worth it unless they are clearly too many.
    experiment = designExperiment(plan, views, Math.min(maxCircuits, 2 * affordable + 1000));
    if (experiment.variants.length > affordable) experiment = undefined;
  } catch (error) {
    if (!isQError(error, 'TOO_EXPENSIVE') || allocation !== 'variance') throw error;
  }
  const contracted =
    experiment &&
    ({ kind: 'contracted', experiment, shots: shots ?? contractedShots(experiment, precision!) } as const);
  if (contracted && precision !== undefined && contracted.shots > FORECAST_SLACK * maxShots) {
    throw tooManyShots(precision, contracted.shots, maxShots, plan.gamma);
  }
  // With shots to spare, running every variant is never much worse than sampling them.
  const isAmple =
    contracted &&
    contracted.shots > (shots === undefined ? LEAST_SHOTS_PER_CIRCUIT + 1 : 2) * experiment!.variants.length;
  if (contracted && (isAmple || allocation !== 'variance' || plan.cuts.length === 0)) return contracted;

  const sampling = designSampling(plan, views, maxCircuits);
  const variances = unitVariances(sampling);
  const fewest = fewestSampledShots(sampling);
  if (precision !== undefined) {
    const needed = Math.ceil(variances.reduce((most, variance) => Math.max(most, variance / precision ** 2), fewest));
    const limit = Math.min(maxShots, MAX_SAMPLED_SHOTS);
    if (needed <= Math.min(limit, contracted?.shots ?? Infinity)) return { kind: 'sampled', sampling, shots: needed };
    if (contracted) return contracted;
    throw tooManyShots(precision, needed, limit, sampling.gamma);
  }
  // With fewer shots than these, the error bar would be wider than all the values that the observable can take.
  const ranges = rangesOf(plan);
  const needed = variances.reduce(
    (most, variance, i) => (ranges[i]! > 0 ? Math.max(most, variance / ranges[i]! ** 2) : most),
    fewest,
  );
  const spent = Math.min(shots!, MAX_SAMPLED_SHOTS);
  if (needed * (contracted ? 100 : 1) <= spent) return { kind: 'sampled', sampling, shots: spent };
  if (contracted) return contracted;
  const circuits = fewestVariants(views);
  throw new QError(
    'TOO_EXPENSIVE',
    `${describeCuts(plan)} cannot be sewn from ${plural(shots!, 'shot')}: ` +
      `the fragments have at least ${rounded(circuits, 6)} variants, and sampling them takes ${rounded(needed, 2)} shots ` +
      'before the error bar is narrower than the range of the answer. Allow wider fragments, or give more shots.',
    { details: { gamma: plan.gamma, circuits, shots: needed } },
  );
}
