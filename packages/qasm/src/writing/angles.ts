import { parametersOf } from '@q/circuit/internal';
import type { Angle } from '@q/core';

/** How a format writes arithmetic. */
export interface AngleSyntax {
  readonly power: string;
  /** Function names that differ from those in a circuit. */
  readonly functions: Readonly<Record<string, string>>;
}

const SUM = 1;
const PRODUCT = 2;
const ATOM = 3;

/** The shortest text that reads back as exactly this number. It has a point, so that no reader takes it for an integer. */
export function realText(value: number): string {
  const text = String(value);
  return text.includes('.') ? text : text.replace(/e|$/, '.0$&');
}

const DENOMINATORS = [1, 2, 3, 4, 6, 8, 12, 16, 32, 64, 128, 256, 512, 1024];

/** `3*pi/4` where that evaluates to exactly the same number. */
function numberText(value: number): string {
  const turns = Math.abs(value) / Math.PI;
  const parts = turns * 3072;
  if (value === 0 || turns > 64 || Math.abs(parts - Math.round(parts)) > 1e-9) return realText(value);
  for (const denominator of DENOMINATORS) {
    const numerator = Math.round(turns * denominator);
    if ((numerator * Math.PI) / denominator !== Math.abs(value)) continue;
    return `${value < 0 ? '-' : ''}${numerator === 1 ? '' : `${numerator}*`}pi${denominator === 1 ? '' : `/${denominator}`}`;
  }
  return realText(value);
}

function write(angle: Angle, names: ReadonlyMap<string, string>, syntax: AngleSyntax, least: number): string {
  const part = (operand: Angle, binding: number): string => write(operand, names, syntax, binding);
  let text: string;
  let strength = ATOM;
  if (typeof angle === 'number') {
    text = numberText(angle);
    strength = angle < 0 ? SUM : /[*/]/.test(text) ? PRODUCT : ATOM;
  } else if (angle.kind === 'parameter') text = names.get(angle.name)!;
  else if (angle.kind === 'unary' && angle.op === 'neg') [text, strength] = [`-${part(angle.operand, ATOM)}`, SUM];
  else if (angle.kind === 'unary') text = `${syntax.functions[angle.op] ?? angle.op}(${part(angle.operand, SUM)})`;
  else if (angle.op === '**')
    [text, strength] = [`${part(angle.left, ATOM)}${syntax.power}${part(angle.right, ATOM)}`, PRODUCT];
  else {
    strength = angle.op === '+' || angle.op === '-' ? SUM : PRODUCT;
    text = `${part(angle.left, strength)}${strength === SUM ? ` ${angle.op} ` : angle.op}${part(angle.right, strength + 1)}`;
  }
  return strength < least ? `(${text})` : text;
}

/** The angle as text, with each parameter under the name that `names` gives it. */
export function angleText(angle: Angle, names: ReadonlyMap<string, string>, syntax: AngleSyntax): string {
  if (!Number.isFinite(angle)) parametersOf(angle);
  return write(angle, names, syntax, SUM);
}
