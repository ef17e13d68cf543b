import { GATES } from '@q/circuit';
import { identityMatrix, kronecker } from '@q/circuit/internal';
import type { Matrix } from '@q/core';

/** Every Pauli string of this length. Letter j of string i is digit j of i in base 4, read as I, X, Y, Z. */
export function pauliStrings(numQubits: number): string[] {
  let strings = [''];
  for (let j = 0; j < numQubits; j++) strings = [...'IXYZ'].flatMap((letter) => strings.map((low) => low + letter));
  return strings;
}

const GATE_OF = { I: 'id', X: 'x', Y: 'y', Z: 'z' } as const;

/** Letter j acts on bit j of an index. */
export function pauliMatrix(paulis: string): Matrix {
  return [...paulis].reduce(
    (low, letter) => kronecker(GATES[GATE_OF[letter as keyof typeof GATE_OF]].matrix(), low),
    identityMatrix(1),
  );
}
