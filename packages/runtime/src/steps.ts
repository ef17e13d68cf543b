import { isQError, QError, throwIfAborted } from '@q/core';
import type { JobOutput } from '@q/core';
import type { Ledger } from './ledger.js';
import type { Line } from './line.js';
import type { Settings } from './options.js';
import { freshAttempt } from './records.js';
import type { Shard, StoredTask } from './records.js';
import { checkOutput } from './results.js';

/** One task, and what is needed to move its shards on. */
export interface Handling {
  readonly id: string;
  readonly ledger: Ledger;
  readonly line: Line;
  readonly settings: Settings;
  readonly signal?: AbortSignal;
}

/** Changes a shard only if it is still on the same attempt, and in one of these states. */
function move(
  { id, ledger }: Handling,
  { index, key }: Shard,
  from: readonly Shard['state'][],
  change: (shard: Shard, task: StoredTask) => Shard | undefined,
  output?: JobOutput,
): Promise<Shard | undefined> {
  const guarded = (now: Shard, task: StoredTask): Shard | undefined =>
    now.key === key && from.includes(now.state) ? change(now, task) : undefined;
  return ledger.updateShard(id, index, guarded, output);
}

/** An id is kept even if another process has given up on this attempt meanwhile. */
function adopt(handling: Handling, shard: Shard, jobId: string): Promise<unknown> {
  return move(handling, shard, ['submitting', 'unknown', 'pending'], (now) => ({
    ...now,
    state: 'queued',
    jobId,
    until: undefined,
  }));
}

/** Whether the vendor said no, so that sending again will not help. */
export function isRefusal(error: unknown): error is QError {
  return isQError(error, 'REJECTED') || isQError(error, 'UNAUTHORIZED');
}

/** Records the intent, and only then sends. Of several processes, the one whose record lands is the one that sends. */
async function send(handling: Handling, shard: Shard): Promise<void> {
  const { id, ledger, line, settings, signal } = handling;
  const { clock, requestTimeout, settleTime, budget } = settings;
  const payload = await ledger.payload(id, shard.index);
  const session = await line.session(signal);
  throwIfAborted(signal);
  const refund = budget?.charge(line.device.id, shard);
  const start = clock.now();
  const until = start + 1000 * (requestTimeout + settleTime);
  const claimed = await move(handling, shard, ['pending'], (now, task) =>
    task.cancelRequested ? undefined : { ...now, state: 'submitting', sentAt: now.sentAt ?? start, until },
  );
  if (!claimed) return refund?.();
  const release = (change: Partial<Shard>): Promise<unknown> =>
    move(handling, shard, ['submitting'], (now) =>
      now.until === until ? { ...now, until: undefined, ...change } : undefined,
    );
  let jobId;
  try {
    // If the process stalled after claiming, others may soon take the claim for dead.
    if (clock.now() > start + 1000 * requestTimeout)
      throw new QError('UNAVAILABLE', 'The claim on a job ran out before it was sent.');
    jobId = await line.submit(payload, shard.key, session);
  } catch (error) {
    const unsent = isQError(error, 'UNAVAILABLE') || isQError(error, 'SESSION_EXPIRED');
    if (unsent || isRefusal(error)) refund?.();
    if (isRefusal(error)) await release({ state: 'failed', reason: error.message });
    else await release(unsent ? { state: 'pending' } : { until: clock.now() + 1000 * settleTime });
    throw error;
  }
  await adopt(handling, shard, jobId);
}

/** Settles a submit whose reply is missing. Not finding the job counts only once the request can no longer land. */
async function recover(handling: Handling, shard: Shard): Promise<void> {
  const { line, settings, signal } = handling;
  const { device } = line;
  const isSettled = settings.clock.now() >= shard.until!;
  const jobId =
    device.find &&
    (await line.request((options) => device.find!(shard.key, { ...options, since: shard.sentAt }), signal));
  if (jobId) await adopt(handling, shard, jobId);
  else if (isSettled) {
    const state = device.find ? 'pending' : 'unknown';
    await move(handling, shard, ['submitting'], (now) =>
      now.until === shard.until ? { ...now, state, until: undefined } : undefined,
    );
  }
}

async function follow(handling: Handling, shard: Shard): Promise<void> {
  const { id, ledger, line, settings, signal } = handling;
  const { device } = line;
  const jobId = shard.jobId!;
  const { state, reason } = await line.request((options) => device.status(jobId, options), signal);
  const live = ['queued', 'running'] as const;
  if (state === 'done') {
    const payload = await ledger.payload(id, shard.index);
    const output = await line.request((options) => device.result(jobId, payload, options), signal);
    checkOutput(device.id, shard, output);
    await move(handling, shard, live, (now) => ({ ...now, state, reason: undefined }), output);
  } else if (state === 'failed') {
    await move(handling, shard, live, (now, task) =>
      now.restarts >= settings.maxRestarts || task.cancelRequested
        ? { ...now, state, reason }
        : freshAttempt({ ...now, reason }, now.restarts + 1, settings.clock.now() + 1000 * settings.restartPause),
    );
  } else if (state !== 'queued' && state !== 'running' && state !== 'cancelled') {
    throw new QError('BACKEND_FAILED', `${device.id} gave the job ${jobId} an unknown state.`);
  } else if (state !== shard.state) {
    await move(handling, shard, live, (now) => ({ ...now, state, reason: reason ?? now.reason }));
  }
}

/**
 * Takes the one next step for a shard, and returns it as it then is. Only if `sends` is set can that cost money.
 * `cancelled` lists the jobs that this process has already asked the vendor to cancel.
 */
export async function step(handling: Handling, index: number, sends: boolean, cancelled: Set<string>): Promise<Shard> {
  const { id, ledger, line, settings, signal } = handling;
  const { cancelRequested } = await ledger.task(id);
  const shard = await ledger.shard(id, index);
  if (shard.state === 'pending') {
    if (cancelRequested) await move(handling, shard, ['pending'], (now) => ({ ...now, state: 'cancelled' }));
    else if (sends && settings.clock.now() >= (shard.until ?? 0)) await send(handling, shard);
  } else if (shard.state === 'submitting') {
    await recover(handling, shard);
  } else if (shard.state === 'queued' || shard.state === 'running') {
    if (cancelRequested && !cancelled.has(shard.jobId!)) {
      await line.request(async (options) => line.device.cancel?.(shard.jobId!, options), signal);
      cancelled.add(shard.jobId!);
    }
    await follow(handling, shard);
  }
  return ledger.shard(id, index);
}
