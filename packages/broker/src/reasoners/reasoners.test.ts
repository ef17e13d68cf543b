import { createRandom } from '@q/core';
import { describe, expect, test } from 'vitest';
import { createProblem, solveDispatch } from '../dispatch.js';
import { parseQosModel } from '../language/model.js';
import { randomOffers, referenceModel, sampleOffers } from '../test-support/offers.js';
import { randomCase } from '../test-support/random-models.js';
import { linearReasoner } from './linear.js';
import { nonlinearReasoner } from './nonlinear.js';

const linear = linearReasoner();
const FINISH = 'max(execution_time + waiting_time)';

test.each([
  { name: 'the linear reasoner', reasoner: linear, cases: 30, proves: true },
  { name: 'the nonlinear reasoner', reasoner: nonlinearReasoner(), cases: 60, proves: true },
  {
    name: 'annealing alone',
    reasoner: nonlinearReasoner({ exhaustiveUpTo: 0, annealings: 3 }),
    cases: 30,
    proves: false,
  },
])('$name matches brute force on $cases random models', async ({ reasoner, cases, proves }) => {
  let infeasible = 0;
  for (let seed = 0; seed < cases; seed++) {
    const { model, offers, shots, optimum } = randomCase(createRandom(seed), reasoner === linear);
    const problem = createProblem(parseQosModel(model), offers, shots);
    const answer = await reasoner(problem, { seed });
    const label = JSON.stringify(model);
    if (proves) expect(answer.proven, label).toBe(true);
    if (optimum === Infinity) {
      expect(answer.shots, label).toBeUndefined();
      infeasible++;
    } else
      expect(problem.evaluate(answer.shots!), label).toEqual({ objective: expect.closeTo(optimum, 4), violated: [] });
  }
  expect(infeasible).toBeGreaterThan(0);
});

test("the formulas reproduce Quantum Broker's published result", () => {
  const { objective, violated } = createProblem(parseQosModel(referenceModel), sampleOffers, 4096).evaluate([
    300, 1221, 968, 300, 1307,
  ]);
  expect(objective).toBeCloseTo(233.0325441352035, 9);
  expect(violated).toEqual([]);
});

describe.each([
  { name: 'linear', reasoner: linear },
  { name: 'nonlinear', reasoner: nonlinearReasoner() },
])('the $name reasoner', ({ reasoner }) => {
  test('finds the optimum of the reference case', async () => {
    const { objective, backends } = await solveDispatch(referenceModel, sampleOffers, {
      shots: 4096,
      reasoner,
      seed: 7,
    });
    expect(backends.map(({ shots }) => shots)).toEqual([1188, 865, 544, 819, 680]);
    expect(objective).toBeCloseTo(199.8315, 4);
  });

  test('meets equalities among a million shots', async () => {
    const constraints = ['2 * shots[0] == 155554', 'shots[1] == 3 * shots[2]', 'shots[2] > 1000', 'sum(used) == 4'];
    const model = { objective: 'shots[2] + shots[3]', constraints };
    const { backends } = await solveDispatch(model, sampleOffers, { shots: 1e6, reasoner, seed: 1 });
    expect(backends.map(({ shots }) => shots)).toEqual([77_777, 3003, 1001, 0, 918_219]);
  });

  test('names the constraints that clash, and no others', async () => {
    const constraints = ['min(fidelity) >= 0.9', 'cost <= 60', 'sum(used) <= 4', `${FINISH} <= 300`];
    const solving = solveDispatch({ objective: 'cost', constraints }, sampleOffers, { shots: 2500, reasoner, seed: 1 });
    await expect(solving).rejects.toMatchObject({
      code: 'INFEASIBLE',
      message: expect.stringContaining('constraint 2, "cost <= 60", together with constraint 4'),
      details: { clash: [constraints[1], constraints[3]], proven: reasoner === linear },
    });
  });

  test('stops when it is aborted', async () => {
    const problem = createProblem(parseQosModel(referenceModel), sampleOffers, 4096);
    await expect(reasoner(problem, { seed: 1, signal: AbortSignal.abort() })).rejects.toMatchObject({
      code: 'ABORTED',
    });
  });
});

test('on 50 backends, annealing reaches the optimum that the linear reasoner proves', async () => {
  const offers = randomOffers(createRandom(4), 50);
  const model = { objective: `${FINISH} + 0.2 * cost`, constraints: ['sum(used) <= 8', 'min(fidelity) >= 0.9'] };
  const proof = await solveDispatch(model, offers, { shots: 20_000, reasoner: linear, seed: 1 });
  const search = await solveDispatch(model, offers, {
    shots: 20_000,
    reasoner: nonlinearReasoner({ annealings: 2 }),
    seed: 1,
  });
  expect([proof.proven, search.proven]).toEqual([true, false]);
  expect(search.objective).toBeCloseTo(proof.objective, 3);
});

test('a linear reasoner that is cut short says so, and bounds the optimum', async () => {
  const reasoner = linearReasoner({ maxRounds: 1, maxNodes: 1 });
  const { proven, bound } = await solveDispatch(referenceModel, sampleOffers, { shots: 4096, reasoner, seed: 1 });
  expect(proven).toBe(false);
  expect(bound).toBeGreaterThan(190);
  expect(bound).toBeLessThan(199.8315);
});

test('the linear reasoner points at what is not linear', async () => {
  const solving = solveDispatch({ objective: 'cost / min(fidelity)' }, sampleOffers, { shots: 100, reasoner: linear });
  await expect(solving).rejects.toMatchObject({ code: 'UNSUPPORTED', location: { column: 6 } });
});

test('a bound holds where the terms span twelve orders of magnitude', async () => {
  const model = { objective: 'sum(shots ** 2) / total_shots / 10' };
  const reasoner = linearReasoner({ maxRounds: 2, maxNodes: 10 });
  const { objective, bound } = await solveDispatch(model, sampleOffers, { shots: 1e6, reasoner, seed: 1 });
  expect(bound).toBeLessThanOrEqual(20_000);
  expect(objective).toBeCloseTo(20_000, 0);
});
