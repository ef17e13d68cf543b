import type { ClassicalExpression } from '@q/core';
import { plural } from '@q/core/internal';
import { QASM_LIMITS } from '../reading/limits.js';
import { widthCost } from '../reading/operands.js';
import type { Operand } from '../reading/operands.js';
import { excerpt, fail } from '../reading/source.js';
import { Undecided } from './context.js';
import type { Context } from './context.js';
import { partsOf } from './syntax/tree.js';
import type { Call, Chain, Expression, Range, TypeSyntax } from './syntax/tree.js';
import { applyInfix, applyPrefix, checkedReal } from './values/arithmetic.js';
import { convert, toCondition, toInteger } from './values/convert.js';
import { applyFunction, isBuiltInFunction, takesReals } from './values/functions.js';
import { infix, known, prefix, selectBits } from './values/integers.js';
import { boolean, isWhole, refuse, whole } from './values/types.js';
import type { Scalar, ScalarType } from './values/types.js';
import { bitsOf, declare, describe, load, store, viewOf } from './variables.js';
import type { Entity } from './variables.js';

/** The width of an `int`, `uint` or `angle` that states none. */
const DEFAULT_WIDTH = 64;

export function scalar(node: Expression, context: Context): Scalar {
  return node.kind === 'literal' ? node.value : context.within(node, () => load(resolve(node, context), context.flow));
}

/** The value, in a place where only a real number makes sense: there, the literals `3 / 5` give 0.6. */
export function realScalar(node: Expression, context: Context): Scalar {
  const value = scalar(node, context);
  if (!('unrounded' in value)) return value;
  if (!isAllLiterals(node)) {
    warnIfRounded(node, context, value);
    return value;
  }
  context.warn(
    node,
    'This quotient of integers is read as a fraction, but other tools may round it. Write 1.0 / 2, not 1 / 2.',
  );
  return checkedReal(value.unrounded!);
}

function isAllLiterals(node: Expression | Range | undefined): boolean {
  return (
    node?.kind === 'literal' ||
    ((node?.kind === 'chain' || node?.kind === 'prefix') && partsOf(node).every(isAllLiterals))
  );
}

export function condition(node: Expression, context: Context): ClassicalExpression {
  return context.within(node, () => toCondition(scalar(node, context), context.flow));
}

export function integerOf(node: Expression, context: Context): ClassicalExpression {
  const value = scalar(node, context);
  return value.kind === 'int' ? value.value : context.within(node, () => toInteger(value));
}

function unlessUndecided<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof Undecided) return undefined;
    throw error;
  }
}

/** An integer that no measurement decides. */
export function constant(node: Expression, context: Context): bigint {
  const value = unlessUndecided(() => known(integerOf(node, context)));
  return value ?? fail(node, 'This value cannot depend on a measurement.', 'UNSUPPORTED');
}

/** A width or a count. */
export function sizeOf(node: Expression, context: Context, least = 1): number {
  const size = Number(constant(node, context));
  if (size < least) fail(node, `A size must be at least ${least}, not ${size}.`);
  if (size > QASM_LIMITS.width)
    fail(node, `A size is limited to ${QASM_LIMITS.width}, and this is ${size}.`, 'LIMIT_EXCEEDED');
  return size;
}

export function scalarType({ name, width }: TypeSyntax, context: Context): ScalarType {
  if (name === 'qubit' || name === 'stretch') refuse(`A ${name} is not a classical value.`);
  if (name === 'bool' || (name === 'bit' && !width)) return { kind: 'bool', width: 1 };
  return { kind: name, width: width ? sizeOf(width, context, name === 'bit' ? 0 : 1) : DEFAULT_WIDTH };
}

export function qubitsOf(node: Expression, context: Context): Operand {
  const entity = resolve(node, context);
  if (entity.kind !== 'qubits') fail(node, `A qubit is needed here, not ${describe(entity)}.`);
  if (typeof entity.qubits !== 'number') context.flow.spend(widthCost(entity.qubits.length) >> 4);
  return entity.qubits;
}

/** An index below `size`; a negative one counts from the end. */
function position(node: Expression, size: number, context: Context): number {
  const value = integerOf(node, context);
  const index = known(value) ?? context.scope.assumed?.get(node);
  if (index === undefined) throw new Undecided(node, value, BigInt(-size), BigInt(size - 1));
  const at = Number(index);
  if (at >= size || at < -size) fail(node, `The index ${at} is out of range: the size is ${size}.`);
  return at < 0 ? at + size : at;
}

/** The one position, or the list of them, that a selector picks. A range includes both its ends. */
function positions(selector: Expression | Range, size: number, context: Context): number | number[] {
  if (selector.kind === 'list') return selector.items.map((item) => position(item, size, context));
  if (selector.kind !== 'range') return position(selector, size, context);
  const step = selector.step ? Number(constant(selector.step, context)) : 1;
  if (step === 0) fail(selector, 'The step of a range cannot be 0.');
  const from = selector.from ? position(selector.from, size, context) : step > 0 ? 0 : size - 1;
  const to = selector.to ? position(selector.to, size, context) : step > 0 ? size - 1 : 0;
  const length = Math.max(Math.floor((to - from) / step) + 1, 0);
  context.flow.spend(widthCost(length));
  return Array.from({ length }, (_, i) => from + i * step);
}

