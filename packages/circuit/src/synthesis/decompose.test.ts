import { createRandom } from '@q/core';
import { shuffle } from '@q/core/internal';
import { expect, test } from 'vitest';
import { parameter } from '../angle.js';
import { circuit } from '../builder.js';
import { createCircuit } from '../create.js';
import { GATES } from '../gates.js';
import { gate } from '../instructions.js';
import { identityMatrix, kronecker, matrixDistance, zeroMatrix } from '../matrix.js';
import { defineGate } from '../modifiers.js';
import { applyToRows, circuitMatrix, operationMatrix } from '../operation-matrix.js';
import { randomUnitary } from '../test-support/random-unitary.js';
import { decompose } from './decompose.js';

const random = createRandom(5);
const wires = (n) => shuffle(random, [...Array(n).keys()]);
const basic = (operation) => decompose(operation, () => false);
const cxCount = (operation) => basic(operation).filter(({ name }) => name === 'cx').length;

function placed(operation, width, controls) {
  return { ...operation, qubits: wires(width + controls.length), ...(controls.length > 0 && { controls }) };
}

function expectSame(operation, values) {
  const matrixOf = (instructions) =>
    circuitMatrix(
      createCircuit({ numQubits: operation.qubits.length, parameters: Object.keys(values ?? {}), instructions }),
      values,
    );
  const parts = decompose(operation);
  expect(parts.every((part) => part.kind === 'gate' && !part.controls && part.qubits.length <= 2)).toBe(true);
  expect(matrixDistance(matrixOf(parts), matrixOf([operation]))).toBeLessThan(1e-11);
}

test.each(Object.keys(GATES))('%s keeps its matrix under controls, with numbers and with symbols', (name) => {
  const { numQubits, numParams } = GATES[name];
  const values = Object.fromEntries(
    ['a', 'b', 'c', 'd'].slice(0, numParams).map((key) => [key, 9 * random.float() - 4]),
  );
  for (const controls of [[], [1], [0], [1, 1], [1, 0, 1]].filter(({ length }) => length + numQubits <= 5)) {
    expectSame(placed(gate(name, [], Object.values(values)), numQubits, controls));
    if (numParams > 0)
      expectSame(placed(gate(name, [], Object.keys(values).map(parameter)), numQubits, controls), values);
  }
});

test.each(['I', 'Y', 'XI', 'XZ', 'ZX', 'YIX', 'XYZY'])('the Pauli rotation %s', (paulis) => {
  for (const controls of [[], [1], [0, 1]]) {
    expectSame(placed({ kind: 'pauliRotation', paulis, params: [parameter('t')] }, paulis.length, controls), {
      t: 2.1,
    });
  }
});

test.each([6, 7, 8, 9])('%i controls, which borrow each other', (k) => {
  const operation = placed(gate(k % 2 ? 'x' : 'ry', [], k % 2 ? [] : [1.3]), 1, Array(k).fill(1));
  const state = zeroMatrix(2 ** (k + 1), 1);
  state.re.forEach((_, i) => (state.re[i] = random.float()));
  const run = (parts) => parts.reduce((vector, part) => applyToRows(operationMatrix(part), part.qubits, vector), state);
  expect(matrixDistance(run(decompose(operation)), run([operation]))).toBeLessThan(1e-11);
});

test('unitaries: generic, product, permutation, diagonal and controlled', () => {
  for (const n of [1, 2, 3, 4]) {
    const permutation = (order) => {
      const matrix = zeroMatrix(2 ** n);
      order.forEach((row, col) => (matrix.re[row * 2 ** n + col] = 1));
      return matrix;
    };
    const matrices = [
      randomUnitary(random, n),
      randomUnitary(random, n, false),
      identityMatrix(2 ** n),
      kronecker(GATES.t.matrix(), randomUnitary(random, n - 1)),
      kronecker(GATES.rx.matrix(1e-9), randomUnitary(random, n - 1)),
      permutation([...Array(2 ** n).keys()].map((i) => (i + 1) % 2 ** n)),
      ...[1, 2, 3].map(() => permutation(wires(2 ** n))),
    ];
    for (const matrix of matrices) {
      for (const controls of n < 4 ? [[], [1], [0, 1]] : [[]])
        expectSame(placed({ kind: 'unitary', matrix }, n, controls));
    }
  }
});

test('a controlled custom gate keeps the phase of its body', () => {
  const definition = defineGate('g', circuit(2).gphase(0.7).rx(parameter('a'), 0).cx(0, 1).build());
  expectSame(placed({ kind: 'custom', definition, params: [parameter('b')] }, 2, [0, 1]), { b: 1.1 });
});

test('the costs are those of the constructions', () => {
  const under = (k, operation) => placed(operation, 1, Array(k).fill(1));
  expect([1, 2, 3, 4].map((k) => cxCount(under(k, gate('x', []))))).toEqual([1, 6, 14, 30]);
  expect(cxCount(under(40, gate('rz', [], [1])))).toBe(16 * 40 - 24);
  expect([2, 3].map((n) => cxCount(placed({ kind: 'unitary', matrix: randomUnitary(random, n) }, n, [])))).toEqual([
    3, 22,
  ]);
});

test('it stops where the caller accepts, and hands the cut mark on', () => {
  const parts = decompose({ ...gate('cswap', [0, 1, 2]), cut: true }, ({ name }) => name === 'ccx');
  expect(parts.map(({ name, cut }) => [name, cut])).toEqual([
    ['cx', true],
    ['ccx', true],
    ['cx', true],
  ]);
});
