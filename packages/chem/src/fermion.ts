import { QError } from '@q/core';
import type { Complex } from '@q/core';

/** a† on a mode if `creates`, and otherwise a. */
export type Ladder = readonly [mode: number, creates: boolean];

/** A product of ladder operators, of which the last acts first. */
export interface FermionTerm {
  readonly ladders: readonly Ladder[];
  readonly coefficient: Complex;
}

/** A sum of products of creation and annihilation operators. */
export interface FermionOperator {
  readonly terms: readonly FermionTerm[];
}

export const times = (a: Complex, b: Complex): Complex => ({
  re: a.re * b.re - a.im * b.im,
  im: a.re * b.im + a.im * b.re,
});

/** One term, as OpenFermion writes it: `3^ 1` is a†₃ a₁, and the empty text is the identity. */
export function fermion(text: string, coefficient: number | Complex = 1): FermionOperator {
  const ladders = text
    .split(/\s+/)
    .filter(Boolean)
    .map((word): Ladder => {
      if (!/^\d{1,6}\^?$/.test(word))
        throw new QError('PARSE_ERROR', `"${word}" is not a ladder operator such as 3 or 3^.`);
      return [parseInt(word), word.endsWith('^')];
    });
  return {
    terms: [{ ladders, coefficient: typeof coefficient === 'number' ? { re: coefficient, im: 0 } : coefficient }],
  };
}

/** The sum. Equal products are merged, and those that cancel are dropped. */
export function addFermions(...operators: FermionOperator[]): FermionOperator {
  const merged = new Map<string, FermionTerm>();
  for (const { ladders, coefficient } of operators.flatMap(({ terms }) => terms)) {
    const { re, im } = merged.get(String(ladders))?.coefficient ?? { re: 0, im: 0 };
    merged.set(String(ladders), { ladders, coefficient: { re: re + coefficient.re, im: im + coefficient.im } });
  }
  return { terms: [...merged.values()].filter(({ coefficient }) => coefficient.re !== 0 || coefficient.im !== 0) };
}

/** The product, in the order given. */
export function multiplyFermions(...operators: FermionOperator[]): FermionOperator {
  const pairwise = (a: FermionOperator, b: FermionOperator): FermionOperator => ({
    terms: a.terms.flatMap((left) =>
      b.terms.map((right) => ({
        ladders: [...left.ladders, ...right.ladders],
        coefficient: times(left.coefficient, right.coefficient),
      })),
    ),
  });
  return addFermions(operators.reduce(pairwise, fermion('')));
}

/** The Hermitian conjugate. */
export function adjointFermion({ terms }: FermionOperator): FermionOperator {
  return {
    terms: terms.map(({ ladders, coefficient: { re, im } }) => ({
      ladders: ladders.map(([mode, creates]): Ladder => [mode, !creates]).reverse(),
      coefficient: { re, im: 0 - im },
    })),
  };
}

function ordered({ ladders, coefficient }: FermionTerm): FermionTerm[] {
  for (let i = 1; i < ladders.length; i++) {
    const [left, right] = [ladders[i - 1]!, ladders[i]!];
    if (left[1] === right[1] && left[0] === right[0]) return [];
    if (left[1] === right[1] ? left[0] > right[0] : left[1]) continue;
    const swapped = ordered({
      ladders: ladders.toSpliced(i - 1, 2, right, left),
      coefficient: times(coefficient, { re: -1, im: 0 }),
    });
    return left[0] === right[0]
      ? [...swapped, ...ordered({ ladders: ladders.toSpliced(i - 1, 2), coefficient })]
      : swapped;
  }
  return [{ ladders, coefficient }];
}

/** The same operator, with creation before annihilation and higher modes first. Equal operators have equal terms then. */
export function normalOrdered({ terms }: FermionOperator): FermionOperator {
  return addFermions({ terms: terms.flatMap(ordered) });
}
