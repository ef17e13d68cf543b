import { isQError, resolveSeed, throwIfAborted } from '@q/core';
import type { Backend, Device, EstimateResult, JsonValue, RunOptions, Sampler, SampleResult, Warning } from '@q/core';
import { estimatorFrom } from '@q/ops';
import { Engine, keepingId } from './engine.js';
import { fingerprint, taskFingerprints } from './fingerprint.js';
import type { AnyTask } from './fingerprint.js';
import type { CacheEntry } from './ledger.js';
import type { RuntimeOptions } from './options.js';
import type { Shard } from './records.js';
import { collect } from './results.js';
import type { AnyResult } from './results.js';
import { planJobs } from './sharding.js';

/** Options of `jobs`. */
export interface JobsOptions extends RuntimeOptions {
  /** By default, a result that was returned before is returned again, with a warning. Unfinished jobs always reattach. */
  readonly cache?: boolean;
  /** Stops waiting after this many seconds, with `TIMEOUT`. The jobs go on. */
  readonly timeout?: number;
  /** Stored with each task. */
  readonly metadata?: JsonValue;
}

/** A device as a backend. */
export interface JobsBackend extends Backend {
  /** Closes the session, if there is one. */
  close(): Promise<void>;
}

/** A circuit of the call, and the task that answers it. */
interface Placed extends CacheEntry {
  readonly key: string;
}

/** For each of a task's circuits, the shards that hold its shots. */
function shardsByItem(shards: readonly Shard[]): Shard[][] {
  const byItem: Shard[][] = [];
  for (const shard of shards) for (const { item } of shard.pieces) (byItem[item] ??= []).push(shard);
  return byItem;
}

function cacheWarning(backend: string): Warning {
  const message = `This repeats a stored result from ${backend}, and is no new evidence. For new shots, change the seed or turn the cache off.`;
  return { code: 'CACHED', message };
}

class Runner {
  readonly engine: Engine;
  /** How often each circuit has been answered without a seed, so that a repeat gets shots of its own. */
  readonly #unseeded = new Map<string, Set<number>>();

  constructor(
    private readonly device: Device,
    private readonly options: JobsOptions,
  ) {
    this.engine = new Engine(options);
    this.engine.line(device);
  }

  async run(tasks: readonly AnyTask[], runOptions: RunOptions = {}): Promise<AnyResult[]> {
    const { seed, signal } = runOptions;
    throwIfAborted(signal);
    if (seed !== undefined) resolveSeed(seed);
    const taken = seed === undefined ? this.#unseeded : new Map<string, Set<number>>();
    const next = new Map<string, number>();
    const repeats = taskFingerprints(tasks).map((task) => {
      const used = taken.get(task) ?? taken.set(task, new Set()).get(task)!;
      let repeat = next.get(task) ?? 0;
      while (used.has(repeat)) repeat++;
      used.add(repeat);
      next.set(task, repeat + 1);
      return { task, repeat };
    });
    const { id, settings } = this.device;
    try {
      const keys = repeats.map((repeat) => fingerprint({ id, settings, seed, ...repeat }));
      return await this.#answer(await this.#place(tasks, keys, signal), runOptions);
    } catch (error) {
      // The same call, made again, must find these jobs.
      for (const { task, repeat } of repeats) taken.get(task)!.delete(repeat);
      throw error;
    }
  }

