import { QError } from '@q/core';
import type { Matrix } from '@q/core';
import { checkInteger } from '@q/core/internal';
import { BIDIAGONAL_WORK_ROWS, bidiagonalise, diagonalise } from './bidiagonal.js';
import type { LinalgEngine } from './engine.js';
import { checkMatrix, multiply } from './product.js';
import { qr } from './qr.js';
import { RowSpace } from './row-space.js';

/** Which singular values to drop. At least one always stays. */
export interface Truncation {
  /** The most to keep. */
  readonly maxRank?: number | undefined;
  /** The smallest are dropped for as long as their squares sum to at most this share of all the squares. */
  readonly cutoff?: number | undefined;
}

/** The singular values that a decomposition kept, and the weight that it dropped. */
export interface SingularValues {
  /** Those kept, largest first. Each is accurate to a few roundings of the largest. */
  readonly singularValues: Float64Array;
  /** The share of the sum of squares that was dropped. */
  readonly discardedWeight: number;
}

/** The columns in a strip of `assembly/rotate.ts`. */
const STRIP = 32;

/** A ≈ U·diag(singularValues)·V†. The columns of `u` and the rows of `vh` are orthonormal, whatever the rank. */
export function svd(
  engine: LinalgEngine,
  matrix: Matrix,
  truncation: Truncation = {},
): SingularValues & { u: Matrix; vh: Matrix } {
  const { left, right, ...spectrum } = split(engine, matrix, 'right', truncation);
  // The columns of A·V are orthogonal up to rounding of the largest, so R is the diagonal of singular values.
  return { u: qr(engine, left).q, vh: right, ...spectrum };
}

/**
 * A ≈ left·right, the best product of its rank: U and S·V† if `isometry` is left, and U·S and V† if it is right.
 * It is faster than `svd`, since only the isometry's vectors are computed.
 */
export function split(
  engine: LinalgEngine,
  matrix: Matrix,
  isometry: 'left' | 'right',
  truncation: Truncation = {},
): SingularValues & { left: Matrix; right: Matrix } {
  const { vectors, singularValues, discardedWeight } = singularVectors(engine, matrix, isometry, truncation);
  const left = isometry === 'left' ? vectors : multiply(engine, matrix, vectors, { adjointB: true });
  const right = isometry === 'left' ? multiply(engine, vectors, matrix, { adjointA: true }) : vectors;
  return { left, right, singularValues, discardedWeight };
}

/** U if `side` is left, and V† if it is right. */
export function singularVectors(
  engine: LinalgEngine,
  matrix: Matrix,
  side: 'left' | 'right',
  truncation: Truncation,
): SingularValues & { vectors: Matrix } {
  checkMatrix(matrix);
  const adjoint = side === 'left';
  const [m, n] = adjoint ? [matrix.cols, matrix.rows] : [matrix.rows, matrix.cols];
  const size = Math.min(m, n);
  const first = m + BIDIAGONAL_WORK_ROWS;
  const space = new RowSpace(engine, first + size, n);
  const scale = space.load(matrix, adjoint);
  const bidiagonal = bidiagonalise(space, m);
  const { entries, sweeps } = diagonalise(bidiagonal);
  const values = bidiagonal.diagonal.map(Math.abs);
  const order = [...values.keys()].sort((i, j) => values[j]! - values[i]!);
  const sorted = order.map((i) => values[i]!);
  const { rank, discardedWeight } = truncate(sorted, truncation);

  // Replaying the rotations backwards on unit vectors gives just the vectors that are kept.
  const strips = Math.ceil(rank / STRIP);
  const logStart = strips * size * STRIP;
  const region = engine.workspace(logStart + entries.length, 1);
  const real = region.words.fill(0, 0, logStart);
  const columnAt = (j: number): number => Math.floor(j / STRIP) * size * STRIP + (j % STRIP);
  for (let j = 0; j < rank; j++) real[columnAt(j) + order[j]! * STRIP] = 1;
  real.set(entries, logStart);
  engine.run(
    'rotate',
    strips,
    [region.addressOf(0), size, region.addressOf(logStart + entries.length), sweeps],
    (rank * entries.length) / 2,
  );

  const { words, width, stride } = space;
  const { phases } = bidiagonal;
  const singularValues = new Float64Array(rank);
  for (let j = 0; j < rank; j++) {
    singularValues[j] = scale * sorted[j]!;
    for (let i = 0, from = columnAt(j), to = (first + j) * stride; i < size; i++, from += STRIP, to++) {
      words[to] = real[from]! * phases[2 * i]!;
      words[to + width] = real[from]! * phases[2 * i + 1]!;
    }
  }
  space.reflect(first, rank, size - 1, 0);
  return { vectors: space.store(first, rank, adjoint), singularValues, discardedWeight };
}

function truncate(
  values: readonly number[],
  { maxRank = Infinity, cutoff }: Truncation,
): { rank: number; discardedWeight: number } {
  if (maxRank !== Infinity) checkInteger('maxRank', maxRank, 1);
  if (cutoff !== undefined && !(cutoff >= 0 && cutoff < 1)) {
    throw new QError('INVALID_ARGUMENT', `cutoff must be at least 0 and below 1, not ${cutoff}.`);
  }
  const total = values.reduce((sum, value) => sum + value * value, 0);
  let dropped = 0;
  let rank = values.length;
  while (rank > maxRank || (rank > 1 && cutoff !== undefined && dropped + values[rank - 1]! ** 2 <= cutoff * total)) {
    dropped += values[--rank]! ** 2;
  }
  return { rank, discardedWeight: dropped / (total || 1) };
}
