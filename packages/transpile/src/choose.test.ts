import { circuit } from '@q/circuit';
import { expect, test } from 'vitest';
import { chooseBackend } from './choose.js';
import { targetWith } from './test-support/targets.js';

function device(id, error, queue, numQubits = 2) {
  const calibration = error && { qubits: [], gates: [{ name: 'cx', qubits: [0, 1], error }] };
  return {
    id,
    target: async () => ({ ...targetWith(['u', 'cx'], undefined, numQubits), name: id, calibration, queue }),
  };
}

const twice = circuit(2).h(0).cx(0, 1).ry(1, 0).rz(1, 1).cx(0, 1).h(0).build();
const order = async (devices, by) =>
  (await chooseBackend(devices, twice, { by })).ranking.map(({ backend }) => backend.id);
const devices = [
  device('unknown'),
  device('rough', 0.2, { pendingJobs: 9, waitSeconds: 1 }),
  device('fine', 0.01, { pendingJobs: 2, waitSeconds: 50 }),
];

test('by quality, the calibration decides', async () => {
  const { backend, ranking } = await chooseBackend(devices, twice);
  expect(backend).toBe(devices[2]);
  expect(ranking.map((rating) => rating.successProbability)).toEqual([
    expect.closeTo(0.99 ** 2, 12),
    expect.closeTo(0.64, 12),
    undefined,
  ]);
});

test('by queue, waits are compared if all give one, and otherwise jobs', async () => {
  expect(await order(devices, 'queue')).toEqual(['rough', 'fine', 'unknown']);
  expect(await order([...devices, device('idle', 0.3, { pendingJobs: 0 })], 'queue')).toEqual([
    'idle',
    'fine',
    'rough',
    'unknown',
  ]);
});

test('a device that is too small or cannot be reached is passed over, with the reason', async () => {
  const others = [
    device('small', undefined, { pendingJobs: 0 }, 1),
    { id: 'down', target: () => Promise.reject(new Error('timed out')) },
  ];
  const { backend, rejected } = await chooseBackend([...others, devices[1]], twice, { by: 'queue' });
  expect([backend.id, rejected[1]]).toEqual(['rough', { id: 'down', reason: 'timed out' }]);
  await expect(chooseBackend(others, twice)).rejects.toThrow('small: The circuit has 2 qubits, but small has 1.');
});
