import { bitsEqual, circuit, matrixFrom } from '@q/circuit';
import { matrixDistance } from '@q/circuit/internal';
import { pauli } from '@q/ops';
import { expect, test } from 'vitest';
import { referenceDensityMatrix, referenceExpectation, referenceProbabilities, referenceState } from './index.js';

test('qubit k is bit k of an index, and the global phase is kept', () => {
  const { re, im } = referenceState(circuit(3).ry(1, 1).x(0).gphase(0.5).build());
  expect([re[1], im[3]]).toEqual([Math.cos(0.5) ** 2, Math.sin(0.5) ** 2].map((x) => expect.closeTo(x, 14)));
});

test('teleportation delivers the Bloch vector', () => {
  const teleport = circuit(3, 2).ry(0.7, 0).rz(1.1, 0).h(1).cx(1, 2).cx(0, 1).h(0).measure(0).measure(1);
  teleport.if(bitsEqual(1, 1), (b) => b.x(2)).if(bitsEqual(0, 1), (b) => b.z(2));
  expect(referenceExpectation(teleport.build(), pauli('Y2'))).toBeCloseTo(Math.sin(0.7) * Math.sin(1.1), 13);
});

test('repeated damping follows the closed form', () => {
  // prettier-ignore
  const operators = [matrixFrom([[1, 0], [0, Math.sqrt(0.9)]]), matrixFrom([[0, Math.sqrt(0.1)], [0, 0]])];
  const builder = circuit(1).rx(1, 0);
  for (let i = 0; i < 12; i++) builder.channel({ kind: 'kraus', numQubits: 1, operators }, 0);
  const [excited, coherence] = [Math.sin(0.5) ** 2 * 0.9 ** 12, (Math.sin(1) / 2) * 0.9 ** 6];
  // prettier-ignore
  const expected = matrixFrom([[1 - excited, [0, coherence]], [[0, -coherence], excited]]);
  expect(matrixDistance(referenceDensityMatrix(builder.build()), expected)).toBeLessThan(1e-14);
});

test('a repeat-until-success loop sums its geometric series', () => {
  const builder = circuit(2, 2).x(0).measure(0);
  builder.while(bitsEqual(0, 1), (b) => b.x(1).h(0).measure(0)).measure(1);
  // An odd number of rounds has chance 1/2 + 1/8 + … = 2/3.
  expect(referenceProbabilities(builder.build())).toEqual({
    '01': expect.closeTo(2 / 3, 12),
    '00': expect.closeTo(1 / 3, 12),
  });
});
