import { QError } from '@q/core';
import type { Circuit, PauliSum, Warning } from '@q/core';
import type { WasmRuntime } from '@q/wasm';
import { evolve } from './evolve.js';
import type { Monitor, PropagationReport } from './evolve.js';
import { packTerms } from './expansion.js';
import type { Kernels } from './kernels.generated.js';
import { hasHiddenBranches, replayOf, withDirections } from './replay.js';
import type { Schedule } from './schedule.js';
import { mayTruncate } from './settings.js';
import type { Limits } from './settings.js';
import { Shards } from './shards.js';
import type { ScheduledStep } from './steps.js';
import { Window } from './window.js';

interface Request {
  readonly runtime: WasmRuntime<Kernels>;
  readonly limits: Limits;
  readonly circuit: Circuit;
  readonly schedule: Schedule;
  readonly observable: PauliSum;
  readonly differentiate: boolean;
  readonly monitor: (steps: number) => Monitor;
}

export interface Expectation {
  readonly value: number;
  /** Empty unless it was asked for. */
  readonly gradient: readonly number[];
  readonly report: PropagationReport;
  readonly warnings: readonly Warning[];
}

/** Undoing a gate leaves rounding error where terms should cancel. Below this share of the norm, a replay drops it. */
const REPLAY_FLOOR = 1e-14;
/** How far, as a share of the observable's norm, an exact replay may stray from it before the gradient is refused. */
const MAX_REPLAY_DRIFT = 1e-7;

const APPROXIMATE_GRADIENT: Warning = {
  code: 'APPROXIMATE_GRADIENT',
  message: 'The gradient comes from replaying a truncated expansion, so it is less accurate than the value.',
};
const HIDDEN_BRANCHES: Warning = {
  code: 'GRADIENT_AT_CLIFFORD_ANGLE',
  message:
    'An angle is at a multiple of π/2, where a truncated run lacks the terms that changing it would add, so its ' +
    'derivative may be far off. Move the parameter a little, or run without truncation.',
};

function norm(values: Float64Array): number {
  return Math.sqrt(values.reduce((sum, value) => sum + value * value, 0));
}

/** Whether undoing the steps magnifies errors, as undoing noise does. */
function isDissipative(steps: readonly ScheduledStep[]): boolean {
  return steps.some(({ step }) => step.kind === 'shear' || (step.kind === 'scaling' && step.probes.length > 0));
}

/** One observable's value in the circuit's final state and, if asked, its derivatives. */
export async function expectation(request: Request): Promise<Expectation> {
  const { runtime, limits, circuit, schedule, observable, differentiate } = request;
  const reached = new Uint8Array(circuit.numQubits);
  for (const { qubits } of observable.terms) for (const qubit of qubits) reached[qubit] = 1;
  const plain = schedule.stepsFor(reached, limits.truncateEvery);
  // Keys have room only for the qubits in the light cone.
  let width = 0;
  const positions = Int32Array.from(reached, (isReached) => (isReached ? width++ : -1));
  const isExact = !mayTruncate(limits);
  const steps = differentiate && isExact ? withDirections(plain) : plain;
  const derivatives = new Map<string, number>();
  const replay = differentiate ? replayOf(steps, schedule.bindings, derivatives) : [];
  const monitor = request.monitor(steps.length + replay.length);
  const shards = new Shards(runtime, width, limits, replay.length > 0);
  try {
    const window = new Window(shards, positions);
    shards.load(packTerms(observable.terms, width, positions));
    shards.set('tracksDuals', Number(isExact && replay.length > 0));
    const checksDrift = isExact && isDissipative(replay);
    // The replay ends at the first variable angle. To check it, the expansion is measured there.
    const turningPoint = checksDrift ? steps.length - replay.length : 0;
    const early = await evolve(shards, window, steps.slice(0, turningPoint), monitor);
    const startNorm = checksDrift ? norm(shards.toExpansion().coefficients) : 0;
    const late = await evolve(shards, window, steps.slice(turningPoint), (done) => monitor(turningPoint + done));
    const report = { ...late, peakTerms: Math.max(early.peakTerms, late.peakTerms) };
    const value = shards.traceWithZero(replay.length > 0);
    const warnings = [];
    if (replay.length > 0) {
      shards.set('tracksDuals', 1);
      shards.setCutoff(Math.max(limits.cutoff, REPLAY_FLOOR * norm(shards.toExpansion().coefficients)));
      await evolve(shards, window, replay, (done) => monitor(steps.length + done));
      if (
        checksDrift &&
        !(Math.abs(norm(shards.toExpansion().coefficients) - startNorm) <= MAX_REPLAY_DRIFT * startNorm)
      ) {
        const message = 'The noise is too strong for a gradient, which has to undo it. Shift the parameters instead.';
        throw new QError('UNSUPPORTED', message);
      }
      if (report.errorBound > 0) warnings.push(APPROXIMATE_GRADIENT);
      if (!isExact && hasHiddenBranches(steps, limits.cutoff)) warnings.push(HIDDEN_BRANCHES);
    }
    const gradient = differentiate ? circuit.parameters.map((name) => derivatives.get(name) ?? 0) : [];
    return { value, gradient, report: { ...report, bytes: shards.bytes }, warnings };
  } finally {
    shards.dispose();
  }
}
