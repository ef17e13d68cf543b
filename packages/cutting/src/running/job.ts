import { addCounts, combineReports, deriveSeed, throwIfAborted } from '@q/core';
import type { Backend, Circuit, RunOptions, RunReport, SampleTask } from '@q/core';
import { asEstimateReport, poolUncorrected } from '@q/core/internal';
import type { Observed } from '@q/core/internal';

/** A batch of circuits, and the shots for each. */
export interface Batch {
  readonly circuits: readonly Circuit[];
  readonly shots: readonly number[];
}

/** Work that yields batches to run, and is handed what each circuit showed. */
export type Job<Result> = Generator<Batch, Result, readonly Observed[]>;

/** The task, in pieces of at most `maxShots`. */
function pieces(circuit: Circuit, shots: number, maxShots: number): SampleTask[] {
  const count = Math.max(1, Math.ceil(shots / maxShots));
  return Array.from({ length: count }, (_, i) => ({
    circuit,
    shots: Math.floor(shots / count) + (i < shots % count ? 1 : 0),
  }));
}

/**
 * Runs jobs in step, so that each round of a whole sweep is one call of the backend. Where it corrects readout errors,
 * jobs that make `estimates` also get the real shots, and those that make `counts` get only the corrected ones.
 */
export async function runJobs<Result>(
  backend: Backend,
  jobs: readonly Job<Result>[],
  maxShots: number,
  options: RunOptions & { readonly seed: number },
  product: 'estimates' | 'counts' = 'estimates',
): Promise<{ result: Result; report: RunReport }[]> {
  const states = jobs.map((job) => ({ job, step: job.next(), report: combineReports(backend.id, []) }));
  for (let round = 0; ; round++) {
    throwIfAborted(options.signal);
    const waiting = states.flatMap((state) => {
      if (state.step.done) return [];
      const { circuits, shots } = state.step.value;
      return [{ state, tasks: circuits.map((circuit, i) => pieces(circuit, shots[i]!, maxShots)) }];
    });
    if (waiting.length === 0) return states.map(({ step, report }) => ({ result: step.value as Result, report }));
    const all = waiting.flatMap(({ tasks }) => tasks.flat());
    const results =
      all.length === 0 ? [] : await backend.sample(all, { ...options, seed: deriveSeed(options.seed, 'round', round) });
    let taken = 0;
    for (const { state, tasks } of waiting) {
      const parts = tasks.map(({ length }) => results.slice(taken, (taken += length)));
      const reports = product === 'estimates' ? parts.flat().map(asEstimateReport) : parts.flat();
      state.report = combineReports(backend.id, [state.report, ...reports]);
      state.step = state.job.next(
        parts.map((own) => ({
          counts: own.length === 1 ? own[0]!.counts : addCounts(own.map(({ counts }) => counts)),
          ...(product === 'estimates' && poolUncorrected(own)),
        })),
      );
    }
  }
}
