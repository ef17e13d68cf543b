import { isOperation, requiredFeatures } from '@q/circuit';
import { someInstruction } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Circuit, Target, TargetFeatures } from '@q/core';
import { plural } from '@q/core/internal';

const FEATURES: readonly (readonly [keyof TargetFeatures, string])[] = [
  ['conditions', 'run instructions that depend on classical bits'],
  ['reset', 'reset a qubit'],
  ['midCircuitMeasurement', 'use a qubit again after measuring it'],
];

/** Refuses a circuit with more qubits than the target. */
export function checkWidth(circuit: Circuit, target: Target): void {
  const numQubits = circuit?.numQubits;
  if (!Number.isInteger(numQubits))
    throw new QError('INVALID_ARGUMENT', 'This is not a circuit. A builder needs build().');
  if (numQubits <= target.numQubits) return;
  const message = `The circuit has ${plural(numQubits, 'qubit')}, but ${target.name} has ${target.numQubits}.`;
  throw new QError('LIMIT_EXCEEDED', `${message} Choose a larger device, or split the circuit with @q/cutting.`, {
    details: { numQubits, maxQubits: target.numQubits },
  });
}

/** Refuses a compiled circuit that the target still cannot run. */
export function checkRunnable(circuit: Circuit, { name, features, limits }: Target): void {
  const lacking = FEATURES.filter(([feature]) => !features[feature]);
  const isDynamic = (kind: string): boolean => kind !== 'gate' && kind !== 'barrier' && kind !== 'delay';
  const needed =
    lacking.length > 0 && circuit.instructions.some(({ kind }) => isDynamic(kind)) && requiredFeatures(circuit);
  for (const [feature, action] of lacking) {
    if (needed && needed[feature])
      throw new QError('UNSUPPORTED', `The circuit needs to ${action}, which ${name} cannot.`);
  }
  let room = limits?.maxGatesPerCircuit;
  if (
    room !== undefined &&
    someInstruction(circuit.instructions, (part) => isOperation(part) && part.qubits.length > 0 && --room! < 0)
  ) {
    throw new QError(
      'LIMIT_EXCEEDED',
      `The compiled circuit has more than the ${limits!.maxGatesPerCircuit} gates that ${name} runs.`,
    );
  }
}
