import { resolveSeed } from '@q/core';
import type { RunOptions, Sampler, SampleTask, SplitPolicy, Warning } from '@q/core';
import { checkInteger, uniqueWarnings } from '@q/core/internal';
import { Pool, uniqueIds } from './pool.js';
import { uniformSplit } from './split.js';
import { createPlanner } from './spread.js';

/** How one task would be split. */
export interface SplitPreview {
  readonly shotsByBackend: Readonly<Record<string, number>>;
  readonly warnings: readonly Warning[];
}

/** The split that `shotwise` would make with this seed if no backend failed. It runs none of the tasks. */
export async function previewSplit(
  backends: readonly Sampler[],
  tasks: readonly SampleTask[],
  options: Pick<RunOptions, 'seed' | 'signal'> & { readonly split?: SplitPolicy } = {},
): Promise<SplitPreview[]> {
  const { split = uniformSplit(), signal } = options;
  for (const { shots } of tasks) checkInteger('shots', shots, 1);
  const pool = await Pool.open(backends, uniqueIds(backends));
  const { runs, plan } = createPlanner(tasks, pool, split, { seed: resolveSeed(options.seed), signal });
  const shares = tasks.map((): [string, number][] => []);
  for (const { task, backend, shots } of await plan([...tasks.keys()])) shares[task]!.push([backend.id, shots]);
  return runs.map(({ warnings }, t) => ({
    shotsByBackend: Object.fromEntries(shares[t]!),
    warnings: uniqueWarnings(warnings),
  }));
}
