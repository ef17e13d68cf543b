import { isOperation } from '@q/circuit';
import { inverseOperation } from '@q/circuit/internal';
import type { Instruction, Operation } from '@q/core';

/** Equal for two operations only if they are the same; undefined for one that is not compared. */
function signature(operation: Operation): string | undefined {
  if (operation.kind !== 'gate' && operation.kind !== 'pauliRotation') return undefined;
  const name = operation.kind === 'gate' ? operation.name : operation.paulis;
  return JSON.stringify([name, operation.qubits, operation.controls ?? [], operation.params]);
}

/**
 * Removes each operation that directly follows its inverse, and the inverse. This comes before wide gates are
 * decomposed, after which the two would no longer mirror each other.
 */
export function cancelInversePairs(instructions: readonly Instruction[]): Instruction[] {
  const output: (Instruction | undefined)[] = [];
  const stacks: number[][] = [];
  for (const instruction of instructions) {
    const own = instruction.qubits.map((qubit) => (stacks[qubit] ??= []));
    const index = own[0]?.at(-1);
    const last = index !== undefined && own.every((stack) => stack.at(-1) === index) ? output[index] : undefined;
    const key = last && isOperation(last) && isOperation(instruction) && signature(instruction);
    if (key && key === signature(inverseOperation(last))) {
      output[index!] = undefined;
      for (const stack of own) stack.pop();
    } else {
      for (const stack of own) stack.push(output.length);
      output.push(instruction);
    }
  }
  return output.filter((instruction) => instruction !== undefined);
}
