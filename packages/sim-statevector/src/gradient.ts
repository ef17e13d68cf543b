import { evaluateAngle, GATES, isOperation, usedQubits } from '@q/circuit';
import type { Bindings } from '@q/circuit';
import { decomposeGate, derivative, inverseOperation, isDirective, parametersOf } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Angle, Circuit, Operation, PauliSum } from '@q/core';
import type { Engine } from './engine.js';
import { NO_CONTROLS, splitControls } from './pending-gates.js';
import type { Controls } from './pending-gates.js';
import { fuse } from './plan/fuse.js';
import { NONE, pauliGate } from './plan/gate.js';
import type { Gate } from './plan/gate.js';
import { ProductState } from './product-state.js';
import type { StateContext } from './product-state.js';

/** A gate exp(−iθG/2), where G is `weight` times a Pauli string under controls. */
interface Generator {
  readonly paulis: string;
  readonly targets: readonly number[];
  readonly controls: Controls;
  readonly weight: number;
  /** The derivative of θ by each parameter that it holds, with that parameter's place in the circuit's list. */
  readonly slopes: readonly (readonly [number, Angle])[];
}

/** A circuit prepared for the adjoint method. */
export interface AdjointPlan {
  readonly circuit: Circuit;
  /** Those that its gates act on. */
  readonly qubits: readonly number[];
  readonly forward: readonly Operation[];
  /** The inverse gates, last first, as far back as there are parameters. */
  readonly backward: readonly { readonly inverse: Operation; readonly generator?: Generator }[];
}

/** Splits every gate that holds a parameter into Pauli rotations. The circuit has no custom gates. */
export function planAdjoint(circuit: Circuit): AdjointPlan {
  const places = new Map(circuit.parameters.map((name, i) => [name, i]));
  const forward = circuit.instructions.flatMap((instruction) => {
    if (isOperation(instruction)) return [instruction];
    if (isDirective(instruction)) return [];
    const message = `The adjoint method needs a unitary circuit, and this one has a ${instruction.kind} instruction. Shift the parameters and estimate instead.`;
    throw new QError('UNSUPPORTED', message);
  });
  const backward: { inverse: Operation; generator?: Generator }[] = [];
  const add = (operation: Operation): void => {
    if (!('params' in operation) || operation.params.every((angle) => typeof angle === 'number')) {
      if (backward.length > 0) backward.push({ inverse: inverseOperation(operation) });
      return;
    }
    const controls = splitControls(operation);
    const { name, targets } = controls;
    const paulis = 'paulis' in operation ? operation.paulis : name === 'gphase' ? '' : GATES[name!].rotation;
    if (operation.kind === 'gate' && paulis === undefined) return decomposeGate(operation)!.forEach(add);
    if (operation.qubits.length === 0) return;
    const angle = operation.params[0]!;
    const slopes = Array.from(parametersOf(angle), (own) => [places.get(own)!, derivative(angle, own)] as const);
    const generator = { paulis: paulis!, targets, controls, weight: name === 'gphase' ? -2 : 1, slopes };
    backward.push({ inverse: inverseOperation(operation), generator });
  };
  forward.forEach(add);
  return { circuit, qubits: usedQubits(circuit), forward, backward: backward.reverse() };
}

/**
 * ⟨H⟩ and its derivative by each parameter, by the adjoint method (Jones and Gacon, arXiv:2009.02823): with λ = Hψ,
 * and both undone gate by gate, a gate exp(−iθG/2) has the slope Im⟨λ|G|ψ⟩. Here ψ and λ are the two halves of one
 * state with an extra wire, so the whole backward sweep is fused and cache-blocked like any other circuit.
 */
export async function adjointGradient(
  engine: Engine,
  { circuit, qubits, forward, backward }: AdjointPlan,
  { terms }: PauliSum,
  context: StateContext & { readonly bindings: Bindings },
): Promise<{ value: number; gradient: number[] }> {
  const gradient = circuit.parameters.map(() => 0);
  const used = new Set(qubits);
  for (const term of terms) for (const qubit of term.qubits) used.add(qubit);
  if (used.size === 0) return { value: terms.reduce((sum, { coefficient }) => sum + coefficient.re, 0), gradient };
  const state = new ProductState(engine, circuit.numQubits + 1, context);
  const { pending, monitor } = state;
  const half = circuit.numQubits;
  /** A gate that reads ψ, and changes or multiplies λ. */
  const across = (
    kind: 'pauli' | 'overlap',
    paulis: string,
    wires: readonly number[],
    controls: Controls,
    weight: number,
    turns: number,
  ): Gate => {
    const options = {
      keep: 1,
      weight,
      turns,
      controlWires: [half, ...controls.qubits],
      controls: [1, ...controls.values],
    };
    const gate = pauliGate(kind, paulis, wires, options);
    gate.flips = [...gate.flips, half];
    return gate;
  };
  try {
    for (const operation of forward) pending.addOperation(operation, context.bindings);
    const wires = pending.wiresOf([...used]);
    await state.flush(wires, 1);
    const block = state.blockOf.get(wires[0]!)!;
    const hamiltonian = terms.map(({ paulis, qubits, coefficient }) =>
      across('pauli', paulis, pending.wiresOf(qubits), NO_CONTROLS, coefficient.re, 0),
    );
    await block.runTerms(hamiltonian, monitor, undefined, [...block.layout, half]);

    pending.gates.push(across('overlap', '', NONE, NO_CONTROLS, 1, 0));
    backward.forEach(({ inverse, generator }, i) => {
      if (generator) {
        pending.addPauli(generator.paulis, generator.targets, generator.controls, (paulis, own, controls) => {
          const gate = across('overlap', paulis, own, controls, generator.weight, 3);
          gate.slot = i + 1;
          return gate;
        });
      }
      if (i < backward.length - 1) pending.addOperation(inverse, context.bindings);
    });
    const sums = new Float64Array(backward.length + 1);
    await block.run(fuse(pending.gates, monitor.fusion.dense), NONE, monitor, sums);
    backward.forEach(({ generator }, i) => {
      for (const [place, slope] of generator?.slopes ?? []) {
        gradient[place]! += sums[i + 1]! * evaluateAngle(slope, context.bindings);
      }
    });
    return { value: sums[0]!, gradient };
  } finally {
    state.dispose();
  }
}
