import { circuit, parameter, requiredFeatures } from '@q/circuit';
import { isQError, totalShots } from '@q/core';
import { pauli } from '@q/ops';
import { statevector } from '@q/sim-statevector';
import { assertEstimateMatches, referenceBackend, referenceExpectation, referenceProbabilities } from '@q/testing';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { cutting } from './backend.js';
import { previewCuts } from './preview.js';
import { arbitraryCutTask } from './test-support/arbitraries.js';
import { estimateOne, FULL_FEATURES, quickDevice } from './test-support/backends.js';
import { brickwork, ghz, weaklyJoined } from './test-support/circuits.js';

const simulator = statevector({ threads: 1 });
const BASIC = { midCircuitMeasurement: false, reset: false, conditions: false };

describe('cut equals uncut on random circuits', () => {
  /** Checks `body` on the tasks that need few circuits, and that most of those were really cut. */
  async function forCheapTasks(numRuns, budget, body) {
    let cut = 0;
    const property = fc.asyncProperty(arbitraryCutTask({ maxGates: 6 }), async ({ circuit, observables, options }) => {
      const task = { circuit, ...budget(observables) };
      const limited = { ...options, maxCircuits: 120, allocation: 'weighted' };
      const preview = await previewCuts(simulator, task, limited).catch((error) => {
        if (!isQError(error, 'TOO_EXPENSIVE') && !isQError(error, 'INFEASIBLE')) throw error;
      });
      fc.pre(preview !== undefined);
      if (preview.cost.cuts > 0) cut++;
      await body(cutting(simulator, options), task);
    });
    await fc.assert(property, { seed: 5, numRuns });
    expect(cut).toBeGreaterThan(numRuns / 2);
  }

  test('exactly', () =>
    forCheapTasks(
      50,
      (observables) => ({ observables }),
      async (backend, task) => {
        const { estimates, shots } = await estimateOne(backend, task);
        expect(shots).toBe(0);
        task.observables.forEach((observable, i) => {
          expect(estimates[i]).toEqual({
            value: expect.closeTo(referenceExpectation(task.circuit, observable), 9),
            stdError: 0,
          });
        });
      },
    ));

  test('from shots', () =>
    forCheapTasks(
      30,
      (observables) => ({ observables, shots: 1e13 }),
      async (backend, task) => {
        const { estimates } = await estimateOne(backend, task);
        task.observables.forEach((observable, i) => {
          assertEstimateMatches(estimates[i], referenceExpectation(task.circuit, observable));
          expect(estimates[i].stdError).toBeLessThan(1e-4);
        });
      },
    ));

  test('as distributions', () =>
    forCheapTasks(
      20,
      () => ({ shots: 1e13 }),
      async (backend, task) => {
        const [{ counts }] = await backend.sample([task], { seed: 1 });
        const expected = referenceProbabilities(task.circuit);
        expect(totalShots(counts)).toBe(1e13);
        for (const bits in { ...counts, ...expected })
          expect((counts[bits] ?? 0) / 1e13).toBeCloseTo(expected[bits] ?? 0, 4);
      },
    ));
});

test('idle qubits, a global phase, an identity fragment and a constant term are all handled', async () => {
  const whole = circuit(6).gphase(0.7).ry(0.8, 1).cx(1, 2).ry(0.5, 2).cx(2, 4).rx(0.3, 4).build();
  const observables = ['Z4 Z0', '2 + 0.5*Y4 + X5', '3'].map((text) => pauli(text));
  for (const budget of [{}, { shots: 1e12 }]) {
    const { estimates, cut } = await estimateOne(cutting(simulator, { maxQubits: 1 }), {
      circuit: whole,
      observables,
      ...budget,
    });
    expect(cut.cuts).toBe(2);
    estimates.forEach(({ value }, i) => expect(value).toBeCloseTo(referenceExpectation(whole, observables[i]), 4));
  }
  const constant = await estimateOne(cutting(simulator, { maxQubits: 1 }), {
    circuit: whole,
    observables: [pauli('3')],
    shots: 10,
  });
  expect(constant).toMatchObject({ estimates: [{ value: 3, stdError: 0 }], shots: 0 });
});

