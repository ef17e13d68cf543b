import { clbitsRead, clbitsWritten } from '@q/circuit/internal';
import { gateCount } from '../native/entangler.js';
import type { Family } from '../native/entangler.js';
import { leaves, needsCoupler } from '../node.js';
import type { Node } from '../node.js';
import { blockCoordinates, groupBlocks, mirrored } from '../passes/blocks.js';

/** The native gates in a swap, for every family. */
export const SWAP_COST = 3;

/** What the router knows of a block of gates, or of anything else that ties wires together. */
export interface Step {
  readonly qubits: readonly number[];
  /** Whether it waits for its two qubits to be neighbours. */
  readonly isPair: boolean;
  /** Its native two-qubit gates. */
  readonly cost: number;
  /** How many more it takes with a swap of its qubits next to it. It can be negative. */
  readonly swapCost: number;
  /** The pairs that a wide branch joins. It routes them itself, and puts the qubits back. */
  readonly innerPairs: readonly (readonly number[])[];
  readonly predecessors: readonly number[];
}

/** A circuit as steps, which are all that a route depends on, and the nodes that go with them. */
export interface Schedule {
  readonly steps: readonly Step[];
  readonly contents: readonly (readonly Node[])[];
  /** By qubit: the nodes that act on it alone, and so go wherever it is. */
  readonly riders: readonly (readonly Node[])[];
  /** By step, then operand: how many of that qubit's riders come first. */
  readonly ridersBefore: readonly (readonly number[])[];
}

interface Wire {
  /** The steps that the current run waits for. */
  previous: readonly number[];
  /** The latest steps, which commute on this wire. */
  run: number[];
  isOpen: boolean;
}

function clbitsOf(node: Node): readonly number[] {
  return 'instruction' in node ? [...clbitsRead(node.instruction), ...clbitsWritten(node.instruction)] : [];
}

/** Orders only what must be ordered: ZZ rotations with nothing else between them may run in any order. */
export function scheduleOf(nodes: readonly Node[], numQubits: number, family: Family): Schedule {
  const steps: Step[] = [];
  const contents: (readonly Node[])[] = [];
  const riders = Array.from({ length: numQubits }, (): Node[] => []);
  const ridersBefore: number[][] = [];
  const wires: Wire[] = [];
  const wireOf = (index: number): Wire => (wires[index] ??= { previous: [], run: [], isOpen: false });
  const uses = new Map<number, number>();
  for (const node of nodes) for (const clbit of clbitsOf(node)) uses.set(clbit, (uses.get(clbit) ?? 0) + 1);

  const push = (
    content: readonly Node[],
    qubits: readonly number[],
    predecessors: number[],
    facts?: Partial<Step>,
  ): number => {
    const { isPair = false, cost = 0, swapCost = SWAP_COST, innerPairs = [] } = facts ?? {};
    contents.push(content);
    ridersBefore.push(qubits.map((qubit) => riders[qubit]!.length));
    return steps.push({ qubits, isPair, cost, swapCost, innerPairs, predecessors }) - 1;
  };
  const add = (
    content: readonly Node[],
    qubits: readonly number[],
    clbits: readonly number[],
    facts: Partial<Step>,
  ): void => {
    const isDiagonal = content.length === 1 && content[0]!.kind === 'zz';
    const own = [...qubits, ...new Set(clbits.map((clbit) => numQubits + clbit))].map(wireOf);
    const predecessors: number[] = [];
    for (const wire of own) {
      if (!isDiagonal || !wire.isOpen) {
        // An empty step stands for a whole run, or two runs would be joined each to each.
        wire.previous = wire.run.length > 1 ? [push([], [], wire.run)] : wire.run;
        wire.run = [];
      }
      wire.isOpen = isDiagonal;
      predecessors.push(...wire.previous);
    }
    const index = push(content, qubits, predecessors, facts);
    for (const wire of own) wire.run.push(index);
  };

  for (const item of groupBlocks(nodes)) {
    const { qubits } = item;
    if (item.kind === 'block') {
      const coordinates = blockCoordinates(item);
      const cost = gateCount(family, coordinates);
      add(item.nodes, qubits, [], { isPair: true, cost, swapCost: gateCount(family, mirrored(coordinates)) - cost });
      continue;
    }
    const clbits = clbitsOf(item);
    if (qubits.length === 1 && clbits.every((clbit) => uses.get(clbit) === 1)) {
      riders[qubits[0]!]!.push(item);
      if (item.kind !== 'turn' || item.axis !== 'z') wireOf(qubits[0]!).isOpen = false;
    } else {
      const pairs = leaves([item])
        .filter(needsCoupler)
        .map((node) => node.qubits);
      const isPair = pairs.length > 0 && qubits.length === 2;
      add([item], qubits, clbits, isPair ? { isPair, cost: pairs.length } : { innerPairs: pairs });
    }
  }
  return { steps, contents, riders, ridersBefore };
}
