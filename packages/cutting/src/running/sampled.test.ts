import { circuit } from '@q/circuit';
import { totalShots } from '@q/core';
import { pauli } from '@q/ops';
import { assertEstimateMatches, referenceExpectation, referenceProbabilities } from '@q/testing';
import { expect, test } from 'vitest';
import { cutting } from '../backend.js';
import { viewsOf } from '../experiment/views.js';
import { planCuts } from '../planning/plan.js';
import { estimateOne, quickDevice, repeated } from '../test-support/backends.js';
import { weaklyJoined } from '../test-support/circuits.js';

import { runJobs } from './job.js';
import { designSampling } from './sampled.js';
import { sampledEstimates } from './sampled-answers.js';

const whole = weaklyJoined(12, 0.02);
const observable = pauli('ZZZZ + 0.5*Y1 - 0.3*X2 + 1');
const exact = referenceExpectation(whole, observable);

test('with more variants than shots, they are sampled, and the error bar holds', async () => {
  const short = weaklyJoined(4, 0.06);
  const task = { circuit: short, observables: [observable], shots: 300 };
  const { coverage, honesty, bias, results } = await repeated(
    cutting(quickDevice(), { maxQubits: 2 }),
    task,
    referenceExpectation(short, observable),
    150,
  );
  expect(results[0].details.cutting.method).toBe('sampled');
  expect(results[0].shots).toSatisfy((shots) => shots <= 300 && shots > 280);
  expect(coverage).toBeGreaterThan(0.9);
  expect(Math.abs(honesty - 1)).toBeLessThan(0.2);
  expect(Math.abs(bias)).toBeLessThan(3.5);
});

test('twelve weak cuts reach a precision, and the weak gates count', async () => {
  const { estimates, cut } = await estimateOne(cutting(quickDevice(), { maxQubits: 2 }), {
    circuit: whole,
    observables: [observable],
    precision: 0.03,
  });
  expect(cut.cuts).toBe(12);
  expect(estimates[0].stdError).toBeLessThanOrEqual(0.03);
  assertEstimateMatches(estimates[0], exact);
});

test.each([
  ['a gate', (b) => b.cx(1, 2).cutGate()],
  ['a wire', (b) => b.cutWire(1).cx(1, 2)],
  ['two gates jointly', (b) => b.rzz(0.8, 1, 2).cutGate().rzz(-0.9, 0, 2).cutGate()],
])('sampled terms carry the right signs and weights across %s', async (_, across) => {
  const strong = across(circuit(3).ry(0.9, 0).rx(0.5, 1).cx(0, 1).ry(1.1, 2).rx(0.8, 1)).rx(0.7, 2).ry(0.4, 1).build();
  const observables = ['ZZZ', 'IZY', 'IYX', 'IIZ', 'ZIY'].map((text) => pauli(text));
  const plan = planCuts(strong, { observables });
  const job = sampledEstimates(designSampling(plan, viewsOf(plan, false), 1000), { shots: 50_000 }, 1);
  const [{ result }] = await runJobs(quickDevice(), [job], Infinity, { seed: 1 });
  result.estimates.forEach((estimate, i) => {
    expect(estimate.stdError).toBeLessThan(0.07);
    assertEstimateMatches(estimate, referenceExpectation(strong, observables[i]));
  });
});

test('a distribution can be sampled too', async () => {
  const [{ counts, details }] = await cutting(quickDevice(), { maxQubits: 2 }).sample(
    [{ circuit: whole, shots: 10_000 }],
    { seed: 1 },
  );
  const distance = Object.entries(referenceProbabilities(whole)).reduce(
    (sum, [bits, p]) => sum + Math.abs(p - (counts[bits] ?? 0) / 10_000) / 2,
    0,
  );
  expect([totalShots(counts), details.cutting.method]).toEqual([10_000, 'sampled']);
  expect(distance).toBeLessThan(Math.min(0.08, 2.5 * details.cutting.distance));
});
