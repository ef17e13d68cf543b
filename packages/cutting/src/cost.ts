import { QError } from '@q/core';
import type { CutReport, Price } from '@q/core';
import { checkInteger } from '@q/core/internal';
import { allocateShots } from './allocation.js';
import { circuitsOf } from './experiment/circuits.js';
import { countCuts } from './planning/describe.js';
import { roundsFor } from './running/contracted.js';
import { firstDraws } from './running/draws.js';
import { chooseMethod } from './running/method.js';
import type { Budget, Method, SpendingOptions } from './running/method.js';
import type { CutPlan } from './types.js';

/** What running a plan takes. */
export interface CutCost extends CutReport {
  /** Every variant is simulated exactly, or run and `contracted`; or they are too many, and are `sampled`; or nothing is cut. */
  readonly method: Method['kind'] | 'whole';
  /** For a precision, a cautious forecast: steered shots usually reach it with fewer. */
  readonly shots: number;
  /** For circuits and shots. A price for the device's time is not included. */
  readonly price?: { readonly amount: number; readonly currency: string };
}

export function reportOf(plan: CutPlan, method: Method, circuits: number): CutReport {
  return {
    fragments: plan.fragments.map(({ qubits }) => ({ qubits })),
    cuts: countCuts(plan),
    // JSON has no infinity.
    gamma: Math.min(Number.MAX_VALUE, method.kind === 'sampled' ? method.sampling.gamma : plan.gamma),
    circuits,
  };
}

export function priceOf(price: Price | undefined, circuits: number, shots: number): Pick<CutCost, 'price'> {
  if (!price || (price.perCircuit ?? price.perShot) === undefined) return {};
  return {
    price: { amount: circuits * (price.perCircuit ?? 0) + shots * (price.perShot ?? 0), currency: price.currency },
  };
}

/** A run to a precision grows its rounds until that is reached; the price assumes this many. */
const USUAL_ROUNDS_TO_PRECISION = 4;

/** What a plan costs for `shots`, for a `precision`, or with neither exactly. It refuses whatever a run would refuse at its start. */
export function cutCost(plan: CutPlan, options: Budget & SpendingOptions & { readonly price?: Price } = {}): CutCost {
  const { allocation = 'variance', shots: asked, precision } = options;
  if (asked !== undefined) checkInteger('shots', asked, 1);
  if (precision !== undefined && (asked !== undefined || !(precision > 0) || !plan.observables)) {
    throw new QError('INVALID_ARGUMENT', 'precision must be positive, and needs a plan with observables and no shots.');
  }
  const method = chooseMethod(plan, options, options);
  const circuits =
    method.kind === 'sampled' ? firstDraws(method.sampling, method.shots) : method.experiment.variants.length;
  const report = reportOf(plan, method, circuits);
  let { shots } = method;
  let rounds = 1;
  if (method.kind === 'contracted') {
    if (asked === undefined) rounds = USUAL_ROUNDS_TO_PRECISION;
    else if (allocation === 'variance' && plan.observables) rounds = roundsFor(asked, report.circuits).length;
    else shots = allocateShots(circuitsOf(method.experiment), asked, allocation).reduce((a, b) => a + b, 0);
  }
  if (report.circuits === 0) shots = 0;
  return { ...report, method: method.kind, shots, ...priceOf(options.price, rounds * report.circuits, shots) };
}
