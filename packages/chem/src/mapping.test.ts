import { createLinalgEngine, eigh } from '@q/linalg';
import { addPaulis, equalPaulis, multiplyPaulis, pauli, pauliMatrix } from '@q/ops';
import { referenceExpectation } from '@q/testing';
import { describe, expect, test } from 'vitest';
import {
  addFermions,
  exactEnergy,
  excitationAnsatz,
  fermion,
  hartreeFock,
  multiplyFermions,
  normalOrdered,
  parseXyz,
  qubitProblem,
  toQubits,
  uccsdAnsatz,
} from './index.js';

test.each([
  ['jordan-wigner', '0.5*Z0 Z1 Z2 Z3 Z4 X5 - 0.5i*Z0 Z1 Z2 Z3 Z4 Y5'],
  ['parity', '0.5*Z4 X5 X6 X7 - 0.5i*Y5 X6 X7'],
  // Seeley, Richard and Love: mode 5 updates qubit 7, has the parity set {3, 4} and the flip set {4}.
  ['bravyi-kitaev', '0.5*Z3 Z4 X5 X7 - 0.5i*Z3 Y5 X7'],
])('%s writes a†₅ of eight modes as published', (mapping, text) => {
  expect(equalPaulis(toQubits(fermion('5^'), { mapping, numModes: 8 }), pauli(text))).toBe(true);
});

describe.each(['jordan-wigner', 'parity', 'bravyi-kitaev'])('%s', (mapping) => {
  test('keeps the anticommutation relations, past 64 modes', () => {
    const mapped = (text) => toQubits(fermion(text), { mapping, numModes: 70 });
    for (const p of [0, 5, 31, 32, 69]) {
      for (const q of [0, 6, 32, 63, 69]) {
        const [a, b] = [mapped(`${p}`), mapped(`${q}^`)];
        expect(equalPaulis(addPaulis(multiplyPaulis(a, b), multiplyPaulis(b, a)), Number(p === q))).toBe(true);
      }
    }
  });

  test('gives an open shell’s Hartree–Fock and exact energies', async () => {
    const molecule = parseXyz('H 0 0 0\nH 0 0.2 0.9\nH 0 0 2');
    const problem = await qubitProblem(molecule, { mapping });
    const { energy } = await hartreeFock(molecule);
    for (const ansatz of [uccsdAnsatz(problem), excitationAnsatz(problem)])
      expect(
        referenceExpectation(
          ansatz,
          problem.hamiltonian,
          ansatz.parameters.map(() => 0),
        ),
      ).toBeCloseTo(energy, 9);
    expect(problem.hartreeFockEnergy).toBeCloseTo(energy, 9);
    expect(eigh(createLinalgEngine(), pauliMatrix(problem.hamiltonian)).values[0]).toBeCloseTo(
      await exactEnergy(problem.integrals),
      9,
    );
  });

  test('both ansätze keep the number of electrons', () => {
    const layout = { mapping, integrals: { numOrbitals: 3, electrons: [2, 1] } };
    const number = addFermions(...[0, 1, 2, 3, 4, 5].map((mode) => fermion(`${mode}^ ${mode}`)));
    const spread = toQubits(multiplyFermions(...[0, 1].map(() => addFermions(number, fermion('', -3)))), { mapping });
    for (const ansatz of [uccsdAnsatz(layout), excitationAnsatz(layout)]) {
      expect(ansatz.parameters).toHaveLength(8);
      expect(
        referenceExpectation(
          ansatz,
          spread,
          ansatz.parameters.map((_, k) => 0.3 + k),
        ),
      ).toBeCloseTo(0, 10);
    }
  });
});

test('normal ordering keeps the operator', () => {
  const operator = addFermions(fermion('0 1 0^ 2^', { re: 2, im: -1 }), fermion('1 1 2^'), fermion('1^ 2^ 1'));
  expect(equalPaulis(toQubits(normalOrdered(operator)), toQubits(operator))).toBe(true);
  expect(normalOrdered(addFermions(fermion('0 0^'), fermion('0^ 0')))).toEqual(fermion(''));
});
