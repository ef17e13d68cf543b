import { resolveSeed } from '@q/core';
import type { Evaluation, Optimizer, RunOptions } from '@q/core';
import { createPause } from '@q/core/internal';
import { nelderMead } from './nelder-mead.js';

/** Options of `minimize`. */
export interface MinimizeOptions extends Omit<RunOptions, 'onProgress'> {
  /** By default `nelderMead()`. */
  readonly optimizer?: Optimizer;
  /** Stops as soon as a value this low is found. */
  readonly targetValue?: number;
}

/** The lowest point that `minimize` found. */
export interface MinimizeResult {
  readonly point: readonly number[];
  readonly value: number;
  /** Whether the optimizer's own test was met, or the target reached. */
  readonly converged: boolean;
  readonly evaluations: number;
  /** The best value so far, after each round of evaluations. */
  readonly history: readonly number[];
}

/** Minimises a function. For an optimizer that needs gradients, it must return `{ value, gradient }`. */
export async function minimize(
  objective: (point: readonly number[]) => number | Evaluation | Promise<number | Evaluation>,
  initial: readonly number[],
  { optimizer = nelderMead(), targetValue = -Infinity, seed, signal }: MinimizeOptions = {},
): Promise<MinimizeResult> {
  const pause = createPause(signal);
  const history: number[] = [];
  let state = optimizer.start(initial, resolveSeed(seed));
  let evaluations = 0;
  for (
    let points;
    !(history.at(-1)! <= targetValue) && (points = optimizer.ask(state)).length > 0;
    evaluations += points.length
  ) {
    const found = [];
    for (const point of points) {
      await pause();
      const answer = await objective(point);
      found.push(typeof answer === 'number' ? { value: answer } : answer);
    }
    state = optimizer.tell(state, found);
    history.push(optimizer.best(state).value);
  }
  const best = optimizer.best(state);
  return { ...best, converged: best.converged || best.value <= targetValue, evaluations, history };
}
