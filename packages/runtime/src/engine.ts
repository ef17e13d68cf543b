import { isQError, QError, throwIfAborted } from '@q/core';
import type { Device, RunOptions } from '@q/core';
import { drive } from './drive.js';
import type { Goal } from './drive.js';
import { Ledger } from './ledger.js';
import { Line } from './line.js';
import { checkSeconds, MAX_TIMER_MS, resolveSettings } from './options.js';
import type { RuntimeOptions, Settings } from './options.js';
import { freshAttempt } from './records.js';
import type { Shard } from './records.js';
import { Targets } from './targets.js';

/** Options of a call that waits for jobs. */
export interface WaitOptions extends Omit<RunOptions, 'seed'> {
  /** Stops waiting after this many seconds, with `TIMEOUT`. The jobs go on. */
  readonly timeout?: number;
}

/** Puts the task's id in whatever `work` throws, so that the task can be picked up again. */
export async function keepingId<Result>(id: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (cause) {
    if (isQError(cause, 'NOT_FOUND')) throw cause;
    const { code, details } = isQError(cause) ? cause : { code: 'BACKEND_FAILED' as const, details: {} };
    const message = `${cause instanceof Error ? cause.message : String(cause)} The task is kept as ${id}.`;
    throw new QError(code, message, { cause, details: { ...details, task: id } });
  }
}

/** What `jobs` and `createTaskManager` share. */
export class Engine {
  readonly settings: Settings;
  readonly ledger: Ledger;
  readonly targets: Targets;
  readonly #lines = new Map<Device, Line>();

  constructor(options: RuntimeOptions) {
    this.settings = resolveSettings(options);
    this.ledger = new Ledger(this.settings);
    this.targets = new Targets(this.ledger, this.settings);
  }

  line(device: Device): Line {
    if (!this.#lines.has(device)) this.#lines.set(device, new Line(device, this.settings));
    return this.#lines.get(device)!;
  }

  async drive(
    id: string,
    device: Device,
    goal: Goal,
    { signal: outer, timeout, onProgress }: WaitOptions = {},
  ): Promise<void> {
    if (timeout !== undefined) checkSeconds('timeout', timeout);
    const deadline =
      timeout === undefined || timeout * 1000 > MAX_TIMER_MS
        ? undefined
        : AbortSignal.timeout(Math.ceil(timeout * 1000));
    const signal = outer && deadline ? AbortSignal.any([outer, deadline]) : (outer ?? deadline);
    try {
      await drive(
        { id, ledger: this.ledger, line: this.line(device), settings: this.settings, signal },
        { ...goal, onProgress },
      );
    } catch (error) {
      throwIfAborted(outer);
      if (!isQError(error, 'ABORTED') || !deadline?.aborted) throw error;
      throw new QError('TIMEOUT', `The jobs on ${device.id} did not end within ${timeout} s, and they go on.`);
    }
  }

  /** Stops what has not been sent, and asks the vendor to stop the rest. A job that finishes anyway keeps its result. */
  async cancel(id: string, device: Device, options?: WaitOptions): Promise<void> {
    await this.ledger.updateTask(id, { cancelRequested: true });
    // The first pass may find a lost job, which the second then cancels.
    await this.drive(id, device, { sends: false, isFarEnough: () => true }, options);
    await this.drive(id, device, { sends: false, isFarEnough: () => true }, options);
  }

  /** Sets shards that are in one of `states` to be sent again, each with a full allowance of restarts. */
  async requeue(id: string, shards: readonly Shard[], states: readonly Shard['state'][]): Promise<void> {
    for (const { index, key } of shards.filter(({ state }) => states.includes(state))) {
      await this.ledger.updateShard(id, index, (now) =>
        now.key === key && states.includes(now.state) ? freshAttempt(now, 0) : undefined,
      );
    }
  }

  async close(): Promise<void> {
    await Promise.all(Array.from(this.#lines.values(), (line) => line.close()));
  }
}
