import type { Circuit, PolicyContext, SplitCandidate } from '@q/core';
import type { QosModel } from './language/model.js';
import type { Figure } from './language/syntax.js';

/** What running some shots of one circuit on one backend would be like. Times are in seconds. */
export interface Quote {
  /** For all those shots. */
  readonly cost: number;
  /** For all those shots. */
  readonly executionTime: number;
  readonly waitingTime: number;
  readonly fidelity: number;
}

/** Quotes for any positive number of shots. A reasoner calls it very often, so it should be quick. */
export type Profile = (shots: number) => Quote;

/** Finds the profiles of a circuit. Entry i is for candidate i. */
export type Profiler = (
  circuit: Circuit,
  candidates: readonly SplitCandidate[],
  context: ProfilerContext,
) => readonly Profile[] | Promise<readonly Profile[]>;

/** What a profiler is told of the run. */
export interface ProfilerContext extends PolicyContext {
  /** The figures that the model reads. A profiler should warn if it does not know one of them. */
  readonly figures: readonly Figure[];
}

/** A backend, as a reasoner sees it. */
export interface Offer {
  /** The name by which a model indexes it. */
  readonly id: string;
  /** A backend that has none cannot be used, but keeps its position. */
  readonly profile?: Profile;
}

/** A model, and the shots and backends to which it applies. */
export interface DispatchProblem {
  readonly model: QosModel;
  readonly totalShots: number;
  readonly offers: readonly Offer[];
  /** Judges a dispatch, whose entry i is the shots for offer i. */
  evaluate(shots: readonly number[]): DispatchEvaluation;
}

/** How one dispatch fares under a model. */
export interface DispatchEvaluation {
  readonly objective: number;
  /** The constraints that do not hold. The dispatch is feasible if there is none. */
  readonly violated: readonly string[];
}

/** Looks for the feasible dispatch of least objective. The broker checks whatever it returns. */
export type Reasoner = (
  problem: DispatchProblem,
  options: { readonly seed: number; readonly signal?: AbortSignal },
) => Reasoning | Promise<Reasoning>;

/** A reasoner's answer. It has no `shots` if no feasible dispatch was found. */
export interface Reasoning {
  /** Absent if no feasible dispatch was found. */
  readonly shots?: readonly number[];
  /** Whether it is certain that there is no better dispatch or, if none was found, that there is none. */
  readonly proven?: boolean;
  /** No dispatch has a lower objective than this. */
  readonly bound?: number;
}
