import { QError } from '@q/core';
import type { Matrix } from '@q/core';
import type { LinalgEngine } from './engine.js';
import { checkMatrix, zeros } from './product.js';
import { singularVectors } from './svd.js';

/** A matrix that was computed is Hermitian only up to rounding of its largest entry. */
const HERMITIAN_TOLERANCE = 1e-10;

/**
 * The eigenvalues of a Hermitian matrix in ascending order, and orthonormal eigenvectors as the columns of `vectors`.
 * With c at least the spectral radius, c − A has no negative eigenvalue, so its singular vectors are the eigenvectors.
 * Errors are a few roundings of c, which is at most the Frobenius norm.
 */
export function eigh(engine: LinalgEngine, matrix: Matrix): { values: Float64Array; vectors: Matrix } {
  checkMatrix(matrix);
  const { rows: n, cols, re, im } = matrix;
  if (n !== cols)
    throw new QError('INVALID_ARGUMENT', `A ${n}×${cols} matrix is not square, so it has no eigenvalues.`);
  const scale = re.reduce((largest, x, i) => Math.max(largest, Math.abs(x), Math.abs(im[i]!)), 0) || 1;
  const shifted = zeros(n, n);
  let squares = 0;
  let largestRowSum = 0;
  for (let i = 0; i < n; i++) {
    let rowSum = 0;
    for (let j = 0; j < n; j++) {
      const [at, mirror] = [i * n + j, j * n + i];
      if (Math.abs(re[at]! - re[mirror]!) + Math.abs(im[at]! + im[mirror]!) > HERMITIAN_TOLERANCE * scale) {
        throw new QError(
          'INVALID_ARGUMENT',
          `The matrix is not Hermitian: see its entries (${i}, ${j}) and (${j}, ${i}).`,
        );
      }
      const x = (shifted.re[at] = -0.5 * (re[at]! / scale + re[mirror]! / scale));
      const y = (shifted.im[at] = -0.5 * (im[at]! / scale - im[mirror]! / scale));
      squares += x * x + y * y;
      rowSum += Math.sqrt(x * x + y * y);
    }
    largestRowSum = Math.max(largestRowSum, rowSum);
  }
  const shift = Math.min(Math.sqrt(squares), largestRowSum);
  for (let i = 0; i < n; i++) shifted.re[i * n + i]! += shift;
  const { vectors, singularValues } = singularVectors(engine, shifted, 'left', {});
  return { values: singularValues.map((value) => scale * (shift - value)), vectors };
}
