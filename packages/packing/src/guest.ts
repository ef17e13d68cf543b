import { dropIdleQubits, flatten, isOperation, requiredFeatures, withMeasurements } from '@q/circuit';
import { instructionName, someInstruction } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Circuit, Target, TargetFeatures } from '@q/core';
import { checkInteger, plural } from '@q/core/internal';
import { workloadOf } from '@q/graph/internal';
import type { Workload } from '@q/graph/internal';

/** Qubit q of a circuit goes on physical qubit `layout[q]`. Qubits may be left out, as in `{ 0: 12, 3: 7 }`. */
export type QubitLayout = Readonly<Record<number, number | undefined>>;

/** A circuit that waits for a place on a host. */
export interface Guest {
  /** With its measurements, and without custom gates or idle qubits. */
  readonly circuit: Circuit;
  /** Its qubit i was `qubits[i]` of the original, which had `width`. */
  readonly qubits: readonly number[];
  readonly width: number;
  readonly pins: readonly (number | undefined)[];
  readonly workload: Workload;
  readonly gateNames: ReadonlySet<string>;
  readonly gateCount: number;
  readonly features: TargetFeatures;
}

/** The circuit as a guest that may go anywhere. */
export function guestOf(original: Circuit): Guest {
  const { circuit, qubits } = dropIdleQubits(flatten(withMeasurements(original)));
  const pairs: (readonly number[])[] = [];
  const measured: number[] = [];
  const gateNames = new Set<string>();
  let gateCount = 0;
  someInstruction(circuit.instructions, (instruction) => {
    const operands = instruction.qubits;
    if (instruction.kind === 'measure') measured.push(operands[0]!);
    if (!isOperation(instruction) || operands.length === 0) return false;
    gateNames.add(
      instruction.controls?.length
        ? `controlled ${instructionName({ ...instruction, controls: [] })}`
        : instructionName(instruction),
    );
    gateCount++;
    operands.forEach((b, j) => operands.slice(0, j).forEach((a) => pairs.push([a, b])));
    return false;
  });
  const workload = workloadOf(qubits.length, pairs, measured);
  const pins = qubits.map(() => undefined);
  return {
    circuit,
    qubits,
    width: original.numQubits,
    pins,
    workload,
    gateNames,
    gateCount,
    features: requiredFeatures(circuit),
  };
}

/** The guest with some of its qubits fixed. A pin on an idle qubit has nothing to fix. */
export function pinned(guest: Guest, layout: QubitLayout | undefined): Guest {
  if (!layout) return guest;
  const places = new Set<number>();
  for (const [qubit, place] of Object.entries(layout)) {
    if (place === undefined) continue;
    checkInteger('A qubit in a layout', Number(qubit), 0, guest.width - 1);
    checkInteger(`The layout's place for qubit ${qubit}`, place, 0);
    if (places.has(place)) throw new QError('INVALID_ARGUMENT', `The layout puts two qubits on qubit ${place}.`);
    places.add(place);
  }
  return { ...guest, pins: guest.qubits.map((qubit) => layout[qubit]) };
}

const FEATURES: Readonly<Record<keyof TargetFeatures, string>> = {
  conditions: 'conditions',
  reset: 'reset',
  midCircuitMeasurement: 'mid-circuit measurement',
};

/** Why the target cannot run the guest wherever it is put; undefined if it may. */
export function objection(
  guest: Guest,
  shots: number,
  { numQubits, gates, features, limits }: Target,
): string | undefined {
  if (guest.qubits.length > numQubits)
    return `has ${plural(numQubits, 'qubit')}, and the circuit uses ${guest.qubits.length}`;
  const outside = guest.pins.find((pin) => pin !== undefined && pin >= numQubits);
  if (outside !== undefined) return `has no qubit ${outside}`;
  const foreign = gates && [...guest.gateNames].find((name) => !(gates as readonly string[]).includes(name));
  if (foreign) return `has no gate ${foreign}; compiled(packed(…)) from @q/transpile translates first`;
  for (const [feature, name] of Object.entries(FEATURES) as [keyof TargetFeatures, string][]) {
    if (guest.features[feature] && !features[feature]) return `has no ${name}`;
  }
  if (shots > (limits?.maxShots ?? Infinity)) return `runs at most ${limits!.maxShots} shots, not ${shots}`;
  if (guest.gateCount > (limits?.maxGatesPerCircuit ?? Infinity)) {
    return `runs at most ${limits!.maxGatesPerCircuit} gates, not ${guest.gateCount}`;
  }
  return undefined;
}
