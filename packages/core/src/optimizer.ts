import type { JsonValue } from './json.js';

/**
 * A minimiser that asks for points and is told their values. The caller does the evaluating, so it can batch circuits,
 * and can save the state between any two steps.
 */
export interface Optimizer<State extends JsonValue = JsonValue> {
  readonly id: string;
  readonly needsGradient: boolean;
  start(initial: readonly number[], seed: number): State;
  /** The points to evaluate next; none when it has finished. */
  ask(state: State): readonly (readonly number[])[];
  /** Entry i of `evaluations` is for point i of `ask`. */
  tell(state: State, evaluations: readonly Evaluation[]): State;
  best(state: State): { readonly point: readonly number[]; readonly value: number; readonly converged: boolean };
}

/** An objective's value at one point, with its gradient if the optimizer needs that. */
export interface Evaluation {
  readonly value: number;
  readonly gradient?: readonly number[];
}
