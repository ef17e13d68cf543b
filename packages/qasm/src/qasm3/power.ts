import { circuitMatrix, createCircuit, evaluateAngle, gate, GATES, multiplyAngles } from '@q/circuit';
import {
  adjointMatrix,
  eigenphases,
  expandedSize,
  exposeControls,
  inverseOperation,
  multiplyMatrices,
  remap,
  withControls,
  zeroMatrix,
} from '@q/circuit/internal';
import type { Angle, GateDefinition, GateName, Operation, StandardGate } from '@q/core';
import type { Flow } from './flow.js';
import { refuse } from './values/types.js';

/** The widest gate that is raised to a power through its matrix. */
const MAX_MATRIX_QUBITS = 6;
/** Past this many instructions, one matrix is cheaper than repeating the gate. */
const MAX_REPEATED = 4096;
/** An eigenphase this close to −π is π, but for rounding. */
const BRANCH_TOLERANCE = 1e-9;

/** Gates that are a phase gate, or a rotation times a global phase: the gate, and its angle as a share of π. */
// prettier-ignore
const FIXED: Partial<Record<GateName, readonly [GateName, number]>> = {
  x: ['rx', 1], y: ['ry', 1], sx: ['rx', 0.5], sxdg: ['rx', -0.5],
  z: ['p', 1], s: ['p', 0.5], sdg: ['p', -0.5], t: ['p', 0.25], tdg: ['p', -0.25],
};

/** Whether the operation is a gate g with g(a)·g(b) = g(a + b). */
export function isAdditive(operation: Operation): boolean {
  if (operation.kind !== 'gate') return false;
  const { name } = exposeControls(operation);
  return name === 'p' || name === 'gphase' || GATES[name].rotation !== undefined;
}

/** The same phase, above −π and at most π. */
function principal(phase: number): number {
  return phase - 2 * Math.PI * Math.ceil((phase - Math.PI - BRANCH_TOLERANCE) / (2 * Math.PI));
}

/** Any real power, even a symbolic one, of a standard gate whose eigenphases are plain to see. */
function powerByFormula(operation: StandardGate, exponent: Angle): Operation[] | undefined {
  const { name, qubits, params, controls = [] } = exposeControls(operation);
  const targets = qubits.slice(controls.length);
  let parts: StandardGate[];
  if (FIXED[name]) {
    const [turn, share] = FIXED[name];
    const angle = multiplyAngles(share * Math.PI, exponent);
    parts = [gate(turn, targets, [angle]), ...(turn === 'p' ? [] : [gate('gphase', [], [multiplyAngles(0.5, angle)])])];
  } else if (isAdditive(operation)) {
    const scale = GATES[name].rotation ? 2 : 1;
    const phase = principal(evaluateAngle(params[0]!) / scale);
    if (scale === 2 && phase > Math.PI - BRANCH_TOLERANCE)
      parts = [gate('gphase', [], [multiplyAngles(Math.PI, exponent)])];
    else parts = [gate(name, targets, [multiplyAngles(scale * phase, exponent)])];
  } else return undefined;
  return parts.map((part) => withControls(part, qubits.slice(0, controls.length), controls));
}

function qubitsIn(operations: readonly Operation[]): number[] {
  return [...new Set(operations.flatMap(({ qubits }) => qubits))];
}

function powerByMatrix(operations: readonly Operation[], exponent: number, flow: Flow): Operation {
  const qubits = qubitsIn(operations);
  if (qubits.length > MAX_MATRIX_QUBITS) {
    refuse(
      `A fractional power is limited to gates on ${MAX_MATRIX_QUBITS} qubits. Put pow after any ctrl.`,
      'LIMIT_EXCEEDED',
    );
  }
  const size = 2 ** qubits.length;
  flow.spend(expandedSize(operations) * (1 + size ** 2 / 64) + size ** 3);
  const instructions = operations.map((operation) => remap(operation, (qubit) => qubits.indexOf(qubit)));
  const { vectors, phases } = eigenphases(circuitMatrix(createCircuit({ numQubits: qubits.length, instructions })));
  const diagonal = zeroMatrix(size);
  phases.forEach((phase, i) => {
    diagonal.re[i * (size + 1)] = Math.cos(exponent * principal(phase));
    diagonal.im[i * (size + 1)] = Math.sin(exponent * principal(phase));
  });
  return {
    kind: 'unitary',
    qubits,
    matrix: multiplyMatrices(multiplyMatrices(vectors, diagonal), adjointMatrix(vectors)),
  };
}

export function invert(operations: readonly Operation[], inverses: Map<GateDefinition, GateDefinition>): Operation[] {
  return operations.map((operation) => inverseOperation(operation, inverses)).reverse();
}

/**
 * The product of `operations`, raised to a power. A fractional power takes each eigenphase in (−π, π]. `isInteger`
 * may be set for an exponent that is not yet known.
 */
export function power(
  operations: readonly Operation[],
  exponent: Angle,
  isInteger: boolean,
  flow: Flow,
  inverses: Map<GateDefinition, GateDefinition>,
): readonly Operation[] {
  const only = operations.length === 1 && operations[0]!.kind === 'gate' ? operations[0]! : undefined;
  if (operations.length === 0 || exponent === 0) return [];
  if (isInteger && only && isAdditive(only)) return [{ ...only, params: [multiplyAngles(exponent, only.params[0]!)] }];
  if (!isInteger)
    return (only && powerByFormula(only, exponent)) ?? [powerByMatrix(operations, evaluateAngle(exponent), flow)];

  const count = evaluateAngle(exponent);
  if (only && !GATES[only.name].inverse) return count % 2 === 0 ? [] : operations;
  const size = Math.abs(count) * expandedSize(operations);
  const isNumeric = operations.every(
    (part) => !('params' in part) || part.params.every((angle) => typeof angle === 'number'),
  );
  if (size > MAX_REPEATED && Math.abs(count) > 1 && isNumeric && qubitsIn(operations).length <= MAX_MATRIX_QUBITS) {
    return (only && powerByFormula(only, count)) ?? [powerByMatrix(operations, count, flow)];
  }
  flow.spend(Math.abs(count) * operations.length);
  const once = count < 0 ? invert(operations, inverses) : operations;
  return Array.from({ length: Math.abs(count) }, () => once).flat();
}
