import { GATES } from '@q/circuit';
import { adjointMatrix, kronecker, matrixDistance, multiplyMatrices, zeroMatrix } from '@q/circuit/internal';
import { arbitraryObservable } from '@q/testing';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  addPaulis,
  adjointPauli,
  commutator,
  equalPaulis,
  formatPauli,
  isConstantPauli,
  multiplyPaulis,
  pauli,
  pauliMatrix,
  pauliSum,
  randomPauliSum,
  samePauliStrings,
  sparsePauliMatrix,
  splitTerms,
  subtractPaulis,
} from './index.js';
import { denseText } from './internal.js';

const sums = fc
  .tuple(arbitraryObservable(3), arbitraryObservable(3))
  .map(([re, im]) => addPaulis(re, multiplyPaulis({ re: 0, im: 1 }, im)));

function byKronecker({ terms }) {
  const total = zeroMatrix(8);
  for (const term of terms) {
    const factors = [...denseText(term, 3)].map((letter) =>
      GATES[letter === 'I' ? 'id' : letter.toLowerCase()].matrix(),
    );
    const { re, im } = factors.reduce((low, high) => kronecker(high, low));
    re.forEach((x, i) => (total.re[i] += term.coefficient.re * x - term.coefficient.im * im[i]));
    re.forEach((x, i) => (total.im[i] += term.coefficient.re * im[i] + term.coefficient.im * x));
  }
  return total;
}

test('matrices, products and adjoints equal those of Kronecker products', () => {
  fc.assert(
    fc.property(sums, sums, (a, b) => {
      const [left, right] = [byKronecker(a), byKronecker(b)];
      expect(matrixDistance(pauliMatrix(a), left)).toBeLessThan(1e-13);
      expect(matrixDistance(pauliMatrix(multiplyPaulis(a, b)), multiplyMatrices(left, right))).toBeLessThan(1e-12);
      expect(matrixDistance(pauliMatrix(adjointPauli(a)), adjointMatrix(left))).toBeLessThan(1e-13);
      expect(equalPaulis(commutator(a, b), subtractPaulis(multiplyPaulis(a, b), multiplyPaulis(b, a)))).toBe(true);
    }),
  );
});

test('XY = iZ on a far qubit, and numbers stand for constants', () => {
  expect(formatPauli(multiplyPaulis(pauli('X3 X64'), pauli('X3 Y64')))).toBe('(0+1i)*Z64');
  expect(formatPauli(subtractPaulis(2, multiplyPaulis(pauli('Z1'), 3)))).toBe('2 - 3*Z1');
  expect([isConstantPauli(multiplyPaulis(pauli('XY'), pauli('XY'))), isConstantPauli(pauli('1 + Z0'))]).toEqual([
    true,
    false,
  ]);
});

test('equality minds coefficients, and sameStrings does not', () => {
  const [a, b] = [pauli('X0 + 2*Z1'), pauli('Z1 + X0')];
  expect([equalPaulis(a, b), samePauliStrings(a, b), samePauliStrings(a, pauli('X0 + Z0'))]).toEqual([
    false,
    true,
    false,
  ]);
});

test('a sparse matrix leaves out entries that cancel', () => {
  const { rowStarts, columns, re } = sparsePauliMatrix(pauli('XX + YY + 0.5*ZI + 0.5'));
  expect([[...rowStarts], [...columns], [...re]]).toEqual([
    [0, 1, 2, 4, 4],
    [0, 2, 1, 2],
    [1, 2, 2, 1],
  ]);
  expect(() => sparsePauliMatrix(pauli('Z40'))).toThrow(/limit/);
  expect(() => pauliMatrix(pauli('Z12'))).toThrow(/limited to 12 qubits/);
});

test('terms are dealt into even chunks', () => {
  const sum = randomPauliSum(2, 16, { seed: 4 });
  const chunks = splitTerms(sum, 3);
  expect(chunks.map(({ terms }) => terms.length)).toEqual([6, 5, 5]);
  expect(addPaulis(...chunks)).toEqual(sum);
  expect(() => randomPauliSum(2, 17)).toThrow(/from 0 to 16/);
});

test('pauliSum sorts qubits and refuses bad terms', () => {
  expect(formatPauli(pauliSum([{ paulis: 'XIZ', qubits: [9, 4, 2], coefficient: -2 }]))).toBe('-2*Z2 X9');
  expect(() => pauliSum([{ paulis: 'XZ', qubits: [1, 1] }])).toThrow(/twice/);
  expect(() => pauliSum([{ paulis: 'X', coefficient: NaN }])).toThrow(/finite/);
});
