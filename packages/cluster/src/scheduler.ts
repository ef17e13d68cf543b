import { QError, throwIfAborted } from '@q/core';
import type { RunOptions, Scheduler } from '@q/core';
import { Queue, QueueEvents } from 'bullmq';
import { briefly, connect } from './connection.js';
import type { ClusterOptions } from './connection.js';
import { decode, encode } from './wire.js';
import type { Reply } from './worker.js';

/** Options of `redisScheduler`. */
export interface RedisSchedulerOptions extends ClusterOptions {
  /** A run fails once Redis, or every worker, has been gone for this many seconds. By default 60. */
  readonly maxOutage?: number;
}

/** A scheduler on Redis. Close it, or it keeps the process alive. */
export interface ClusterScheduler extends Scheduler {
  close(): Promise<void>;
}

/** Pieces in Redis at once for one run: enough to keep hundreds of workers busy, and a bound on its memory. */
const WINDOW = 1024;
/** Events can be missed, and a restarted Redis may have lost pieces. So the queue is also checked this often. */
const AUDIT_MS = 1000;
const TICK_MS = 100;
/** What a client that died leaves behind is dropped after this many seconds. */
const KEEP = { age: 3600 };
/** Events carry whole results, so few are kept. */
const MAX_EVENTS = 256;

interface Line {
  readonly queue: Queue;
  readonly events: QueueEvents;
  readonly address: string;
  readonly maxOutage: number;
}

/** One call of `map`. A piece is a pure function, so it does no harm to send it twice or answer it twice. */
class Run {
  readonly #prefix = `${crypto.randomUUID()}-`;
  readonly #outputs: unknown[];
  readonly #waiting = new Set<number>();
  #sent = 0;
  #done = 0;
  #failure: unknown;
  #lastSign = performance.now();
  #wake = (): void => undefined;
  #ended = false;

  constructor(
    private readonly line: Line,
    private readonly name: string,
    private readonly inputs: readonly unknown[],
    private readonly options: Omit<RunOptions, 'seed'>,
  ) {
    this.#outputs = new Array<unknown>(inputs.length);
  }

  async finish(): Promise<unknown[]> {
    const { events, queue } = this.line;
    const onCompleted = ({ jobId, returnvalue }: { jobId: string; returnvalue: unknown }): void => {
      if (jobId.startsWith(this.#prefix)) this.#receive(Number(jobId.slice(this.#prefix.length)), returnvalue);
    };
    events.on('completed', onCompleted);
    try {
      await this.#supervise();
      return this.#outputs;
    } finally {
      this.#ended = true;
      events.off('completed', onCompleted);
      await briefly(Promise.allSettled(Array.from(this.#waiting, (index) => queue.remove(this.#prefix + index))));
    }
  }

  /** Requests to Redis wait out an outage, so they run beside this loop, which alone decides when to stop. */
  async #supervise(): Promise<void> {
    const { address, maxOutage } = this.line;
    let [busy, auditAt] = [false, performance.now() + AUDIT_MS];
    while (this.#done < this.inputs.length) {
      throwIfAborted(this.options.signal);
      if (this.#failure) throw this.#failure;
      if (performance.now() - this.#lastSign > 1000 * maxOutage + AUDIT_MS) {
        throw new QError(
          'UNAVAILABLE',
          `No worker has been reachable through ${address} for ${maxOutage} s. Start one with "q worker".`,
        );
      }
      const isAudit = performance.now() >= auditAt;
      if (!busy && (isAudit || (this.#sent < this.inputs.length && this.#waiting.size <= WINDOW / 2))) {
        busy = true;
        void (isAudit ? this.#audit() : this.#fill())
          // Our own errors are final. After one of Redis's, the next audit finds what is missing.
          .catch((error: unknown) => error instanceof QError && (this.#failure ??= error))
          .finally(() => {
            busy = false;
            if (isAudit) auditAt = performance.now() + AUDIT_MS;
          });
      }
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, TICK_MS);
        this.#wake = () => resolve(clearTimeout(timer));
      });
    }
  }

  async #fill(): Promise<void> {
    const fresh = [];
    for (; this.#sent < this.inputs.length && this.#waiting.size < WINDOW; this.#sent++) {
      this.#waiting.add(this.#sent);
      fresh.push(this.#sent);
    }
    await this.#send(fresh);
  }

  /** In small batches, so that workers start while the rest are encoded. */
  async #send(indices: number[]): Promise<void> {
    while (indices.length > 0 && !this.#ended) {
      const jobs = indices.splice(0, 32).map((index) => ({
        name: this.name,
        data: encode(this.inputs[index]),
        opts: { jobId: this.#prefix + index, removeOnComplete: KEEP, removeOnFail: KEEP },
      }));
      await this.line.queue.addBulk(jobs);
    }
  }

  async #audit(): Promise<void> {
    const { queue } = this.line;
    if ((await queue.getWorkersCount()) > 0) this.#lastSign = performance.now();
    const lost: number[] = [];
    const look = async (index: number): Promise<void> => {
      const state = await queue.getJobState(this.#prefix + index);
      if (state === 'unknown') lost.push(index);
      const job = state === 'completed' || state === 'failed' ? await queue.getJob(this.#prefix + index) : undefined;
      if (job && state === 'failed')
        throw new QError('BACKEND_FAILED', `A piece of ${this.name} failed on the cluster: ${job.failedReason}`);
      if (job) this.#receive(index, job.returnvalue);
    };
    await Promise.all(Array.from(this.#waiting, look));
    await this.#send(lost.filter((index) => this.#waiting.has(index)));
  }

  #receive(index: number, text: unknown): void {
    if (this.#ended || !this.#waiting.delete(index)) return;
    this.#lastSign = performance.now();
    this.line.queue.remove(this.#prefix + index).catch(() => undefined);
    try {
      const reply = decode(text) as Reply;
      if ('error' in reply) throw new QError(reply.error.code, reply.error.message);
      this.#outputs[index] = reply.output;
      this.#done++;
      this.options.onProgress?.({ stage: 'cluster', done: this.#done, total: this.inputs.length });
    } catch (error) {
      this.#failure ??= error;
    }
    this.#wake();
  }
}

/**
 * A `Scheduler` whose pieces run on workers, through Redis. A piece whose worker dies goes to another, and those that a
 * restart of Redis loses are sent again. Close it, or the process stays alive.
 */
export async function redisScheduler({ maxOutage = 60, ...options }: RedisSchedulerOptions): Promise<ClusterScheduler> {
  if (!(maxOutage >= 0))
    throw new QError('INVALID_ARGUMENT', `maxOutage must be a number of seconds, not ${maxOutage}.`);
  const { redis, queueName, address } = await connect(options);
  const queue = new Queue(queueName, { connection: redis, streams: { events: { maxLen: MAX_EVENTS } } });
  const events = new QueueEvents(queueName, { connection: redis });
  // Outages mend themselves, and a run reports those that last.
  for (const source of [queue, events] as NodeJS.EventEmitter[]) source.on('error', () => undefined).setMaxListeners(0);
  await events.waitUntilReady();
  return {
    map: (work, inputs, runOptions = {}) =>
      new Run({ queue, events, address, maxOutage }, work.name, inputs, runOptions).finish() as Promise<never[]>,
    async close() {
      await briefly(Promise.all([events.close(), queue.close()]));
      redis.disconnect();
    },
  };
}
