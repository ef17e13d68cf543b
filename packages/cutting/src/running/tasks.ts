import { createRandom } from '@q/core';
import type { Estimate } from '@q/core';
import { allocateShots } from '../allocation.js';
import { circuitsOf } from '../experiment/circuits.js';
import { countsOf } from '../sewing/distribution.js';
import type { SewnCounts } from '../sewing/distribution.js';
import { estimatesOf, roundOf } from '../sewing/estimates.js';
import { preciseJob, steeredJob } from './contracted.js';
import type { Job } from './job.js';
import { DEFAULT_MAX_SHOTS } from './method.js';
import type { Method, SpendingOptions } from './method.js';
import { sampledCounts, sampledEstimates } from './sampled-answers.js';

/** The job that estimates a plan's observables from shots. It also tells how many distinct circuits it ran. */
export function* estimateJob(
  method: Method,
  precision: number | undefined,
  options: SpendingOptions,
  seed: number,
): Job<{ estimates: Estimate[]; circuits: number }> {
  const { allocation = 'variance', maxShots = DEFAULT_MAX_SHOTS } = options;
  if (method.kind === 'sampled')
    return yield* sampledEstimates(method.sampling, { shots: method.shots, precision, maxShots }, seed);
  const { experiment, shots } = method;
  const listed = circuitsOf(experiment);
  const circuits = listed.map(({ circuit }) => circuit);
  const allocate = (total: number): readonly number[] => allocateShots(listed, total, allocation);
  const isSteered = allocation === 'variance';
  let estimates: Estimate[];
  if (precision !== undefined && circuits.length > 0) {
    estimates = yield* preciseJob(experiment, circuits, { precision, maxShots }, isSteered ? undefined : allocate);
  } else if (isSteered && circuits.length > 1) {
    estimates = yield* steeredJob(experiment, circuits, shots);
  } else {
    const counts = yield { circuits, shots: circuits.length > 0 ? allocate(shots) : [] };
    estimates = estimatesOf(experiment, [[roundOf(experiment, counts), 1]]);
  }
  return { estimates, circuits: circuits.length };
}

/** The job that turns a plan for a distribution into counts for `shots` shots. */
export function* sampleJob(
  method: Method,
  shots: number,
  { allocation }: SpendingOptions,
  seed: number,
): Job<SewnCounts & { circuits: number }> {
  if (method.kind === 'sampled') return yield* sampledCounts(method.sampling, { spent: method.shots, shots }, seed);
  const listed = circuitsOf(method.experiment);
  const seen = yield {
    circuits: listed.map(({ circuit }) => circuit),
    shots: allocateShots(listed, shots, allocation),
  };
  const counts = seen.map((own) => own.counts);
  return { ...countsOf(method.experiment, counts, shots, createRandom(seed, 'sewn counts')), circuits: listed.length };
}
