import { identityMatrix } from '@q/circuit/internal';
import type { Rotor } from '@q/circuit/internal';
import type { Matrix } from '@q/core';
import type { Local, Swap, Zz } from '../node.js';

/** Applies the rotor, without its phase, to the bit of the row index that `stride` entries apart differ in. */
function applyRotor({ re, im }: Matrix, { w, x, y, z }: Rotor, stride: number): void {
  for (let i = 0; i < 16; i++) {
    if (i & stride) continue;
    const j = i + stride;
    const aRe = re[i]!;
    const aIm = im[i]!;
    const bRe = re[j]!;
    const bIm = im[j]!;
    re[i] = w * aRe + z * aIm - y * bRe + x * bIm;
    im[i] = w * aIm - z * aRe - y * bIm - x * bRe;
    re[j] = y * aRe + x * aIm + w * bRe - z * bIm;
    im[j] = y * aIm - x * aRe + w * bIm + z * bRe;
  }
}

/** Multiplies the rows where the two bits agree by e^(i·even), and the others by e^(i·odd). */
function applyPhases({ re, im }: Matrix, even: number, odd: number): void {
  for (let row = 0; row < 4; row++) {
    const cos = Math.cos(row % 3 === 0 ? even : odd);
    const sin = Math.sin(row % 3 === 0 ? even : odd);
    for (let i = 4 * row; i < 4 * row + 4; i++) {
      const real = re[i]!;
      re[i] = cos * real - sin * im[i]!;
      im[i] = cos * im[i]! + sin * real;
    }
  }
}

/** The product of numeric gates on two qubits, of which `first` is bit 0. */
export function blockMatrix(nodes: readonly (Local | Zz | Swap)[], first: number): Matrix {
  const matrix = identityMatrix(4);
  let phase = 0;
  for (const node of nodes) {
    if (node.kind === 'local') {
      applyRotor(matrix, node.rotor, node.qubits[0] === first ? 4 : 8);
      phase += node.rotor.phase;
    } else if (node.kind === 'zz') {
      applyPhases(matrix, -(node.angle as number) / 2, (node.angle as number) / 2);
    } else {
      for (const part of [matrix.re, matrix.im]) {
        for (let i = 4; i < 8; i++) [part[i], part[i + 4]] = [part[i + 4]!, part[i]!];
      }
    }
  }
  applyPhases(matrix, phase, phase);
  return matrix;
}
