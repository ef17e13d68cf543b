import { QError } from '@q/core';
import type { Complex, Matrix } from '@q/core';

/** A matrix entry as it is handy to write: a real number, `[re, im]` or `{ re, im }`. */
export type MatrixEntry = number | readonly [number, number] | Complex;

/** A matrix of zeros. */
export function zeroMatrix(rows: number, cols = rows): Matrix {
  return { rows, cols, re: new Float64Array(rows * cols), im: new Float64Array(rows * cols) };
}

/** The identity of the given dimension. */
export function identityMatrix(size: number): Matrix {
  const matrix = zeroMatrix(size);
  for (let i = 0; i < size; i++) matrix.re[i * size + i] = 1;
  return matrix;
}

/** A matrix from its rows, such as `matrixFrom([[0, [0, -1]], [[0, 1], 0]])` for Y. */
export function matrixFrom(rows: readonly (readonly MatrixEntry[])[]): Matrix {
  const matrix = zeroMatrix(rows.length, rows[0]?.length);
  let i = 0;
  for (const row of rows) {
    if (row.length !== matrix.cols) throw new QError('INVALID_ARGUMENT', 'The rows of a matrix differ in length.');
    for (const entry of row) {
      matrix.re[i] = typeof entry === 'number' ? entry : 're' in entry ? entry.re : entry[0];
      matrix.im[i++] = typeof entry === 'number' ? 0 : 're' in entry ? entry.im : entry[1];
    }
  }
  return matrix;
}

/** The product a·b, so b acts first. It is meant for matrices the size of gates. */
export function multiplyMatrices(a: Matrix, b: Matrix): Matrix {
  if (a.cols !== b.rows) {
    throw new QError('INVALID_ARGUMENT', `Cannot multiply ${a.rows}×${a.cols} by ${b.rows}×${b.cols}.`);
  }
  const product = zeroMatrix(a.rows, b.cols);
  for (let r = 0; r < a.rows; r++) {
    for (let k = 0; k < a.cols; k++) {
      const re = a.re[r * a.cols + k]!;
      const im = a.im[r * a.cols + k]!;
      if (re === 0 && im === 0) continue;
      for (let from = k * b.cols, to = r * b.cols; from < (k + 1) * b.cols; from++, to++) {
        product.re[to]! += re * b.re[from]! - im * b.im[from]!;
        product.im[to]! += re * b.im[from]! + im * b.re[from]!;
      }
    }
  }
  return product;
}

/** The conjugate transpose. */
export function adjointMatrix({ rows, cols, re, im }: Matrix): Matrix {
  const adjoint = zeroMatrix(cols, rows);
  for (let r = 0; r < rows; r++) {
    for (let c = 0; c < cols; c++) {
      adjoint.re[c * rows + r] = re[r * cols + c]!;
      adjoint.im[c * rows + r] = 0 - im[r * cols + c]!;
    }
  }
  return adjoint;
}

/** The Kronecker product high ⊗ low: `low` acts on the low bits of an index, which are the first operands. */
export function kronecker(high: Matrix, low: Matrix): Matrix {
  const product = zeroMatrix(high.rows * low.rows, high.cols * low.cols);
  for (let r = 0, i = 0; r < product.rows; r++) {
    for (let c = 0; c < product.cols; c++, i++) {
      const h = Math.floor(r / low.rows) * high.cols + Math.floor(c / low.cols);
      const l = (r % low.rows) * low.cols + (c % low.cols);
      product.re[i] = high.re[h]! * low.re[l]! - high.im[h]! * low.im[l]!;
      product.im[i] = high.re[h]! * low.im[l]! + high.im[h]! * low.re[l]!;
    }
  }
  return product;
}

/** The largest modulus of an entry of a − b: infinite if the shapes differ, NaN if an entry is. */
export function matrixDistance(a: Matrix, b: Matrix): number {
  if (a.rows !== b.rows || a.cols !== b.cols) return Infinity;
  let worst = 0;
  for (let i = 0; i < a.rows * a.cols; i++) {
    worst = Math.max(worst, (a.re[i]! - b.re[i]!) ** 2 + (a.im[i]! - b.im[i]!) ** 2);
  }
  return Math.sqrt(worst);
}

/** The matrix that applies `target` when the first operands hold the values `controls`, and otherwise does nothing. */
export function controlledMatrix(target: Matrix, controls: readonly (0 | 1)[]): Matrix {
  const shift = controls.length;
  const active = controls.reduce<number>((bits, value, i) => bits | (value << i), 0);
  const matrix = identityMatrix(target.rows << shift);
  for (let r = 0; r < target.rows; r++) {
    for (let c = 0; c < target.cols; c++) {
      const i = ((r << shift) | active) * matrix.cols + ((c << shift) | active);
      matrix.re[i] = target.re[r * target.cols + c]!;
      matrix.im[i] = target.im[r * target.cols + c]!;
    }
  }
  return matrix;
}

/** exp(−iθP/2) = cos(θ/2) − i·sin(θ/2)·P, where letter j of `paulis` acts on bit j of an index. */
export function pauliRotationMatrix(paulis: string, theta: number): Matrix {
  const size = 2 ** paulis.length;
  const matrix = zeroMatrix(size);
  const sin = Math.sin(theta / 2);
  for (let c = 0; c < size; c++) {
    let r = c;
    let quarterTurns = 3; // the factor −i
    for (let j = 0; j < paulis.length; j++) {
      const letter = paulis[j];
      if (letter === 'X' || letter === 'Y') r ^= 1 << j;
      if (letter === 'Y') quarterTurns++;
      if ((letter === 'Y' || letter === 'Z') && (c >> j) & 1) quarterTurns += 2;
    }
    matrix.re[c * size + c] = Math.cos(theta / 2);
    (quarterTurns & 1 ? matrix.im : matrix.re)[r * size + c]! += quarterTurns & 2 ? -sin : sin;
  }
  return matrix;
}
