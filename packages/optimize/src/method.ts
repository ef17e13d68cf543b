import { createRandom, QError } from '@q/core';
import type { Evaluation, JsonValue, Optimizer, Random } from '@q/core';
import { checkInteger, openDocument } from '@q/core/internal';
import type { Vector } from './vectors.js';

/** What every optimizer takes. */
export interface OptimizerOptions {
  /** The least and greatest value of each parameter; either may be infinite. No point outside them is evaluated. */
  readonly bounds?: readonly (readonly [number, number])[];
  /** It may be raised before resuming. */
  readonly maxIterations?: number;
  /** Each optimizer says what it limits. */
  readonly tolerance?: number;
}

/** Code that yields points, and is resumed with their evaluations. */
export type Search<Result> = Generator<Vector[], Result, readonly Evaluation[]>;

export interface Surroundings {
  readonly lower: Vector;
  readonly upper: Vector;
  /** The nearest point within the bounds. */
  readonly clip: (point: Vector) => number[];
  /** This iteration's own stream. */
  readonly random: Random;
  /** It counts from 1, and is 0 in `begin`. */
  readonly iteration: number;
}

/** An algorithm, whose `Memory` between iterations is plain JSON. */
export interface Method<Memory> {
  readonly id: string;
  readonly needsGradient?: boolean;
  readonly maxIterations: number;
  begin(initial: Vector, surroundings: Surroundings): Search<Memory>;
  /** Changes `memory`, and says whether the search has converged. */
  iterate(memory: Memory, surroundings: Surroundings): Search<boolean | 'stalled'>;
  /** The answer so far, if that is not the lowest point seen. */
  answer?(memory: Memory): Point;
}

export interface Point {
  readonly point: Vector;
  readonly value: number;
}

interface State<Memory> {
  readonly format: string;
  readonly version: number;
  readonly settings: string;
  readonly seed: number;
  readonly initial: Vector;
  readonly iteration: number;
  /** As it was when this iteration began. */
  readonly memory: Memory | null;
  /** What this iteration has been told. It is replayed from there, since a generator cannot be saved. */
  readonly told: readonly (readonly Evaluation[])[];
  readonly pending: readonly Vector[];
  readonly lowest: Point | null;
  readonly converged: boolean;
}

const FORMAT = 'q.optimizer';

export function* valuesAt(points: Vector[]): Search<number[]> {
  return (yield points).map(({ value }) => value);
}

export function* valueAt(point: Vector): Search<number> {
  return (yield [point])[0]!.value;
}

/** Refuses settings that are not positive numbers. */
export function checkPositive(settings: Readonly<Record<string, number>>): void {
  for (const [name, value] of Object.entries(settings))
    if (!(value > 0 && Number.isFinite(value)))
      throw new QError('INVALID_ARGUMENT', `${name} must be a positive number, not ${value}.`);
}

/** The point moved by `step` along axis i: forwards if the bounds leave room, and otherwise the roomier way. */
export function nudged(point: Vector, i: number, step: number, { lower, upper, clip }: Surroundings): number[] {
  const [ahead, behind] = [upper[i]! - point[i]!, point[i]! - lower[i]!];
  return clip(point.with(i, point[i]! + (ahead >= Math.min(step, behind) ? step : -step)));
}

