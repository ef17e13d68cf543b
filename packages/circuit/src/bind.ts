import { QError } from '@q/core';
import type { Angle, Circuit, Instruction, ParameterValues } from '@q/core';
import { plural } from '@q/core/internal';
import { evaluateAngle, substitute } from './angle.js';
import type { Bindings } from './angle.js';
import { createCircuit } from './create.js';
import { rewriteInstructions } from './instructions.js';

function listed(names: readonly string[]): string {
  return names.length === 0 ? 'none' : names.slice(0, 10).join(', ') + (names.length > 10 ? ', …' : '');
}

function byName<T>({ parameters }: Circuit, values: Readonly<Record<string, T>> | readonly T[]): Map<string, T> {
  if (Array.isArray(values) || ArrayBuffer.isView(values)) {
    const list = values as ArrayLike<T>;
    if (list.length === parameters.length) return new Map(parameters.map((name, i) => [name, list[i]!]));
    const wanted = `${plural(parameters.length, 'parameter')} (${listed(parameters)})`;
    throw new QError(
      'INVALID_ARGUMENT',
      `The circuit has ${wanted}, but the list holds ${plural(list.length, 'value')}.`,
    );
  }
  const known = new Set(parameters);
  const unknown = Object.keys(values).filter((name) => !known.has(name));
  if (unknown.length > 0) {
    const message = `The circuit has no parameter ${listed(unknown)}. Its parameters are: ${listed(parameters)}.`;
    throw new QError('INVALID_ARGUMENT', message);
  }
  return new Map(Object.entries(values));
}

/** A task's values by name. It refuses a missing value, an unknown name and a value that is not a finite number. */
export function resolveParameters(circuit: Circuit, values: ParameterValues = {}): Map<string, number> {
  const bindings = byName(circuit, values);
  const missing = circuit.parameters.filter((name) => !bindings.has(name));
  if (missing.length > 0) {
    throw new QError('UNBOUND_PARAMETER', `No value was given for the parameter ${listed(missing)}.`);
  }
  for (const [name, value] of bindings) {
    if (!Number.isFinite(value)) {
      throw new QError('INVALID_ARGUMENT', `The parameter ${name} must be a finite number, not ${String(value)}.`);
    }
  }
  return bindings;
}

/** The instruction with each symbolic angle passed through `replace`. */
export function mapAngles<T extends Instruction>(instruction: T, replace: (angle: Angle) => Angle): T {
  if (!('params' in instruction) || instruction.params.every((angle) => typeof angle === 'number')) return instruction;
  return { ...instruction, params: instruction.params.map((angle) => replace(angle)) };
}

/** Replaces parameters with numbers or expressions. Given by name, some may be left unbound. */
export function bind(circuit: Circuit, values: Readonly<Record<string, Angle>> | readonly Angle[]): Circuit {
  const bindings: Bindings = byName(circuit, values);
  for (const [name, value] of bindings) {
    if (value === undefined || value === null) throw new QError('INVALID_ARGUMENT', `The value of ${name} is missing.`);
  }
  return createCircuit({
    ...circuit,
    parameters: circuit.parameters.filter((name) => !bindings.has(name)),
    instructions: rewriteInstructions(circuit.instructions, (instruction) =>
      mapAngles(instruction, (angle) => substitute(angle, bindings)),
    ),
  });
}

/** The circuit with a number for every parameter, as a backend needs it. With no parameters it is the same object. */
export function bindAll(circuit: Circuit, values?: ParameterValues): Circuit {
  const bindings = resolveParameters(circuit, values);
  if (bindings.size === 0) return circuit;
  const instructions = rewriteInstructions(circuit.instructions, (instruction) =>
    mapAngles(instruction, (angle) => evaluateAngle(angle, bindings)),
  );
  return { ...circuit, parameters: [], instructions };
}
