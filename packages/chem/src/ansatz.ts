import { circuit, multiplyAngles, parameter } from '@q/circuit';
import type { Circuit } from '@q/core';
import { checkInteger } from '@q/core/internal';
import { addFermions, adjointFermion } from './fermion.js';
import type { Ladder } from './fermion.js';
import type { QubitProblem } from './hamiltonian.js';
import { encoded, masksOf, qubitsIn } from './mapping.js';
import type { ModeMasks } from './mapping.js';

type Layout = Pick<QubitProblem, 'mapping'> & {
  readonly integrals: Pick<QubitProblem['integrals'], 'numOrbitals' | 'electrons'>;
};

function modesOf({ integrals: { numOrbitals, electrons } }: Layout): [filled: number[], empty: number[]] {
  const modes = [...new Array(2 * numOrbitals).keys()];
  const isFilled = (mode: number): boolean => mode >> 1 < electrons[mode % 2]!;
  return [modes.filter(isFilled), modes.filter((mode) => !isFilled(mode))];
}

/** The double and then the single excitations that keep the spin, each as the modes filled and the modes emptied. */
function excitationsOf(problem: Layout): [to: number[], from: number[]][] {
  const spin = (modes: readonly number[]): number => modes.filter((mode) => mode % 2).length;
  const pairs = (modes: readonly number[]): number[][] =>
    modes.flatMap((first, i) => modes.slice(i + 1).map((second) => [first, second]));
  const [filled, empty] = modesOf(problem);
  return [pairs, (modes: readonly number[]) => modes.map((mode) => [mode])].flatMap((choose) =>
    choose(filled).flatMap((from) =>
      choose(empty).flatMap((to): [number[], number[]][] => (spin(to) === spin(from) ? [[to, from]] : [])),
    ),
  );
}

/** The circuit that fills the first orbitals. */
export function hartreeFockState(problem: Layout): Circuit {
  const masks = masksOf(problem.mapping, 2 * problem.integrals.numOrbitals);
  const builder = circuit(masks.length);
  for (const qubit of qubitsIn(modesOf(problem)[0].reduce((bits, mode) => bits ^ masks[mode]!.flips, 0n)))
    builder.x(qubit);
  return builder.build();
}

/** exp(θ(T − T†)) for each excitation T in turn. The strings of one commute, so each factor is exact. */
function excited(problem: Layout, layers: number, masks: readonly ModeMasks[]): Circuit {
  checkInteger('layers', layers, 1, 1000);
  const generators = excitationsOf(problem).map(([to, from]) => {
    const ladders = [...to.map((mode): Ladder => [mode, true]), ...from.map((mode): Ladder => [mode, false])];
    const excitation = { terms: [{ ladders, coefficient: { re: 0, im: 1 } }] };
    return encoded(addFermions(excitation, adjointFermion(excitation)), masks).terms;
  });
  const all = Array.from({ length: layers }, () => generators).flat();
  const parameters = all.map((_, k) => `theta[${k}]`);
  const builder = circuit(masks.length, 0, { parameters }).append(hartreeFockState(problem));
  all.forEach((terms, k) => {
    for (const { paulis, qubits, coefficient } of terms)
      builder.pauliRotation(multiplyAngles(2 * coefficient.re, parameter(parameters[k]!)), paulis, qubits);
  });
  return builder.build();
}

/** Unitary coupled cluster with singles and doubles, in `layers` Trotter steps. At zero it is the Hartree–Fock state. */
export function uccsdAnsatz(problem: Layout, { layers = 1 }: { readonly layers?: number } = {}): Circuit {
  return excited(problem, layers, masksOf(problem.mapping, 2 * problem.integrals.numOrbitals));
}

/** As `uccsdAnsatz`, but each excitation is a plain Givens rotation with no fermionic sign, which takes far fewer gates. */
export function excitationAnsatz(problem: Layout, { layers = 1 }: { readonly layers?: number } = {}): Circuit {
  const masks = masksOf(problem.mapping, 2 * problem.integrals.numOrbitals);
  return excited(
    problem,
    layers,
    masks.map(({ flips, below, through }) => ({ flips, below: 0n, through: below ^ through })),
  );
}
