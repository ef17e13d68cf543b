import { QError } from '@q/core';
import { createLinalgEngine, extremeEigenpairs } from '@q/linalg';
import type { KrylovOptions } from '@q/linalg';
import { checkHermitian } from './hermitian.js';
import type { Operator } from './operator.js';
import type { Moment } from './prepare.js';
import type { SystemState } from './state.js';
import { withWorkspace } from './workspace.js';

/** Options of `spectrum`. */
export interface SpectrumOptions extends Omit<KrylovOptions, 'initial'>, Moment {
  /** Guesses of some eigenstates, such as the `states` at a nearby time. Good ones save iterations. */
  readonly initial?: readonly SystemState[];
  /** Also return the eigenstates. */
  readonly keepStates?: boolean;
  readonly threads?: number;
}

/** The levels that `spectrum` found. */
export interface SpectrumResult {
  /** From the extreme inwards, each as often as it is degenerate. */
  readonly eigenvalues: readonly number[];
  /** ‖Hv − λv‖ for each. Some eigenvalue lies within that of λ. */
  readonly residuals: readonly number[];
  /** Whether every residual is within the tolerance. */
  readonly converged: boolean;
  readonly states?: readonly SystemState[];
}

/** The `count` smallest or largest eigenvalues of a Hermitian operator, by `extremeEigenpairs` of `@q/linalg`. */
export function spectrum(operator: Operator, count: number, options: SpectrumOptions = {}): Promise<SpectrumResult> {
  const { time = 0, parameters, keepStates, threads } = options;
  return withWorkspace(operator.dims, false, threads, async (space) => {
    const action = space.load(operator).set(time, parameters);
    space.isComplex = !action.isReal();
    const allocate = (wanted: number): Float64Array[] => {
      const vectors = Array.from({ length: Math.max(wanted, 3) }, () => space.vector());
      checkHermitian(space, action, 'The operator', vectors);
      return vectors.slice(0, wanted).map((vector) => space.view(vector));
    };
    const apply = (out: Float64Array, x: Float64Array, a: number, b: number, c: number): void =>
      action.apply(out.byteOffset, x.byteOffset, a, b, c);
    const hermitian = { dimension: space.entries, complex: space.isComplex, allocate, apply };
    const { values, vectors, residuals, converged } = await extremeEigenpairs(
      createLinalgEngine({ threads: 1 }),
      hermitian,
      count,
      { ...options, initial: options.initial?.map((state) => asVector(state, space.entries, space.isComplex)) },
    );
    return {
      eigenvalues: values,
      residuals,
      converged,
      ...(keepStates && { states: vectors.map((vector) => space.read(vector.byteOffset)) }),
    };
  });
}

/** A real operator's eigenvectors are real but for a phase, so the larger part of a guess serves. */
function asVector({ re, im, mixed }: SystemState, dimension: number, isComplex: boolean): Float64Array {
  if (mixed || re.length !== dimension) {
    throw new QError('INVALID_ARGUMENT', `An initial state must be pure, with ${dimension} amplitudes.`);
  }
  const weight = (part: Float64Array): number => part.reduce((sum, x) => sum + x * x, 0);
  if (!isComplex) return weight(re) >= weight(im) ? re : im;
  const vector = new Float64Array(2 * dimension);
  vector.set(re);
  vector.set(im, dimension);
  return vector;
}
