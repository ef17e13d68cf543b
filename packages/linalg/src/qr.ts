import type { Matrix } from '@q/core';
import type { LinalgEngine } from './engine.js';
import { checkMatrix, zeros } from './product.js';
import { RowSpace } from './row-space.js';

/** Reflectors are made this many at a time, so that the rows below are read once for all of them. */
const PANEL = 16;

/**
 * A = Q·R, where Q has min(rows, cols) orthonormal columns, whatever the rank, and R is upper triangular with a real
 * diagonal that is not negative.
 */
export function qr(engine: LinalgEngine, matrix: Matrix): { q: Matrix; r: Matrix } {
  const [r, q] = triangularise(engine, matrix, true);
  return { q, r };
}

/** A = L·Q: the same as `qr`, but with orthonormal rows and a lower triangle. */
export function lq(engine: LinalgEngine, matrix: Matrix): { l: Matrix; q: Matrix } {
  const [l, q] = triangularise(engine, matrix, false);
  return { l, q };
}

function triangularise(engine: LinalgEngine, matrix: Matrix, adjoint: boolean): [triangle: Matrix, isometry: Matrix] {
  checkMatrix(matrix);
  const [m, n] = adjoint ? [matrix.cols, matrix.rows] : [matrix.rows, matrix.cols];
  const rank = Math.min(m, n);
  const space = new RowSpace(engine, m + rank, n);
  const scale = space.load(matrix, adjoint);
  const { words, width, stride, pivot } = space;
  const triangle = adjoint ? zeros(rank, m) : zeros(m, rank);
  const [rowStep, colStep, sign] = adjoint ? [1, m, -1] : [rank, 1, 1];
  // Row k of Q starts as the phase of pivot k, which column k of the triangle gives up.
  const phaseAt = (k: number): number => (m + k) * stride + k;
  const copyRow = (i: number): void => {
    for (let j = 0; j < Math.min(i, rank); j++) {
      const re = scale * words[i * stride + j]!;
      const im = scale * words[i * stride + width + j]!;
      const cos = words[phaseAt(j)]!;
      const sin = words[phaseAt(j) + width]!;
      triangle.re[i * rowStep + j * colStep] = re * cos + im * sin;
      triangle.im[i * rowStep + j * colStep] = sign * (im * cos - re * sin);
    }
  };
  for (let start = 0; start < rank; start += PANEL) {
    const end = Math.min(rank, start + PANEL);
    for (let k = start; k < end; k++) {
      copyRow(k);
      space.makeReflector(k);
      triangle.re[k * (rowStep + colStep)] = scale * pivot.norm;
      words[phaseAt(k)] = pivot.re;
      words[phaseAt(k) + width] = pivot.im;
      space.reflect(k + 1, end - k - 1, k, k);
    }
    space.reflect(end, m - end, start, end - 1);
  }
  for (let i = rank; i < m; i++) copyRow(i);
  for (let end = rank; end > 0; end -= PANEL) {
    const start = Math.max(0, end - PANEL);
    space.reflect(m + start, rank - start, end - 1, start);
  }
  return [triangle, space.store(m, rank, adjoint)];
}
