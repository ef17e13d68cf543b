import { circuitMatrix, createCircuit } from '@q/circuit';
import { adjointMatrix, multiplyMatrices } from '@q/circuit/internal';
import { arbitraryCircuit } from '@q/testing';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { gatesFor } from '../stim/compile.js';
import { standardGates } from '../stim/from-stim.js';
import { recognizeClifford } from './recognize.js';

test('the gates found for a Clifford matrix multiply to it, up to a phase', () => {
  fc.assert(
    fc.property(arbitraryCircuit({ clifford: true, maxQubits: 4, maxGates: 40 }), (built) => {
      const instructions = built.instructions.filter(({ kind }) => kind !== 'measure');
      const matrix = circuitMatrix({ ...built, instructions });
      const found = createCircuit({
        numQubits: built.numQubits,
        instructions: standardGates(recognizeClifford(matrix)!),
      });
      const { re, im, rows } = multiplyMatrices(adjointMatrix(circuitMatrix(found)), matrix);
      for (let i = 0; i < rows; i++) expect(re[i * rows + i] * re[0] + im[i * rows + i] * im[0]).toBeCloseTo(1, 10);
    }),
    { numRuns: 150, seed: 1 },
  );
});

test("the kernels' own two-qubit gates stay single gates", () => {
  const names = (images: string) => standardGates(gatesFor(images)).map(({ name, qubits }) => `${name} ${qubits}`);
  expect(['XX ZI IX ZZ', 'XI ZZ XX IZ', 'XZ ZI ZX IZ', 'IX IZ XI ZI'].map(names)).toEqual([
    ['cx 0,1'],
    ['cx 1,0'],
    ['cz 0,1'],
    ['swap 0,1'],
  ]);
});
