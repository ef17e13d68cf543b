import { arbitraryCircuit } from '@q/testing';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { circuit, circuitMatrix, controlled, inverse } from './index.js';
import { adjointMatrix, controlledMatrix, matrixDistance } from './internal.js';

const circuits = arbitraryCircuit({ maxQubits: 3, maxGates: 10 });

test('the inverse has the adjoint matrix, global phase included', () => {
  fc.assert(
    fc.property(circuits, (c) => matrixDistance(circuitMatrix(inverse(c)), adjointMatrix(circuitMatrix(c))) < 1e-12),
  );
});

test('a controlled circuit has the controlled matrix, for controls of either value', () => {
  fc.assert(
    fc.property(circuits, fc.constantFrom([1], [0], [0, 1], [1, 1]), (c, values) => {
      const expected = controlledMatrix(circuitMatrix(c), values);
      return matrixDistance(circuitMatrix(controlled(c, values)), expected) < 1e-12;
    }),
    { numRuns: 50 },
  );
});

test('a measurement has no inverse', () => {
  expect(() => inverse(circuit(1).measureAll().build())).toThrow(/dropFinalMeasurements/);
});
