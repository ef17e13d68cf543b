import { createRandom, deriveSeed, QError } from '@q/core';
import type { PolicyContext, RunOptions, SampleTask, SplitPolicy, Warning } from '@q/core';
import { createPause, plural } from '@q/core/internal';
import { dispatch } from './dispatch.js';
import type { Attempt, Portion } from './dispatch.js';
import { isAbort, reasonOf } from './pool.js';
import type { Pool } from './pool.js';
import { createRounder } from './rounding.js';
import type { Rounder } from './rounding.js';

/** All that happened to one task. */
export interface TaskRun {
  readonly task: SampleTask;
  readonly attempts: Attempt[];
  readonly warnings: Warning[];
  readonly context: PolicyContext;
}

/**
 * Splits and runs every task. Whenever a backend fails, the tasks that lost shots are split again over the rest.
 * Rounds wait for all their backends, so that the order in which they answer cannot change the result.
 */
export async function spread(
  tasks: readonly SampleTask[],
  pool: Pool,
  split: SplitPolicy,
  options: RunOptions & { readonly seed: number },
): Promise<TaskRun[]> {
  const { runs, plan } = createPlanner(tasks, pool, split, options);
  for (let pass = 0, pending = [...tasks.keys()]; pending.length > 0; pass++) {
    const portions = await plan(pending);
    const attempts = await dispatch(tasks, portions, pool, {
      ...options,
      seed: deriveSeed(options.seed, 'pass', pass),
    });
    const unfinished = new Set<number>();
    for (const attempt of attempts) {
      runs[attempt.task]!.attempts.push(attempt);
      if (attempt.result && attempt.result.shots < attempt.shots) {
        const message = `${attempt.backend.id} returned fewer shots than it was asked for.`;
        runs[attempt.task]!.warnings.push({ code: 'SHOTS_MISSING', message });
      }
      if (attempt.result) continue;
      runs[attempt.task]!.warnings.push(pool.failureWarning(attempt.backend.index));
      unfinished.add(attempt.task);
    }
    pending = [...unfinished];
  }
  return runs;
}

/** A record for each task, and a function that splits what the given tasks still lack. */
export function createPlanner(
  tasks: readonly SampleTask[],
  pool: Pool,
  split: SplitPolicy,
  { seed, signal }: RunOptions & { readonly seed: number },
): { runs: TaskRun[]; plan: (pending: readonly number[]) => Promise<Portion[]> } {
  const round = createRounder(createRandom(seed, 'rounding'));
  const pause = createPause(signal);
  const unreachable = [...pool.failures.keys()].map((index) => pool.failureWarning(index));
  const runs = tasks.map((task): TaskRun => {
    const warnings = [...unreachable];
    const warn = (warning: Warning): void => void warnings.push(warning);
    return { task, attempts: [], warnings, context: { pool: pool.ids, batchSize: tasks.length, seed, signal, warn } };
  });
  const plan = async (pending: readonly number[]): Promise<Portion[]> => {
    const portions: Portion[] = [];
    for (const task of pending) {
      await pause();
      portions.push(...(await planShortfall(task, runs[task]!, pool, split, round)));
    }
    return portions;
  };
  return { runs, plan };
}

/** Asks the policy about the whole task, so that its limits apply to the whole, and plans what has not yet run. */
async function planShortfall(
  task: number,
  run: TaskRun,
  pool: Pool,
  split: SplitPolicy,
  round: Rounder,
): Promise<Portion[]> {
  const candidates = pool.candidates(run.task.circuit);
  let shares: readonly number[];
  try {
    shares = await split(run.task, candidates, run.context);
  } catch (cause) {
    if (pool.failures.size === 0 || isAbort(cause)) throw cause;
    const failures = [...pool.failures].map(([index, error]) => `${pool.ids[index]} failed: ${reasonOf(error)}`);
    const message = `${failures.join(' ')} The split cannot do without: ${reasonOf(cause)}`;
    throw new QError('BACKEND_FAILED', message, { cause });
  }
  let missing = checkedTotal(shares, candidates.length, run.task.shots);
  const wanted = [...shares];
  for (const { backend, shots, result } of run.attempts) {
    if (!result) continue;
    missing -= shots;
    const i = candidates.indexOf(backend);
    if (i >= 0) wanted[i] = Math.max(0, wanted[i]! - shots);
  }
  if (missing <= 0) return [];
  return round(missing, wanted)
    .map((shots, i) => ({ task, backend: candidates[i]!, shots }))
    .filter(({ shots }) => shots > 0);
}

function checkedTotal(shares: readonly number[], candidates: number, shots: number): number {
  if (!Array.isArray(shares) || shares.length !== candidates || !shares.every((n) => Number.isFinite(n) && n >= 0)) {
    const expected = `a non-negative number of shots for each of ${plural(candidates, 'backend')}`;
    throw new QError('INVALID_ARGUMENT', `A split policy must return ${expected}, not ${JSON.stringify(shares)}.`);
  }
  const total = shares.reduce((a, b) => a + b, 0);
  if (Math.abs(total - shots) <= 1e-12 * shots) return shots;
  if (Math.round(total) >= shots) return Math.round(total);
  throw new QError('INVALID_ARGUMENT', `The split policy placed ${total} of ${shots} shots. It must place them all.`);
}
