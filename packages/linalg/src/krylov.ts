import { createRandom, QError } from '@q/core';
import type { Matrix, RunOptions } from '@q/core';
import { checkInteger, createPause } from '@q/core/internal';
import { eigh } from './eigh.js';
import type { LinalgEngine } from './engine.js';
import { eighReal } from './symmetric.js';

/** A Hermitian operator, known by its action. A complex vector holds its real parts and then its imaginary parts. */
export interface HermitianAction {
  readonly dimension: number;
  readonly complex?: boolean;
  /** Sets `out` to a·H·x + b·x + c·out. Its old content is finite. */
  apply(out: Float64Array, x: Float64Array, a: number, b: number, c: number): void;
  /** Makes all the vectors at once, for an action that needs them in memory of its own. */
  allocate?(count: number): Float64Array[];
}

/** Which eigenpairs are wanted, and how exactly. */
export interface KrylovOptions extends RunOptions {
  /** By default `smallest`. */
  readonly which?: 'smallest' | 'largest';
  /** The largest residual ‖Hv − λv‖ wanted, as a share of the spectrum's width. By default 10⁻⁹. */
  readonly tolerance?: number;
  /** Each is a few dozen applications to each vector. By default 200. */
  readonly maxIterations?: number;
  /** The vectors iterated together. More converge in fewer iterations. By default a half more than are wanted, and 2. */
  readonly blockSize?: number;
  /** Guesses of some eigenvectors, such as those of a nearby operator. The rest of the block starts at random. */
  readonly initial?: readonly Float64Array[];
}

/** What `extremeEigenpairs` found. */
export interface Eigenpairs {
  /** From the extreme inwards, each as often as it is degenerate. */
  readonly values: number[];
  /** Orthonormal. */
  readonly vectors: Float64Array[];
  /** ‖Hv − λv‖ for each. Some eigenvalue lies within that of λ, and usually within its square over the gap. */
  readonly residuals: number[];
  readonly converged: boolean;
  readonly applications: number;
}

const LANCZOS_STEPS = 16;
const MAX_DEGREE = 48;
/** A filter may favour one end of the block by e to this power before orthogonalising loses the other. */
const MAX_LOG_GROWTH = 16;
const CHUNK = 1024;
/**
 * A guess is blurred until its residual must fall by this factor. A sharp guess of an excited level would otherwise
 * pass for converged before the random vectors had found the levels below it.
 */
const LEAST_CONVERGENCE = 1e5;

function dot(a: Float64Array, b: Float64Array, fromA = 0, fromB = 0, length = a.length): number {
  let [even, odd] = [0, 0];
  for (let i = 1; i < length; i += 2) {
    even += a[fromA + i - 1]! * b[fromB + i - 1]!;
    odd += a[fromA + i]! * b[fromB + i]!;
  }
  return even + odd + (length % 2 ? a[fromA + length - 1]! * b[fromB + length - 1]! : 0);
}

function addScaled(to: Float64Array, factor: number, from: Float64Array, at = 0, start = 0, length = to.length): void {
  if (factor !== 0) for (let i = 0; i < length; i++) to[at + i]! += factor * from[start + i]!;
}

function normalise(vector: Float64Array): number {
  const size = Math.sqrt(dot(vector, vector));
  for (let i = 0; i < vector.length; i++) vector[i]! /= size;
  return size;
}

/** A block of vectors, and the steps of the method on them. */
class Block {
  applications = 0;
  readonly vectors: Float64Array[];
  private spare: Float64Array;
  private readonly half: number;

  constructor(
    private readonly engine: LinalgEngine,
    private readonly action: HermitianAction,
    private readonly sign: number,
    size: number,
    private readonly seed: number,
  ) {
    const { dimension, complex } = action;
    const all =
      action.allocate?.(size + 1) ??
      Array.from({ length: size + 1 }, () => new Float64Array(complex ? 2 * dimension : dimension));
    this.half = complex ? dimension : 0;
    this.spare = all.pop()!.fill(0);
    this.vectors = all;
    all.forEach((_, i) => this.randomise(i));
  }

  private randomise(i: number): void {
    const [vector, random] = [this.vectors[i]!, createRandom(this.seed, 'krylov', i, this.applications)];
    for (let j = 0; j < vector.length; j++) vector[j] = random.uint32() - 2 ** 31;
    normalise(vector);
  }

