import { clbitsRead, clbitsWritten, isDirective } from '@q/circuit/internal';
import type { Node } from '../node.js';

/**
 * Sets aside the final measurements, with the barriers and delays around them. They run after the last swap, which
 * could otherwise pass through a qubit that is already measured.
 */
export function splitTail(nodes: readonly Node[]): { body: Node[]; tail: Node[] } {
  const body: Node[] = [];
  const tail: Node[] = [];
  const isBusy: boolean[] = [];
  const busyBits = new Set<number>();
  for (const node of nodes.toReversed()) {
    const instruction = 'instruction' in node ? node.instruction : undefined;
    const isIdle = instruction !== undefined && isDirective(instruction);
    const canWait = isIdle || (instruction?.kind === 'measure' && !busyBits.has(instruction.clbit));
    if (canWait && !node.qubits.some((qubit) => isBusy[qubit])) {
      tail.push(node);
      continue;
    }
    body.push(node);
    if (!isIdle) for (const qubit of node.qubits) isBusy[qubit] = true;
    if (instruction)
      for (const clbit of [...clbitsRead(instruction), ...clbitsWritten(instruction)]) busyBits.add(clbit);
  }
  return { body: body.reverse(), tail: tail.reverse() };
}
