import { splitFinalMeasurements } from '@q/circuit/internal';
import type { Instruction, SampleTask } from '@q/core';

/** How to turn a vendor's outcomes into one task's result. It is JSON, to be kept in the payload. */
export type Readout = {
  readonly shots: number;
  readonly memory: boolean;
  readonly registers: readonly { readonly name: string; readonly start: number; readonly size: number }[];
  /** For each classical bit, its position in the vendor's outcome; null if nothing writes it, so that it stays 0. */
  readonly sources: readonly (number | null)[];
  /** What the encoder has to say, which goes into the result. */
  readonly warnings?: readonly { readonly code: string; readonly message: string }[];
};

/** By default, position i of an outcome is classical bit i. */
export function readoutOf({ circuit, shots, memory = false }: SampleTask, sources?: Readout['sources']): Readout {
  return {
    shots,
    memory,
    registers: circuit.clbitRegisters.map(({ name, start, size }) => ({ name, start, size })),
    sources: sources ?? Array.from({ length: circuit.numClbits }, (_, clbit) => clbit),
  };
}

/** A task, for a vendor that reads qubits at the end. */
export interface FinalReadout {
  /** Everything but the final measurements. */
  readonly body: readonly Instruction[];
  /** The measured qubits, once each and ascending. */
  readonly qubits: readonly number[];
  /** Position q of an outcome is qubit q. */
  readonly readout: Readout;
}

/** Sets the final measurements aside, and notes which qubit each classical bit reads. */
export function finalReadout(task: SampleTask): FinalReadout {
  const { body, measurements } = splitFinalMeasurements(task.circuit);
  const sources = new Array<number | null>(task.circuit.numClbits).fill(null);
  for (const { qubits, clbit } of measurements) sources[clbit] = qubits[0];
  const qubits = [...new Set(measurements.map(({ qubits }) => qubits[0]))].sort((a, b) => a - b);
  return { body, qubits, readout: readoutOf(task, sources) };
}