/** The selectors of one pair of brackets, each for the next dimension. */
function index(
  entity: Entity,
  selectors: readonly (Expression | Range)[],
  context: Context,
  isTarget: boolean,
): Entity {
  const selector = selectors[0];
  if (!selector) return entity;
  if (entity.kind === 'array') {
    const at = positions(selector, entity.items.length, context);
    const element = (i: number): Entity => index(entity.items[i]!, selectors.slice(1), context, isTarget);
    return typeof at === 'number' ? element(at) : { kind: 'array', items: at.map(element) };
  }
  if (selectors.length > 1) fail(selectors[1]!, `Only one index is needed for ${describe(entity)}.`);
  if (entity.kind === 'qubits' && typeof entity.qubits !== 'number') {
    const { qubits } = entity;
    const at = positions(selector, qubits.length, context);
    return { kind: 'qubits', qubits: typeof at === 'number' ? qubits[at]! : at.map((i) => qubits[i]!) };
  }
  const { kind } = entity.kind === 'variable' ? entity.type : entity;
  const isBitString =
    kind === 'bit' && !isTarget && (entity.kind !== 'variable' || entity.bits?.[0]?.known !== undefined);
  if (kind === 'int' || kind === 'uint' || isBitString) context.integerIndex ??= selector;
  if (entity.kind === 'variable' && (isTarget || entity.bits)) {
    const bits = bitsOf(entity, context.flow);
    const at = positions(selector, bits.length, context);
    return viewOf(
      [at].flat().map((i) => bits[i]!),
      typeof at === 'number',
    );
  }
  const value = entity.kind === 'variable' ? entity.value : entity;
  if (!isWhole(value)) fail(selector, `There is nothing to index in ${describe(entity)}.`);
  const at = positions(selector, value.width ?? DEFAULT_WIDTH, context);
  context.flow.spend([at].flat().length * ((value.width ?? 0) >> 10));
  return typeof at === 'number'
    ? boolean(selectBits(value.value, [at]))
    : whole('bit', at.length, selectBits(value.value, at));
}

function concatenate(parts: readonly Entity[], context: Context): Entity {
  const { flow } = context;
  const joined = <T>(lists: readonly (readonly T[])[]): T[] => {
    flow.spend(lists.reduce((sum, list) => sum + list.length, 0));
    return lists.flat();
  };
  if (parts.every((part) => part.kind === 'array'))
    return { kind: 'array', items: joined(parts.map(({ items }) => items)) };
  if (parts.every((part) => part.kind === 'qubits'))
    return { kind: 'qubits', qubits: joined(parts.map(({ qubits }) => [qubits].flat())) };
  const bits = parts.map((part) => {
    if (part.kind === 'variable') return bitsOf(part, flow);
    if (part.kind !== 'bit' && part.kind !== 'bool')
      refuse('++ joins qubits to qubits, bits to bits, or arrays to arrays.');
    const copy = declare(part, flow.depth);
    store(copy, part, flow);
    return bitsOf(copy, flow);
  });
  return viewOf(joined(bits), false);
}

/** Whether evaluating the expression can neither call a subroutine nor need a branch for each value of an index. */
export function isPlain(node: Expression | Range | undefined, context: Context): boolean {
  if (!node) return true;
  if (node.kind === 'call' && context.isSubroutine(node.callee.name)) return false;
  if (node.kind === 'indexed' && node.brackets.flat().some(({ kind }) => kind !== 'literal')) return false;
  return partsOf(node).every((part) => isPlain(part, context));
}

function logical(op: '&&' | '||', left: ClassicalExpression, right: Expression, context: Context): Scalar {
  const { flow } = context;
  if (known(left) === (op === '&&' ? 0n : 1n)) return boolean(left);
  if (known(left) !== undefined) return boolean(condition(right, context));
  const pure = callsSubroutine(right, context) ? undefined : unlessUndecided(() => condition(right, context));
  if (pure) return boolean(infix(op, left, pure));
  const result = declare(boolean(left), flow.depth);
  store(result, boolean(left), flow);
  const decide = (): void => store(result, boolean(condition(right, context)), flow);
  flow.branch(op === '&&' ? left : prefix('!', left), () => context.deciding(decide));
  return load(result, flow);
}

function callsSubroutine(node: Expression | Range | undefined, context: Context): boolean {
  if (node?.kind === 'call' && context.isSubroutine(node.callee.name)) return true;
  return node !== undefined && partsOf(node).some((part) => callsSubroutine(part, context));
}

