import type { Complex, PauliSum, PauliTerm } from '@q/core';
import { apportion, checkInteger } from '@q/core/internal';
import { commutes, multiplyStrings, sparseText } from './strings.js';
import { collect, toComplex } from './sum.js';

/** A sum, or a number that stands for that multiple of the identity. */
export type PauliOperand = PauliSum | Complex | number;

function lift(operand: PauliOperand): PauliSum {
  if (typeof operand === 'object' && 'terms' in operand) return operand;
  return collect([{ qubits: [], paulis: '', coefficient: toComplex(operand) }], 0);
}

/** The sum of the operands. */
export function addPaulis(...operands: readonly PauliOperand[]): PauliSum {
  const sums = operands.map(lift);
  const numQubits = sums.reduce((max, sum) => Math.max(max, sum.numQubits), 0);
  return collect(
    sums.flatMap(({ terms }) => terms),
    numQubits,
  );
}

/** a − b. */
export function subtractPaulis(a: PauliOperand, b: PauliOperand): PauliSum {
  return addPaulis(a, multiplyPaulis(-1, b));
}

function* products(a: PauliSum, b: PauliSum, anticommutingOnly = false): Generator<PauliTerm> {
  for (const left of a.terms) {
    for (const right of b.terms) {
      if (anticommutingOnly && commutes(left, right)) continue;
      const { product, quarterTurns } = multiplyStrings(left, right);
      const [x, y] = [left.coefficient, right.coefficient];
      const sign = quarterTurns & 2 ? -1 : 1;
      const re = sign * (x.re * y.re - x.im * y.im);
      const im = sign * (x.re * y.im + x.im * y.re);
      yield { ...product, coefficient: quarterTurns & 1 ? { re: -im, im: re } : { re, im } };
    }
  }
}

/** The operator product, in the order given. A number scales the rest. */
export function multiplyPaulis(...operands: readonly PauliOperand[]): PauliSum {
  return operands.map(lift).reduce((a, b) => collect(products(a, b), Math.max(a.numQubits, b.numQubits)), lift(1));
}

/** ab − ba. Pairs of terms that commute leave no rounding error behind. */
export function commutator(a: PauliSum, b: PauliSum): PauliSum {
  return multiplyPaulis(2, collect(products(a, b, true), Math.max(a.numQubits, b.numQubits)));
}

/** The Hermitian conjugate. */
export function adjointPauli({ numQubits, terms }: PauliSum): PauliSum {
  const conjugated = terms.map((term) => ({
    ...term,
    coefficient: { ...term.coefficient, im: 0 - term.coefficient.im },
  }));
  return { numQubits, terms: conjugated };
}

/** Drops the terms whose coefficient has a modulus of at most `cutoff`. */
export function prunePauli({ numQubits, terms }: PauliSum, cutoff = 1e-12): PauliSum {
  return { numQubits, terms: terms.filter(({ coefficient: { re, im } }) => Math.hypot(re, im) > cutoff) };
}

/** Whether every coefficient agrees to within `tolerance`, whatever the order of terms and the widths. */
export function equalPaulis(a: PauliOperand, b: PauliOperand, tolerance = 1e-12): boolean {
  return prunePauli(subtractPaulis(a, b), tolerance).terms.length === 0;
}

/** Whether both hold the same strings, whatever their coefficients. */
export function samePauliStrings(a: PauliSum, b: PauliSum): boolean {
  const keys = new Set(a.terms.map(sparseText));
  return keys.size === b.terms.length && b.terms.every((term) => keys.has(sparseText(term)));
}

/** Whether the sum is a multiple of the identity. */
export function isConstantPauli({ terms }: PauliSum): boolean {
  return terms.every(({ qubits }) => qubits.length === 0);
}

/** Deals the terms, in order, into `count` sums whose sizes differ by at most 1. */
export function splitTerms({ numQubits, terms }: PauliSum, count: number): PauliSum[] {
  checkInteger('count', count, 1, 2 ** 24);
  let end = 0;
  const sizes = apportion(terms.length, new Array<number>(count).fill(1));
  return sizes.map((size) => ({ numQubits, terms: terms.slice(end, (end += size)) }));
}
