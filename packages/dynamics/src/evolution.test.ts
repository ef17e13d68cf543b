import { createLinalgEngine, eigh } from '@q/linalg';
import { assertEstimateMatches } from '@q/testing';
import { describe, expect, test } from 'vitest';
import {
  addOperators,
  basisState,
  modes,
  multiplyOperators,
  scaleOperator,
  solveLindblad,
  solveSchrodinger,
  solveTrajectories,
  steadyState,
} from './index.js';
import qutip from './test-support/qutip.json';

const times = Array.from({ length: 41 }, (_, k) => k / 4);
const near = (values, digits = 7) => values.map((value) => expect.closeTo(value, digits));
const qubit = modes([2]);
const excited = basisState([2], [1]);

test('Rabi oscillations off resonance, at times between the steps', async () => {
  const hamiltonian = addOperators(scaleOperator(1.3, qubit.spin('x', 0)), scaleOperator(0.6, qubit.spin('z', 0)));
  const { expectations, steps } = await solveSchrodinger({
    hamiltonian,
    initial: basisState([2]),
    times,
    observables: [qubit.number(0)],
  });
  const rate = Math.hypot(1.3, 0.6);
  expect(expectations[0]).toEqual(near(times.map((t) => (1.3 / rate) ** 2 * Math.sin((rate * t) / 2) ** 2)));
  expect(steps).toBeLessThan(times.length);
});

test('T1 decay and Ramsey fringes', async () => {
  const [t1, t2, detuning] = [7, 4, 2.2];
  const jumps = [scaleOperator(t1 ** -0.5, qubit.lower(0)), scaleOperator(Math.sqrt(2 / t2 - 1 / t1), qubit.number(0))];
  const initial = { dims: [2], re: Float64Array.of(0.6, 0.8), im: new Float64Array(2) };
  const observables = [qubit.number(0), qubit.spin('y', 0)];
  const { expectations } = await solveLindblad({
    hamiltonian: scaleOperator(detuning, qubit.number(0)),
    jumps,
    initial,
    times,
    observables,
  });
  expect(expectations).toEqual([
    near(times.map((t) => 0.64 * Math.exp(-t / t1))),
    near(times.map((t) => -0.48 * Math.sin(detuning * t) * Math.exp(-t / t2))),
  ]);
});

test('Jaynes–Cummings with three photons', async () => {
  const space = modes([6, 2]);
  const exchange = addOperators(
    multiplyOperators(space.raise(0), space.lower(1)),
    multiplyOperators(space.lower(0), space.raise(1)),
  );
  const hamiltonian = addOperators(
    scaleOperator(5, space.number(0)),
    scaleOperator(5.4, space.number(1)),
    scaleOperator(0.3, exchange),
  );
  const run = {
    hamiltonian,
    initial: basisState(space.dims, [3, 1]),
    times,
    observables: [space.number(1)],
    tolerance: 1e-10,
  };
  const rate = Math.hypot(0.6 * 2, 0.4);
  expect((await solveSchrodinger(run)).expectations[0]).toEqual(
    near(times.map((t) => 1 - (1.2 / rate) ** 2 * Math.sin((rate * t) / 2) ** 2)),
  );
});

test('a brief square pulse is found by its breakpoints', async () => {
  const hamiltonian = scaleOperator((t) => (t >= 500 && t < 500.001 ? 1000 : 0), qubit.spin('x', 0));
  const { state } = await solveSchrodinger({
    hamiltonian,
    initial: excited,
    times: [0, 1000],
    breakpoints: [500, 500.001],
  });
  expect(state.re[1]).toBeCloseTo(Math.cos(0.5), 7);
});

