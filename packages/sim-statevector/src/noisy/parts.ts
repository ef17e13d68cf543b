import { lightCone, rewriteInstructions } from '@q/circuit';
import { clbitsRead, clbitsWritten, isDirective, remap, someInstruction } from '@q/circuit/internal';
import type { Circuit, Instruction, ReadoutError } from '@q/core';
import { connectedComponents, graphFrom } from '@q/graph';
import type { NoisyCircuit } from '@q/noise';

/** A circuit on just the qubits and bits that it uses. Its registers mean nothing. */
export interface Part {
  readonly circuit: Circuit;
  readonly readout: readonly (ReadoutError | undefined)[];
  /** Entry i is the original place of qubit i, and of reported bit i. */
  readonly qubits: readonly number[];
  readonly clbits: readonly number[];
}

/** Whether instructions depend on classical bits. */
export function hasControlFlow({ instructions }: Circuit): boolean {
  return instructions.some(({ kind }) => kind === 'if' || kind === 'while' || kind === 'assign');
}

/** Every instruction other than `if` and `while`, those inside them included. */
export function allInstructions(instructions: readonly Instruction[]): Instruction[] {
  const all: Instruction[] = [];
  someInstruction(instructions, (instruction) => !('body' in instruction) && all.push(instruction) < 0);
  return all;
}

/** The instructions that can affect `qubits` or `clbits`, without barriers, delays and global phases. */
export function relevantInstructions(
  circuit: Circuit,
  qubits: Iterable<number>,
  clbits: Iterable<number>,
): Instruction[] {
  // A loop that never ends must fail the run, even where nothing depends on it.
  const hasLoop = someInstruction(circuit.instructions, ({ kind }) => kind === 'while');
  const { instructions } = hasLoop ? circuit : lightCone(circuit, qubits, clbits);
  return rewriteInstructions(instructions, (instruction) =>
    isDirective(instruction) || (instruction.qubits.length === 0 && instruction.kind !== 'assign') ? [] : instruction,
  );
}

/** Splits a measured circuit into the parts that share no qubit and no bit. Each can be sampled alone. */
export function independentParts({ circuit, readout }: Pick<NoisyCircuit, 'circuit' | 'readout'>): Part[] {
  const { numQubits, numClbits, numScratchBits } = circuit;
  const instructions = relevantInstructions(circuit, [], new Uint8Array(numClbits).keys());
  // Wires are the qubits and then the bits, renumbered in order of use so that an idle chip costs nothing.
  const nodes = new Map<number, number>();
  const edges: number[][] = [];
  const nodeOf = (wire: number): number => nodes.get(wire) ?? nodes.set(wire, nodes.size).size - 1;
  const anchors = instructions.map((instruction) => {
    const { kind, qubits } = instruction;
    const isClassical = kind === 'measure' || kind === 'assign' || 'body' in instruction;
    const bits = isClassical && [...clbitsRead(instruction), ...clbitsWritten(instruction)];
    const wires = bits ? [...qubits, ...bits.map((clbit) => numQubits + clbit)] : qubits;
    const anchor = nodeOf(wires[0] ?? numQubits + numClbits + numScratchBits);
    for (const wire of wires) if (wire !== wires[0]) edges.push([anchor, nodeOf(wire)]);
    return anchor;
  });

  const wireOf = [...nodes.keys()];
  const local = new Map<number, number>();
  const bodyOf: Instruction[][] = [];
  const parts = connectedComponents(graphFrom(nodes.size, edges)).map((members): Part => {
    const wires = members.map((node) => wireOf[node]!).sort((a, b) => a - b);
    const qubits = wires.filter((wire) => wire < numQubits);
    const bits = wires.slice(qubits.length).map((wire) => wire - numQubits);
    const clbits = bits.filter((clbit) => clbit < numClbits);
    wires.forEach((wire, i) => local.set(wire, wire < numQubits ? i : i - qubits.length));
    const body: Instruction[] = [];
    for (const node of members) bodyOf[node] = body;
    const widths = { numQubits: qubits.length, numClbits: clbits.length, numScratchBits: bits.length - clbits.length };
    return {
      circuit: { ...circuit, ...widths, instructions: body },
      readout: qubits.map((q) => readout[q]),
      qubits,
      clbits,
    };
  });
  const localQubit = (qubit: number): number => local.get(qubit)!;
  const localBit = (clbit: number): number => local.get(numQubits + clbit)!;
  instructions.forEach((instruction, i) => bodyOf[anchors[i]!]!.push(remap(instruction, localQubit, localBit)));
  return parts;
}
