import { QError } from '@q/core';
import { QASM_LIMITS } from './limits.js';
import { excerpt, fail, located } from './source.js';
import type { Source, Span } from './source.js';

/**
 * Gives the text of an included file, or undefined if there is none. `from` is the file that asks for it. Return a
 * `file` too, and it is named in errors and passed as `from` for that file's own includes.
 */
export type IncludeResolver = (
  name: string,
  from: string | undefined,
) => string | { readonly text: string; readonly file: string } | undefined;

/** What every OpenQASM reader takes. */
export interface QasmOptions {
  /** The name of the file, for errors. */
  readonly file?: string;
  /** Finds included files. The standard libraries are built in, and it is not asked for them. */
  readonly include?: IncludeResolver;
}

/** The program as a source, once its type and size are checked. */
export function mainSource(text: string, { file }: Pick<QasmOptions, 'file'>): Source {
  if (typeof text !== 'string') throw new QError('INVALID_ARGUMENT', 'A program must be a string: decode bytes first.');
  const source = { text, file };
  checkSize(text.length, { source, start: 0, end: 0 });
  return source;
}

function checkSize(characters: number, span: Span): void {
  if (characters > QASM_LIMITS.characters) {
    fail(span, `A program is limited to ${QASM_LIMITS.characters} characters.`, 'LIMIT_EXCEEDED');
  }
}

/** Opens included files, and keeps their number, depth and size within the limits. */
export class Includes {
  private readonly resolve: IncludeResolver | undefined;
  private depth = 0;
  private count = 0;
  private characters: number;

  constructor(main: Source, resolve: IncludeResolver | undefined) {
    this.resolve = resolve;
    this.characters = main.text.length;
  }

  open(name: string, span: Span, read: (source: Source) => void): void {
    const { includeDepth, includes } = QASM_LIMITS;
    if (++this.depth > includeDepth) {
      fail(span, `Includes may nest ${includeDepth} deep at most. Does a file include itself?`, 'LIMIT_EXCEEDED');
    }
    if (++this.count > includes) fail(span, `A program is limited to ${includes} includes.`, 'LIMIT_EXCEEDED');
    const found = located(span, () => this.resolve?.(name, span.source.file));
    if (found === undefined) {
      const remedy = this.resolve ? '' : ' Pass an `include` function that gives its text.';
      fail(span, `The included file "${excerpt(name)}" was not found.${remedy}`, 'INVALID_FILE');
    }
    const source = typeof found === 'string' ? { text: found, file: name } : found;
    checkSize((this.characters += source.text.length), span);
    read(source);
    this.depth--;
  }
}
