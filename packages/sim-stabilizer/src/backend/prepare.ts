import { bindAll, dropIdleQubits, withMeasurements } from '@q/circuit';
import { expandedSize, flattenInstructions, MAX_EXPANDED_SIZE } from '@q/circuit/internal';
import { isQError, QError } from '@q/core';
import type { Circuit, NoiseModel, ParameterValues, ReadoutError, Warning } from '@q/core';
import { applyNoise } from '@q/noise';
import { survey } from './survey.js';
import type { Survey, SurveyOptions } from './survey.js';

/** A circuit with its noise written in and its angles bound. */
export interface Prepared {
  readonly circuit: Circuit;
  readonly readout: readonly (ReadoutError | undefined)[];
  readonly warnings: readonly Warning[];
  /** Where each of the task's qubits is now. */
  readonly place: (qubit: number) => number;
  /** Refuses what the method cannot run, by its position in the task's own circuit. */
  readonly survey: (options: SurveyOptions) => Survey;
}

/** Up to this width an idle qubit costs less than looking for it does. */
const NARROW_QUBITS = 2048;

interface Source {
  readonly circuit: Circuit;
  readonly parameters?: ParameterValues | undefined;
}

/** `adapted` is the task's circuit with its final measurements added or dropped. Qubits in `keep` stay even if idle. */
export function prepare(
  task: Source,
  adapted: Circuit,
  noise: NoiseModel | undefined,
  keep: Iterable<number> = [],
): Prepared {
  // Flattening is what refuses a circuit that expands too far.
  if (expandedSize(adapted.instructions) > MAX_EXPANDED_SIZE) flattenInstructions(adapted.instructions);
  const bound = bindAll(adapted, task.parameters);
  const noisy = noise ? applyNoise(bound, noise) : { circuit: bound, readout: [], warnings: [] };
  const check = (options: SurveyOptions): Survey => {
    try {
      return survey(noisy.circuit.instructions, options);
    } catch (error) {
      if (!isQError(error, 'UNSUPPORTED')) throw error;
      survey(bindAll(task.circuit, task.parameters).instructions, options);
      throw new QError('UNSUPPORTED', error.message.replace(/^Instruction \d+/, 'With the noise model'), {
        cause: error,
      });
    }
  };
  if (bound.numQubits <= NARROW_QUBITS) return { ...noisy, place: (qubit) => qubit, survey: check };
  const { circuit, qubits } = dropIdleQubits(noisy.circuit, keep);
  const places = new Map(qubits.map((qubit, i) => [qubit, i]));
  const readout = qubits.map((qubit) => noisy.readout[qubit]);
  return { circuit, readout, warnings: noisy.warnings, place: (qubit) => places.get(qubit)!, survey: check };
}

/** Prepares the circuit that a sampler runs. One that ends in a measurement is spared the search for one. */
export function prepareMeasured(task: Source, noise: NoiseModel | undefined): Prepared {
  const { circuit } = task;
  return prepare(task, circuit.instructions.at(-1)?.kind === 'measure' ? circuit : withMeasurements(circuit), noise);
}
