import type { GateName, Operation, PauliRotation, StandardGate } from '@q/core';
import { multiplyAngles } from '../angle.js';
import { isGateName } from '../gate-shapes.js';
import { GATES } from '../gates.js';
import { gate, targetsOf } from '../instructions.js';
import { decomposeGate, exposeControls, inverseOperation, withControls } from '../modifiers.js';
import { targetMatrix } from '../operation-matrix.js';
import { controlledPhase, controlledRz } from './multi-control.js';

/** `outer`, `inner`, then `outer` undone. Controls on the whole need only be on `inner`. */
function conjugated(outer: readonly StandardGate[], inner: readonly Operation[]): Operation[] {
  return [...outer, ...inner, ...outer.map((part) => inverseOperation(part)).reverse()];
}

/** The operation with its controls on 0 turned into controls on 1 between `x` gates; undefined if it has none. */
export function closeControls(operation: Operation): Operation[] | undefined {
  const { controls, qubits } = operation;
  if (!controls?.includes(0)) return undefined;
  const flips = controls.flatMap((value, j) => (value === 0 ? [gate('x', [qubits[j]!])] : []));
  return conjugated(flips, [{ ...operation, controls: controls.map(() => 1) }]);
}

/** One step towards standard gates. The rotation's controls, if any, are all on 1. */
export function lowerPauliRotation(rotation: PauliRotation): Operation[] {
  const { paulis, params } = rotation;
  const controls = rotation.qubits.slice(0, rotation.controls?.length ?? 0);
  const qubits = targetsOf(rotation).filter((_, j) => paulis[j] !== 'I');
  const letters = paulis.replaceAll('I', '');
  if (letters === '') return [withControls(gate('gphase', [], [multiplyAngles(params[0], -1 / 2)]), controls)];
  const name = `r${letters.toLowerCase()}`;
  if (isGateName(name) && controls.length + qubits.length <= 2)
    return [withControls(gate(name, qubits, params), controls)];

  const toZ = qubits.flatMap((qubit, j) =>
    letters[j] === 'Z' ? [] : [gate(letters[j] === 'X' ? 'h' : 'sx', [qubit])],
  );
  const ladder = qubits.slice(1).map((qubit, j) => gate('cx', [qubits[j]!, qubit]));
  if (controls.length > 0) return conjugated([...toZ, ...ladder], controlledRz(params[0], controls, qubits.at(-1)!));
  return conjugated([...toZ, ...ladder.slice(0, -1)], [gate('rzz', qubits.slice(-2), params)]);
}

/** One step towards gates without controls. The gate has some, all on 1. */
export function lowerControlledGate(operation: StandardGate): Operation[] {
  const exposed = exposeControls(operation);
  const { name, params, qubits } = exposed;
  const controls = qubits.slice(0, exposed.controls!.length);
  const targets = targetsOf(exposed);
  const under = (base: GateName, on = targets, angles = params): StandardGate =>
    withControls(gate(base, on, angles), controls);
  const standard = under(name);
  if (!standard.controls) return [standard];

  const paulis = GATES[name].rotation;
  if (paulis)
    return lowerPauliRotation({
      kind: 'pauliRotation',
      paulis,
      params: [params[0]!],
      qubits,
      controls: exposed.controls,
    });
  switch (name) {
    case 'gphase':
    case 'p':
      return controlledPhase(params[0]!, qubits);
    case 'x':
      return conjugated([gate('h', targets)], [under('z')]);
    case 'y':
      return conjugated([gate('sdg', targets)], [under('x')]);
    case 'h':
      return conjugated([gate('ry', targets, [Math.PI / 4])], [under('x')]);
    case 'k':
      return conjugated([gate('rx', targets, [Math.PI / 4])], [under('z')]);
    case 'sx':
    case 'sxdg':
      return conjugated([gate('h', targets)], [under(name === 'sx' ? 's' : 'sdg')]);
    case 'swap':
      return conjugated([gate('cx', [targets[1]!, targets[0]!])], [under('cx')]);
    case 'cu':
      return [
        withControls(gate('u', targets.slice(1), params.slice(0, 3)), qubits.slice(0, -1)),
        under('p', targets.slice(0, 1), params.slice(3)),
      ];
  }
  if (name === 'u' && controls.length === 1) return [gate('cu', qubits, [...params, 0])];
  const parts = decomposeGate(exposed)!;
  if (targets.length > 1 || parts.length <= 1 || params.some((angle) => typeof angle !== 'number')) return parts;
  return [{ kind: 'unitary', matrix: targetMatrix(exposed), qubits, controls: exposed.controls }];
}
