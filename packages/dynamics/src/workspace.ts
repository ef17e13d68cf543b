import { QError } from '@q/core';
import type { Complex } from '@q/core';
import { createWasmRuntime } from '@q/wasm';
import type { WasmRuntime } from '@q/wasm';
import { kernels } from './kernels.generated.js';
import type { Kernels } from './kernels.generated.js';
import { checkSameModes, sizeOf, times, toComplex } from './operator.js';
import type { Operator } from './operator.js';
import { lower } from './pieces.js';
import type { Piece } from './pieces.js';
import { checkState, entriesOf } from './state.js';
import type { SystemState } from './state.js';

/** The address of a vector in the kernels' memory. */
export type Vector = number;

/** An operator in the kernels' memory. */
export interface Action {
  /** Whether it keeps real vectors real, with its coefficients as they were last set. */
  isReal(): boolean;
  /** Evaluates the coefficients. `member` of `batchSize` picks among batched ones. */
  set(time: number, parameters?: readonly number[], member?: number, batchSize?: number): Action;
  /** out = a·A·x + b·x + c·out. */
  apply(out: Vector, x: Vector, a?: number, b?: number, c?: number): void;
}

/** The `Piece` record of assembly/action.ts. */
const PIECE_WORDS = 8;
/** A pass along a diagonal does about three entries in the time of one scattered entry. */
const MIN_DIAGONAL_DENSITY = 0.3;
/** Entry updates that take about as long as waking a thread. */
const MIN_PARALLEL_WORK = 60_000;
const TASKS_PER_THREAD = 4;
const MAX_COMBINED = 512;

/** The vectors and operators of one kind of state, and the threads that work on them. */
export class Workspace {
  readonly entries: number;
  /** Set it to false, before making vectors, to keep real parts alone. */
  isComplex = true;
  readonly #runtime: WasmRuntime<Kernels>;
  readonly #terms: number;
  #scratch: Vector | undefined;

  constructor(
    readonly dims: readonly number[],
    readonly mixed: boolean,
    threads: number | undefined,
  ) {
    this.entries = entriesOf(dims, mixed);
    this.#runtime = createWasmRuntime(kernels, { threads });
    this.#terms = this.#runtime.heap.allocate(16 * MAX_COMBINED);
  }

  /** A real vector of odd length is padded. */
  get bytes(): number {
    return 16 * (this.isComplex ? this.entries : Math.ceil(this.entries / 2));
  }

  /** Of zeros. */
  vector(): Vector {
    const { heap } = this.#runtime;
    const vector = heap.allocate(this.bytes);
    heap.u8.fill(0, vector, vector + this.bytes);
    return vector;
  }

  /** It holds until the next allocation. */
  view(vector: Vector): Float64Array {
    return this.#runtime.heap.f64.subarray(vector / 8, vector / 8 + (this.isComplex ? 2 : 1) * this.entries);
  }

  write(vector: Vector, state: SystemState): Vector {
    checkSameModes([this, state]);
    checkState(state);
    if ((state.mixed ?? false) !== this.mixed)
      throw new QError('INVALID_ARGUMENT', `This needs a ${this.mixed ? 'mixed' : 'pure'} state.`);
    this.view(vector).set(state.re);
    this.view(vector).set(state.im, this.entries);
    return vector;
  }

  read(vector: Vector): SystemState {
    const { dims, mixed, entries } = this;
    const view = this.view(vector);
    return {
      dims,
      ...(mixed && { mixed }),
      re: view.slice(0, entries),
      im: this.isComplex ? view.slice(entries) : new Float64Array(entries),
    };
  }

  #tasksFor(work: number, most: number): number {
    return work < MIN_PARALLEL_WORK || this.#runtime.threads === 1
      ? 1
      : Math.min(most, TASKS_PER_THREAD * this.#runtime.threads);
  }

