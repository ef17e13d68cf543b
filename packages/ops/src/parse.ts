import { MAX_WIDTH } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Complex, PauliSum, PauliTerm } from '@q/core';
import { plural } from '@q/core/internal';
import { fromDenseText } from './strings.js';
import { collect } from './sum.js';

/** Options of `pauli`. */
export interface PauliTextOptions {
  /** The width. Dense words must then have exactly this many letters, and sparse factors stay below it. */
  readonly numQubits?: number;
  /** The name that errors give the text. */
  readonly file?: string;
}

const REAL = /(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?/iy;
const IMAGINARY_UNIT = /[ij](?![a-zA-Z\d])/y;
const SPARSE_FACTOR = /[IXYZ]_?\d+(?![\d.])/iy;
const DENSE_WORD = /[IXYZ]+(?![\w.])/iy;
const SPACE = /[^\S\r\n]*(?:#[^\r\n]*)?/y;
const LINE_BREAK = /\r\n?|\n/y;
const SIGN = /[-+−]/y;

class PauliReader {
  #at = 0;
  #width = 0;
  #denseWidth: number | undefined;

  constructor(
    private readonly text: string,
    private readonly options: PauliTextOptions,
  ) {
    this.#denseWidth = options.numQubits;
  }

  sum(): PauliSum {
    const terms: PauliTerm[] = [];
    this.#skipLines();
    do {
      let sign = 1;
      for (let found; (found = this.#take(SIGN)); this.#skipLines()) if (found !== '+') sign = -sign;
      terms.push(this.#term(sign));
    } while (this.#anotherTerm());
    const { numQubits = this.#width } = this.options;
    if (this.#denseWidth !== undefined && numQubits > this.#denseWidth) {
      this.#refuse(`A factor names qubit ${numQubits - 1}, past the end of the dense words.`, 0);
    }
    return collect(terms, numQubits);
  }

  #anotherTerm(): boolean {
    const newLine = this.#skipLines();
    if (this.#at === this.text.length) return false;
    if (newLine || '+-−'.includes(this.text[this.#at]!)) return true;
    return this.#refuse(
      'Expected +, - or a Pauli factor. Write dense text (XZY), sparse text (X0 Z5) or a sum of them.',
    );
  }

  #term(sign: number): PauliTerm {
    const number = this.#number();
    const { re, im } = number ?? { re: 1, im: 0 };
    const coefficient = { re: sign * re, im: sign * im };
    const multiplied = number && this.#take(/\*/y);
    const bracketed = this.#take(/\[/y);
    const start = this.#at;
    const word = this.#take(DENSE_WORD);
    const string = word ? this.#dense(word.toUpperCase(), start) : this.#sparse();
    if (bracketed && !this.#take(/\]/y)) this.#refuse('Expected ].');
    if (!bracketed && this.#at === start && (multiplied || !number)) {
      this.#refuse('Expected a Pauli string, such as XZY or X0 Z5.');
    }
    return { ...string, coefficient };
  }

  #dense(word: string, start: number): Omit<PauliTerm, 'coefficient'> {
    // A lone I is the identity of any width.
    if (word !== 'I' && word.length !== (this.#denseWidth ??= word.length)) {
      const sizes = `${plural(word.length, 'letter')} for ${plural(this.#denseWidth, 'qubit')}`;
      this.#refuse(`This dense word has ${sizes}. Give one letter for each qubit, or write it as in X0 Z5.`, start);
    }
    this.#width = Math.max(this.#width, word.length);
    return fromDenseText(word);
  }

  #sparse(): Omit<PauliTerm, 'coefficient'> {
    const letters = new Map<number, string>();
    const limit = this.options.numQubits ?? MAX_WIDTH;
    for (let joined = false; ; joined = letters.size > 0 && this.#take(/\*/y) !== undefined) {
      const start = this.#at;
      const factor = this.#take(SPARSE_FACTOR);
      if (!factor && joined) this.#refuse('Expected a factor such as Z3. A coefficient goes before its string.');
      if (!factor) break;
      const qubit = Number(factor.slice(1).replace('_', ''));
      if (qubit >= limit) this.#refuse(`There is no qubit ${qubit}: there are ${limit}, numbered from 0.`, start);
      if (letters.has(qubit)) this.#refuse(`This term names qubit ${qubit} twice.`, start);
      letters.set(qubit, factor[0]!.toUpperCase());
      this.#width = Math.max(this.#width, qubit + 1);
    }
    const qubits = [...letters.keys()].filter((qubit) => letters.get(qubit) !== 'I').sort((a, b) => a - b);
    return { qubits, paulis: qubits.map((qubit) => letters.get(qubit)).join('') };
  }

  /** `2`, `2i`, or `(1-2i)` in brackets; `j` serves for `i`. */
  #number(): Complex | undefined {
    if (!this.#take(/\(/y)) return this.#literal();
    const total = { re: 0, im: 0 };
    let sign = this.#take(SIGN) ?? '+';
    for (; sign; sign = this.#take(SIGN) ?? '') {
      const { re, im } = this.#literal() ?? this.#refuse('Expected a number.');
      total.re += sign === '+' ? re : -re;
      total.im += sign === '+' ? im : -im;
    }
    return this.#take(/\)/y) ? total : this.#refuse('Expected ).');
  }

  #literal(): Complex | undefined {
    const start = this.#at;
    const digits = this.#match(REAL);
    if (digits === undefined) return undefined;
    const value = Number(digits);
    if (!Number.isFinite(value)) this.#refuse('This coefficient is too large.', start);
    const imaginary = this.#match(IMAGINARY_UNIT);
    this.#match(SPACE);
    return imaginary ? { re: 0, im: value } : { re: value, im: 0 };
  }

  #match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.#at;
    const found = pattern.exec(this.text)?.[0];
    this.#at += found?.length ?? 0;
    return found;
  }

  /** Matches a token and the space after it. */
  #take(pattern: RegExp): string | undefined {
    const found = this.#match(pattern);
    if (found !== undefined) this.#match(SPACE);
    return found;
  }

  #skipLines(): boolean {
    let skipped = false;
    for (this.#match(SPACE); this.#take(LINE_BREAK);) skipped = true;
    return skipped;
  }

  #refuse(reason: string, at = this.#at): never {
    const lines = this.text.slice(0, at).split(/\r\n?|\n/);
    const text = /^\S{0,24}/.exec(this.text.slice(at, at + 24))![0];
    const location = { file: this.options.file, line: lines.length, column: lines.at(-1)!.length + 1, text };
    throw new QError('PARSE_ERROR', `${reason} Found ${text ? `"${text}"` : 'nothing'}.`, { location });
  }
}

/**
 * Reads Pauli text: dense (`XZY`, where character i is qubit i), sparse (`X0 Z5`, `X0X1`) or a sum
 * (`0.5*Z0 Z1 - 1.2*X3 + 2`). A new line also starts a new term, and `#` starts a comment. OpenFermion's printed form,
 * `(0.5+0j) [X0 Y1] +`, reads too.
 */
export function pauli(text: string, options: PauliTextOptions = {}): PauliSum {
  if (typeof text !== 'string') throw new QError('INVALID_OBSERVABLE', 'Pauli text must be a string.');
  return new PauliReader(text, options).sum();
}
