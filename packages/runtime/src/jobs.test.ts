import { circuit } from '@q/circuit';
import { QError } from '@q/core';
import { pauli } from '@q/ops';
import { backendChecks } from '@q/testing';
import { describe, expect, test, vi } from 'vitest';
import { createBudget, createTaskManager, jobs, memoryStore } from './index.js';
import { fastClock, mockVendor, spelling, spelt } from './test-support/vendor.js';

const batch = (size, shots = 10) => Array.from({ length: size }, (_, n) => ({ circuit: spelling(n), shots }));
const answers = (size, shots = 10) => Array.from({ length: size }, (_, n) => ({ [spelt(n)]: shots }));
const countsOf = async (run) => (await run).map(({ counts }) => counts);
const single = { maxCircuitsPerJob: 1 };
const coin = { circuit: circuit(4).h(0).h(1).h(2).h(3).build(), shots: 1000 };

function setUp(vendorOptions, options) {
  const { device, received } = mockVendor(vendorOptions);
  const shared = { store: memoryStore(), clock: fastClock(), ...options };
  const manager = createTaskManager({ ...shared, devices: [device] });
  return { ...shared, device, received, manager, start: (more) => jobs(device, { ...shared, ...more }) };
}

describe('conformance', () => {
  const backend = setUp({ limits: { maxShots: 30_000, maxCircuitsPerJob: 2 } }).start();
  const shape = { gates: ['u', 'cx', 'crz'], dynamic: true, exact: false, numRuns: 6 };
  for (const { name, run } of backendChecks(backend, shape)) test(name, run);
});

test('shards by every limit, loses no shot, and answers in order', async () => {
  const fate = ({ number, looks }) => ({ state: looks < 5 - number ? 'running' : 'done' });
  const { start, received } = setUp({
    fate,
    limits: { maxCircuitsPerJob: 3, maxShots: 100, maxShotsPerJob: 250, equalShots: true },
  });
  const shots = [250, 7, 100, 100, 7, 100];
  const results = await start().sample(shots.map((n, i) => ({ circuit: spelling(i), shots: n, memory: true })));
  expect(results.map(({ counts, memory }) => [counts, memory.length])).toEqual(
    shots.map((n, i) => [{ [spelt(i)]: n }, n]),
  );
  expect(received.map(({ payload }) => payload.map((task) => task.shots))).toEqual([
    [84],
    [83, 83],
    [7, 7],
    [100, 100],
    [100],
  ]);
});

test('polls ever less often, up to the limit', async () => {
  const { start, clock } = setUp({ fate: ({ looks }) => ({ state: looks < 6 ? 'queued' : 'done' }) });
  await start({ pollInterval: 2, maxPollInterval: 8 }).sample(batch(1));
  expect(clock.sleeps).toEqual([0, 2000, 3000, 4500, 6750, 8000, 8000, 8000]);
});

test('a circuit that the device refuses stops the batch before anything is sent', async () => {
  const { start, received } = setUp({ limits: single });
  await expect(start().sample([...batch(3), { circuit: circuit(3).ccx(0, 1, 2).build(), shots: 1 }])).rejects.toThrow(
    /no ccx/,
  );
  expect(received).toEqual([]);
});

