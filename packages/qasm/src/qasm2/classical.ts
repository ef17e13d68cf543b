import type { ClassicalExpression, ClassicalOperator } from '@q/core';
import { operatorStrength, readBracketed } from '@q/core/internal';
import type { Grammar } from '@q/core/internal';
import { QASM_LIMITS } from '../reading/limits.js';
import type { Operand } from '../reading/operands.js';
import type { Scanner } from '../reading/scanner.js';
import { excerpt, fail } from '../reading/source.js';

/** Conditions, and the right side of Quantinuum's assignments: unsigned registers, single bits and whole numbers. */
export function classicalGrammar(readBits: () => Operand): Grammar<ClassicalExpression, Scanner> {
  const heights = new WeakMap<ClassicalExpression, number>();
  const grammar: Grammar<ClassicalExpression, Scanner> = {
    prefixes: ['-', '~', '!'],
    strength: operatorStrength,
    primary(scanner) {
      if (scanner.token === '(') return readBracketed(scanner, grammar);
      if (scanner.kind !== 'name') return { kind: 'integer', value: scanner.bigint() };
      if (/^\s*\(/.test(scanner.source.text.slice(scanner.end, scanner.end + 20))) {
        scanner.fail(
          `Calls of external functions, such as ${excerpt(scanner.token)}, are not supported.`,
          'UNSUPPORTED',
        );
      }
      const bits = readBits();
      return { kind: 'bits', clbits: typeof bits === 'number' ? [bits] : bits };
    },
    prefix(op, operand) {
      const isBit = operand.kind === 'bits' && operand.clbits.length === 1;
      const result = { kind: 'unary', op: op === '~' && isBit ? '!' : (op as '-' | '~' | '!'), operand } as const;
      heights.set(result, (heights.get(operand) ?? 0) + 1);
      return result;
    },
    infix(op, left, right, scanner, start) {
      const result = { kind: 'binary', op: op as ClassicalOperator, left, right } as const;
      const height = Math.max(heights.get(left) ?? 0, heights.get(right) ?? 0) + 1;
      if (height > QASM_LIMITS.nesting) {
        fail(
          scanner.since(start),
          `An expression may chain ${QASM_LIMITS.nesting} operators at most.`,
          'LIMIT_EXCEEDED',
        );
      }
      heights.set(result, height);
      return result;
    },
  };
  return grammar;
}
