import { QError } from '@q/core';
import type { Device, JsonValue, RequestOptions } from '@q/core';
import { Engine, keepingId } from './engine.js';
import type { WaitOptions } from './engine.js';
import { fingerprint } from './fingerprint.js';
import type { AnyTask } from './fingerprint.js';
import type { TaskQuery } from './ledger.js';
import type { RuntimeOptions } from './options.js';
import { isActive, TASK_STATUSES } from './records.js';
import type { Shard, StoredTask } from './records.js';
import { collect } from './results.js';
import type { AnyResult } from './results.js';
import { planJobs } from './sharding.js';
import type { JobPlan } from './sharding.js';

/** Options of `createTaskManager`. */
export interface TaskManagerOptions extends RuntimeOptions {
  /** The devices of tasks that other processes made: a list, or a function that makes one for a task. */
  readonly devices?: readonly Device[] | ((task: StoredTask) => Device | Promise<Device>);
}

/** Which stored tasks to delete. */
export interface ClearQuery extends Pick<TaskQuery, 'status' | 'backend'> {
  readonly id?: string;
  /** Also forgets tasks that are unfinished or whose outcome is unknown. Their jobs are not cancelled. */
  readonly force?: boolean;
}

const listed = (tasks: AnyTask | readonly AnyTask[]): readonly AnyTask[] => ('circuit' in tasks ? [tasks] : tasks);

/** Submits circuits under an id, by which any process on the same store can follow them. */
export class TaskManager {
  readonly #engine: Engine;
  readonly #devices: Device[];
  readonly #makeDevice: ((task: StoredTask) => Device | Promise<Device>) | undefined;

  constructor({ devices = [], ...options }: TaskManagerOptions) {
    this.#engine = new Engine(options);
    this.#devices = typeof devices === 'function' ? [] : [...devices];
    this.#makeDevice = typeof devices === 'function' ? devices : undefined;
  }

