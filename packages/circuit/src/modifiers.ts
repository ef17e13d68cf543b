import { QError } from '@q/core';
import type { Barrier, Circuit, GateDefinition, GateName, Instruction, Operation, StandardGate } from '@q/core';
import { negateAngle } from './angle.js';
import { createCircuit } from './create.js';
import { GATE_SHAPES } from './gate-shapes.js';
import { GATES } from './gates.js';
import type { GateStep } from './gates.js';
import { gate, isOperation } from './instructions.js';
import { adjointMatrix } from './matrix.js';
import { remap } from './remap.js';

/** The step as an instruction on the targets of `outer`, under the same controls. */
function placeStep([name, operands, ...params]: GateStep, outer: StandardGate): StandardGate {
  const skip = outer.controls?.length ?? 0;
  const qubits = [...outer.qubits.slice(0, skip), ...operands.map((i) => outer.qubits[skip + i]!)];
  return { ...gate(name, qubits, params), ...(skip > 0 && { controls: outer.controls }) };
}

/** One level of a standard gate's decomposition, with its controls on each part. Undefined for the basic gates. */
export function decomposeGate(operation: StandardGate): StandardGate[] | undefined {
  return GATES[operation.name].decomposition?.(...operation.params).map((step) => placeStep(step, operation));
}

/** Turns the last controls into a standard controlled gate where there is one: `x` with one control becomes `cx`. */
function absorbControls(operation: StandardGate): StandardGate {
  const { controls, ...rest } = operation;
  if (controls?.at(-1) !== 1) return operation;
  const name =
    operation.name === 'gphase'
      ? 'p'
      : (Object.keys(GATE_SHAPES) as GateName[]).find((n) => GATE_SHAPES[n].base === rest.name);
  if (!name) return operation;
  return absorbControls({ ...rest, name, ...(controls.length > 1 && { controls: controls.slice(0, -1) }) });
}

/** The instruction with more controls put before its qubits. A barrier or cut mark stays as it is. */
export function withControls<T extends Instruction>(
  instruction: T,
  qubits: readonly number[],
  values?: readonly (0 | 1)[],
): T;
export function withControls(
  instruction: Instruction,
  qubits: readonly number[],
  values: readonly (0 | 1)[] = qubits.map(() => 1),
): Instruction {
  if (values.length !== qubits.length) throw new QError('INVALID_CIRCUIT', 'Each control needs one value.');
  if (qubits.length === 0 || instruction.kind === 'barrier' || instruction.kind === 'cut') return instruction;
  if (!isOperation(instruction)) {
    throw new QError('INVALID_CIRCUIT', `Only gates can be controlled, not a ${instruction.kind} instruction.`);
  }
  const result = {
    ...instruction,
    qubits: [...qubits, ...instruction.qubits],
    controls: [...values, ...(instruction.controls ?? [])],
  };
  return result.kind === 'gate' ? absorbControls(result) : result;
}

/** The operation with all its controls in `controls`: `ccx` becomes `x` with two. `cu` stays, for its extra phase. */
export function exposeControls<T extends Operation>(operation: T): T;
export function exposeControls(operation: Operation): Operation {
  const base = operation.kind === 'gate' && GATES[operation.name].base;
  if (!base) return operation;
  return exposeControls({ ...operation, name: base, controls: [...(operation.controls ?? []), 1] });
}

type Inverses = Map<GateDefinition, GateDefinition>;

function invertDefinition(definition: GateDefinition, inverses: Inverses): GateDefinition {
  if (!inverses.has(definition)) {
    const name = definition.name.endsWith('_dg') ? definition.name.slice(0, -3) : `${definition.name}_dg`;
    const body = definition.body.map((part) => (part.kind === 'barrier' ? part : inverseOperation(part, inverses)));
    inverses.set(definition, { ...definition, name, body: body.reverse() });
  }
  return inverses.get(definition)!;
}

/** The operation that undoes this one. Calls that pass the same `inverses` map share their inverted definitions. */
export function inverseOperation(operation: Operation, inverses: Inverses = new Map()): Operation {
  switch (operation.kind) {
    case 'gate': {
      const step = GATES[operation.name].inverse?.(...operation.params);
      return step ? { ...operation, ...placeStep(step, operation) } : operation;
    }
    case 'pauliRotation':
      return { ...operation, params: [negateAngle(operation.params[0])] };
    case 'unitary':
      return {
        ...operation,
        matrix: adjointMatrix(operation.matrix),
        ...(operation.label && { label: `${operation.label}†` }),
      };
    case 'custom':
      return { ...operation, definition: invertDefinition(operation.definition, inverses) };
  }
}

/** The circuit that undoes this one, global phase included. It refuses measurement, reset, noise and conditions. */
export function inverse(circuit: Circuit): Circuit {
  const inverses: Inverses = new Map();
  const instructions = circuit.instructions.map((instruction, i) => {
    if (isOperation(instruction)) return inverseOperation(instruction, inverses);
    if (instruction.kind === 'barrier' || instruction.kind === 'delay' || instruction.kind === 'cut')
      return instruction;
    const remedy = instruction.kind === 'measure' ? ' dropFinalMeasurements() removes those at the end.' : '';
    throw new QError('INVALID_CIRCUIT', `Instruction ${i} (${instruction.kind}) has no inverse.${remedy}`);
  });
  return createCircuit({ ...circuit, instructions: instructions.reverse() });
}

/** The circuit under control of new qubits, which come first: one for each of `values`. */
export function controlled(circuit: Circuit, values: readonly (0 | 1)[] = [1]): Circuit {
  const shifted = circuit.instructions.map((instruction) => remap(instruction, (qubit) => qubit + values.length));
  return createCircuit({
    ...circuit,
    numQubits: circuit.numQubits + values.length,
    qubitRegisters: undefined,
    instructions: shifted.map((instruction) => withControls(instruction, [...values.keys()], values)),
  });
}

/** Makes a circuit of gates into one named gate, whose angles are the circuit's parameters in their order. */
export function defineGate(name: string, { numQubits, parameters, instructions }: Circuit): GateDefinition {
  const body = instructions.map((instruction): Operation | Barrier => {
    if (isOperation(instruction) || instruction.kind === 'barrier') return instruction;
    throw new QError('INVALID_CIRCUIT', `The gate ${name} cannot hold a ${instruction.kind} instruction.`);
  });
  return { name, numQubits, parameters, body };
}