  /** Finds the circuits that earlier tasks answer, and records one new task for the rest. */
  async #place(tasks: readonly AnyTask[], keys: readonly string[], signal?: AbortSignal): Promise<Placed[]> {
    const { ledger, targets, settings } = this.engine;
    for (;;) {
      const entries = await Promise.all(keys.map((key) => ledger.cache.get(key)));
      const earlier = new Map<string, { byItem: Shard[][]; cancelled: boolean }>();
      for (const id of new Set(entries.flatMap((entry) => entry?.value.task ?? []))) {
        const task = await ledger.find(id);
        if (task) earlier.set(id, { byItem: shardsByItem(await ledger.shards(id)), cancelled: task.cancelRequested });
      }
      const placed = entries.map((entry, i): Placed | undefined => {
        const task = entry && earlier.get(entry.value.task);
        if (!task || (entry.value.used && this.options.cache === false)) return undefined;
        const states = task.byItem[entry.value.item]!.map(({ state }) => state);
        const isDone = states.every((state) => state === 'done');
        return !isDone && (task.cancelled || states.includes('cancelled'))
          ? undefined
          : { ...entry.value, key: keys[i]! };
      });
      const missing = [...keys.keys()].filter((i) => !placed[i]);
      for (const task of new Set(placed.flatMap((one) => one?.task ?? [])))
        settings.record({ event: 'reattached', backend: this.device.id, task });
      if (missing.length === 0) return placed as Placed[];
      const target = await targets.current(this.engine.line(this.device), signal);
      const plan = planJobs(
        this.device,
        missing.map((i) => tasks[i]!),
        target,
        this.engine.settings,
      );
      settings.budget?.check(this.device.id, plan);
      const claims = missing.map((i) => ({ key: keys[i]!, revision: entries[i]?.revision ?? 0 }));
      const created = await ledger.create(this.device, plan, this.options.metadata ?? null, claims);
      if (!created) continue;
      missing.forEach((i, item) => (placed[i] = { task: created.id, item, key: keys[i]! }));
      return placed as Placed[];
    }
  }

  async #answer(placed: readonly Placed[], options: RunOptions): Promise<AnyResult[]> {
    const ids = [...new Set(placed.map(({ task }) => task))];
    const outcomes = await Promise.allSettled(
      ids.map((id) => {
        const items = placed.filter(({ task }) => task === id).map(({ item }) => item);
        return keepingId(id, () => this.#finish(id, items, options));
      }),
    );
    const results = outcomes.map((outcome) => {
      if (outcome.status === 'rejected') throw outcome.reason;
      return outcome.value;
    });
    const { ledger } = this.engine;
    await ledger.store.write(
      placed
        .filter(({ used }) => !used)
        .map(({ key, task, item }) => ledger.cache.put(key, { task, item, used: true })),
    );
    return placed.map(({ task, item, used }) => {
      const result = results[ids.indexOf(task)]!.get(item)!;
      return used ? { ...result, warnings: [...result.warnings, cacheWarning(this.device.id)] } : result;
    });
  }

  async #finish(
    id: string,
    items: readonly number[],
    { signal, onProgress }: RunOptions,
  ): Promise<Map<number, AnyResult>> {
    const { engine, device } = this;
    const byItem = shardsByItem(await engine.ledger.shards(id));
    const wanted = [...new Set(items.flatMap((item) => byItem[item]!))];
    const shards = wanted.map(({ index }) => index).sort((a, b) => a - b);
    // Asking again for what failed is the user's own decision to retry it.
    await engine.requeue(id, wanted, ['failed']);
    try {
      await engine.drive(id, device, { shards, sends: true }, { signal, onProgress, timeout: this.options.timeout });
    } catch (error) {
      if (isQError(error, 'ABORTED') && (signal?.reason as { cancelJobs?: boolean } | undefined)?.cancelJobs) {
        await engine.cancel(id, device, { timeout: engine.settings.requestTimeout });
      }
      throw error;
    }
    return collect(engine.ledger, id, await Promise.all(shards.map((index) => engine.ledger.shard(id, index))));
  }
}

/**
 * A device as a backend. It splits a batch into jobs within the device's limits, records each before it is sent, polls
 * with backoff, restarts failures and returns results in order. With a durable `store`, making the same call again
 * after a crash picks the jobs up where they are.
 * @example compiled(jobs(device, { store: sqliteStore('jobs.db') }))
 */
export function jobs(device: Device, options: JobsOptions = {}): JobsBackend {
  const runner = new Runner(device, options);
  const { engine } = runner;
  const sampler: Sampler = {
    id: device.id,
    target: () => engine.targets.current(engine.line(device)),
    sample: (tasks, runOptions) => runner.run(tasks, runOptions) as Promise<SampleResult[]>,
  };
  // An estimator hands its sampler a fresh seed when it has none, which no later call could match.
  const unseeded: Sampler = {
    ...sampler,
    sample: (tasks, runOptions) => sampler.sample(tasks, { ...runOptions, seed: undefined }),
  };
  return {
    ...sampler,
    estimate: (tasks, runOptions) =>
      device.encodeEstimates
        ? (runner.run(tasks, runOptions) as Promise<EstimateResult[]>)
        : estimatorFrom(runOptions?.seed === undefined ? unseeded : sampler).estimate(tasks, runOptions),
    close: () => engine.close(),
  };
}
