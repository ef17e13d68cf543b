import { circuit, createCircuit, gate, inverse } from '@q/circuit';
import { addCounts, createRandom, expectationZ, marginalCounts } from '@q/core';
import { shuffle } from '@q/core/internal';
import { amplitudeDamping, bitFlip } from '@q/noise';
import { pauli, pauliSum } from '@q/ops';
import { assertCountsMatch, referenceExpectation, referenceProbabilities } from '@q/testing';
import { describe, expect, test } from 'vitest';
import { extendedStabilizer } from '../backend/backend.js';
import { extendedStabilizerCost, isClifford } from '../backend/cost.js';

const backend = extendedStabilizer({ threads: 1 });
const sample = async (built, shots, seed = 1) => (await backend.sample([{ circuit: built, shots }], { seed }))[0];

function scramble(qubits, depth, random, names = ['h', 's', 'sx', 'y']) {
  return Array.from({ length: depth }, () => {
    const order = shuffle(random, [...qubits]);
    const singles = order.map((qubit) => gate(names[random.int(names.length)], [qubit]));
    return singles.concat(
      Array.from({ length: order.length >> 1 }, (_, i) => gate('cx', order.slice(2 * i, 2 * i + 2))),
    );
  }).flat();
}

const range = (count, start = 0) => Array.from({ length: count }, (_, i) => start + i);
/** Rotations by lopsided angles, each between random layers. */
const doped = (qubits, count, random) =>
  range(count).flatMap((i) => [
    ...scramble(qubits, 2, random),
    gate('ry', [qubits[random.int(qubits.length)]], [0.4 + 0.1 * i]),
  ]);

test.each([1, 2, 5, 6])('separate blocks are sampled as the reference is, seed %i', async (seed) => {
  const random = createRandom(seed);
  const instructions = [
    ...doped(range(6), 3 + seed, random),
    ...doped(range(5, 6), 5, random),
    ...scramble(range(11), seed % 2, random),
  ];
  const built = createCircuit({ numQubits: 11, instructions });
  const reference = referenceProbabilities(built);
  // Few shots are drawn through cascades, and many from tables.
  const few = await backend.sample(
    range(60).map(() => ({ circuit: built, shots: 40 })),
    { seed },
  );
  const pooled = addCounts(few.map(({ counts }) => counts));
  assertCountsMatch(pooled, reference);
  for (const clbits of [
    [0, 1, 2, 3],
    [4, 5, 6, 7],
    [8, 9, 10, 0],
  ]) {
    assertCountsMatch(marginalCounts(pooled, clbits), marginalCounts(reference, clbits));
  }
  assertCountsMatch((await sample(built, 1e9)).counts, reference);
});

describe('with 50 qubits', () => {
  test('16 T gates give the outcomes of the same circuit before it was spread out', async () => {
    const random = createRandom(8);
    const small = range(16).flatMap((i) => [
      ...scramble(range(12), 1, random),
      gate('h', [i % 12]),
      gate('t', [i % 12]),
    ]);
    const network = scramble(range(50), 8, random, ['s', 'id']);
    const { counts, details } = await sample(
      createCircuit({ numQubits: 50, instructions: [...small, ...network] }),
      20_000,
    );
    const undone = {};
    for (const [outcome, count] of Object.entries(counts)) {
      const bits = Array.from(outcome, Number);
      for (const { qubits } of network.toReversed()) if (qubits.length === 2) bits[qubits[1]] ^= bits[qubits[0]];
      undone[bits.join('')] = count;
    }
    expect(marginalCounts(undone, range(38, 12))).toEqual({ ['0'.repeat(38)]: 20_000 });
    assertCountsMatch(
      marginalCounts(undone, range(12)),
      referenceProbabilities(createCircuit({ numQubits: 12, instructions: small })),
    );
    expect(details.stabilizer).toMatchObject({ method: 'branches', error: 0, rotations: 16 });
  });

  test('30 scrambled rotations need about 2^15 amplitudes, and their parities have the exact means', async () => {
    const random = createRandom(9);
    const rotations = range(30).map((qubit) => gate('ry', [qubit], [0.25]));
    // Half of the results become strings of X's on the rotated qubits, and half strings of Z's, whose means are large.
    const instructions = [
      ...rotations,
      ...scramble(range(30), 10, random, ['id']),
      ...range(15).map((qubit) => gate('h', [qubit])),
    ];
    const built = createCircuit({ numQubits: 50, instructions });
    const { counts, details } = await sample(built, 3000);
    const parities = range(29).flatMap((qubit) => [[qubit], [qubit, qubit + 1]]);
    const observables = parities.map((qubits) => pauli(qubits.map((qubit) => `Z${qubit}`).join(' ')));
    const [{ estimates }] = await backend.estimate([{ circuit: built, observables }]);
    estimates.forEach(({ value }, i) => expect(Math.abs(expectationZ(counts, parities[i]) - value)).toBeLessThan(0.07));
    expect(estimates.at(-1).value).toBeGreaterThan(0.4);
    expect(details.stabilizer.denseQubits).toSatisfy((qubits) => qubits >= 13 && qubits <= 18);
  });
});

