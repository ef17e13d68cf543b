import { unary } from '@q/circuit/internal';
import type { UnaryFunction } from '@q/core';
import { plural } from '@q/core/internal';
import type { Flow } from '../flow.js';
import { applyInfix, checkedReal, complex, complexExponential, complexPower } from './arithmetic.js';
import { toComplex, toInteger, toNumber, toReal } from './convert.js';
import { infix, integer, joined, selectBits, wrap } from './integers.js';
import { float, isWhole, refuse, typeName, whole } from './types.js';
import type { Scalar, Whole } from './types.js';

/** The built-in constants. */
export const CONSTANTS: ReadonlyMap<string, number> = /* @__PURE__ */ new Map([
  ['pi', 3.141592653589793],
  ['π', 3.141592653589793],
  ['tau', 6.283185307179586],
  ['τ', 6.283185307179586],
  ['euler', 2.718281828459045],
  ['ℇ', 2.718281828459045],
]);

// prettier-ignore
const REAL_FUNCTIONS: Readonly<Record<string, UnaryFunction>> = {
  sin: 'sin', cos: 'cos', tan: 'tan', arcsin: 'asin', arccos: 'acos', arctan: 'atan', exp: 'exp', log: 'ln', sqrt: 'sqrt',
  asin: 'asin', acos: 'acos', atan: 'atan', ln: 'ln',
};
const OF_ONE = ['ceiling', 'floor', 'abs', 'real', 'imag', 'popcount'];
const OF_TWO = ['mod', 'pow', 'rotl', 'rotr'];

export function isBuiltInFunction(name: string): boolean {
  return Object.hasOwn(REAL_FUNCTIONS, name) || OF_ONE.includes(name) || OF_TWO.includes(name) || name === 'sizeof';
}

/** Whether the function takes real numbers only, so that `arccos(3 / 5)` cannot mean `arccos(0)`. */
export function takesReals(name: string): boolean {
  return Object.hasOwn(REAL_FUNCTIONS, name) || name === 'ceiling' || name === 'floor';
}

function pattern(name: string, value: Scalar): Whole & { width: number } {
  if (!isWhole(value) || value.width === undefined)
    refuse(`${name} takes bits or a sized integer, not ${typeName(value)}.`);
  return { ...value, width: value.width, value: wrap(value.value, value.width, false) };
}

function rotate({ kind, width, value }: Whole & { width: number }, distance: Whole['value']): Whole {
  const size = integer(width);
  const left = infix('%', infix('+', infix('%', distance, size), size), size);
  const rotated = infix('|', infix('<<', value, left), infix('>>', value, infix('-', size, left)));
  return whole(kind, width, wrap(rotated, width, kind === 'int'));
}

/** Any built-in function but `sizeof`, which takes an array. */
export function applyFunction(name: string, args: readonly Scalar[], flow: Flow): Scalar {
  const arity = OF_TWO.includes(name) ? 2 : 1;
  if (args.length !== arity) refuse(`${name} takes ${plural(arity, 'argument')}, not ${args.length}.`);
  const [a, b] = args as [Scalar, Scalar];
  if (a.kind === 'complex' && name === 'exp') return complexExponential(a.re, a.im);
  if (a.kind === 'complex' && name === 'sqrt') return complexPower(a, complex(0.5, 0));
  switch (name) {
    case 'mod':
    case 'pow':
      return applyInfix(name === 'mod' ? '%' : '**', a, b, flow);
    case 'ceiling':
    case 'floor':
      return float(Math[name === 'floor' ? 'floor' : 'ceil'](toNumber(a, flow)));
    case 'abs':
      return checkedReal(Math.hypot(toComplex(a, flow).re, toComplex(a, flow).im));
    case 'real':
    case 'imag':
      return float(toComplex(a, flow)[name === 'real' ? 're' : 'im']);
    case 'rotl':
    case 'rotr':
      return rotate(pattern(name, a), infix('*', toInteger(b), integer(name === 'rotl' ? 1 : -1)));
    case 'popcount': {
      const { width, value } = pattern(name, a);
      flow.spend(width * (1 + (width >> 12)));
      return whole(
        'int',
        undefined,
        joined(
          '+',
          Array.from({ length: width }, (_, i) => selectBits(value, [i])),
        ),
      );
    }
    default:
      return checkedReal(unary(REAL_FUNCTIONS[name]!, toReal(a, flow)));
  }
}
