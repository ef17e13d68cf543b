import { dropFinalMeasurements } from '@q/circuit';
import { combineReports, deriveSeed, isQError, QError, throwIfAborted } from '@q/core';
import type { EstimateResult, EstimateTask, Estimator, RunOptions, Sampler, SplitCandidate, Warning } from '@q/core';
import { uniqueWarnings } from '@q/core/internal';
import { isAbort } from './pool.js';
import type { Pool } from './pool.js';

interface ExactOptions {
  readonly id: string;
  /** Whether many shots would weigh every backend alike, as the default policies do. */
  readonly isEvenMixture: boolean;
  readonly run: RunOptions & { readonly seed: number };
}

/** Relative to an observable's 1-norm. It lets single precision agree with double. */
const AGREEMENT_TOLERANCE = 1e-5;

/**
 * Answers tasks that ask for no shots from the backends' own estimators. Every backend that could run a task is
 * asked, since the pool stands for their mixture. An entry is `undefined` where one of them can only sample.
 */
export async function estimateWithoutShots(
  tasks: readonly EstimateTask[],
  pool: Pool,
  { id, isEvenMixture, run }: ExactOptions,
): Promise<(EstimateResult | undefined)[]> {
  const circuits = tasks.map(({ circuit }) => dropFinalMeasurements(circuit));
  const batches = new Map<Sampler, Set<number>>();
  circuits.forEach((circuit, t) => {
    const candidates = pool.candidates(circuit);
    if (candidates.some(needsShots)) return;
    for (const { sampler } of candidates) batches.set(sampler, (batches.get(sampler) ?? new Set<number>()).add(t));
  });

  const answers = tasks.map(() => new Map<Sampler, EstimateResult>());
  const ask = async ([sampler, batch]: [Sampler, Set<number>], order: number): Promise<void> => {
    const asked = [...batch];
    try {
      const results = await (sampler as Sampler & Estimator).estimate(
        asked.map((t) => tasks[t]!),
        { ...run, seed: deriveSeed(run.seed, order) },
      );
      asked.forEach((t, i) => answers[t]!.set(sampler, results[i]!));
    } catch (error) {
      throwIfAborted(run.signal);
      if (isAbort(error) || isQError(error, 'INVALID_STACK')) throw error;
      for (const member of pool.members) if (member.sampler === sampler) pool.failures.set(member.index, error);
    }
  };
  await Promise.all([...batches].map(ask));

  return tasks.map((task, t) => {
    const backends = pool.candidates(circuits[t]!);
    const results = backends.map(({ sampler }) => answers[t]!.get(sampler));
    if (!results.every((result) => result !== undefined)) return undefined;
    const report = combineReports(id, [...new Set(results)]);
    const warnings = [...report.warnings, ...[...pool.failures.keys()].map((index) => pool.failureWarning(index))];
    if (differ(task, results)) warnings.push(reportDifference(backends, isEvenMixture));
    return { ...report, estimates: meanEstimates(results), warnings: uniqueWarnings(warnings) };
  });
}

/** A device, asked for no shots, would choose a number itself and spend them outside the split policy. */
function needsShots({ sampler, target: { price, queue, limits } }: SplitCandidate): boolean {
  return !('estimate' in sampler) || (price ?? queue ?? limits?.maxShots) !== undefined;
}

function differ({ observables }: EstimateTask, results: readonly EstimateResult[]): boolean {
  return observables.some(({ terms }, i) => {
    const norm = terms.reduce((sum, { coefficient }) => sum + Math.abs(coefficient.re), 0);
    const first = results[0]!.estimates[i]!;
    return results.some(({ estimates }) => {
      const { value, stdError } = estimates[i]!;
      return Math.abs(value - first.value) > AGREEMENT_TOLERANCE * norm + 4 * Math.hypot(stdError, first.stdError);
    });
  });
}

function reportDifference(backends: readonly SplitCandidate[], isEvenMixture: boolean): Warning {
  const fact = `The exact values of ${backends.map(({ id }) => id).join(', ')} differ`;
  if (isEvenMixture) return { code: 'BACKENDS_DISAGREE', message: `${fact}. The result is their mean.` };
  throw new QError('INVALID_ARGUMENT', `${fact}, and the policies weigh them by shots. Give shots or a precision.`);
}

/** A backend that is listed twice gives one result, which counts twice, error and all. */
function meanEstimates(results: readonly EstimateResult[]): EstimateResult['estimates'] {
  const weights = new Map<EstimateResult, number>();
  for (const result of results) weights.set(result, (weights.get(result) ?? 0) + 1 / results.length);
  return results[0]!.estimates.map((first, i) => {
    let [shift, variance] = [0, 0];
    for (const [{ estimates }, weight] of weights) {
      shift += weight * (estimates[i]!.value - first.value);
      variance += (weight * estimates[i]!.stdError) ** 2;
    }
    return { value: first.value + shift, stdError: Math.sqrt(variance) };
  });
}