  /** out = Σ weights[i]·vectors[i]. Only the first may be `out`. */
  combine(out: Vector, vectors: readonly Vector[], weights: readonly number[]): void {
    const { f64 } = this.#runtime.heap;
    let count = 0;
    for (let i = 0; i < weights.length; i++) {
      if (weights[i] === 0 && i > 0) continue;
      f64[this.#terms / 8 + 2 * count] = vectors[i]!;
      f64[this.#terms / 8 + 2 * count++ + 1] = weights[i]!;
    }
    const tasks = this.#tasksFor(count * this.entries, this.entries);
    const span = 16 * Math.ceil(this.bytes / 16 / tasks);
    if (tasks === 1) this.#runtime.exports.combine(0, 0, span, this.bytes, out, this.#terms, count);
    else this.#runtime.parallel('combine', tasks, span, this.bytes, out, this.#terms, count);
  }

  /** The real part of ⟨a|b⟩. */
  dot(a: Vector, b: Vector): number {
    return this.#runtime.exports.dot(a, b, this.bytes);
  }

  errorSquares(error: Vector, state: Vector, absolute: number, relative: number): number {
    return this.#runtime.exports.errorSquares(error, state, this.bytes, absolute, relative);
  }

  /** ⟨x|A|x⟩, or the trace of A's action on a density matrix. */
  expectation(action: Action, x: Vector): Complex {
    const image = (this.#scratch ??= this.vector());
    action.apply(image, x);
    const [from, to, n] = [this.view(x), this.view(image), this.entries];
    let [re, im] = [this.mixed ? 0 : this.dot(x, image), 0];
    if (this.mixed)
      for (let i = 0, step = sizeOf(this.dims) + 1; i < n; i += step) [re, im] = [re + to[i]!, im + to[n + i]!];
    else for (let i = 0; i < n; i++) im += from[i]! * to[n + i]! - from[n + i]! * to[i]!;
    return { re, im };
  }

  #stored(values: Float64Array | Uint32Array): number {
    const { heap } = this.#runtime;
    const pointer = heap.allocate(Math.max(values.byteLength, 1));
    heap.u8.set(new Uint8Array(values.buffer, values.byteOffset, values.byteLength), pointer);
    return pointer;
  }

  #recordOf({ outer, inner: { shifts, re: values } }: Piece, coefficient: number): number[] {
    const weights = this.#stored(
      new Float64Array(2 * outer.re.length).map((_, at) => (at % 2 ? outer.im : outer.re)[at >> 1]!),
    );
    const sources = this.#stored(Uint32Array.from(outer.shifts, (shift, block) => block + shift));
    const rows = [...values.keys()].filter((row) => values[row] !== 0);
    const [first, end] = [rows[0]!, rows.at(-1)! + 1];
    if (rows.every((row) => shifts[row] === shifts[first]) && rows.length > MIN_DIAGONAL_DENSITY * (end - first))
      return [
        weights,
        sources,
        coefficient,
        this.#stored(values.subarray(first, end)),
        end - first,
        0,
        8 * first,
        8 * (first + shifts[first]!),
      ];
    const places = this.#stored(Uint32Array.from(rows.flatMap((row) => [8 * row, 8 * (row + shifts[row]!)])));
    return [
      weights,
      sources,
      coefficient,
      this.#stored(Float64Array.from(rows, (row) => values[row]!)),
      rows.length,
      places,
      0,
      0,
    ];
  }

  load(operator: Operator): Action {
    checkSameModes([this, operator]);
    const { blockSize, pieces, slots } = lower(operator, this.mixed);
    const { heap, exports } = this.#runtime;
    const current = this.#stored(new Float64Array(2 * slots.length));
    const records = pieces.map((piece) => this.#recordOf(piece, current + 16 * piece.slot));
    const table = this.#stored(
      new Uint32Array(PIECE_WORDS * records.length).map(
        (_, at) => records[Math.floor(at / PIECE_WORDS)]![at % PIECE_WORDS]!,
      ),
    );
    const parts = pieces.map(({ slot, outer }) => ({
      slot,
      hasReal: outer.re.some(Boolean),
      hasImaginary: outer.im.some(Boolean),
    }));
    const numBlocks = this.entries / blockSize;
    const tasks = this.#tasksFor(pieces.length * this.entries, numBlocks);
    const shape = [Math.ceil(numBlocks / tasks), numBlocks, 8 * blockSize, table, pieces.length] as const;
    const action: Action = {
      isReal: () =>
        parts.every(
          ({ slot, hasReal, hasImaginary }) =>
            !(hasImaginary && heap.f64[current / 8 + 2 * slot]) && !(hasReal && heap.f64[current / 8 + 2 * slot + 1]),
        ),
      set(time, parameters = [], member = 0, batchSize = 1) {
        slots.forEach((coefficients, slot) => {
          let product = { re: 1, im: 0 };
          for (const coefficient of coefficients) {
            const value = typeof coefficient === 'function' ? coefficient(time, parameters) : coefficient;
            if (Array.isArray(value) && value.length !== batchSize)
              throw new QError(
                'INVALID_ARGUMENT',
                `A coefficient has ${value.length} values, for a batch of ${batchSize}.`,
              );
            product = times(product, toComplex((Array.isArray(value) ? value[member] : value) ?? NaN));
          }
          if (!Number.isFinite(product.re + product.im))
            throw new QError('INVALID_ARGUMENT', `A coefficient is not a finite number at time ${time}.`);
          heap.f64[current / 8 + 2 * slot] = product.re;
          heap.f64[current / 8 + 2 * slot + 1] = product.im;
        });
        return action;
      },
      apply: (out, x, a = 1, b = 0, c = 0) => {
        const imaginary = this.isComplex ? 8 * this.entries : 0;
        if (tasks === 1) exports.act(0, 0, ...shape, imaginary, out, x, a, b, c);
        else this.#runtime.parallel('act', tasks, ...shape, imaginary, out, x, a, b, c);
      },
    };
    return action;
  }

  dispose(): void {
    this.#runtime.dispose();
  }
}

/** Runs `work` with a workspace, whose threads then end. */
export async function withWorkspace<Result>(
  dims: readonly number[],
  mixed: boolean,
  threads: number | undefined,
  work: (space: Workspace) => Promise<Result>,
): Promise<Result> {
  const space = new Workspace(dims, mixed, threads);
  return work(space).finally(() => space.dispose());
}
