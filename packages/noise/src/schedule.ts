import { isOperation } from '@q/circuit';
import { clbitsRead, clbitsWritten, flattenInstructions, instructionName } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Calibration, Circuit, Instruction } from '@q/core';

/** A gap shorter than this is rounding in sums of durations, and not idle time. */
const SHORTEST_GAP = 1e-13;

/**
 * Looks up how many seconds an instruction takes. A block counts as one pass through its longer body, and a
 * measurement or reset with no calibrated duration as instant. A gate that the calibration lacks is refused.
 */
export function durationsFrom({ gates, qubits, dt }: Calibration): (instruction: Instruction) => number {
  const durations = new Map<string, number | undefined>();
  for (const gate of gates) durations.set(`${gate.name} ${gate.qubits.toReversed().join()}`, gate.duration);
  for (const gate of gates) durations.set(`${gate.name} ${gate.qubits.join()}`, gate.duration);
  const lengthOf = (body: readonly Instruction[]): number => {
    const ends = new Map<number, number>();
    for (const part of body) {
      const end = Math.max(0, ...part.qubits.map((qubit) => ends.get(qubit) ?? 0)) + durationOf(part);
      for (const qubit of part.qubits) ends.set(qubit, end);
    }
    return Math.max(0, ...ends.values());
  };
  const durationOf = (instruction: Instruction): number => {
    const { kind } = instruction;
    if (kind === 'measure') return qubits[instruction.qubits[0]]?.readoutDuration ?? 0;
    if (kind === 'if') return Math.max(lengthOf(instruction.body), lengthOf(instruction.elseBody));
    if (kind === 'while') return lengthOf(instruction.body);
    if (kind === 'delay') {
      if (instruction.unit === 's') return instruction.duration;
      if (dt !== undefined) return instruction.duration * dt;
      throw new QError('UNSUPPORTED', 'A delay is given in clock ticks, but the calibration has no dt.');
    }
    const name = instructionName(instruction);
    const duration = durations.get(`${name} ${instruction.qubits.join()}`);
    if (duration !== undefined || !isOperation(instruction) || instruction.qubits.length === 0) return duration ?? 0;
    const message = `The calibration has no duration for ${name} on ${instruction.qubits.join(', ')}, so the circuit cannot be scheduled. Compile it for the device first.`;
    throw new QError('UNSUPPORTED', message);
  };
  return durationOf;
}

/**
 * Schedules each instruction as late as it can run, and writes a `delay` wherever a qubit then waits between two of its
 * instructions. A noise model acts on delays alone, so this is what makes waiting cost something.
 */
export function withIdleDelays(circuit: Circuit, calibration: Calibration): Circuit {
  const durationOf = durationsFrom(calibration);
  const { numQubits, numClbits, numScratchBits } = circuit;
  const instructions = flattenInstructions(circuit.instructions);
  // Time runs backwards from the end of the circuit. Classical bits are wires too, after the qubits.
  const starts = new Float64Array(numQubits + numClbits + numScratchBits);
  const isUsedLater = new Uint8Array(numQubits);
  const firstUse = new Map<number, number>();
  instructions.forEach(({ kind, qubits }, i) => {
    if (kind !== 'barrier') for (const qubit of qubits) if (!firstUse.has(qubit)) firstUse.set(qubit, i);
  });
  const reversed: Instruction[] = [];
  for (let i = instructions.length - 1; i >= 0; i--) {
    const instruction = instructions[i]!;
    const bits = [...clbitsRead(instruction), ...clbitsWritten(instruction)];
    const wires = [...instruction.qubits, ...bits.map((clbit) => numQubits + clbit)];
    const end = wires.reduce((latest, wire) => Math.max(latest, starts[wire]!), 0);
    for (const qubit of instruction.qubits) {
      const duration = end - starts[qubit]!;
      if (duration > SHORTEST_GAP && isUsedLater[qubit] && firstUse.get(qubit)! <= i) {
        reversed.push({ kind: 'delay', qubits: [qubit], duration, unit: 's' });
      }
      if (instruction.kind !== 'barrier') isUsedLater[qubit] = 1;
    }
    reversed.push(instruction);
    const start = end + durationOf(instruction);
    for (const wire of wires) starts[wire] = start;
  }
  return { ...circuit, instructions: reversed.reverse() };
}
