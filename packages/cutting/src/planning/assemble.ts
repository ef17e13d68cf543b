import { createCircuit, isOperation } from '@q/circuit';
import { remap } from '@q/circuit/internal';
import type { Instruction } from '@q/core';
import { gateDecomposition, measuredBitsOf } from '../decompositions/gate.js';
import { multiplyProducts } from '../decompositions/pauli-products.js';
import type { PauliProduct } from '../decompositions/pauli-products.js';
import { wireGamma } from '../decompositions/wire.js';
import type { Arrangement } from '../finder/find.js';
import type { Cut, CutEnd, Fragment } from '../types.js';
import type { GateBundle } from './bundles.js';
import type { Layout } from './layout.js';
import type { Prepared } from './prepare.js';

/** The segments on each side of a bundle, and the product of its gates on them. */
function multiplyOut(
  { steps }: Prepared,
  layout: Layout,
  { members }: GateBundle,
): { sides: number[][]; terms: PauliProduct[] } {
  const operands = members.map(({ step, flipped }) =>
    flipped ? layout.segmentsOf[step]!.toReversed() : layout.segmentsOf[step]!,
  );
  const sides = [0, 1].map((side) => [...new Set(operands.map((segments) => segments[side]!))]);
  const factors = members.map(({ step, flipped }, i) => {
    const widen = (letter: string, side: number): string =>
      sides[side]!.map((segment) => (segment === operands[i]![side] ? letter : 'I')).join('');
    return steps[step]!.interaction!.terms.map(({ left, right, re, im }) => ({
      left: widen(flipped ? right : left, 0),
      right: widen(flipped ? left : right, 1),
      re,
      im,
    }));
  });
  return { sides, terms: factors.reduce(multiplyProducts) };
}

function unmarked(instruction: Instruction): Instruction {
  return isOperation(instruction) && instruction.cut ? { ...instruction, cut: false } : instruction;
}

/** Writes out the fragments and cuts of an arrangement. With `deferred`, cut gates measure through spare qubits. */
export function assemble(
  prepared: Prepared,
  { layout, schedule, bundles }: Arrangement,
  deferred: boolean,
): { fragments: Fragment[]; cuts: Cut[] } {
  const { fragmentOf } = layout;
  const localOf = new Map(layout.fragments.flatMap((segments) => segments.map((segment, i) => [segment, i] as const)));
  const drafts = layout.fragments.map(() => ({
    instructions: [] as Instruction[],
    ends: [] as CutEnd[],
    clbits: [] as number[],
    spares: 0,
  }));
  const cuts: Cut[] = [];
  const addEnd = (cut: number, side: 0 | 1, segments: readonly number[]): void => {
    const { ends, instructions } = drafts[fragmentOf[segments[0]!]!]!;
    ends.push({ cut, side, qubits: segments.map((segment) => localOf.get(segment)!), at: instructions.length });
  };

  const gateEnds = new Map<number, Parameters<typeof addEnd>>();
  for (const bundle of bundles.gates) {
    const { sides, terms } = multiplyOut(prepared, layout, bundle);
    const fragments = [fragmentOf[sides[0]![0]!]!, fragmentOf[sides[1]![0]!]!] as const;
    for (const side of [0, 1] as const) {
      gateEnds.set(bundle.items[side]!, [cuts.length, side, sides[side]!]);
      if (deferred) drafts[fragments[side]]!.spares += measuredBitsOf(terms, side);
    }
    cuts.push({ kind: 'gate', count: bundle.members.length, gamma: gateDecomposition(terms).gamma, fragments, terms });
  }
  const firstWireCut = cuts.length;
  const addWireEnds = (side: 0 | 1): void =>
    bundles.wires.forEach((wires, i) =>
      addEnd(
        firstWireCut + i,
        side,
        wires.map((wire) => wire[side]),
      ),
    );
  for (const wires of bundles.wires) {
    const [from, to] = wires[0]!;
    cuts.push({
      kind: 'wire',
      count: wires.length,
      gamma: wireGamma(wires.length),
      fragments: [fragmentOf[from]!, fragmentOf[to]!],
    });
  }

  addWireEnds(1);
  for (const index of schedule.order()) {
    const item = schedule.items[index];
    if (gateEnds.has(index)) addEnd(...gateEnds.get(index)!);
    for (const instruction of item?.instructions ?? []) {
      const { instructions, clbits } = drafts[fragmentOf[item!.segments[0]!]!]!;
      instructions.push(
        remap(unmarked(instruction), (qubit) => localOf.get(item!.segments[item!.qubits.indexOf(qubit)]!)!),
      );
      if (instruction.kind === 'measure' && instruction.clbit < prepared.numClbits) clbits.push(instruction.clbit);
    }
  }
  addWireEnds(0);

  const fragments = drafts.map(({ instructions, ends, clbits, spares }, i): Fragment => {
    const wires = layout.fragments[i]!.map((segment) => layout.qubitOf[segment]!);
    const localBit = (clbit: number): number => (clbit < prepared.numClbits ? clbits.indexOf(clbit) : clbits.length);
    const circuit = createCircuit({
      numQubits: wires.length,
      numClbits: clbits.length,
      numScratchBits: instructions.filter(({ kind }) => kind === 'measure').length > clbits.length ? 1 : 0,
      instructions: instructions.map((part) =>
        part.kind === 'measure' ? { ...part, clbit: localBit(part.clbit) } : part,
      ),
    });
    return { circuit, qubits: wires.length + spares, wires, clbits, ends };
  });
  return { fragments, cuts };
}
