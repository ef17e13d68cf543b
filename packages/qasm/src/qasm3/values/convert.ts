import { evaluateAngle, multiplyAngles, negateAngle } from '@q/circuit';
import { binary, classicalRange, rangeWidth } from '@q/circuit/internal';
import type { Angle, ClassicalExpression } from '@q/core';
import type { Flow } from '../flow.js';
import { infix, integer, truth, wrap } from './integers.js';
import { measuredBits, tabulate, weightedBits } from './measured.js';
import { boolean, float, isWhole, refuse, typeName, whole } from './types.js';
import type { ComplexNumber, Scalar, ScalarType, Whole } from './types.js';

function realOf(expression: ClassicalExpression, flow: Flow): Angle {
  if (expression.kind === 'integer') return Number(expression.value);
  if (expression.kind === 'bits') return weightedBits(expression.clbits, expression.signed);
  if (expression.kind === 'unary' && expression.op === '-') return negateAngle(realOf(expression.operand, flow));
  if (expression.kind === 'binary' && (expression.op === '+' || expression.op === '-' || expression.op === '*')) {
    return binary(expression.op, realOf(expression.left, flow), realOf(expression.right, flow));
  }
  const range = classicalRange(expression);
  return weightedBits(flow.copy(expression, rangeWidth(range)), range[0] < 0n);
}

/** The value as a real number; an angle is in radians, from 0 up to 2π. */
export function toReal(value: Scalar, flow: Flow): Angle {
  if (value.kind === 'float') return value.value;
  if (value.kind === 'complex' && value.im === 0) return value.re;
  if (!isWhole(value)) return refuse(`A real number is needed here, not a ${value.kind}.`);
  const real = realOf(value.value, flow);
  return value.kind === 'angle' ? multiplyAngles(real, (2 * Math.PI) / 2 ** value.width!) : real;
}

/** The value as a real number that is known now. */
export function toNumber(value: Scalar, flow: Flow): number {
  const real = toReal(value, flow);
  if (typeof real !== 'number' && measuredBits([real]).length > 0) {
    refuse('This value cannot depend on a measurement.', 'UNSUPPORTED');
  }
  return evaluateAngle(real);
}

export function toComplex(value: Scalar, flow: Flow): ComplexNumber {
  return value.kind === 'complex' ? value : { kind: 'complex', re: toNumber(value, flow), im: 0 };
}

/** The value as an integer, which it must already be. */
export function toInteger(value: Scalar): ClassicalExpression {
  if (!isWhole(value) || value.kind === 'angle') refuse(`An integer is needed here, not ${typeName(value)}.`);
  return value.value;
}

/** Whether the value is not zero. */
export function toCondition(value: Scalar, flow: Flow): ClassicalExpression {
  return isWhole(value) ? truth(value.value) : tabulate(toReal(value, flow), (x) => BigInt(x !== 0));
}

/** The nearest step of 2π / 2^width; a tie goes to the even one. */
function angleSteps(radians: number, width: number): bigint {
  const precision = Math.min(width, 512);
  const steps = ((radians / (2 * Math.PI)) % 1) * 2 ** precision;
  const rounded = Math.abs(steps % 1) === 0.5 ? 2 * Math.round(steps / 2) : Math.round(steps);
  return BigInt.asUintN(width, BigInt(rounded) << BigInt(width - precision));
}

function toAngle(value: Scalar, width: number, flow: Flow): Whole {
  if (value.kind === 'bit' && value.width === width) return whole('angle', width, value.value);
  if (value.kind !== 'angle')
    return whole(
      'angle',
      width,
      tabulate(toReal(value, flow), (x) => angleSteps(x, width)),
    );
  const gain = width - value.width!;
  return whole('angle', width, infix(gain < 0 ? '>>' : '<<', value.value, integer(Math.abs(gain))));
}

/** The value as another type. Integers wrap to its width, and reals round towards zero. */
export function convert(value: Scalar, type: ScalarType, flow: Flow): Scalar {
  const { kind } = type;
  if (
    (kind === 'duration') !== (value.kind === 'duration') ||
    (value.kind === 'angle' && (kind === 'int' || kind === 'uint'))
  ) {
    refuse(`A value of type ${typeName(value)} cannot become ${typeName(type)}.`);
  }
  if (kind === 'duration') return value;
  if (kind === 'float') return float(toReal(value, flow));
  if (kind === 'complex') return toComplex(value, flow);
  if (kind === 'bool') return boolean(toCondition(value, flow));
  const width = type.width!;
  flow.spend(width >> 10);
  if (kind === 'angle') return toAngle(value, width, flow);
  if (value.kind === 'bool') return whole(kind, width, value.value);
  const exact = isWhole(value) ? value.value : tabulate(toReal(value, flow), (x) => BigInt(Math.trunc(x)));
  return whole(kind, width, wrap(exact, width, kind === 'int'));
}
