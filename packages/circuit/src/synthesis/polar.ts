import type { Matrix } from '@q/core';
import { adjointMatrix, identityMatrix, multiplyMatrices } from '../matrix.js';
import { aligning, copy, MAX_SWEEPS, notConverged, rotate } from './jacobi.js';

/** Σ row p · (row q)*. */
function overlap({ re, im, cols }: Matrix, p: number, q: number): [number, number] {
  let sumRe = 0;
  let sumIm = 0;
  for (let i = p * cols, j = q * cols; i < (p + 1) * cols; i++, j++) {
    sumRe += re[i]! * re[j]! + im[i]! * im[j]!;
    sumIm += im[i]! * re[j]! - re[i]! * im[j]!;
  }
  return [sumRe, sumIm];
}

/** A row whose squared length is below this is rounding error, and has no direction. */
const NULL_ROW = 1e-30;

/** Scales orthogonal rows to length 1, and fills the null ones in so that the matrix is unitary. */
function completeRows(matrix: Matrix): void {
  const { re, im, rows: n } = matrix;
  const done: number[] = [];
  const weights = new Array<number>(n).fill(0);
  const lengths = weights.map((_, row) => overlap(matrix, row, row)[0]);
  for (const row of [...lengths.keys()].sort((a, b) => lengths[b]! - lengths[a]!)) {
    if (lengths[row]! < NULL_ROW) {
      re.fill(0, row * n, (row + 1) * n);
      im.fill(0, row * n, (row + 1) * n);
      re[row * n + weights.indexOf(Math.min(...weights))] = 1;
      for (const other of done) {
        const [a, b] = overlap(matrix, row, other);
        for (let i = row * n, j = other * n; i < (row + 1) * n; i++, j++) {
          re[i]! -= a * re[j]! - b * im[j]!;
          im[i]! -= a * im[j]! + b * re[j]!;
        }
      }
    }
    const length = Math.sqrt(overlap(matrix, row, row)[0]);
    for (let c = 0; c < n; c++) weights[c]! += (re[row * n + c]! /= length) ** 2 + (im[row * n + c]! /= length) ** 2;
    done.push(row);
  }
}

/** The unitary W of a polar decomposition matrix = S·W, with S positive. The matrix may be singular; its norm is ≤ 1. */
export function polarFactor(square: Matrix): Matrix {
  const n = square.rows;
  const matrix = copy(square);
  const rows = identityMatrix(n);
  for (let sweep = 0; sweep < MAX_SWEEPS; sweep++) {
    let isOrthogonal = true;
    for (let p = 0; p < n; p++) {
      for (let q = p + 1; q < n; q++) {
        const [[first], [second], [re, im]] = [overlap(matrix, p, p), overlap(matrix, q, q), overlap(matrix, p, q)];
        if (Math.min(first, second) < NULL_ROW || re * re + im * im < 1e-29 * first * second) continue;
        const rotation = aligning(2 * re, -2 * im, first - second);
        rotate(matrix, p * n, q * n, 1, rotation);
        rotate(rows, p * n, q * n, 1, rotation);
        isOrthogonal = false;
      }
    }
    if (isOrthogonal) {
      completeRows(matrix);
      return multiplyMatrices(adjointMatrix(rows), matrix);
    }
  }
  throw notConverged();
}
