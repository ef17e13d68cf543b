import { circuit } from '@q/circuit';
import { pauli } from '@q/ops';
import { referenceBackend } from '@q/testing';
import { expect, test, vi } from 'vitest';
import { cached, createTaskManager, jobs, memoryStore } from './index.js';
import { rehearsal } from './internal.js';
import { fastClock, mockVendor, spelling, spelt } from './test-support/vendor.js';

const task = (n) => ({ circuit: spelling(n), shots: 5 });

function setUp(options) {
  const gate = { state: 'queued' };
  const { device, received } = mockVendor({ limits: { maxCircuitsPerJob: 2 }, fate: () => gate, ...options });
  const store = memoryStore();
  const another = (devices = [device]) => createTaskManager({ store, devices, clock: fastClock() });
  return { gate, device, received, store, another, manager: another([]) };
}

test('another manager picks a task up by its id', async () => {
  const { manager, another, device, gate } = setUp();
  const id = await manager.submit(device, [1, 2, 3].map(task), { metadata: { run: 7 } });
  expect(await another().query(id)).toMatchObject({ status: 'queued', circuits: 3, shots: 15, metadata: { run: 7 } });
  expect((await another().shards(id)).map(({ jobId }) => jobId)).toEqual(['job-0', 'job-1']);
  await expect(another([]).poll(id)).rejects.toMatchObject({ code: 'UNKNOWN_BACKEND' });
  gate.state = 'running';
  expect((await another(() => device).poll(id)).status).toBe('running');
  await expect(another().wait(id, { timeout: 0.02 })).rejects.toMatchObject({ code: 'TIMEOUT', details: { task: id } });
  gate.state = 'done';
  expect((await another().poll(id)).status).toBe('done');
  expect((await another([]).wait(id)).map(({ counts }) => counts)).toEqual([1, 2, 3].map((n) => ({ [spelt(n)]: 5 })));
  expect(await another([]).rawReplies(id)).toEqual([{ id: 'job-0' }, { id: 'job-1' }]);
});

test('a cancelled task stays cancelled, and keeps what had finished', async () => {
  const { manager, device, received } = setUp({ fate: ({ number }) => ({ state: number === 0 ? 'done' : 'queued' }) });
  const id = await manager.submit(device, [1, 2, 3].map(task));
  await manager.poll(id);
  expect((await manager.cancel(id)).states).toEqual({ done: 1, cancelled: 1 });
  await expect(manager.wait(id)).rejects.toMatchObject({ code: 'JOB_CANCELLED' });
  await expect(manager.retry(id)).rejects.toMatchObject({ code: 'JOB_CANCELLED' });
  expect([received.length, await manager.rawReplies(id)]).toEqual([2, [{ id: 'job-0' }, null]]);
});

test('a vendor that cannot cancel is reported', async () => {
  const { manager, device } = setUp({ cancel: undefined });
  await expect(manager.cancel(await manager.submit(device, task(1)))).rejects.toThrow(/cannot cancel/);
});

test('an unknown outcome is sent again only on request', async () => {
  const { manager, device, gate, received } = setUp({ find: undefined });
  vi.spyOn(device, 'submit').mockRejectedValueOnce(new Error('502'));
  const id = await manager.submit(device, task(1));
  gate.state = 'done';
  expect([(await manager.retry(id)).status, await manager.clear()]).toEqual(['unknown', 0]);
  await manager.retry(id, { unknown: true });
  expect([(await manager.wait(id))[0].counts, received.length]).toEqual([{ [spelt(1)]: 5 }, 1]);
});

test('lists by status and backend in pages, and clears only what has ended', async () => {
  const { manager, device, gate, store } = setUp();
  const ids = [];
  for (let n = 0; n < 5; n++)
    ids.push(await manager.submit(n === 4 ? { ...device, id: 'mock:other' } : device, task(n)));
  gate.state = 'done';
  for (const n of [0, 1, 3, 4]) await manager.wait(ids[n]);
  const query = { status: 'done', backend: 'mock:chip', limit: 2 };
  const first = await manager.list(query);
  const second = await manager.list({ ...query, cursor: first.next });
  expect([...first.tasks, ...second.tasks].map(({ id }) => id)).toEqual([ids[3], ids[1], ids[0]]);
  expect([second.next, await manager.clear()]).toEqual([undefined, 4]);
  await expect(manager.clear({ id: ids[2] })).rejects.toThrow(/could lose a result/);
  await manager.clear({ id: ids[2], force: true });
  for (const name of ['task', 'shard', 'payload', 'output']) expect((await store.list(name)).records).toEqual([]);
  await expect(manager.query(ids[0])).rejects.toMatchObject({ code: 'NOT_FOUND' });
});

test('a dry run calls nothing remote, and plans what a submit then sends', async () => {
  const { manager, another, device, received, store } = setUp({
    price: { currency: 'EUR', perCircuit: 1, perShot: 0.5 },
  });
  const offline = { id: device.id, encode: device.encode };
  const tasks = [1, 2, 3].map(task);
  await expect(manager.dryRun(offline, tasks)).rejects.toThrow(/never been fetched/);
  await manager.submit(device, tasks);
  const plan = await another().dryRun(offline, tasks);
  expect(plan).toMatchObject({ shots: 15, price: { amount: 10.5, currency: 'EUR' } });
  expect(plan.jobs.map(({ payload }) => payload)).toEqual(received.map(({ payload }) => payload));
  await expect(manager.dryRun(offline, { circuit: circuit(3).ccx(0, 1, 2).build(), shots: 1 })).rejects.toThrow(
    /no ccx/,
  );
  const plans = [];
  await rehearsal(offline, (one) => plans.push(one), { store }).sample(tasks);
  expect(plans).toEqual([plan]);
});

test('cached remembers seeded and exact answers, and no others', async () => {
  const inner = referenceBackend();
  const [sample, estimate] = [vi.spyOn(inner, 'sample'), vi.spyOn(inner, 'estimate')];
  const backend = cached(inner);
  for (const seed of [1, 1, 2, undefined, undefined]) await backend.sample([task(1)], { seed });
  const exact = () => backend.estimate([{ circuit: spelling(1), observables: [pauli('Z0')] }]);
  expect(await exact()).toEqual(await exact());
  expect([sample.mock.calls.length, estimate.mock.calls.length]).toEqual([4, 1]);
});

test('a store that outlives its wrapper needs settings, which keep backends of one name apart', async () => {
  const store = memoryStore();
  expect(() => cached(referenceBackend(), { store })).toThrow('Give settings');
  const inner = referenceBackend();
  const sample = vi.spyOn(inner, 'sample');
  for (const settings of ['a', 'b', 'a']) await cached(inner, { store, settings }).sample([task(1)], { seed: 1 });
  expect(sample).toHaveBeenCalledTimes(2);
});

test.each([
  [1, [1, 1, 1]],
  [5, [2, 1]],
])('maxCircuitsPerJob %i lowers the device’s limit of 2, and never raises it', async (maxCircuitsPerJob, sizes) => {
  const { device, received } = setUp({ fate: () => ({ state: 'done' }) });
  const options = { maxCircuitsPerJob, clock: fastClock(), store: memoryStore() };
  await jobs(device, options).sample([1, 2, 3].map(task));
  expect(received).toHaveLength(sizes.length);
  const plan = await createTaskManager(options).dryRun(device, [1, 2, 3].map(task));
  expect(plan.jobs.map(({ pieces }) => pieces.length)).toEqual(sizes);
});
