import { createCircuit } from '@q/circuit';
import type { Circuit, Instruction, PauliSum } from '@q/core';
import type { CutPlanOptions } from '../types.js';
import { arrange } from './plan.js';

/**
 * The circuit as `planCuts` would cut it, with marks for its cuts: reduced to the light cone unless that is switched
 * off, and with wide gates decomposed. It can be drawn, edited, or planned again.
 */
export function markCuts(
  circuit: Circuit,
  options: CutPlanOptions & { readonly observables?: readonly PauliSum[] } = {},
): Circuit {
  const { prepared, found } = arrange(circuit, options);
  const { segmentsOf, qubitOf, cutWires, cutGates } = found.layout;
  const before = new Map(cutWires.map(([from, to]) => [to, from]));
  const instructions: Instruction[] = [];
  const markWire = (segment: number): void => {
    const from = before.get(segment);
    if (from === undefined) return;
    before.delete(segment);
    markWire(from);
    instructions.push({ kind: 'cut', qubits: [qubitOf[segment]!] });
  };
  const cut = new Set(cutGates);
  prepared.steps.forEach((step, index) => {
    segmentsOf[index]!.forEach(markWire);
    for (const part of step.instructions)
      instructions.push(cut.has(index) && part.qubits.length > 1 ? ({ ...part, cut: true } as Instruction) : part);
  });
  [...before.keys()].forEach(markWire);
  const { numClbits, registers } = prepared;
  const numScratchBits = instructions.some((part) => part.kind === 'measure' && part.clbit === numClbits) ? 1 : 0;
  return createCircuit({ ...circuit, numClbits, numScratchBits, clbitRegisters: registers, instructions });
}
