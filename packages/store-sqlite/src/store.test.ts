import { copyFileSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { cached, createTaskManager, jobs, memoryStore } from '@q/runtime';
import fc from 'fast-check';
import Database from 'libsql';
import { expect, onTestFinished, test } from 'vitest';
import { fastClock, mockVendor, spelling } from '../../runtime/src/test-support/vendor.js';
import { sqliteStore } from './index.js';
import { openDatabase } from './open.js';
import { MIGRATIONS } from './schema.js';

function scratchFile(copyOf) {
  const folder = mkdtempSync(join(tmpdir(), 'q-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  if (!copyOf) return join(folder, 'new', 'jobs.sqlite');
  copyFileSync(join(import.meta.dirname, 'test-support', copyOf), join(folder, copyOf));
  return join(folder, copyOf);
}

test('behaves as the store in memory does', async () => {
  const key = fc.constantFrom('a', 'b', "'; DROP TABLE records; --", '量子');
  const tags = fc.record(
    { status: fc.constantFrom('x', 'y'), backend: fc.constantFrom('x', '"') },
    { requiredKeys: [] },
  );
  const change = fc.record({ key, revision: fc.nat(2), value: fc.array(fc.string()), tags }, { requiredKeys: ['key'] });
  const writes = fc.array(fc.uniqueArray(change, { selector: (one) => one.key, maxLength: 3 }));
  const [real, model] = [sqliteStore(scratchFile()), memoryStore()];
  let round = 0;
  await fc.assert(
    fc.asyncProperty(writes, tags, async (batches, filter) => {
      const collection = `c${round++}`;
      const history = async (store) => {
        const seen = [];
        for (const changes of batches) seen.push(await store.write(changes.map((one) => ({ ...one, collection }))));
        for (let page = {}; page; page = page.next && page) {
          page = await store.list(collection, { tags: filter, limit: 2, cursor: page.next });
          seen.push(page.records);
        }
        return [seen, await store.get(collection, 'a')];
      };
      expect(await history(real)).toEqual(await history(model));
    }),
    { numRuns: 60 },
  );
});

test('one stale revision undoes a whole write', async () => {
  const store = sqliteStore(scratchFile());
  await store.write([{ collection: 'c', key: 'a', value: 1 }]);
  const changes = ['b', 'a'].map((key) => ({ collection: 'c', key, revision: 0, value: 2 }));
  expect([await store.write(changes), await store.list('c')]).toEqual([
    false,
    { records: [{ key: 'a', revision: 1, value: 1 }] },
  ]);
});

test('uses a write-ahead log, and only its owner can read any of it', async () => {
  const file = scratchFile();
  await sqliteStore(file).write([{ collection: 'c', key: 'a', value: 1 }]);
  const modes = [dirname(file), file, `${file}-wal`, `${file}-shm`].map((path) => statSync(path).mode & 0o777);
  expect(modes).toEqual([0o700, 0o600, 0o600, 0o600]);
});

test('the kept store of version 1 opens whole', async () => {
  const store = sqliteStore(scratchFile('store-v1.sqlite'));
  const { device, received } = mockVendor({ status: async () => ({ state: 'done' }) });
  const manager = createTaskManager({ store, devices: [device], clock: fastClock() });
  const [waiting, finished] = (await manager.list()).tasks;
  expect([waiting.status, finished.status, finished.metadata]).toEqual(['queued', 'done', { note: 'finished' }]);
  expect((await manager.wait(waiting.id))[0].counts).toEqual({ '0010': 9 });
  const [known] = await jobs(device, { store }).sample([{ circuit: spelling(3), shots: 7 }], { seed: 1 });
  const [remembered] = await cached({ id: 'reference' }, { store, settings: {} }).sample(
    [{ circuit: spelling(5), shots: 2 }],
    {
      seed: 1,
    },
  );
  expect([known.counts, remembered.counts, received]).toEqual([{ 1100: 7 }, { 1010: 2 }, []]);
  expect((await manager.dryRun(device, { circuit: spelling(1), shots: 3 })).shots).toBe(3);
});

test('a migration runs once, and one that fails changes nothing', () => {
  const file = scratchFile('store-v1.sqlite');
  const rename = 'ALTER TABLE records RENAME TO entries;';
  expect(() => openDatabase(file, [...MIGRATIONS, `${rename} SELECT nonsense;`])).toThrow(/nonsense/);
  openDatabase(file, [...MIGRATIONS, rename]).close();
  const migrated = openDatabase(file, [...MIGRATIONS, rename]);
  expect(migrated.prepare("SELECT key FROM entries WHERE collection = 'task'").all()).toHaveLength(2);
});

const edited = (offset, bytes) => (file) => {
  const contents = readFileSync(file);
  contents.set(bytes, offset);
  writeFileSync(file, contents);
};

test.each([
  ['newer', edited(60, [0, 0, 0, 9]), /version 9, and this release reads up to 1/],
  ['damaged in the middle', edited(4096 * 4, Array(600).fill(0x5a)), /is damaged/],
  ['cut short', (file) => writeFileSync(file, readFileSync(file).subarray(0, 9000)), /is damaged/],
  ['not a database', (file) => writeFileSync(file, 'some notes\n'.repeat(50)), /is damaged/],
  ['another program’s', (file) => (rmSync(file), new Database(file).exec('CREATE TABLE t (a)')), /not a job store/],
])('a file that is %s is reported and left untouched', async (_, spoil, message) => {
  const file = scratchFile('store-v1.sqlite');
  spoil(file);
  const before = readFileSync(file);
  const use = async () => sqliteStore(file).write([{ collection: 'c', key: 'a', value: 1 }]);
  await expect(use()).rejects.toMatchObject({ code: 'STORE_FAILED', message: expect.stringMatching(message) });
  expect(readFileSync(file).equals(before)).toBe(true);
  expect(statSync(`${file}-wal`, { throwIfNoEntry: false })?.size ?? 0).toBe(0);
});
