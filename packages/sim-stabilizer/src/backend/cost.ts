import { someInstruction } from '@q/circuit/internal';
import { isQError } from '@q/core';
import type { Circuit, EstimateTask, ParameterValues, PauliSum } from '@q/core';
import { BYTES_PER_AMPLITUDE } from '../extended/amplitudes.js';
import { outcomeLaw } from '../extended/final-measurements.js';
import type { ExtendedState } from '../extended/state.js';
import { tableauBytes } from '../tableau/tableau.js';
import { resolveMethod } from './backend.js';
import type { StabilizerOptions } from './backend.js';
import { prepareEstimation } from './estimate.js';
import type { Method } from './method.js';
import { prepareMeasured } from './prepare.js';
import { rehearse } from './rehearse.js';
import { splitForSampling } from './sample.js';

/** A backend's options, and what a task would add to its circuit. */
export interface StabilizerCostOptions extends StabilizerOptions {
  readonly parameters?: ParameterValues | undefined;
  /** By default 1024. */
  readonly shots?: number | undefined;
  /** Gives up as soon as a table would have more qubits. A caller with another method at hand saves time by it. */
  readonly maxDenseQubits?: number | undefined;
  /** Asks about an exact estimate of these, and not about sampling. */
  readonly observables?: readonly PauliSum[] | undefined;
}

/** What `extendedStabilizer` would spend on one history of results and errors. */
export interface ExtendedStabilizerCost {
  /** The Pauli rotations that are not Clifford: one for a T gate, seven for a Toffoli. */
  readonly rotations: number;
  /** The qubits of the largest table of amplitudes. */
  readonly denseQubits: number;
  readonly bytes: number;
  /** Amplitudes read or written, at a few nanoseconds each. */
  readonly work: number;
  /** Whether measurements, resets or noise split the shots into histories, each of which costs up to `work`. */
  readonly branches: boolean;
}

function unlessRefused<Result>(attempt: () => Result): Result | undefined {
  try {
    return attempt();
  } catch (error) {
    if (isQError(error, 'UNSUPPORTED') || isQError(error, 'STATE_TOO_LARGE')) return undefined;
    throw error;
  }
}

/** Whether `stabilizer(options)` takes every gate and channel of the circuit. It stops at the first that it does not. */
export function isClifford(circuit: Circuit, options: StabilizerCostOptions = {}): boolean {
  const method = resolveMethod(options, false);
  const task = { circuit, parameters: options.parameters };
  return unlessRefused(() => prepareMeasured(task, method.noise).survey(method)) !== undefined;
}

function planSampling(task: Pick<EstimateTask, 'circuit' | 'parameters'>, shots: number, { noise }: Method) {
  const prepared = prepareMeasured(task, noise);
  const { instructions, measurements } = splitForSampling(prepared.circuit);
  const bits = new Uint8Array(prepared.circuit.numClbits);
  return { prepared, instructions, finish: (state: ExtendedState) => outcomeLaw(state, measurements, bits, shots) };
}

function planEstimate(task: EstimateTask, { noise }: Method) {
  const prepared = prepareEstimation(task, noise);
  const finish = (state: ExtendedState): void => prepared.products.forEach((targets) => state.expectation(targets));
  return { prepared, instructions: prepared.instructions(), finish };
}

/**
 * Finds the cost with a tableau alone, in time polynomial in the circuit. It is `undefined` if
 * `extendedStabilizer(options)` would refuse the circuit, for its noise or because `maxBytes` is too small, and
 * beyond `maxDenseQubits`.
 */
export function extendedStabilizerCost(
  circuit: Circuit,
  options: StabilizerCostOptions = {},
): ExtendedStabilizerCost | undefined {
  const method = resolveMethod({ ...options, threads: 1 }, true);
  const { parameters, observables, shots = 1024, maxDenseQubits = Infinity } = options;
  const maxBytes = Math.min(method.engine.maxBytes, BYTES_PER_AMPLITUDE * 2 ** maxDenseQubits);
  return unlessRefused(() => {
    const task = { circuit, parameters };
    const { prepared, instructions, finish } = observables
      ? planEstimate({ ...task, observables }, method)
      : planSampling(task, shots, method);
    const { numQubits } = prepared.circuit;
    const { widest, work } = rehearse(method, numQubits, instructions, finish, maxBytes);
    return {
      rotations: prepared.survey(method).rotations,
      denseQubits: widest,
      bytes: tableauBytes(numQubits) + BYTES_PER_AMPLITUDE * 2 ** widest,
      work,
      branches: someInstruction(
        instructions,
        ({ kind }) => kind === 'measure' || kind === 'reset' || kind === 'channel',
      ),
    };
  });
}
