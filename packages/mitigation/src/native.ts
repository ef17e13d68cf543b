import { addAngles, gate } from '@q/circuit';
import { instructionName, inverseOperation } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { GateName, Operation, StandardGate, Target } from '@q/core';

type Gates = Target['gates'];
type Steps = readonly (readonly [GateName, ...number[]])[];

const PI = 3.141592653589793;
const QUARTER = 1.5707963267948966;

/** Ways to apply each Pauli, up to a phase, with the fewest pulses first. */
// prettier-ignore
const PAULI_STEPS: Readonly<Record<string, readonly Steps[]>> = {
  I: [[]],
  X: [[['x']], [['rx', PI]], [['r', PI, 0]], [['gpi', 0]], [['u', PI, 0, PI]], [['sx'], ['sx']], [['rz', PI], ['ry', PI]]],
  Y: [[['y']], [['ry', PI]], [['r', PI, QUARTER]], [['gpi', QUARTER]], [['u', PI, 0, 0]], [['rz', PI], ['x']],
    [['rz', PI], ['rx', PI]], [['rz', PI], ['sx'], ['sx']]],
  Z: [[['z']], [['rz', PI]], [['p', PI]], [['u', 0, 0, PI]], [['s'], ['s']], [['r', PI, 0], ['r', PI, QUARTER]],
    [['gpi', 0], ['gpi', QUARTER]], [['rx', PI], ['ry', PI]]],
};

/** The Pauli `letter` on a qubit, up to a phase, in a backend's own gates. */
export function nativePauli(letter: string, qubit: number, gates: Gates): StandardGate[] {
  const steps = PAULI_STEPS[letter]!.find((way) => way.every(([name]) => !gates || gates.includes(name)));
  if (steps) return steps.map(([name, ...params]) => gate(name, [qubit], params));
  throw new QError(
    'UNSUPPORTED',
    `Cannot apply ${letter} with the gates ${gates}. Wrap the backend in compiled() first.`,
  );
}

/** Conjugating each of these by the Pauli on its first operand gives its inverse, up to a phase. */
const INVERTING_PAULIS: Partial<Record<GateName, string>> = {
  sx: 'Z',
  sxdg: 'Z',
  iswap: 'Z',
  s: 'X',
  sdg: 'X',
  t: 'X',
  tdg: 'X',
};

/** The inverse of an operation, up to a phase. A native gate's inverse is native, and uses the same pulse. */
export function nativeInverse(operation: Operation, gates: Gates): Operation[] {
  if (operation.kind !== 'gate' || operation.controls?.length) return [inverseOperation(operation)];
  const { name, params, qubits } = operation;
  // Ion traps take only positive angles, so the axis is turned round instead.
  if (name === 'ms') return [{ ...operation, params: [addAngles(params[0]!, PI), ...params.slice(1)] }];
  const inverse = inverseOperation(operation) as StandardGate;
  const isNative = !gates || !gates.includes(name) || gates.includes(inverse.name);
  // Without a gate set, sx is still taken to be the pulse, since a noise model is likely to name it and not sxdg.
  if (isNative && (gates || name !== 'sx')) return [inverse];
  const letter = INVERTING_PAULIS[name];
  if (!letter) {
    const message = `Cannot undo ${instructionName(operation)} with the gates ${gates}. Wrap the backend in compiled() first.`;
    throw new QError('UNSUPPORTED', message);
  }
  const turn = gates ? nativePauli(letter, qubits[0]!, gates) : [gate('rz', qubits, [PI])];
  return [...turn, operation, ...turn];
}