  /** Adds each guess, `weight` times over, to a random vector. So guesses that are equal or zero still span the block. */
  guess(guesses: readonly Float64Array[], weight: number): void {
    checkInteger('The number of initial vectors', guesses.length, 0, this.vectors.length - 1);
    guesses.forEach((guess, i) => {
      const [vector, size] = [this.vectors[i]!, Math.sqrt(dot(guess, guess))];
      if (guess.length !== vector.length || !Number.isFinite(size)) {
        throw new QError('INVALID_ARGUMENT', `Initial vector ${i} must hold ${vector.length} finite numbers.`);
      }
      addScaled(vector, size && weight / size, guess);
      normalise(vector);
    });
  }

  private apply(out: Float64Array, x: Float64Array, a: number, b: number, c: number): void {
    this.applications++;
    this.action.apply(out, x, this.sign * a, b, c);
  }

  private overlap(a: Float64Array, b: Float64Array): [re: number, im: number] {
    const { half } = this;
    return [dot(a, b), half && dot(a, b, 0, half, half) - dot(a, b, half, 0, half)];
  }

  /** A few Lanczos steps give the middle of the spectrum, an estimate of its bottom, and a safe bound on its top. */
  extent(): { bottom: number; middle: number; top: number } {
    let [current, previous] = [this.vectors[0]!, this.spare];
    const [diagonal, beside]: [number[], number[]] = [[], []];
    do {
      this.apply(previous, current, 1, 0, -(beside.at(-1) ?? 0));
      diagonal.push(dot(current, previous));
      addScaled(previous, -diagonal.at(-1)!, current);
      beside.push(normalise(previous));
      [current, previous] = [previous, current];
    } while (beside.length < LANCZOS_STEPS && beside.at(-1)! > 1e-8 * Math.hypot(diagonal[0]!, beside[0]!));
    if (!Number.isFinite(diagonal[0]! + beside[0]!))
      throw new QError('INVALID_ARGUMENT', 'The operator gives values that are not finite.');
    const n = diagonal.length;
    const matrix = new Float64Array(n * n);
    diagonal.forEach((value, i) => (matrix[i * n + i] = value));
    beside.slice(0, -1).forEach((value, i) => (matrix[i * n + i + 1] = matrix[(i + 1) * n + i] = value));
    const { values, vectors } = eighReal(this.engine, matrix);
    this.spare.fill(0);
    this.randomise(0);
    const [bottom, highest] = [values[0]!, values[n - 1]!];
    return {
      bottom,
      middle: diagonal[0]!,
      top: highest + beside[n - 1]! * Math.abs(vectors[n * n - 1]!) + 0.03 * (highest - bottom),
    };
  }

  /** Applies the Chebyshev polynomial that stays within ±1 from `low` to `high`, and grows fastest below. */
  filter(i: number, low: number, high: number, degree: number): void {
    const [scale, shift] = [2 / (high - low), -(high + low) / (high - low)];
    for (let k = 0; k < degree; k++) {
      this.apply(this.spare, this.vectors[i]!, k ? 2 * scale : scale, k ? 2 * shift : shift, k ? -1 : 0);
      [this.spare, this.vectors[i]] = [this.vectors[i]!, this.spare];
    }
  }

  /** Gram–Schmidt, repeated while it cancels much. */
  orthonormalise(): void {
    const { half, vectors } = this;
    vectors.forEach((vector, i) => {
      normalise(vector);
      for (let left = 0; !(left > 0.1);) {
        for (const earlier of vectors.slice(0, i)) {
          const [re, im] = this.overlap(earlier, vector);
          addScaled(vector, -re, earlier);
          addScaled(vector, im, earlier, 0, half, half);
          addScaled(vector, -im, earlier, half, 0, half);
        }
        if (!((left = normalise(vector)) > 1e-14)) this.randomise(i);
      }
    });
  }

  /** The Rayleigh–Ritz step: turns the block to the eigenvectors of the operator within it. */
  diagonalise(): number[] {
    const n = this.vectors.length;
    const [re, im] = [new Float64Array(n * n), new Float64Array(n * n)];
    this.vectors.forEach((vector, j) => {
      this.apply(this.spare, vector, 1, 0, 0);
      for (let i = 0; i <= j; i++) {
        const [x, y] = this.overlap(this.vectors[i]!, this.spare);
        re[i * n + j] = re[j * n + i] = x;
        if (i < j) [im[i * n + j], im[j * n + i]] = [y, -y];
      }
    });
    const { values, vectors } = eigh(this.engine, { rows: n, cols: n, re, im });
    this.turn(vectors);
    return [...values];
  }

