import { bitsEqual, circuit, circuitMatrix, defineGate } from '@q/circuit';
import { createRandom, marginalCounts, probabilities } from '@q/core';
import { shuffle } from '@q/core/internal';
import {
  amplitudeDamping,
  bitFlip,
  depolarizing,
  krausChannel,
  krausOperators,
  noiseModel,
  pauliChannel,
  phaseFlip,
} from '@q/noise';
import { pauli, randomPauliSum } from '@q/ops';
import { statevector } from '@q/sim-statevector';
import {
  arbitraryEstimateTask,
  assertCountsMatch,
  backendChecks,
  referenceExpectation,
  referenceProbabilities,
} from '@q/testing';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { extendedStabilizer, stabilizer } from './backend.js';
import { isClifford } from './cost.js';

describe('stabilizer conforms', () => {
  const backend = stabilizer({ threads: 1 });
  for (const { name, run } of backendChecks(backend, { clifford: true, dynamic: true, noise: 'pauli', numRuns: 30 }))
    test(name, run);
});

describe('extendedStabilizer conforms', () => {
  const backend = extendedStabilizer({ threads: 1 });
  for (const { name, run } of backendChecks(backend, { dynamic: true, noise: 'pauli', numRuns: 20 })) test(name, run);
});

const EDGES = [31, 32, 33, 53, 54, 63, 64, 65, 127, 128, 129];
const clifford = stabilizer({ threads: 1 });
const extended = extendedStabilizer({ threads: 1 });
const dense = statevector({ threads: 1 });

const sample = async (backend, built, shots = 4000, seed = 1) =>
  (await backend.sample([{ circuit: built, shots }], { seed }))[0];
const estimate = async (backend, built, ...observables) =>
  (
    await backend.estimate([
      { circuit: built, observables: observables.map((text) => (text.terms ? text : pauli(text))) },
    ])
  )[0];
const values = async (...args) => (await estimate(...args)).estimates.map(({ value }) => value);

describe.each([
  { backend: clifford, shape: { clifford: true, maxQubits: 9, maxGates: 80 } },
  { backend: extended, shape: { maxQubits: 8, maxGates: 16 } },
])('$backend.id', ({ backend, shape }) => {
  test('agrees with the statevector simulator', async () => {
    await fc.assert(
      fc.asyncProperty(arbitraryEstimateTask(shape), async (task) => {
        const [[ours], [theirs]] = await Promise.all([backend.estimate([task]), dense.estimate([task])]);
        ours.estimates.forEach(({ value }, i) => expect(value).toBeCloseTo(theirs.estimates[i].value, 8));
        const [{ counts }] = await backend.sample([{ ...task, shots: 4000 }], { seed: 1 });
        const [many] = await dense.sample([{ ...task, shots: 1e12 }], { seed: 1 });
        assertCountsMatch(counts, probabilities(many.counts));
      }),
      { numRuns: 60, seed: 7 },
    );
  });
});

describe.each(EDGES)('at %i qubits', (width) => {
  const random = createRandom(width);
  const qubits = [...new Array(width).keys()];
  const pairs = Array.from({ length: 8 * width }, () => shuffle(random, [...qubits]).slice(0, 2));

  test('a network of CX gates on coins and fixed bits can be undone by hand', async () => {
    const inputs = qubits.map(() => ['h', 'x', 'id'][random.int(3)]);
    const builder = circuit(width);
    inputs.forEach((name, qubit) => builder.gate(name, [qubit]));
    for (const [a, b] of pairs) builder.cx(a, b).s(a).cz(a, b);
    // A T gate just before the end changes no outcome, but it takes the other method.
    for (const [backend, built] of [
      [clifford, builder.build()],
      [extended, builder.t(width - 1).build()],
    ]) {
      const undone = Object.keys((await sample(backend, built, 60)).counts).map((outcome) => {
        const bits = Array.from(outcome, Number);
        for (const [a, b] of pairs.toReversed()) bits[b] ^= bits[a];
        return bits;
      });
      const seen = qubits.map((qubit) => [...new Set(undone.map((bits) => bits[qubit]))].sort().join(''));
      expect(seen).toEqual(inputs.map((name) => ({ h: '01', x: '1', id: '0' })[name]));
    }
  });

  test.each([clifford, extended])(
    'a small dynamic circuit across the edge matches the reference on $id',
    async (backend) => {
      // These gates leave |0…0⟩ as it is, and make every string of the tableau dense.
      const scrambled = circuit(width, 4);
      for (const [a, b] of pairs) scrambled.cx(a, b).s(b);
      const [a, b, c, d] = [width - 1, 0, width - 2, width >> 1];
      const finish = (builder) => {
        builder
          .h(a)
          .ry(backend === extended ? 0.7 : Math.PI, d)
          .cx(a, b)
          .sx(c)
          .cy(c, d)
          .s(a)
          .measure(c, 0)
          .reset(c);
        builder
          .if(bitsEqual(0, 1), (body) => body.x(a))
          .cx(d, c)
          .channel(bitFlip(0.2), b)
          .cz(a, d);
        return builder.measure(a, 1).measure(b, 2).measure(c, 3).build();
      };
      const [wide, plain] = [finish(scrambled), finish(circuit(width, 4))];
      assertCountsMatch((await sample(backend, wide)).counts, referenceProbabilities(plain));
      const observable = pauli(`Z${c} Z${d} + 2*Z${d} + 4*Y${a} X${b} Z${d} + 8*Y${a} X${b}`);
      expect((await values(backend, wide, observable))[0]).toBeCloseTo(referenceExpectation(plain, observable), 10);
    },
  );
});

