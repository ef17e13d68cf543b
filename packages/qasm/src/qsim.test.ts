import { circuitMatrix, gate, matrixFrom } from '@q/circuit';
import { matrixDistance, withControls } from '@q/circuit/internal';
import { expect, test } from 'vitest';
import { parseQsim } from './qsim.js';
import { refusal } from './test-support/checks.js';

const { cos, sin, SQRT1_2 } = Math;

// The matrices are those of qsim's documentation.
// prettier-ignore
test.each([
  ['1\n0 x_1_2 0', matrixFrom([[[0.5, 0.5], [0.5, -0.5]], [[0.5, -0.5], [0.5, 0.5]]])],
  ['1\n0 y_1_2 0', matrixFrom([[[0.5, 0.5], [-0.5, -0.5]], [[0.5, 0.5], [0.5, 0.5]]])],
  ['1\n0 hz_1_2 0', matrixFrom([[[0.5, 0.5], [0, -SQRT1_2]], [SQRT1_2, [0.5, 0.5]]])],
  ['1\n0 rxy 0 0.4 1.4', matrixFrom([[cos(0.7), [-sin(0.4) * sin(0.7), -cos(0.4) * sin(0.7)]], [[sin(0.4) * sin(0.7), -cos(0.4) * sin(0.7)], cos(0.7)]])],
  ['2\n0 cp 0 1 0.4', matrixFrom([[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, [cos(0.4), -sin(0.4)]]])],
  ['2\n0 fs 1 0 1.1 0.4', matrixFrom([[1, 0, 0, 0], [0, cos(1.1), [0, -sin(1.1)], 0], [0, [0, -sin(1.1)], cos(1.1), 0], [0, 0, 0, [cos(0.4), -sin(0.4)]]])],
])('%j has its matrix', (text, matrix) => {
  expect(matrixDistance(circuitMatrix(parseQsim(text)), matrix)).toBeLessThan(1e-14);
});

test('controls, measurements, comments and a Windows file', () => {
  const circuit = parseQsim('\uFEFF# three qubits\r\n3\r\n\r\n0 cnot 2 0 # first\r\n1\tc 2 0 ry 1 -1e-1 \r\n2 m 2 0');
  expect(circuit.instructions).toEqual([
    gate('cx', [2, 0]),
    withControls(gate('ry', [1], [-0.1]), [2, 0]),
    { kind: 'measure', qubits: [2], clbit: 0 },
    { kind: 'measure', qubits: [0], clbit: 1 },
  ]);
});

test.each([
  ['0 h 0', 1, /number of qubits/],
  ['4000000000', 1, /limited to/],
  ['2\n0 hh 0', 2, /no qsim gate named hh/],
  ['2\n0 h 2', 2, /from 0 to 1/],
  ['2\n0 rx 0', 2, /1 qubit and 1 angle/],
  ['2\n0 rx 0 0,5', 2, /Expected an angle/],
  ['2\n0 c 1 x 1', 2, /same qubit twice/],
  ['2\nh 0', 2, /Expected a time/],
  ['2\n5 h 0\n4 x 0', 3, /time 5/],
])('%j is refused at line %d', (text, line, message) => {
  const error = refusal(() => parseQsim(text));
  expect(error.location?.line).toBe(line);
  expect(error.message).toMatch(message);
});
