import { GATES, isOperation } from '@q/circuit';
import { exposeControls, flattenInstructions, isDirective, targetsOf } from '@q/circuit/internal';
import type { Circuit, Instruction, Operation } from '@q/core';

/** Any cut that parts these qubits may have its Schmidt rank multiplied by 2^`bits`. */
export interface Link {
  readonly qubits: readonly number[];
  readonly bits: number;
}

const DIAGONAL = /* @__PURE__ */ new Set(['id', 'z', 's', 'sdg', 't', 'tdg', 'p', 'rz', 'rzz', 'gphase']);
/** With the diagonal gates, these map each basis state to one basis state. */
const PERMUTING = /* @__PURE__ */ new Set(['x', 'y', 'swap', 'iswap', 'dcx']);

/** The qubits whose value an operation can change; it only reads the others. */
function changedQubits(operation: Operation): readonly number[] {
  const targets = targetsOf(operation);
  if (operation.kind === 'pauliRotation') return targets.filter((_, i) => 'XY'.includes(operation.paulis[i]!));
  if (operation.kind !== 'gate') return targets;
  return DIAGONAL.has(operation.name) ? [] : operation.name === 'cu' ? targets.slice(1) : targets;
}

/**
 * Bounds the entanglement that a circuit can make, from its shape alone. A qubit in a basis state entangles nothing
 * that reads it, and all that read one value of a qubit share one link. `spans` lists the qubits of each split gate.
 */
export function linksOf(circuit: Circuit): { links: Link[]; spans: (readonly number[])[] } {
  const links: Link[] = [];
  const spans: (readonly number[])[] = [];
  const superposed = new Set<number>();
  const readers = new Map<number, number[]>();
  const latestSpan = new Map<number, readonly number[]>();
  const visit = (instruction: Instruction, isCertain: boolean): void => {
    if (isDirective(instruction)) return;
    if ('body' in instruction) {
      // A loop may run any number of times, which can entangle its qubits fully.
      if (instruction.kind === 'while') {
        links.push({ qubits: instruction.qubits, bits: instruction.qubits.length });
        for (const qubit of instruction.qubits) superposed.add(qubit);
      }
      const parts = instruction.kind === 'if' ? [...instruction.body, ...instruction.elseBody] : instruction.body;
      return parts.forEach((part) => visit(part, false));
    }
    const { qubits } = instruction;
    if (instruction.kind === 'measure' || instruction.kind === 'reset') {
      if (isCertain) superposed.delete(qubits[0]!);
      return void readers.delete(qubits[0]!);
    }
    const operation = isOperation(instruction) ? exposeControls(instruction) : undefined;
    const changed = operation ? changedQubits(operation) : qubits;
    const isPauliNoise = instruction.kind === 'channel' && instruction.channel.kind === 'pauli';
    const isFused =
      qubits.length === 2 &&
      latestSpan.get(qubits[0]!)?.length === 2 &&
      latestSpan.get(qubits[0]!) === latestSpan.get(qubits[1]!);
    if (qubits.length > 1 && !isPauliNoise && !isFused) {
      spans.push(qubits);
      for (const qubit of qubits) latestSpan.set(qubit, qubits);
    }
    for (const qubit of changed) readers.delete(qubit);
    if (isPauliNoise) return;
    const live = qubits.filter((qubit) => superposed.has(qubit));
    if (live.length === 0 && operation?.kind === 'gate' && PERMUTING.has(operation.name)) return;
    const read = live.filter((qubit) => !changed.includes(qubit));
    // A gate that changes nothing is placed on the qubit whose value has had the fewest readers.
    if (changed.length === 0) read.sort((a, b) => (readers.get(b)?.length ?? 0) - (readers.get(a)?.length ?? 0));
    const hosts = changed.length > 0 ? changed : read.splice(-1);
    for (const qubit of read) {
      if (!readers.has(qubit)) links.push({ qubits: readers.set(qubit, [qubit]).get(qubit)!, bits: 1 });
      readers.get(qubit)!.push(...hosts);
    }
    const isRotation =
      operation?.kind === 'pauliRotation' || (operation?.kind === 'gate' && GATES[operation.name].rotation);
    if (changed.length > 1) links.push({ qubits: changed, bits: isRotation ? 1 : changed.length & ~1 });
    for (const qubit of changed) superposed.add(qubit);
  };
  for (const instruction of flattenInstructions(circuit.instructions)) visit(instruction, true);
  return { links, spans };
}
