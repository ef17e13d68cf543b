import { circuit, evaluateAngle } from '@q/circuit';
import { parseFormula } from '@q/circuit/internal';
import { assertCountsMatch, referenceState } from '@q/testing';
import { describe, expect, test } from 'vitest';
import { goat, grape, simulatePulses, toPulseCsv } from '../index.js';
import qutip from '../test-support/qutip.json';

const near = (values, digits = 7) => values.map((value) => expect.closeTo(value, digits));
const qubit = { h_str: ['w*O0', 'g*X0||D0'], vars: { w: 0, g: 0.062832 }, qub: { 0: 2 } };
const qutrits = {
  h_str: ['w_0*O0', 'w_1*O1', 'd*O0*(O0-I0)', 'd*O1*(O1-I1)', 'J*(SP0*SM1 + SM0*SP1)', 'O*(SM0 + SP0)||D0'],
  ...{ osc: {}, qub: { 0: 3, 1: 3 }, vars: { w_0: 5.114, w_1: 4.914, d: -0.33, J: 0.004, O: 0.06 } },
};
const driven = {
  ...{
    hamiltonian: qutrits,
    frequencies: { D0: 0.8139 },
    t1: { 0: 300, 1: 100 },
    t2: { 0: 200 },
    populations: { 1: 0.3 },
  },
  schedule: [
    { channel: 'D0', frameChange: 0.4 },
    { channel: 'D0', shape: 'drag', duration: 40, sigma: 8, beta: 2, amplitude: 1.5 },
  ],
};

test('two qutrits match QuTiP in the lab frame, and nearly so in the rotating one', async () => {
  const { state, diagonal, occupations, counts } = await simulatePulses(driven, { shots: 5000, seed: 1 });
  expect(Array.from(state.re, (value, i) => [value, state.im[i]]).flat()).toEqual(near(qutip.qutrits.flat(2), 6));
  expect(occupations[0]).toBeCloseTo(
    diagonal.reduce((sum, chance, i) => sum + (i % 3) * chance, 0),
    12,
  );
  assertCountsMatch(counts, Object.fromEntries(diagonal.map((chance, i) => [`${i % 3}${Math.floor(i / 3)}`, chance])));
  expect((await simulatePulses({ ...driven, frame: 'rotating', frameFrequencies: { 1: 0.78 } })).diagonal).toEqual(
    near(diagonal, 2),
  );
});

test.each([
  [{ shape: 'square', duration: 10, amplitude: 0.5 }, 5],
  [{ shape: 'gaussian', duration: 1000, sigma: 2 }, 2 * Math.sqrt(2 * Math.PI)],
  [{ shape: 'samples', dt: 0.1, samples: [30, -10, [50, 9]] }, 7],
  [{ shape: 'formula', duration: 3, formula: 'a*t^2', parameters: { a: 0.5 } }, 4.5],
])('the pulse %j turns a qubit by its area', async (pulse, area) => {
  const { series } = await simulatePulses({ hamiltonian: qubit, schedule: [{ channel: 'D0', start: 7.3, ...pulse }] });
  expect([series.Y0.at(-1), series.Z0.at(-1)]).toEqual(
    near([-Math.sin(2 * 0.062832 * area), Math.cos(2 * 0.062832 * area)]),
  );
});

test('a frame change between two half turns gives a Ramsey fringe', async () => {
  const half = { channel: 'D0', shape: 'square', duration: Math.PI / 2 / 0.062832 };
  const hamiltonian = { ...qubit, vars: { ...qubit.vars, w: 10 * Math.PI } };
  const program = { hamiltonian, frequencies: { D0: 5 }, schedule: [half, { channel: 'D0', frameChange: 1.1 }, half] };
  expect((await simulatePulses({ ...program, frame: 'rotating' })).occupations).toEqual(near([Math.cos(0.55) ** 2]));
  expect((await simulatePulses(program)).occupations).toEqual(near([Math.cos(0.55) ** 2], 2));
});

test('sums and oscillators are read, and the series is CSV', async () => {
  const hamiltonian = {
    h_str: ['_SUM[i,0,0,2*np.pi*j{i+1}*(Sp{i}*A0 + Sm{i}*C0)]', 'X0||U3'],
    vars: { j1: 0.05 },
    qub: { 0: 2 },
    osc: { 0: 4 },
  };
  const result = await simulatePulses({ hamiltonian, populations: { 1: 2 }, duration: 2.5 }, { loggingPeriod: 1 });
  expect(result.series.N0).toEqual(near([0, 1, 2, 2.5].map((t) => Math.sin(0.1 * Math.PI * Math.SQRT2 * t) ** 2)));
  expect(toPulseCsv(result)).toMatch(/^Time,U3,N0,X0,Y0,Z0,N1,X1,Y1,Z1\n0,0,0,0,0,1,2,0,0,-3\n(.*\n){3}$/);
});

