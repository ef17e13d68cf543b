import { negateAngle, subtractAngles } from '@q/circuit';
import { binary, parametersOf } from '@q/circuit/internal';
import type { Angle, ArithmeticOperator, ClassicalOperator } from '@q/core';
import type { Flow } from '../flow.js';
import { convert, toComplex, toCondition, toInteger, toNumber, toReal } from './convert.js';
import { infix, integer, known, prefix, wrap } from './integers.js';
import { tabulate } from './measured.js';
import { boolean, float, isWhole, refuse, typeName, whole } from './types.js';
import type { ComplexNumber, Duration, Real, Scalar, Whole } from './types.js';

const COMPARISONS = ['==', '!=', '<', '<=', '>', '>='];
const ARITHMETIC = ['+', '-', '*', '/', '**'];

function undefinedFor(op: string, ...operands: Scalar[]): never {
  return refuse(`The operator ${op} is not defined for ${operands.map(typeName).join(' and ')}.`);
}

/** A real result, once it is known to be finite and of a size that later steps can walk. */
export function checkedReal(value: Angle): Real {
  if (typeof value !== 'number') parametersOf(value);
  else if (!Number.isFinite(value)) refuse(`This expression works out to ${value}.`);
  return float(value);
}

export function complex(re: number, im: number): ComplexNumber {
  checkedReal(re + im);
  return { kind: 'complex', re, im };
}

export function complexPower(base: ComplexNumber, exponent: ComplexNumber): ComplexNumber {
  if (base.re === 0 && base.im === 0) return complex(0 ** exponent.re, 0);
  const [logarithm, argument] = [Math.log(Math.hypot(base.re, base.im)), Math.atan2(base.im, base.re)];
  return complexExponential(
    exponent.re * logarithm - exponent.im * argument,
    exponent.re * argument + exponent.im * logarithm,
  );
}

export function complexExponential(re: number, im: number): ComplexNumber {
  return complex(Math.exp(re) * Math.cos(im), Math.exp(re) * Math.sin(im));
}

function onComplex(op: string, a: ComplexNumber, b: ComplexNumber): Scalar {
  if (op === '==' || op === '!=') return boolean((a.re === b.re && a.im === b.im) === (op === '=='));
  if (op === '+') return complex(a.re + b.re, a.im + b.im);
  if (op === '-') return complex(a.re - b.re, a.im - b.im);
  if (op === '*') return complex(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re);
  if (op === '**') return complexPower(a, b);
  if (op !== '/') undefinedFor(op, a, b);
  const norm = b.re ** 2 + b.im ** 2;
  return complex((a.re * b.re + a.im * b.im) / norm, (a.im * b.re - a.re * b.im) / norm);
}

function scaled({ seconds, ticks }: Duration, factor: number): Duration {
  checkedReal((seconds + ticks) * factor);
  return { kind: 'duration', seconds: seconds * factor, ticks: ticks * factor };
}

function onDurations(op: string, a: Scalar, b: Scalar, flow: Flow): Scalar {
  if (a.kind !== 'duration') return op === '*' ? scaled(b as Duration, toNumber(a, flow)) : undefinedFor(op, a, b);
  if (b.kind !== 'duration') {
    if (op !== '*' && op !== '/') undefinedFor(op, a, b);
    return scaled(a, toNumber(b, flow) ** (op === '*' ? 1 : -1));
  }
  if (op === '+' || op === '-') {
    const { seconds, ticks } = scaled(b, op === '+' ? 1 : -1);
    return { kind: 'duration', seconds: a.seconds + seconds, ticks: a.ticks + ticks };
  }
  if (op !== '/' && !COMPARISONS.includes(op)) undefinedFor(op, a, b);
  if ((a.seconds !== 0 || b.seconds !== 0) && (a.ticks !== 0 || b.ticks !== 0)) {
    refuse('Only a device knows how dt compares with seconds.', 'UNSUPPORTED');
  }
  return applyInfix(op, float(a.seconds + a.ticks), float(b.seconds + b.ticks), flow);
}

function onReals(op: string, a: Scalar, b: Scalar, flow: Flow): Scalar {
  const [x, y] = [toReal(a, flow), toReal(b, flow)];
  if (op === '/' && y === 0) refuse('This expression divides by zero.');
  if (ARITHMETIC.includes(op)) return checkedReal(binary(op as ArithmeticOperator, x, y));
  if (op === '%') return checkedReal(toNumber(a, flow) % toNumber(b, flow));
  if (!COMPARISONS.includes(op)) undefinedFor(op, a, b);
  return boolean(
    tabulate(subtractAngles(x, y), (gap) =>
      known(infix(op as ClassicalOperator, integer(Math.sign(gap)), integer(0)))!,
    ),
  );
}

