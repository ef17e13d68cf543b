import { evaluateAngle, GATES, isOperation, parameter, rewriteInstructions } from '@q/circuit';
import { decompose, derivative, parametersOf, resolveParameters, someInstruction } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Angle, Circuit, Instruction, Operation, ParameterValues } from '@q/core';

/** A circuit in which every variable gate is a Pauli rotation with a parameter of its own. */
export interface Rotations {
  /** Parameter k is the angle of rotation k. */
  readonly circuit: Circuit;
  /** The angles, and for each the derivatives by those of the original's parameters that it holds, by position. */
  at(values: ParameterValues | undefined): { angles: number[]; slopes: [parameter: number, slope: number][][] };
}

export function isVariable(instruction: Instruction): instruction is Operation & { params: readonly Angle[] } {
  return 'params' in instruction && instruction.params.some((angle) => typeof angle !== 'number');
}

/** The Pauli string that an operation rotates about, if it is such a rotation. */
export function axisOf(operation: Operation): string | undefined {
  if (operation.controls?.length) return undefined;
  return operation.kind === 'pauliRotation'
    ? operation.paulis
    : operation.kind === 'gate'
      ? GATES[operation.name].rotation
      : undefined;
}

/** Controlled and many-angled gates are decomposed, and shared parameters told apart, so that the two-term shift rule holds. */
export function asRotations(original: Circuit): Rotations {
  if (someInstruction(original.instructions, (part) => part.kind === 'while' && someInstruction(part.body, isVariable)))
    throw new QError('UNSUPPORTED', 'A gate in a loop cannot be shifted one round at a time. Use central differences.');
  const angles: Angle[] = [];
  const instructions = rewriteInstructions(original.instructions, (instruction) => {
    if (!isOperation(instruction) || !isVariable(instruction)) return instruction;
    return decompose(instruction, (part) => !isVariable(part) || axisOf(part) !== undefined).flatMap(
      (part): Instruction[] => {
        if (!isVariable(part)) return [part];
        // What is left without an axis is a global phase.
        if (!/[XYZ]/.test(axisOf(part) ?? '')) return [];
        return [{ ...part, params: [parameter(`angle[${angles.push(part.params[0]!) - 1}]`)] } as Operation];
      },
    );
  });
  const positions = new Map(original.parameters.map((name, j) => [name, j]));
  const derivatives = angles.map((angle) =>
    Array.from(parametersOf(angle), (name) => [positions.get(name)!, derivative(angle, name)] as const),
  );
  return {
    circuit: { ...original, instructions, parameters: angles.map((_, k) => `angle[${k}]`) },
    at(values) {
      const bindings = resolveParameters(original, values);
      return {
        angles: angles.map((angle) => evaluateAngle(angle, bindings)),
        slopes: derivatives.map((row) => row.map(([j, slope]) => [j, evaluateAngle(slope, bindings)])),
      };
    },
  };
}
