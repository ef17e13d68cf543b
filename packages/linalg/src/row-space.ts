import { QError } from '@q/core';
import type { Matrix } from '@q/core';
import type { LinalgEngine, Region } from './engine.js';
import { zeros } from './product.js';

/** Once the matrix's norm is within 10^±10, a vector shorter than this is zero. Its square is still far from underflow. */
const NEGLIGIBLE_NORM = 1e-60;
/** Entries that one reflection must touch in a task for a thread to be worth it. */
const TASK_ENTRIES = 4096;
export const MAX_ELIMINATION_TASKS = 8;

/** Rows in kernel memory, in the layout of `assembly/householder.ts`, for Householder's methods to work on. */
export class RowSpace {
  /** From a real part to its imaginary part. */
  readonly width: number;
  /** From one row to the next. The extra line keeps neighbouring rows in different cache sets. */
  readonly stride: number;
  /** The entry that the last `makeReflector` left: its modulus and its phase. */
  readonly pivot = { norm: 0.5, re: 0.5, im: 0.5 };
  private readonly region: Region;

  /** `numRows` rows of zeros. */
  constructor(
    private readonly engine: LinalgEngine,
    numRows: number,
    readonly cols: number,
  ) {
    this.width = 8 * Math.ceil(cols / 8);
    this.stride = 2 * this.width + 8;
    this.region = engine.workspace(numRows * this.stride);
    this.words.fill(0, 0, numRows * this.stride);
  }

  /** Any allocation may replace it. */
  get words(): Float64Array {
    return this.region.words;
  }

  /** Copies a matrix, or its adjoint, into the first rows, divided by a power of two if its norm is extreme. It returns that. */
  load(matrix: Matrix, adjoint: boolean): number {
    const squares = this.copyIn(matrix, adjoint, 1);
    if (squares > 1e-20 && squares < 1e20) return 1;
    const largest = matrix.re.reduce((most, x, i) => Math.max(most, Math.abs(x), Math.abs(matrix.im[i]!)), 0);
    if (!Number.isFinite(largest)) {
      throw new QError('INVALID_ARGUMENT', 'The matrix has an entry that is not a finite number.');
    }
    const scale = 2 ** Math.max(-1000, Math.min(1000, Math.round(Math.log2(largest || 1))));
    this.copyIn(matrix, adjoint, 1 / scale);
    return scale;
  }

  /** Returns the sum of the squares. It writes in order, since scattered writes cost more than scattered reads. */
  private copyIn({ rows, cols, re, im }: Matrix, adjoint: boolean, factor: number): number {
    const { words, width, stride } = this;
    const [count, rowStep, colStep] = adjoint ? [cols, 1, cols] : [rows, cols, 1];
    const imFactor = adjoint ? -factor : factor;
    let squares = 0;
    // Strips of eight columns use each cache line of the source whole, even when its rows contend for cache sets.
    for (let first = 0, strip = adjoint ? 8 : cols; first < this.cols; first += strip) {
      const length = Math.min(strip, this.cols - first);
      for (let i = 0; i < count; i++) {
        const start = i * stride + first;
        for (let to = start, from = i * rowStep + first * colStep; to < start + length; to++, from += colStep) {
          const x = (words[to] = re[from]! * factor);
          const y = (words[to + width] = im[from]! * imFactor);
          squares += x * x + y * y;
        }
      }
    }
    return squares;
  }

  /** Copies `count` rows out as a matrix, or as its adjoint. */
  store(first: number, count: number, adjoint: boolean): Matrix {
    const { words, width, stride } = this;
    const matrix = adjoint ? zeros(this.cols, count) : zeros(count, this.cols);
    const { rows, cols, re, im } = matrix;
    const [rowStep, colStep, sign] = adjoint ? [1, stride, -1] : [stride, 1, 1];
    for (let i = 0, to = 0; i < rows; i++) {
      for (let j = 0, from = first * stride + i * rowStep; j < cols; j++, to++, from += colStep) {
        re[to] = words[from]!;
        im[to] = sign * words[from + width]!;
      }
    }
    return matrix;
  }

  /** Replaces row k with the reflector that maps its entries from column k on to a single one, the `pivot`. */
  makeReflector(k: number): void {
    const { words, width, pivot } = this;
    const lead = k * this.stride + k;
    const end = lead - k + this.cols;
    for (let j = lead - (k & 7); j < lead; j++) words[j] = words[j + width] = 0;
    let squares = 0;
    for (let j = lead; j < end; j++) squares += words[j]! * words[j]! + words[j + width]! * words[j + width]!;
    const modulus = this.choosePivot(squares, lead);
    const factor = pivot.norm === 0 ? 0 : 1 / Math.sqrt(pivot.norm * (pivot.norm + modulus));
    words[lead]! -= pivot.norm * pivot.re;
    words[lead + width]! -= pivot.norm * pivot.im;
    for (let j = lead; j < end; j++) {
      words[j]! *= factor;
      words[j + width]! *= factor;
    }
  }

  /** Points the `pivot` away from the entry at `lead`, so that nothing cancels, and returns that entry's modulus. */
  choosePivot(squares: number, lead: number): number {
    const { words, pivot } = this;
    const [re, im] = [words[lead]!, words[lead + this.width]!];
    const modulus = Math.sqrt(re * re + im * im);
    const hasPhase = modulus > NEGLIGIBLE_NORM ** 2;
    pivot.norm = squares > NEGLIGIBLE_NORM ** 2 ? Math.sqrt(squares) : 0;
    pivot.re = hasPhase ? -re / modulus : 1;
    pivot.im = hasPhase ? -im / modulus : 0;
    return modulus;
  }

  /** Applies the reflectors in rows `from` to `to`, both included and in that order, to `count` rows. */
  reflect(first: number, count: number, from: number, to: number): void {
    if (count <= 0) return;
    const reflectors = Math.abs(to - from) + 1;
    const perTask = 4 * Math.ceil(TASK_ENTRIES / (reflectors * (this.cols - Math.min(from, to))));
    this.run('reflect', first, count, perTask, from, reflectors, to < from ? -1 : 1);
  }

  /** Step k of bidiagonalisation on the rows below k. It returns how many rows from `sums` hold partial sums. */
  eliminate(k: number, numRows: number, pending: number, sums: number): number {
    const count = numRows - k - 1;
    const entries = count * (this.cols - k);
    // Few long tasks, so that a thread mostly finds its rows in its own cache.
    const tasks = entries < 2 * TASK_ENTRIES ? 1 : entries < 32 * TASK_ENTRIES ? 2 : MAX_ELIMINATION_TASKS;
    const perTask = 4 * Math.ceil(count / tasks / 4);
    return this.run('eliminate', k + 1, count, perTask, k, this.addressOf(pending), this.addressOf(sums));
  }

  private addressOf(row: number): number {
    return this.region.addressOf(row * this.stride);
  }

  private run(
    kernel: 'reflect' | 'eliminate',
    first: number,
    count: number,
    perTask: number,
    k: number,
    x: number,
    y: number,
  ): number {
    const tasks = Math.ceil(count / perTask);
    const job = [this.addressOf(first), count, perTask, 8 * this.stride, this.width, this.addressOf(k), k, x, y];
    this.engine.run(kernel, tasks, job, 2 * count * (kernel === 'reflect' ? x * this.cols : 2 * (this.cols - k)));
    return tasks;
  }
}
