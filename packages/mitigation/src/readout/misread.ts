import { withMeasurements } from '@q/circuit';
import { addCounts, combineReports, QError } from '@q/core';
import type { ReadoutError, RunOptions, Sampler, SampleResult, SampleTask, Target, Warning } from '@q/core';
import { apportion } from '@q/core/internal';
import { calibrationCircuits, checkContrast, measuredBits, observedErrors } from './bit-errors.js';
import type { BitError, BitErrors } from './bit-errors.js';

/** Options of `readoutMitigated`. */
export interface ReadoutMitigatedOptions {
  readonly id?: string;
  /**
   * Where each qubit's error comes from: the `target`'s calibration, two extra circuits that `measure` it in every run,
   * or a list by qubit. The default is the target if it has a calibration, and otherwise to measure.
   */
  readonly errors?: 'target' | 'measure' | readonly ReadoutError[];
  /** The shots of each measuring circuit, on top of the tasks'. By default those of the largest task, and at least 4096. */
  readonly calibrationShots?: number;
}

export const DEFAULT_SHOTS = 4096;

/** A result with what is known of the misreading of its bits. */
export interface Misread extends SampleResult {
  readonly errors: BitErrors;
  readonly calibrationShots: number;
}

const FEEDBACK: Warning = {
  code: 'PARTLY_MITIGATED',
  message: 'The errors of readings that steer or feed other instructions cannot be taken out afterwards.',
};

const POOLED: Warning = {
  code: 'PARTLY_MITIGATED',
  message: 'The shots came from several backends, whose readout errors were treated as one. Mitigate each by itself.',
};

/** Runs tasks in pieces that the backend admits, and pools each task's counts. */
async function sampleInPieces(
  backend: Sampler,
  tasks: readonly SampleTask[],
  maxShots: number,
  options: RunOptions,
): Promise<SampleResult[]> {
  const pieces = tasks.map((task) =>
    apportion(task.shots, new Array<number>(Math.max(1, Math.ceil(task.shots / maxShots))).fill(1)).map((shots) => ({
      ...task,
      shots,
    })),
  );
  const results = await backend.sample(pieces.flat(), options);
  let end = 0;
  return pieces.map(({ length }) => {
    const own = results.slice(end, (end += length));
    const counts = addCounts(own.map((result) => result.counts));
    return { ...combineReports(backend.id, own), counts, registers: own[0]!.registers };
  });
}

function givenError(errors: ReadoutMitigatedOptions['errors'], target: Target, qubit: number): BitError {
  const error = typeof errors === 'object' ? errors[qubit] : target.calibration?.qubits[qubit]?.readout;
  if (error && [error.oneGivenZero, error.zeroGivenOne].every((p) => p >= 0 && p <= 1)) {
    return { ...error, qubit, shots: Infinity };
  }
  const source = typeof errors === 'object' ? 'The list' : `The target ${target.name}`;
  throw new QError(
    'INVALID_ARGUMENT',
    `${source} has no valid readout error for qubit ${qubit}. Use errors: 'measure'.`,
  );
}

/** Samples the tasks and, in the same batch, whatever is needed to know their readout errors. */
export async function sampleWithErrors(
  backend: Sampler,
  target: Target,
  { errors, calibrationShots }: ReadoutMitigatedOptions,
  tasks: readonly SampleTask[],
  options: RunOptions,
): Promise<Misread[]> {
  const measured = tasks.map(({ circuit }) => measuredBits(withMeasurements(circuit)));
  const qubits = [...new Set(measured.flatMap((bits) => bits.qubits.flatMap((qubit) => qubit ?? [])))];
  const isKnown = qubits.every((qubit) => target.calibration?.qubits[qubit]?.readout);
  const measures = qubits.length > 0 && (errors === 'measure' || (errors === undefined && !isKnown));
  const given = measures ? undefined : qubits.map((qubit) => givenError(errors, target, qubit));
  given?.forEach(checkContrast);
  const shots = calibrationShots ?? tasks.reduce((most, task) => Math.max(most, task.shots), DEFAULT_SHOTS);
  const probes = measures ? calibrationCircuits(qubits, target.gates).map((circuit) => ({ circuit, shots })) : [];
  const results = await sampleInPieces(backend, [...tasks, ...probes], target.limits?.maxShots ?? Infinity, options);
  const isPooled = results.some(({ shotsByBackend = {} }) => Object.keys(shotsByBackend).length > 1);
  const known = given ?? observedErrors(qubits, results.at(-2)!.counts, results.at(-1)!.counts);
  known.forEach(checkContrast);
  const errorOf = new Map<number | undefined, BitError>(known.map((error) => [error.qubit, error]));
  return measured.map((bits, i) => ({
    ...results[i]!,
    warnings: [...results[i]!.warnings, ...(bits.hasFeedback ? [FEEDBACK] : []), ...(isPooled ? [POOLED] : [])],
    errors: bits.qubits.map((qubit) => errorOf.get(qubit)),
    calibrationShots: probes.length * shots,
  }));
}
