import { circuit, circuitMatrix, createCircuit, gate, GATES } from '@q/circuit';
import { applyToRows, kronecker } from '@q/circuit/internal';
import { createRandom } from '@q/core';
import { arbitraryUnitary } from '@q/testing';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { planCuts } from '../planning/plan.js';
import { overlap, randomState, signedChances, throughBond, throughTerms } from '../test-support/channels.js';
import { gateDecomposition } from './gate.js';

/** Cuts `gates`, which join the two halves of the qubits, checks that the channel stays the same, and returns the cut. */
function verifiedCut(half, gates) {
  const whole = createCircuit({ numQubits: 2 * half, instructions: gates.map((part) => ({ ...part, cut: true })) });
  const halves = circuit(2 * half);
  for (let q = 1; q < half; q++) halves.cz(q - 1, q).cz(half + q - 1, half + q);
  const { cuts, fragments } = planCuts(halves.append(whole).build(), { observables: [], lightCone: false });
  expect(cuts).toHaveLength(1);
  const decomposition = gateDecomposition(cuts[0].terms);
  const random = createRandom(3);
  const [inputs, outputs] = [0, 1].map(() => [randomState(half, random), randomState(half, random)]);
  const chances = fragments.map(({ circuit: { instructions }, ends: [{ at, qubits, side }] }, i) => {
    const inPlace = ({ instructions: own }) => ({
      instructions: instructions.toSpliced(
        at,
        0,
        ...own.map((part) => ({ ...part, qubits: part.qubits.map((q) => qubits[q]) })),
      ),
    });
    return signedChances(decomposition.settings[side].map(inPlace), inputs[i], outputs[i]);
  });
  const evolved = applyToRows(
    circuitMatrix(halves.build()),
    [...Array(2 * half).keys()],
    kronecker(inputs[1], inputs[0]),
  );
  const expected = overlap(kronecker(outputs[1], outputs[0]), evolved);
  expect(throughTerms(decomposition, chances)).toBeCloseTo(expected, 11);
  expect(decomposition.terms().reduce((sum, { weight }) => sum + Math.abs(weight), 0)).toBeCloseTo(cuts[0].gamma, 10);
  for (const lean of [false, true]) {
    expect(throughBond(decomposition.bond(['*'.repeat(half), '*'.repeat(half)], lean), chances, random)).toBeCloseTo(
      expected,
      10,
    );
  }
  return { gamma: cuts[0].gamma, terms: decomposition.terms().length };
}

const THETA = 0.9;
const [full, halved] = [Math.sin(THETA), Math.sin(THETA / 2)];
// From the documentation of qiskit-addon-cutting.
const PUBLISHED = [
  ['cx cy cz ch ecr', 3],
  ['rxx ryy rzz rzx', 1 + 2 * full],
  ['crx cry crz cp', 1 + 2 * halved],
  ['cs csdg csx csxdg', 1 + Math.SQRT2],
  ['swap iswap dcx', 7],
  ['xx_plus_yy xx_minus_yy', 1 + 4 * halved + 2 * halved ** 2],
];

test.each(Object.keys(GATES).filter((name) => GATES[name].numQubits === 2))('%s is cut as its own channel', (name) => {
  const params = [THETA, -0.4, 1.7, 0.3].slice(0, GATES[name].numParams);
  const published = PUBLISHED.find(([names]) => names.split(' ').includes(name))?.[1];
  for (const qubits of [
    [0, 1],
    [1, 0],
  ]) {
    const { gamma } = verifiedCut(1, [gate(name, qubits, params)]);
    if (published) expect(gamma).toBeCloseTo(published, 10);
  }
});

test('any two-qubit unitary is cut as its own channel', () => {
  const property = fc.property(arbitraryUnitary(2), (matrix) => {
    expect(verifiedCut(1, [{ kind: 'unitary', qubits: [0, 1], matrix }]).gamma).toBeLessThanOrEqual(9);
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});

test('parallel CX gates cost what Ufrecht et al. found', () => {
  const parallel = (n) =>
    verifiedCut(
      n,
      Array.from({ length: n }, (_, q) => gate('cx', q % 2 ? [q + n, q] : [q, q + n])),
    );
  expect([2, 3].map(parallel).map(({ gamma, terms }) => [Math.round(gamma * 1e9) / 1e9, terms])).toEqual([
    [7, 30],
    [15, 132],
  ]);
});

test('unlike gates, and gates that share a qubit and commute, are cut jointly', () => {
  expect(verifiedCut(2, [gate('swap', [0, 2]), gate('crx', [3, 1], [0.7])]).gamma).toBeCloseTo(
    8 * (1 + Math.sin(0.35)) - 1,
    9,
  );
  const square = [
    [0, 2],
    [1, 2],
    [1, 3],
    [0, 3],
  ].map((qubits) => gate('rzz', qubits, [0.8]));
  expect(verifiedCut(2, square).gamma).toBeLessThan(2 * (1 + Math.sin(0.8)) ** 4 - 1);
});
