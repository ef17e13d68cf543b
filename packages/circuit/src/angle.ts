import { QError } from '@q/core';
import type { Angle, ArithmeticOperator, Expression, UnaryFunction } from '@q/core';

/** Parameter values by name. */
export type Bindings = ReadonlyMap<string, Angle>;

const UNARY_FUNCTIONS: Readonly<Record<UnaryFunction, (x: number) => number>> = {
  neg: (x) => -x,
  sin: (x) => Math.sin(x),
  cos: (x) => Math.cos(x),
  tan: (x) => Math.tan(x),
  asin: (x) => Math.asin(x),
  acos: (x) => Math.acos(x),
  atan: (x) => Math.atan(x),
  exp: (x) => Math.exp(x),
  ln: (x) => Math.log(x),
  sqrt: (x) => Math.sqrt(x),
};

const ARITHMETIC: Readonly<Record<ArithmeticOperator, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '**': (a, b) => a ** b,
};

/** A symbolic angle. Parameters with the same name are the same parameter. */
export function parameter(name: string): Expression {
  return { kind: 'parameter', name };
}

/** The parameters `name[0]` to `name[length − 1]`. */
export function parameterVector(name: string, length: number): Expression[] {
  return Array.from({ length }, (_, i) => parameter(`${name}[${i}]`));
}

/** A function of an angle, such as `unary('sin', theta)`. A number gives a number. */
export function unary(op: UnaryFunction, operand: Angle): Angle {
  if (typeof operand === 'number') return UNARY_FUNCTIONS[op](operand);
  if (op === 'neg' && operand.kind === 'unary' && operand.op === 'neg') return operand.operand;
  return { kind: 'unary', op, operand };
}

/** Arithmetic on two angles. Numbers give a number, and adding 0 or multiplying by 0 or 1 is simplified. */
export function binary(op: ArithmeticOperator, left: Angle, right: Angle): Angle {
  if (typeof left === 'number' && typeof right === 'number') return ARITHMETIC[op](left, right);
  if (right === (op === '+' || op === '-' ? 0 : 1)) return left;
  if (left === 0 && op === '-') return negateAngle(right);
  if ((left === 0 && op === '+') || (left === 1 && op === '*')) return right;
  if ((left === 0 || right === 0) && op === '*') return 0;
  return { kind: 'binary', op, left, right };
}

/** a + b. */
export const addAngles = (a: Angle, b: Angle): Angle => binary('+', a, b);
/** a − b. */
export const subtractAngles = (a: Angle, b: Angle): Angle => binary('-', a, b);
/** a · b. */
export const multiplyAngles = (a: Angle, b: Angle): Angle => binary('*', a, b);
/** a ÷ b. */
export const divideAngles = (a: Angle, b: Angle): Angle => binary('/', a, b);
/** −a. */
export const negateAngle = (a: Angle): Angle => unary('neg', a);

/** Replaces the parameters that `bindings` names, all at once, and leaves the others. */
export function substitute(angle: Angle, bindings: Bindings): Angle {
  if (typeof angle === 'number') return angle;
  if (angle.kind === 'parameter') return bindings.get(angle.name) ?? angle;
  if (angle.kind === 'unary') return unary(angle.op, substitute(angle.operand, bindings));
  return binary(angle.op, substitute(angle.left, bindings), substitute(angle.right, bindings));
}

/** The angle's value. It refuses a parameter with no value, and a result that is not finite. */
export function evaluateAngle(angle: Angle, bindings?: Bindings): number {
  const value = typeof angle === 'number' ? angle : substitute(angle, bindings ?? new Map());
  if (typeof value !== 'number') {
    const names = [...parametersOf(value)].join(', ');
    throw new QError('UNBOUND_PARAMETER', `No value was given for the parameter ${names}.`);
  }
  if (!Number.isFinite(value)) throw new QError('INVALID_CIRCUIT', `An angle works out to ${value}.`);
  return value;
}

/** The most terms in one expression. It bounds the recursion, and stops nested gates from doubling one without end. */
const MAX_EXPRESSION_SIZE = 4096;

/** Adds the names in `angle` to `names`. It refuses anything that is not a finite number or a valid expression. */
export function parametersOf(angle: Angle, names = new Set<string>()): Set<string> {
  const pending = [angle];
  for (let size = 1; pending.length > 0; size++) {
    if (size > MAX_EXPRESSION_SIZE) {
      throw new QError('LIMIT_EXCEEDED', `An angle's expression has more than ${MAX_EXPRESSION_SIZE} terms.`);
    }
    const next = pending.pop() as Angle | undefined;
    if (typeof next === 'object' && next) {
      if (next.kind === 'parameter' && typeof next.name === 'string' && next.name) names.add(next.name);
      else if (next.kind === 'unary' && Object.hasOwn(UNARY_FUNCTIONS, next.op)) pending.push(next.operand);
      else if (next.kind === 'binary' && Object.hasOwn(ARITHMETIC, next.op)) pending.push(next.right, next.left);
      else throw new QError('INVALID_CIRCUIT', 'An angle must be a number or an expression made from parameter().');
    } else if (!Number.isFinite(next)) {
      throw new QError('INVALID_CIRCUIT', `An angle must be a finite number, not ${typeof next} ${String(next)}.`);
    }
  }
  return names;
}
