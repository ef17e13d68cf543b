import { QError } from '@q/core';
import type { PauliSum, PauliTerm } from '@q/core';
import { checkInteger } from '@q/core/internal';
import { times } from './fermion.js';
import type { FermionOperator } from './fermion.js';

/** Qubit j holds the parity of mode j alone, of the modes up to j, or of a range that ends at j as in a Fenwick tree. */
export type FermionMapping = 'jordan-wigner' | 'parity' | 'bravyi-kitaev';

/** Sets of qubits for one mode: those that it flips, and those whose parities give the modes below it and up to it. */
export interface ModeMasks {
  readonly flips: bigint;
  readonly below: bigint;
  readonly through: bigint;
}

/** Sums of integrals leave rounding errors up to this, in hartree. */
const NEGLIGIBLE = 1e-12;
const MAX_MODES = 4096;

const FIRST_MODE: Readonly<Record<FermionMapping, (qubit: number) => number>> = {
  'jordan-wigner': (qubit) => qubit,
  parity: () => 0,
  'bravyi-kitaev': (qubit) => qubit & (qubit + 1),
};

export function masksOf(mapping: FermionMapping, numModes: number): ModeMasks[] {
  if (!Object.hasOwn(FIRST_MODE, mapping))
    throw new QError('INVALID_ARGUMENT', `mapping must be ${Object.keys(FIRST_MODE).join(', ')}, not ${mapping}.`);
  checkInteger('The number of modes', numModes, 0, MAX_MODES);
  const masks: ModeMasks[] = [];
  for (let mode = 0; mode < numModes; mode++) {
    let flips = 0n;
    for (let qubit = mode; qubit < numModes; qubit++)
      if (FIRST_MODE[mapping](qubit) <= mode) flips |= 1n << BigInt(qubit);
    const through = (masks[FIRST_MODE[mapping](mode) - 1]?.through ?? 0n) | (1n << BigInt(mode));
    masks.push({ flips, below: masks[mode - 1]?.through ?? 0n, through });
  }
  return masks;
}

export function qubitsIn(mask: bigint): number[] {
  return [...mask.toString(2)].reverse().flatMap((bit, qubit) => (bit === '1' ? [qubit] : []));
}

function isOdd(mask: bigint): boolean {
  let odd = false;
  for (let rest = mask; rest; rest &= rest - 1n) odd = !odd;
  return odd;
}

/** a† = X_flips·(Z_below + Z_through)/2, and a is the same with a minus. Products are kept as X^x·Z^z until the end. */
export function encoded({ terms }: FermionOperator, masks: readonly ModeMasks[]): PauliSum {
  const width = BigInt(masks.length);
  const sums = new Map<bigint, { re: number; im: number }>();
  for (const { ladders, coefficient } of terms) {
    const visit = (next: number, x: bigint, z: bigint, weight: number): void => {
      if (next === ladders.length) {
        const key = (x << width) | z;
        const sum = sums.get(key) ?? sums.set(key, { re: 0, im: 0 }).get(key)!;
        sum.re += weight * coefficient.re;
        sum.im += weight * coefficient.im;
        return;
      }
      const [mode, creates] = ladders[next]!;
      const { flips, below, through } = masks[mode]!;
      const half = isOdd(z & flips) ? -weight / 2 : weight / 2;
      visit(next + 1, x ^ flips, z ^ below, half);
      visit(next + 1, x ^ flips, z ^ through, creates ? half : -half);
    };
    visit(0, 0n, 0n, 1);
  }
  const kept = [...sums].filter(([, { re, im }]) => Math.hypot(re, im) > NEGLIGIBLE);
  const strings = kept.map(([key, sum]): PauliTerm => {
    const [x, z] = [key >> width, BigInt.asUintN(masks.length, key)];
    const qubits = qubitsIn(x | z);
    const paulis = qubits
      .map((qubit) => 'IXZY'[Number((x >> BigInt(qubit)) & 1n) + 2 * Number((z >> BigInt(qubit)) & 1n)])
      .join('');
    // XZ = −iY.
    const { re, im } = qubitsIn(x & z).reduce((value) => times(value, { re: 0, im: -1 }), sum);
    return { qubits, paulis, coefficient: { re: re + 0, im: Math.abs(im) > NEGLIGIBLE ? im : 0 } };
  });
  return { numQubits: masks.length, terms: strings };
}

/** The operator on one qubit for each mode. Terms of at most 10⁻¹² are dropped. */
export function toQubits(
  operator: FermionOperator,
  { mapping = 'jordan-wigner', numModes }: { readonly mapping?: FermionMapping; readonly numModes?: number } = {},
): PauliSum {
  const needed = operator.terms.reduce((most, { ladders }) => Math.max(most, ...ladders.map(([mode]) => mode + 1)), 0);
  checkInteger('numModes', numModes ?? needed, needed);
  return encoded(operator, masksOf(mapping, numModes ?? needed));
}