test('formulas follow the usual precedence', () => {
  expect(
    ['-2^2', '2^3^2', '2^-1*4', '8/4/2', '1-2-3', 'exp(-3^2/(2*1.5^2))'].map((text) =>
      evaluateAngle(parseFormula(text)),
    ),
  ).toEqual([-4, 512, 2, 1, -4, Math.exp(-2)]);
});

test.each([
  [{ hamiltonian: { ...qubit, h_str: ['w*X1'] } }, '"X1" is neither'],
  [{ hamiltonian: { ...qubit, h_str: ['g*Sp0'] } }, 'not Hermitian'],
  [{ hamiltonian: { ...qubit, h_str: ['process.exit(1)'] } }, 'column 8'],
  [{ hamiltonian: { ...qubit, h_str: ['_SUM[i,0,999999999,X0]'] } }, 'over 10000 terms'],
  [{ hamiltonian: { ...qubit, h_str: ['('.repeat(1e5)] } }, 'at most 2000'],
  [{ schedule: [{ channel: 'D1', shape: 'square', duration: 1 }] }, 'channels: D0'],
  [{ schedule: [{ channel: 'D0', shape: 'square', duration: 1, amp: 2 }] }, 'has no "amp"'],
  [{ T1: { 0: 1 } }, 'has no "T1"'],
  [{ t1: { 0: 1 }, t2: { 0: 3 } }, 'more than twice'],
])('refuses a bad program (%#)', (change, message) =>
  expect(simulatePulses({ hamiltonian: qubit, duration: 1, ...change })).rejects.toThrow(message),
);

describe('optimal control', () => {
  /** The fidelity, from simulating the schedule on each basis state in turn. */
  async function confirmed(model, schedule, target, levels) {
    const size = 2 ** target.numQubits;
    const trace = [0, 0];
    for (let bits = 0; bits < size; bits++) {
      const populations = Object.fromEntries(Array.from({ length: target.numQubits }, (_, k) => [k, (bits >> k) & 1]));
      const start = circuit(target.numQubits);
      for (const [k, isSet] of Object.entries(populations)) if (isSet) start.x(Number(k));
      const [wanted, { state }] = [
        referenceState(start.append(target).build()),
        await simulatePulses({ ...model, schedule, populations }),
      ];
      wanted.re.forEach((re, i) => {
        const at = (i & 1) + levels * (i >> 1);
        trace[0] += re * state.re[at] + wanted.im[i] * state.im[at];
        trace[1] += re * state.im[at] - wanted.im[i] * state.re[at];
      });
    }
    return (Math.hypot(...trace) / size) ** 2;
  }

  const transmon = (k) => [`2*pi*f${k}*O${k}`, `pi*alpha*O${k}*(O${k}-1)`, `2*pi*0.1*X${k}||D${k}`];
  const vars = { f0: 5, f1: 5.1, alpha: -0.3 };

  test.each([
    [
      'X on a three-level transmon',
      circuit(1).x(0).build(),
      10,
      0.9999,
      { hamiltonian: { h_str: transmon(0), vars, qub: { 0: 3 } }, frequencies: { D0: 5 } },
    ],
    [
      'CNOT on two',
      circuit(2).cx(0, 1).build(),
      50,
      0.999,
      {
        hamiltonian: { h_str: [...transmon(0), ...transmon(1), '2*pi*0.02*X0*X1'], vars, qub: { 0: 3, 1: 3 } },
        frequencies: { D0: 5.05, D1: 5.05 },
      },
    ],
  ])('GRAPE makes %s', async (_, target, duration, fidelity, system) => {
    const model = { ...system, frame: 'rotating' };
    const found = await grape({ model, circuit: target, duration, dt: 1, targetFidelity: fidelity });
    expect([found.converged, found.fidelity > fidelity]).toEqual([true, true]);
    expect(await confirmed(model, found.schedule, target, 3)).toBeCloseTo(found.fidelity, 6);
  });

  test('GOAT finds the Gaussian of XACC’s Rx example', async () => {
    const [model, target] = [{ hamiltonian: qubit }, circuit(1).rx(1.57, 0).build()];
    const controls = { D0: 'exp(-t^2/(2*sigma^2))' };
    const { schedule } = await goat({
      model,
      circuit: target,
      duration: 100,
      controls,
      parameters: { sigma: 8 },
      targetFidelity: 1 - 1e-9,
    });
    // Half a Gaussian has the area σ√(π/2).
    expect(schedule[0].parameters.sigma).toBeCloseTo(1.57 / 2 / 0.062832 / Math.sqrt(Math.PI / 2), 2);
    expect(await confirmed(model, schedule, target, 2)).toBeGreaterThan(1 - 1e-7);
  });

  test('a pulse that is too short to do it says so', async () => {
    const found = await grape({ model: { hamiltonian: qubit }, circuit: circuit(1).x(0).build(), duration: 10, dt: 1 });
    expect([found.converged, found.fidelity]).toEqual([false, expect.closeTo(Math.sin(0.62832) ** 2, 6)]);
  });
});
