import type { LinalgEngine } from '@q/linalg';
import { eighReal } from '@q/linalg/internal';
import type { AtomicIntegrals } from './integrals.js';
import { inBasis, overlapOf, product, tabulate, transposed } from './square.js';

export interface Field {
  /** Without the nuclei's repulsion. */
  readonly energy: number;
  /** Column j is orbital j, in the orthonormal basis. */
  readonly orbitals: Float64Array;
  readonly orbitalEnergies: Float64Array;
  readonly iterations: number;
}

export interface FieldProblem {
  readonly engine: LinalgEngine;
  readonly integrals: AtomicIntegrals;
  /** Its columns are an orthonormal basis. */
  readonly frame: Float64Array;
  readonly electrons: readonly [up: number, down: number];
  readonly maxIterations: number;
  readonly pause: () => Promise<void>;
}

/** On the orbital gradient. The energy's error is about its square. */
const TOLERANCE = 1e-8;
const DIIS_MEMORY = 8;

/** The Coulomb and exchange matrices of a density. */
function fieldsOf({ size: n, repulsion }: AtomicIntegrals, density: Float64Array): [Float64Array, Float64Array] {
  const [coulomb, exchange] = [new Float64Array(n * n), new Float64Array(n * n)];
  for (let p = 0, at = 0; p < n; p++) {
    for (let q = 0; q < n; q++) {
      for (let r = 0; r < n; r++, at += n) {
        let [direct, crossed] = [0, 0];
        for (let s = 0; s < n; s++) {
          direct += repulsion[at + s]! * density[r * n + s]!;
          crossed += repulsion[at + s]! * density[q * n + s]!;
        }
        coulomb[p * n + q]! += direct;
        exchange[p * n + r]! += crossed;
      }
    }
  }
  return [coulomb, exchange];
}

/** The energy of the orbitals, and in their own basis Roothaan's Fock matrix for open and closed shells alike. */
function fockOf(
  { integrals, frame, electrons: [up, down] }: FieldProblem,
  orbitals: Float64Array,
): { energy: number; fock: Float64Array } {
  const { size: n, core } = integrals;
  const atomic = product(frame, orbitals);
  const densities = [up, down].map((count) =>
    product(
      atomic.map((value, at) => (at % n < count ? value : 0)),
      transposed(atomic),
    ),
  );
  const first = fieldsOf(integrals, densities[0]!);
  const second = up === down ? first : fieldsOf(integrals, densities[1]!);
  const focks = [first, second].map(([, exchange]) =>
    core.map((value, at) => value + first[0][at]! + second[0][at]! - exchange[at]!),
  );
  const energy = densities.reduce(
    (sum, density, spin) => sum + (overlapOf(density, core) + overlapOf(density, focks[spin]!)) / 2,
    0,
  );
  const [alpha, beta] = focks.map((fock) => inBasis(fock, atomic)) as [Float64Array, Float64Array];
  const shellOf = (orbital: number): number => Number(orbital >= down) + Number(orbital >= up);
  const fock = tabulate(n, (i, j) => {
    const [a, b] = [alpha[i * n + j]!, beta[i * n + j]!];
    // Between closed and open shells only spin down can move, and between open and empty ones only spin up.
    return { 1: b, 3: a }[shellOf(i) + shellOf(j)] ?? (a + b) / 2;
  });
  return { energy, fock };
}

/** Pulay's weights: they sum to 1, and make the least combination of the errors. */
function diisWeights(engine: LinalgEngine, errors: readonly Float64Array[]): number[] {
  const m = errors.length;
  const sizes = errors.map((error) => Math.sqrt(overlapOf(error, error)));
  const { values, vectors } = eighReal(
    engine,
    tabulate(m, (i, j) => overlapOf(errors[i]!, errors[j]!) / (sizes[i]! * sizes[j]!)),
  );
  const parts = values.map(
    (value, k) => sizes.reduce((sum, size, i) => sum + vectors[i * m + k]! / size, 0) / Math.max(value, 1e-12),
  );
  const weights = sizes.map((size, i) => parts.reduce((sum, part, k) => sum + part * vectors[i * m + k]!, 0) / size);
  const total = weights.reduce((a, b) => a + b);
  return weights.map((weight) => weight / total);
}

/**
 * Iterates from the orbitals of `guess` until they make the field that they are the orbitals of. `shift` raises the
 * empty ones, which slows it but keeps it from swinging. Undefined if it does not converge.
 */
export async function selfConsistent(
  problem: FieldProblem,
  guess: Float64Array,
  shift: number,
): Promise<Field | undefined> {
  const { engine, electrons, maxIterations, pause } = problem;
  const n = problem.integrals.size;
  const occupation = (orbital: number): number => Number(orbital < electrons[0]) + Number(orbital < electrons[1]);
  let orbitals = eighReal(engine, guess).vectors;
  let history: { fock: Float64Array; error: Float64Array }[] = [];
  for (let iterations = 1; iterations <= maxIterations; iterations++) {
    await pause();
    const { energy, fock } = fockOf(problem, orbitals);
    const gradient = tabulate(n, (i, j) => fock[i * n + j]! * (occupation(i) - occupation(j)));
    const back = transposed(orbitals);
    if (gradient.every((value) => Math.abs(value) < TOLERANCE)) {
      // Each shell is diagonalised apart, lifted clear of the one below. A slight slope along the basis picks, among
      // degenerate orbitals, those that follow the axes, which keeps the Hamiltonian sparse.
      const lift = 2 * Math.sqrt(overlapOf(fock, fock)) + 1;
      const slope = inBasis(
        tabulate(n, (i, j) => (i === j ? (1e-7 * i) / n : 0)),
        orbitals,
      );
      const blocks = tabulate(n, (i, j) =>
        occupation(i) === occupation(j)
          ? fock[i * n + j]! + slope[i * n + j]! - (i === j ? lift * occupation(i) : 0)
          : 0,
      );
      const turn = eighReal(engine, blocks).vectors;
      const diagonal = inBasis(fock, turn);
      return {
        energy,
        orbitals: product(orbitals, turn),
        orbitalEnergies: new Float64Array(n).map((_, i) => diagonal[i * n + i]!),
        iterations,
      };
    }
    history = [...history, { fock: inBasis(fock, back), error: inBasis(gradient, back) }].slice(-DIIS_MEMORY);
    const weights = diisWeights(
      engine,
      history.map(({ error }) => error),
    );
    const raised = inBasis(
      tabulate(n, (i, j) => (i === j ? shift * (1 - occupation(i) / 2) : 0)),
      back,
    );
    orbitals = eighReal(
      engine,
      raised.map((value, at) => history.reduce((sum, past, k) => sum + weights[k]! * past.fock[at]!, value)),
    ).vectors;
  }
  return undefined;
}