test("Cut&Shoot's sample circuit, cut to two qubits, has its true value", async () => {
  const sample = circuit(3).rx(0.531, 0).ry(0.9, 1).rx(0.3, 2).cz(0, 1).ry(-0.4, 0).cz(1, 2).measureAll().build();
  const task = { circuit: sample, observables: [pauli('XZY')] };
  const backend = cutting(simulator, { maxQubits: 2 });
  expect((await estimateOne(backend, task)).estimates[0].value).toBeCloseTo(0.0992344641, 9);
  assertEstimateMatches((await estimateOne(backend, { ...task, shots: 1e5 })).estimates[0], 0.0992344641);
});

test('each distinct variant is sent once a round, within the width, and every shot is spent', async () => {
  const device = quickDevice({ numQubits: 3 });
  const result = await estimateOne(cutting(device), {
    circuit: ghz(30, 1.2),
    observables: [pauli('X'.repeat(30))],
    shots: 300_001,
  });
  assertEstimateMatches(result.estimates[0], Math.sin(1.2));
  expect(result).toMatchObject({
    shots: 300_001,
    backend: 'cutting(device)',
    cut: { cuts: 9, circuits: 2 * 5 + 8 * 25 },
  });
  for (const batch of device.batches) {
    expect(new Set(batch.map(({ circuit }) => circuit)).size).toBe(210);
    expect(batch.filter(({ circuit }) => circuit.numQubits <= 3)).toHaveLength(210);
  }
});

test('exact sewing stays within the width where it can, and says so where it cannot', async () => {
  const task = { circuit: brickwork(6, 2), observables: [pauli('XZYZXZ + Z2 + 0.3*X3')] };
  for (const features of [FULL_FEATURES, { ...FULL_FEATURES, conditions: false }]) {
    const inner = referenceBackend({ target: { features } });
    let widest = 0;
    const estimate = (tasks) => (
      (widest = Math.max(widest, ...tasks.map(({ circuit }) => circuit.numQubits))),
      inner.estimate(tasks)
    );
    const { estimates, warnings } = await estimateOne(cutting({ ...inner, estimate }, { maxQubits: 3 }), task);
    expect(estimates[0].value).toBeCloseTo(referenceExpectation(task.circuit, task.observables[0]), 10);
    expect([widest > 3, warnings.map(({ code }) => code)]).toEqual(
      features.conditions ? [false, []] : [true, ['WIDER_THAN_ASKED']],
    );
  }
});

test('a backend that cannot be exact gets default shots, a warning and a true error bar', async () => {
  for (const target of [{}, { queue: {} }]) {
    const task = { circuit: ghz(4, 1), observables: [pauli('XXXX')] };
    const { estimates, warnings, shots } = await estimateOne(cutting(quickDevice(target), { maxQubits: 2 }), task);
    expect(warnings.map(({ code }) => code)).toEqual(['DEFAULT_SHOTS']);
    expect(shots).toBe(target.queue ? 100_000 : 104_096);
    expect(estimates[0].stdError).toBeGreaterThan(0);
    assertEstimateMatches(estimates[0], Math.sin(1));
  }
});

test('a device with no mid-circuit measurement gets only what it can run', async () => {
  const marked = circuit(4).ry(1, 0).cx(0, 1).cx(1, 2).cutGate().cx(2, 3).build();
  for (const whole of [ghz(4, 1), marked]) {
    const device = quickDevice({ numQubits: 3, features: BASIC, limits: { maxShots: 5000 } });
    const { estimates } = await estimateOne(cutting(device), {
      circuit: whole,
      observables: [pauli('XXXX')],
      shots: 1e5,
    });
    assertEstimateMatches(estimates[0], Math.sin(1));
    for (const { circuit, shots } of device.batches.flat()) {
      expect([requiredFeatures(circuit), circuit.numQubits <= 3, shots <= 5000]).toEqual([BASIC, true, true]);
    }
  }
  const narrow = cutting(quickDevice({ numQubits: 2, features: BASIC }));
  await expect(estimateOne(narrow, { circuit: marked, observables: [pauli('XXXX')], shots: 100 })).rejects.toThrow(
    /spare qubit/,
  );
});

