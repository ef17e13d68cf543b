import { QError, throwIfAborted } from '@q/core';
import type { Backend, JsonValue, RunOptions, RunReport, Store } from '@q/core';
import { Documents } from './documents.js';
import { fingerprint, taskFingerprints } from './fingerprint.js';
import type { AnyTask } from './fingerprint.js';
import { memoryStore } from './memory-store.js';

/** Options of `cached`. */
export interface CachedOptions {
  /** By default a store in memory, which serves this wrapper alone. Another needs `settings`. */
  readonly store?: Store;
  /** Whatever affects the backend's results and is not in its id, such as its noise model's name or its bond limit. */
  readonly settings?: JsonValue;
}

/**
 * Remembers a backend's answer to each batch, by its tasks, the backend's id and `settings`, and the seed. Without a
 * seed, only exact estimates are remembered, since every other call asks for new shots. `jobs` has a cache of its own.
 */
export function cached(backend: Backend, options: CachedOptions = {}): Backend {
  const { store = memoryStore(), settings } = options;
  if (options.store && settings === undefined) {
    throw new QError(
      'INVALID_ARGUMENT',
      `Another backend named ${backend.id}, with other noise or options, would get this one's answers from the store. Give settings that tell them apart, or {}.`,
    );
  }
  const isEmpty = JSON.stringify(settings) === '{}';
  const answers = new Documents<RunReport[]>(store, 'cached-batch');
  async function remembered<Result extends RunReport>(
    tasks: readonly AnyTask[],
    { seed, signal }: RunOptions = {},
    run: () => Promise<Result[]>,
  ): Promise<Result[]> {
    throwIfAborted(signal);
    const key = fingerprint({
      id: backend.id,
      settings: isEmpty ? undefined : settings,
      seed,
      tasks: taskFingerprints(tasks),
    });
    const known = await answers.get(key);
    if (known) return known.value as Result[];
    const results = await run();
    if (seed !== undefined || results.every(({ shots }) => shots === 0)) await store.write([answers.put(key, results)]);
    return results;
  }
  return {
    id: backend.id,
    target: () => backend.target(),
    sample: (tasks, options) => remembered(tasks, options, () => backend.sample(tasks, options)),
    estimate: (tasks, options) => remembered(tasks, options, () => backend.estimate(tasks, options)),
  };
}