describe('failures', () => {
  test('only the failed job is restarted, after the pause', async () => {
    const { start, received, clock } = setUp({
      limits: single,
      fate: ({ number }) => ({ state: number === 1 ? 'failed' : 'done' }),
    });
    const before = clock.now();
    expect(await countsOf(start({ restartPause: 600 }).sample(batch(3)))).toEqual(answers(3));
    expect([received.length, received[3].payload]).toEqual([4, received[1].payload]);
    expect(clock.now() - before).toBeGreaterThanOrEqual(600_000);
  });

  test('restarts are bounded, the reason is the vendor’s, and a rerun sends only what failed', async () => {
    const fate = ({ number }) =>
      number >= 1 && number <= 3 ? { state: 'failed', reason: 'fridge is warm' } : { state: 'done' };
    const { start, received } = setUp({ limits: single, fate });
    await expect(start().sample(batch(2))).rejects.toThrow(
      /1 of 2 jobs .* after 2 restarts: fridge is warm\. The task is kept as task-/,
    );
    expect(await countsOf(start().sample(batch(2)))).toEqual(answers(2));
    expect(received).toHaveLength(5);
  });

  test('a job that the vendor cancelled is not restarted', async () => {
    const { start, received } = setUp({ fate: () => ({ state: 'cancelled' }) });
    await expect(start().sample(batch(1))).rejects.toMatchObject({ code: 'JOB_CANCELLED' });
    expect(received).toHaveLength(1);
  });

  test('a result that does not fit is fetched again, and never returned', async () => {
    const { start, device } = setUp();
    const wrong = { results: [{ backend: '', shots: 10, warnings: [], counts: { '01': 10 } }], raw: null };
    vi.spyOn(device, 'result').mockResolvedValueOnce(wrong).mockResolvedValueOnce({ results: [], raw: null });
    expect(await countsOf(start().sample(batch(1)))).toEqual(answers(1));
  });

  test('a long outage ends the wait and keeps the job', async () => {
    const { start, device, received } = setUp();
    const down = vi.spyOn(device, 'status').mockRejectedValue(new Error('socket hang up'));
    await expect(start().sample(batch(1))).rejects.toThrow(/failed for 600 s: socket hang up/);
    down.mockRestore();
    expect([await countsOf(start().sample(batch(1))), received.length]).toEqual([answers(1), 1]);
  });

  test('a refusal is not repeated, and a rate limit is waited out', async () => {
    const { start, device, clock } = setUp();
    const submit = vi.spyOn(device, 'submit').mockRejectedValueOnce(new QError('UNAUTHORIZED', 'Bad token.'));
    await expect(start().sample(batch(1))).rejects.toMatchObject({ code: 'UNAUTHORIZED' });
    expect(submit).toHaveBeenCalledOnce();
    submit.mockRejectedValueOnce(new QError('UNAVAILABLE', 'Slow down.', { details: { retryAfter: 45 } }));
    expect(await countsOf(start().sample(batch(1)))).toEqual(answers(1));
    expect(clock.sleeps).toContain(45_000);
  });
});

describe('a submit with no reply', () => {
  /** The vendor lists the job only `lag` ms after it was sent. */
  function loseReply({ device, clock }, lag = 0) {
    const { submit, find } = device;
    const sentAt = clock.now();
    vi.spyOn(device, 'submit').mockImplementationOnce(async (...args) => {
      await submit(...args);
      throw new Error('connection reset');
    });
    if (find) device.find = async (key) => (clock.now() < sentAt + lag ? undefined : find(key));
  }

  test('is found again, though the vendor is slow to list it', async () => {
    const world = setUp();
    loseReply(world, 25_000);
    expect([await countsOf(world.start().sample(batch(1))), world.received.length]).toEqual([answers(1), 1]);
  });

  test('is sent again, under the same key, once it is sure not to have arrived', async () => {
    const { start, device, received } = setUp();
    const submit = vi.spyOn(device, 'submit').mockImplementationOnce(() => new Promise(() => {}));
    expect(await countsOf(start({ requestTimeout: 0.2 }).sample(batch(1)))).toEqual(answers(1));
    expect(received.map(({ key }) => key)).toEqual([submit.mock.calls[0][1]]);
  });

  test('is never sent again where jobs cannot be searched, until a person settles it', async () => {
    const world = setUp({ find: undefined, limits: single });
    loseReply(world);
    await expect(world.start().sample(batch(2))).rejects.toMatchObject({ code: 'OUTCOME_UNKNOWN' });
    const { code, details } = await world
      .start()
      .sample(batch(2))
      .catch((error) => error);
    expect([code, details.shards, world.received.length]).toEqual(['OUTCOME_UNKNOWN', [0], 2]);
    await world.manager.attach(details.task, 0, 'job-0');
    expect([await countsOf(world.start().sample(batch(2))), world.received.length]).toEqual([answers(2), 2]);
  });
});

describe('interruptions', () => {
  const slow = () => {
    const gate = { state: 'queued' };
    return { gate, ...setUp({ limits: single, fate: () => gate }) };
  };

  test('a timeout keeps the id, and the same call then reattaches', async () => {
    const { start, gate, received, manager } = slow();
    const backend = start({ timeout: 0.05 });
    const { code, details } = await backend.sample(batch(2)).catch((error) => error);
    expect([code, (await manager.query(details.task)).backend]).toEqual(['TIMEOUT', 'mock:chip']);
    gate.state = 'done';
    expect([await countsOf(start().sample(batch(2))), received.length]).toEqual([answers(2), 2]);
  });

  test.each([
    [undefined, 'queued'],
    [{ cancelJobs: true }, 'cancelled'],
  ])('an abort with the reason %j leaves the task %s', async (reason, status) => {
    const { start, manager, received } = slow();
    const controller = new AbortController();
    const onProgress = () => received.length === 2 && controller.abort(reason);
    const { code, details } = await start()
      .sample(batch(2), { signal: controller.signal, onProgress })
      .catch((error) => error);
    expect([code, (await manager.query(details.task)).status]).toEqual(['ABORTED', status]);
  });

  test('two runs of one batch at once send each job once', async () => {
    const { start, received } = setUp({ limits: single });
    const both = await Promise.all([0, 1].map(() => countsOf(start().sample(batch(9), { seed: 1 }))));
    expect([both, received.length]).toEqual([[answers(9), answers(9)], 9]);
  });
});

