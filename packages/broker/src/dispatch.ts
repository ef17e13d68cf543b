import { QError, resolveSeed, throwIfAborted } from '@q/core';
import { checkInteger, plural } from '@q/core/internal';
import type { DispatchEvaluation, DispatchProblem, Offer, Quote, Reasoner, Reasoning } from './contracts.js';
import { bindModel } from './language/bind.js';
import { Evaluator } from './language/evaluator.js';
import { parseQosModel } from './language/model.js';
import type { QosModel, QosModelInput } from './language/model.js';
import type { Formula } from './language/syntax.js';
import { nonlinearReasoner } from './reasoners/nonlinear.js';

/** Options of `solveDispatch`. */
export interface DispatchOptions {
  /** By default the model's `total_shots`. */
  readonly shots?: number;
  /** By default `nonlinearReasoner()`. */
  readonly reasoner?: Reasoner;
  readonly seed?: number;
  readonly signal?: AbortSignal;
}

/** A dispatch that meets every constraint. */
export interface Dispatch {
  /** Entry i is for backend i. All four figures are 0 for one that gets no shots. */
  readonly backends: readonly ({ readonly id: string; readonly shots: number } & Quote)[];
  readonly objective: number;
  /** Whether the reasoner has shown that no dispatch is better. */
  readonly proven: boolean;
  /** No dispatch has a lower objective, where the reasoner can tell. */
  readonly bound?: number;
  readonly totalCost: number;
  /** The longest wait plus execution. */
  readonly maxTime: number;
  /** Among the backends that get shots. */
  readonly minFidelity: number;
}

/** Enough to allow for any pool, and few enough that nested aggregates stay small. */
const MAX_BACKENDS = 500;

/**
 * Finds the shots for each offer that minimise the model's objective. If the constraints cannot all hold it throws
 * `INFEASIBLE`, with `details.clash` listing some that clash, of which none can be left out.
 */
export async function solveDispatch(
  input: QosModelInput,
  offers: readonly Offer[],
  options: DispatchOptions = {},
): Promise<Dispatch> {
  const model = parseQosModel(input);
  const { shots: totalShots = model.totalShots, reasoner = nonlinearReasoner(), signal } = options;
  if (totalShots === undefined) throw new QError('INVALID_ARGUMENT', 'Give shots, or total_shots in the model.');
  checkInteger('shots', totalShots, 1);
  checkOffers(offers, totalShots);
  const seed = resolveSeed(options.seed);
  const solve = async (variant: QosModel): Promise<Reasoning & { objective?: number }> => {
    throwIfAborted(signal);
    const problem = createProblem(variant, offers, totalShots);
    const reasoning = await reasoner(problem, { seed, signal });
    return { ...reasoning, objective: checkReasoning(problem, reasoning) };
  };

  const { shots, objective, proven = false, bound } = await solve(model);
  if (!shots) throw await infeasibility(model, totalShots, proven, solve);
  const backends = offers.map(({ id, profile }, i) => {
    const { cost = 0, executionTime = 0, waitingTime = 0, fidelity = 0 } = shots[i]! > 0 ? profile!(shots[i]!) : {};
    return { id, shots: shots[i]!, cost, executionTime, waitingTime, fidelity };
  });
  const used = backends.filter((backend) => backend.shots > 0);
  return {
    backends,
    objective: objective!,
    proven,
    ...(bound !== undefined && { bound }),
    totalCost: used.reduce((sum, { cost }) => sum + cost, 0),
    maxTime: Math.max(...used.map(({ executionTime, waitingTime }) => executionTime + waitingTime)),
    minFidelity: Math.min(...used.map(({ fidelity }) => fidelity)),
  };
}

