import { addAngles, evaluateAngle, multiplyAngles, parameter } from '@q/circuit';
import { derivative, parametersOf, substitute } from '@q/circuit/internal';
import type { Angle, ClassicalExpression } from '@q/core';
import { infix, integer, prefix } from './integers.js';
import { refuse } from './types.js';

// A circuit computes only with integers while it runs. So a real number that depends on measurements is held as an
// expression in which classical bit k is the parameter `#k`, worth 0 or 1, and is resolved where it is used.

/** Trying every value of more bits than this would swell the circuit. */
const MAX_TRIED_BITS = 12;

export function bitParameter(clbit: number): Angle {
  return parameter(`#${clbit}`);
}

/** The classical bits that the angles depend on. */
export function measuredBits(angles: readonly Angle[]): number[] {
  const names = new Set<string>();
  for (const angle of angles) parametersOf(angle, names);
  return [...names].filter((name) => name.startsWith('#')).map((name) => Number(name.slice(1)));
}

export function replaceBits(angle: Angle, clbits: readonly number[], values: readonly Angle[]): Angle {
  return substitute(angle, new Map(clbits.map((clbit, i) => [`#${clbit}`, values[i]!])));
}

/** The real number that these bits stand for, the first being the least significant. */
export function weightedBits(clbits: readonly number[], signed = false, weight = 1): Angle {
  if (clbits.length === 1) return multiplyAngles(signed ? -weight : weight, bitParameter(clbits[0]!));
  const half = clbits.length >> 1;
  return addAngles(
    weightedBits(clbits.slice(0, half), false, weight),
    weightedBits(clbits.slice(half), signed, weight * 2 ** half),
  );
}

/** The angle as offset + Σ weights[i]·clbits[i], if it has that form. */
export function affineParts(angle: Angle, clbits: readonly number[]): { offset: Angle; weights: Angle[] } | undefined {
  const weights = clbits.map((clbit) => derivative(angle, `#${clbit}`));
  if (weights.some((weight) => typeof weight !== 'number' && holdsBits(weight))) return undefined;
  return {
    offset: replaceBits(
      angle,
      clbits,
      clbits.map(() => 0),
    ),
    weights,
  };
}

function holdsBits(angle: Angle): boolean {
  if (typeof angle === 'number') return false;
  if (angle.kind === 'parameter') return angle.name.startsWith('#');
  return angle.kind === 'unary' ? holdsBits(angle.operand) : holdsBits(angle.left) || holdsBits(angle.right);
}

export function checkTriedBits(clbits: readonly number[]): void {
  if (clbits.length > MAX_TRIED_BITS) {
    const message = `This value depends on ${clbits.length} measured bits, and not linearly; the limit is ${MAX_TRIED_BITS}.`;
    refuse(`${message} Hold the measured value in a narrower type.`, 'LIMIT_EXCEEDED');
  }
}

/** An integer function of a real number, as an expression that looks its value up by the measured bits. */
export function tabulate(angle: Angle, convert: (value: number) => bigint): ClassicalExpression {
  const clbits = measuredBits([angle]);
  if (clbits.length === 0) return integer(convert(evaluateAngle(angle)));
  checkTriedBits(clbits);
  const bit: ClassicalExpression = { kind: 'bits', clbits: [clbits[0]!] };
  const [zero, one] = [0, 1].map((value) => tabulate(replaceBits(angle, [clbits[0]!], [value]), convert));
  return infix('+', infix('*', prefix('!', bit), zero!), infix('*', bit, one!));
}
