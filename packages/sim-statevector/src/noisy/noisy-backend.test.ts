import { bitsEqual, circuit, parameter } from '@q/circuit';
import { matrixDistance } from '@q/circuit/internal';
import { expectationZ, marginalCounts } from '@q/core';
import { amplitudeDamping, applyNoise, bitFlip, depolarizing, noiseModel } from '@q/noise';
import { pauli } from '@q/ops';
import { assertCountsMatch, referenceDensityMatrix, referenceExpectation, referenceProbabilities } from '@q/testing';
import { describe, expect, test } from 'vitest';
import { statevector } from '../statevector.js';
import { density, densityMatrix, trajectories } from './index.js';
import { brickwork, line, mixedNoise } from './test-support/circuits.js';

const run = async (backend, built, shots, seed = 1) => (await backend.sample([{ circuit: built, shots }], { seed }))[0];
const exact = async (backend, built, ...texts) =>
  (await backend.estimate([{ circuit: built, observables: texts.map((text) => pauli(text)) }]))[0];

/** Sampled ⟨Z⟩ of each qubit and neighbouring pair, against the density matrix's. The noise must have no readout error. */
async function expectMarginals(counts, built, noise, shots) {
  const sets = line(built.numQubits - 1).flatMap((q) => [[q], [q, q + 1]]);
  const { estimates } = await exact(density({ noise }), built, ...sets.map((set) => set.map((q) => `Z${q}`).join(' ')));
  sets.forEach((set, i) => {
    const { value } = estimates[i];
    expect(Math.abs(expectationZ(counts, set) - value)).toBeLessThan(5 * Math.sqrt((1.01 - value ** 2) / shots));
  });
}

