import { packed } from '@q/packing';
import { fakeDevice } from '@q/providers-local';
import { statevector } from '@q/sim-statevector';
import { backendChecks } from '@q/testing';
import { compiled } from '@q/transpile';
import { describe, expect, test } from 'vitest';
import { decoupled, readoutMitigated, twirled, zne } from './index.js';
import { ising } from './test-support/ising.js';

describe.each([
  ['zne', zne(statevector()), true],
  ['twirled', twirled(statevector(), { randomizations: 3 }), false],
  ['decoupled', decoupled(statevector()), true],
  ['readoutMitigated', readoutMitigated(statevector()), false],
])('%s leaves an ideal backend right', (wrapper, backend, exact) => {
  const checks = backendChecks(backend, { dynamic: true, exact, numRuns: 12 });
  const refusesMemory = ({ name }) => wrapper === 'readoutMitigated' && name.startsWith('lists each shot');
  for (const { name, run } of checks.filter((check) => !refusesMemory(check))) test(name, run);
});

const { task, ideal } = ising();

test.each(['manila', 'brisbane', 'fez', 'adonis', 'ion-trap'])(
  'mitigation at least halves the bias on %s',
  async (name) => {
    const device = fakeDevice(name, statevector);
    const estimate = async (backend) =>
      (await compiled(backend).estimate([{ ...task, shots: 5e6 }], { seed: 1 }))[0].estimates[0];
    const [raw, mitigated] = [await estimate(device), await estimate(zne(readoutMitigated(device)))];
    expect(ideal).toBeGreaterThan(1.5);
    expect(Math.abs(mitigated.value - ideal) + 3 * mitigated.stdError).toBeLessThan(Math.abs(raw.value - ideal) / 2);
  },
);

test('all four stack on a device', async () => {
  const device = fakeDevice('torino', statevector, { idleNoise: true });
  const stack = compiled(zne(twirled(decoupled(readoutMitigated(device)), { randomizations: 4 })));
  const [{ estimates, shots, details }] = await stack.estimate([{ ...task, shots: 1e6 }], { seed: 1 });
  expect(shots).toBe(1e6);
  expect(Object.keys(details)).toEqual(expect.arrayContaining(['zne', 'twirling', 'decoupling', 'readout']));
  expect(estimates[0].value).toBeCloseTo(ideal, 1);
});

test('wrappers that need physical qubits refuse a backend that chooses them', async () => {
  const device = fakeDevice('manila', statevector);
  for (const backend of [
    readoutMitigated(compiled(device)),
    decoupled(compiled(device)),
    compiled(readoutMitigated(packed([device]))),
  ]) {
    await expect(backend.estimate([{ ...task, shots: 100 }])).rejects.toThrow('Put compiled and packed outside it');
  }
});
