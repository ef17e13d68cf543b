import { negateAngle, parameter } from '@q/circuit';
import { binary, parametersOf, unary } from '@q/circuit/internal';
import type { Angle, ArithmeticOperator, UnaryFunction } from '@q/core';
import { arithmeticStrength, readBracketed, readExpression } from '@q/core/internal';
import type { Grammar } from '@q/core/internal';
import type { Scanner } from '../reading/scanner.js';
import { excerpt, fail, located } from '../reading/source.js';
import { FUNCTIONS } from './keywords.js';

const NO_ANGLES: readonly Angle[] = [];

/** Real arithmetic on `pi` and these parameters, in which `^` is the power. */
export function angleGrammar(parameters: ReadonlySet<string>): Grammar<Angle, Scanner> {
  const grammar: Grammar<Angle, Scanner> = {
    prefixes: ['-', '+'],
    strength: arithmeticStrength,
    primary(scanner) {
      if (scanner.kind === 'real' || scanner.kind === 'integer') return scanner.number();
      if (scanner.token === '(') return readBracketed(scanner, grammar);
      const { start } = scanner;
      const name = scanner.take('name', 'an angle');
      if (parameters.has(name) && scanner.token !== '(') return parameter(name);
      if (name === 'pi' || name === 'π') return Math.PI;
      if (FUNCTIONS.includes(name)) return unary(name as UnaryFunction, readBracketed(scanner, grammar));
      return fail(scanner.since(start), `There is no parameter, constant or function named ${excerpt(name)}.`);
    },
    prefix: (op, operand) => (op === '-' ? negateAngle(operand) : operand),
    infix(op, left, right, scanner, start) {
      if (op === '/' && right === 0) fail(scanner.since(start), 'This angle divides by zero.');
      return binary(op === '^' ? '**' : (op as ArithmeticOperator), left, right);
    },
  };
  return grammar;
}

/** Reads a call's angles, with their brackets, if it has any. */
export function readAngles(scanner: Scanner, grammar: Grammar<Angle, Scanner>): readonly Angle[] {
  if (!scanner.accept('(') || scanner.accept(')')) return NO_ANGLES;
  const angles: Angle[] = [];
  do {
    const { start } = scanner;
    const angle = readExpression(scanner, grammar);
    if (!Number.isFinite(angle)) located(scanner.since(start), () => parametersOf(angle));
    angles.push(angle);
  } while (scanner.accept(','));
  scanner.expect(')');
  // A grown array keeps spare room, which a million gates would notice.
  return angles.slice();
}
