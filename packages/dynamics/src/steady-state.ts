import { createRandom, QError } from '@q/core';
import type { RunOptions } from '@q/core';
import { checkInteger, createPause } from '@q/core/internal';
import { checkEvolution } from './evolution.js';
import type { OpenSystem } from './evolution.js';
import { lindbladian, sizeOf } from './operator.js';
import type { Moment } from './prepare.js';
import { basisState, toMixed } from './state.js';
import type { SystemState } from './state.js';
import { withWorkspace } from './workspace.js';
import type { Action, Vector, Workspace } from './workspace.js';

/** Coefficients that vary are frozen at `time`. */
export interface SteadyStateOptions extends OpenSystem, Moment, Pick<RunOptions, 'signal'> {
  /** Picks the state that this one settles to. Without it, a system with several steady states is refused. */
  readonly initial?: SystemState;
  /** The residual wanted, as a share of the first. By default 10⁻¹². */
  readonly tolerance?: number;
  /** The most applications of the Lindbladian. By default 50,000. */
  readonly maxIterations?: number;
  readonly threads?: number;
}

const MAX_BASIS = 400;
const MAX_BASIS_BYTES = 2 ** 29;
const MAX_DISAGREEMENT = 1e-6;

/** One cycle of GMRES on L·x = 0. It adds only vectors in the range of L, so it keeps whatever L conserves. */
async function cycle(
  space: Workspace,
  action: Action,
  x: Vector,
  basis: readonly Vector[],
  goal: number,
  pause: () => Promise<void>,
): Promise<number> {
  const normalise = (vector: Vector): number => {
    const size = Math.sqrt(space.dot(vector, vector));
    space.combine(vector, [vector], [1 / (size || 1)]);
    return size;
  };
  action.apply(basis[0]!, x, -1);
  const [right, columns, turns] = [[normalise(basis[0]!)], [] as number[][], [] as [number, number][]];
  for (let j = 0; j + 1 < basis.length && Math.abs(right[j]!) > goal; j++) {
    await pause();
    const next = basis[j + 1]!;
    action.apply(next, basis[j]!);
    const column = basis.slice(0, j + 1).map((earlier) => {
      const overlap = space.dot(earlier, next);
      space.combine(next, [next, earlier], [1, -overlap]);
      return overlap;
    });
    turns.forEach(
      ([c, s], i) =>
        ([column[i], column[i + 1]] = [c * column[i]! + s * column[i + 1]!, c * column[i + 1]! - s * column[i]!]),
    );
    const below = normalise(next);
    const length = Math.hypot(column[j]!, below);
    turns.push([column[j]! / length, below / length]);
    right.splice(j, 1, turns[j]![0] * right[j]!, -turns[j]![1] * right[j]!);
    columns.push(column.with(j, length));
  }
  for (let j = columns.length - 1; j >= 0; j--) {
    right[j]! /= columns[j]![j]!;
    for (let i = 0; i < j; i++) right[i]! -= columns[j]![i]! * right[j]!;
  }
  space.combine(x, [x, ...basis], [1, ...right.slice(0, -1)]);
  return columns.length;
}

/** The density matrix that Lindblad's equation leaves unchanged. */
export async function steadyState(options: SteadyStateOptions): Promise<SystemState> {
  const {
    hamiltonian,
    jumps,
    initial,
    time = 0,
    parameters,
    tolerance = 1e-12,
    maxIterations = 50_000,
    threads,
    signal,
  } = options;
  const { dims } = hamiltonian;
  checkInteger('maxIterations', maxIterations, 1);
  await checkEvolution(hamiltonian, { initial: initial ?? basisState(dims), times: [time], parameters });
  const random = createRandom(0, 'steady');
  const randomState = (): SystemState => {
    const [re, im] = [0, 1].map(() => new Float64Array(sizeOf(dims)).map(() => random.float() - 0.5)) as [
      Float64Array,
      Float64Array,
    ];
    const size = Math.sqrt(re.reduce((sum, x, i) => sum + x * x + im[i]! ** 2, 0));
    return { dims, re: re.map((x) => x / size), im: im.map((x) => x / size) };
  };
  return withWorkspace(dims, true, threads, async (space) => {
    const action = space.load(lindbladian(hamiltonian, jumps)).set(time, parameters);
    const basis = Array.from(
      { length: Math.max(8, Math.min(MAX_BASIS, space.entries + 1, Math.floor(MAX_BASIS_BYTES / space.bytes))) },
      () => space.vector(),
    );
    const residualOf = (x: Vector): number => {
      action.apply(basis[0]!, x);
      return Math.sqrt(space.dot(basis[0]!, basis[0]!));
    };
    const goal = tolerance * residualOf(space.write(space.vector(), toMixed(randomState())));
    const found = [];
    for (const start of initial ? [initial] : [randomState(), randomState()]) {
      const x = space.write(space.vector(), toMixed(start));
      for (
        let done = 0;
        !(residualOf(x) <= goal);
        done += 1 + (await cycle(space, action, x, basis, goal / 2, createPause(signal)))
      )
        if (done > maxIterations)
          throw new QError(
            'NOT_CONVERGED',
            `No steady state was found in ${maxIterations} iterations. Evolve for a long time instead.`,
          );
      found.push(space.read(x));
    }
    const [first, second = first] = found as [SystemState, SystemState?];
    if (first.re.some((value, i) => Math.hypot(value - second.re[i]!, first.im[i]! - second.im[i]!) > MAX_DISAGREEMENT))
      throw new QError('INVALID_ARGUMENT', 'The system has several steady states. Give the initial state.');
    return first;
  });
}
