import { flatten, isOperation, rewriteInstructions } from '@q/circuit';
import { MAX_EXPANDED_SIZE, someInstruction } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Circuit, Instruction, Operation, Target } from '@q/core';
import { nativeInverse } from './native.js';

/** What is repeated: each gate as G·G†·G, only the gates on several qubits, or the whole circuit as U·U†·U. */
export type Folding = 'gates' | 'entangling' | 'circuit';

export interface Folded {
  readonly circuit: Circuit;
  /** The factor that a whole number of folds came to. NaN if there is nothing to fold. */
  readonly noiseFactor: number;
}

const isGate = (instruction: Instruction): instruction is Operation =>
  isOperation(instruction) && instruction.qubits.length > 0;

/** Stops a compiler from cancelling the folds. */
const fence = (qubits: readonly number[]): Instruction => ({ kind: 'barrier', qubits });

/** Counts the gates that cause most of the noise: those on several qubits or, if there are none, all. */
function noisiestOf(instructions: readonly Instruction[]): (gates: readonly Instruction[]) => number {
  const width = someInstruction(instructions, (part) => isGate(part) && part.qubits.length > 1) ? 2 : 1;
  return (gates) => gates.filter((part) => isGate(part) && part.qubits.length >= width).length;
}

function foldGates(circuit: Circuit, factor: number, minWidth: number, gates: Target['gates']): Folded {
  const count = noisiestOf(circuit.instructions);
  const seen = new Map<number, number>();
  let [original, added] = [0, 0];
  const instructions = rewriteInstructions(circuit.instructions, (part) => {
    if (!isGate(part) || part.qubits.length < minWidth) return part;
    // Each width has its own tally, so that a fractional factor folds the same share of each, evenly spaced.
    const rank = seen.get(part.qubits.length) ?? 0;
    seen.set(part.qubits.length, rank + 1);
    const folds = Math.round(((rank + 1) * (factor - 1)) / 2) - Math.round((rank * (factor - 1)) / 2);
    original += count([part]);
    added += 2 * folds * count([part]);
    if (folds === 0) return part;
    const fold = [fence(part.qubits), ...nativeInverse(part, gates), fence(part.qubits), part];
    return [part, ...Array.from({ length: folds }, () => fold).flat()];
  });
  const noiseFactor = 1 + added / original;
  const stretched = rewriteInstructions(instructions, (part) =>
    part.kind === 'delay' && added > 0
      ? {
          ...part,
          duration: part.unit === 'dt' ? Math.round(part.duration * noiseFactor) : part.duration * noiseFactor,
        }
      : part,
  );
  return { circuit: { ...circuit, instructions: stretched }, noiseFactor };
}

function foldCircuit(circuit: Circuit, factor: number, gates: Target['gates']): Folded {
  const body = circuit.instructions;
  const stray = body.find(({ kind }) => ['measure', 'reset', 'channel', 'assign', 'if', 'while', 'cut'].includes(kind));
  if (stray) {
    throw new QError('UNSUPPORTED', `A circuit with a ${stray.kind} instruction has no inverse. Use folding: 'gates'.`);
  }
  const count = noisiestOf(body);
  const total = count(body);
  const wall = fence([...new Set(body.filter(isGate).flatMap(({ qubits }) => qubits))]);
  const undo = (part: Instruction): Instruction[] => (isOperation(part) ? nativeInverse(part, gates) : [part]);
  const fold = (tail: readonly Instruction[]): Instruction[] => [
    wall,
    ...tail.toReversed().flatMap(undo),
    wall,
    ...tail,
  ];
  const repeated = Math.round((total * (factor - 1)) / 2);
  let instructions = body;
  for (let left = repeated; left > 0; left -= total) {
    let start = left >= total ? 0 : body.length;
    for (let taken = 0; start > 0 && taken < left; taken += count([body[start]!])) start--;
    instructions = instructions.concat(fold(body.slice(start)));
  }
  return { circuit: { ...circuit, instructions }, noiseFactor: 1 + (2 * repeated) / total };
}

/** An equivalent circuit with about `factor` times the gates and delays, in the same gate set. */
export function fold(circuit: Circuit, factor: number, folding: Folding, gates?: Target['gates']): Folded {
  const flat = flatten(circuit);
  if (factor * flat.instructions.length > MAX_EXPANDED_SIZE) {
    throw new QError('LIMIT_EXCEEDED', `A noise factor of ${factor} would make more than ${MAX_EXPANDED_SIZE} gates.`);
  }
  if (folding === 'circuit') return foldCircuit(flat, factor, gates);
  return foldGates(flat, factor, folding === 'entangling' ? 2 : 1, gates);
}
