import { clbitsOf, clbitsRead, clbitsWritten } from '@q/circuit/internal';
import type { Assign, Instruction } from '@q/core';

/** How far back a copy looks for the measurement that it copies, beyond its own width. It keeps the pass linear. */
const LOOK_BACK = 64;

/** How often each classical bit is named, whether to be read or written. */
export function countUses(instructions: readonly Instruction[], uses: Uint32Array): Uint32Array {
  for (const instruction of instructions) {
    const isBlock = 'body' in instruction;
    for (const clbit of isBlock ? clbitsOf(instruction.condition) : clbitsRead(instruction)) uses[clbit]!++;
    if (isBlock) countUses(instruction.body, uses);
    else for (const clbit of clbitsWritten(instruction)) uses[clbit]!++;
    if (instruction.kind === 'if') countUses(instruction.elseBody, uses);
  }
  return uses;
}

/** If the assignment only passes on measurement results, makes those measurements write its bits, and returns true. */
function absorb(earlier: Instruction[], { clbits, value }: Assign, isRelay: (clbit: number) => boolean): boolean {
  if (value.kind !== 'bits' || value.clbits.length !== clbits.length || !value.clbits.every(isRelay)) return false;
  const waiting = new Map(value.clbits.map((source, i) => [source, clbits[i]!]));
  const targets = new Set(clbits);
  const changes = new Map<number, Instruction>();
  for (let i = earlier.length - 1; waiting.size > 0; i--) {
    const instruction = earlier[i];
    if (!instruction || earlier.length - i > 4 * clbits.length + LOOK_BACK || 'body' in instruction) return false;
    if ([...clbitsRead(instruction), ...clbitsWritten(instruction)].some((clbit) => targets.has(clbit))) return false;
    if (instruction.kind === 'measure' && waiting.has(instruction.clbit)) {
      changes.set(i, { ...instruction, clbit: waiting.get(instruction.clbit)! });
      waiting.delete(instruction.clbit);
    }
  }
  for (const [i, measure] of changes) earlier[i] = measure;
  return true;
}

/**
 * Measures straight into the bits that a subroutine's result is copied to, so that a program with subroutines can run
 * on a device with no classical assignment. `isRelay` says if a bit is hidden, and named once besides the copy.
 */
export function withoutRelays(
  instructions: readonly Instruction[],
  isRelay: (clbit: number) => boolean,
): Instruction[] {
  const kept: Instruction[] = [];
  for (const instruction of instructions) {
    if ('body' in instruction) {
      const elseBody = instruction.kind === 'if' && { elseBody: withoutRelays(instruction.elseBody, isRelay) };
      kept.push({ ...instruction, body: withoutRelays(instruction.body, isRelay), ...elseBody });
    } else if (instruction.kind !== 'assign' || !absorb(kept, instruction, isRelay)) kept.push(instruction);
  }
  return kept;
}