describe.each(qutip.random)(
  'a random Lindbladian on $dims',
  ({ dims, static: fixed, drive, jumps: kicks, states, steady }) => {
    const [space, all] = [modes(dims), [...dims.keys()]];
    const jumps = [space.dense(kicks[0], dims.length - 1), space.dense(kicks[1], ...all)];
    const hamiltonian = addOperators(
      space.dense(fixed, ...all),
      scaleOperator((t) => Math.cos(1.7 * t), space.dense(drive, 0)),
    );
    const system = {
      hamiltonian,
      jumps,
      initial: basisState(
        dims,
        all.map((mode) => Number(mode === 0)),
      ),
      times: [0, 0.37, 2],
    };
    const entries = ({ re, im }) => Array.from(re, (value, i) => [value, im[i]]).flat();

    test('matches QuTiP, and keeps trace and positivity', async () => {
      const found = await solveLindblad({ ...system, keepStates: true });
      expect(found.states.slice(1).map(entries)).toEqual(states.map((state) => near(state.flat(2), 6)));
      const { values } = eigh(createLinalgEngine(), { ...found.state, rows: fixed.length, cols: fixed.length });
      expect([values.reduce((a, b) => a + b), values[0] > 0]).toEqual([expect.closeTo(1, 12), true]);
    });

    test('has QuTiP’s steady state', async () => {
      expect(entries(await steadyState({ hamiltonian: space.dense(fixed, ...all), jumps }))).toEqual(
        near(steady.flat(2), 8),
      );
    });

    test('is the mean of its trajectories', async () => {
      const observed = { ...system, observables: [space.number(0), space.spin('y', dims.length - 1)] };
      const [exact, sampled] = await Promise.all([
        solveLindblad(observed),
        solveTrajectories({ ...observed, trajectories: 300, tolerance: 1e-6, seed: 1 }),
      ]);
      sampled.expectations.forEach((row, i) =>
        row.forEach((estimate, k) => assertEstimateMatches(estimate, exact.expectations[i][k], 1e-5)),
      );
    });
  },
);

test('a decaying qubit jumps once, after an exponential time', async () => {
  const system = {
    hamiltonian: qubit.number(0),
    jumps: [scaleOperator(2, qubit.lower(0))],
    initial: excited,
    times: [0, 10],
  };
  const { records } = await solveTrajectories({ ...system, trajectories: 1000, seed: 1, tolerance: 1e-6 });
  expect(new Set(records.map(({ length }) => length))).toEqual(new Set([1]));
  assertEstimateMatches(
    { value: records.reduce((sum, [{ time }]) => sum + time, 0) / 1000, stdError: 0.25 / Math.sqrt(1000) },
    0.25,
  );
});

test('a driven, damped cavity settles to a coherent state; with several steady states, the start decides', async () => {
  const cavity = modes([24]);
  const hamiltonian = addOperators(scaleOperator(0.7, cavity.number(0)), cavity.lower(0), cavity.raise(0));
  const { re } = await steadyState({ hamiltonian, jumps: [scaleOperator(Math.sqrt(0.4), cavity.lower(0))] });
  expect(re[0]).toBeCloseTo(Math.exp(-1 / (0.7 ** 2 + 0.2 ** 2)), 7);
  const dephasing = { hamiltonian: qubit.number(0), jumps: [qubit.number(0)] };
  await expect(steadyState(dephasing)).rejects.toThrow('several steady states');
  const initial = { dims: [2], re: Float64Array.of(0.6, 0.8), im: new Float64Array(2) };
  expect([...(await steadyState({ ...dephasing, initial })).re]).toEqual(near([0.36, 0, 0, 0.64]));
});

test.each([
  [{ hamiltonian: qubit.lower(0) }, 'The Hamiltonian is not Hermitian'],
  [{ observables: [qubit.raise(0)] }, 'Observable 1 is not Hermitian'],
  [{ times: [1, 0] }, 'ascending'],
  [{ initial: { ...excited, re: Float64Array.of(1, 1) } }, 'sum to 2'],
  [{ hamiltonian: scaleOperator(() => NaN, qubit.number(0)) }, 'not a finite number'],
  [{ signal: AbortSignal.abort() }, 'aborted'],
])('refuses what would give a wrong number (%#)', (change, message) =>
  expect(solveSchrodinger({ hamiltonian: qubit.number(0), initial: excited, times, ...change })).rejects.toThrow(
    message,
  ),
);
