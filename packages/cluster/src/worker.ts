import { isQError, QError } from '@q/core';
import type { QErrorCode, Work } from '@q/core';
import { Worker } from 'bullmq';
import { briefly, connect } from './connection.js';
import type { ClusterOptions } from './connection.js';
import { decode, encode } from './wire.js';

/** What a worker sends back. A piece that fails would fail anywhere, so its error is an answer and is not retried. */
export type Reply =
  { readonly output: unknown } | { readonly error: { readonly code: QErrorCode; readonly message: string } };

/** Options of `startWorker`. */
export interface ClusterWorkerOptions extends ClusterOptions {
  /** All that this worker will do. Each needs a `check`. */
  readonly works: readonly Work<unknown, unknown>[];
  /** A piece whose worker has been silent for this many seconds goes to another. By default 30. */
  readonly lease?: number;
  /** Called after each piece. */
  readonly onPiece?: (piece: { readonly work: string; readonly seconds: number; readonly error?: string }) => void;
}

/** A running worker. */
export interface ClusterWorker {
  /** Finishes the piece in hand, and disconnects. */
  close(): Promise<void>;
}

/** A piece that has outlived this many workers may be what kills them. */
const MAX_LOST_WORKERS = 3;

async function answer(works: ClusterWorkerOptions['works'], name: string, data: unknown): Promise<Reply> {
  try {
    const work = works.find((known) => known.name === name);
    if (!work) throw new QError('UNSUPPORTED', `A worker does not know the work "${name.slice(0, 80)}".`);
    return { output: await work.run(work.check!(decode(data)), {}) };
  } catch (error) {
    return {
      error: { code: isQError(error) ? error.code : 'BACKEND_FAILED', message: String((error as Error).message) },
    };
  }
}

/** Takes pieces of work from the queue, one at a time, until it is closed. Only the works listed can run. */
export async function startWorker({
  works,
  lease = 30,
  onPiece,
  ...options
}: ClusterWorkerOptions): Promise<ClusterWorker> {
  const unchecked = works.find(({ check }) => !check);
  if (unchecked) throw new QError('INVALID_ARGUMENT', `The work ${unchecked.name} has no check for what arrives.`);
  if (!(lease > 0 && lease < 1e6))
    throw new QError('INVALID_ARGUMENT', `lease must be a positive number of seconds, not ${lease}.`);
  const { redis, queueName } = await connect(options);
  let inHand: Promise<Reply> | undefined;
  const leaseMs = Math.ceil(1000 * lease);
  const worker = new Worker(
    queueName,
    async ({ name, data }) => {
      const start = performance.now();
      const reply = await (inHand = answer(works, name, data));
      onPiece?.({
        work: name,
        seconds: (performance.now() - start) / 1000,
        ...('error' in reply && { error: reply.error.message }),
      });
      return encode(reply);
    },
    {
      connection: redis,
      lockDuration: leaseMs,
      stalledInterval: Math.ceil(leaseMs / 2),
      maxStalledCount: MAX_LOST_WORKERS,
      runRetryDelay: 500,
    },
  );
  // Outages and lost leases mend themselves, and the client reports those that last.
  worker.on('error', () => undefined);
  await worker.waitUntilReady();
  return {
    async close() {
      const closing = worker.close();
      await inHand;
      await briefly(closing);
      redis.disconnect();
    },
  };
}
