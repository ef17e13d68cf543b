import { circuit, GATES, multiplyAngles, parameter } from '@q/circuit';
import type { CircuitBuilder } from '@q/circuit';
import { isGateName } from '@q/circuit/internal';
import { checkEstimateTask, QError } from '@q/core';
import type { Angle, Circuit, GateName, PauliSum, PauliTerm } from '@q/core';
import { checkInteger } from '@q/core/internal';
import { commutes } from '@q/ops';
import { sparseText } from '@q/ops/internal';

type Pair = readonly [number, number];

/** The gates and pairs of `layeredAnsatz`. */
export interface LayeredAnsatzOptions {
  /** By default 1. */
  readonly layers?: number;
  /** The one-qubit gates of a layer. Each angle is a parameter. */
  readonly rotations: readonly GateName[];
  /** A two-qubit gate. Without one, the state is a product. */
  readonly entangler?: GateName;
  /** By default `linear`. Give a device's couplings to need no routing. */
  readonly layout?: 'linear' | 'brick' | 'circular' | 'all-to-all' | readonly Pair[];
  /** Ends with the one-qubit gates once more. */
  readonly closing?: boolean;
}

const MAX_LAYERS = 10_000;

/** Makes new parameters, `theta[0]` and on. */
function parameterSource(): () => Angle {
  let count = 0;
  return () => parameter(`theta[${count++}]`);
}

/** The circuit, with its parameters in the order in which they were made. */
export function numbered(builder: CircuitBuilder): Circuit {
  const built = builder.build();
  const number = (name: string): number => Number(name.replace(/\D/g, ''));
  return { ...built, parameters: built.parameters.toSorted((a, b) => number(a) - number(b)) };
}

/** Adds exp(−i·time·c·P) for each term in turn. A constant term is only a phase, and is left out. */
export function addEvolution(builder: CircuitBuilder, terms: readonly PauliTerm[], time: Angle): void {
  for (const { paulis, qubits, coefficient } of terms) {
    if (qubits.length === 0) continue;
    const [name, angle] = [`r${paulis.toLowerCase()}`, multiplyAngles(2 * coefficient.re, time)];
    if (isGateName(name)) builder.gate(name, qubits, [angle]);
    else builder.pauliRotation(angle, paulis, qubits);
  }
}

/** Refuses sums that are not Hermitian, or are wider than `numQubits`. */
export function checkHamiltonians(numQubits: number, observables: readonly PauliSum[]): void {
  checkEstimateTask({ circuit: circuit(numQubits).build(), observables });
}

function pairsOf(layout: NonNullable<LayeredAnsatzOptions['layout']>, n: number): readonly Pair[] {
  if (typeof layout !== 'string')
    return layout.filter(([a, b], i) => !layout.slice(0, i).some(([c, d]) => a === d && b === c));
  const line = Array.from({ length: n - 1 }, (_, a): Pair => [a, a + 1]);
  if (layout === 'linear' || layout === 'circular')
    return layout === 'circular' && n > 2 ? [...line, [n - 1, 0]] : line;
  if (layout === 'brick') return line.toSorted(([a], [b]) => (a % 2) - (b % 2));
  if (layout === 'all-to-all') return line.flatMap(([a]) => line.slice(a).map(([, b]): Pair => [a, b]));
  throw new QError('INVALID_ARGUMENT', `There is no layout "${String(layout)}".`);
}

/** Layers of one-qubit gates on every qubit, then an entangler on each pair. */
export function layeredAnsatz(
  numQubits: number,
  { layers = 1, rotations, entangler, layout = 'linear', closing }: LayeredAnsatzOptions,
): Circuit {
  checkInteger('layers', layers, 1, MAX_LAYERS);
  const [builder, next] = [circuit(numQubits), parameterSource()];
  const add = (name: GateName, qubits: readonly number[]): unknown =>
    builder.gate(name, qubits, Array.from({ length: GATES[name]?.numParams ?? 0 }, next));
  for (let layer = 0; layer < layers + Number(closing ?? false); layer++) {
    for (const name of rotations) for (let qubit = 0; qubit < numQubits; qubit++) add(name, [qubit]);
    if (entangler && layer < layers) for (const pair of pairsOf(layout, numQubits)) add(entangler, pair);
  }
  return numbered(builder);
}

