import { bindAll, dropFinalMeasurements, flatten, withMeasurements } from '@q/circuit';
import { remap, splitFinalMeasurements } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Circuit, Instruction, PauliSum, Register } from '@q/core';
import { joinAxes } from './axes.js';
import { interactionOf, localGates } from './interaction.js';
import type { Interaction } from './interaction.js';
import { withinLightCone } from './light-cone.js';
import { decomposeWideGates, mergePairs, stepOf, stepsOf } from './steps.js';
import type { Step } from './steps.js';

/** A step on wires, which are qubits split at the user's marks. */
export interface WiredStep extends Step {
  readonly wires: readonly number[];
  /** Set if it is a two-qubit gate. */
  readonly interaction?: Interaction;
}

/** A circuit reduced to what matters, ready for cuts to be placed. */
export interface Prepared {
  readonly steps: readonly WiredStep[];
  /** The qubit of each wire. */
  readonly qubitOf: readonly number[];
  /** The wires on either side of each of the user's wire cuts. */
  readonly markedWires: readonly (readonly [number, number])[];
  /** Measurements that nobody reads write to the bit with this index. */
  readonly numClbits: number;
  readonly registers: readonly Register[];
}

function refuseControlFlow({ instructions }: Circuit): void {
  const found = instructions.find(({ kind }) => kind === 'if' || kind === 'while' || kind === 'assign');
  if (!found) return;
  throw new QError(
    'UNSUPPORTED',
    `A circuit with classical control ("${found.kind}") cannot be cut, since fragments run apart and share no bits. ` +
      'Replace the conditions with controlled gates, or run it whole.',
  );
}

/** The instructions, with every measurement but the last one into each reported bit redirected to bit `numClbits`. */
function withSingleWriters(instructions: readonly Instruction[], numClbits: number): Instruction[] {
  const written = new Set<number>();
  const redirect = (clbit: number): number => {
    if (clbit >= numClbits || written.has(clbit)) return numClbits;
    written.add(clbit);
    return clbit;
  };
  return instructions
    .toReversed()
    .map((instruction) => (instruction.kind === 'measure' ? remap(instruction, (q) => q, redirect) : instruction))
    .reverse();
}

function measuredPart(
  circuit: Circuit,
  isEstimate: boolean,
): Pick<Circuit, 'instructions' | 'clbitRegisters' | 'numClbits'> {
  if (isEstimate) return { ...dropFinalMeasurements(circuit), numClbits: 0, clbitRegisters: [] };
  const measured = withMeasurements(circuit);
  const { body, measurements } = splitFinalMeasurements(measured);
  return { ...measured, instructions: [...body, ...measurements] };
}

/** Works out each two-qubit gate's interaction, and replaces those that entangle nothing with one-qubit gates. */
function withInteractions(steps: readonly Step[]): (Step & { interaction?: Interaction })[] {
  return steps.flatMap((step) => {
    if (step.qubits.length !== 2 || !step.matrix) return [step];
    const interaction = interactionOf(step);
    return interaction.terms.length > 1 ? [{ ...step, interaction }] : localGates(interaction, step.qubits).map(stepOf);
  });
}

/** Reduces `circuit` for estimating `observables`, or for sampling if there are none. */
export function prepare(circuit: Circuit, observables: readonly PauliSum[] | undefined, lightCone: boolean): Prepared {
  const flat = flatten(bindAll(circuit));
  refuseControlFlow(flat);
  const { instructions, numClbits, clbitRegisters } = measuredPart(flat, observables !== undefined);
  const axes = new Array<string>(circuit.numQubits).fill('I');
  for (const { qubits, paulis } of observables?.flatMap(({ terms }) => terms) ?? []) {
    qubits.forEach((qubit, j) => (axes[qubit] = joinAxes(axes[qubit]!, paulis[j]!)));
  }
  const trim = (steps: Step[]): Step[] => (lightCone ? withinLightCone(steps, axes, numClbits) : steps);
  // Decomposing hides some commuting gates and merging reveals others, so the cone is taken before and after.
  const trimmed = trim(stepsOf(withSingleWriters(instructions, numClbits)));
  const reduced = withInteractions(trim(mergePairs(decomposeWideGates(trimmed))));

  const qubitOf: number[] = [];
  const current = new Map<number, number>();
  const newWire = (qubit: number): number => current.set(qubit, qubitOf.push(qubit) - 1).get(qubit)!;
  const wireOf = (qubit: number): number => current.get(qubit) ?? newWire(qubit);
  const steps: WiredStep[] = [];
  const markedWires: [number, number][] = [];
  for (const step of reduced) {
    const wires = step.qubits.map(wireOf);
    if (step.instructions[0]!.kind === 'cut') markedWires.push([wires[0]!, newWire(step.qubits[0]!)]);
    else steps.push({ ...step, wires });
  }
  axes.forEach((axis, qubit) => (axis !== 'I' || !lightCone) && wireOf(qubit));
  return { steps, qubitOf, markedWires, numClbits, registers: clbitRegisters };
}
