import { QError } from '@q/core';
import type { PauliSum } from '@q/core';
import { checkInteger } from '@q/core/internal';
import { pauliSum, prunePauli } from '@q/ops';

export type Term = readonly [i: number, j: number, weight: number];

/** constant + Σ weight·x_i·x_j over bits x. A term with i = j is linear, and each pair is listed once, with i ≤ j. */
export interface Quadratic {
  readonly size: number;
  readonly constant: number;
  readonly terms: readonly Term[];
}

/** The most variables in a problem. */
export const MAX_VARIABLES = 1_000_000;

/** Checks the terms, and merges those on one pair. */
export function quadraticOf(size: number, terms: Iterable<Term>, constant = 0): Quadratic {
  checkInteger('The number of variables', size, 1, MAX_VARIABLES);
  const merged = new Map<number, number>();
  for (const [i, j, weight] of terms) {
    for (const index of [i, j]) checkInteger('A variable', index, 0, size - 1);
    if (!Number.isFinite(weight)) throw new QError('INVALID_ARGUMENT', `The weight of ${i} and ${j} is ${weight}.`);
    const key = Math.min(i, j) * size + Math.max(i, j);
    merged.set(key, (merged.get(key) ?? 0) + weight);
  }
  return {
    size,
    constant,
    terms: Array.from(merged, ([key, weight]): Term => [Math.floor(key / size), key % size, weight]).filter(
      (term) => term[2] !== 0,
    ),
  };
}

export function valueOf({ constant, terms }: Quadratic, bits: string): number {
  return terms.reduce((sum, [i, j, weight]) => (bits[i] === '1' && bits[j] === '1' ? sum + weight : sum), constant);
}

/** The diagonal operator with these values: x = (1 − Z)/2. */
export function hamiltonianOf({ size, constant, terms }: Quadratic): PauliSum {
  const z = (coefficient: number, ...qubits: number[]) => ({ paulis: 'Z'.repeat(qubits.length), qubits, coefficient });
  const parts = terms.flatMap(([i, j, w]) =>
    i === j ? [z(w / 2), z(-w / 2, i)] : [z(w / 4), z(-w / 4, i), z(-w / 4, j), z(w / 4, i, j)],
  );
  return prunePauli(
    pauliSum([z(constant), ...parts], size),
    1e-14 * terms.reduce((most, term) => Math.max(most, Math.abs(term[2])), 0),
  );
}

/** Each variable's neighbours and their weights. A linear term is its own neighbour. */
export function neighboursOf({ size, terms }: Quadratic): [other: number, weight: number][][] {
  const lists = Array.from({ length: size }, (): [number, number][] => []);
  for (const [i, j, weight] of terms) {
    lists[i]!.push([j, weight]);
    if (i !== j) lists[j]!.push([i, weight]);
  }
  return lists;
}