test('a sweep shares its rounds, and a circuit that fits is passed on whole', async () => {
  const device = quickDevice({ numQubits: 2 });
  const swept = circuit(3).ry(parameter('t'), 0).cx(0, 1).cx(1, 2).build();
  const tasks = [0.4, 1.1].map((t) => ({ circuit: swept, parameters: { t }, observables: [pauli('XXX')], shots: 1e5 }));
  const results = await cutting(device).estimate(
    [tasks[0], { circuit: ghz(2, 0.7), observables: [pauli('XX')], shots: 1e4 }, tasks[1]],
    { seed: 1 },
  );
  [0.4, 0.7, 1.1].forEach((t, i) => assertEstimateMatches(results[i].estimates[0], Math.sin(t)));
  expect(results.map(({ cut }) => cut.cuts)).toEqual([1, 0, 1]);
  expect(device.batches).toHaveLength(3 + 1);
});

test('a seed fixes the result, and an abort stops the run', async () => {
  const backend = cutting(simulator, { maxQubits: 2 });
  const task = { circuit: ghz(4, 1), observables: [pauli('XXXX')], shots: 5000 };
  const [first, again, other] = await Promise.all([3, 3, 4].map((seed) => estimateOne(backend, task, seed)));
  expect(again).toEqual(first);
  expect(other.estimates).not.toEqual(first.estimates);
  await expect(backend.estimate([task], { signal: AbortSignal.abort() })).rejects.toMatchObject({ code: 'ABORTED' });
});

test('a hopeless task is refused with its cost before any task spends a shot', async () => {
  const device = quickDevice({ numQubits: 2 });
  const easy = { circuit: ghz(3), observables: [pauli('XXX')], shots: 100 };
  const hopeless = { circuit: weaklyJoined(14, 1), observables: [pauli('XZZX')] };
  for (const budget of [{ shots: 1e6 }, { precision: 0.01 }, {}]) {
    await expect(cutting(device).estimate([easy, { ...hopeless, ...budget }])).rejects.toMatchObject({
      code: 'TOO_EXPENSIVE',
      details: { gamma: expect.closeTo((1 + 2 * Math.sin(1)) ** 13, 0) },
    });
  }
  await expect(estimateOne(cutting(device), { ...easy, shots: undefined, precision: 1e-8 })).rejects.toThrow(
    /maxShots/,
  );
  expect(device.batches).toEqual([]);
});

test('a preview gives the circuits, shots and price of the run', async () => {
  const price = { currency: 'USD', perCircuit: 0.3, perShot: 0.01 };
  const task = { circuit: ghz(6), observables: [pauli('XXXXXX')], shots: 20_000 };
  for (const allocation of ['variance', 'multiplier']) {
    const device = quickDevice({ numQubits: 2, price });
    const { cost } = await previewCuts(device, task, { allocation });
    expect(device.batches).toEqual([]);
    const { cut, shots } = await estimateOne(cutting(device, { allocation }), task);
    const amount = expect.closeTo(0.3 * device.batches.flat().length + 0.01 * shots);
    expect(cost).toEqual({ ...cut, shots, method: 'contracted', price: { amount, currency: 'USD' } });
  }
});

test('a wide circuit is sampled, with its registers, memory and a measure of the noise', async () => {
  const task = { circuit: ghz(70, 1), shots: 200_000, memory: true };
  const [{ counts, memory, registers, warnings, details }] = await cutting(quickDevice({ numQubits: 5 })).sample(
    [task],
    { seed: 1 },
  );
  const misplaced = [
    ['0', Math.cos(0.5)],
    ['1', Math.sin(0.5)],
  ].reduce((sum, [bit, amplitude]) => sum + Math.max(0, amplitude ** 2 - counts[bit.repeat(70)] / task.shots), 0);
  expect(misplaced).toBeLessThan(0.1);
  expect(details.cutting.distance / misplaced).toSatisfy((ratio) => ratio > 0.3 && ratio < 4);
  expect([memory.length, registers, warnings[0].code]).toEqual([
    200_000,
    [{ name: 'meas', start: 0, size: 70 }],
    'SEWN_COUNTS',
  ]);
});
