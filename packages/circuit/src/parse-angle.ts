import { QError } from '@q/core';
import type { Angle, ArithmeticOperator, UnaryFunction } from '@q/core';
import { arithmeticStrength, FormulaTokens, readBracketed, readExpression } from '@q/core/internal';
import type { Grammar } from '@q/core/internal';
import { substitute } from './angle.js';

// prettier-ignore
const FUNCTIONS: Readonly<Record<string, UnaryFunction>> = {
  sin: 'sin', cos: 'cos', tan: 'tan', asin: 'asin', acos: 'acos', atan: 'atan', exp: 'exp', ln: 'ln', log: 'ln', sqrt: 'sqrt',
};

const GRAMMAR: Grammar<Angle, FormulaTokens> = {
  prefixes: ['-', '+'],
  strength: arithmeticStrength,
  primary(tokens: FormulaTokens): Angle {
    if (tokens.kind === 'number') return tokens.number();
    if (tokens.token === '(') return readBracketed(tokens, GRAMMAR);
    if (tokens.kind !== 'name') tokens.expected('a number, a name or (');
    const { start } = tokens;
    const name = tokens.next().replace(/^np\./, '');
    if (tokens.accept('[')) {
      if (!/^\d+$/.test(tokens.token)) tokens.expected('a whole number');
      const index = tokens.number();
      tokens.expect(']');
      return { kind: 'parameter', name: `${name}[${index}]` };
    }
    if (tokens.token !== '(') return name === 'pi' || name === 'π' ? Math.PI : { kind: 'parameter', name };
    if (!Object.hasOwn(FUNCTIONS, name)) tokens.fail(`${name} is not a known function.`, start);
    return { kind: 'unary', op: FUNCTIONS[name]!, operand: readBracketed(tokens, GRAMMAR) };
  },
  prefix: (op, operand) => (op === '-' ? { kind: 'unary', op: 'neg', operand } : operand),
  infix: (op, left, right) => ({ kind: 'binary', op: op === '^' ? '**' : (op as ArithmeticOperator), left, right }),
};

/** As `parseAngle`, but the tree is left as it was written, so its names may stand for things that do not commute. */
export function parseFormula(text: string): Angle {
  const shown = text.slice(0, 80);
  const tokens = new FormulaTokens(
    text,
    (code, at, reason) =>
      new QError(code, `In "${shown}", ${reason}`, { location: { line: 1, column: at + 1, text: shown } }),
  );
  const formula = readExpression(tokens, GRAMMAR);
  tokens.finish();
  return formula;
}

/**
 * Reads arithmetic with `+ - * /`, `^` or `**`, brackets, `pi`, and sin, cos, tan, asin, acos, atan, exp, ln and sqrt.
 * Any other name is a parameter. The text is never run as code.
 * @example circuit(1).rx(parseAngle('2*asin(x[0]) - pi/4'), 0)
 */
export function parseAngle(text: string): Angle {
  return substitute(parseFormula(text), new Map());
}
