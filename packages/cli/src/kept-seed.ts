import { createHash } from 'node:crypto';
import { resolveSeed } from '@q/core';
import type { Store } from '@q/core';
import { openDocument } from '@q/core/internal';

const COLLECTION = 'command-run';
const FORMAT = 'q.command-run';

/**
 * Runs `work` with a new seed that is kept until it succeeds. Every step of a run follows from its seed, so the same
 * command after a crash asks for the same jobs, and finds them.
 */
export async function withKeptSeed<Result>(
  store: Store,
  request: unknown,
  work: (seed: number) => Promise<Result>,
): Promise<Result> {
  const key = createHash('sha256').update(JSON.stringify(request)).digest('hex');
  const value = { format: FORMAT, version: 1, seed: resolveSeed(undefined) };
  await store.write([{ collection: COLLECTION, key, revision: 0, value }]);
  const kept = openDocument((await store.get(COLLECTION, key))?.value ?? value, FORMAT, 1);
  const result = await work(kept.seed as number);
  await store.write([{ collection: COLLECTION, key }]);
  return result;
}
