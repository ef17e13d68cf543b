import type { Circuit, Instruction, Measure, TargetFeatures } from '@q/core';
import { clbitsRead, clbitsWritten, someInstruction } from './instructions.js';
import { remap } from './remap.js';

/** Whether the instruction leaves an ideal state as it is. */
export function isDirective({ kind }: Instruction): boolean {
  return kind === 'barrier' || kind === 'delay' || kind === 'cut';
}

/** A circuit's instructions, split into its final measurements and the rest. */
export interface FinalMeasurements {
  /** Everything else, in order. */
  readonly body: readonly Instruction[];
  /** They write distinct reported bits, but two may read the same qubit. */
  readonly measurements: readonly Measure[];
}

/** Walks backwards, and sets aside each measurement that nothing later depends on. */
function split({ instructions, numClbits }: Circuit, keepOutput: boolean): FinalMeasurements {
  const body: Instruction[] = [];
  const measurements = new Map<number, Measure>();
  const busyQubits = new Set<number>();
  const busyBits = new Set<number>();
  for (let i = instructions.length - 1; i >= 0; i--) {
    const instruction = instructions[i]!;
    if (instruction.kind === 'measure' && !busyQubits.has(instruction.qubits[0]) && !busyBits.has(instruction.clbit)) {
      const { clbit } = instruction;
      if (clbit < numClbits && !measurements.has(clbit)) measurements.set(clbit, instruction);
      continue;
    }
    const written = clbitsWritten(instruction);
    const isOutputOnly = instruction.qubits.length === 0 && written.length > 0 && !written.some((b) => busyBits.has(b));
    if (!keepOutput && isOutputOnly) continue;
    body.push(instruction);
    if (isDirective(instruction)) continue;
    for (const qubit of instruction.qubits) busyQubits.add(qubit);
    for (const clbit of clbitsRead(instruction)) busyBits.add(clbit);
    if (keepOutput) for (const clbit of written) busyBits.add(clbit);
  }
  return { body: body.reverse(), measurements: [...measurements.values()].reverse() };
}

/** Separates the measurements that can wait until the end. Running `body` and then those gives the same counts. */
export function splitFinalMeasurements(circuit: Circuit): FinalMeasurements {
  return split(circuit, true);
}

/** The circuit whose state an estimator reads: without the measurements that no later quantum instruction depends on. */
export function dropFinalMeasurements(circuit: Circuit): Circuit {
  const { body } = split(circuit, false);
  return body.length === circuit.instructions.length ? circuit : { ...circuit, instructions: body };
}

/**
 * The circuit that a sampler runs. One that writes no classical bit gets qubit i measured into bit i of a register
 * `meas`, which replaces its own; any other is returned as it is.
 */
export function withMeasurements(circuit: Circuit): Circuit {
  const { numQubits, numClbits, numScratchBits, instructions } = circuit;
  if (someInstruction(instructions, ({ kind }) => kind === 'measure' || kind === 'assign')) return circuit;
  // Conditions go on reading the old bits, all 0, which become scratch bits.
  const hasConditions = instructions.some((instruction) => 'body' in instruction);
  const same = (qubit: number): number => qubit;
  return {
    ...circuit,
    numClbits: numQubits,
    numScratchBits: hasConditions ? numClbits + numScratchBits : 0,
    clbitRegisters: numQubits > 0 ? [{ name: 'meas', start: 0, size: numQubits }] : [],
    instructions: [
      ...(hasConditions ? instructions.map((part) => remap(part, same, (clbit) => clbit + numQubits)) : instructions),
      ...Array.from({ length: numQubits }, (_, i): Measure => ({ kind: 'measure', qubits: [i], clbit: i })),
    ],
  };
}

/** What a backend needs, beyond gates and final measurements, to run the circuit. */
export function requiredFeatures(circuit: Circuit): TargetFeatures {
  const { body } = splitFinalMeasurements(circuit);
  return {
    midCircuitMeasurement: someInstruction(body, ({ kind }) => kind === 'measure'),
    reset: someInstruction(body, ({ kind }) => kind === 'reset'),
    conditions: body.some(({ kind }) => kind === 'if' || kind === 'while' || kind === 'assign'),
  };
}
