import { gate, isOperation, operationMatrix } from '@q/circuit';
import type { Bindings } from '@q/circuit';
import {
  applyToRows,
  exposeControls,
  flattenInstructions,
  isDirective,
  targetsOf,
  withControls,
} from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Circuit, GateName, Matrix, Operation } from '@q/core';
import { krausOperators } from '@q/noise';

/** A unitary, or the Kraus operators of a channel. `wires[j]` is bit j of a matrix index. */
export interface WireGate {
  readonly wires: readonly number[];
  operators: readonly Matrix[];
}

/**
 * A circuit as gates on wires that start in |0⟩. A reset moves a qubit to a new wire, a swap exchanges two, and a
 * measurement copies its qubit to a new wire, so nothing has to be decided halfway.
 */
export interface WireCircuit {
  readonly gates: readonly WireGate[];
  readonly numWires: number;
  /** Where each qubit ends. */
  readonly wireOf: readonly number[];
  /** For each classical bit that was written, the qubit that it read and the wire that holds it. */
  readonly bits: ReadonlyMap<number, { readonly qubit: number; readonly wire: number }>;
}

/** Wider operations are broken up with helper wires, so that their tensors stay small. */
const MAX_DENSE_QUBITS = 5;
/** Products of gates leave rounding error where an entry should be 0. */
export const ZERO = 1e-15;

/** Whether the gate leaves the value of its wire number `operand` as it is. */
export function onlyReads({ operators }: WireGate, operand: number): boolean {
  return operators.every(({ cols, re, im }) =>
    re.every(
      (x, i) => !(((Math.floor(i / cols) ^ (i % cols)) >> operand) & 1) || Math.abs(x) + Math.abs(im[i]!) <= ZERO,
    ),
  );
}

export function toWires(circuit: Circuit, bindings: Bindings): WireCircuit {
  const gates = new Set<WireGate>();
  const histories: WireGate[][] = [];
  const fresh = (): number => histories.push([]) - 1;
  const wireOf = Array.from({ length: circuit.numQubits }, fresh);
  const bits = new Map<number, { qubit: number; wire: number }>();
  const append = (next: WireGate): void => {
    gates.add(next);
    for (const wire of next.wires) histories[wire]!.push(next);
  };
  const absorb = (host: WireGate, { wires, operators }: WireGate): void => {
    host.operators = [
      applyToRows(
        operators[0]!,
        wires.map((wire) => host.wires.indexOf(wire)),
        host.operators[0]!,
      ),
    ];
  };
  const isUnitaryOn = (count: number, other: WireGate | undefined): other is WireGate =>
    other?.wires.length === count && other.operators.length === 1;

  /** Gates in a row on one wire or one pair become one, unless that would hide that a wire is only read. */
  const addDense = (operation: Operation): void => {
    const next = { wires: operation.qubits, operators: [operationMatrix(operation, bindings)] };
    const lasts = next.wires.map((wire) => histories[wire]!.at(-1));
    if (lasts.length === 1) {
      const [last] = lasts;
      const isHost =
        isUnitaryOn(1, last) ||
        (isUnitaryOn(2, last) && !onlyReads(last, (last as WireGate).wires.indexOf(next.wires[0]!)));
      return isHost ? absorb(last!, next) : append(next);
    }
    const [host, other] = next.wires.map((wire, i) => (isUnitaryOn(1, lasts[i]) ? histories[wire]!.at(-2) : lasts[i]));
    if (lasts.length !== 2 || host !== other || !isUnitaryOn(2, host)) return append(next);
    for (const between of lasts) {
      if (between === host) continue;
      absorb(host, histories[between!.wires[0]!]!.pop()!);
      gates.delete(between!);
    }
    absorb(host, next);
  };

  const add = (given: Operation): void => {
    if (given.qubits.length <= MAX_DENSE_QUBITS) return addDense(given);
    const operation = exposeControls(given);
    const { qubits, controls = [] } = operation;
    const targets = targetsOf(operation);
    let setUp: Operation[];
    let core: Operation;
    if (controls.length > 1) {
      const both = fresh();
      setUp = [withControls(gate('x', [both]), qubits.slice(0, 2), controls.slice(0, 2))];
      core = {
        ...operation,
        qubits: [...qubits.slice(2, controls.length), both, ...targets],
        controls: [...controls.slice(2), 1],
      };
    } else if (operation.kind === 'pauliRotation') {
      // Between controlled Pauli strings, X on a wire in |+⟩ acts as the string.
      const parity = fresh();
      const letters = targets.flatMap((target, i) =>
        operation.paulis[i] === 'I' ? [] : gate(`c${operation.paulis[i]!.toLowerCase()}` as GateName, [parity, target]),
      );
      setUp = [gate('h', [parity]), ...letters];
      core = withControls(gate('rx', [parity], operation.params), qubits.slice(0, controls.length), controls);
    } else return addDense(operation);
    setUp.forEach(addDense);
    add(core);
    setUp.reverse().forEach(addDense);
  };

  for (const instruction of flattenInstructions(circuit.instructions)) {
    if (isDirective(instruction)) continue;
    const [first = 0, second = 0] = instruction.qubits;
    const wires = instruction.qubits.map((qubit) => wireOf[qubit]!);
    if (instruction.kind === 'gate' && instruction.name === 'swap' && wires.length === 2) {
      [wireOf[second], wireOf[first]] = [wires[0]!, wires[1]!];
    } else if (isOperation(instruction)) add({ ...instruction, qubits: wires });
    else if (instruction.kind === 'channel') append({ wires, operators: krausOperators(instruction.channel) });
    else if (instruction.kind === 'reset') wireOf[first] = fresh();
    else if (instruction.kind === 'measure') {
      const wire = fresh();
      addDense(gate('cx', [wires[0]!, wire]));
      bits.set(instruction.clbit, { qubit: first, wire });
    } else {
      const message = `A tensor network cannot run classical control ("${instruction.kind}"). Use the statevector or MPS simulator.`;
      throw new QError('UNSUPPORTED', message);
    }
  }
  return { gates: [...gates], numWires: histories.length, wireOf, bits };
}

/**
 * The gates that do not cancel against their conjugates, when the wires in `diagonal` end in a measurement or a Z, those
 * in `general` in anything else, and the rest are traced out. A gate also cancels if it only reads wires on which all
 * that follows is diagonal, so commuting layers widen the cone by one step and no more.
 */
export function pastCone(
  gates: readonly WireGate[],
  diagonal: Iterable<number>,
  general: Iterable<number> = [],
): WireGate[] {
  const isGeneral = new Map<number, boolean>();
  for (const wire of diagonal) isGeneral.set(wire, false);
  for (const wire of general) isGeneral.set(wire, true);
  const kept: WireGate[] = [];
  for (let i = gates.length - 1; i >= 0; i--) {
    const next = gates[i]!;
    if (!next.wires.some((wire, j) => isGeneral.has(wire) && (isGeneral.get(wire) || !onlyReads(next, j)))) continue;
    kept.push(next);
    next.wires.forEach((wire, j) => isGeneral.set(wire, isGeneral.get(wire) || !onlyReads(next, j)));
  }
  return kept.reverse();
}
