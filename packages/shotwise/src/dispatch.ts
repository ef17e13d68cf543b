import { deriveSeed, isQError, QError, throwIfAborted, totalShots } from '@q/core';
import type { Progress, RunOptions, SampleResult, SampleTask, SplitCandidate } from '@q/core';
import { apportion, plural } from '@q/core/internal';
import { isAbort } from './pool.js';
import type { Pool } from './pool.js';

/** Some of one task's shots, on one backend. */
export interface Portion {
  readonly task: number;
  readonly backend: SplitCandidate;
  readonly shots: number;
}

/** A portion that has been tried. It has no result if its backend failed. */
export interface Attempt extends Portion {
  readonly result?: SampleResult;
}

/** More jobs than this for one task's share is a mistake, not a plan. */
const MAX_JOBS_PER_PORTION = 100_000;

/** Runs the portions, one batch to a backend and all backends at once, and records failures in the pool. */
export async function dispatch(
  tasks: readonly SampleTask[],
  portions: readonly Portion[],
  pool: Pool,
  { seed, signal, onProgress }: RunOptions & { readonly seed: number },
): Promise<Attempt[]> {
  const batches = new Map<SplitCandidate, Portion[]>(pool.members.map((member) => [member, []]));
  for (const portion of portions) for (const job of withinLimit(portion)) batches.get(portion.backend)!.push(job);
  const progress = progressTracker(portions, onProgress);
  // When one backend is aborted the run is over, and the others should stop too.
  const stop = new AbortController();
  const forward = (): void => stop.abort(signal!.reason);

  const runBatch = async ([backend, batch]: [SplitCandidate, Portion[]]): Promise<Attempt[]> => {
    if (batch.length === 0) return [];
    const report = progress(backend, batch);
    let results: SampleResult[];
    try {
      results = await backend.sampler.sample(
        batch.map(({ task, shots }) => ({ ...tasks[task]!, shots })),
        { seed: deriveSeed(seed, backend.index), signal: stop.signal, ...(onProgress && { onProgress: report }) },
      );
      checkAnswer(results, batch.length);
    } catch (error) {
      if (isAbort(error)) {
        stop.abort(error);
        // A backend's own error may name the task to pick up again.
        if (isQError(error) && 'task' in error.details) throw error;
        throwIfAborted(signal);
        throw isQError(error, 'BUDGET_EXCEEDED')
          ? error
          : new QError('ABORTED', `The run was aborted on ${backend.id}.`, { cause: error });
      }
      throwIfAborted(signal);
      pool.failures.set(backend.index, error);
      return batch;
    }
    report({ stage: 'sample', done: 1, total: 1 });
    return batch.map((portion, i) => ({ ...portion, result: results[i]! }));
  };

  throwIfAborted(signal);
  signal?.addEventListener('abort', forward);
  try {
    return (await Promise.all([...batches].map(runBatch))).flat();
  } finally {
    signal?.removeEventListener('abort', forward);
  }
}

function withinLimit(portion: Portion): Portion[] {
  const { id, target } = portion.backend;
  const maxShots = target.limits?.maxShots ?? Infinity;
  if (portion.shots <= maxShots) return [portion];
  const jobs = Math.ceil(portion.shots / maxShots);
  if (jobs > MAX_JOBS_PER_PORTION) {
    const message = `${portion.shots} shots on ${id} would take ${jobs} jobs of ${maxShots}. Ask for fewer shots.`;
    throw new QError('LIMIT_EXCEEDED', message);
  }
  return apportion(portion.shots, new Array<number>(jobs).fill(1)).map((shots) => ({ ...portion, shots }));
}

function checkAnswer(results: readonly SampleResult[], expected: number): void {
  if (results.length !== expected) {
    throw new QError('BACKEND_FAILED', `It gave ${plural(results.length, 'result')} for ${plural(expected, 'task')}.`);
  }
  if (!results.every(({ counts }) => totalShots(counts) > 0)) {
    throw new QError('BACKEND_FAILED', 'It gave a result with no counts.');
  }
}

/** Folds the backends' own events into one count of shots that never falls. */
function progressTracker(portions: readonly Portion[], onProgress: RunOptions['onProgress']) {
  const shotsIn = (batch: readonly Portion[]): number => batch.reduce((sum, { shots }) => sum + shots, 0);
  const total = shotsIn(portions);
  let done = 0;
  return (backend: SplitCandidate, batch: readonly Portion[]) => {
    const shots = shotsIn(batch);
    let counted = 0;
    return (event: Progress): void => {
      const reached = Math.floor(shots * Math.min(1, event.done / event.total));
      if (!(reached > counted)) return;
      done += reached - counted;
      counted = reached;
      onProgress?.({ stage: 'shots', done, total, backend: backend.id });
    };
  };
}
