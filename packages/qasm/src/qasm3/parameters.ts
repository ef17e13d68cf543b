import { plural } from '@q/core/internal';
import { QASM_LIMITS } from '../reading/limits.js';
import { hasRepeat } from '../reading/operands.js';
import { excerpt } from '../reading/source.js';
import type { Context } from './context.js';
import { scalarType, sizeOf } from './evaluate.js';
import type { Call, Parameter, Subroutine, TypeSyntax } from './syntax/tree.js';
import { refuse } from './values/types.js';
import { declare, describe, store } from './variables.js';
import type { ArrayOf, Entity, Variable } from './variables.js';

/** The specification's limit. */
const MAX_DIMENSIONS = 7;

/** A variable or an array of this type, which holds zero. */
export function newVariable(type: TypeSyntax, context: Context): Variable | ArrayOf {
  const dimensions = type.dimensions?.map((size) => sizeOf(size, context)) ?? [];
  const count = dimensions.reduce((product, size) => product * size, 1);
  if (count > QASM_LIMITS.width || dimensions.length > MAX_DIMENSIONS) {
    refuse(`An array is limited to ${MAX_DIMENSIONS} dimensions and ${QASM_LIMITS.width} elements.`, 'LIMIT_EXCEEDED');
  }
  context.flow.spend(count - 1);
  return declare(scalarType(type, context), context.flow.depth, dimensions);
}

function shapeOf(entity: Entity | undefined): number[] {
  return entity?.kind === 'array' ? [entity.items.length, ...shapeOf(entity.items[0])] : [];
}

/** Qubits and arrays are passed by reference, and everything else by value. */
function bind({ name, type }: Parameter, arg: Entity, context: Context): Entity {
  const wrong = (wanted: string, given: string): never =>
    refuse(`The parameter ${excerpt(name.name)} takes ${wanted}, not ${given}.`);
  if (type.name === 'qubit') {
    const size = type.width ? sizeOf(type.width, context, 0) : 1;
    if (arg.kind !== 'qubits') return wrong(plural(size, 'qubit'), describe(arg));
    const qubits = [arg.qubits].flat();
    context.flow.spend(qubits.length >> 2);
    if (qubits.length !== size) wrong(plural(size, 'qubit'), String(qubits.length));
    return { kind: 'qubits', qubits: type.width ? qubits : qubits[0]! };
  }
  if (type.rank ?? type.dimensions) {
    const shape = shapeOf(arg);
    const given = arg.kind === 'array' ? `one of size ${shape.join(' × ')}` : describe(arg);
    const sizes = type.dimensions?.map((size) => sizeOf(size, context)).join(' × ');
    const rank = type.rank && sizeOf(type.rank, context);
    if (sizes && sizes !== shape.join(' × ')) wrong(`an array of size ${sizes}`, given);
    if (rank && rank !== shape.length) wrong(`an array of ${plural(rank, 'dimension')}`, given);
    return arg;
  }
  const variable = newVariable(type, context);
  store(variable, arg, context.flow);
  return variable;
}

/** Gives the subroutine's parameters their values, in the context's scope. */
export function bindArguments({ parameters }: Subroutine, call: Call, args: readonly Entity[], context: Context): void {
  if (hasRepeat(args.flatMap((arg) => (arg.kind === 'qubits' ? arg.qubits : [])))) {
    refuse('A subroutine cannot be given the same qubit twice.');
  }
  parameters.forEach((parameter, i) => {
    context.scope.names.set(
      parameter.name.name,
      context.within(call.args[i]!, () => bind(parameter, args[i]!, context)),
    );
  });
}
