import { QError } from '@q/core';
import type { RunOptions } from '@q/core';
import { checkInteger, createPause } from '@q/core/internal';
import { createLinalgEngine } from '@q/linalg';
import { eighReal } from '@q/linalg/internal';
import type { OrbitalIntegrals } from './active-space.js';
import { shellsFor } from './basis.js';
import type { BasisSet } from './basis.js';
import { atomicIntegrals } from './integrals.js';
import { contentsOf, elementOf, nuclearRepulsion } from './molecule.js';
import type { Molecule } from './molecule.js';
import { selfConsistent } from './self-consistent.js';
import type { Field } from './self-consistent.js';
import { placeShells } from './shells.js';
import { inBasis, product, tabulate, transposed } from './square.js';

/** Options of `hartreeFock`. */
export interface HartreeFockOptions extends Pick<RunOptions, 'signal'> {
  /** `sto-3g` (the default), `6-31g`, or what `parseBasis` read. */
  readonly basis?: string | BasisSet;
  /** For each attempt. By default 100. */
  readonly maxIterations?: number;
}

/** Energies are in hartree. */
export interface HartreeFockResult {
  /** With the nuclei's repulsion. */
  readonly energy: number;
  readonly nuclearRepulsion: number;
  /** The doubly occupied orbitals come first, then the singly occupied, then the empty. */
  readonly orbitalEnergies: readonly number[];
  /** Entry i·n + j is the weight of basis function i in orbital j. */
  readonly coefficients: Float64Array;
  readonly iterations: number;
  readonly integrals: OrbitalIntegrals;
}

/** The repulsion integrals are held whole: 8n⁴ bytes, twice over while they are transformed. */
export const MAX_ORBITALS = 80;
const MIN_OVERLAP_EIGENVALUE = 1e-9;
/** Wolfsberg and Helmholz's constant. */
const HUECKEL = 1.75;

/** Turns one index at a time. Each turn moves its index to the back, so four restore the order. */
function toOrbitals(repulsion: Float64Array, coefficients: Float64Array, n: number): Float64Array {
  const rest = n ** 3;
  let [from, to]: [Float64Array, Float64Array] = [repulsion, new Float64Array(repulsion.length)];
  for (let turn = 0; turn < 4; turn++, [from, to] = [to, from]) {
    to.fill(0);
    for (let other = 0; other < rest; other++) {
      for (let i = 0; i < n; i++) {
        const value = from[i * rest + other]!;
        if (value !== 0) for (let j = 0; j < n; j++) to[other * n + j]! += value * coefficients[i * n + j]!;
      }
    }
  }
  return from;
}

/**
 * Restricted Hartree–Fock, open-shell if electrons are unpaired, with DIIS. It starts from two guesses, with and without
 * a level shift, and keeps the lowest solution.
 */
export async function hartreeFock(
  molecule: Molecule,
  { basis = 'sto-3g', maxIterations = 100, signal }: HartreeFockOptions = {},
): Promise<HartreeFockResult> {
  checkInteger('maxIterations', maxIterations, 1);
  const { nuclei, electrons } = contentsOf(molecule);
  const { shells, size: n } = placeShells(
    nuclei.flatMap(({ charge, position }) =>
      shellsFor(basis, elementOf(charge)!).map((spec) => [spec, position] as const),
    ),
  );
  if (n > MAX_ORBITALS)
    throw new QError('LIMIT_EXCEEDED', `The molecule has ${n} basis functions, and the limit is ${MAX_ORBITALS}.`);
  if (electrons[0] > n)
    throw new QError('INVALID_ARGUMENT', `${n} orbitals cannot hold ${electrons[0]} electrons of one spin.`);
  const repulsion = nuclearRepulsion(nuclei);
  const [engine, pause] = [createLinalgEngine({ threads: 1 }), createPause(signal)];
  const integrals = await atomicIntegrals(shells, n, nuclei, pause);
  const { overlap, core } = integrals;
  const { values, vectors } = eighReal(engine, overlap);
  if (values[0]! < MIN_OVERLAP_EIGENVALUE)
    throw new QError('UNSUPPORTED', 'The basis functions are linearly dependent at this geometry.');
  const frame = product(
    vectors.map((value, at) => value / Math.sqrt(values[at % n]!)),
    transposed(vectors),
  );
  const hueckel = tabulate(
    n,
    (i, j) => ((i === j ? 1 : HUECKEL) * overlap[i * n + j]! * (core[i * n + i]! + core[j * n + j]!)) / 2,
  );
  let best: Field | undefined;
  for (const shift of [0, 0.5]) {
    for (const guess of [hueckel, core]) {
      const field = await selfConsistent(
        { engine, integrals, frame, electrons, maxIterations, pause },
        inBasis(guess, frame),
        shift,
      );
      if (field && (!best || field.energy < best.energy - 1e-9)) best = field;
    }
  }
  if (!best)
    throw new QError(
      'NOT_CONVERGED',
      `Hartree–Fock did not converge in ${maxIterations} iterations. Check the geometry, charge and multiplicity.`,
    );
  const coefficients = product(frame, best.orbitals);
  const coreOrbitals = nuclei.reduce(
    (sum, { charge }) => sum + (charge > 18 ? 9 : charge > 10 ? 5 : charge > 2 ? 1 : 0),
    0,
  );
  return {
    energy: best.energy + repulsion,
    nuclearRepulsion: repulsion,
    orbitalEnergies: [...best.orbitalEnergies],
    coefficients,
    iterations: best.iterations,
    integrals: {
      numOrbitals: n,
      electrons,
      coreOrbitals: Math.min(coreOrbitals, electrons[1]),
      constant: repulsion,
      oneBody: inBasis(core, coefficients),
      twoBody: toOrbitals(integrals.repulsion, coefficients, n),
    },
  };
}
