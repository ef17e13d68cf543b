import { QError } from '@q/core';
import { plural } from '@q/core/internal';
import { checkExpansion, forEachLetter, keyWords } from './expansion.js';
import type { PauliExpansion } from './expansion.js';

/** A qubit's state as its expectation values of X, Y and Z: |0⟩ is `[0, 0, 1]` and |+⟩ is `[1, 0, 0]`. */
export type BlochVector = readonly [x: number, y: number, z: number];

/** ⟨0…0|A|0…0⟩. */
export function traceWithZeroState(expansion: PauliExpansion): number {
  checkExpansion(expansion);
  const { keys, coefficients } = expansion;
  const words = keyWords(expansion.numQubits);
  let sum = 0;
  for (let index = 0; index < coefficients.length; index++) {
    let flips = 0;
    for (let word = 0; word < words; word += 2) flips |= keys[index * words + word]!;
    if (flips === 0) sum += coefficients[index]!;
  }
  return sum;
}

/** Tr(Aρ), where ρ has qubit i in the state `qubits[i]`, pure or mixed. */
export function traceWithProductState(expansion: PauliExpansion, qubits: readonly BlochVector[]): number {
  checkExpansion(expansion);
  if (qubits.length !== expansion.numQubits) {
    const message = `The expansion has ${plural(expansion.numQubits, 'qubit')}, but the state has ${qubits.length}.`;
    throw new QError('INVALID_ARGUMENT', message);
  }
  const bad = qubits.findIndex((vector) => vector.length !== 3 || !(Math.hypot(...vector) <= 1 + 1e-9));
  if (bad >= 0)
    throw new QError('INVALID_ARGUMENT', `The state of qubit ${bad} must be [x, y, z] of length at most 1.`);
  const byLetter = Float64Array.from(qubits.flatMap(([x, y, z]) => [1, x, z, y]));
  let sum = 0;
  let product = 0;
  const multiply = (qubit: number, letter: number): void => void (product *= byLetter[4 * qubit + letter]!);
  expansion.coefficients.forEach((coefficient, index) => {
    product = coefficient;
    forEachLetter(expansion, index, multiply);
    sum += product;
  });
  return sum;
}

/** Tr(AB)/2^n, which is the sum of the products of the coefficients that the two have for each string. */
export function traceWithExpansion(a: PauliExpansion, b: PauliExpansion): number {
  checkExpansion(a);
  checkExpansion(b);
  if (a.numQubits !== b.numQubits) {
    throw new QError('INVALID_ARGUMENT', `The expansions have ${a.numQubits} and ${b.numQubits} qubits.`);
  }
  if (a.coefficients.length > b.coefficients.length) return traceWithExpansion(b, a);
  const words = keyWords(a.numQubits);
  const bits = 33 - Math.clz32(a.coefficients.length);
  const table = new Int32Array(2 ** bits).fill(-1);
  /** Where the table has the key of term `index`, or would have it. */
  const find = (keys: Uint32Array, index: number): number => {
    let hash = 0;
    for (let word = 0; word < words; word++)
      hash = Math.imul(hash ^ (hash >>> 15) ^ keys[index * words + word]!, 0x9e3779b1);
    for (let at = hash >>> (32 - bits); ; at = (at + 1) % table.length) {
      const entry = table[at]!;
      if (entry < 0) return at;
      let word = 0;
      while (word < words && a.keys[entry * words + word] === keys[index * words + word]) word++;
      if (word === words) return at;
    }
  };
  a.coefficients.forEach((_, index) => (table[find(a.keys, index)] = index));
  return b.coefficients.reduce((sum, coefficient, index) => {
    const entry = table[find(b.keys, index)]!;
    return entry < 0 ? sum : sum + coefficient * a.coefficients[entry]!;
  }, 0);
}
