import { adjointMatrix, multiplyMatrices, zeroMatrix } from '@q/circuit/internal';
import type { Channel, Matrix } from '@q/core';
import { errorsFrom, LETTERS } from '../program/operations.js';
import type { Errors } from '../program/operations.js';
import type { SmallPauli } from './gates.js';
import { generators, synthesize } from './synthesize.js';

/** Angles and matrix entries this close count as equal. It admits π/2 written with twelve digits. */
export const TOLERANCE = 1e-11;

/** The parity of a 32-bit word. */
export function parity(bits: number): number {
  bits ^= bits >>> 16;
  bits ^= bits >>> 8;
  bits ^= bits >>> 4;
  return (0x6996 >>> (bits & 15)) & 1;
}

/** X^x · Z^z. */
function pauliMatrix({ x, z }: Omit<SmallPauli, 'phase'>, size: number): Matrix {
  const matrix = zeroMatrix(size);
  for (let column = 0; column < size; column++) matrix.re[(column ^ x) * size + column] = 1 - 2 * parity(column & z);
  return matrix;
}

/** Writes the matrix as (re + i·im) · X^x · Z^z, if it has that form. */
function asPauliMultiple({ rows: size, re, im }: Matrix): { x: number; z: number; re: number; im: number } | undefined {
  let x = 0;
  for (let row = 1; row < size; row++) {
    if (Math.hypot(re[row * size]!, im[row * size]!) > Math.hypot(re[x * size]!, im[x * size]!)) x = row;
  }
  const factor = { re: re[x * size]!, im: im[x * size]! };
  let z = 0;
  for (let column = 1; column < size; column *= 2) {
    const at = (column ^ x) * size + column;
    if (re[at]! * factor.re + im[at]! * factor.im < 0) z |= column;
  }
  const fits = pauliMatrix({ x, z }, size).re.every(
    (sign, i) => Math.abs(re[i]! - sign * factor.re) <= TOLERANCE && Math.abs(im[i]! - sign * factor.im) <= TOLERANCE,
  );
  return fits ? { x, z, ...factor } : undefined;
}

/** The kernels' gates for a unitary, up to a phase, if it is Clifford. */
export function recognizeClifford(unitary: Matrix): number[] | undefined {
  const adjoint = adjointMatrix(unitary);
  const images: SmallPauli[] = [];
  for (const generator of generators(Math.log2(unitary.rows))) {
    const image = asPauliMultiple(
      multiplyMatrices(multiplyMatrices(unitary, pauliMatrix(generator, unitary.rows)), adjoint),
    );
    if (!image) return undefined;
    images.push({ phase: Math.round(Math.atan2(image.im, image.re) / (Math.PI / 2)) & 3, x: image.x, z: image.z });
  }
  return synthesize(images);
}

/** The channel's errors, if each of its operators is a multiple of a Pauli string. */
export function recognizePauliNoise(channel: Channel): Errors | undefined {
  const choices: number[][] = [];
  const probabilities: number[] = [];
  if (channel.kind === 'pauli') {
    for (const paulis of channel.paulis) choices.push(Array.from(paulis, (letter) => LETTERS.indexOf(letter)));
  } else {
    for (const operator of channel.kind === 'kraus' ? channel.operators : channel.unitaries) {
      const pauli = asPauliMultiple(operator);
      if (!pauli) return undefined;
      const { x, z, re, im } = pauli;
      choices.push(Array.from({ length: channel.numQubits }, (_, j) => ((x >> j) & 1) | (((z >> j) & 1) << 1)));
      probabilities.push(re * re + im * im);
    }
  }
  const all = channel.kind === 'kraus' ? probabilities : channel.probabilities;
  return errorsFrom(
    choices,
    choices.map((choice, i) => (choice.some(Boolean) ? all[i]! : 0)),
  );
}
