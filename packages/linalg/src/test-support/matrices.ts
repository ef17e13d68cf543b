import { adjointMatrix, identityMatrix, matrixDistance, multiplyMatrices, zeroMatrix } from '@q/circuit/internal';
import { createRandom } from '@q/core';

export function randomMatrix(rows, cols, seed = 1) {
  const random = createRandom(seed, rows, cols);
  const fill = () => Float64Array.from({ length: rows * cols }, () => 2 * random.float() - 1);
  return { rows, cols, re: fill(), im: fill() };
}

export function diagonalMatrix(values, rows = values.length, cols = rows) {
  const matrix = zeroMatrix(rows, cols);
  values.forEach((value, i) => (matrix.re[i * cols + i] = value));
  return matrix;
}

/** A Fourier matrix with random phases on its rows: dense, and unitary by construction. */
export function denseUnitary(n, seed = 1) {
  const random = createRandom(seed, n);
  const matrix = zeroMatrix(n);
  for (let i = 0; i < n; i++) {
    const phase = 7 * random.float();
    for (let j = 0; j < n; j++) {
      const angle = phase + (2 * Math.PI * ((i * j) % n)) / n;
      matrix.re[i * n + j] = Math.cos(angle) / Math.sqrt(n);
      matrix.im[i * n + j] = Math.sin(angle) / Math.sqrt(n);
    }
  }
  return matrix;
}

export const product = (...factors) => factors.reduce(multiplyMatrices);

/** A dense matrix with the given singular values. */
export const withSpectrum = (values, rows, cols) =>
  product(denseUnitary(rows, 1), diagonalMatrix(values, rows, cols), adjointMatrix(denseUnitary(cols, 2)));

/** How far the columns are from orthonormal. */
export const isometryError = (q) => matrixDistance(product(adjointMatrix(q), q), identityMatrix(q.cols));
