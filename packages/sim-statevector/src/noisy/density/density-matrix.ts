import { dropFinalMeasurements } from '@q/circuit';
import { resolveParameters } from '@q/circuit/internal';
import { QError, throwIfAborted } from '@q/core';
import type { Circuit, Matrix, NoiseModel, ParameterValues } from '@q/core';
import { checkInteger, createPause } from '@q/core/internal';
import { applyNoise, noiseModel } from '@q/noise';
import type { KernelOptions } from '../../engine.js';
import { createMachine } from '../machine.js';
import { fromComponents } from '../transfer.js';
import { extraction } from './components.js';

/** Options of `densityMatrix`. */
export interface DensityMatrixOptions extends Pick<KernelOptions, 'threads' | 'float32' | 'maxBytes'> {
  readonly noise?: NoiseModel;
  readonly parameters?: ParameterValues;
  /** The qubits to keep, by default all; the others are traced out. `qubits[j]` is bit j of an index. */
  readonly qubits?: readonly number[];
  readonly signal?: AbortSignal;
}

/** The result then takes 1 GiB. */
const MAX_QUBITS = 13;

/**
 * The exact state of up to 13 qubits after a noisy circuit, without its final measurements and averaged over the
 * others. Qubit k is bit k of an index. The circuit itself may be wider, if few `qubits` are asked for.
 */
export async function densityMatrix(circuit: Circuit, options: DensityMatrixOptions = {}): Promise<Matrix> {
  const { noise = noiseModel(), parameters, signal, qubits = [...new Uint8Array(circuit.numQubits).keys()] } = options;
  throwIfAborted(signal);
  for (const qubit of qubits) checkInteger('A qubit', qubit, 0, circuit.numQubits - 1);
  const letters = new Map(qubits.map((qubit) => [qubit, 'IXYZ']));
  if (letters.size < qubits.length) throw new QError('INVALID_ARGUMENT', 'qubits names a qubit twice.');
  if (qubits.length > MAX_QUBITS) {
    const message = `A density matrix is returned for at most ${MAX_QUBITS} qubits, not ${qubits.length}. Choose some with the option qubits.`;
    throw new QError('STATE_TOO_LARGE', message);
  }
  const run = { bindings: resolveParameters(circuit, parameters), signal, pause: createPause(signal) };
  const noisy = applyNoise(dropFinalMeasurements(circuit), noise);
  // The result has no place for warnings, and a state without the noise that was asked for would mislead.
  if (noisy.warnings[0]) throw new QError('INVALID_ARGUMENT', noisy.warnings[0].message);
  return fromComponents(await extraction(noisy, letters, createMachine(options)).run(run), qubits.length);
}
