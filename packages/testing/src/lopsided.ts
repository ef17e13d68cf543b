import { circuit } from '@q/circuit';
import { createRandom } from '@q/core';
import type { Circuit } from '@q/core';
import { shuffle } from '@q/core/internal';

/**
 * A circuit with no symmetry to hide a mistake: its qubits are unlike each other, phases turn into populations, and
 * qubits are read into shuffled bits. From 5 qubits on, one qubit is not read and one bit is never written.
 */
export function lopsidedCircuit(numQubits: number, seed = 0): Circuit {
  const random = createRandom(seed, 'lopsided', numQubits);
  const indices = (): number[] => shuffle(random, [...Array(numQubits).keys()]);
  const built = circuit(numQubits, numQubits);
  const order = indices();
  order.forEach((qubit, i) => built.ry(0.4 + (2.3 * i) / numQubits, qubit).rz(0.9 + 0.7 * i, qubit));
  for (let i = 1; i < numQubits; i++) {
    const pair = [order[i]!, order[i - 1]!] as const;
    if (i % 2 === 1) built.cx(...pair).t(pair[0]);
    else built.rzz(0.5 + 0.2 * i, ...pair).s(pair[1]);
  }
  order.forEach((qubit, i) => built.rx(0.8 - 0.25 * i, qubit));
  built.x(order[0]!);
  const clbits = indices();
  // No rotation by one place is the identity or, from three bits on, the reversal.
  for (let i = numQubits >= 5 ? 1 : 0; i < numQubits; i++) built.measure(clbits[i]!, clbits[(i + 1) % numQubits]!);
  return built.build();
}
