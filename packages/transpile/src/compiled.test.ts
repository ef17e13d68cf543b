import { circuit, parameter } from '@q/circuit';
import { pauli } from '@q/ops';
import { backendChecks, referenceBackend } from '@q/testing';
import { expect, test } from 'vitest';
import { compiled } from './compiled.js';
import { isNative, targetWith, TEE } from './test-support/targets.js';

/** An ideal device that takes only native circuits, and lists those that it was sent. */
function device(target) {
  const inner = referenceBackend({ id: 'device' });
  const sent = [];
  const admit = (method) => (tasks, options) => {
    for (const task of tasks) {
      expect(isNative(task.circuit, target)).toBe(true);
      sent.push(task);
    }
    return inner[method](tasks, options);
  };
  return { id: 'device', sent, target: async () => target, sample: admit('sample'), estimate: admit('estimate') };
}

const ibm = targetWith(['rz', 'sx', 'x', 'ecr'], TEE);

for (const { name, run } of backendChecks(compiled(device(ibm)), {
  dynamic: true,
  maxQubits: 4,
  maxGates: 8,
  numRuns: 10,
})) {
  test(name, run);
}

test("counts and observables are in the original's terms, wherever its qubits go", async () => {
  const backend = compiled(device(ibm), { layout: [4, 0, 2] });
  const original = circuit(3)
    .x(0)
    .cx(0, 1)
    .x(0)
    .ry(Math.PI / 3, 2)
    .build();
  const [{ estimates, details }] = await backend.estimate([
    { circuit: original, observables: [pauli('Z0 + 2*Z1 X2')] },
  ]);
  expect(estimates[0].value).toBeCloseTo(1 - Math.sqrt(3), 12);
  expect(details.transpile.initialLayout).toEqual([4, 0, 2]);
  const [{ counts, registers }] = await backend.sample([{ circuit: original, shots: 100 }], { seed: 1 });
  expect(Object.keys(counts).sort()).toEqual(['010', '011']);
  expect(registers).toEqual([{ name: 'meas', start: 0, size: 3 }]);
});

test('a sweep reaches the device as one circuit and one observable', async () => {
  const inner = device(ibm);
  const ansatz = circuit(2).ry(parameter('t'), 0).cx(0, 1).build();
  const observables = [pauli('Z1')];
  const results = await compiled(inner).estimate(
    [0.3, 2].map((t) => ({ circuit: ansatz, parameters: [t], observables })),
  );
  expect(results[1].estimates[0].value).toBeCloseTo(Math.cos(2), 12);
  expect(inner.sent[1].circuit).toBe(inner.sent[0].circuit);
  expect(inner.sent[1].observables[0]).toBe(inner.sent[0].observables[0]);
});

test('a result does not depend on what was compiled before', async () => {
  const triangle = (angle) => ({
    circuit: circuit(3).rx(angle, 0).cx(0, 1).h(1).cx(1, 2).h(2).cx(2, 0).build(),
    shots: 1,
  });
  const [warm, fresh] = [device(ibm), device(ibm)];
  await compiled(warm).sample([triangle(1), triangle(2)]);
  await compiled(fresh).sample([triangle(2)]);
  expect(warm.sent[1]).toEqual(fresh.sent[0]);
});

test('its target takes any gate, on as many qubits as working couplers join', async () => {
  const calibration = { qubits: [], gates: [{ name: 'ecr', qubits: [3, 4], error: 1 }] };
  const inner = device({ ...ibm, calibration, limits: { maxShots: 9 } });
  const { name, features } = ibm;
  expect(await compiled(inner).target()).toEqual({
    name,
    features,
    calibration,
    numQubits: 4,
    limits: { maxShots: 9 },
    effects: ['movesQubits'],
  });
  const { couplings, gates, numQubits } = await compiled(inner, { route: false }).target();
  expect([couplings.join(' '), gates, numQubits]).toEqual(['0,1 1,0 1,2 1,3 2,1 3,1', undefined, 5]);
});

test('a backend that takes every circuit gets them as they are', async () => {
  const inner = device(targetWith(undefined));
  const task = { circuit: circuit(3).ccx(0, 1, 2).build(), shots: 1 };
  await compiled(inner).sample([task]);
  expect(inner.sent[0]).toBe(task);
});

test.each(['rz sx cz', 'r cz', 'gpi gpi2 ms'])(
  'in %s, a measurement still collapses when the gates after it cancel',
  async (gates) => {
    const collapsed = circuit(1, 1).h(0).measure(0, 0).x(0).x(0).build();
    const backend = compiled(device(targetWith(gates.split(' '))));
    const [{ estimates }] = await backend.estimate([{ circuit: collapsed, observables: [pauli('X0 + 3')] }]);
    expect(estimates[0].value).toBeCloseTo(3, 12);
  },
);

test('a circuit of no qubits gets no bits from the chip', async () => {
  const [{ counts }] = await compiled(device(ibm)).sample([{ circuit: circuit(0).build(), shots: 3 }]);
  expect(counts).toEqual({ '': 3 });
});

test('an approximation comes with a warning', async () => {
  const task = { circuit: circuit(2).rxx(0.002, 0, 1).build(), shots: 1 };
  const [{ warnings }] = await compiled(device(ibm), { minAngle: 0.01 }).sample([task]);
  expect(warnings).toEqual([{ code: 'APPROXIMATE_CIRCUIT', message: expect.stringContaining('0.0010') }]);
});

test('a bad option is refused at once', () => {
  expect(() => compiled(device(ibm), { level: 4 })).toThrow('level must be a whole number from 0 to 3');
  expect(() => compiled(device(ibm), { optimizationLevel: 1 })).toThrow('no option "optimizationLevel"');
  expect(() => compiled('fez')).toThrow('takes a backend');
});
