import { createRandom, resolveSeed } from '@q/core';
import type { PauliSum } from '@q/core';
import { checkInteger } from '@q/core/internal';
import { pauliSum } from './sum.js';

/** A sum of `numTerms` distinct, uniformly drawn strings, with real coefficients uniform on (−1, 1). */
export function randomPauliSum(numQubits: number, numTerms: number, { seed }: { seed?: number } = {}): PauliSum {
  checkInteger('numQubits', numQubits, 1);
  checkInteger('numTerms', numTerms, 0, Math.min(4 ** numQubits, 2 ** 23));
  const random = createRandom(resolveSeed(seed), 'pauli sum');
  const words = new Set<string>();
  while (words.size < numTerms) words.add(Array.from({ length: numQubits }, () => 'IXYZ'[random.int(4)]).join(''));
  return pauliSum(
    Array.from(words, (paulis) => ({ paulis, coefficient: 2 * random.float() - 1 })),
    numQubits,
  );
}
