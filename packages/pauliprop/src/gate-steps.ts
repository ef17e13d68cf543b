import { divideAngles, evaluateAngle, GATES } from '@q/circuit';
import type { Bindings } from '@q/circuit';
import { decompose } from '@q/circuit/internal';
import type { Angle, GateName, Operation } from '@q/core';
import type { Rotation } from './steps.js';

/** exp(−iθP/2), with letter j of P on operand j. */
type Factor = readonly [paulis: string, angle: Angle];

const controlledPhase = (letter: string, angle: Angle): Factor[] => [
  ['ZI', divideAngles(angle, 2)],
  ...controlledRotation(letter, angle),
];
const controlledRotation = (letter: string, angle: Angle): Factor[] => [
  [`I${letter}`, divideAngles(angle, 2)],
  [`Z${letter}`, divideAngles(angle, -2)],
];

/** Gates that are fewer rotations this way than by their standard decompositions, up to a global phase. */
const SHORTCUTS: Partial<Record<GateName, (angle: Angle) => Factor[]>> = {
  gphase: () => [],
  cx: () => controlledPhase('X', Math.PI),
  cy: () => controlledPhase('Y', Math.PI),
  cz: () => controlledPhase('Z', Math.PI),
  cp: (angle) => controlledPhase('Z', angle),
  crx: (angle) => controlledRotation('X', angle),
  cry: (angle) => controlledRotation('Y', angle),
  crz: (angle) => controlledRotation('Z', angle),
  swap: () => ['XX', 'YY', 'ZZ'].map((paulis) => [paulis, Math.PI / 2]),
};

function factorsOf(operation: Operation): Factor[] | undefined {
  if (operation.controls?.length) return undefined;
  if (operation.kind === 'pauliRotation') return [[operation.paulis, operation.params[0]]];
  if (operation.kind !== 'gate') return undefined;
  const { rotation } = GATES[operation.name];
  return rotation ? [[rotation, operation.params[0]!]] : SHORTCUTS[operation.name]?.(operation.params[0]!);
}

/** The steps that take A to U†AU if `adjoint`, and otherwise to UAU†. */
export function gateSteps(operation: Operation, bindings: Bindings, adjoint: boolean): Rotation[] {
  const steps: Rotation[] = [];
  for (const part of decompose(operation, (candidate) => factorsOf(candidate) !== undefined)) {
    if (part.kind === 'barrier') continue;
    for (const [paulis, angle] of factorsOf(part)!) {
      if (!/[XYZ]/.test(paulis)) continue;
      steps.push({
        kind: 'rotation',
        generator: { qubits: part.qubits, paulis },
        angle: (adjoint ? 1 : -1) * evaluateAngle(angle, bindings),
        expression: typeof angle === 'number' ? undefined : angle,
      });
    }
  }
  return adjoint ? steps.reverse() : steps;
}
