import { dropFinalMeasurements, rewriteInstructions } from '@q/circuit';
import { someInstruction } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Circuit, EstimateTask, JsonValue, PauliSum, SampleTask, Target } from '@q/core';
import { denseText, groupQubitWise } from '@q/ops/internal';
import { checkFitsTarget, readoutOf } from '@q/provider-kit';
import type { Readout } from '@q/provider-kit';
import { commonShots } from '@q/provider-kit/internal';
import { toQasm3 } from '@q/qasm';

/** What one estimate asked for, and in how many bases IBM should need to measure it. */
export type EstimatePlan = {
  readonly observables: number;
  readonly bases: number;
  readonly shots: number;
  readonly precision: number | null;
};

/** A job's program and inputs, and how to read its result. Register k of a circuit is sent under the name `c<k>`. */
export type IbmPayload =
  | { readonly program: 'sampler'; readonly pubs: readonly JsonValue[]; readonly readouts: readonly Readout[] }
  | { readonly program: 'estimator'; readonly pubs: readonly JsonValue[]; readonly plans: readonly EstimatePlan[] };

/** IBM's own default. */
const DEFAULT_SHOTS_PER_BASIS = 4096;

/** IBM takes only register names that are Python identifiers, and refuses a global phase. */
function programOf(circuit: Circuit, { name }: Target): string {
  if (someInstruction(circuit.instructions, ({ kind }) => kind === 'while' || kind === 'assign'))
    throw new QError('UNSUPPORTED', `${name} runs no loops or classical assignments.`);
  const instructions = rewriteInstructions(circuit.instructions, (instruction) =>
    instruction.kind === 'cut' || instruction.qubits.length === 0 ? [] : instruction,
  );
  const clbitRegisters = circuit.clbitRegisters.map((register, k) => ({ ...register, name: `c${k}` }));
  return toQasm3({ ...circuit, instructions, clbitRegisters }, { physicalQubits: true });
}

export function encodeSamples(tasks: readonly SampleTask[], target: Target): IbmPayload {
  const shots = commonShots(tasks, target);
  for (const task of tasks) checkFitsTarget(task, target);
  const pubs = tasks.map(({ circuit }) => [programOf(circuit, target), {}, shots]);
  return { program: 'sampler', pubs, readouts: tasks.map((task) => readoutOf(task)) };
}

/** Qubit 0 is the last letter. */
function labelled({ terms }: PauliSum, width: number): Record<string, number> {
  const entries = terms.map((term) => [[...denseText(term, width)].reverse().join(''), term.coefficient.re]);
  return terms.length > 0 ? Object.fromEntries(entries) : { ['I'.repeat(width)]: 0 };
}

/** IBM's "precision" is 1/√shots for each basis, whatever the coefficients. Ours is the error itself. */
function planOf({ observables, shots, precision }: EstimateTask): EstimatePlan {
  const measured = observables.map(({ terms }) => terms.filter(({ qubits }) => qubits.length > 0));
  const bases = Math.max(1, groupQubitWise(measured.flat()).length);
  const variance = Math.max(
    0,
    ...measured.map((terms) => terms.reduce((sum, { coefficient }) => sum + coefficient.re ** 2, 0)),
  );
  const forPrecision = precision && Math.max(1, Math.ceil(variance / precision ** 2));
  const each = shots === undefined ? (forPrecision ?? DEFAULT_SHOTS_PER_BASIS) : Math.floor(shots / bases);
  if (each < 1) throw new QError('TOO_FEW_SHOTS', `The observables need ${bases} bases, so at least as many shots.`);
  return { observables: observables.length, bases, shots: each, precision: precision ?? null };
}

export function encodeEstimates(tasks: readonly EstimateTask[], target: Target): IbmPayload {
  const plans = tasks.map(planOf);
  const pubs = tasks.map((task, i) => {
    const circuit = dropFinalMeasurements(task.circuit);
    checkFitsTarget({ circuit }, target);
    // A program is as wide as the highest physical qubit that it names, and the observables must be as wide.
    const all = { kind: 'barrier' as const, qubits: Array.from({ length: target.numQubits }, (_, qubit) => qubit) };
    const wide = { ...circuit, numQubits: target.numQubits, instructions: [...circuit.instructions, all] };
    const observables = task.observables.map((observable) => labelled(observable, target.numQubits));
    return [programOf(wide, target), observables, {}, plans[i]!.shots ** -0.5];
  });
  return { program: 'estimator', pubs, plans };
}
