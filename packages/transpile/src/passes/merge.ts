import { addAngles, negateAngle } from '@q/circuit';
import { multiplyRotors } from '@q/circuit/internal';
import type { Rotor } from '@q/circuit/internal';
import type { Expression } from '@q/core';
import { actionOnZ, local, reduceZz } from '../node.js';
import type { Local, Node, Turn, Zz } from '../node.js';

/** Diagonal gates that follow each other on one qubit, and so commute. */
interface Run {
  /** The index of the one-qubit gate that parts it from `previous`; −1 after anything that cannot be reopened. */
  readonly opener: number;
  readonly previous: Run | undefined;
  readonly members: Member[];
}

interface Member {
  readonly index: number;
  readonly runs: readonly Run[];
  merges: number;
}

/** Keeps a sum of symbolic angles small. */
const MAX_SYMBOLIC_MERGES = 16;

/**
 * Multiplies neighbouring one-qubit gates, and adds up the ZZ rotations of a pair that have only diagonal gates or bit
 * flips between them. Where that leaves nothing, the gates on either side meet in turn, so that a circuit followed by
 * its inverse vanishes in one pass.
 */
export function merge(nodes: readonly Node[]): Node[] {
  const output: (Node | undefined)[] = [];
  const pending: (Rotor | undefined)[] = [];
  const runs: (Run | undefined)[] = [];

  const flush = (qubit: number): void => {
    const rotor = pending[qubit];
    if (!rotor) return;
    runs[qubit] = { opener: output.push(local(qubit, rotor)) - 1, previous: runs[qubit], members: [] };
    pending[qubit] = undefined;
  };
  /** Puts a gate in front of the one that is pending. */
  const prepend = (qubit: number, rotor: Rotor): void => {
    pending[qubit] = pending[qubit] ? multiplyRotors(pending[qubit], rotor) : rotor;
  };
  const leave = (qubit: number, member: Member): void => {
    const { members, opener, previous } = runs[qubit]!;
    members.splice(members.indexOf(member), 1);
    if (members.length > 0 || opener < 0) return;
    prepend(qubit, (output[opener] as Local).rotor);
    output[opener] = undefined;
    runs[qubit] = previous;
  };

  const addDiagonal = (node: Zz | Turn): void => {
    let sign = 1;
    for (const qubit of node.qubits) {
      const action = pending[qubit] ? actionOnZ(pending[qubit]) : 1;
      if (action === 0) flush(qubit);
      else sign *= action;
    }
    const own = node.qubits.map((qubit) => (runs[qubit] ??= { opener: -1, previous: undefined, members: [] }));
    const [first, last] = [own[0]!, own.at(-1)!];
    const twin = (first.members.length < last.members.length ? first : last).members.findLast(
      (other) =>
        other.runs.length === own.length &&
        other.runs.includes(first) &&
        other.runs.includes(last) &&
        other.merges < MAX_SYMBOLIC_MERGES,
    );
    const earlier = twin && (output[twin.index] as Zz | Turn);
    const sum = addAngles(earlier?.angle ?? 0, sign < 0 ? negateAngle(node.angle) : node.angle);
    const { angle, locals } = reduceZz(sum);
    locals?.forEach((rotor, j) => prepend(node.qubits[j]!, rotor));
    const { qubits } = earlier ?? node;
    const merged: Node = node.kind === 'zz' ? { kind: 'zz', qubits, angle } : { ...node, angle: angle as Expression };
    if (!twin) {
      const member = { index: output.push(merged) - 1, runs: own, merges: 0 };
      for (const run of own) run.members.push(member);
    } else if (angle === 0) {
      output[twin.index] = undefined;
      for (const qubit of qubits) leave(qubit, twin);
    } else {
      output[twin.index] = merged;
      if (typeof angle !== 'number') twin.merges++;
    }
  };

  for (const node of nodes) {
    if (node.kind === 'local') {
      const qubit = node.qubits[0]!;
      pending[qubit] = pending[qubit] ? multiplyRotors(node.rotor, pending[qubit]) : node.rotor;
    } else if (node.kind === 'zz' || (node.kind === 'turn' && node.axis === 'z')) {
      addDiagonal(node);
    } else {
      const [a, b] = [node.qubits[0]!, node.qubits[1]!];
      if (node.kind === 'swap') [pending[a], pending[b]] = [pending[b], pending[a]];
      else node.qubits.forEach(flush);
      for (const qubit of node.qubits) runs[qubit] = undefined;
      output.push(node);
    }
  }
  pending.forEach((_, qubit) => flush(qubit));
  return output.filter((node) => node !== undefined);
}
