import { operatorStrength, readBracketed, readExpression } from '@q/core/internal';
import type { Grammar } from '@q/core/internal';
import type { Scanner } from '../../reading/scanner.js';
import type { Span } from '../../reading/source.js';
import { boolean, float, whole } from '../values/types.js';
import type { Scalar } from '../values/types.js';
import { KEYWORDS, TYPE_WORDS } from './keywords.js';
import type { Expression, List, Name, Range, TypeSyntax } from './tree.js';

/** How many of each unit make a second. */
const UNITS: ReadonlyMap<string, number> = /* @__PURE__ */ new Map([
  ['s', 1],
  ['ms', 1e3],
  ['us', 1e6],
  ['\u00B5s', 1e6],
  ['\u03BCs', 1e6],
  ['ns', 1e9],
]);

/** The node, with the span from `start` to the last token consumed. */
export function spanned<const T extends object>(scanner: Scanner, start: number, node: T): T & Span {
  return Object.assign(node, scanner.since(start));
}

export function name(scanner: Scanner): Name {
  const { source, start, end, token } = scanner;
  if (KEYWORDS.has(token) || TYPE_WORDS.has(token)) scanner.expected('a name');
  return { kind: 'name', name: scanner.take('name', 'a name'), source, start, end };
}

/** Items with commas between them, and perhaps after them, up to `close`, which it leaves. */
export function separated<T>(scanner: Scanner, close: string, item: (scanner: Scanner) => T): T[] {
  const items: T[] = [];
  while (scanner.token !== close) {
    items.push(item(scanner));
    if (!scanner.accept(',')) break;
  }
  return items;
}

export function enclosed<T>(scanner: Scanner, open: string, close: string, item: (scanner: Scanner) => T): T[] {
  scanner.expect(open);
  const items = separated(scanner, close, item);
  scanner.expect(close);
  return items;
}

export function expression(scanner: Scanner): Expression {
  return readExpression(scanner, GRAMMAR);
}

export function bracketed(scanner: Scanner): Expression {
  return readBracketed(scanner, GRAMMAR);
}

/** `[expression]`, if there is one. */
export function designator(scanner: Scanner): Expression | undefined {
  if (!scanner.accept('[')) return undefined;
  const value = expression(scanner);
  scanner.expect(']');
  return value;
}

export function list(scanner: Scanner): List {
  const { start } = scanner;
  scanner.enter();
  const items = enclosed(scanner, '{', '}', () => (scanner.token === '{' ? list(scanner) : expression(scanner)));
  scanner.leave();
  return spanned(scanner, start, { kind: 'list', items });
}

/** One dimension of an index: an expression, a set or a range. */
export function selector(scanner: Scanner): Expression | Range {
  if (scanner.token === '{') return list(scanner);
  const { start } = scanner;
  const optional = (): Expression | undefined =>
    [':', ']', ','].includes(scanner.token) ? undefined : expression(scanner);
  const from = scanner.token === ':' ? undefined : expression(scanner);
  if (!scanner.accept(':')) return from!;
  const second = optional();
  const [step, to] = scanner.accept(':') ? [second, optional()] : [undefined, second];
  return spanned(scanner, start, { kind: 'range', from, step, to });
}

function indexed(scanner: Scanner, base: Expression, start: number): Expression {
  if (scanner.token !== '[') return base;
  const brackets: (Expression | Range)[][] = [];
  while (scanner.accept('[')) {
    if ((scanner.token as string) === ']') scanner.expected('an index');
    brackets.push(separated(scanner, ']', selector));
    scanner.expect(']');
  }
  const { source, end } = scanner.since(start);
  return { kind: 'indexed', base, brackets, source, start, end };
}

/** A qubit, a bit or a register, as a gate or a measurement takes it. */
export function operand(scanner: Scanner): Expression {
  const { start } = scanner;
  if (!scanner.accept('$')) {
    if (scanner.kind !== 'name') scanner.expected('a qubit');
    return indexed(scanner, name(scanner), start);
  }
  return spanned(scanner, start, { kind: 'physical', qubit: Number(scanner.bigint()) });
}

/** What may follow `=` or `return`: an expression, a measurement, an array's contents, or parts joined by `++`. */
export function rightSide(scanner: Scanner): Expression {
  const { start } = scanner;
  if (scanner.token === '{') return list(scanner);
  if (scanner.accept('measure')) return spanned(scanner, start, { kind: 'measure', operand: operand(scanner) });
  const first = expression(scanner);
  const rest = [];
  while (scanner.accept('++')) rest.push({ op: '++', operand: expression(scanner) });
  return rest.length === 0 ? first : spanned(scanner, start, { kind: 'chain', first, rest });
}

