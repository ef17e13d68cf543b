import fc from 'fast-check';
import { expect, test } from 'vitest';
import { apportion } from './internal.js';

test('leftovers go to the largest remainders', () => {
  expect(apportion(10, [1, 1, 1])).toEqual([4, 3, 3]);
  expect(apportion(10, [0.14, 0, 0.27, 0.59])).toEqual([1, 0, 3, 6]);
  expect(apportion(10, [0, 1], 2)).toEqual([2, 8]);
});

test('the shares sum to the total, and each is within 1 of its quota', () => {
  const weights = fc.array(fc.integer({ min: 1, max: 1000 }), { minLength: 1 });
  fc.assert(
    fc.property(fc.nat(), weights, (total, list) => {
      const sum = (values) => values.reduce((a, b) => a + b);
      const shares = apportion(total, list);
      return sum(shares) === total && shares.every((share, i) => Math.abs(share - (total * list[i]) / sum(list)) < 1);
    }),
  );
});

test.each([[[0, 0]], [[2, -1]], [[NaN]], [[]]])('refuses the weights %j', (weights) => {
  expect(() => apportion(5, weights)).toThrow(/Weights must be/);
});
