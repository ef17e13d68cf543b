import { addAngles, bind, circuit, multiplyAngles, parameter } from '@q/circuit';
import { unary } from '@q/circuit/internal';
import { createRandom } from '@q/core';
import { amplitudeDamping, depolarizing, noiseModel } from '@q/noise';
import { pauli } from '@q/ops';
import { density, statevector } from '@q/sim-statevector';
import { arbitraryEstimateTask, estimatorChecks, referenceExpectation } from '@q/testing';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { pauliprop } from './index.js';
import { tiltedIsing } from './test-support/models.js';

const run = async (options, built, text, runOptions?) =>
  (await pauliprop(options).estimate([{ circuit: built, observables: [pauli(text)] }], runOptions))[0];

describe.each([{}, { noise: 'any', maxQubits: 4, maxGates: 14 }])('on circuits like %j', (shape) => {
  for (const { name, run } of estimatorChecks(pauliprop(), { ...shape, numRuns: 60 })) test(name, run);
});

test('a measurement that nothing reads dephases, and a reset clears', async () => {
  const built = circuit(2, 1).ry(0.7, 0).cx(0, 1).measure(0, 0).rx(0.4, 0).reset(1).ry(0.3, 1).cx(0, 1).build();
  const text = 'Y0 X1 + 0.5*Z0 - 2*Z0 Z1';
  expect((await run({}, built, text)).estimates[0].value).toBeCloseTo(referenceExpectation(built, pauli(text)), 12);
});

test('a noise model gives the density matrix’s value', async () => {
  const gates = [
    { gate: 'rzz', channel: depolarizing(0.05, 2) },
    { gate: 'rx', channel: amplitudeDamping(0.1) },
  ];
  const noise = noiseModel({ gates });
  const task = { circuit: tiltedIsing(2, 4), observables: [pauli('Z0 Z1 + 3*Y2')] };
  const [[ours], [theirs]] = await Promise.all([pauliprop, density].map((make) => make({ noise }).estimate([task])));
  expect(ours.estimates[0].value).toBeCloseTo(theirs.estimates[0].value, 11);
});

test.each([31, 32, 33, 63, 64, 65, 300])('a chain of %i qubits crosses the words of a key', async (width) => {
  const built = circuit(width).ry(1, 0);
  for (let qubit = 1; qubit < width; qubit++) built.cx(qubit - 1, qubit);
  const { estimates, details } = await run({}, built.s(width - 1).build(), `${'X'.repeat(width - 1)}Y`);
  expect(estimates[0].value).toBeCloseTo(Math.sin(1), 12);
  // Only the first gate is not Clifford.
  expect(details.pauliprop[0].peakTerms).toBe(2);
});

test('a truncated value is within the bound that it reports, and says so', async () => {
  const limits = fc.record({ cutoff: fc.constantFrom(0, 0.02, 0.2), maxWeight: fc.integer({ min: 1, max: 5 }) });
  const more = fc.record({ maxTerms: fc.constantFrom(3, 20, 1e4), truncateEvery: fc.integer({ min: 1, max: 4 }) });
  await fc.assert(
    fc.asyncProperty(arbitraryEstimateTask(), limits, more, async (task, first, second) => {
      const [{ estimates, details, warnings }] = await pauliprop({ ...first, ...second }).estimate([task]);
      task.observables.forEach((observable, i) => {
        const error = Math.abs(estimates[i].value - referenceExpectation(task.circuit, observable));
        expect(error).toBeLessThanOrEqual(details.pauliprop[i].errorBound + 1e-9);
        if (error > 1e-9) expect(warnings.map(({ code }) => code)).toContain('TRUNCATED');
      });
    }),
  );
});

test('the lattice gives the value that PauliPropagation.jl published, on any number of threads', async () => {
  const [one, two] = await Promise.all(
    [1, 2].map((threads) => run({ cutoff: 1e-6, threads }, tiltedIsing(12, 12), 'Z20 Z21')),
  );
  expect(one.details.pauliprop[0].finalTerms).toBeGreaterThan(50_000);
  expect(one.estimates[0].value).toBeCloseTo(0.93621958436388, 4);
  expect(two).toEqual(one);
});

