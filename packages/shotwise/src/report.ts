import { addCounts, combineReports, createRandom, QError, totalShots } from '@q/core';
import type { Counts, MergePolicy, RunReport, SampleResult, SplitCandidate, Warning } from '@q/core';
import { plural, poolUncorrected, shuffle, uniqueWarnings } from '@q/core/internal';
import { disagreement } from './disagreement.js';
import { mix } from './mixture.js';
import type { TaskRun } from './spread.js';

/** How one task was spread. A sampling result holds it as `details.shotwise`. */
export type ShotwiseDetails = {
  /** The backends that were given shots, in the order of the pool. */
  readonly backends: readonly BackendShare[];
  /** The sum of the merged counts: the size of a plain sample that is as precise. */
  readonly effectiveShots: number;
  /** The p-value of "the backends agree", adjusted for the batch. It is null if there was nothing to compare. */
  readonly agreement: number | null;
};

/** One backend's part in a task. */
export type BackendShare = {
  readonly id: string;
  /** The shots that it ran. */
  readonly shots: number;
  /** The shots that it was given and failed to run. */
  readonly failedShots: number;
  /** Its fraction of the shots that ran. */
  readonly splitCoefficient: number;
  /** Its weight in the merged distribution. */
  readonly mergeCoefficient: number;
  readonly counts: Counts;
};

/** The details of a result of `shotwise(…).sample`. */
export function shotwiseDetails({ details }: RunReport): ShotwiseDetails | undefined {
  return details?.shotwise as ShotwiseDetails | undefined;
}

interface MergeOptions {
  readonly id: string;
  readonly merge: MergePolicy;
  readonly significance: number;
  readonly seed: number;
}

interface Part {
  readonly backend: SplitCandidate;
  readonly result: SampleResult;
}

/** Merges each task's results into one, and flags backends that disagree. */
export function mergeRuns(runs: readonly TaskRun[], { id, merge, significance, seed }: MergeOptions): SampleResult[] {
  const allParts = runs.map(partsOf);
  const samples = allParts.map((parts) => parts.map(({ result }) => result.counts));
  const pValues = significance > 0 ? disagreement(samples, createRandom(seed, 'agreement')) : [];

  return runs.map((run, t) => {
    const parts = allParts[t]!;
    const results = parts.map(({ result }) => result);
    const differ = (pValues[t] ?? 1) < significance;
    const weights = mergeWeights(merge, parts, run);
    const { counts, effectiveShots, isPooled } = mix(samples[t]!, weights, differ);
    const report = combineReports(id, results);
    const warnings = [...report.warnings, ...run.warnings];
    if (differ) warnings.push(disagreementWarning(parts, significance));
    if (run.task.memory && (!isPooled || weights.includes(0))) warnings.push(UNWEIGHTED_MEMORY);
    const details: ShotwiseDetails = {
      backends: sharesOf(run, parts, weights, report.shots),
      effectiveShots,
      agreement: pValues[t] ?? null,
    };
    // Shuffled, any stretch of the list is a fair sample, as it is from one backend.
    const memory = run.task.memory && shuffle(createRandom(seed, 'memory', t), memoryOf(results));
    return {
      ...report,
      counts,
      ...poolUncorrected(
        results,
        isPooled
          ? weights.map(Math.sign)
          : weights.map((weight, i) => (weight * effectiveShots) / totalShots(results[i]!.counts)),
      ),
      registers: results[0]!.registers,
      ...(memory && { memory }),
      warnings: uniqueWarnings(warnings),
      shotsByBackend: Object.fromEntries(parts.map(({ backend, result }) => [backend.id, result.shots])),
      details: { ...report.details, shotwise: details },
    };
  });
}

function memoryOf(results: readonly SampleResult[]): string[] {
  return results.flatMap(({ memory }) => memory ?? []);
}

/** One result for each backend that ran any of the task's shots, in the order of the pool. */
function partsOf({ task, attempts }: TaskRun): Part[] {
  const byBackend = new Map<SplitCandidate, SampleResult[]>();
  for (const { backend, result } of attempts) {
    if (!result) continue;
    if (!byBackend.has(backend)) byBackend.set(backend, []);
    byBackend.get(backend)!.push(result);
  }
  const join = (id: string, results: SampleResult[]): SampleResult => ({
    ...combineReports(id, results),
    counts: addCounts(results.map(({ counts }) => counts)),
    ...poolUncorrected(results),
    registers: results[0]!.registers,
    ...(task.memory && { memory: memoryOf(results) }),
  });
  return [...byBackend]
    .sort(([a], [b]) => a.index - b.index)
    .map(([backend, results]) => ({
      backend,
      result: results.length === 1 ? { ...results[0]!, backend: backend.id } : join(backend.id, results),
    }));
}

function mergeWeights(merge: MergePolicy, parts: readonly Part[], { context }: TaskRun): number[] {
  const backends = parts.map(({ backend }) => backend);
  const results = parts.map(({ result }) => result);
  const weights = merge(results, backends, context);
  const isValid = Array.isArray(weights) && weights.length === parts.length && weights.every((weight) => weight >= 0);
  const sum = isValid ? weights.reduce((a, b) => a + b, 0) : NaN;
  if (sum > 0 && Number.isFinite(sum)) return weights.map((weight) => weight / sum);
  throw new QError(
    'INVALID_ARGUMENT',
    `The merge policy gave ${JSON.stringify(weights)} for ${backends.map(({ id }) => id).join(', ')}. ` +
      `It must give ${plural(parts.length, 'weight')}, finite, non-negative and not all 0.`,
  );
}

function sharesOf({ attempts }: TaskRun, parts: readonly Part[], weights: number[], total: number): BackendShare[] {
  const given = [...new Set(attempts.map(({ backend }) => backend))].sort((a, b) => a.index - b.index);
  return given.map((backend) => {
    const i = parts.findIndex((part) => part.backend === backend);
    const { shots = 0, counts = {} } = parts[i]?.result ?? {};
    return {
      id: backend.id,
      shots,
      failedShots: attempts.reduce((sum, a) => sum + (a.backend === backend && !a.result ? a.shots : 0), 0),
      splitCoefficient: total > 0 ? shots / total : 0,
      mergeCoefficient: weights[i] ?? 0,
      counts,
    };
  });
}

function disagreementWarning(parts: readonly Part[], significance: number): Warning {
  const ids = parts.map(({ backend }) => backend.id).join(', ');
  return {
    code: 'BACKENDS_DISAGREE',
    message:
      `The counts of ${ids} differ by more than chance allows (p < ${significance}). ` +
      'The result is their mixture, and its error bar does not cover the difference.',
  };
}

const UNWEIGHTED_MEMORY: Warning = {
  code: 'UNWEIGHTED_MEMORY',
  message: 'The memory lists every shot once, but the counts are weighted, so the two do not tally.',
};