describe('stabilizer', () => {
  test('teleports down a line of 2001 qubits, with frames', async () => {
    const builder = circuit(2001, 2001).sx(0);
    for (let q = 0; q < 2000; q += 2) {
      builder
        .h(q + 1)
        .cx(q + 1, q + 2)
        .cx(q, q + 1)
        .h(q)
        .measure(q)
        .measure(q + 1);
      builder.if(bitsEqual(q + 1, 1), (body) => body.x(q + 2)).if(bitsEqual(q, 1), (body) => body.z(q + 2));
      builder.channel(phaseFlip(0.001), q + 2);
    }
    const result = await estimate(clifford, builder.build(), 'Y2000');
    expect(result.estimates[0].value).toBeCloseTo(-(0.998 ** 1000), 12);
    expect(result.details.stabilizer).toEqual({ method: 'frames', error: 0, rotations: 0, denseQubits: 0 });
    const { counts } = await sample(clifford, builder.sx(2000).measure(2000).build(), 2000);
    assertCountsMatch(marginalCounts(counts, [2000]), { 0: (1 - 0.998 ** 1000) / 2, 1: (1 + 0.998 ** 1000) / 2 });
  });

  test('corrects by a whole syndrome register with frames, and by any other gate with branches', async () => {
    const build = (correct) => {
      const builder = circuit(5, 3).x(0).x(1).x(2);
      for (const qubit of [0, 1, 2]) builder.channel(bitFlip(0.1 * (qubit + 1)), qubit);
      builder.cx(0, 3).cx(1, 3).cx(1, 4).cx(2, 4).measure(3, 0).measure(4, 1);
      return builder
        .if(bitsEqual([0, 1], 1), correct)
        .measure(0, 2)
        .build();
    };
    for (const [method, built] of [
      ['frames', build((body) => body.x(0))],
      ['frames', build((body) => body.x(0).channel(pauliChannel({ X: 0.1, Y: 0.3, Z: 0.2 }), 0))],
      ['branches', build((body) => body.h(0))],
    ]) {
      const { counts, details } = await sample(clifford, built, 20_000);
      expect(details.stabilizer.method).toBe(method);
      assertCountsMatch(counts, referenceProbabilities(built));
    }
  });

  test('recognises Clifford gates however they are written', async () => {
    const tt = defineGate('tt', circuit(1).t(0).t(0).build());
    const swirl = circuitMatrix(circuit(4).h(3).cy(3, 1).iswap(1, 0).ecr(2, 0).sdg(2).build());
    const built = circuit(4)
      .h(0)
      .call(tt, [0])
      .u(0, 0.3, -0.3, 1)
      .rx((-7 * Math.PI) / 2, 1)
      .cp(Math.PI, 0, 1)
      .crz(Math.PI, 1, 2)
      .controlled([0], (body) => body.y(3), [0])
      .pauliRotation(Math.PI / 2, 'XYZ', [3, 0, 2])
      .unitary(swirl, [2, 0, 3, 1])
      .build();
    const everyPauli = randomPauliSum(4, 256, { seed: 1 });
    expect(isClifford(built)).toBe(true);
    expect((await values(clifford, built, everyPauli))[0]).toBeCloseTo(referenceExpectation(built, everyPauli), 10);
  });

  test('refuses any other gate by name and position', async () => {
    const built = circuit(3, 1)
      .h(0)
      .measure(0)
      .if(bitsEqual(0, 1), (body) => body.x(1).ccx(2, 0, 1))
      .build();
    const noisy = stabilizer({ noise: noiseModel({ gates: [{ gate: 'h', channel: bitFlip(0.1) }] }) });
    for (const backend of [clifford, noisy]) {
      await expect(sample(backend, built)).rejects.toThrow(
        'Instruction 2 (ccx on [2, 0, 1], inside if): It is not a Clifford gate.',
      );
    }
    await expect(estimate(clifford, circuit(2).h(0).t(1).build(), 'Z0')).rejects.toMatchObject({
      code: 'UNSUPPORTED',
      details: { position: 1, name: 't' },
    });
    const damped = stabilizer({ noise: noiseModel({ gates: [{ gate: 'h', channel: amplitudeDamping(0.1) }] }) });
    await expect(sample(damped, circuit(1).h(0).build())).rejects.toThrow(/With the noise model .* is not Pauli noise/);
  });

  test('rounds near misses only when asked, and says what that can cost', async () => {
    const built = circuit(1).rx(1.5708, 0).rx(1.57, 0).build();
    await expect(sample(clifford, built)).rejects.toThrow('0.0000037 away from a multiple of π/2');
    const { counts, warnings, details } = await sample(stabilizer({ angleTolerance: 1e-3 }), built, 10);
    expect(counts).toEqual({ 1: 10 });
    expect(warnings.map(({ code }) => code)).toEqual(['ROUNDED_ANGLES']);
    expect(details.stabilizer.error).toBeCloseTo(0.0004, 12);
  });

  test('applies a noise model, with readout errors that conditions see', async () => {
    const noise = noiseModel({
      gates: [{ gate: 'cx', channel: depolarizing(0.2, 2) }],
      readout: [{ qubit: 0, oneGivenZero: 0.05, zeroGivenOne: 0.3 }],
    });
    const plain = circuit(2).x(0).cx(0, 1).build();
    const exact = await estimate(stabilizer({ noise }), plain, 'Z1');
    expect(exact.estimates[0].value).toBeCloseTo(-0.8, 12);
    expect(exact.warnings.map(({ code }) => code)).toEqual(['READOUT_IGNORED']);
    const builder = circuit(2, 3)
      .h(0)
      .measure(0, 0)
      .if(bitsEqual(0, 1), (body) => body.x(1))
      .measure(1, 1)
      .measure(0, 2);
    const chances = {
      '000': (0.95 ** 2 + 0.3 ** 2) / 2,
      '111': (0.05 ** 2 + 0.7 ** 2) / 2,
      '001': (0.95 * 0.05 + 0.21) / 2,
      '110': (0.95 * 0.05 + 0.21) / 2,
    };
    assertCountsMatch((await sample(stabilizer({ noise }), builder.build(), 20_000)).counts, chances);
    assertCountsMatch((await sample(extendedStabilizer({ noise }), builder.t(1).build(), 20_000)).counts, chances);
  });

  test('takes Kraus operators that are Pauli noise', async () => {
    const built = circuit(2)
      .h(0)
      .channel(krausChannel(krausOperators(pauliChannel({ XY: 0.1, IX: 0.25 }))), 1, 0)
      .build();
    expect(await values(clifford, built, 'Z1', 'X0')).toEqual([expect.closeTo(0.8, 12), expect.closeTo(0.8, 12)]);
  });

  test('pays nothing for idle qubits, and refuses a tableau that does not fit', async () => {
    const builder = circuit(500_000, 1).x(499_999);
    expect(await values(clifford, builder.build(), 'Z499999', 'Z7')).toEqual([-1, 1]);
    expect((await sample(clifford, builder.measure(499_999, 0).build(), 2)).counts).toEqual({ 1: 2 });
    const small = stabilizer({ maxBytes: 2 ** 20, threads: 1 });
    const { numQubits } = await small.target();
    await sample(small, circuit(numQubits, 1).measure(0).build(), 1);
    await expect(sample(small, circuit(numQubits + 1).build(), 1)).rejects.toMatchObject({ code: 'STATE_TOO_LARGE' });
  });

  test('draws a trillion shots of a static circuit in bulk', async () => {
    assertCountsMatch((await sample(clifford, circuit(3).h(0).cx(0, 2).x(2).build(), 1e12)).counts, {
      '001': 0.5,
      '100': 0.5,
    });
  });

  test('a seed gives the same counts on one thread and on two', async () => {
    const built = circuit(3).h(0).cx(0, 2).channel(depolarizing(0.3), 2).build();
    expect((await sample(stabilizer({ threads: 2 }), built, 1e5)).counts).toEqual(
      (await sample(clifford, built, 1e5)).counts,
    );
  });
});
