import { circuit, compose, inverse, withMeasurements } from '@q/circuit';
import { QError, totalShots } from '@q/core';
import type { Estimate, ParameterValues, RunOptions, RunReport } from '@q/core';
import { toCircuit } from './inputs.js';
import type { CircuitInput } from './inputs.js';
import { innerProduct, unitaryPart } from './overlap.js';
import type { InnerProductOptions } from './overlap.js';
import { sample } from './run.js';
import type { SetupOptions } from './setup.js';

/** Options of `mirrorFidelity`. */
export interface MirrorFidelityOptions extends SetupOptions, RunOptions {
  readonly parameters?: ParameterValues;
  /** By default 1024. */
  readonly shots?: number;
  /** Reads the amplitude in place of sampling. It needs a backend that `innerProduct` takes, and no noise. */
  readonly exact?: boolean;
}

/**
 * The chance that a circuit followed by its inverse returns to |0…0⟩. It is 1 unless noise or truncation spoils it, so
 * it measures those. Final measurements are dropped, and a barrier keeps a compiler from cancelling the halves.
 */
export async function mirrorFidelity(
  input: CircuitInput,
  options: MirrorFidelityOptions = {},
): Promise<Estimate & RunReport> {
  const { parameters, exact, ...rest } = options;
  const { circuit: given, warnings } = toCircuit(input);
  const forwards = unitaryPart(given, parameters);
  const blank = circuit(forwards.numQubits);
  const mirror = compose(compose(forwards, blank.barrier().build()), inverse(forwards));
  if (exact) {
    if ((options.shots ?? options.noise ?? options.maxQubits) !== undefined || typeof options.backend === 'object') {
      throw new QError(
        'INVALID_ARGUMENT',
        'An exact mirror fidelity takes a simulator’s name, and no shots, noise or maxQubits.',
      );
    }
    const { value, ...report } = await innerProduct(blank.build(), mirror, rest as InnerProductOptions);
    return {
      ...report,
      warnings: [...warnings, ...report.warnings],
      value: value.re ** 2 + value.im ** 2,
      stdError: 0,
    };
  }
  const { counts, registers: _registers, ...report } = await sample(withMeasurements(mirror), rest);
  const total = totalShots(counts);
  const returned = counts['0'.repeat(mirror.numQubits)] ?? 0;
  // Agresti and Coull's two imagined shots of each kind keep the error above 0 when all shots agree.
  const smoothed = (returned + 2) / (total + 4);
  const stdError = Math.sqrt((smoothed * (1 - smoothed)) / (total + 4));
  return { ...report, warnings: [...warnings, ...report.warnings], value: returned / total, stdError };
}