describe('gradients', () => {
  const [a, b, c] = ['a', 'b', 'c'].map(parameter);
  const ansatz = circuit(4)
    .ry(a, 0)
    .rx(multiplyAngles(2, b), 1)
    .h(2)
    .crz(addAngles(a, c), 0, 2)
    .rzz(unary('sin', b), 1, 2)
    .u(a, b, c, 3)
    .cx(3, 0)
    .cry(multiplyAngles(a, b), 2, 3)
    .pauliRotation(c, 'XYZ', [0, 1, 3])
    .build();
  const observables = [pauli('0.7*X0 Z2 - 1.3*Y1 Z3 + Z0'), pauli('XYZX')];
  const random = createRandom(4);
  const points = [
    [0, 0, 0],
    [Math.PI / 2, Math.PI, 0.3],
    ...[1, 2, 3].map(() => [0, 1, 2].map(() => 6 * random.float())),
  ];

  test.each(points)('equal the statevector’s at %d, %d, %d', async (...parameters) => {
    const task = { circuit: ansatz, parameters, observables };
    const [[ours], [theirs]] = await Promise.all([pauliprop(), statevector()].map((one) => one.gradient([task])));
    expect(ours.gradients).toEqual(theirs.gradients.map((row) => row.map((value) => expect.closeTo(value, 10))));
  });

  test('under noise, equal differences of the reference', async () => {
    const noisy = circuit(4)
      .append(ansatz)
      .channel(amplitudeDamping(0.2), 0)
      .channel(depolarizing(0.1), 3)
      .rx(a, 0)
      .build();
    const parameters = [0.4, 1.1, -0.8];
    const at = (j, shift) =>
      referenceExpectation(bind(noisy, parameters.with(j, parameters[j] + shift)), observables[0]);
    const [{ gradients }] = await pauliprop().gradient([{ circuit: noisy, parameters, observables }]);
    expect(gradients[0]).toEqual([0, 1, 2].map((j) => expect.closeTo((at(j, 1e-5) - at(j, -1e-5)) / 2e-5, 7)));
  });

  test('are refused through a reset, which cannot be replayed', async () => {
    const task = { circuit: circuit(2).ry(a, 0).cx(0, 1).reset(0).rx(b, 1).cx(1, 0).build(), parameters: [1, 2] };
    await expect(pauliprop().gradient([{ ...task, observables: [pauli('Z0')] }])).rejects.toThrow(/cannot be undone/);
  });
});

describe('limits', () => {
  const deep = tiltedIsing(6, 20);

  test('a run past its memory ends in an error, and the backend still works', async () => {
    const backend = pauliprop({ maxBytes: 2 ** 20 });
    const observables = [pauli('Z14 Z15')];
    await expect(backend.estimate([{ circuit: deep, observables }])).rejects.toMatchObject({ code: 'STATE_TOO_LARGE' });
    const [{ estimates }] = await backend.estimate([{ circuit: tiltedIsing(6, 1), observables }]);
    expect(estimates[0].value).toBeCloseTo(Math.cos(0.05) ** 2, 12);
  });

  test('maxTerms truncates or refuses', async () => {
    expect((await run({ maxTerms: 500 }, deep, 'Z14')).details.pauliprop[0].finalTerms).toBe(500);
    await expect(run({ maxTerms: 500, overflow: 'refuse' }, deep, 'Z14')).rejects.toMatchObject({
      code: 'TOO_EXPENSIVE',
    });
  });

  test('a run reports progress, and stops when aborted', async () => {
    const controller = new AbortController();
    const onProgress = ({ done, total }) => done > total / 20 && controller.abort();
    const running = run({ cutoff: 1e-5 }, deep, 'Z14', { signal: controller.signal, onProgress });
    await expect(running).rejects.toMatchObject({ code: 'ABORTED' });
  });

  test.each([{ cutoff: -1 }, { maxWeight: 1.5 }, { maxTerms: 0 }, { truncateEvery: 0 }])('%j is refused', (options) => {
    expect(() => pauliprop(options)).toThrow(Object.keys(options)[0]);
  });

  test('sampling is refused', () => expect(pauliprop().sample([])).rejects.toThrow(/cannot sample/));
});
