import { QError } from '@q/core';
import type { Circuit, PauliSum, Warning } from '@q/core';
import { pauli } from '@q/ops';
import { parseQasm } from '@q/qasm';

/** A circuit, or OpenQASM text. */
export type CircuitInput = Circuit | string;
/** A Pauli sum or its text, or a list of them. */
export type ObservablesInput = PauliSum | string | readonly (PauliSum | string)[];

/** The circuit, and what its reader had to leave out. */
export function toCircuit(input: CircuitInput): { circuit: Circuit; warnings: Warning[] } {
  const warnings: Warning[] = [];
  if (typeof input === 'string') {
    const circuit = parseQasm(input, { onWarning: (warning) => warnings.push(warning) });
    return { circuit, warnings };
  }
  if (!Array.isArray(input?.instructions)) {
    throw new QError('INVALID_CIRCUIT', 'Give OpenQASM text or a circuit. A builder becomes a circuit by .build().');
  }
  return { circuit: input, warnings };
}

export function toObservables(input: ObservablesInput, { numQubits }: Circuit): PauliSum[] {
  return [input].flat().map((one) => (typeof one === 'string' ? pauli(one, { numQubits }) : one));
}
