import { QError } from '@q/core';
import type { Complex, PauliSum } from '@q/core';
import { denseText } from './strings.js';
import { pauliSum } from './sum.js';

const reversed = (word: string): string => [...word].reverse().join('');

/** The list that Qiskit's `SparsePauliOp.from_list` takes, in whose labels qubit 0 comes last. */
export function toQiskitPaulis({ numQubits, terms }: PauliSum): [label: string, coefficient: Complex][] {
  return terms.map((term) => [reversed(denseText(term, numQubits)), term.coefficient]);
}

/** Reads the list that Qiskit's `SparsePauliOp.to_list` gives, in whose labels qubit 0 comes last. */
export function fromQiskitPaulis(list: readonly (readonly [label: string, coefficient: number | Complex])[]): PauliSum {
  if (list.some(([label]) => label.length !== list[0]![0].length)) {
    throw new QError('INVALID_OBSERVABLE', 'The labels differ in length.');
  }
  return pauliSum(list.map(([label, coefficient]) => ({ paulis: reversed(label), coefficient })));
}

/** Each term as bits: X sets `x`, Z sets `z`, and Y sets both, with no change to the coefficient. */
export function toSymplectic({ numQubits, terms }: PauliSum): { x: boolean[]; z: boolean[]; coefficient: Complex }[] {
  return terms.map((term) => {
    const letters = [...denseText(term, numQubits)];
    const bits = (letter: string): boolean[] => letters.map((other) => other === letter || other === 'Y');
    return { x: bits('X'), z: bits('Z'), coefficient: term.coefficient };
  });
}

const CUDAQ_LETTERS = 'IXZY';

/** CUDA-Q's serialised form: for each term a code per qubit (I 0, X 1, Z 2, Y 3), re and im; then the term count. */
export function toCudaqData({ numQubits, terms }: PauliSum): number[] {
  const rows = terms.flatMap((term) => [
    ...Array.from(denseText(term, numQubits), (letter) => CUDAQ_LETTERS.indexOf(letter)),
    term.coefficient.re,
    term.coefficient.im,
  ]);
  return [...rows, terms.length];
}

/** Reads CUDA-Q's serialised form. */
export function fromCudaqData(data: readonly number[]): PauliSum {
  const count = data.at(-1) ?? NaN;
  if (count === 0 && data.length === 1) return pauliSum([]);
  const stride = (data.length - 1) / count;
  if (!Number.isInteger(count) || !Number.isInteger(stride) || stride < 2) {
    throw new QError('INVALID_OBSERVABLE', `${data.length} numbers cannot hold ${count} terms of equal width.`);
  }
  const terms = Array.from({ length: count }, (_, t) => {
    const row = data.slice(t * stride, (t + 1) * stride);
    const [re, im] = row.splice(-2) as [number, number];
    return { paulis: row.map((code) => CUDAQ_LETTERS[code] ?? '?').join(''), coefficient: { re, im } };
  });
  return pauliSum(terms);
}
