import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { redisScheduler } from '@q/cluster';
import type { Circuit, Scheduler, StoreChange } from '@q/core';
import { createTaskManager } from '@q/runtime';
import type { TaskQuery } from '@q/runtime';
import { backendByName, circuit, parameter } from '@q/sdk';
import { sqliteStore } from '@q/store-sqlite';
import { freePort, startQWorker, startRedis } from '../../tests/cluster-processes.js';
import { median, timed } from '../bench.js';
import type { Bench } from '../bench.js';

const TASKS = 100_000;

/** Copies of one real task's record, with an old rare status and backend among them. */
async function listing(bench: Bench, folder: string): Promise<void> {
  const file = join(folder, 'jobs.sqlite');
  const store = sqliteStore(file);
  const unused = (): never => {
    throw new Error('The benchmark only submits.');
  };
  const features = { midCircuitMeasurement: false, reset: false, conditions: false };
  const target = async () => ({ name: 'chip', numQubits: 1, features });
  const device = {
    id: 'bench:chip',
    target,
    encode: () => null,
    submit: async () => 'job',
    status: unused,
    result: unused,
  };
  const id = await createTaskManager({ store }).submit(device, { circuit: circuit(1).build(), shots: 1 });
  const { value } = (await store.get('task', id))!;
  const changes = Array.from({ length: TASKS }, (_, i): StoreChange => {
    const tags = { status: i % 2 ? 'done' : 'failed', backend: i % 2 || i < 200 ? 'bench:chip' : 'bench:other' };
    return { collection: 'task', key: `task-${i}`, value, tags };
  });
  await store.write(changes);
  store.close();
  const queries: Record<string, TaskQuery> = {
    newest: {},
    'by status': { status: 'done' },
    'two filters that rarely meet': { status: 'failed', backend: 'bench:chip' },
    'the last page': { cursor: '80' },
  };
  for (const [name, query] of Object.entries(queries)) {
    const { seconds, answer } = await timed(() => createTaskManager({ store: sqliteStore(file) }).list(query));
    bench.report(
      `open a store of ${TASKS} tasks and list ${answer.tasks.length}: ${name}`,
      `${(1000 * seconds).toFixed(1)} ms`,
      seconds < 0.05,
    );
  }
}

function brickwork(width: number): Circuit {
  const builder = circuit(width);
  for (let layer = 0; layer < 20; layer++) {
    for (let q = 0; q < width; q++) builder.rx(parameter('a'), q).rz(0.1 * (q + layer), q);
    for (let q = layer % 2; q + 1 < width; q += 2) builder.cz(q, q + 1);
  }
  return builder.build();
}

async function scaling(bench: Bench, url: string, scheduler: Scheduler): Promise<void> {
  const backend = await backendByName('statevector', { scheduler });
  const swept = brickwork(20);
  const tasks = Array.from({ length: 40 }, (_, i) => ({ circuit: swept, parameters: [0.05 * (i + 1)], shots: 100 }));
  const withWorkers = async <Result>(count: number, work: () => Promise<Result>): Promise<Result> => {
    const workers = await Promise.all(Array.from({ length: count }, () => startQWorker(url, '--kernels', 'wasm')));
    await backend.sample(tasks.slice(0, 2 * count));
    return work().finally(() => Promise.all(workers.map(({ kill }) => kill('SIGINT'))));
  };
  const sweep = (count: number) => () => withWorkers(count, () => timed(() => backend.sample(tasks, { seed: 1 })));
  await bench.compare({
    name: 'cluster: 40 circuits of 20 qubits on two workers',
    ours: sweep(2),
    peers: { 'one worker': sweep(1) },
    agree: isDeepStrictEqual,
    target: 1 / 1.7,
  });
  const empty = { backend: 'statevector', options: {}, seed: 1, circuits: [], observables: [], tasks: [] };
  const send = (count: number) =>
    timed(() => scheduler.map({ name: 'sdk.simulate', run: () => [] }, Array(count).fill(empty)));
  await withWorkers(1, async () => {
    const rounds = [];
    for (let round = 0; round < 3; round++) rounds.push((await send(2000)).seconds / 2000);
    bench.report('cluster: an empty piece, in a run of 2000 on one worker', `${(1000 * median(rounds)).toFixed(2)} ms`);
  });
}

export default async function jobs(bench: Bench): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'q-'));
  if (bench.selected('store')) await listing(bench, folder);
  rmSync(folder, { recursive: true });
  if (!bench.selected('cluster')) return;
  const port = await freePort();
  const redis = await startRedis(port, 'loopback-only');
  const url = `redis://:loopback-only@127.0.0.1:${port}`;
  const scheduler = await redisScheduler({ url });
  await scaling(bench, url, scheduler).finally(() => scheduler.close().then(() => redis.kill()));
}