export function optimizerFrom<Memory>(method: Method<Memory>, options: OptimizerOptions): Optimizer {
  const { id, needsGradient = false } = method;
  const { maxIterations = method.maxIterations, ...fixed } = options;
  const { bounds, tolerance = 0 } = options;
  checkInteger('maxIterations', maxIterations, 0);
  if (!(tolerance >= 0)) throw new QError('INVALID_ARGUMENT', `tolerance must be at least 0, not ${tolerance}.`);
  if (bounds?.some(([low, high]) => !(low < high)))
    throw new QError('INVALID_ARGUMENT', 'Each lower bound must be below its upper bound.');
  const settings = JSON.stringify([
    id,
    Object.entries(fixed)
      .filter(([, value]) => value !== undefined)
      .sort(),
  ]);

  function surroundingsOf({
    initial,
    seed,
    iteration,
  }: Pick<State<Memory>, 'initial' | 'seed' | 'iteration'>): Surroundings {
    const [lower, upper] = [
      initial.map((_, i) => bounds?.[i]![0] ?? -Infinity),
      initial.map((_, i) => bounds?.[i]![1] ?? Infinity),
    ];
    const clip = (point: Vector): number[] => point.map((x, i) => Math.min(Math.max(x, lower[i]!), upper[i]!));
    return { lower, upper, clip, iteration, random: createRandom(seed, id, iteration) };
  }

  /** Runs until the method wants points that it has not been told of. */
  function advance(given: State<Memory>): State<Memory> {
    for (let state = given; ;) {
      const surroundings = surroundingsOf(state);
      const memory = structuredClone(state.memory);
      const search: Search<unknown> =
        memory === null
          ? method.begin(surroundings.clip(state.initial), surroundings)
          : method.iterate(memory, surroundings);
      const step = state.told.reduce((_, evaluations) => search.next(evaluations), search.next());
      if (!step.done) return { ...state, pending: step.value };
      state = {
        ...state,
        iteration: state.iteration + 1,
        memory: memory ?? (step.value as Memory),
        told: [],
        pending: [],
      };
      if (memory !== null && step.value !== false) return { ...state, converged: step.value === true };
    }
  }

  function opened(saved: JsonValue): State<Memory> {
    const state = openDocument(saved, FORMAT, 1) as unknown as State<Memory>;
    if (state.settings === settings) return state;
    throw new QError(
      'INVALID_ARGUMENT',
      `This state was saved by ${state.settings}, and cannot be resumed by ${settings}.`,
    );
  }

  return {
    id,
    needsGradient,
    start(initial, seed) {
      if (initial.length === 0 || !initial.every(Number.isFinite))
        throw new QError('INVALID_ARGUMENT', 'The initial point must be one or more finite numbers.');
      if (bounds && bounds.length !== initial.length)
        throw new QError('INVALID_ARGUMENT', `There are ${bounds.length} bounds for ${initial.length} parameters.`);
      const blank = { iteration: 0, memory: null, told: [], pending: [], lowest: null, converged: false };
      return advance({
        format: FORMAT,
        version: 1,
        settings,
        seed,
        initial: [...initial],
        ...blank,
      }) as unknown as JsonValue;
    },
    ask(saved) {
      const { iteration, pending } = opened(saved);
      return iteration > maxIterations ? [] : pending;
    },
    tell(saved, evaluations) {
      const state = opened(saved);
      let { lowest } = state;
      if (evaluations.length !== state.pending.length)
        throw new QError(
          'INVALID_ARGUMENT',
          `${id} asked for ${state.pending.length} values, and was told ${evaluations.length}.`,
        );
      const kept = evaluations.map(({ value, gradient }, i): Evaluation => {
        if (!Number.isFinite(value))
          throw new QError('INVALID_ARGUMENT', `The objective is ${value} at [${state.pending[i]!.slice(0, 8)}].`);
        if (!lowest || value < lowest.value) lowest = { point: state.pending[i]!, value };
        if (!needsGradient) return { value };
        if (gradient?.length === state.initial.length && gradient.every(Number.isFinite))
          return { value, gradient: [...gradient] };
        throw new QError('INVALID_ARGUMENT', `${id} needs a finite gradient with each value.`);
      });
      return advance({ ...state, lowest, told: [...state.told, kept] }) as unknown as JsonValue;
    },
    best(saved) {
      const { memory, lowest, initial, converged } = opened(saved);
      return { ...((memory && method.answer?.(memory)) ?? lowest ?? { point: initial, value: NaN }), converged };
    },
  };
}
