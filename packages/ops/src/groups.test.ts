import { matrixDistance, multiplyMatrices } from '@q/circuit/internal';
import { arbitraryObservable } from '@q/testing';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { addPaulis, commutesQubitWise, commutingGroups, equalPaulis, pauli, pauliMatrix } from './index.js';

test('the hydrogen molecule’s strings need five bases, or two commuting groups', () => {
  const h2 = pauli('Z0 + Z1 + Z2 + Z3 + Z0Z1 + Z0Z2 + Z0Z3 + Z1Z2 + Z1Z3 + Z2Z3 + .2XXYY + .2XYYX + .2YXXY + .2YYXX');
  expect([commutingGroups(h2).length, commutingGroups(h2, 'general').length]).toEqual([5, 2]);
});

test.each(['qubitWise', 'general'])('%s groups add up to the sum, and their matrices commute', (kind) => {
  fc.assert(
    fc.property(arbitraryObservable(3, 10), (sum) => {
      const groups = commutingGroups(sum, kind);
      expect(equalPaulis(addPaulis(...groups), sum)).toBe(true);
      for (const [a, b] of groups.flatMap(({ terms }) => terms.flatMap((x) => terms.map((y) => [x, y])))) {
        const [left, right] = [a, b].map((term) => pauliMatrix({ numQubits: 3, terms: [term] }));
        expect(matrixDistance(multiplyMatrices(left, right), multiplyMatrices(right, left))).toBeLessThan(1e-13);
        expect(kind === 'general' || commutesQubitWise(a, b)).toBe(true);
      }
    }),
    { numRuns: 30 },
  );
});