test('a hundred rotations cost little where the observable or the few measured bits keep them apart', async () => {
  const clifford = createCircuit({ numQubits: 100, instructions: scramble(range(100), 6, createRandom(3)) });
  const builder = circuit(101, 1);
  for (const qubit of range(100)) builder.ry(0.1, qubit);
  builder.append(clifford).append(inverse(clifford));
  for (const qubit of range(100)) builder.cx(qubit, 100);
  const [{ estimates, details }] = await backend.estimate([{ circuit: builder.build(), observables: [pauli('Z100')] }]);
  expect(estimates[0].value).toBeCloseTo(Math.cos(0.1) ** 100, 12);
  expect(details.stabilizer.denseQubits).toBe(1);
  const one = (1 - Math.cos(0.1) ** 100) / 2;
  assertCountsMatch((await sample(builder.measure(100, 0).build(), 1e9)).counts, { 0: 1 - one, 1: one });
});

test('Toffoli gates on basis states need no amplitudes for long', async () => {
  const builder = circuit(41).x(0);
  for (let qubit = 0; qubit < 40; qubit += 2) builder.x(qubit + 1).ccx(qubit, qubit + 1, qubit + 2);
  expect((await sample(builder.build(), 5)).counts).toEqual({ ['1'.repeat(41)]: 5 });
});

test('gates with many controls are expanded exactly', async () => {
  const builder = circuit(6);
  for (const qubit of range(6)) builder.ry(1 + 0.3 * qubit, qubit);
  const built = builder.controlled([4, 0, 5, 1], (body) => body.u(0.3, 1.1, -2, 2).swap(2, 3), [1, 0, 1, 1]).build();
  const observable = pauliSum([{ paulis: 'ZIXYIX' }, { paulis: 'IYZIXZ', coefficient: 3 }, { paulis: 'IIZIII' }]);
  const [{ estimates }] = await backend.estimate([{ circuit: built, observables: [observable] }]);
  expect(estimates[0].value).toBeCloseTo(referenceExpectation(built, observable), 10);
});

describe('cost', () => {
  const heavy = createCircuit({ numQubits: 40, instructions: doped(range(40), 80, createRandom(4)) });

  test('is what the run then reports', async () => {
    const built = createCircuit({ numQubits: 20, instructions: doped(range(20), 14, createRandom(5)) });
    const { rotations, denseQubits, branches } = extendedStabilizerCost(built, { shots: 100 });
    expect((await sample(built, 100)).details.stabilizer).toMatchObject({ rotations, denseQubits });
    expect(extendedStabilizerCost(built, { shots: 100, maxDenseQubits: denseQubits })).toBeDefined();
    expect(extendedStabilizerCost(built, { shots: 100, maxDenseQubits: denseQubits - 1 })).toBeUndefined();
    expect([rotations, branches]).toEqual([14, false]);
    expect(extendedStabilizerCost(circuit(1).t(0).channel(bitFlip(0.1), 0).build()).branches).toBe(true);
  });

  test('is undefined for what would be refused, and the refusal comes before the work', async () => {
    expect(extendedStabilizerCost(heavy)).toBeUndefined();
    expect(extendedStabilizerCost(circuit(1).channel(amplitudeDamping(0.1), 0).build())).toBeUndefined();
    await expect(sample(heavy, 1)).rejects.toMatchObject({ code: 'STATE_TOO_LARGE' });
  });

  test('isClifford goes by the values of the parameters', () => {
    const built = createCircuit({ numQubits: 1, instructions: [gate('rx', [0], [{ kind: 'parameter', name: 'a' }])] });
    expect([Math.PI, 1].map((a) => isClifford(built, { parameters: { a } }))).toEqual([true, false]);
  });
});
