import { dropFinalMeasurements, flatten, isOperation } from '@q/circuit';
import { isDirective, resolveParameters } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Circuit, ParameterValues } from '@q/core';
import { amplitudesNetwork } from './networks.js';
import type { TensorNetwork } from './networks.js';
import { toWires } from './wires.js';
import type { WireCircuit } from './wires.js';

export function unitaryWires(circuit: Circuit, parameters: ParameterValues | undefined): WireCircuit {
  const other = flatten(circuit).instructions.find(
    (instruction) => !isOperation(instruction) && !isDirective(instruction),
  );
  if (other)
    throw new QError(
      'INVALID_CIRCUIT',
      `A circuit with a ${other.kind} instruction has no amplitudes. Ask for a marginal.`,
    );
  return toWires(circuit, resolveParameters(circuit, parameters));
}

export function basisState({ numQubits }: Circuit, bits: string): number[] {
  if (bits.length === numQubits && !/[^01]/.test(bits)) return Array.from(bits, Number);
  throw new QError('INVALID_ARGUMENT', `A basis state is ${numQubits} characters, each 0 or 1, not "${bits}".`);
}

/**
 * The network of ⟨bits|circuit|0…0⟩, for `planContraction` and `contract`. Its structure does not depend on `bits`, so
 * one plan serves every bit string. The result has the shape [1].
 */
export function amplitudeNetwork(circuit: Circuit, bits: string, parameters?: ParameterValues): TensorNetwork {
  return amplitudesNetwork(unitaryWires(dropFinalMeasurements(circuit), parameters), [basisState(circuit, bits)]);
}