describe.each([
  ['density', density],
  ['trajectories', trajectories],
])('%s', (_, simulator) => {
  test('a 2% readout error gives 2%', async () => {
    const { counts } = await run(simulator({ noise: noiseModel({ readout: 0.02 }) }), circuit(2).x(0).build(), 1e12);
    assertCountsMatch(counts, { '10': 0.98 ** 2, '00': 0.98 * 0.02, '11': 0.98 * 0.02, '01': 0.02 ** 2 });
  });

  const misreading = noiseModel({
    gates: [{ gate: 'x', channel: amplitudeDamping(0.25) }],
    readout: [{ qubit: 0, oneGivenZero: 0.1, zeroGivenOne: 0.3 }],
  });

  test('a misreading leaves the state alone, so two readings err independently', async () => {
    const twice = circuit(1, 2).x(0).measure(0, 0).measure(0, 1).build();
    const mixed = 0.75 * 0.7 * 0.3 + 0.25 * 0.9 * 0.1;
    const wanted = { '11': 0.75 * 0.49 + 0.25 * 0.01, '00': 0.75 * 0.09 + 0.25 * 0.81, '01': mixed, '10': mixed };
    assertCountsMatch((await run(simulator({ noise: misreading }), twice, 1e6)).counts, wanted);
  });

  test('a condition follows the bit that was read, and its body is noisy', async () => {
    const steered = circuit(2, 2)
      .x(0)
      .measure(0)
      .if(bitsEqual(0, 1), (body) => body.x(1))
      .measure(1)
      .build();
    const one = 0.75 * 0.7 + 0.25 * 0.1;
    const wanted = { '00': 1 - one, '11': 0.75 * one, '10': 0.25 * one };
    assertCountsMatch((await run(simulator({ noise: misreading }), steered, 1e6)).counts, wanted);
  });

  test('a noisy loop runs until it ends, or fails at its limit', async () => {
    const noise = noiseModel({
      gates: [
        { gate: 'x', channel: bitFlip(0.5) },
        { gate: 'y', channel: bitFlip(0.1) },
      ],
    });
    const loop = (limit) =>
      circuit(2, 2)
        .while(bitsEqual(0, 0), (body) => body.x(0).y(1).measure(0), limit)
        .measure(1)
        .build();
    // After k rounds, which has chance 2^−k, ⟨Z⟩ is (−0.8)^k.
    const z = -0.4 / 1.4;
    assertCountsMatch((await run(simulator({ noise }), loop(100), 1e5)).counts, {
      '10': (1 + z) / 2,
      '11': (1 - z) / 2,
    });
    await expect(run(simulator({ noise }), loop(3), 1000)).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
  });

  test('groups that never meet are simulated apart, on a chip of 156 qubits', async () => {
    const noise = { ...mixedNoise(3), readout: [] };
    const chip = circuit(156);
    for (const start of line(13).map((i) => 12 * i)) brickwork([start + 5, start, start + 9, start + 2], 3, chip);
    const { counts, details } = await run(simulator({ noise }), chip.build(), 1500);
    expect(Math.max(...details.noisy.map(({ qubits }) => qubits))).toBe(4);
    const alone = referenceProbabilities(applyNoise(brickwork(line(4), 3).build(), noise).circuit);
    for (const start of [0, 60, 144])
      assertCountsMatch(
        marginalCounts(
          counts,
          [5, 0, 9, 2].map((q) => start + q),
        ),
        alone,
      );
    const across = expectationZ(counts, [5, 17]) - expectationZ(counts, [5]) * expectationZ(counts, [17]);
    expect(Math.abs(across)).toBeLessThan(5 / Math.sqrt(1500));
  });

  test('the threads do not change the result', async () => {
    const built = brickwork(line(9), 12).build();
    const [one, two] = await Promise.all(
      [1, 2].map((threads) => run(simulator({ noise: mixedNoise(), threads }), built, 300)),
    );
    expect(two.counts).toEqual(one.counts);
  });

  test('a sweep binds each task', async () => {
    const turn = circuit(1).rx(parameter('a'), 0).build();
    const noise = noiseModel({ gates: [{ gate: 'rx', channel: amplitudeDamping(0.3) }] });
    const results = await simulator({ noise }).sample(
      [1, 2].map((a) => ({ circuit: turn, parameters: [a], shots: 1e6 })),
      { seed: 1 },
    );
    results.forEach(({ counts }, i) => {
      const one = 0.7 * Math.sin((i + 1) / 2) ** 2;
      assertCountsMatch(counts, { 0: 1 - one, 1: one });
    });
  });

  test('a state past maxBytes is refused', async () => {
    const refused = run(simulator({ noise: mixedNoise(), maxBytes: 1000 }), brickwork(line(8), 8).build(), 10);
    await expect(refused).rejects.toMatchObject({ code: 'STATE_TOO_LARGE' });
  });

  test('an abort stops a run, and the backend goes on working', async () => {
    const backend = simulator({ noise: mixedNoise(), threads: 1 });
    const tasks = [{ circuit: brickwork(line(11), 60).build(), shots: 1e5 }];
    await expect(backend.sample(tasks, { signal: AbortSignal.timeout(20) })).rejects.toMatchObject({ code: 'ABORTED' });
    expect((await run(backend, circuit(1).build(), 5)).shots).toBe(5);
  });
});

describe('trajectories agree with the density matrix', () => {
  const gatesOnly = (strength) => ({ ...mixedNoise(strength), readout: [] });

  test.each([
    ['weak noise', 8, 10, 0.2, 20_000, {}],
    ['strong damping', 6, 10, 10, 3000, {}],
    ['float32', 8, 10, 1, 3000, { float32: true }],
    ['room for three states', 6, 6, 1, 3000, { maxBytes: 3 * 16 * 2 ** 6 }],
    ['room for one state', 6, 6, 1, 1000, { maxBytes: 16 * 2 ** 6 }],
  ])('%s', async (_, width, layers, strength, shots, options) => {
    const [built, noise] = [brickwork(line(width), layers).build(), gatesOnly(strength)];
    await expectMarginals((await run(trajectories({ noise, ...options }), built, shots)).counts, built, noise, shots);
  });

  test('on 19 qubits, where the statevector simulator holds the states', async () => {
    const builder = brickwork(line(19), 2);
    const built = builder
      .channel(amplitudeDamping(0.6), 3)
      .x(7)
      .cx(7, 8)
      .channel(amplitudeDamping(0.5), 8)
      .cx(9, 8)
      .build();
    await expectMarginals((await run(trajectories(), built, 5000)).counts, built, noiseModel(), 5000);
  });
});