/** The result as the same type of pattern as `like`, wrapped to its width. */
function sameType(like: Whole, value: Whole['value']): Whole {
  const { kind, width } = like;
  return whole(kind, width, width === undefined ? value : wrap(value, width, kind === 'int'));
}

/** Angles are fixed-point numbers that wrap at 2π. Undefined if the result is an ordinary real number. */
function onAngles(op: ClassicalOperator, a: Scalar, b: Scalar, flow: Flow): Scalar | undefined {
  const [angle, other] = (a.kind === 'angle' ? [a, b] : [b, a]) as [Whole, Scalar];
  if (isWhole(other) && other.kind !== 'angle' && (op === '*' || (angle === a && ['/', '<<', '>>'].includes(op)))) {
    return sameType(angle, infix(op, angle.value, other.value));
  }
  const isSymbolic = other.kind === 'float' && typeof other.value !== 'number';
  if (isSymbolic || op === '*' || op === '**' || (op === '/' && other.kind !== 'angle')) return undefined;
  const type = other.kind === 'angle' && other.width! > angle.width! ? other : angle;
  const [x, y] = [a, b].map((operand) => (convert(operand, type, flow) as Whole).value);
  const value = infix(op, x!, y!);
  return COMPARISONS.includes(op)
    ? boolean(value)
    : op === '/'
      ? whole('uint', type.width, value)
      : sameType(type, value);
}

/**
 * `int[2](c) == 3` could never hold in two's complement, yet the specification's examples write it to test for the
 * bits 11. So a known value that only fits unsigned is compared by its bits.
 */
export function comparable(value: Whole, other: Whole): Whole['value'] {
  const number = known(value.value);
  const fitsUnsigned = other.isPattern && number !== undefined && number >> BigInt(other.width!) === 0n;
  return fitsUnsigned ? wrap(value.value, other.width!, true) : value.value;
}

/** Arithmetic is exact until it is stored. Shifts and bitwise operators keep their type, and so its width. */
function onIntegers(op: ClassicalOperator, a: Whole, b: Whole): Scalar {
  if (op === '==' || op === '!=') return boolean(infix(op, comparable(a, b), comparable(b, a)));
  const [x, y] = [known(a.value), known(b.value)];
  if (op === '**' && x !== undefined && y !== undefined && y < 0n) return checkedReal(Number(x) ** Number(y));
  const value = infix(op, a.value, b.value);
  if (COMPARISONS.includes(op)) return boolean(value);
  if (op === '<<' && a.kind !== 'bool') return sameType(a, value);
  if (op === '>>' || (['&', '|', '^'].includes(op) && a.kind === b.kind && a.width === b.width)) {
    return whole(a.kind, a.width, value);
  }
  const result = whole('int', undefined, value);
  if (x === undefined || y === undefined || !ARITHMETIC.includes(op)) return result;
  if (a.unrounded === undefined && b.unrounded === undefined && (op !== '/' || x % y === 0n)) return result;
  return {
    ...result,
    unrounded: binary(op as ArithmeticOperator, a.unrounded ?? Number(x), b.unrounded ?? Number(y)) as number,
  };
}

/** Any infix operator but `&&` and `||`, which choose whether to evaluate their right side. */
export function applyInfix(op: string, a: Scalar, b: Scalar, flow: Flow): Scalar {
  if (a.kind === 'duration' || b.kind === 'duration') return onDurations(op, a, b, flow);
  if (a.kind === 'complex' || b.kind === 'complex') return onComplex(op, toComplex(a, flow), toComplex(b, flow));
  if (a.kind === 'angle' || b.kind === 'angle')
    return onAngles(op as ClassicalOperator, a, b, flow) ?? onReals(op, a, b, flow);
  return a.kind === 'float' || b.kind === 'float' ? onReals(op, a, b, flow) : onIntegers(op as ClassicalOperator, a, b);
}

export function applyPrefix(op: string, value: Scalar, flow: Flow): Scalar {
  if (op === '+') return value;
  if (op === '!' || (op === '~' && value.kind === 'bool')) return boolean(prefix('!', toCondition(value, flow)));
  if (op === '~') return isWhole(value) ? sameType(value, prefix('~', value.value)) : undefinedFor(op, value);
  if (value.kind === 'float') return float(negateAngle(value.value));
  if (value.kind === 'complex') return complex(0 - value.re, 0 - value.im);
  if (value.kind === 'duration') return scaled(value, -1);
  if (value.kind === 'angle') return sameType(value, prefix('-', value.value));
  const negated = whole('int', undefined, prefix('-', toInteger(value)));
  return value.unrounded === undefined ? negated : { ...negated, unrounded: -value.unrounded };
}
