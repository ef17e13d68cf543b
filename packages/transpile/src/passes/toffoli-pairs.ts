import { gate, isOperation } from '@q/circuit';
import { exposeControls, targetsOf } from '@q/circuit/internal';
import type { GateName, Instruction, StandardGate } from '@q/core';

const DIAGONAL: readonly GateName[] = ['id', 'z', 's', 'sdg', 't', 'tdg', 'p', 'rz', 'rzz'];

/** The qubits whose value in the Z basis the instruction may change, or that it fences. */
function disturbed(instruction: Instruction): readonly number[] {
  if (!isOperation(instruction)) return instruction.qubits;
  const exposed = exposeControls(instruction);
  return exposed.kind === 'gate' && DIAGONAL.includes(exposed.name) ? [] : targetsOf(exposed);
}

/** Margolus's gate: `ccx` but for the sign of one state, in three `cx`, none between the controls. It undoes itself. */
function margolus([a, b, target]: readonly number[]): StandardGate[] {
  const [plus, minus] = [gate('ry', [target!], [Math.PI / 4]), gate('ry', [target!], [-Math.PI / 4])];
  const outer = gate('cx', [b!, target!]);
  return [plus, outer, plus, gate('cx', [a!, target!]), minus, outer, minus];
}

/**
 * Halves the cost of a `ccx` that computes a bit and of the one that uncomputes it. If the gates between them only read
 * their three qubits, a wrong sign that the first leaves is still there for the second to take away.
 */
export function cheapenToffoliPairs(instructions: readonly Instruction[]): Instruction[] {
  const output: (Instruction | Instruction[])[] = [...instructions];
  const changedAt: number[] = [];
  instructions.forEach((instruction, index) => {
    if (isToffoli(instruction)) {
      const [a, b, target] = instruction.qubits as [number, number, number];
      const start = changedAt[target] ?? -1;
      const first = output[start];
      const isTwin = first !== undefined && !Array.isArray(first) && isToffoli(first) && first.qubits[2] === target;
      if (isTwin && [a, b].every((control) => first.qubits.includes(control) && (changedAt[control] ?? -1) < start)) {
        output[start] = output[index] = margolus(first.qubits);
      }
    }
    for (const qubit of disturbed(instruction)) changedAt[qubit] = index;
  });
  return output.flat();
}

function isToffoli(instruction: Instruction): instruction is StandardGate & { name: 'ccx' } {
  return instruction.kind === 'gate' && instruction.name === 'ccx' && !instruction.controls?.length;
}
