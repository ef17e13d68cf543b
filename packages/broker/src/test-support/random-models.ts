import type { Random } from '@q/core';
import type { Offer, Quote } from '../contracts.js';
import type { QosModelSpec } from '../language/model.js';
import { randomOffers } from './offers.js';

type Row = Quote & { shots: number };
type Quantity = readonly [text: string, value: (all: Row[], used: Row[]) => number];

const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);
const finish = (row: Row) => row.executionTime + row.waitingTime;

/** Formulas, each beside its meaning in plain code that shares nothing with the language. */
const LINEAR: Quantity[] = [
  ['sum(cost)', (all) => sum(all.map((r) => r.cost))],
  ['sum(cost * shots)', (all) => sum(all.map((r) => r.cost))],
  ['waiting_time', (all) => sum(all.map((r) => r.waitingTime))],
  ['max(execution_time + waiting_time)', (_, used) => Math.max(...used.map(finish))],
  ['min(execution_time + waiting_time)', (_, used) => Math.min(...used.map(finish))],
  ['100 * min(fidelity)', (_, used) => 100 * Math.min(...used.map((r) => r.fidelity))],
  ['max(100 - 100 * fidelity)', (_, used) => Math.max(...used.map((r) => 100 - 100 * r.fidelity))],
  ['min(shots)', (_, used) => Math.min(...used.map((r) => r.shots))],
  ['max(shots) - min(shots)', (_, u) => Math.max(...u.map((r) => r.shots)) - Math.min(...u.map((r) => r.shots))],
  ['sum(used)', (_, used) => used.length],
  ['shots[0]', (all) => all[0]!.shots],
  ['shots["b1"] - 2 * shots[0]', (all) => all[1]!.shots - 2 * all[0]!.shots],
  ['sum(shots ** 2) / total_shots', (all) => sum(all.map((r) => r.shots ** 2)) / sum(all.map((r) => r.shots))],
  ['sum(cost / shots)', (_, used) => sum(used.map((r) => r.cost / r.shots))],
  ['sum(cost * (shots > 4))', (all) => sum(all.map((r) => (r.shots > 4 ? r.cost : 0)))],
  ['(shots[0] >= shots[1]) * cost', (all) => (all[0]!.shots >= all[1]!.shots ? sum(all.map((r) => r.cost)) : 0)],
];
const NONLINEAR: Quantity[] = [
  ['cost / min(fidelity)', (all, used) => sum(all.map((r) => r.cost)) / Math.min(...used.map((r) => r.fidelity))],
  ['shots[0] * shots[1]', (all) => all[0]!.shots * all[1]!.shots],
  [
    '(cost * max(execution_time)) ** 0.5',
    (all) => Math.sqrt(sum(all.map((r) => r.cost)) * Math.max(...all.map((r) => r.executionTime))),
  ],
];

const TESTS: Record<string, (a: number, b: number) => boolean> = {
  '<=': (a, b) => a <= b,
  '>=': (a, b) => a >= b,
  '<': (a, b) => a < b,
  '>': (a, b) => a > b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
};

export interface SolvedCase {
  readonly model: QosModelSpec;
  readonly offers: Offer[];
  readonly shots: number;
  /** By brute force. It is infinite if the model is infeasible. */
  readonly optimum: number;
}

function compositions(total: number, parts: number): number[][] {
  if (parts === 1) return [[total]];
  return Array.from({ length: total + 1 }, (_, n) =>
    compositions(total - n, parts - 1).map((rest) => [n, ...rest]),
  ).flat();
}

/** A small random model with its true optimum. */
export function randomCase(random: Random, isLinear: boolean): SolvedCase {
  const pick = <Item>(items: readonly Item[]) => items[random.int(items.length)]!;
  const count = 2 + random.int(4);
  const shots = 5 + random.int([200, 50, 20, 10][count - 2]!);
  const offers = randomOffers(random, count, 1000 / shots);
  const idle = { cost: 0, executionTime: 0, waitingTime: 0, fidelity: 0 };
  const dispatches = compositions(shots, count).map((dispatch) =>
    dispatch.map((n, i) => ({ shots: n, ...(n > 0 ? offers[i]!.profile(n) : idle) })),
  );
  const valueOf = ([, value]: Quantity, rows: Row[]) =>
    value(
      rows,
      rows.filter((row) => row.shots > 0),
    );
  const quantities = isLinear ? LINEAR : [...LINEAR, ...NONLINEAR, ...NONLINEAR];

  const constraints = Array.from({ length: random.int(4) }, () => {
    const quantity = pick(quantities);
    const value = valueOf(quantity, pick(dispatches));
    // Only whole numbers are compared at a tie, where rounding would otherwise decide.
    const isWhole = !/cost|time|fidelity|\//.test(quantity[0]);
    const op = pick(Object.keys(TESTS).slice(0, isWhole ? 6 : 4));
    const limit = isWhole ? value : Number((value + 0.013 * (random.float() + 0.1)).toFixed(3)) + 0.0005;
    return {
      text: `${quantity[0]} ${op} ${limit}`,
      holds: (rows: Row[]) => TESTS[op]!(valueOf(quantity, rows), limit),
    };
  });
  const goals = Array.from({ length: 1 + random.int(3) }, () => [pick([1, 0.5, 3, -1]), pick(quantities)] as const);
  const optimum = dispatches
    .filter((rows) => constraints.every(({ holds }) => holds(rows)))
    .reduce(
      (least, rows) => Math.min(least, sum(goals.map(([weight, goal]) => weight * valueOf(goal, rows)))),
      Infinity,
    );
  const objective = goals.map(([weight, [text]]) => `${weight} * (${text})`).join(' + ');
  return { model: { objective, constraints: constraints.map(({ text }) => text) }, offers, shots, optimum };
}