export function createProblem(model: QosModel, offers: readonly Offer[], totalShots: number): DispatchProblem {
  const bound = bindModel({ model, offers, totalShots });
  const evaluator = new Evaluator(bound);
  const evaluate = (shots: readonly number[]): DispatchEvaluation => {
    const isWhole = Array.isArray(shots) && shots.every((n) => Number.isInteger(n) && n >= 0);
    if (!isWhole || shots.length !== offers.length) {
      const expected = `a whole number of shots for each of ${plural(offers.length, 'backend')}`;
      throw new QError('INVALID_ARGUMENT', `A dispatch must give ${expected}, not ${JSON.stringify(shots)}.`);
    }
    const closed = offers.findIndex(({ profile }, i) => !profile && shots[i]! > 0);
    if (closed >= 0) return { objective: Infinity, violated: [`used[${closed}] == 0`] };
    evaluator.load(shots);
    const violated = new Set(bound.requirements.filter((one) => !evaluator.meets(one)).map((one) => one.formula.text));
    if (shots.reduce((a, b) => a + b) !== totalShots) violated.add('sum(shots) == total_shots');
    if (!evaluator.isDefined) violated.add('every formula has a finite value');
    return { objective: evaluator.objective, violated: [...violated] };
  };
  return { model, offers, totalShots, evaluate };
}

function checkOffers(offers: readonly Offer[], totalShots: number): void {
  if (offers.length > MAX_BACKENDS) {
    throw new QError('LIMIT_EXCEEDED', `The broker takes at most ${MAX_BACKENDS} backends, not ${offers.length}.`);
  }
  if (!offers.some(({ profile }) => profile)) throw new QError('INVALID_ARGUMENT', 'No backend can take shots.');
  for (const { id, profile } of offers) {
    for (const quote of profile ? [profile(1), profile(totalShots)] : []) {
      const bad = (['cost', 'executionTime', 'waitingTime', 'fidelity'] as const).find(
        (k) => !Number.isFinite(quote?.[k]),
      );
      if (bad) throw new QError('INVALID_ARGUMENT', `The profile of ${id} gives ${quote?.[bad]} as its ${bad}.`);
    }
  }
}

/** The true objective of the reasoner's dispatch, which must be feasible. */
function checkReasoning(problem: DispatchProblem, reasoning: Reasoning): number | undefined {
  if (typeof reasoning !== 'object' || reasoning === null || Array.isArray(reasoning)) {
    throw new QError('INVALID_ARGUMENT', 'A reasoner must return { shots }, or {} if it finds no dispatch.');
  }
  if (!reasoning.shots) return undefined;
  const { objective, violated } = problem.evaluate(reasoning.shots);
  if (violated.length === 0) return objective;
  throw new QError(
    'INVALID_ARGUMENT',
    `The reasoner chose [${reasoning.shots}], which breaks: ${violated.join('; ')}.`,
  );
}

/** Drops each constraint in turn, for good if the rest still clash. */
async function infeasibility(
  model: QosModel,
  totalShots: number,
  wasProven: boolean,
  solve: (model: QosModel) => Promise<Reasoning>,
): Promise<QError> {
  const { objective } = parseQosModel({ objective: '0' });
  const whole = await solve({ ...model, objective });
  if (whole.shots) {
    const message = `The constraints can hold, but no dispatch was found on which "${model.objective.text}" is finite.`;
    return new QError('INFEASIBLE', message, { details: { clash: [], proven: wasProven } });
  }
  let [clash, proven] = [model.constraints as Formula[], whole.proven ?? false];
  for (const constraint of model.constraints) {
    const constraints = clash.filter((other) => other !== constraint);
    const rest = constraints.length > 0 ? await solve({ ...model, objective, constraints }) : undefined;
    if (rest && !rest.shots) [clash, proven] = [constraints, rest.proven ?? false];
  }
  const verdict = proven
    ? `No dispatch of ${plural(totalShots, 'shot')} meets`
    : `The search found no dispatch of ${plural(totalShots, 'shot')} that meets`;
  const listed = clash.map(({ label, text }) => `${label}, "${text}"`).join(', together with ');
  const remedy = `Relax ${clash.length > 1 ? 'one of them' : 'it'}, or add backends.`;
  return new QError('INFEASIBLE', clash.length > 0 ? `${verdict} ${listed}. ${remedy}` : `${verdict} the model.`, {
    details: { clash: clash.map(({ text }) => text), proven },
  });
}
