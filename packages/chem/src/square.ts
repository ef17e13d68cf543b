// Real square matrices by rows.

const sizeOf = (matrix: Float64Array): number => Math.round(Math.sqrt(matrix.length));

export function tabulate(n: number, entry: (row: number, col: number) => number): Float64Array {
  return new Float64Array(n * n).map((_, at) => entry(Math.floor(at / n), at % n));
}

export function transposed(matrix: Float64Array): Float64Array {
  const n = sizeOf(matrix);
  return tabulate(n, (row, col) => matrix[col * n + row]!);
}

export function product(...factors: Float64Array[]): Float64Array {
  return factors.reduce((a, b) => {
    const [n, out] = [sizeOf(a), new Float64Array(a.length)];
    for (let i = 0; i < n; i++)
      for (let k = 0; k < n; k++) for (let j = 0; j < n; j++) out[i * n + j]! += a[i * n + k]! * b[k * n + j]!;
    return out;
  });
}

/** The matrix in the basis of the columns of `basis`. */
export const inBasis = (matrix: Float64Array, basis: Float64Array): Float64Array =>
  product(transposed(basis), matrix, basis);

/** The sum of the products of matching entries. */
export const overlapOf = (a: Float64Array, b: Float64Array): number =>
  a.reduce((sum, value, i) => sum + value * b[i]!, 0);
