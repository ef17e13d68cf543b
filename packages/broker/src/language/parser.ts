import { arithmeticStrength, FormulaTokens, readExpression } from '@q/core/internal';
import type { Grammar } from '@q/core/internal';
import { AGGREGATES, COMPARISONS, FIGURES, formulaError, isOneOf } from './syntax.js';
import type { Arithmetic, Comparison, FormulaSource, FormulaSyntax } from './syntax.js';

/** Parses one expression, with Python's precedence. */
export function parseExpression(source: FormulaSource, weights: ReadonlyMap<string, number>): FormulaSyntax {
  const tokens: FormulaTokens = new FormulaTokens(source.text, (code, at, reason) =>
    formulaError(code, source, at, reason),
  );

  const arithmetic: Grammar<FormulaSyntax, FormulaTokens> = {
    prefixes: ['-', '+'],
    strength: (token) =>
      token === '^' ? tokens.fail('^ is not part of the language. Write **.') : arithmeticStrength(token),
    primary: atom,
    prefix: (op, right, _, at) =>
      op === '+' ? right : { kind: 'arithmetic', op: '*', at, left: { kind: 'number', value: -1, at }, right },
    infix: (op, left, right, _, _start, at) => ({ kind: 'arithmetic', op: op as Arithmetic, at, left, right }),
  };

  /** Comparisons chain, so they are not binary operators. */
  function comparison(): FormulaSyntax {
    const operands = [readExpression(tokens, arithmetic)];
    const at = tokens.start;
    const ops: Comparison[] = [];
    while (isOneOf(COMPARISONS, tokens.token)) {
      ops.push(tokens.next() as Comparison);
      operands.push(readExpression(tokens, arithmetic));
    }
    return ops.length === 0 ? operands[0]! : { kind: 'comparison', ops, operands, at };
  }

  function atom(): FormulaSyntax {
    const at = tokens.start;
    if (tokens.kind === 'name') return named(tokens.next(), at);
    if (tokens.kind === 'number') return { kind: 'number', value: tokens.number(), at };
    if (!tokens.accept('(')) tokens.expected('a number, a name or (');
    const inner = comparison();
    tokens.expect(')');
    return inner;
  }

  function named(text: string, at: number): FormulaSyntax {
    if (isOneOf(AGGREGATES, text)) {
      tokens.expect('(');
      const body = comparison();
      if (tokens.token === ',') tokens.fail(`${text} takes one expression, and ranges over the backends.`);
      tokens.expect(')');
      return { kind: 'aggregate', op: text, body, at };
    }
    if (tokens.token === '(' && !weights.has(text) && !isOneOf(FIGURES, text)) {
      tokens.fail(`there is no function ${text}. The functions are ${AGGREGATES.join(', ')}.`, at);
    }
    if (text === 'total_shots') return { kind: 'totalShots', at };
    if (isOneOf(FIGURES, text))
      return { kind: 'figure', figure: text, at, ...(tokens.accept('[') && { backend: index() }) };
    const name = text === 'weights' && tokens.accept('[') ? String(index()) : text;
    const value = weights.get(name);
    if (value !== undefined) return { kind: 'number', value, at };
    const known = [...FIGURES, 'total_shots', ...weights.keys()].join(', ');
    return tokens.fail(`${name} is neither a variable nor one of the weights. The names are ${known}.`, at);
  }

  function index(): number | string {
    const { kind, token } = tokens;
    if (kind !== 'string' && !/^\d+$/.test(token)) tokens.expected('a position from 0, or a name in quotes');
    tokens.next();
    tokens.expect(']');
    return kind === 'string' ? token.slice(1, -1) : Number(token);
  }

  const syntax = comparison();
  if (tokens.token === 'and') tokens.fail('there is no "and". Write two constraints.');
  tokens.finish();
  return syntax;
}
