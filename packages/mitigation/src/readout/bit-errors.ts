import { createCircuit } from '@q/circuit';
import { clbitsRead, clbitsWritten } from '@q/circuit/internal';
import { QError, totalShots } from '@q/core';
import type { Circuit, Counts, Instruction, ReadoutError, Target } from '@q/core';
import { nativePauli } from '../native.js';

/** One qubit's readout error, as far as it is known. */
export interface BitError extends ReadoutError {
  readonly qubit: number;
  /** The shots behind each of the two figures; infinite for figures that are taken on trust. */
  readonly shots: number;
}

/** Entry i is for classical bit i; a bit that cannot be corrected has none. */
export type BitErrors = readonly (BitError | undefined)[];

/** Below this contrast between reading |0⟩ and |1⟩, a correction would magnify shot noise more than tenfold. */
const MIN_CONTRAST = 0.1;

export interface MeasuredBits {
  /** Entry i is the qubit whose measurement bit i holds at the end, if nothing else depended on that reading. */
  readonly qubits: readonly (number | undefined)[];
  /** Whether a reading steers or feeds other instructions. Misreading it changes the run, which cannot be undone. */
  readonly hasFeedback: boolean;
}

export function measuredBits({ numClbits, instructions }: Circuit): MeasuredBits {
  const qubits = new Array<number | undefined>(numClbits).fill(undefined);
  let hasFeedback = false;
  for (const instruction of instructions) {
    if (instruction.kind === 'measure') {
      if (instruction.clbit < numClbits) qubits[instruction.clbit] = instruction.qubits[0];
      continue;
    }
    for (const clbit of [...clbitsRead(instruction), ...clbitsWritten(instruction)]) {
      hasFeedback = true;
      if (clbit < numClbits) qubits[clbit] = undefined;
    }
  }
  return { qubits, hasFeedback };
}

/** Two circuits that read `qubits` in |0…0⟩ and in |1…1⟩. */
export function calibrationCircuits(qubits: readonly number[], gates: Target['gates']): Circuit[] {
  const numQubits = qubits.reduce((a, b) => Math.max(a, b), 0) + 1;
  const measurements = qubits.map((qubit, clbit): Instruction => ({ kind: 'measure', qubits: [qubit], clbit }));
  return ['I', 'X'].map((letter) => {
    const preparation = qubits.flatMap((qubit) => nativePauli(letter, qubit, gates));
    return createCircuit({ numQubits, numClbits: qubits.length, instructions: [...preparation, ...measurements] });
  });
}

/** The errors seen in the counts of the two `calibrationCircuits`. */
export function observedErrors(qubits: readonly number[], zeros: Counts, ones: Counts): BitError[] {
  const [fromZeros, fromOnes] = [zeros, ones].map((counts) => {
    const tally = new Float64Array(qubits.length);
    for (const bits in counts) for (let i = 0; i < bits.length; i++) if (bits[i] === '1') tally[i]! += counts[bits]!;
    const shots = totalShots(counts);
    return tally.map((count) => count / shots);
  });
  const shots = totalShots(zeros);
  return qubits.map((qubit, i) => ({ qubit, shots, oneGivenZero: fromZeros![i]!, zeroGivenOne: 1 - fromOnes![i]! }));
}

/** Refuses a qubit whose readings say almost nothing of its state. */
export function checkContrast({ qubit, oneGivenZero, zeroGivenOne }: BitError): void {
  if (Math.abs(1 - oneGivenZero - zeroGivenOne) >= MIN_CONTRAST) return;
  const rates = `${(100 * oneGivenZero).toFixed(0)}% of its 0s and ${(100 * zeroGivenOne).toFixed(0)}% of its 1s`;
  throw new QError('INFEASIBLE', `Qubit ${qubit} misreads ${rates}, which cannot be corrected. Use another qubit.`);
}
