import { MAX_WIDTH } from '@q/circuit/internal';
import { checkInteger } from '@q/core/internal';
import { resolveFusion } from '../engine.js';
import type { FusionOptions } from '../engine.js';
import { PlanCache } from '../plan/cache.js';
import { Operations } from './operations.js';
import type { Action } from './operations.js';

/** Gates and channels to run on any number of states, any number of times. Each run draws its channels afresh. */
export class GateQueue extends Operations {
  /** @internal */
  readonly actions: Action[] = [];
  /** @internal */
  readonly plans = new PlanCache();

  constructor(
    numQubits: number,
    /** @internal If absent, those of the state that it runs on. */
    readonly fusion?: Required<FusionOptions>,
  ) {
    super(numQubits);
  }

  /** Empties the queue. */
  clear(): this {
    this.actions.length = 0;
    return this;
  }

  protected add(action: Action): this {
    this.actions.push(action);
    return this;
  }
}

/** An empty queue for states of at least `numQubits` qubits. Run it with `state.run(queue)`. */
export function createGateQueue(numQubits: number, { fusion }: { readonly fusion?: FusionOptions } = {}): GateQueue {
  checkInteger('The number of qubits', numQubits, 0, MAX_WIDTH);
  return new GateQueue(numQubits, fusion && resolveFusion(fusion));
}