describe('the cache', () => {
  test('answers each circuit that it knows, and says so', async () => {
    const { start, received } = setUp({ limits: single });
    await start().sample(batch(2));
    const results = await start().sample(batch(3).reverse());
    expect(results.map(({ warnings }) => warnings.map(({ code }) => code))).toEqual([[], ['CACHED'], ['CACHED']]);
    expect([results.map(({ counts }) => counts), received.length]).toEqual([answers(3).reverse(), 3]);
  });

  test('is keyed by seed, shots and the device’s settings, and can be turned off', async () => {
    const { start, device, received } = setUp();
    for (const seed of [1, 1, 2]) await start().sample([coin], { seed });
    await start().sample([{ ...coin, shots: 5 }], { seed: 1 });
    await start({ cache: false }).sample([coin], { seed: 1 });
    device.settings = { debias: true };
    await start().sample([coin], { seed: 1 });
    expect(received).toHaveLength(5);
  });

  test('gives equal circuits in one run independent samples, and replays them in a rerun', async () => {
    const { start } = setUp({ limits: single });
    const run = async (backend) => [
      ...(await countsOf(backend.sample([coin, coin]))),
      ...(await countsOf(backend.sample([coin]))),
    ];
    const first = await run(start());
    expect(new Set(first.map((counts) => JSON.stringify(counts))).size).toBe(3);
    expect(await run(start())).toEqual(first);
  });

  test('covers an estimate with no seed', async () => {
    const { start, received } = setUp();
    const run = async () => (await start().estimate([{ ...coin, observables: [pauli('Z0')] }]))[0].estimates;
    expect([await run(), received.length]).toEqual([await run(), 1]);
  });
});

describe('a budget', () => {
  const price = { currency: 'USD', perCircuit: 0.3, perShot: 0.01 };

  test('refuses a batch whole, and is shared', async () => {
    const budget = createBudget({ maxCost: 2 });
    const [a, b] = [0, 1].map(() => setUp({ price, limits: single }, { budget }));
    await a.start().sample(batch(3));
    await expect(b.start().sample(batch(3))).rejects.toThrow(/would cost 1.20 USD, and the budget has 0.80 of 2 left/);
    expect([b.received.length, budget.spent.shots]).toEqual([0, 30]);
  });

  test('counts restarts', async () => {
    const { start, received } = setUp(
      { fate: () => ({ state: 'failed' }) },
      { budget: createBudget({ maxShots: 25 }) },
    );
    await expect(start().sample(batch(1))).rejects.toMatchObject({ code: 'BUDGET_EXCEEDED' });
    expect(received).toHaveLength(2);
  });

  test('of money refuses a price that cannot be known', async () => {
    const { start } = setUp({ price: { currency: 'USD', perSecond: 1.6 } }, { budget: createBudget({ maxCost: 100 }) });
    await expect(start().sample(batch(1))).rejects.toThrow(/not known beforehand/);
  });
});

test('a session opens once, is renewed when it expires, and closes', async () => {
  let opened = 0;
  const [closeSession, log] = [vi.fn(async () => {}), vi.fn()];
  const { start, device, received } = setUp({ limits: single, openSession: async () => `s${++opened}`, closeSession });
  const { submit } = device;
  device.submit = async (payload, key, options) => {
    if (options.session === 's1' && received.length >= 2) throw new QError('SESSION_EXPIRED', 'Closed.');
    return submit(payload, key, options);
  };
  const backend = start({ session: true, log });
  await backend.sample(batch(5));
  await backend.close();
  expect(received.map(({ session }) => session)).toEqual(['s1', 's1', 's2', 's2', 's2']);
  expect(closeSession.mock.calls.map(([session]) => session)).toEqual(['s2']);
  const events = log.mock.calls.map(([entry]) => entry);
  expect(events.filter(({ shard }) => shard === 0).map(({ event }) => event)).toEqual(['submitting', 'queued', 'done']);
});

test('a new calibration waits until the unfinished jobs are in', async () => {
  const gate = { state: 'queued' };
  const { start, device, clock, manager } = setUp({ fate: () => gate });
  const id = await manager.submit(device, batch(1));
  await clock.sleep(10 * 3_600_000);
  device.target = async () => ({ name: 'new', numQubits: 9, queue: { pendingJobs: 3 } });
  expect(await start().target()).toMatchObject({ numQubits: 20, queue: { pendingJobs: 3 } });
  gate.state = 'done';
  await manager.wait(id);
  expect((await start().target()).numQubits).toBe(9);
});