describe('statevector({ noise })', () => {
  const methodFor = async (built, shots) =>
    (await run(statevector({ noise: mixedNoise(0.3) }), built, shots)).details.noisy[0].method;

  test('chooses the cheaper method', async () => {
    const deep = brickwork(line(9), 20).build();
    expect(await methodFor(deep, 20)).toBe('trajectories');
    expect(await methodFor(deep, 1e6)).toBe('density');
  });

  test('estimates exactly, and says that readout error is left out', async () => {
    const [built, noise] = [brickwork(line(5), 6).build(), mixedNoise()];
    const text = '0.7*X0 Y1 - 1.2*Z1 Z4 + Y2 X3 Z4 + 3';
    const { estimates, warnings } = await exact(statevector({ noise }), built, text);
    expect(estimates[0].value).toBeCloseTo(referenceExpectation(applyNoise(built, noise).circuit, pauli(text)), 11);
    expect(warnings.map(({ code }) => code)).toEqual(['READOUT_IGNORED']);
  });

  test('estimates local terms of a shallow circuit of 70 qubits exactly', async () => {
    const noise = noiseModel({ gates: [{ gate: 'cx', channel: depolarizing(0.1, 2) }] });
    const ghz = circuit(70).h(0);
    for (const q of line(69)) ghz.cx(q, q + 1);
    const chain = line(69)
      .map((q) => `Z${q} Z${q + 1}`)
      .join(' + ');
    const { estimates } = await exact(statevector({ noise }), ghz.build(), chain, 'X'.repeat(70));
    // Each pair feels its own gate and the next; the string of X feels all 69.
    expect(estimates[0].value).toBeCloseTo(68 * 0.81 + 0.9, 10);
    expect(estimates[1].value / 0.9 ** 69).toBeCloseTo(1, 10);
  });

  test('adds up the few trajectories of a circuit whose density matrix is too large', async () => {
    const built = brickwork(line(8), 10)
      .channel(amplitudeDamping(0.3), 2)
      .cx(2, 3)
      .channel(depolarizing(0.2, 2), 3, 4)
      .build();
    const text = 'Z2 Z3 + 0.5*X4 - Z7';
    await expect(exact(density({ maxBytes: 2 ** 15 }), built, text)).rejects.toMatchObject({ code: 'STATE_TOO_LARGE' });
    const { estimates } = await exact(statevector({ maxBytes: 2 ** 15 }), built, text);
    expect(estimates[0].value).toBeCloseTo((await exact(density(), built, text)).estimates[0].value, 11);
  });

  test('runs a wide circuit that stays in basis states, and refuses one that does not', async () => {
    const chain = circuit(60).x(0);
    for (const q of line(59)) chain.cx(q, q + 1);
    const flips = noiseModel({ gates: [{ gate: 'x', channel: bitFlip(0.2) }] });
    const { counts } = await run(statevector({ noise: flips }), chain.build(), 10_000);
    assertCountsMatch(counts, { ['1'.repeat(60)]: 0.8, ['0'.repeat(60)]: 0.2 });
    const refused = run(statevector({ noise: mixedNoise() }), brickwork(line(60), 4).build(), 10);
    await expect(refused).rejects.toMatchObject({ code: 'STATE_TOO_LARGE' });
  });

  test('refuses a gradient, and anything but a model', async () => {
    const task = { circuit: circuit(1).build(), observables: [pauli('Z')] };
    await expect(statevector({ noise: mixedNoise() }).gradient([task])).rejects.toMatchObject({ code: 'UNSUPPORTED' });
    await expect(statevector({ noise: bitFlip(0.1) }).estimate([task])).rejects.toThrow('not a noise model');
  });
});

describe('densityMatrix', () => {
  test('equals the dense reference on five qubits', async () => {
    const [built, noise] = [brickwork([4, 0, 2, 1, 3], 4).build(), mixedNoise()];
    const wanted = referenceDensityMatrix(applyNoise(built, noise).circuit);
    expect(matrixDistance(await densityMatrix(built, { noise }), wanted)).toBeLessThan(1e-13);
  });

  test('keeps the chosen qubits of a wide circuit, in their order', async () => {
    const { re } = await densityMatrix(circuit(156).x(100).h(3).cx(3, 50).build(), { qubits: [100, 50] });
    expect([re[0], re[5], re[10], re[15], re[7]].map((x) => Number(x.toFixed(12)))).toEqual([0, 0.5, 0, 0.5, 0]);
  });

  test('refuses too many qubits', async () => {
    await expect(densityMatrix(circuit(14).build())).rejects.toMatchObject({ code: 'STATE_TOO_LARGE' });
  });
});
