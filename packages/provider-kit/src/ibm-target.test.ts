import { expect, test } from 'vitest';
import { ibmTarget } from './internal.js';

const configuration = {
  backend_name: 'pair',
  n_qubits: 2,
  basis_gates: ['ecr', 'sx', 'reset'],
  coupling_map: [[1, 0]],
  dt: 0.5,
};
const figure = (name, value, unit = '') => ({ name, unit, value });
const properties = JSON.stringify({
  backend_name: 'pair',
  qubits: [
    [figure('T1', 2, 'ms'), figure('prob_meas0_prep1', 0.04), figure('prob_meas1_prep0', 0.01)],
    [figure('T2', 500, 'µs'), figure('readout_error', 0.03)],
  ],
  gates: [
    { gate: 'ecr', qubits: [1, 0], parameters: [figure('gate_error', 1), figure('gate_length', 1, 'us')] },
    { gate: 'rzz', qubits: [1, 0], parameters: [] },
  ],
});

test('reads units, both kinds of readout figure and a dead gate, and skips gates not on offer', () => {
  expect(ibmTarget(configuration, `\uFEFF${properties}\r\n`)).toMatchObject({
    gates: ['ecr', 'sx'],
    couplings: [[1, 0]],
    features: { reset: true, conditions: false },
    calibration: {
      qubits: [
        { t1: 2e-3, readout: { oneGivenZero: 0.01, zeroGivenOne: 0.04 } },
        { t2: 5e-4, readout: { oneGivenZero: 0.03, zeroGivenOne: 0.03 } },
      ],
      gates: [{ name: 'ecr', qubits: [1, 0], error: 1, duration: 1e-6 }],
      dt: 5e-10,
    },
  });
});

test.each([
  [properties, configuration, 'looks like the properties'],
  ['', undefined, 'not valid JSON'],
  [configuration, configuration, '"qubits" is missing'],
  [{ ...configuration, backend_name: 'other' }, properties, 'the properties are of pair'],
  [{ ...configuration, n_qubits: 3 }, properties, 'describe 2 qubits'],
  [{ ...configuration, coupling_map: [[0, 2]] }, undefined, "the device's qubits are 0 to 1"],
  [configuration, properties.replace('"ms"', '"GHz"'), 'T1 of qubit 0 is in "GHz"'],
  [configuration, properties.replace('0.04', '4'), 'prob_meas0_prep1 of qubit 0 cannot be 4'],
])('refuses files that do not fit (%#)', (first, second, message) => {
  expect(() => ibmTarget(first, second)).toThrow(message);
});
