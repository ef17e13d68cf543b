import { readFileSync } from 'node:fs';
import { circuit } from '@q/circuit';
import { marginalCounts } from '@q/core';
import { pauli } from '@q/ops';
import { assertEstimateMatches, referenceExpectation, referenceProbabilities } from '@q/testing';
import { expect, test } from 'vitest';
import {
  allocateShots,
  cutPlanFromJson,
  cutPlanToJson,
  fragmentCircuits,
  planCuts,
  sew,
  sewCounts,
  sewDistribution,
} from './index.js';
import { quickDevice } from './test-support/backends.js';
import { brickwork } from './test-support/circuits.js';

async function run(plan, shots) {
  const circuits = fragmentCircuits(plan);
  const shares = allocateShots(circuits, shots);
  const results = await quickDevice().sample(
    circuits.map(({ circuit }, i) => ({ circuit, shots: shares[i] })),
    { seed: 2 },
  );
  return results.map(({ counts }) => counts);
}

const marked = circuit(3).ry(0.9, 0).cx(0, 1).cutWire(1).rx(0.4, 1).rzz(0.7, 1, 2).cutGate().h(2).build();
const observable = pauli('Z0 Z1 + 0.5*X0 X1 X2');

test('a plan can be saved, run anywhere and sewn later', async () => {
  const plan = planCuts(marked, { observables: [observable] });
  const counts = await run(structuredClone(plan), 1e6);
  const [estimate] = sew(cutPlanFromJson(JSON.stringify(cutPlanToJson(plan))), counts);
  expect(estimate.stdError).toBeLessThan(0.005);
  assertEstimateMatches(estimate, referenceExpectation(marked, observable));
});

test('the kept sample of version 1 still sews its kept counts, and a damaged one is refused', () => {
  const { plan, counts } = JSON.parse(readFileSync(new URL('test-support/plan-v1.json', import.meta.url), 'utf8'));
  assertEstimateMatches(sew(cutPlanFromJson(plan), counts)[0], referenceExpectation(marked, observable));
  for (const damage of [{ cuts: plan.cuts.slice(1) }, { fragments: plan.fragments.slice(1) }, { cuts: null }]) {
    expect(() => cutPlanFromJson({ ...plan, ...damage })).toThrow(/damaged/);
  }
});

test('distributions and marginals come with error bars', async () => {
  const whole = brickwork(5, 2);
  const plan = planCuts(whole, { maxQubits: 3 });
  const counts = await run(plan, 1e7);
  for (const clbits of [undefined, [4, 0], [1]]) {
    const expected = clbits ? marginalCounts(referenceProbabilities(whole), clbits) : referenceProbabilities(whole);
    const found = sewDistribution(plan, counts, { clbits });
    expect(Object.keys(found).sort()).toEqual(Object.keys(expected).sort());
    for (const bits in expected) {
      assertEstimateMatches(found[bits], expected[bits]);
      expect(found[bits].stdError).toBeLessThan(0.002);
    }
  }
  expect(sewCounts(plan, counts, { shots: 1000, seed: 1 }).counts['00000'] / 1000).toBeCloseTo(
    referenceProbabilities(whole)['00000'],
    2,
  );
});

test('counts that cannot belong to the plan are refused', async () => {
  const plan = planCuts(marked, { observables: [observable] });
  const counts = await run(plan, 1000);
  const [bits] = Object.keys(counts[0]);
  expect(() => sew(plan, counts.slice(1))).toThrow(/but counts came for/);
  expect(() => sew(plan, counts.with(0, {}))).toThrow(/Circuit 0 has no shots/);
  expect(() => sew(plan, counts.with(0, { [`${bits}0`]: 5 }))).toThrow(/has the outcome/);
  expect(() => sew(plan, counts.with(0, { [bits]: -1 }))).toThrow(/not a number of shots/);
  expect(() => sewDistribution(plan, counts)).toThrow(/is for observables/);
  expect(() => sew(planCuts(marked), counts)).toThrow(/has no observables/);
});
