import type { SmallPauli } from '../clifford/gates.js';
import type { VirtualPauli } from '../tableau/tableau.js';

export const bitOf = (qubit: number): bigint => 1n << BigInt(qubit);

function countOnes(bits: bigint | number): number {
  return bits.toString(2).replaceAll('0', '').length;
}

/** The product of the letters that `x` and `z` spell, with the sign +1. */
export function hermitian<Bits extends bigint | number>(x: Bits, z: Bits): { phase: number; x: Bits; z: Bits } {
  return { phase: countOnes(x & z) & 3, x, z };
}

/** +1 or −1, for a Hermitian string. */
export function signOf({ phase, x, z }: VirtualPauli): number {
  return 1 - ((phase - countOnes(x & z)) & 2);
}

export function multiply(a: VirtualPauli, b: VirtualPauli): VirtualPauli {
  return { phase: (a.phase + b.phase + 2 * countOnes(a.z & b.x)) & 3, x: a.x ^ b.x, z: a.z ^ b.z };
}

/** The string's phase and its letters on `qubits`, numbered by their place in that list. */
export function restrict({ phase, x, z }: VirtualPauli, qubits: readonly number[]): SmallPauli {
  const pick = (bits: bigint): number =>
    qubits.reduce((all, qubit, j) => (bits & bitOf(qubit) ? all | (1 << j) : all), 0);
  return { phase, x: pick(x), z: pick(z) };
}

const anticommute = (a: VirtualPauli, b: VirtualPauli): boolean => countOnes((a.x & b.z) ^ (a.z & b.x)) % 2 === 1;

/** exp(iπG/4)·P·exp(−iπG/4), which is what `Tableau.turn` makes of each string. */
export function turned(pauli: VirtualPauli, axis: VirtualPauli): VirtualPauli {
  return anticommute(pauli, axis) ? multiply(pauli, { ...axis, phase: axis.phase + 3 }) : pauli;
}

/** The axes of one or two turns that take a Hermitian string to +Z on one of its qubits, and that qubit's mask. */
export function turnsOntoZ(pauli: VirtualPauli): { axes: VirtualPauli[]; mask: bigint } {
  const mask = pauli.x ? pauli.x & -pauli.x : pauli.z & -pauli.z;
  const axes = pauli.x ? [] : [{ phase: 0, x: mask, z: 0n }];
  const { phase, x, z } = axes.reduce(turned, pauli);
  return { axes: [...axes, { phase: (phase + 1) & 3, x, z: z ^ mask }], mask };
}