/** RY and RZ on each qubit between `layers` (2) of CZ on neighbours. */
export function hardwareEfficientAnsatz(numQubits: number, options: Partial<LayeredAnsatzOptions> = {}): Circuit {
  return layeredAnsatz(numQubits, {
    rotations: ['ry', 'rz'],
    entangler: 'cz',
    layout: 'brick',
    closing: true,
    ...options,
    layers: options.layers ?? 2,
  });
}

function alternating(builder: CircuitBuilder, groups: readonly PauliSum[], layers: number): Circuit {
  checkInteger('layers', layers, 1, MAX_LAYERS);
  const next = parameterSource();
  for (let layer = 0; layer < layers; layer++) for (const { terms } of groups) addEvolution(builder, terms, next());
  return numbered(builder);
}

/**
 * The Hamiltonian variational ansatz: exp(−iθH_k) for each group H_k in turn, `layers` times, after the qubits in
 * `occupied` are set. The terms of a group must commute.
 */
export function hvaAnsatz(
  groups: readonly PauliSum[],
  options: { readonly layers?: number; readonly numQubits?: number; readonly occupied?: readonly number[] } = {},
): Circuit {
  const {
    layers = 1,
    occupied = [],
    numQubits = Math.max(...groups.map((group) => group.numQubits), ...occupied.map((qubit) => qubit + 1)),
  } = options;
  if (groups.length === 0 || groups.some(({ terms }) => terms.every(({ qubits }) => qubits.length === 0)))
    throw new QError('INVALID_ARGUMENT', 'The ansatz needs groups that each act on a qubit.');
  checkHamiltonians(numQubits, groups);
  groups.forEach(({ terms }, k) =>
    terms.forEach((term, i) => {
      const other = terms.slice(0, i).find((earlier) => !commutes(earlier, term));
      if (other)
        throw new QError(
          'INVALID_ARGUMENT',
          `In group ${k + 1}, ${sparseText(other)} and ${sparseText(term)} do not commute.`,
        );
    }),
  );
  const builder = circuit(numQubits);
  for (const qubit of occupied) builder.x(qubit);
  return alternating(builder, groups, layers);
}

/**
 * From |+…+⟩, one Trotter step of any Hamiltonian and then one of ΣX, `layers` times. The `standard` scheme has two
 * angles in a layer, and the `extended` one has an angle for each term.
 */
export function qaoaAnsatz(
  hamiltonian: PauliSum,
  { layers = 1, scheme = 'standard' }: { readonly layers?: number; readonly scheme?: 'standard' | 'extended' } = {},
): Circuit {
  if (scheme !== 'standard' && scheme !== 'extended')
    throw new QError('INVALID_ARGUMENT', `scheme must be standard or extended, not "${scheme}".`);
  const { numQubits } = hamiltonian;
  checkHamiltonians(numQubits, [hamiltonian]);
  const builder = circuit(numQubits);
  const terms = Array.from({ length: numQubits }, (_, qubit) => ({
    paulis: 'X',
    qubits: [qubit],
    coefficient: { re: 1, im: 0 },
  }));
  for (const { qubits } of terms) builder.h(qubits[0]!);
  const singles = [...hamiltonian.terms, ...terms].filter(({ qubits }) => qubits.length > 0).map((term) => [term]);
  const groups = scheme === 'standard' ? [hamiltonian.terms, terms] : singles;
  return alternating(
    builder,
    groups.map((own) => ({ numQubits, terms: own })),
    layers,
  );
}
