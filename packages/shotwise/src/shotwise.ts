import { deriveSeed, QError, resolveSeed, throwIfAborted } from '@q/core';
import type { Backend, MergePolicy, Sampler, SplitPolicy } from '@q/core';
import { checkInteger } from '@q/core/internal';
import { backendFrom, estimatorFrom } from '@q/ops';
import { poolTarget } from './eligibility.js';
import { estimateWithoutShots } from './exact.js';
import { pooledMerge } from './merge.js';
import { Pool, uniqueIds } from './pool.js';
import { mergeRuns } from './report.js';
import { uniformSplit } from './split.js';
import { spread } from './spread.js';

/** Options of `shotwise`. */
export interface ShotwiseOptions {
  readonly id?: string;
  /** How many shots each backend runs. By default they share alike. */
  readonly split?: SplitPolicy;
  /** How the backends' counts are weighed. By default they are added. */
  readonly merge?: MergePolicy;
  /** The chance that a batch is flagged although its backends agree, by default 0.001. 0 turns the check off. */
  readonly significance?: number;
}

/**
 * Spreads each task's shots over the backends that can run it, and merges their counts. The backends run at the same
 * time, one batch each. If one fails, its shots move to the others and the result carries a warning.
 */
export function shotwise(backends: readonly Sampler[], options: ShotwiseOptions = {}): Backend {
  const { split = uniformSplit(), merge = pooledMerge(), significance = 0.001 } = options;
  if (typeof split !== 'function' || typeof merge !== 'function') {
    throw new QError('INVALID_ARGUMENT', 'split and merge must be policies, such as uniformSplit() and pooledMerge().');
  }
  if (!(significance >= 0 && significance < 1)) {
    throw new QError('INVALID_ARGUMENT', `significance must be at least 0 and below 1, not ${significance}.`);
  }
  const ids = uniqueIds(backends);
  const samplers = [...backends];
  const id = options.id ?? `shotwise(${ids.join(', ')})`;

  const sampler: Sampler = {
    id,
    async target() {
      const { members } = await Pool.open(samplers, ids);
      const targets = members.map(({ target }) => target);
      return poolTarget(id, targets);
    },
    async sample(tasks, run = {}) {
      const seed = resolveSeed(run.seed);
      for (const { shots } of tasks) checkInteger('shots', shots, 1);
      throwIfAborted(run.signal);
      if (tasks.length === 0) return [];
      const runs = await spread(tasks, await Pool.open(samplers, ids), split, { ...run, seed });
      return mergeRuns(runs, { id, merge, significance, seed });
    },
  };
  return backendFrom(sampler, {
    async exact(tasks, run = {}) {
      const seed = resolveSeed(run.seed);
      const results = await estimateWithoutShots(tasks, await Pool.open(samplers, ids), {
        id,
        isEvenMixture: !options.split && !options.merge,
        run: { ...run, seed: deriveSeed(seed, 'exact') },
      });
      const rest = tasks.filter((_, i) => !results[i]);
      const sampled = await estimatorFrom(sampler).estimate(rest, { ...run, seed: deriveSeed(seed, 'default shots') });
      let next = 0;
      return results.map((result) => result ?? sampled[next++]!);
    },
  });
}
