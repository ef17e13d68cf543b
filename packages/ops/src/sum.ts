import { MAX_WIDTH } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Complex, PauliSum, PauliTerm } from '@q/core';
import { checkInteger } from '@q/core/internal';
import { sparseText } from './strings.js';

/** A term as it is handy to write: its qubits in any order, letters I allowed, and a coefficient of 1 by default. */
export interface TermSpec {
  /** Letter j acts on `qubits[j]`. */
  readonly paulis: string;
  /** By default 0, 1, 2 and so on, which makes `paulis` dense text. */
  readonly qubits?: readonly number[];
  readonly coefficient?: number | Complex;
}

/** Refuses a number whose parts are not both finite. */
export function toComplex(value: number | Complex): Complex {
  const { re, im } = typeof value === 'object' && value ? value : { re: value, im: 0 };
  if (!Number.isFinite(re) || !Number.isFinite(im)) {
    throw new QError('INVALID_OBSERVABLE', `A coefficient must be a finite number, not ${im ? `${re} + ${im}i` : re}.`);
  }
  return { re, im };
}

/** Adds up like terms, in order of first appearance, and drops those that come to exactly 0. */
export function collect(terms: Iterable<PauliTerm>, numQubits: number): PauliSum {
  const byString = new Map<string, PauliTerm>();
  for (const { qubits, paulis, coefficient } of terms) {
    const key = sparseText({ qubits, paulis });
    const { re, im } = byString.get(key)?.coefficient ?? { re: 0, im: 0 };
    const total = toComplex({ re: re + coefficient.re, im: im + coefficient.im });
    byString.set(key, { qubits, paulis, coefficient: total });
  }
  return { numQubits, terms: [...byString.values()].filter(({ coefficient: { re, im } }) => re !== 0 || im !== 0) };
}

/**
 * A sum from its terms. Its width is `numQubits`, or else just enough for the qubits named.
 * @example pauliSum([{ paulis: 'ZZ', qubits: [0, 5], coefficient: 0.5 }, { paulis: 'XI' }])
 */
export function pauliSum(terms: readonly TermSpec[], numQubits?: number): PauliSum {
  if (numQubits !== undefined) checkInteger('numQubits', numQubits, 0, MAX_WIDTH);
  let width = numQubits ?? 0;
  const checked = terms.map(({ paulis, qubits = Array.from(paulis, (_, i) => i), coefficient = 1 }, t): PauliTerm => {
    const refuse = (reason: string): never => {
      throw new QError('INVALID_OBSERVABLE', `Term ${t + 1} ${reason}.`);
    };
    if (!/^[IXYZ]*$/.test(paulis)) refuse('has a letter other than I, X, Y and Z');
    if (qubits.length !== paulis.length) refuse(`has ${paulis.length} letters for ${qubits.length} qubits`);
    if (new Set(qubits).size < qubits.length) refuse('names a qubit twice');
    for (const qubit of qubits) {
      const limit = numQubits ?? MAX_WIDTH;
      if (!Number.isInteger(qubit) || qubit < 0 || qubit >= limit) refuse(`names qubit ${qubit} of ${limit}`);
      width = Math.max(width, qubit + 1);
    }
    const order = [...qubits.keys()].filter((j) => paulis[j] !== 'I').sort((a, b) => qubits[a]! - qubits[b]!);
    return {
      qubits: order.map((j) => qubits[j]!),
      paulis: order.map((j) => paulis[j]).join(''),
      coefficient: toComplex(coefficient),
    };
  });
  return collect(checked, width);
}
