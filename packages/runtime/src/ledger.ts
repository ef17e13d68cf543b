import { QError } from '@q/core';
import type { Device, JobOutput, JsonValue, Store, StoreChange } from '@q/core';
import { Documents } from './documents.js';
import type { Revised } from './documents.js';
import type { Settings } from './options.js';
import { statusOf } from './records.js';
import type { Shard, StoredTask, TaskStatus } from './records.js';
import type { JobPlan } from './sharding.js';

/** Where the answer to a circuit is, or will be. */
export interface CacheEntry {
  readonly task: string;
  readonly item: number;
  /** Set once a run has returned it. */
  readonly used?: boolean;
}

/** Which stored tasks to list. */
export interface TaskQuery {
  readonly status?: TaskStatus;
  readonly backend?: string;
  /** By default 50. */
  readonly limit?: number;
  /** The `next` of the page before. */
  readonly cursor?: string;
}

const shardKey = (id: string, index: number): string => `${id}/${index}`;

/** Tasks and their shards in a store. Every change is one atomic write, checked against what was read. */
export class Ledger {
  readonly store: Store;
  readonly cache: Documents<CacheEntry>;
  readonly #tasks: Documents<StoredTask>;
  readonly #shards: Documents<Shard>;
  readonly #payloads: Documents<JsonValue>;
  readonly #outputs: Documents<JobOutput>;
  readonly #cacheKeys: Documents<readonly string[]>;

  constructor(private readonly settings: Settings) {
    const store = (this.store = settings.store);
    this.cache = new Documents(store, 'cache-entry');
    this.#tasks = new Documents(store, 'task');
    this.#shards = new Documents(store, 'shard');
    this.#payloads = new Documents(store, 'payload');
    this.#outputs = new Documents(store, 'output');
    this.#cacheKeys = new Documents(store, 'cache-keys');
  }