  /** Encodes and prices the jobs exactly as `submit` would, against the device's last known target, and sends nothing. */
  async dryRun(device: Device, tasks: AnyTask | readonly AnyTask[]): Promise<JobPlan> {
    const plan = planJobs(device, listed(tasks), await this.#engine.targets.offline(device), this.#engine.settings);
    this.#engine.settings.budget?.check(device.id, plan);
    return plan;
  }

  /** Sends one circuit or a batch as a new task, and returns its id once the vendor has every job. */
  async submit(
    device: Device,
    tasks: AnyTask | readonly AnyTask[],
    { metadata = null, ...options }: WaitOptions & { readonly metadata?: JsonValue } = {},
  ): Promise<string> {
    const { targets, ledger, settings } = this.#engine;
    const plan = planJobs(
      device,
      listed(tasks),
      await targets.current(this.#engine.line(device), options.signal),
      this.#engine.settings,
    );
    settings.budget?.check(device.id, plan);
    const { id } = (await ledger.create(device, plan, metadata))!;
    if (!this.#devices.includes(device)) this.#devices.push(device);
    await keepingId(id, () =>
      this.#engine.drive(id, device, { sends: true, isFarEnough: ({ jobId }) => jobId !== undefined }, options),
    );
    return id;
  }

  /** The task as it is stored, with no network call. */
  query(id: string): Promise<StoredTask> {
    return this.#engine.ledger.task(id);
  }

  /** Asks the vendor once about each unfinished job, and stores any results. It sends no job. */
  async poll(id: string, options?: RequestOptions): Promise<StoredTask> {
    await this.#whileActive(id, (device) =>
      this.#engine.drive(id, device, { sends: false, impatient: true, isFarEnough: () => true }, options),
    );
    return this.query(id);
  }

  /** Sees the task through, sending and restarting jobs as need be. Result i is for circuit i. */
  async wait(id: string, options?: WaitOptions): Promise<AnyResult[]> {
    await this.#whileActive(id, (device) => this.#engine.drive(id, device, { sends: true }, options));
    const results = await keepingId(id, async () => collect(this.#engine.ledger, id, await this.shards(id)));
    return Array.from(results.keys(), (_, item) => results.get(item)!);
  }

  /** Stops what has not been sent, and asks the vendor to stop the rest. Results that are already in are kept. */
  async cancel(id: string, options?: WaitOptions): Promise<StoredTask> {
    await this.#whileActive(id, async (device) => {
      await this.#engine.cancel(id, device, options);
      if (!device.cancel && isActive((await this.query(id)).status)) {
        throw new QError(
          'UNSUPPORTED',
          `${device.id} cannot cancel the jobs that it already has. No more will be sent.`,
        );
      }
    });
    return this.query(id);
  }

  /**
   * Lets `wait` send the failed shards again. With `unknown`, also those whose outcome is unknown, which pays twice if
   * the vendor did receive them.
   */
  async retry(id: string, { unknown = false }: { readonly unknown?: boolean } = {}): Promise<StoredTask> {
    if ((await this.query(id)).cancelRequested) throw new QError('JOB_CANCELLED', `${id} was cancelled, and stays so.`);
    await this.#engine.requeue(id, await this.shards(id), unknown ? ['failed', 'unknown'] : ['failed']);
    return this.query(id);
  }

  /** Gives a shard whose outcome is unknown the id of its job, as found in the vendor's console. */
  async attach(id: string, shard: number, jobId: string): Promise<StoredTask> {
    if (typeof jobId !== 'string' || jobId === '') throw new QError('INVALID_ARGUMENT', 'A job id must be given.');
    const change = (now: Shard): Shard | undefined =>
      now.state === 'unknown' ? { ...now, state: 'queued', jobId } : undefined;
    if (await this.#engine.ledger.updateShard(id, shard, change)) return this.query(id);
    throw new QError(
      'INVALID_ARGUMENT',
      `The outcome of shard ${shard} of ${id} is not unknown, so it takes no job id.`,
    );
  }

  /** The newest first. Pass `next` as the `cursor` of the following page. */
  async list(query: TaskQuery = {}): Promise<{ tasks: StoredTask[]; next?: string }> {
    if (query.status !== undefined && !TASK_STATUSES.includes(query.status)) {
      throw new QError(
        'INVALID_ARGUMENT',
        `There is no status "${query.status}". There are: ${TASK_STATUSES.join(', ')}.`,
      );
    }
    return this.#engine.ledger.list(query);
  }

  /** Each job's state, circuits and ids at the vendor. */
  shards(id: string): Promise<Shard[]> {
    return this.#engine.ledger.shards(id);
  }

  /** The vendor's undecoded reply for each shard, or null where there is none yet. */
  async rawReplies(id: string): Promise<JsonValue[]> {
    const shards = await this.shards(id);
    return Promise.all(shards.map(async ({ index }) => (await this.#engine.ledger.output(id, index))?.raw ?? null));
  }

  setMetadata(id: string, metadata: JsonValue): Promise<void> {
    return this.#engine.ledger.updateTask(id, { metadata });
  }

  /** Deletes the tasks that match and have ended, with their results and cache entries, and says how many. */
  async clear({ id, status, backend, force = false }: ClearQuery = {}): Promise<number> {
    const allowed = (task: StoredTask): boolean => force || !(isActive(task.status) || task.status === 'unknown');
    if (id !== undefined) {
      const task = await this.query(id);
      if (await this.#engine.ledger.remove(id, allowed)) return 1;
      throw new QError(
        'INVALID_ARGUMENT',
        `${id} is ${task.status}, so clearing it could lose a result. Cancel it first, or force it.`,
      );
    }
    let cleared = 0;
    let cursor: string | undefined;
    do {
      const page = await this.list({ status, backend, cursor, limit: 1000 });
      for (const task of page.tasks) cleared += Number(await this.#engine.ledger.remove(task.id, allowed));
      cursor = page.next;
    } while (cursor);
    return cleared;
  }

  /** Closes any sessions. Their jobs finish. */
  close(): Promise<void> {
    return this.#engine.close();
  }

  /** A task that has ended needs no device, and so no credential. */
  async #whileActive(id: string, work: (device: Device) => Promise<void>): Promise<void> {
    const task = await this.query(id);
    if (!isActive(task.status)) return;
    const named = this.#devices.filter((device) => device.id === task.backend);
    let device = named.find(({ settings = null }) => fingerprint(settings) === fingerprint(task.settings));
    if (!device && this.#makeDevice) this.#devices.push((device = await this.#makeDevice(task)));
    const found = device ?? named[0];
    if (!found)
      throw new QError('UNKNOWN_BACKEND', `${id} runs on ${task.backend}, which is not among the manager's devices.`);
    await keepingId(id, () => work(found));
  }
}

/** A manager of the tasks in `options.store`. */
export function createTaskManager(options: TaskManagerOptions = {}): TaskManager {
  return new TaskManager(options);
}
