import type { Scheduler } from '@q/core';
import type { Context } from './context.js';

/** Runs `work` with a scheduler on the Redis at `url` or, with no `url`, without one. */
export async function withScheduler<Result>(
  url: string | undefined,
  context: Context,
  work: (scheduler: Scheduler | undefined) => Promise<Result>,
): Promise<Result> {
  if (url === undefined) return work(undefined);
  const scheduler = await (await import('@q/cluster')).redisScheduler({ url });
  context.holdInterrupt();
  return work(scheduler).finally(() => scheduler.close());
}