export function type(scanner: Scanner): TypeSyntax {
  const { start } = scanner;
  if (!TYPE_WORDS.has(scanner.token)) scanner.expected('a type');
  const word = scanner.next();
  if (word === 'array') {
    scanner.expect('[');
    if (['array', 'qubit'].includes(scanner.token)) scanner.expected('a classical scalar type');
    const { name, width } = type(scanner);
    scanner.expect(',');
    let shape: Pick<TypeSyntax, 'rank' | 'dimensions'>;
    if (scanner.accept('#')) {
      scanner.expect('dim');
      scanner.expect('=');
      shape = { rank: expression(scanner) };
    } else {
      if (scanner.token === ']') scanner.expected('a size');
      shape = { dimensions: separated(scanner, ']', expression) };
    }
    scanner.expect(']');
    return spanned(scanner, start, { name, width, ...shape });
  }
  if (word === 'complex' && scanner.accept('[')) {
    scanner.expect('float');
    designator(scanner);
    scanner.expect(']');
  }
  const width = ['bool', 'complex', 'duration', 'stretch'].includes(word) ? undefined : designator(scanner);
  return spanned(scanner, start, { name: word as TypeSyntax['name'], width });
}

/** Skips `{ … }` without reading it: a calibration is in another language. */
export function skipBraces(scanner: Scanner): void {
  if (scanner.token !== '{') scanner.expected('"{"');
  const { text } = scanner.source;
  for (let at = scanner.start, depth = 0; at < text.length; at++) {
    if (text[at] === '{') depth++;
    else if (text[at] === '}' && --depth === 0) return scanner.resumeAt(at + 1);
  }
  scanner.fail('This "{" is never closed.');
}

function number(scanner: Scanner): Scalar {
  const exact = scanner.kind === 'integer' ? scanner.bigint() : scanner.number();
  const value = Number(exact);
  if (scanner.accept('im')) return { kind: 'complex', re: 0, im: value };
  if (scanner.accept('dt')) return { kind: 'duration', seconds: 0, ticks: value };
  if (UNITS.has(scanner.token)) return { kind: 'duration', seconds: value / UNITS.get(scanner.next())!, ticks: 0 };
  return typeof exact === 'bigint' ? whole('int', undefined, exact) : float(value);
}

function bitString(scanner: Scanner): Scalar {
  const digits = scanner.token.slice(1, -1).replaceAll('_', '');
  if (!/^[01]+$/.test(digits)) scanner.fail('A string in an expression must be made of the bits 0 and 1.');
  scanner.next();
  return whole('bit', digits.length, BigInt(`0b${digits}`));
}

function atom(scanner: Scanner): Expression {
  const { source, start, token, kind } = scanner;
  if (kind === 'integer' || kind === 'real' || kind === 'string') {
    const value = kind === 'string' ? bitString(scanner) : number(scanner);
    return { kind: 'literal', value, source, start, end: scanner.since(start).end };
  }
  if (token === '(') return bracketed(scanner);
  if (token === '$') return operand(scanner);
  if (token === 'true' || token === 'false') {
    return spanned(scanner, start, { kind: 'literal', value: boolean(scanner.next() === 'true') });
  }
  if (TYPE_WORDS.has(token))
    return spanned(scanner, start, { kind: 'cast', type: type(scanner), operand: bracketed(scanner) });
  if (scanner.accept('durationof')) {
    scanner.expect('(');
    skipBraces(scanner);
    scanner.expect(')');
    return spanned(scanner, start, { kind: 'durationof' });
  }
  if (kind !== 'name' || KEYWORDS.has(token)) scanner.expected('an expression');
  const callee = name(scanner);
  if (scanner.token !== '(') return callee;
  const args = enclosed(scanner, '(', ')', expression);
  return { kind: 'call', callee, args, source, start, end: scanner.since(start).end };
}

const GRAMMAR: Grammar<Expression, Scanner> = {
  prefixes: ['-', '+', '!', '~'],
  strength: operatorStrength,
  primary(scanner) {
    const { start } = scanner;
    return indexed(scanner, atom(scanner), start);
  },
  prefix: (op, operand, scanner, start) => ({
    kind: 'prefix',
    op,
    operand,
    source: scanner.source,
    start,
    end: operand.end,
  }),
  infix(op, left, operand, scanner, start) {
    const [first, rest] = left.kind === 'chain' ? [left.first, left.rest] : [left, []];
    rest.push({ op, operand });
    return { kind: 'chain', first, rest, source: scanner.source, start, end: scanner.since(start).end };
  },
};
