import { pauli } from '@q/ops';
import { arbitraryCircuit, referenceExpectation } from '@q/testing';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  bitsEqual,
  circuit,
  compose,
  dropFinalMeasurements,
  dropIdleQubits,
  gateCounts,
  lightCone,
  requiredFeatures,
} from './index.js';
import { splitFinalMeasurements } from './internal.js';

test('a measurement is final unless its qubit or bit is used later', () => {
  const builder = circuit(4, 3).measure(0).measure(1).measure(2).barrier().h(0);
  const built = builder.if(bitsEqual(1, 1), (b) => b.x(3)).build();
  expect(splitFinalMeasurements(built).measurements.map(({ clbit }) => clbit)).toEqual([2]);
  expect(gateCounts(dropFinalMeasurements(built)).measure).toBe(2);
  expect(requiredFeatures(built)).toEqual({ midCircuitMeasurement: true, reset: false, conditions: true });
});

test('the last measurement into a bit wins', () => {
  const { body, measurements } = splitFinalMeasurements(circuit(2, 1).measure(0, 0).measure(1, 0).build());
  expect([body, measurements.map(({ qubits }) => qubits)]).toEqual([[], [[1]]]);
});

test('the light cone drops gates and keeps the value', () => {
  expect(gateCounts(lightCone(circuit(3).h(1).cx(1, 0).cz(1, 2).build(), [0]))).toEqual({ h: 1, cx: 1 });
  const observable = pauli('X0 + 2*Y0 + 3*Z0');
  fc.assert(
    fc.property(arbitraryCircuit({ minQubits: 4, maxGates: 10, dynamic: true }), (drawn) => {
      // The last gate keeps a measurement of qubit 0 from counting as final.
      const full = compose(drawn, circuit(1).id(0).build());
      expect(referenceExpectation(lightCone(full, [0]), observable)).toBeCloseTo(
        referenceExpectation(full, observable),
        10,
      );
    }),
    { numRuns: 40 },
  );
});

test('idle qubits go, though a barrier spans them', () => {
  const { circuit: small, qubits } = dropIdleQubits(circuit(100).cx(70, 3).barrier().build());
  expect([qubits, small.instructions.map((part) => part.qubits)]).toEqual([
    [3, 70],
    [
      [1, 0],
      [0, 1],
    ],
  ]);
});