  /**
   * Records a new task, with nothing sent yet. `claims[i]` is the cache entry to point at circuit i; if another process
   * has changed any of them, nothing is recorded.
   */
  async create(
    device: Device,
    { jobs, ...spending }: JobPlan,
    metadata: JsonValue,
    claims: readonly { key: string; revision: number }[] = [],
  ): Promise<StoredTask | undefined> {
    const id = `task-${crypto.randomUUID().replaceAll('-', '').slice(-14)}`;
    const now = new Date(this.settings.clock.now()).toISOString();
    const circuits = new Set(jobs.flatMap(({ pieces }) => pieces.map(({ item }) => item))).size;
    const states = { pending: jobs.length };
    const task: StoredTask = {
      ...{ id, backend: device.id, settings: device.settings ?? null, status: statusOf(states), circuits, ...spending },
      ...{ shards: jobs.length, states, cancelRequested: false, createdAt: now, updatedAt: now, metadata },
    };
    const written = await this.store.write([
      ...claims.map(({ key, revision }, item) => this.cache.put(key, { task: id, item }, revision)),
      this.#saved(task, 0),
      this.#cacheKeys.put(
        id,
        claims.map(({ key }) => key),
      ),
      ...jobs.flatMap(({ payload, ...job }, index) => [
        this.#payloads.put(shardKey(id, index), payload),
        this.#shards.put(shardKey(id, index), {
          ...job,
          index,
          state: 'pending',
          key: crypto.randomUUID(),
          earlierJobIds: [],
          restarts: 0,
        }),
      ]),
    ]);
    if (written) this.settings.record({ event: 'created', task: id, backend: device.id });
    return written ? task : undefined;
  }

  async find(id: string): Promise<StoredTask | undefined> {
    return (await this.#tasks.get(id))?.value;
  }

  async task(id: string): Promise<StoredTask> {
    return (await required(this.#tasks, id, id)).value;
  }

  async shard(id: string, index: number): Promise<Shard> {
    return (await required(this.#shards, shardKey(id, index), id)).value;
  }

  async shards(id: string): Promise<Shard[]> {
    return Promise.all(Array.from({ length: (await this.task(id)).shards }, (_, index) => this.shard(id, index)));
  }

  async payload(id: string, index: number): Promise<JsonValue> {
    return (await required(this.#payloads, shardKey(id, index), id)).value;
  }

  async output(id: string, index: number): Promise<JobOutput | undefined> {
    return (await this.#outputs.get(shardKey(id, index)))?.value;
  }

  async list({ status, backend, limit, cursor }: TaskQuery): Promise<{ tasks: StoredTask[]; next?: string }> {
    const tags = { ...(status && { status }), ...(backend && { backend }) };
    const { records, next } = await this.store.list(this.#tasks.name, { tags, limit, cursor });
    return { tasks: records.map((record) => this.#tasks.open(record).value), ...(next && { next }) };
  }

  /**
   * Replaces a shard with what `change` makes of its latest state, and saves `output` with it. If `change` returns
   * nothing, as it should when another process got there first, nothing is written and nothing is returned.
   */
  async updateShard(
    id: string,
    index: number,
    change: (shard: Shard, task: StoredTask) => Shard | undefined,
    output?: JobOutput,
  ): Promise<Shard | undefined> {
    const key = shardKey(id, index);
    for (;;) {
      const task = await required(this.#tasks, id, id);
      const { value: before, revision } = await required(this.#shards, key, id);
      const after = change(before, task.value);
      if (!after) return undefined;
      const states = { ...task.value.states, [before.state]: task.value.states[before.state]! - 1 };
      states[after.state] = (states[after.state] ?? 0) + 1;
      const changes = [
        this.#saved(
          { ...task.value, states: Object.fromEntries(Object.entries(states).filter(([, n]) => n > 0)) },
          task.revision,
        ),
        this.#shards.put(key, after, revision),
        ...(output ? [this.#outputs.put(key, output)] : []),
      ];
      if (!(await this.store.write(changes))) continue;
      const { state: event, jobId, reason } = after;
      if (event !== before.state)
        this.settings.record({ event, task: id, backend: task.value.backend, shard: index, jobId, reason });
      return after;
    }
  }

  async updateTask(id: string, change: Partial<Pick<StoredTask, 'cancelRequested' | 'metadata'>>): Promise<void> {
    for (let written = false; !written;) {
      const { value, revision } = await required(this.#tasks, id, id);
      written = await this.store.write([this.#saved({ ...value, ...change }, revision)]);
    }
  }

  /** Deletes a task with its results and cache entries, if `allowed` still holds for it. */
  async remove(id: string, allowed: (task: StoredTask) => boolean): Promise<boolean> {
    for (;;) {
      const task = await this.#tasks.get(id);
      if (!task || !allowed(task.value)) return false;
      const changes = [this.#tasks.remove(id, task.revision), this.#cacheKeys.remove(id)];
      for (let index = 0; index < task.value.shards; index++) {
        for (const documents of [this.#shards, this.#payloads, this.#outputs])
          changes.push(documents.remove(shardKey(id, index)));
      }
      for (const key of (await this.#cacheKeys.get(id))?.value ?? []) {
        const entry = await this.cache.get(key);
        if (entry?.value.task === id) changes.push(this.cache.remove(key, entry.revision));
      }
      if (await this.store.write(changes)) return true;
    }
  }

  #saved(task: StoredTask, revision: number): StoreChange {
    const status = statusOf(task.states);
    const updatedAt = new Date(this.settings.clock.now()).toISOString();
    return {
      ...this.#tasks.put(task.id, { ...task, status, updatedAt }, revision),
      tags: { status, backend: task.backend },
    };
  }
}

async function required<Value>(documents: Documents<Value>, key: string, id: string): Promise<Revised<Value>> {
  const found = await documents.get(key);
  if (!found) throw new QError('NOT_FOUND', `There is no ${key === id ? 'task' : 'shard'} ${key} in the job store.`);
  return found;
}
