import { QError } from '@q/core';
import type { Circuit, PolicyContext, SplitCandidate, SplitPolicy, Warning } from '@q/core';
import type { Offer, Profiler, Quote, Reasoner } from './contracts.js';
import { solveDispatch } from './dispatch.js';
import type { Dispatch } from './dispatch.js';
import { figuresRead, parseQosModel } from './language/model.js';
import type { QosModel, QosModelInput } from './language/model.js';
import { reads } from './language/syntax.js';
import { calibrationProfiler } from './profilers/calibration.js';
import { nonlinearReasoner } from './reasoners/nonlinear.js';

/** Options of `qos`. */
export interface QosOptions {
  /** By default `calibrationProfiler()`. */
  readonly profiler?: Profiler;
  /** By default `nonlinearReasoner()`. */
  readonly reasoner?: Reasoner;
  /** Hears of each task's dispatch before any of its shots run. */
  readonly onDispatch?: (dispatch: Dispatch) => void;
}

/** A split policy for `shotwise` that gives each task the dispatch which best meets the model. */
export function qos(input: QosModelInput, options: QosOptions = {}): SplitPolicy {
  const model = parseQosModel(input);
  const { profiler = calibrationProfiler(), reasoner = nonlinearReasoner(), onDispatch } = options;
  // Within one call, tasks with the same shots and quotes, as in a sweep, share one solution.
  const solved = new WeakMap<SplitCandidate, Map<string, Dispatch>>();

  return async ({ circuit, shots }, candidates, context) => {
    const { seed, signal, warn } = context;
    for (const warning of warningsFor(model, shots, context.batchSize)) warn(warning);
    const offers = await profileOffers(model, circuit, candidates, profiler, context);
    if (!solved.has(candidates[0]!)) solved.set(candidates[0]!, new Map());
    const known = solved.get(candidates[0]!)!;
    const probes = [1, Math.ceil(shots / 3), shots];
    const key = JSON.stringify([shots, offers.map(({ profile }) => profile && probes.map((n) => profile(n)))]);
    let dispatch = known.get(key);
    if (!dispatch || !isQuotedAlike(dispatch, offers)) {
      dispatch = await solveDispatch(model, offers, { shots, reasoner, seed, signal });
      known.set(key, dispatch);
    }
    onDispatch?.(dispatch);
    return candidates.map(({ index }) => dispatch.backends[index]!.shots);
  };
}

/** Whether the offers give the dispatch the very figures on which it was found feasible. */
function isQuotedAlike({ backends }: Dispatch, offers: readonly Offer[]): boolean {
  return backends.every(({ id: _id, shots, ...figures }, i) => {
    const quote = shots > 0 && offers[i]!.profile!(shots);
    return !quote || Object.entries(figures).every(([name, value]) => quote[name as keyof Quote] === value);
  });
}

/** One offer for each backend of the pool. Those that are not candidates have no profile. */
async function profileOffers(
  model: QosModel,
  circuit: Circuit,
  candidates: readonly SplitCandidate[],
  profiler: Profiler,
  context: PolicyContext,
): Promise<Offer[]> {
  const profiles = await profiler(circuit, candidates, { ...context, figures: figuresRead(model) });
  const isValid = Array.isArray(profiles) && profiles.every((profile) => typeof profile === 'function');
  if (!isValid || profiles.length !== candidates.length) {
    throw new QError('INVALID_ARGUMENT', 'A profiler must return one function of the shots for each candidate.');
  }
  const offers: Offer[] = context.pool.map((id) => ({ id }));
  candidates.forEach(({ id, index }, i) => (offers[index] = { id, profile: profiles[i]! }));
  return offers;
}

function warningsFor(model: QosModel, shots: number, batchSize: number): Warning[] {
  const warnings = [...model.warnings];
  if (model.totalShots !== undefined && model.totalShots !== shots) {
    const message = `The shots that were asked for replace the model's total_shots of ${model.totalShots}.`;
    warnings.push({ code: 'TOTAL_SHOTS_REPLACED', message });
  }
  if (batchSize > 1 && model.constraints.some(({ syntax }) => reads(syntax, ['cost', 'execution_time']))) {
    const message = "The model's limits on cost and time hold for each circuit of the batch, and not for their sum.";
    warnings.push({ code: 'LIMITS_PER_CIRCUIT', message });
  }
  return warnings;
}
