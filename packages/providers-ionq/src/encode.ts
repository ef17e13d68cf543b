import { QError } from '@q/core';
import type { JsonValue, SampleTask, Target } from '@q/core';
import { flatCircuit, readoutByQubit } from '@q/provider-kit';
import type { FlatGate, Readout } from '@q/provider-kit';
import { commonShots } from '@q/provider-kit/internal';
import { QIS_NAMES } from './target.js';

/** A job's request, and how to read its result. Position q of an outcome is qubit q of the request. */
export type IonqPayload = {
  readonly request: { readonly type: string; readonly shots: number; readonly input: JsonValue };
  readonly numQubits: number;
  readonly readouts: readonly Readout[];
};

const MIN_DEBIASING_SHOTS = 500;

/** In radians. */
function qisGate({ name, qubits, params }: FlatGate): JsonValue {
  const gate = QIS_NAMES[name as keyof typeof QIS_NAMES];
  if (name === 'cx') return { gate, control: qubits[0]!, target: qubits[1]! };
  return {
    gate,
    ...(qubits.length > 1 ? { targets: qubits } : { target: qubits[0]! }),
    ...(params.length > 0 && { rotation: params[0]! }),
  };
}

/** In turns. Each gate repeats after a whole one, up to a sign, and IonQ takes phases from −1 to 1. */
function nativeGate({ name, qubits, params }: FlatGate): JsonValue {
  const turns = params.map((radians) => (radians / (2 * Math.PI)) % 1);
  if (name === 'rzz') return { gate: 'zz', targets: qubits, angle: turns[0]! };
  if (name === 'ms') return { gate: 'ms', targets: qubits, phases: turns.slice(0, 2), angle: turns[2]! };
  return { gate: name, target: qubits[0]!, phase: turns[0]! };
}

export function encode(tasks: readonly SampleTask[], target: Target, native: boolean, debiasing: boolean): IonqPayload {
  const shots = commonShots(tasks, target);
  if (debiasing && shots < MIN_DEBIASING_SHOTS)
    throw new QError(
      'TOO_FEW_SHOTS',
      `IonQ's debiasing needs ${MIN_DEBIASING_SHOTS} shots for each circuit, not ${shots}.`,
    );
  const flats = tasks.map((task) => flatCircuit(task, target, { compact: true, barriers: native ? 'drop' : 'warn' }));
  const numQubits = Math.max(...flats.map((flat) => flat.numQubits));
  const circuits = flats.map(({ gates }) => ({ circuit: gates.map(native ? nativeGate : qisGate) }));
  const isSingle = circuits.length === 1;
  return {
    request: {
      type: isSingle ? 'ionq.circuit.v1' : 'ionq.multi-circuit.v1',
      shots,
      input: { qubits: numQubits, gateset: native ? 'native' : 'qis', ...(isSingle ? circuits[0] : { circuits }) },
    },
    numQubits,
    readouts: flats.map(readoutByQubit),
  };
}