  private turn({ re, im, rows: n }: Matrix): void {
    const { half, vectors } = this;
    const sums = vectors.map(() => new Float64Array(2 * CHUNK));
    for (let at = 0; at < this.action.dimension; at += CHUNK) {
      const length = Math.min(CHUNK, this.action.dimension - at);
      sums.forEach((sum, j) => {
        sum.fill(0);
        vectors.forEach((vector, i) => {
          addScaled(sum, re[i * n + j]!, vector, 0, at, length);
          if (!half) return;
          addScaled(sum, -im[i * n + j]!, vector, 0, half + at, length);
          addScaled(sum, re[i * n + j]!, vector, CHUNK, half + at, length);
          addScaled(sum, im[i * n + j]!, vector, CHUNK, at, length);
        });
      });
      sums.forEach((sum, j) => {
        vectors[j]!.set(sum.subarray(0, length), at);
        if (half) vectors[j]!.set(sum.subarray(CHUNK, CHUNK + length), half + at);
      });
    }
  }

  residual(i: number, value: number): number {
    this.apply(this.spare, this.vectors[i]!, 1, -value, 0);
    return Math.sqrt(dot(this.spare, this.spare));
  }
}

/**
 * The `count` extreme eigenpairs, by a block Krylov method: each vector is multiplied by a Chebyshev polynomial of the
 * operator, and the block is then diagonalised. A block finds every copy of a degenerate level, and the polynomial
 * needs only one vector more. Check `converged`.
 */
export async function extremeEigenpairs(
  engine: LinalgEngine,
  action: HermitianAction,
  count: number,
  options: KrylovOptions = {},
): Promise<Eigenpairs> {
  const { which = 'smallest', tolerance = 1e-9, maxIterations = 200, seed = 0, signal, onProgress } = options;
  const { dimension } = action;
  const { blockSize = Math.ceil(1.5 * count) + 2 } = options;
  checkInteger('The number of eigenvalues', count, 1, Math.min(dimension, 512));
  checkInteger('blockSize', blockSize, count + 1, 1024);
  checkInteger('maxIterations', maxIterations, 1);
  if (which !== 'smallest' && which !== 'largest')
    throw new QError('INVALID_ARGUMENT', `which must be smallest or largest, not ${String(which)}.`);
  if (!(tolerance > 0)) throw new QError('INVALID_ARGUMENT', `tolerance must be above 0, not ${tolerance}.`);
  const sign = which === 'smallest' ? 1 : -1;
  const isWhole = dimension <= Math.max(2 * blockSize, 32);
  const block = new Block(engine, action, sign, isWhole ? dimension : blockSize, seed);
  const pause = createPause(signal);
  let { bottom, middle: cut, top } = block.extent();
  if (!isWhole) block.guess(options.initial ?? [], Math.max(1, 1 / (tolerance * LEAST_CONVERGENCE)));
  let [values, residuals, first] = [[] as number[], new Array<number>(count).fill(Infinity), NaN];
  const goal = (): number => Math.max(tolerance * (top - bottom), 1e-14 * Math.max(Math.abs(top), Math.abs(bottom)));
  for (let iteration = 0; iteration < maxIterations && residuals.some((residual) => residual > goal()); iteration++) {
    const growth = (value: number): number => Math.acosh(1 + (2 * Math.max(cut - value, 0)) / (top - cut));
    const needed =
      iteration === 0 ? Infinity : Math.log((6 * Math.max(...residuals)) / goal()) / growth(values[count - 1]!);
    const degree = Math.ceil(Math.max(2, Math.min(MAX_DEGREE, MAX_LOG_GROWTH / growth(bottom), needed)));
    for (let i = 0; i < block.vectors.length && !isWhole && top - cut > goal(); i++) {
      await pause();
      if (!(residuals[i]! <= goal())) block.filter(i, cut, top, degree);
    }
    block.orthonormalise();
    values = block.diagonalise();
    residuals = residuals.map((_, i) => block.residual(i, values[i]!));
    bottom = Math.min(bottom, values[0]!);
    // A level at or over the bound on the top shows that the bound was too low.
    if (values.at(-1)! > top - 0.02 * (top - bottom)) top = values.at(-1)! + 0.1 * (top - bottom);
    // A degenerate level may fill the rest of the block, and then needs a gap of its own above it.
    cut = Math.max(values.at(-1)!, values[count - 1]! + (top - bottom) / MAX_DEGREE ** 2);
    const worst = Math.log(Math.max(...residuals, goal()) / goal());
    onProgress?.({ stage: 'eigenvalues', done: (first ||= worst) - Math.min(worst, first), total: first });
  }
  return {
    values: values.slice(0, count).map((value) => sign * value),
    vectors: block.vectors.slice(0, count),
    residuals,
    converged: residuals.every((residual) => residual <= goal()),
    applications: block.applications,
  };
}
