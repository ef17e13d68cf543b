import { QError } from '@q/core';
import type { PauliString, PauliSum, PauliTerm } from '@q/core';

/** A real combination of distinct Pauli strings, packed into two arrays. It is plain data. */
export interface PauliExpansion {
  readonly numQubits: number;
  /**
   * Each term has two words for every 32 qubits: their X bits, then their Z bits, with the lowest qubit in bit 0.
   * A Y sets both.
   */
  readonly keys: Uint32Array;
  readonly coefficients: Float64Array;
}

/** A letter's position is its X bit plus twice its Z bit. */
export const LETTERS = 'IXZY';

/** The 32-bit words in one term's key. */
export function keyWords(numQubits: number): number {
  return 2 * Math.max(1, Math.ceil(numQubits / 32));
}

/** Which bit of a key is the X bit of `qubit`. Its Z bit is 32 further on. */
function xBitOf(qubit: number): number {
  return 64 * (qubit >> 5) + (qubit & 31);
}

/** The bits that are set in the string's key, with each qubit moved to `positions[qubit]` if those are given. */
export function keyBits({ qubits, paulis }: PauliString, positions?: Int32Array): number[] {
  const bits = [];
  for (let j = 0; j < qubits.length; j++) {
    const bit = xBitOf(positions ? positions[qubits[j]!]! : qubits[j]!);
    if (paulis[j] === 'X' || paulis[j] === 'Y') bits.push(bit);
    if (paulis[j] === 'Z' || paulis[j] === 'Y') bits.push(bit + 32);
  }
  return bits;
}

/** Packs real terms for `numQubits` qubits, and adds up any that repeat. */
export function packTerms(terms: readonly PauliTerm[], numQubits: number, positions?: Int32Array): PauliExpansion {
  const words = keyWords(numQubits);
  const keys = new Uint32Array(words * terms.length);
  const coefficients = new Float64Array(terms.length);
  const indices = new Map<string, number>();
  for (const term of terms) {
    const bits = keyBits(term, positions);
    const name = bits.join();
    const index = indices.get(name) ?? indices.size;
    indices.set(name, index);
    for (const bit of bits) keys[index * words + (bit >> 5)]! |= 1 << bit;
    coefficients[index]! += term.coefficient.re;
  }
  return {
    numQubits,
    keys: keys.subarray(0, words * indices.size),
    coefficients: coefficients.subarray(0, indices.size),
  };
}

/** Calls `visit` for each qubit on which term `index` is not the identity, with the letter's place in `LETTERS`. */
export function forEachLetter(
  { numQubits, keys }: PauliExpansion,
  index: number,
  visit: (qubit: number, letter: number) => void,
): void {
  const words = keyWords(numQubits);
  for (let word = 0; word < words; word += 2) {
    const x = keys[index * words + word]!;
    const z = keys[index * words + word + 1]!;
    for (let rest = x | z; rest !== 0; rest &= rest - 1) {
      const bit = 31 - Math.clz32(rest & -rest);
      visit(16 * word + bit, ((x >>> bit) & 1) + 2 * ((z >>> bit) & 1));
    }
  }
}

/** Refuses an expansion whose arrays do not fit together. */
export function checkExpansion({ numQubits, keys, coefficients }: PauliExpansion): void {
  if (keys?.length !== keyWords(numQubits) * coefficients?.length) {
    throw new QError('INVALID_ARGUMENT', 'This is not a Pauli expansion; make one with propagate().');
  }
}

/** The expansion as a Pauli sum, largest terms first. That form takes about ten times the memory. */
export function expansionToPauliSum(expansion: PauliExpansion): PauliSum {
  checkExpansion(expansion);
  const terms = Array.from(expansion.coefficients, (re, index) => {
    const qubits: number[] = [];
    let paulis = '';
    forEachLetter(expansion, index, (qubit, letter) => {
      qubits.push(qubit);
      paulis += LETTERS[letter]!;
    });
    return { qubits, paulis, coefficient: { re, im: 0 } };
  });
  terms.sort((a, b) => Math.abs(b.coefficient.re) - Math.abs(a.coefficient.re));
  return { numQubits: expansion.numQubits, terms };
}
