import { isOperation, operationMatrix } from '@q/circuit';
import { applyToRows, decompose, identityMatrix } from '@q/circuit/internal';
import type { Instruction, Matrix, Operation } from '@q/core';
import { axesOf } from './axes.js';

/** What the planner keeps or cuts as a whole: one instruction, or a run of gates on one pair of qubits. */
export interface Step {
  readonly qubits: readonly number[];
  readonly instructions: readonly Instruction[];
  /** One axis for each qubit. */
  readonly axes: string;
  /** Set if it is unitary and narrow. */
  readonly matrix?: Matrix;
  /** Whether it is a gate that the user marked for cutting. */
  readonly marked?: boolean;
}

/** Wider gates are not examined, so only their controls are known to commute with anything. */
const MAX_EXAMINED_QUBITS = 3;

function axesByKind(instruction: Instruction): string {
  const { kind, qubits } = instruction;
  if (!isOperation(instruction)) {
    return (kind === 'measure' ? 'Z' : kind === 'cut' || kind === 'delay' ? 'I' : '*').repeat(qubits.length);
  }
  const controls = 'Z'.repeat(instruction.controls?.length ?? 0);
  return instruction.kind === 'pauliRotation' ? controls + instruction.paulis : controls.padEnd(qubits.length, '*');
}

export function stepOf(instruction: Instruction): Step {
  const { qubits } = instruction;
  const instructions = [instruction];
  // To the planner a barrier is an identity gate. It stays in its fragment, where it keeps folded gates from cancelling.
  if (instruction.kind === 'barrier')
    return { qubits, instructions, marked: false, matrix: identityMatrix(2), axes: 'I' };
  const marked = isOperation(instruction) && instruction.cut === true;
  if (!isOperation(instruction) || qubits.length > MAX_EXAMINED_QUBITS) {
    return { qubits, instructions, marked, axes: axesByKind(instruction) };
  }
  const matrix = operationMatrix(instruction);
  return { qubits, instructions, marked, matrix, axes: axesOf(matrix) };
}

/** Steps for flat instructions. The global phase is dropped; marks, delays and barriers are split by qubit. */
export function stepsOf(instructions: readonly Instruction[]): Step[] {
  return instructions.flatMap((instruction) => {
    const { kind } = instruction;
    if (instruction.qubits.length === 0) return [];
    if (kind !== 'cut' && kind !== 'delay' && kind !== 'barrier') return [stepOf(instruction)];
    return instruction.qubits.map((qubit) => stepOf({ ...instruction, qubits: [qubit] }));
  });
}

/** Rewrites gates on three or more qubits in narrower ones. */
export function decomposeWideGates(steps: readonly Step[]): Step[] {
  return steps.flatMap((step) => {
    const first = step.instructions[0]!;
    if (step.qubits.length <= 2 || !isOperation(first)) return [step];
    return stepsOf(decompose(first, (part: Operation) => part.qubits.length <= 2));
  });
}

function mergedStep(parts: readonly Step[]): Step {
  const { qubits, marked } = parts[0]!;
  let matrix = identityMatrix(4);
  for (const part of parts) {
    const operands = part.qubits.map((qubit) => qubits.indexOf(qubit));
    matrix = applyToRows(part.matrix!, operands, matrix);
  }
  return { qubits, marked, matrix, axes: axesOf(matrix), instructions: parts.flatMap((part) => part.instructions) };
}

/** Merges consecutive gates on one pair of qubits, with the one-qubit gates between them, so that one cut takes all. */
export function mergePairs(steps: readonly Step[]): Step[] {
  const runs: Step[][] = [];
  /** For each qubit, the run of two-qubit gates that it may still extend, and its one-qubit runs since. */
  const open = new Map<number, { run: Step[]; since: Step[][] }>();
  for (const step of steps) {
    const [a, b] = step.qubits.map((qubit) => open.get(qubit));
    let run = [step];
    if (step.matrix && a && a.run === b?.run && a.run[0]!.marked === step.marked) {
      run = a.run;
      for (const between of [...a.since, ...b.since]) run.push(between.pop()!);
      run.push(step);
    } else {
      runs.push(run);
    }
    for (const qubit of step.qubits) {
      if (!step.matrix) open.delete(qubit);
      else if (step.qubits.length === 2) open.set(qubit, { run, since: [] });
      else a?.since.push(run);
    }
  }
  return runs.filter((run) => run.length > 0).map((run) => (run.length === 1 ? run[0]! : mergedStep(run)));
}
