// Arithmetic on the small matrices that fusion handles. Plain arrays are much cheaper to make than typed ones.
import type { Entries } from './gate.js';

/** What is below this, relative to its neighbours, is rounding error: about four units in the last place. */
export const ROUNDING = 1e-15;

export const X_ENTRIES: Entries = [0, 0, 1, 0, 1, 0, 0, 0];

export function zeros(length: number): number[] {
  // −0 makes it an array of doubles from the start.
  const entries = new Array<number>(length);
  for (let i = 0; i < length; i++) entries[i] = -0;
  return entries;
}

export function identity(size: number): number[] {
  const entries = zeros(2 * size * size);
  for (let i = 0; i < size; i++) entries[2 * i * (size + 1)] = 1;
  return entries;
}

const sizeOf = (matrix: Entries): number => Math.sqrt(matrix.length >> 1) | 0;

/** For each value of the bits `positions`, the index that has just those bits. */
export function offsetsOf(positions: readonly number[]): number[] {
  const offsets = [0];
  for (const position of positions) {
    for (let i = 0, count = offsets.length; i < count; i++) offsets.push(offsets[i]! + ((1 << position) >>> 0));
  }
  return offsets;
}

/** a·b for 2×2 matrices. */
export function multiply2(a: Entries, b: Entries): Entries {
  const product = [-0, -0, -0, -0, -0, -0, -0, -0];
  for (let r = 0; r < 8; r += 4) {
    for (let c = 0; c < 4; c += 2) {
      product[r + c] = a[r]! * b[c]! - a[r + 1]! * b[c + 1]! + a[r + 2]! * b[c + 4]! - a[r + 3]! * b[c + 5]!;
      product[r + c + 1] = a[r]! * b[c + 1]! + a[r + 1]! * b[c]! + a[r + 2]! * b[c + 5]! + a[r + 3]! * b[c + 4]!;
    }
  }
  return product;
}

/** (`small` on the bits `positions` of a row index) · `matrix`. */
export function multiplyOn(small: Entries, positions: readonly number[], matrix: Entries): Entries {
  const size = sizeOf(matrix);
  const offsets = offsetsOf(positions);
  const mask = offsets[offsets.length - 1]!;
  const product = zeros(matrix.length);
  for (let r = 0, entry = 0; r < offsets.length; r++) {
    for (let k = 0; k < offsets.length; k++, entry += 2) {
      const re = small[entry]!;
      const im = small[entry + 1]!;
      if (re === 0 && im === 0) continue;
      for (let base = 0; base < size; base = ((base | mask) + 1) & ~mask) {
        let from = 2 * size * (base | offsets[k]!);
        for (let to = 2 * size * (base | offsets[r]!), end = to + 2 * size; to < end; to += 2, from += 2) {
          product[to]! += re * matrix[from]! - im * matrix[from + 1]!;
          product[to + 1]! += re * matrix[from + 1]! + im * matrix[from]!;
        }
      }
    }
  }
  return product;
}

/** Whether all but the diagonal is rounding error. */
export function isDiagonal(matrix: Entries): boolean {
  const size = sizeOf(matrix);
  for (let r = 0, i = 0; r < size; r++) {
    const at = 2 * r * (size + 1);
    const bound = ROUNDING * (Math.abs(matrix[at]!) + Math.abs(matrix[at + 1]!));
    for (let c = 0; c < size; c++, i += 2) {
      if (c !== r && Math.abs(matrix[i]!) + Math.abs(matrix[i + 1]!) > bound) return false;
    }
  }
  return true;
}

/** The diagonal of a diagonal matrix. */
export function diagonalOf(matrix: Entries): Entries | undefined {
  if (!isDiagonal(matrix)) return undefined;
  const size = sizeOf(matrix);
  const diagonal = zeros(2 * size);
  for (let i = 0; i < 2 * size; i++) diagonal[i] = matrix[(i >> 1) * 2 * size + i]!;
  return diagonal;
}

export function fromDiagonal(diagonal: Entries): Entries {
  const size = diagonal.length / 2;
  const matrix = zeros(2 * size * size);
  for (let i = 0; i < 2 * size; i++) matrix[(i >> 1) * 2 * size + i] = diagonal[i]!;
  return matrix;
}

/** The matrix with its targets as the low bits of an index, and above them controls that must hold `controls`. */
export function underControls(matrix: Entries, controls: readonly number[]): Entries {
  if (controls.length === 0) return matrix;
  const size = sizeOf(matrix);
  const whole = identity(size << controls.length);
  const first = size * valueOf(controls);
  for (let r = 0, i = 0; r < size; r++) {
    const to = 2 * ((first + r) * (size << controls.length) + first);
    for (let c = 0; c < 2 * size; c++) whole[to + c] = matrix[i++]!;
  }
  return whole;
}

/** The number whose bit j is `bits[j]`. */
export function valueOf(bits: readonly number[]): number {
  return bits.reduceRight((value, bit) => 2 * value + bit, 0);
}

export function isAllOnes(diagonal: Entries): boolean {
  return diagonal.every((value, i) => Math.abs(value - 1 + (i & 1)) <= ROUNDING);
}

export function isX(matrix: Entries): boolean {
  return matrix.length === 8 && matrix.every((value, i) => Math.abs(value - X_ENTRIES[i]!) <= ROUNDING);
}
