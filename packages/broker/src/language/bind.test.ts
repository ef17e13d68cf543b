import { expect, test } from 'vitest';
import type { Offer } from '../contracts.js';
import { createProblem } from '../dispatch.js';
import { parseQosModel } from './model.js';

/** At 10, 0 and 30 shots: cost 21, 0 and 121; time 5, 0 and 45; wait 7, 0 and 21; fidelity 0.9, 0 and 0.7. */
const offers: Offer[] = ['a', 'idle', 'c c'].map((id, i) => ({
  id,
  profile: (n) => ({
    cost: 1 + (2 + i) * n,
    executionTime: (n * (i + 1)) / 2,
    waitingTime: 7 * (i + 1),
    fidelity: 0.9 - i / 10,
  }),
}));

function evaluate(objective: string, constraints: string[] = []) {
  return createProblem(parseQosModel({ objective, constraints, weights: { w: 0.25 } }), offers, 40).evaluate([
    10, 0, 30,
  ]);
}

test.each([
  // Python gives these same values.
  ['-2 ** 2', -4],
  ['2 ** 3 ** 2', 512],
  ['2 ** -1', 0.5],
  ['7 - 2 - 1', 4],
  ['8 / 4 / 2', 1],
  ['1 + 2 * -+3', -5],
  ['1_000 + .5 + 2. + 1e-1', 1002.6],
  ['(1 < 2 < 3) + 10 * (3 > 2 > 2)', 1],
  ['w * total_shots + weights["w"]', 10.25],
  // Totals and indices.
  ['sum(cost)', 142],
  ['cost + execution_time + waiting_time', 142 + 50 + 28],
  ['fidelity', 0.7],
  ['cost[2] + shots["a"] + used[\'idle\'] + waiting_time[`c c`]', 121 + 10 + 0 + 21],
  ['sum(1)', 3],
  // A factor of shots makes cost and time count per shot.
  ['sum(cost * shots)', 142],
  ['sum(shots*cost)', 142],
  ['sum(w * shots * (cost + execution_time))', 48],
  ['sum(cost * (shots / total_shots))', 142 / 40],
  ['sum(shots * (cost / shots))', 142],
  ['max(shots * execution_time + used * waiting_time)', 66],
  ['cost[0] * shots["a"]', 21],
  ['cost[0] * shots[2]', 630],
  ['sum(fidelity * shots) / total_shots', 0.75],
  // Idle backends.
  ['min(fidelity)', 0.7],
  ['min(shots)', 10],
  ['max(1 - fidelity)', 0.3],
  ['min(used)', 0],
  ['sum(cost / shots)', 2.1 + 121 / 30],
  ['sum(1 / fidelity)', 1 / 0.9 + 1 / 0.7],
  // Nesting.
  ['sum((cost + 1) * (shots > 20))', 122],
  ['sum(used * (shots - sum(shots) / sum(used)) ** 2)', 200],
])('%s is %d', (objective, value) => {
  expect(evaluate(objective)).toEqual({ objective: expect.closeTo(value, 10), violated: [] });
});

test('constraints hold or fail as they read', () => {
  const holding = ['0.1 + 0.2 <= 0.3', '5 <= shots[0] <= 10', 'shots <= 30', 'sum(used) != 3', 'fidelity >= 0.7'];
  const failing = ['shots[0] < 10', '5 <= shots[2] <= 10', 'shots >= 1', 'min(shots) > 10', 'cost == 141', '1 > 2'];
  expect(evaluate('0', [...holding, ...failing]).violated).toEqual(failing);
});

test('a dispatch on which a formula divides by zero is infeasible', () => {
  expect(evaluate('0', ['(cost[1] / shots[1] > 3) == 0']).violated).toContain('every formula has a finite value');
});

test.each([
  ['shots["b"] > 1', 'column 1: In constraint 1, "shots["b"] > 1": there is no backend "b"'],
  ['1 < shots[3]', 'the backends are a, idle, c c'],
  ['cost / (w - 0.25) > 1', 'divides by zero'],
  ['cost * shots < 5', 'Write sum(cost * shots)'],
])('%s is refused', (constraint, message) => {
  expect(() => evaluate('0', [constraint])).toThrow(message);
});
