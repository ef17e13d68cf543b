import { mapCounts } from '@q/core/internal';
import { describe, expect, test } from 'vitest';
import { backendChecks, estimatorChecks, referenceBackend, samplerChecks } from './index.js';

describe.each([{}, { clifford: true, dynamic: true, noise: 'pauli' }, { dynamic: true, noise: 'any', maxQubits: 3 }])(
  'the reference, on circuits of shape %j',
  (shape) => {
    for (const { name, run } of backendChecks(referenceBackend(), { ...shape, numRuns: 15 })) test(name, run);
  },
);

const failures = async (checks) =>
  (await Promise.allSettled(checks.map(({ run }) => run()))).filter(({ status }) => status === 'rejected').length;

test('the suite catches reversed bits and a fixed seed', async () => {
  const good = referenceBackend();
  const reverse = (result) => ({ ...result, counts: mapCounts(result.counts, (bits) => [...bits].reverse().join('')) });
  const reversed = { ...good, sample: async (...args) => (await good.sample(...args)).map(reverse) };
  const stuck = { ...good, sample: (tasks, options) => good.sample(tasks, { ...options, seed: 1 }) };
  expect(await failures(samplerChecks(reversed, { maxGates: 4 }))).toBeGreaterThanOrEqual(4);
  expect(await failures(samplerChecks(stuck, { numRuns: 2 }))).toBe(1);
});

test('the suite catches error bars that are too small', async () => {
  const good = referenceBackend();
  const shrink = (result) => ({
    ...result,
    estimates: result.estimates.map((e) => ({ ...e, stdError: e.stdError / 20 })),
  });
  const boastful = { ...good, estimate: async (...args) => (await good.estimate(...args)).map(shrink) };
  expect(await failures(estimatorChecks(boastful, { maxGates: 4 }))).toBeGreaterThanOrEqual(1);
});
