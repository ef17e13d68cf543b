import { createRandom } from '@q/core';
import { randomNormal } from '@q/core/internal';
import { describe, expect, test } from 'vitest';
import {
  adam,
  cmaEs,
  cobyla,
  differentialEvolution,
  gradientDescent,
  lbfgsb,
  minimize,
  monteCarlo,
  nelderMead,
  spsa,
} from './index.js';
import { FUNCTIONS, withSlope } from './test-support/functions.js';
import scipy from './test-support/scipy.json';
import saved from './test-support/state-v1.json';

/** Its minimum is at (1, −2, 0.5). With y ≥ −1 it is at (0.75, −1, 0.5). */
const bowl = withSlope(([x, y, z]) => (x - 1) ** 2 + (y + 2) ** 2 + 0.5 * (x - 1) * (y + 2) + 2 * (z - 0.5) ** 2 + 7);
const near = (point, digits) => point.map((x) => expect.closeTo(x, digits));

describe.each([
  ['nelderMead', nelderMead, 4],
  ['cobyla', cobyla, 4],
  ['lbfgsb', lbfgsb, 5],
  ['gradientDescent', gradientDescent, 5],
  ['adam', adam, 4],
  ['spsa', (options) => spsa({ step: 0.3, maxIterations: 1500, ...options }), 1],
  ['cmaEs', cmaEs, 4],
  ['differentialEvolution', differentialEvolution, 2],
  ['monteCarlo', monteCarlo, 1],
])('%s', (_, make, digits) => {
  test('finds a minimum', async () => {
    expect((await minimize(bowl, [0, 0, 0], { optimizer: make({}), seed: 1 })).point).toEqual(
      near([1, -2, 0.5], digits),
    );
  });

  test('finds one on a bound, and never looks outside', async () => {
    const bounds = [
      [-Infinity, Infinity],
      [-1, 3],
      [-4, Infinity],
    ];
    const guarded = (point) => (point[1] < -1 || point[1] > 3 ? NaN : bowl(point));
    const { point } = await minimize(guarded, [0, 4, 0], { optimizer: make({ bounds }), seed: 1 });
    expect(point).toEqual(near([0.75, -1, 0.5], digits));
  });

  test('goes the same way when it is saved and resumed at every step', async () => {
    const unbroken = await minimize(bowl, [0, 0, 0], { optimizer: make({ maxIterations: 12 }), seed: 2 });
    let state = make({ maxIterations: 3 }).start([0, 0, 0], 2);
    const optimizer = () => make({ maxIterations: 12 });
    for (let points; (points = optimizer().ask(state)).length > 0;)
      state = JSON.parse(JSON.stringify(optimizer().tell(state, points.map(bowl))));
    expect(unbroken).toMatchObject(optimizer().best(state));
  });
});

const bounded = (start) => differentialEvolution({ bounds: start.map(() => [-5, 5]), tolerance: 0 });
const OURS = {
  'Nelder-Mead': () => nelderMead(),
  COBYLA: () => cobyla({ tolerance: 1e-9, maxIterations: 1e5 }),
  'L-BFGS-B': () => lbfgsb(),
  DE: bounded,
};

test.each(scipy)(
  '$method reaches $target on $name within 1.5 times SciPy’s $evaluations evaluations',
  async ({ method, name, target, evaluations }) => {
    const { start, value } = FUNCTIONS[name];
    const counts = [];
    for (const seed of method === 'DE' ? [0, 1, 2, 3, 4] : [0]) {
      const found = await minimize(method === 'L-BFGS-B' ? withSlope(value) : value, start, {
        optimizer: OURS[method](start),
        targetValue: target,
        seed,
      });
      counts.push(found.value <= target ? found.evaluations : Infinity);
    }
    const median = counts.sort((a, b) => a - b)[counts.length >> 1];
    expect(median).toBeLessThanOrEqual(1.5 * evaluations);
  },
);

test('CMA-ES follows a curved valley, and SPSA sees through noise', async () => {
  const { start, value } = FUNCTIONS.rosenbrock6;
  expect((await minimize(value, start, { optimizer: cmaEs(), seed: 1, targetValue: 1e-8 })).evaluations).toBeLessThan(
    5000,
  );
  const random = createRandom(1);
  const noisy = (point) => bowl(point).value + 0.05 * randomNormal(random);
  expect(
    bowl((await minimize(noisy, [0, 0, 0], { optimizer: spsa({ step: 0.2 }), seed: 1 })).point).value,
  ).toBeLessThan(7.03);
});

test('a state of version 1 goes on to the minimum', () => {
  const optimizer = lbfgsb();
  let state = saved;
  for (let points; (points = optimizer.ask(state)).length > 0;) state = optimizer.tell(state, points.map(bowl));
  expect(optimizer.best(state)).toMatchObject({ point: near([1, -2, 0.5], 5), converged: true });
  expect(() => lbfgsb({ memory: 3 }).ask(saved)).toThrow('cannot be resumed');
});

test('says when it ran out of iterations, and refuses what it cannot use', async () => {
  expect((await minimize(bowl, [0, 0, 0], { optimizer: nelderMead({ maxIterations: 5 }) })).converged).toBe(false);
  await expect(minimize(() => NaN, [0])).rejects.toThrow('The objective is NaN');
  await expect(minimize(() => 1, [0], { optimizer: adam() })).rejects.toThrow('needs a finite gradient');
  expect(() => cobyla({ bounds: [[1, 0]] })).toThrow('lower bound');
});
