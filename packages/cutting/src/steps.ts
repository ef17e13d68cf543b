import { createRandom, QError, resolveSeed } from '@q/core';
import type { Counts, Estimate } from '@q/core';
import { checkInteger } from '@q/core/internal';
import type { FragmentCircuit } from './allocation.js';
import { circuitsOf } from './experiment/circuits.js';
import { designExperiment } from './experiment/experiment.js';
import type { Experiment } from './experiment/experiment.js';
import { viewsOf } from './experiment/views.js';
import { DEFAULT_MAX_CIRCUITS } from './running/method.js';
import { countsOf, distributionOf } from './sewing/distribution.js';
import type { SewnCounts } from './sewing/distribution.js';
import { estimatesOf, roundOf } from './sewing/estimates.js';
import type { CutPlan } from './types.js';

function experimentOf(plan: CutPlan): Experiment {
  return designExperiment(plan, viewsOf(plan, false), DEFAULT_MAX_CIRCUITS);
}

/** Every distinct circuit that the plan needs. Run them anywhere, each with at least one shot, and sew their counts. */
export function fragmentCircuits(plan: CutPlan): FragmentCircuit[] {
  return circuitsOf(experimentOf(plan));
}

/** The plan's observables, where `counts[i]` answers circuit i of `fragmentCircuits(plan)`. */
export function sew(plan: CutPlan, counts: readonly Counts[]): Estimate[] {
  if (!plan.observables)
    throw new QError('INVALID_ARGUMENT', 'This plan has no observables. Use sewDistribution or sewCounts.');
  const experiment = experimentOf(plan);
  return estimatesOf(experiment, [
    [
      roundOf(
        experiment,
        counts.map((own) => ({ counts: own })),
      ),
      1,
    ],
  ]);
}

function distributionExperiment(plan: CutPlan): Experiment {
  if (plan.observables)
    throw new QError('INVALID_ARGUMENT', 'This plan is for observables. Use sew, or plan without them.');
  return experimentOf(plan);
}

/**
 * The probability of each outcome of the circuit, or of the bits `clbits` alone, in that order. The values are unbiased,
 * so noise can make some negative. An outcome that the fragments' counts cannot make up is left out.
 */
export function sewDistribution(
  plan: CutPlan,
  counts: readonly Counts[],
  { clbits }: { readonly clbits?: readonly number[] } = {},
): Record<string, Estimate> {
  return distributionOf(distributionExperiment(plan), counts, clbits);
}

/** Counts for `shots` shots of the whole circuit, however wide, drawn from its sewn distribution. */
export function sewCounts(
  plan: CutPlan,
  counts: readonly Counts[],
  { shots, seed }: { readonly shots: number; readonly seed?: number },
): SewnCounts {
  checkInteger('shots', shots, 1);
  return countsOf(distributionExperiment(plan), counts, shots, createRandom(resolveSeed(seed), 'sewn counts'));
}
