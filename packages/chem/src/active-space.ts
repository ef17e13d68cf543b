import { QError } from '@q/core';
import { checkInteger } from '@q/core/internal';
import { tabulate } from './square.js';

/** An electronic Hamiltonian in real orthonormal orbitals, in hartree. The reference state fills the first orbitals. */
export interface OrbitalIntegrals {
  readonly numOrbitals: number;
  readonly electrons: readonly [up: number, down: number];
  /** How many orbitals are the atoms' closed inner shells, if that is known. */
  readonly coreOrbitals?: number;
  /** The nuclei's repulsion, and the energy of any frozen electrons. */
  readonly constant: number;
  /** h_pq at p·n + q. */
  readonly oneBody: Float64Array;
  /** (pq|rs), in the chemists' order, at ((p·n + q)·n + r)·n + s. */
  readonly twoBody: Float64Array;
  /** If spin down has orbitals of its own: its integrals, and (pq|rs) with p and q up, and r and s down. */
  readonly down?: { readonly oneBody: Float64Array; readonly twoBody: Float64Array; readonly mixed: Float64Array };
}

/** The integrals by spin, which is 0 for up. The bra and the ket of a repulsion are pairs p·n + q. */
export function bySpin({ numOrbitals: n, oneBody, twoBody, down }: OrbitalIntegrals): {
  one: Float64Array[];
  two: Float64Array[][];
} {
  const other = down ?? { oneBody, twoBody, mixed: twoBody };
  const swapped = down ? tabulate(n * n, (bra, ket) => down.mixed[ket * n * n + bra]!) : twoBody;
  return {
    one: [oneBody, other.oneBody],
    two: [
      [twoBody, other.mixed],
      [swapped, other.twoBody],
    ],
  };
}

/** Give at most one of `frozenCore` and `activeElectrons`. */
export interface ActiveSpaceOptions {
  /** Keeps the inner shells, or this many of the lowest orbitals, filled. */
  readonly frozenCore?: boolean | number;
  /** Freezes the lowest orbitals until this many electrons are left. */
  readonly activeElectrons?: number;
  /** How many orbitals to keep above the frozen ones; or which, in which case the other filled ones are frozen. */
  readonly activeOrbitals?: number | readonly number[];
}

function orbitalsFor(
  { numOrbitals, electrons: [up, down], coreOrbitals }: OrbitalIntegrals,
  options: ActiveSpaceOptions,
): [frozen: number[], active: number[]] {
  const { frozenCore = false, activeElectrons, activeOrbitals } = options;
  const all = [...new Array(numOrbitals).keys()];
  if (
    [frozenCore !== false, activeElectrons !== undefined, typeof activeOrbitals === 'object'].filter(Boolean).length > 1
  )
    throw new QError('INVALID_ARGUMENT', 'Give only one of frozenCore, activeElectrons and a list of orbitals.');
  if (typeof activeOrbitals === 'object') {
    for (const orbital of activeOrbitals) checkInteger('An active orbital', orbital, 0, numOrbitals - 1);
    const rest = all.filter((orbital) => !activeOrbitals.includes(orbital));
    if (rest.length === numOrbitals || rest.some((orbital) => orbital >= down && orbital < up))
      throw new QError(
        'INVALID_ARGUMENT',
        'The active orbitals must be one or more, and include every singly occupied one.',
      );
    return [rest.filter((orbital) => orbital < down), all.filter((orbital) => activeOrbitals.includes(orbital))];
  }
  if (frozenCore === true && coreOrbitals === undefined)
    throw new QError(
      'INVALID_ARGUMENT',
      'These integrals do not name their atoms. Give the number of orbitals to freeze, or of active electrons.',
    );
  const frozen =
    activeElectrons === undefined
      ? frozenCore === true
        ? coreOrbitals!
        : Number(frozenCore)
      : (up + down - activeElectrons) / 2;
  checkInteger(
    activeElectrons === undefined ? 'frozenCore' : 'Half the inactive electrons',
    frozen,
    0,
    Math.min(down, numOrbitals - 1),
  );
  const count = activeOrbitals ?? numOrbitals - frozen;
  checkInteger('activeOrbitals', count, Math.max(1, up - frozen), numOrbitals - frozen);
  return [all.slice(0, frozen), all.slice(frozen, frozen + count)];
}

/** The Hamiltonian of some orbitals, in the mean field of the frozen electrons. */
export function activeSpace(integrals: OrbitalIntegrals, options: ActiveSpaceOptions): OrbitalIntegrals {
  const { numOrbitals: n, electrons } = integrals;
  const { one, two } = bySpin(integrals);
  const [frozen, active] = orbitalsFor(integrals, options);
  const m = active.length;
  const field = (spin: number, p: number, q: number): number =>
    frozen.reduce(
      (sum, i) => {
        const direct = (p * n + q) * n * n + i * n + i;
        return (
          sum + two[spin]![0]![direct]! + two[spin]![1]![direct]! - two[spin]![spin]![((p * n + i) * n + i) * n + q]!
        );
      },
      one[spin]![p * n + q]!,
    );
  const pairs = active.flatMap((p) => active.map((q) => p * n + q));
  const oneBody = (spin: number): Float64Array => tabulate(m, (p, q) => field(spin, active[p]!, active[q]!));
  const twoBody = (a: number, b: number): Float64Array =>
    tabulate(m * m, (bra, ket) => two[a]![b]![pairs[bra]! * n * n + pairs[ket]!]!);
  return {
    numOrbitals: m,
    electrons: [electrons[0] - frozen.length, electrons[1] - frozen.length],
    constant: determinantEnergy(integrals, [frozen, frozen]),
    oneBody: oneBody(0),
    twoBody: twoBody(0, 0),
    ...(integrals.down && { down: { oneBody: oneBody(1), twoBody: twoBody(1, 1), mixed: twoBody(0, 1) } }),
  };
}

/** The energy of the state that fills these orbitals of each spin. */
function determinantEnergy(integrals: OrbitalIntegrals, orbitals: readonly (readonly number[])[]): number {
  const [n, { one, two }] = [integrals.numOrbitals, bySpin(integrals)];
  const filled = orbitals.flatMap((own, spin) => own.map((orbital) => [orbital, spin] as const));
  let energy = integrals.constant;
  for (const [i, spin] of filled) {
    energy += one[spin]![i * n + i]!;
    for (const [j, other] of filled) {
      const table = two[spin]![other]!;
      energy +=
        (table[((i * n + i) * n + j) * n + j]! - (spin === other ? table[((i * n + j) * n + j) * n + i]! : 0)) / 2;
    }
  }
  return energy;
}

/** The energy of the state that fills the first orbitals. */
export function referenceEnergy(integrals: OrbitalIntegrals): number {
  return determinantEnergy(
    integrals,
    integrals.electrons.map((count) => [...new Array<number>(count).keys()]),
  );
}
