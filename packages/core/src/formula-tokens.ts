import type { QError } from './error.js';
import type { Tokens } from './expression.js';

/** These keep every walk of a formula's tree within the call stack. */
const MAX_TOKENS = 2000;
const MAX_NESTING = 100;

const KINDS = ['number', 'name', 'string', 'symbol', 'stray'] as const;
/** One group for each of the kinds. */
const TOKEN =
  /((?:\d+(?:_\d+)*\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)|((?:np\.)?[\p{L}_][\p{L}\p{N}_]*)|("[^"]*"|'[^']*'|`[^`]*`)|(\*\*|[<>=!]=|[-+*/^<>()[\],])|(\S)/gu;

const MEANT: Readonly<Record<string, string>> = { '=': '==', '≤': '<=', '≥': '>=', '×': '*', '−': '-' };

interface Token {
  readonly kind: (typeof KINDS)[number] | 'end';
  readonly text: string;
  readonly at: number;
}

/** The tokens of a short formula in Python's notation. `errorAt` words a complaint about an offset in the text. */
export class FormulaTokens implements Tokens {
  readonly #tokens: Token[] = [];
  #position = 0;
  #nesting = 0;

  constructor(
    text: string,
    private readonly errorAt: (code: 'PARSE_ERROR' | 'LIMIT_EXCEEDED', at: number, reason: string) => QError,
  ) {
    for (const { 0: whole, index: at, ...groups } of text.matchAll(TOKEN)) {
      const kind = KINDS.find((_, i) => groups[i + 1])!;
      if (kind === 'stray') {
        const hint = MEANT[whole] ? ` Write ${MEANT[whole]}.` : '';
        this.fail(
          '"\'`'.includes(whole) ? 'this quote is never closed.' : `${whole} is not part of the language.${hint}`,
          at,
        );
      }
      if (this.#tokens.push({ kind, text: whole, at }) > MAX_TOKENS) {
        throw errorAt('LIMIT_EXCEEDED', 0, `a formula has at most ${MAX_TOKENS} numbers, names and signs.`);
      }
    }
    this.#tokens.push({ kind: 'end', text: '', at: text.length });
  }

  get kind(): Token['kind'] {
    return this.#tokens[this.#position]!.kind;
  }

  get token(): string {
    return this.#tokens[this.#position]!.text;
  }

  get start(): number {
    return this.#tokens[this.#position]!.at;
  }

  next(): string {
    return this.#tokens[this.#position++]!.text;
  }

  /** Passes the token, which must be a number, and returns its value. */
  number(): number {
    const { start } = this;
    const value = Number(this.next().replaceAll('_', ''));
    return Number.isFinite(value) ? value : this.fail('too large a number.', start);
  }

  accept(token: string): boolean {
    return this.token === token && ++this.#position > 0;
  }

  expect(token: string): void {
    if (!this.accept(token)) this.expected(token);
  }

  /** Fails unless all the text has been read. */
  finish(): void {
    if (this.kind !== 'end') this.expected('an operator');
  }

  enter(): void {
    if (++this.#nesting <= MAX_NESTING) return;
    throw this.errorAt('LIMIT_EXCEEDED', this.start, `a formula nests at most ${MAX_NESTING} deep.`);
  }

  leave(): void {
    this.#nesting--;
  }

  expected(what: string): never {
    this.fail(`expected ${what}, but found ${this.kind === 'end' ? 'the end' : this.token}.`);
  }

  fail(reason: string, at = this.start): never {
    throw this.errorAt('PARSE_ERROR', at, reason);
  }
}