function chain(node: Chain, context: Context, isTarget: boolean): Entity {
  const { flow } = context;
  if (node.rest[0]!.op === '++') {
    return concatenate(
      [node.first, ...node.rest.map(({ operand }) => operand)].map((part) => resolve(part, context, isTarget)),
      context,
    );
  }
  let value = scalar(node.first, context);
  for (const { op, operand } of node.rest) {
    if (op === '&&' || op === '||') value = logical(op, toCondition(value, flow), operand, context);
    else {
      const right = scalar(operand, context);
      if (value.kind === 'float' || right.kind === 'float') warnIfRounded(node, context, value, right);
      value = applyInfix(op, value, right, flow);
    }
  }
  return value;
}

/** Integer division is the language's rule, but seldom what the author of a real number meant. */
export function warnIfRounded(node: Expression, context: Context, ...values: Entity[]): void {
  if (values.some((value) => 'unrounded' in value)) {
    context.warn(node, 'In OpenQASM 3 a quotient of integers is rounded towards zero. For a fraction, write 1.0 / 2.');
  }
}

function dimensionSize({ args }: Call, context: Context): Scalar {
  if (args.length !== 1 && args.length !== 2)
    refuse(`sizeof takes an array and a dimension, not ${plural(args.length, 'argument')}.`);
  let entity: Entity | undefined = resolve(args[0]!, context);
  const dimension = args[1] ? sizeOf(args[1], context, 0) : 0;
  for (let i = 0; i < dimension && entity; i++) entity = entity.kind === 'array' ? entity.items[0] : undefined;
  if (entity?.kind === 'array') return whole('uint', DEFAULT_WIDTH, BigInt(entity.items.length));
  if (entity?.kind === 'qubits' && dimension === 0)
    return whole('uint', DEFAULT_WIDTH, BigInt([entity.qubits].flat().length));
  return refuse(`sizeof needs an array of at least ${plural(dimension + 1, 'dimension')}.`);
}

/** Measures qubits into the bits of `target`, or into bits of their own. */
export function measure(operand: Expression, target: Entity | undefined, context: Context): Entity {
  const { flow } = context;
  const measured = qubitsOf(operand, context);
  const qubits = [measured].flat();
  const result =
    target ?? declare({ kind: typeof measured === 'number' ? 'bool' : 'bit', width: qubits.length }, flow.depth);
  if (result.kind !== 'variable' || !isWhole(result.type))
    refuse(`A measurement cannot be stored in ${describe(result)}.`);
  if (result.type.width !== qubits.length) {
    if (result.type.kind !== 'int' && result.type.kind !== 'uint') {
      refuse(`Measuring ${plural(qubits.length, 'qubit')} does not fill ${plural(result.type.width!, 'bit')} exactly.`);
    }
    store(result, measure(operand, undefined, context), flow);
  } else {
    const clbits = flow.overwrite(bitsOf(result, flow));
    qubits.forEach((qubit, i) => flow.emit({ kind: 'measure', qubits: [qubit], clbit: clbits[i]! }));
  }
  return result;
}

function evaluate(node: Expression, context: Context, isTarget: boolean): Entity {
  const { flow } = context;
  switch (node.kind) {
    case 'literal':
      return node.value;
    case 'name':
      return context.scope.find(node.name) ?? refuse(`${excerpt(node.name)} is not a value.`);
    case 'physical':
      return { kind: 'qubits', qubits: context.physicalQubit(node.qubit, node) };
    case 'indexed':
      return node.brackets.reduce(
        (entity, selectors) => index(entity, selectors, context, isTarget),
        resolve(node.base, context, isTarget),
      );
    case 'list':
      return { kind: 'array', items: node.items.map((item) => resolve(item, context)) };
    case 'chain':
      return chain(node, context, isTarget);
    case 'prefix':
      return applyPrefix(node.op, scalar(node.operand, context), flow);
    case 'cast': {
      if (node.type.dimensions ?? node.type.rank) refuse('A value cannot be cast to an array.');
      const [operand, type] = [scalar(node.operand, context), scalarType(node.type, context)];
      const value = convert(operand, type, flow);
      return value.kind === 'int' && operand.kind === 'bit' ? { ...value, isPattern: true } : value;
    }
    case 'call': {
      const { name } = node.callee;
      const returned = context.callSubroutine(node);
      if (returned) return returned;
      if (!isBuiltInFunction(name)) refuse(`There is no function or subroutine named ${excerpt(name)}.`);
      if (name === 'sizeof') return dimensionSize(node, context);
      return applyFunction(
        name,
        node.args.map((arg) => (takesReals(name) ? realScalar : scalar)(arg, context)),
        flow,
      );
    }
    case 'measure':
      return measure(node.operand, undefined, context);
    case 'durationof':
      return refuse('durationof is not supported.', 'UNSUPPORTED');
  }
}

/** What the expression stands for. As a target, it is the variable itself even where only its value is known. */
export function resolve(node: Expression, context: Context, isTarget = false): Entity {
  const named = node.kind === 'name' && context.scope.find(node.name);
  return named || context.within(node, () => evaluate(node, context, isTarget));
}
