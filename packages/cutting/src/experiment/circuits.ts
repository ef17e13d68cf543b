import { gate } from '@q/circuit';
import { remap } from '@q/circuit/internal';
import type { Circuit, Instruction } from '@q/core';
import type { FragmentCircuit } from '../allocation.js';
import type { Decomposition } from '../decompositions/decomposition.js';
import type { CutPlan } from '../types.js';
import type { Experiment } from './experiment.js';
import type { Variant } from './variants.js';

/** Where a variant's outcomes lie. The fragment's own bits come first. */
export interface BitLayout {
  /** The first bit of each end. */
  readonly ofEnd: readonly number[];
  /** The bit of each qubit that is measured at the end. */
  readonly ofQubit: readonly number[];
  readonly size: number;
}

export function bitLayoutOf(plan: CutPlan, decompositions: readonly Decomposition[], variant: Variant): BitLayout {
  const { ends, circuit } = plan.fragments[variant.fragment]!;
  let size = circuit.numClbits;
  const take = (bits: number): number => (size += bits) - bits;
  const ofEnd = ends.map(({ cut, side }, end) =>
    take(decompositions[cut]!.settings[side][variant.settings[end]!]!.bits),
  );
  const ofQubit = variant.basis.map((letter) => (letter === 'I' ? -1 : take(1)));
  return { ofEnd, ofQubit, size };
}

/** The bits that `mask` picks, counting from `first`. */
export function maskedBits(first: number, mask: number): number[] {
  const bits: number[] = [];
  for (let j = 0; mask >> j; j++) if ((mask >> j) & 1) bits.push(first + j);
  return bits;
}

/** The circuit to run for a variant. With `deferred`, a cut gate copies what it measures to a spare qubit. */
export function variantCircuit(
  plan: CutPlan,
  decompositions: readonly Decomposition[],
  variant: Variant,
  deferred = !plan.midCircuitMeasurement,
): Circuit {
  const { circuit, ends } = plan.fragments[variant.fragment]!;
  const { ofEnd, ofQubit, size } = bitLayoutOf(plan, decompositions, variant);
  const instructions: Instruction[] = [];
  const finalMeasurements: Instruction[] = [];
  let numQubits = circuit.numQubits;
  let copied = 0;
  const copyUpTo = (at: number): void => {
    for (; copied < at; copied++) {
      const own = circuit.instructions[copied]!;
      instructions.push(own.kind === 'measure' && own.clbit >= circuit.numClbits ? { ...own, clbit: size } : own);
    }
  };
  ends.forEach(({ cut, side, qubits, at }, end) => {
    copyUpTo(at);
    for (const part of decompositions[cut]!.settings[side][variant.settings[end]!]!.instructions) {
      const placed = remap(
        part,
        (qubit) => qubits[qubit]!,
        (clbit) => ofEnd[end]! + clbit,
      );
      if (placed.kind !== 'measure') {
        instructions.push(placed);
      } else if (plan.cuts[cut]!.kind === 'wire') {
        finalMeasurements.push(placed);
      } else if (deferred) {
        instructions.push(gate('cx', [placed.qubits[0], numQubits]));
        finalMeasurements.push({ ...placed, qubits: [numQubits++] });
      } else {
        instructions.push(placed);
      }
    }
  });
  copyUpTo(circuit.instructions.length);
  variant.basis.forEach((letter, qubit) => {
    if (letter === 'Y') instructions.push(gate('sdg', [qubit]));
    if (letter === 'X' || letter === 'Y') instructions.push(gate('h', [qubit]));
    if (letter !== 'I') finalMeasurements.push({ kind: 'measure', qubits: [qubit], clbit: ofQubit[qubit]! });
  });
  return {
    ...circuit,
    numQubits,
    numClbits: size,
    qubitRegisters: [{ name: 'q', start: 0, size: numQubits }],
    clbitRegisters: [{ name: 'c', start: 0, size }],
    instructions: [...instructions, ...finalMeasurements],
  };
}

export function circuitsOf({ plan, decompositions, variants, weights }: Experiment): FragmentCircuit[] {
  return variants.map((variant, i) => {
    const circuit = variantCircuit(plan, decompositions, variant);
    const twoQubitGates = circuit.instructions.reduce(
      (count, { qubits }) => (qubits.length === 2 ? count + 1 : count),
      0,
    );
    const basis = variant.basis.join('').padEnd(circuit.numQubits, 'I');
    return {
      fragment: variant.fragment,
      circuit,
      basis,
      qubits: circuit.numQubits,
      twoQubitGates,
      weight: weights[i]!,
    };
  });
}
