import { QError } from '@q/core';
import type { Matrix } from '@q/core';
import { adjointMatrix, identityMatrix } from '../matrix.js';

/** The unitary [[cos, s], [−s*, cos]] with s = re + i·im. */
type Rotation = readonly [cos: number, re: number, im: number];

/** The smallest rotation R for which R·(xX + yY + zZ)·R† is diagonal. */
export function aligning(x: number, y: number, z: number): Rotation {
  const off = Math.sqrt(x * x + y * y);
  if (off === 0) return [1, 0, 0];
  const angle = Math.atan(off / z) / 2;
  const scale = Math.sin(angle) / off;
  return [Math.cos(angle), scale * x, -scale * y];
}

/** Mixes the lines that start at entries p and q: rows if `stride` is 1, and otherwise columns. */
export function rotate(
  { re, im, rows }: Matrix,
  p: number,
  q: number,
  stride: number,
  [cos, sRe, sIm]: Rotation,
): void {
  for (let k = 0; k < rows; k++, p += stride, q += stride) {
    const pRe = re[p]!;
    const pIm = im[p]!;
    const qRe = re[q]!;
    const qIm = im[q]!;
    re[p] = cos * pRe + sRe * qRe - sIm * qIm;
    im[p] = cos * pIm + sRe * qIm + sIm * qRe;
    re[q] = cos * qRe - sRe * pRe - sIm * pIm;
    im[q] = cos * qIm - sRe * pIm + sIm * pRe;
  }
}

export const copy = (matrix: Matrix): Matrix => ({ ...matrix, re: matrix.re.slice(), im: matrix.im.slice() });

export const MAX_SWEEPS = 200;

export function notConverged(): QError {
  return new QError('NOT_CONVERGED', 'A matrix could not be decomposed into gates: it is too far from unitary.');
}

/**
 * unitary = vectors·diag(e^(i·phases))·vectors†, by Jacobi rotations. Sweeps that diagonalise one Hermitian part cannot
 * stall, but can leave two eigenvalues mixed; sweeps that choose the best part for each pair then separate them.
 */
export function eigenphases(unitary: Matrix): { vectors: Matrix; phases: number[] } {
  const n = unitary.rows;
  const matrix = copy(unitary);
  const { re, im } = matrix;
  const rows = identityMatrix(n);
  let previous = Infinity;
  for (let sweep = 0; sweep < MAX_SWEEPS; sweep++) {
    const round = Math.floor(sweep / 10);
    let largest = 0;
    for (let p = 0; p < n; p++) {
      for (let q = p + 1; q < n; q++) {
        // The 2×2 block is a multiple of the identity plus (xX + yY + zZ)/2, with complex x, y and z.
        const [above, below] = [p * n + q, q * n + p];
        const [xRe, xIm] = [re[above]! + re[below]!, im[above]! + im[below]!];
        const [yRe, yIm] = [im[below]! - im[above]!, re[above]! - re[below]!];
        const [zRe, zIm] = [re[p * n + p]! - re[q * n + q]!, im[p * n + p]! - im[q * n + q]!];
        const off = xRe * xRe + xIm * xIm + yRe * yRe + yIm * yIm;
        largest = Math.max(largest, off);
        if (off < 1e-29) continue;
        const squareRe = xRe * xRe - xIm * xIm + yRe * yRe - yIm * yIm + zRe * zRe - zIm * zIm;
        const part = round % 2 === 1 ? round : Math.atan2(2 * (xRe * xIm + yRe * yIm + zRe * zIm), squareRe) / 2;
        const [cos, sin] = [Math.cos(part), Math.sin(part)];
        const rotation = aligning(cos * xRe + sin * xIm, cos * yRe + sin * yIm, cos * zRe + sin * zIm);
        rotate(matrix, p * n, q * n, 1, rotation);
        rotate(matrix, p, q, n, [rotation[0], rotation[1], -rotation[2]]);
        rotate(rows, p * n, q * n, 1, rotation);
      }
    }
    // Progress ends at the level to which the matrix is unitary.
    if (largest < 1e-28 || (round % 2 === 0 && sweep % 10 > 0 && largest < 1e-12 && largest > 0.99 * previous)) {
      const phases = Array.from({ length: n }, (_, i) => Math.atan2(im[i * n + i]!, re[i * n + i]!));
      return { vectors: adjointMatrix(rows), phases };
    }
    previous = largest;
  }
  throw notConverged();
}
