import { evaluateClassical, isTruthValue } from '@q/circuit/internal';
import type { ClassicalExpression, ClassicalOperator } from '@q/core';
import { refuse } from './types.js';

// Builds classical expressions, folding what is known.

/** With the blocks around it, an expression of this height stays within what a circuit may nest. */
const MAX_HEIGHT = 600;
const MAX_TERMS = 100_000;
/** Above every literal that the scanner admits. */
const MAX_KNOWN_BITS = 1_700_000n;

const LEAF = { height: 0, terms: 1 };
const shapes = /* @__PURE__ */ new WeakMap<ClassicalExpression, typeof LEAF>();

function bounded(
  expression: ClassicalExpression,
  left: ClassicalExpression,
  right?: ClassicalExpression,
): ClassicalExpression {
  const [a, b] = [shapes.get(left) ?? LEAF, (right && shapes.get(right)) ?? LEAF];
  const shape = { height: Math.max(a.height, b.height) + 1, terms: a.terms + b.terms };
  if (shape.height > MAX_HEIGHT || shape.terms > MAX_TERMS) {
    refuse('This expression on measured bits is too long. Store parts of it in variables.', 'LIMIT_EXCEEDED');
  }
  shapes.set(expression, shape);
  return expression;
}

export function integer(value: bigint | number): ClassicalExpression {
  return { kind: 'integer', value: BigInt(value) };
}

/** The expression's value, if it depends on no measurement. */
export function known(expression: ClassicalExpression): bigint | undefined {
  return expression.kind === 'integer' ? expression.value : undefined;
}

export function prefix(op: '!' | '~' | '-', operand: ClassicalExpression): ClassicalExpression {
  const expression = { kind: 'unary', op, operand } as const;
  return operand.kind === 'integer' ? integer(evaluateClassical(expression, [])) : bounded(expression, operand);
}

export function infix(
  op: ClassicalOperator,
  left: ClassicalExpression,
  right: ClassicalExpression,
): ClassicalExpression {
  const expression = { kind: 'binary', op, left, right } as const;
  const [a, b] = [known(left), known(right)];
  if (a !== undefined && b !== undefined) {
    const value = evaluateClassical(expression, []);
    const excess = value >> MAX_KNOWN_BITS;
    if (excess !== 0n && excess !== -1n) refuse('This integer is too large.', 'LIMIT_EXCEEDED');
    return { kind: 'integer', value };
  }
  if (
    (op === '==' || op === '!=') &&
    left.kind === 'bits' &&
    left.signed &&
    b === BigInt.asIntN(left.clbits.length, b ?? 0n)
  ) {
    // The same test on unsigned bits is one that every device and format has.
    return infix(op, { kind: 'bits', clbits: left.clbits }, wrap(right, left.clbits.length, false));
  }
  if (b === 0n && (op === '/' || op === '%')) refuse('This expression divides by zero.');
  if (b === 0n && ['+', '-', '|', '^', '<<', '>>'].includes(op)) return left;
  if (a === 0n && ['+', '|', '^'].includes(op)) return right;
  if ((a === 0n || b === 0n) && ['*', '&', '&&'].includes(op)) return integer(0);
  if (op === '&&' && (a ?? b) !== undefined) return truth(a === undefined ? left : right);
  if (op === '||' && (a === 0n || b === 0n)) return truth(a === undefined ? left : right);
  return bounded(expression, left, right);
}

/** 1 if the expression is not zero, and else 0. */
export function truth(expression: ClassicalExpression): ClassicalExpression {
  return isTruthValue(expression) ? expression : infix('!=', expression, integer(0));
}

/** The low `width` bits, read as two's complement if `signed`. */
export function wrap(expression: ClassicalExpression, width: number, signed: boolean): ClassicalExpression {
  if (expression.kind === 'integer') return integer((signed ? BigInt.asIntN : BigInt.asUintN)(width, expression.value));
  if (expression.kind === 'bits') {
    const { clbits } = expression;
    if (clbits.length >= width) return { kind: 'bits', clbits: clbits.slice(0, width), ...(signed && { signed }) };
    if (signed || !expression.signed) return expression;
  }
  const sign = integer(signed ? 1n << BigInt(width - 1) : 0n);
  return infix('-', infix('^', infix('&', expression, integer((1n << BigInt(width)) - 1n)), sign), sign);
}

/** An expression with the same low `width` bits, without the wrapping that an assignment does anyway. */
export function unwrap(expression: ClassicalExpression, width: number): ClassicalExpression {
  const has = (e: ClassicalExpression, op: string, value: bigint): e is ClassicalExpression & { kind: 'binary' } =>
    e.kind === 'binary' && e.op === op && known(e.right) === value;
  const sign = 1n << BigInt(width - 1);
  const unsigned = has(expression, '-', sign) && has(expression.left, '^', sign) ? expression.left.left : expression;
  return has(unsigned, '&', 2n * sign - 1n) ? unsigned.left : unsigned;
}

/** The unsigned number made of the bits at these positions, the first being the least significant. */
export function selectBits(expression: ClassicalExpression, positions: readonly number[]): ClassicalExpression {
  if (expression.kind === 'bits' && positions.every((i) => i < expression.clbits.length)) {
    return { kind: 'bits', clbits: positions.map((i) => expression.clbits[i]!) };
  }
  if (positions.every((position, i) => position === positions[0]! + i)) {
    return wrap(infix('>>', expression, integer(positions[0] ?? 0)), positions.length, false);
  }
  return positions.reduce(
    (sum, position, i) => infix('|', sum, infix('<<', selectBits(expression, [position]), integer(i))),
    integer(0),
  );
}

/** The terms joined by `op`, as a balanced tree. There must be at least one. */
export function joined(op: ClassicalOperator, terms: readonly ClassicalExpression[]): ClassicalExpression {
  const half = terms.length >> 1;
  return half === 0 ? terms[0]! : infix(op, joined(op, terms.slice(0, half)), joined(op, terms.slice(half)));
}
