import { QError } from '@q/core';
import type { Complex } from '@q/core';

/** A number, or one for each state of a batch. */
export type Scalars = number | Complex | readonly (number | Complex)[];

/** Constant, or a function of the time and of any parameters. */
export type Coefficient = Scalars | ((time: number, parameters: readonly number[]) => Scalars);

export type Entry = readonly [row: number, column: number, value: Complex];

/** A matrix on a few modes, by its entries that are not zero. `modes[0]` is the fastest digit of an index. */
export interface Factor {
  readonly modes: readonly number[];
  readonly entries: readonly Entry[];
  readonly side: 'ket' | 'bra';
}

/** ρ → c·K·ρ·B, where K and B are the products of each side's factors in the order listed, and c is that of the coefficients. */
export interface Term {
  readonly coefficients: readonly Coefficient[];
  readonly factors: readonly Factor[];
}

/** A sum of products. `modes()` makes the elementary ones. */
export interface Operator {
  /** Mode 0 is the fastest digit of an index, as qubit 0 is. */
  readonly dims: readonly number[];
  readonly terms: readonly Term[];
}

export const toComplex = (value: number | Complex): Complex =>
  typeof value === 'number' ? { re: value, im: 0 } : value;

export const times = (a: Complex, b: Complex): Complex => ({
  re: a.re * b.re - a.im * b.im,
  im: a.re * b.im + a.im * b.re,
});

export const conjugate = ({ re, im }: Complex): Complex => ({ re, im: -im });

export const sizeOf = (dims: readonly number[]): number => dims.reduce((a, b) => a * b, 1);

export function checkSameModes(parts: readonly { readonly dims: readonly number[] }[]): readonly number[] {
  const shapes = new Set(parts.map((part) => `[${part?.dims}]`));
  if (shapes.size === 1 && parts[0]?.dims) return parts[0].dims;
  throw new QError(
    'INVALID_ARGUMENT',
    `Operators and states must have the same modes, not ${[...shapes].join(' and ') || 'none'}.`,
  );
}

/** The sum of operators on the same modes. */
export function addOperators(...operators: Operator[]): Operator {
  return { dims: checkSameModes(operators), terms: operators.flatMap(({ terms }) => terms) };
}

/** The operator times a number, a batch of numbers, or a function of time and parameters. */
export function scaleOperator(coefficient: Coefficient, { dims, terms }: Operator): Operator {
  return { dims, terms: terms.map((term) => ({ ...term, coefficients: [coefficient, ...term.coefficients] })) };
}

/** a − b. */
export function subtractOperators(a: Operator, b: Operator): Operator {
  return addOperators(a, scaleOperator(-1, b));
}

/** The matrix product, in the order given, on each side. */
export function multiplyOperators(...operators: Operator[]): Operator {
  const dims = checkSameModes(operators);
  const pairwise = (left: readonly Term[], { terms }: Operator): Term[] =>
    left.flatMap((a) =>
      terms.map((b) => ({
        coefficients: [...a.coefficients, ...b.coefficients],
        factors: [...a.factors, ...b.factors],
      })),
    );
  return { dims, terms: operators.reduce(pairwise, [{ coefficients: [], factors: [] }]) };
}

/** The same matrices on the other side: ρ → Aρ becomes ρ → ρA. */
export function dualOperator({ dims, terms }: Operator): Operator {
  return {
    dims,
    terms: terms.map((term) => ({
      ...term,
      factors: term.factors.map((factor) => ({ ...factor, side: factor.side === 'ket' ? 'bra' : 'ket' })),
    })),
  };
}

/** The operator with one more part, which is scaled and, if `dual`, moved to the other side. */
export function appendOperator(
  operator: Operator,
  part: Operator,
  coefficient: Coefficient = 1,
  dual = false,
): Operator {
  return addOperators(operator, scaleOperator(coefficient, dual ? dualOperator(part) : part));
}

/** The Hermitian conjugate of each side, and of the coefficients. */
export function adjointOperator({ dims, terms }: Operator): Operator {
  const conjugated = (value: Scalars): Scalars =>
    Array.isArray(value) ? value.map(toComplex).map(conjugate) : conjugate(toComplex(value as Complex));
  // Terms that shared a function go on sharing one, so that it is called once.
  const made = new Map<Coefficient, Coefficient>();
  const mirror = (given: Coefficient): Coefficient => {
    if (!made.has(given))
      made.set(
        given,
        typeof given === 'function' ? (time, parameters) => conjugated(given(time, parameters)) : conjugated(given),
      );
    return made.get(given)!;
  };
  const flipped = (factor: Factor): Factor => ({
    ...factor,
    entries: factor.entries.map(([row, column, value]) => [column, row, conjugate(value)]),
  });
  return {
    dims,
    terms: terms.map(({ coefficients, factors }) => ({
      coefficients: coefficients.map(mirror),
      factors: factors.map(flipped).reverse(),
    })),
  };
}

/** −iH − ½ΣL†L, which moves a pure state between jumps. */
export function drift(hamiltonian: Operator, jumps: readonly Operator[] = []): Operator {
  const losses = jumps.map((jump) => scaleOperator(-0.5, multiplyOperators(adjointOperator(jump), jump)));
  return addOperators(scaleOperator({ re: 0, im: -1 }, hamiltonian), ...losses);
}

/** ρ → −i[H, ρ] + Σ (LρL† − ½{L†L, ρ}). A jump's rate goes in as its square root. */
export function lindbladian(hamiltonian: Operator, jumps: readonly Operator[] = []): Operator {
  const between = drift(hamiltonian, jumps);
  return addOperators(
    between,
    dualOperator(adjointOperator(between)),
    ...jumps.map((jump) => multiplyOperators(jump, dualOperator(adjointOperator(jump)))),
  );
}
