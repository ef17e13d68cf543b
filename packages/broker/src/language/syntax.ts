import { QError } from '@q/core';
import type { QErrorCode, SourceLocation } from '@q/core';

/** What a model can read of a backend. All are 0 for one that gets no shots. */
export const FIGURES = ['shots', 'used', 'cost', 'execution_time', 'waiting_time', 'fidelity'] as const;
export const AGGREGATES = ['sum', 'min', 'max'] as const;
export const COMPARISONS = ['<=', '>=', '==', '!=', '<', '>'] as const;

/** What a model can read of a backend. All are 0 for one that gets no shots. */
export type Figure = (typeof FIGURES)[number];
export type Aggregate = (typeof AGGREGATES)[number];
export type Comparison = (typeof COMPARISONS)[number];
export type Arithmetic = '+' | '-' | '*' | '/' | '**';

export function isOneOf<Word extends string>(words: readonly Word[], text: string): text is Word {
  return (words as readonly string[]).includes(text);
}

/** A parsed expression. `at` is an offset in its text. Weights have become numbers, and −x has become −1 · x. */
export type FormulaSyntax = { readonly at: number } & (
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'totalShots' }
  | { readonly kind: 'figure'; readonly figure: Figure; readonly backend?: number | string }
  | {
      readonly kind: 'arithmetic';
      readonly op: Arithmetic;
      readonly left: FormulaSyntax;
      readonly right: FormulaSyntax;
    }
  | { readonly kind: 'aggregate'; readonly op: Aggregate; readonly body: FormulaSyntax }
  /** A chain, as in Python: `ops[i]` stands between operands i and i + 1. */
  | { readonly kind: 'comparison'; readonly ops: readonly Comparison[]; readonly operands: readonly FormulaSyntax[] }
);

/** The text of a constraint or objective, and where it came from. */
export interface FormulaSource {
  /** Such as `constraint 2`. */
  readonly label: string;
  readonly text: string;
  /** The place of its opening quote, if it was read from JSON text. */
  readonly origin?: SourceLocation;
}

/** A constraint or objective: its text, and its parsed form. */
export interface Formula extends FormulaSource {
  readonly syntax: FormulaSyntax;
}

/** An error at offset `at` of a formula: in its file if it has one, and otherwise in its own text. */
export function formulaError(code: QErrorCode, source: FormulaSource, at: number, reason: string): QError {
  const { label, text, origin } = source;
  const before = text.slice(0, at);
  const place = origin
    ? { ...origin, column: origin.column + JSON.stringify(before).length - 1 }
    : { line: before.split('\n').length, column: at - before.lastIndexOf('\n') };
  const shown = text.length > 120 ? `${text.slice(0, 120)}…` : text;
  return new QError(code, `In ${label}, "${shown}": ${reason}`, { location: { ...place, text } });
}

/** Whether the expression reads one of `figures`. With `freeOnly`, only unindexed and outside any aggregate. */
export function reads(syntax: FormulaSyntax, figures: readonly Figure[], freeOnly = false): boolean {
  switch (syntax.kind) {
    case 'figure':
      return figures.includes(syntax.figure) && !(freeOnly && syntax.backend !== undefined);
    case 'arithmetic':
      return reads(syntax.left, figures, freeOnly) || reads(syntax.right, figures, freeOnly);
    case 'comparison':
      return syntax.operands.some((operand) => reads(operand, figures, freeOnly));
    case 'aggregate':
      return !freeOnly && reads(syntax.body, figures);
    default:
      return false;
  }
}
