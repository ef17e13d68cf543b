import type { Kak, WeylCoordinates } from '@q/circuit';
import { kakRotors } from '@q/circuit/internal';
import type { Rotor } from '@q/circuit/internal';
import type { Local, Node, Swap, Zz } from '../node.js';
import { blockMatrix } from './block-matrix.js';

/** Gates on two qubits with nothing else on those qubits in between. It starts and ends with a gate on both. */
export interface Block {
  readonly kind: 'block';
  readonly qubits: readonly number[];
  readonly nodes: (Local | Zz | Swap)[];
  /** Its ZZ rotations. A symbolic one is always alone. */
  readonly rotations: Zz[];
  /** Whether it holds an odd number of swaps. */
  isSwapped: boolean;
}

const isSymbolic = (node: Zz | undefined): boolean => typeof node?.angle === 'object';

/** Gathers the two-qubit gates into blocks, each as long as it can be. */
export function groupBlocks(nodes: readonly Node[]): (Node | Block)[] {
  const items: (Node | Block)[] = [];
  const open: (Block | undefined)[] = [];
  const waiting: Local[][] = [];
  const release = (qubit: number, into: (Node | Block)[]): void => {
    const locals = waiting[qubit];
    if (!locals?.length) return;
    for (const node of locals) into.push(node);
    waiting[qubit] = [];
  };
  for (const node of nodes) {
    const a = node.qubits[0]!;
    if (node.kind === 'local') {
      (waiting[a] ??= []).push(node);
    } else if (node.kind === 'zz' || node.kind === 'swap') {
      const b = node.qubits[1]!;
      let block = open[a] === open[b] ? open[a] : undefined;
      if (node.kind === 'zz' && block?.rotations[0] && (isSymbolic(node) || isSymbolic(block.rotations[0])))
        block = undefined;
      release(a, block?.nodes ?? items);
      release(b, block?.nodes ?? items);
      if (!block) {
        block = open[a] = open[b] = { kind: 'block', qubits: node.qubits, nodes: [], rotations: [], isSwapped: false };
        items.push(block);
      }
      block.nodes.push(node);
      if (node.kind === 'zz') block.rotations.push(node);
      else block.isSwapped = !block.isSwapped;
    } else {
      for (const qubit of node.qubits) {
        release(qubit, items);
        open[qubit] = undefined;
      }
      items.push(node);
    }
  }
  waiting.forEach((_, qubit) => release(qubit, items));
  return items;
}

/** The KAK decomposition of a block without a symbolic angle. */
export function blockKak(block: Block): Kak<Rotor> {
  return kakRotors(blockMatrix(block.nodes, block.qubits[0]!));
}

/** The coordinates of a gate followed by a swap, up to the sign of the last. */
export function mirrored([a, b, c]: WeylCoordinates): WeylCoordinates {
  return [Math.PI / 4 - Math.abs(c), Math.PI / 4 - b, Math.PI / 4 - a];
}

/** Stands for a symbolic angle where only its cost matters. */
const GENERIC_ANGLE = 1;

/** The coordinates of one ZZ rotation, or of none. */
export function zzCoordinates(node: Zz | undefined): WeylCoordinates {
  const angle = node?.angle ?? 0;
  return [Math.abs(typeof angle === 'number' ? angle : GENERIC_ANGLE) / 2, 0, 0];
}

/** The block's Weyl coordinates, up to the sign of the last. */
export function blockCoordinates(block: Block): WeylCoordinates {
  if (block.rotations.length > 1) return blockKak(block).coordinates;
  const coordinates = zzCoordinates(block.rotations[0]);
  return block.isSwapped ? mirrored(coordinates) : coordinates;
}
