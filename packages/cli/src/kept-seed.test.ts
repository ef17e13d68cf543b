import { memoryStore } from '@q/runtime';
import { expect, test } from 'vitest';
import { withKeptSeed } from './kept-seed.js';
import value from './test-support/command-run-v1.json';

test('the seed of an interrupted run of version 1 is taken up, and then forgotten', async () => {
  const store = memoryStore();
  // The SHA-256 of the request's JSON, [].
  const key = '4f53cda18c2baa0c0354bb5f9a3ecbe5ed12ab4d8e11ba873c2f11161202b945';
  await store.write([{ collection: 'command-run', key, value }]);
  await expect(withKeptSeed(store, [], () => Promise.reject(new Error('Again')))).rejects.toThrow('Again');
  expect(await withKeptSeed(store, [], async (seed) => seed)).toBe(20261224);
  expect(await store.get('command-run', key)).toBeUndefined();
});
