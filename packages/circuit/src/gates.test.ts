import type { GateName } from '@q/core';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { circuitMatrix, createCircuit, gate, GATES, matrixFrom } from './index.js';
import { decomposeGate, identityMatrix, inverseOperation, matrixDistance } from './internal.js';
import qiskit from './test-support/qiskit-gates.json';

const matrixOf = (numQubits, instructions) => circuitMatrix(createCircuit({ numQubits, instructions }));

test.each(qiskit)('$name has the matrix that Qiskit gives it', ({ name, params, matrix }) => {
  expect(matrixDistance(GATES[name].matrix(...params), matrixFrom(matrix))).toBeLessThan(1e-11);
});

test('every gate is pinned by Qiskit', () => {
  expect(qiskit.map(({ name }) => name).sort()).toEqual(Object.keys(GATES).sort());
});

describe.each(Object.keys(GATES) as GateName[])('%s', (name) => {
  const { numQubits, numParams, decomposition } = GATES[name];
  const angles = fc.array(
    fc.integer({ min: -7000, max: 7000 }).map((n) => n / 1000),
    { minLength: numParams, maxLength: numParams },
  );
  const operands = fc.shuffledSubarray([0, 1, 2, 3], { minLength: numQubits + 1, maxLength: numQubits + 1 });
  const controlledGates = fc
    .tuple(angles, operands, fc.constantFrom(0, 1))
    .map(([params, qubits, value]) => ({ ...gate(name, qubits, params), controls: [value] }));
  const holds = (law) =>
    fc.assert(
      fc.property(controlledGates, (g) => void law(g)),
      { numRuns: 8 },
    );

  test('is undone by its inverse, under a control', () => {
    holds((g) => expect(matrixDistance(matrixOf(4, [g, inverseOperation(g)]), identityMatrix(16))).toBeLessThan(1e-12));
  });

  if (decomposition)
    test('equals its decomposition, under a control', () => {
      holds((g) => expect(matrixDistance(matrixOf(4, decomposeGate(g)), matrixOf(4, [g]))).toBeLessThan(1e-12));
    });
});

test('all decompositions end in five basic gates', () => {
  const leaves = (g) => decomposeGate(g)?.flatMap(leaves) ?? [g.name];
  const names = Object.keys(GATES).flatMap((name) => leaves(gate(name, [0, 1, 2], [1, 2, 3, 4])));
  expect(new Set(names)).toEqual(new Set(['gphase', 'rx', 'ry', 'rz', 'cx']));
});
