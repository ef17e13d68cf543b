import { addAngles, multiplyAngles, subtractAngles } from '@q/circuit';
import type { Angle } from '@q/core';
import type { Operand } from '../reading/operands.js';
import { digitsOf } from './flow.js';
import type { Bit, Flow } from './flow.js';
import { checkedReal } from './values/arithmetic.js';
import { convert } from './values/convert.js';
import { integer, known, wrap } from './values/integers.js';
import { bitParameter, measuredBits, replaceBits } from './values/measured.js';
import { float, isWhole, refuse, typeName, whole } from './values/types.js';
import type { Real, Scalar, ScalarType, Whole } from './values/types.js';

/** A place that holds a scalar: a declared variable, an element of an array, or some bits of either. */
export interface Variable {
  readonly kind: 'variable';
  readonly type: ScalarType;
  /** The flow's depth where it was declared. */
  readonly depth: number;
  /** Its value, until it has `bits`. */
  value: Scalar;
  bits?: readonly Bit[];
}

export interface Qubits {
  readonly kind: 'qubits';
  readonly qubits: Operand;
}

export interface ArrayOf {
  readonly kind: 'array';
  readonly items: readonly Entity[];
}

/** Whatever a name or an expression can stand for. */
export type Entity = Scalar | Variable | Qubits | ArrayOf;

/** Names, with those of the blocks around them. */
export class Scope {
  readonly names: Map<string, Entity>;
  /** The values that indices which depend on measurements take in the branch that is being built. */
  assumed: ReadonlyMap<object, bigint> | undefined;
  private readonly parent: Scope | undefined;

  constructor(parent?: Scope, names = new Map<string, Entity>()) {
    this.names = names;
    this.parent = parent;
  }

  find(name: string): Entity | undefined {
    return this.names.get(name) ?? this.parent?.find(name);
  }
}

function zero({ kind, width }: ScalarType): Scalar {
  if (kind === 'float') return float(0);
  if (kind === 'complex') return { kind, re: 0, im: 0 };
  return kind === 'duration' ? { kind, seconds: 0, ticks: 0 } : whole(kind, width, 0n);
}

/** A variable, or with `dimensions` an array of them, that holds zero. */
export function declare(type: ScalarType, depth: number): Variable;
export function declare(type: ScalarType, depth: number, dimensions: readonly number[]): Variable | ArrayOf;
export function declare(type: ScalarType, depth: number, [size, ...inner]: readonly number[] = []): Variable | ArrayOf {
  if (size === undefined) return { kind: 'variable', type, depth, value: zero(type) };
  return { kind: 'array', items: Array.from({ length: size }, () => declare(type, depth, inner)) };
}

/** The variable's bits, which from now on hold its value. */
export function bitsOf(variable: Variable, flow: Flow): readonly Bit[] {
  const { value, depth, type } = variable;
  if (variable.bits) return variable.bits;
  if (!isWhole(value)) refuse(`A ${type.kind} has no bits to index or to measure into.`);
  flow.spend(type.width!);
  return (variable.bits = digitsOf(known(value.value)!, type.width!).map((digit) => ({ depth, known: digit })));
}

/** A variable made of bits that belong to others. */
export function viewOf(bits: readonly Bit[], isSingle: boolean): Variable {
  return { ...declare({ kind: isSingle ? 'bool' : 'bit', width: bits.length }, 0), bits };
}

export function describe(entity: Entity): string {
  if (entity.kind === 'array') return 'an array';
  if (entity.kind === 'qubits') return typeof entity.qubits === 'number' ? 'a qubit' : 'a register of qubits';
  return `a value of type ${typeName(entity.kind === 'variable' ? entity.type : entity)}`;
}

/** The scalar that the entity is, or now holds. */
export function load(entity: Entity, flow: Flow): Scalar {
  if (entity.kind === 'qubits' || entity.kind === 'array')
    refuse(`A single value is needed here, not ${describe(entity)}.`);
  if (entity.kind !== 'variable') return entity;
  if (!entity.bits) return entity.value;
  const { kind, width } = entity.type as Whole;
  const pattern = flow.read(entity.bits);
  return whole(kind, width, kind === 'int' ? wrap(pattern, width!, true) : pattern);
}

/** The entity with every variable in it read, so that later writes leave it alone. */
export function snapshot(entity: Entity, flow: Flow): Entity {
  if (entity.kind !== 'array') return load(entity, flow);
  flow.spend(entity.items.length);
  return { kind: 'array', items: entity.items.map((item) => snapshot(item, flow)) };
}

/** Whether a snapshot depends on no measurement and no parameter. */
export function isKnown(entity: Entity): boolean {
  if (entity.kind === 'array') return entity.items.every(isKnown);
  return entity.kind === 'float'
    ? typeof entity.value === 'number'
    : !isWhole(entity) || entity.value.kind === 'integer';
}

/** A real number that is written under a condition becomes a choice between its old value and its new one. */
function storeReal(variable: Variable, value: Angle, flow: Flow): void {
  const changing = typeof value === 'number' ? [] : measuredBits([value]).filter((clbit) => !flow.copies.has(clbit));
  const copies = changing.length > 0 ? flow.copy({ kind: 'bits', clbits: changing }, changing.length) : [];
  let result = replaceBits(value, changing, copies.map(bitParameter));
  if (variable.depth < flow.depth) {
    const flag = flow.newFlag(variable.depth);
    flow.write([flag], integer(1));
    flow.copies.add(flag.clbit!);
    const [old, taken] = [(variable.value as Real).value, bitParameter(flag.clbit!)];
    const isStep =
      typeof value !== 'number' && value.kind === 'binary' && value.left === old && '+-'.includes(value.op);
    // `x += y` stays linear in the flags, so that a run of them does not double the expression each time.
    const change = isStep
      ? replaceBits(multiplyAngles(value.op === '+' ? 1 : -1, value.right), changing, copies.map(bitParameter))
      : subtractAngles(result, old);
    result = addAngles(old, multiplyAngles(taken, change));
  }
  variable.value = checkedReal(result);
}

/** Assigns to a variable, or element by element to an array. */
export function store(target: Entity, source: Entity, flow: Flow): void {
  if (target.kind === 'array') {
    if (source.kind !== 'array' || source.items.length !== target.items.length) {
      const given = source.kind === 'array' ? `one of ${source.items.length}` : describe(source);
      refuse(`An array of ${target.items.length} elements cannot take ${given}.`);
    }
    return target.items.forEach((item, i) => store(item, source.items[i]!, flow));
  }
  if (target.kind !== 'variable') refuse(`Only a variable can be assigned to, and this is ${describe(target)}.`);
  const { type } = target;
  const given = load(source, flow);
  if (type.kind === 'bit' && given.kind === 'bit' && given.width !== type.width) {
    refuse(`A value of type ${typeName(given)} does not fit ${typeName(type)}.`);
  }
  const value = convert(given, type, flow);
  const isConditional = target.depth < flow.depth;
  if (isWhole(value)) {
    if (target.bits || isConditional || value.value.kind !== 'integer') flow.write(bitsOf(target, flow), value.value);
    else target.value = value;
  } else if (isConditional && (value.kind !== 'float' || flow.loopsSince(target.depth))) {
    const where = value.kind === 'float' ? 'in a loop' : 'under a condition';
    refuse(
      `Changing a ${value.kind} ${where} that depends on measurements is not supported. Use an angle or an int.`,
      'UNSUPPORTED',
    );
  } else if (value.kind === 'float') storeReal(target, value.value, flow);
  else target.value = value;
}
