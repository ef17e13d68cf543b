import { dropFinalMeasurements, flatten, lightCone, withMeasurements } from '@q/circuit';
import { isDirective, splitFinalMeasurements } from '@q/circuit/internal';
import type { Circuit, Instruction, PauliSum } from '@q/core';
import { connectedComponents, graphFrom } from '@q/graph';

/** What the costs of the methods turn on. */
export interface Shape {
  /** The part of the circuit that can affect the answer, without its final measurements. */
  readonly circuit: Circuit;
  /** The largest group of qubits that interact. */
  readonly width: number;
  /** Gates on two or more qubits. */
  readonly entanglers: number;
  /** The sum, over those gates, of the distance between their outermost qubits. */
  readonly reach: number;
  /** Mid-circuit measurements and resets. */
  readonly collapses: number;
  readonly hasChannels: boolean;
}

function relevantPart(given: Circuit, observables: readonly PauliSum[] | undefined): Circuit {
  if (observables) {
    const observed = observables.flatMap(({ terms }) => terms.flatMap(({ qubits }) => qubits));
    return lightCone(flatten(dropFinalMeasurements(given)), observed);
  }
  const circuit = flatten(withMeasurements(given));
  const { body, measurements } = splitFinalMeasurements(circuit);
  const measured = measurements.map(({ qubits }) => qubits[0]);
  return lightCone({ ...circuit, instructions: body }, measured, new Uint8Array(circuit.numClbits).keys());
}

/** The shape for sampling or, given `observables`, for an exact estimate. It takes time linear in the circuit. */
export function shapeOf(given: Circuit, observables?: readonly PauliSum[]): Shape {
  const circuit = relevantPart(given, observables);
  const edges: [number, number][] = [];
  const tally = { entanglers: 0, reach: 0, collapses: 0, hasChannels: false };
  const visit = (instruction: Instruction): void => {
    const { kind, qubits } = instruction;
    if (kind === 'if') instruction.elseBody.forEach(visit);
    if ('body' in instruction) return instruction.body.forEach(visit);
    if (kind === 'measure' || kind === 'reset') tally.collapses++;
    if (kind === 'channel') tally.hasChannels = true;
    if (qubits.length < 2 || isDirective(instruction)) return;
    tally.entanglers++;
    for (let j = 1; j < qubits.length; j++) {
      edges.push([qubits[j - 1]!, qubits[j]!]);
      tally.reach += Math.abs(qubits[j]! - qubits[j - 1]!);
    }
  };
  circuit.instructions.forEach(visit);
  const groups = connectedComponents(graphFrom(circuit.numQubits, edges));
  return { circuit, width: groups.reduce((max, { length }) => Math.max(max, length), 0), ...tally };
}
