import { depth, isOperation } from '@q/circuit';
import type { Circuit, Instruction } from '@q/core';

/** The measures of a circuit that volumetric plots use. */
export interface CircuitSize {
  /** Measurements count, and barriers do not. */
  readonly depth: number;
  /** Gates on two qubits or more. */
  readonly twoQubitGates: number;
  /** Their share of all the gates. */
  readonly xi: number;
}

function gateWidths(instructions: readonly Instruction[]): number[] {
  return instructions.flatMap((instruction) => {
    if (instruction.kind === 'if') return gateWidths([...instruction.body, ...instruction.elseBody]);
    if (instruction.kind === 'while') return gateWidths(instruction.body);
    return isOperation(instruction) && instruction.qubits.length > 0 ? instruction.qubits.length : [];
  });
}

/** A gate inside a branch or a loop counts once. */
export function circuitSize(circuit: Circuit): CircuitSize {
  const widths = gateWidths(circuit.instructions);
  const twoQubitGates = widths.filter((width) => width > 1).length;
  return { depth: depth(circuit), twoQubitGates, xi: twoQubitGates / (widths.length || 1) };
}
