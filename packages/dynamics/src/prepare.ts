import type { Complex } from '@q/core';
import type { Operator } from './operator.js';
import type { SystemState } from './state.js';
import { Workspace } from './workspace.js';

/** What a coefficient that is a function is given. */
export interface Moment {
  readonly time?: number;
  readonly parameters?: readonly number[];
}

/** An operator that is ready for any number of states. In a batch, state i takes entry i of each batched coefficient. */
export interface PreparedOperator {
  apply(states: readonly SystemState[], moment?: Moment): SystemState[];
  /** ⟨ψ|A|ψ⟩, or the trace of the action on ρ. */
  expectation(states: readonly SystemState[], moment?: Moment): Complex[];
}

/** Plans the operator's action on pure states or, if `mixed`, on density matrices. Its full matrix is never formed. */
export function prepareOperator(
  operator: Operator,
  { mixed = false, threads }: { readonly mixed?: boolean; readonly threads?: number } = {},
): PreparedOperator {
  const space = new Workspace(operator.dims, mixed, threads);
  const [action, x, out] = [space.load(operator), space.vector(), space.vector()];
  const each = <Result>(
    states: readonly SystemState[],
    { time = 0, parameters }: Moment,
    work: () => Result,
  ): Result[] =>
    states.map((state, member) => {
      action.set(time, parameters, member, states.length);
      space.write(x, state);
      return work();
    });
  return {
    apply: (states, moment = {}) =>
      each(states, moment, () => {
        action.apply(out, x);
        return space.read(out);
      }),
    expectation: (states, moment = {}) => each(states, moment, () => space.expectation(action, x)),
  };
}
