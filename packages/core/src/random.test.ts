import { expect, test } from 'vitest';
import { createRandom, deriveSeed, resolveSeed } from './index.js';
import { randomBinomial, randomMultinomial, randomNormal } from './internal.js';

function moments(n, draw) {
  const values = Array.from({ length: n }, (_, i) => draw(i));
  const mean = values.reduce((a, b) => a + b) / n;
  return { mean, variance: values.reduce((sum, x) => sum + (x - mean) ** 2, 0) / (n - 1) };
}

/** Within five standard errors, for a distribution with tails no heavier than a Poisson one's. */
function expectMoments(draw, mean, variance) {
  const n = 20_000;
  const found = moments(n, draw);
  expect(Math.abs(found.mean - mean)).toBeLessThan(5 * Math.sqrt(variance / n));
  expect(Math.abs(found.variance / variance - 1)).toBeLessThan(5 * Math.sqrt(3 / n));
}

test('a stream depends on every bit of its seed, and on its labels', () => {
  const seeds = [0, ...Array.from({ length: 53 }, (_, bit) => 2 ** bit)];
  expect(new Set(seeds.map((seed) => createRandom(seed).float())).size).toBe(54);
  expect(new Set([deriveSeed(1, 'ab', 'c'), deriveSeed(1, 'a', 'bc'), deriveSeed(1, 'abc'), deriveSeed(1)]).size).toBe(
    4,
  );
  expect(createRandom(7, 'task', 2).float()).toBe(createRandom(7, 'task', 2).float());
});

test('the first draws of neighbouring streams are uniform and uncorrelated', () => {
  const first = (i) => createRandom(3, 'task', i).float();
  expectMoments(first, 1 / 2, 1 / 12);
  expectMoments((i) => first(2 * i) - first(2 * i + 1), 0, 1 / 6);
});

test.each([-1, 0.5, NaN, 2 ** 53])('refuses the seed %d', (seed) => {
  expect(() => resolveSeed(seed)).toThrow(/seed must be a whole number/);
});

test('normal variates', () => {
  const random = createRandom(1);
  expectMoments(() => randomNormal(random), 0, 1);
});

test.each([
  [10, 0.3],
  [200, 0.16],
  [1000, 0.93],
  [1e12, 0.25],
  [1e12, 3e-12],
])('binomial(%d, %d)', (n, p) => {
  const random = createRandom(2);
  expectMoments(() => randomBinomial(random, n, p), n * p, n * p * (1 - p));
});

test('a multinomial loses no draw, and never picks a weight of 0', () => {
  const drawn = randomMultinomial(createRandom(3), 1e9, [0, 3, 0, 1, 0]);
  expect([drawn[0], drawn[2], drawn[4], drawn[1] + drawn[3]]).toEqual([0, 0, 0, 1e9]);
  expect(drawn[1] / 1e9).toBeCloseTo(0.75, 3);
});
