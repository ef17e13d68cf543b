import type { Matrix } from '@q/core';
import { zeros } from '@q/linalg/internal';

/** The same entries, read as rows of `cols`. */
export function reshape({ re, im }: Matrix, cols: number): Matrix {
  return { rows: re.length / cols, cols, re, im };
}

export function squaredNorm({ re, im }: Matrix): number {
  let sum = 0;
  for (let i = 0; i < re.length; i++) sum += re[i]! * re[i]! + im[i]! * im[i]!;
  return sum;
}

/** Multiplies the entries by a real number, in place. */
export function rescale(matrix: Matrix, factor: number): Matrix {
  const { re, im } = matrix;
  for (let i = 0; i < re.length; i++) {
    re[i]! *= factor;
    im[i]! *= factor;
  }
  return matrix;
}

/** Applies a small matrix to each run of `small.cols` rows: result[run, i, x] = Σ small[i, j]·tensor[run, j, x]. */
export function mixRows(small: Matrix, tensor: Matrix): Matrix {
  const { cols, re, im } = tensor;
  const runs = tensor.rows / small.cols;
  const result = zeros(runs * small.rows, cols);
  const { re: outRe, im: outIm } = result;
  for (let run = 0; run < runs; run++) {
    for (let i = 0, entry = 0; i < small.rows; i++) {
      const start = (run * small.rows + i) * cols;
      for (let j = 0; j < small.cols; j++, entry++) {
        const a = small.re[entry]!;
        const b = small.im[entry]!;
        if (a === 0 && b === 0) continue;
        for (let to = start, from = (run * small.cols + j) * cols; to < start + cols; to++, from++) {
          outRe[to]! += a * re[from]! - b * im[from]!;
          outIm[to]! += a * im[from]! + b * re[from]!;
        }
      }
    }
  }
  return result;
}

/** The matrix whose row i is row `rows[i]` of the given one, times `scale` of that row. */
export function pickRows({ cols, re, im }: Matrix, rows: readonly number[], scale = (_row: number) => 1): Matrix {
  const picked = zeros(rows.length, cols);
  for (let i = 0, to = 0; i < rows.length; i++) {
    const factor = scale(rows[i]!);
    for (let from = rows[i]! * cols; to < (i + 1) * cols; from++, to++) {
      picked.re[to] = factor * re[from]!;
      picked.im[to] = factor * im[from]!;
    }
  }
  return picked;
}

/** The squared norm of each row. */
export function rowWeights({ rows, cols, re, im }: Matrix): number[] {
  const weights = [];
  for (let i = 0, at = 0; i < rows; i++) {
    let sum = 0;
    for (; at < (i + 1) * cols; at++) sum += re[at]! * re[at]! + im[at]! * im[at]!;
    weights.push(sum);
  }
  return weights;
}

/** `mixRows` for a 4×4 matrix, in place. */
export function mixFourRows({ re: gr, im: gi }: Matrix, { cols, re, im }: Matrix): void {
  for (let run = 0; run < re.length; run += 4 * cols) {
    for (let at = run; at < run + cols; at++) {
      const r0 = re[at]!;
      const i0 = im[at]!;
      const r1 = re[at + cols]!;
      const i1 = im[at + cols]!;
      const r2 = re[at + 2 * cols]!;
      const i2 = im[at + 2 * cols]!;
      const r3 = re[at + 3 * cols]!;
      const i3 = im[at + 3 * cols]!;
      for (let g = 0, to = at; g < 16; g += 4, to += cols) {
        re[to] =
          gr[g]! * r0 -
          gi[g]! * i0 +
          (gr[g + 1]! * r1 - gi[g + 1]! * i1) +
          (gr[g + 2]! * r2 - gi[g + 2]! * i2 + (gr[g + 3]! * r3 - gi[g + 3]! * i3));
        im[to] =
          gr[g]! * i0 +
          gi[g]! * r0 +
          (gr[g + 1]! * i1 + gi[g + 1]! * r1) +
          (gr[g + 2]! * i2 + gi[g + 2]! * r2 + (gr[g + 3]! * i3 + gi[g + 3]! * r3));
      }
    }
  }
}
