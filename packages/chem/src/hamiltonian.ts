import { QError } from '@q/core';
import type { PauliSum } from '@q/core';
import { activeSpace, bySpin, referenceEnergy } from './active-space.js';
import type { ActiveSpaceOptions, OrbitalIntegrals } from './active-space.js';
import type { FermionOperator, FermionTerm, Ladder } from './fermion.js';
import { hartreeFock } from './hartree-fock.js';
import type { HartreeFockOptions } from './hartree-fock.js';
import { toQubits } from './mapping.js';
import type { FermionMapping } from './mapping.js';
import type { Molecule } from './molecule.js';

/** The basis, active space and mapping of `qubitProblem`. */
export interface QubitProblemOptions extends HartreeFockOptions, ActiveSpaceOptions {
  /** By default `jordan-wigner`. */
  readonly mapping?: FermionMapping;
}

/** A molecule on qubits. Energies are totals, in hartree. */
export interface QubitProblem {
  readonly hamiltonian: PauliSum;
  readonly mapping: FermionMapping;
  /** Those of the active space. */
  readonly integrals: OrbitalIntegrals;
  /** The energy of the state that fills the first orbitals. */
  readonly hartreeFockEnergy: number;
}

const NEGLIGIBLE = 1e-12;
/** 64 qubits, with some hundreds of thousands of terms. */
const MAX_ACTIVE_ORBITALS = 32;

/** The Hamiltonian in ladder operators. Mode 2p is orbital p with spin up, and mode 2p + 1 with spin down. */
export function fermionHamiltonian(integrals: OrbitalIntegrals): FermionOperator {
  const [{ numOrbitals: n, constant }, { one, two }] = [integrals, bySpin(integrals)];
  const terms: FermionTerm[] = [];
  const add = (re: number, ...modes: number[]): void => {
    if (Math.abs(re) > NEGLIGIBLE)
      terms.push({ ladders: modes.map((mode, i): Ladder => [mode, 2 * i < modes.length]), coefficient: { re, im: 0 } });
  };
  const direct = (p: number, q: number, r: number, s: number): number =>
    (p ^ q) & 1 || (r ^ s) & 1 ? 0 : two[p & 1]![r & 1]![(((p >> 1) * n + (q >> 1)) * n + (r >> 1)) * n + (s >> 1)]!;
  add(constant);
  for (let p = 0; p < 2 * n; p++) {
    for (let q = 0; q < 2 * n; q++) {
      if (p % 2 === q % 2) add(one[p & 1]![(p >> 1) * n + (q >> 1)]!, p, q);
      for (let r = 0; r < p; r++) for (let s = 0; s < q; s++) add(direct(p, q, r, s) - direct(p, s, r, q), p, r, s, q);
    }
  }
  return { terms };
}

/** From a molecule, or the integrals of an FCIDUMP, to the Hamiltonian of its active space on qubits. */
export async function qubitProblem(
  source: Molecule | OrbitalIntegrals,
  options: QubitProblemOptions = {},
): Promise<QubitProblem> {
  const { mapping = 'jordan-wigner' } = options;
  if (!('atoms' in source) && options.basis !== undefined)
    throw new QError('INVALID_ARGUMENT', 'Integrals already have their basis.');
  const integrals = activeSpace('atoms' in source ? (await hartreeFock(source, options)).integrals : source, options);
  if (integrals.numOrbitals > MAX_ACTIVE_ORBITALS)
    throw new QError(
      'LIMIT_EXCEEDED',
      `There are ${integrals.numOrbitals} active orbitals, and the limit is ${MAX_ACTIVE_ORBITALS}. Choose an active space.`,
    );
  const hamiltonian = toQubits(fermionHamiltonian(integrals), { mapping, numModes: 2 * integrals.numOrbitals });
  return { hamiltonian, mapping, integrals, hartreeFockEnergy: referenceEnergy(integrals) };
}
