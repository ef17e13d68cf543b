import { matrixFrom } from '@q/circuit';
import type { MatrixEntry } from '@q/circuit';
import type { KrausChannel, Matrix, MixedUnitaryChannel, PauliChannel } from '@q/core';
import { checkInteger } from '@q/core/internal';
import { checked, checkFields, checkPositive, checkProbability, refuse } from './checks.js';
import { pauliStrings } from './paulis.js';

/** A matrix, or its rows. */
export type MatrixLike = Matrix | readonly (readonly MatrixEntry[])[];

/** A channel on this many qubits lists 65,536 Pauli strings. */
const MAX_DEPOLARIZED_QUBITS = 8;

const toMatrix = (entries: MatrixLike): Matrix => ('rows' in entries ? structuredClone(entries) : matrixFrom(entries));

/** The chance that is left for doing nothing. */
function remainder(probabilities: readonly number[]): number {
  const total = probabilities.reduce((a, b) => a + b, 0);
  if (total > 1 + 1e-12) refuse(`The probabilities of a channel's cases sum to ${total}, which is more than 1.`);
  return Math.max(0, 1 - total);
}

/**
 * Applies each Pauli string with its probability, and otherwise nothing. Letter j acts on operand j.
 * @example pauliChannel({ XI: 0.01, ZZ: 0.002 })
 */
export function pauliChannel(errors: Readonly<Record<string, number>>, label = 'pauli'): PauliChannel {
  const entries = Object.entries(errors);
  if (entries.length === 0) refuse('A Pauli channel needs at least one Pauli string, such as { X: 0.01 }.');
  for (const [paulis, p] of entries) checkProbability(`The probability of ${paulis}`, p);
  const numQubits = entries[0]![0].length;
  const identity = 'I'.repeat(numQubits);
  const cases = identity in errors ? entries : [[identity, remainder(Object.values(errors))] as const, ...entries];
  const probabilities = cases.map(([, p]) => p);
  return checked({ kind: 'pauli', numQubits, label, paulis: cases.map(([paulis]) => paulis), probabilities });
}

/** Applies X with probability `p`. */
export function bitFlip(p: number): PauliChannel {
  return pauliChannel({ X: p }, 'bit flip');
}

/** Applies Z with probability `p`. */
export function phaseFlip(p: number): PauliChannel {
  return pauliChannel({ Z: p }, 'phase flip');
}

/**
 * ρ → (1 − p)·ρ + p·1/2ⁿ, as in Qiskit: each of the 4ⁿ − 1 Pauli errors has probability p/4ⁿ. Stim and Cirq count the
 * chance of any error instead; multiply their figure by 4ⁿ/(4ⁿ − 1).
 */
export function depolarizing(p: number, numQubits = 1): PauliChannel {
  checkInteger('The number of depolarized qubits', numQubits, 1, MAX_DEPOLARIZED_QUBITS);
  const size = 4 ** numQubits;
  checkProbability('The depolarizing parameter', p, size / (size - 1));
  const paulis = pauliStrings(numQubits);
  const probabilities = paulis.map((_, i) => (i > 0 ? p / size : Math.max(0, 1 - (p * (size - 1)) / size)));
  return { kind: 'pauli', numQubits, label: 'depolarizing', paulis, probabilities };
}

/** |1⟩ falls with probability `down`, |0⟩ rises with probability `up`, and ρ₀₁ is multiplied by `coherence`. */
function relaxation(label: string, down: number, up: number, coherence: number): KrausChannel {
  const stay = Math.sqrt(1 - up);
  const kept = stay > 0 ? coherence / stay : 0;
  // At T2 = 2·T1 this difference is zero but for rounding.
  const dephased = 1 - down - kept ** 2 > 1e-15 ? Math.sqrt(1 - down - kept ** 2) : 0;
  const operators = [
    [stay, 0, 0, kept],
    [0, 0, 0, dephased],
    [0, Math.sqrt(down), 0, 0],
    [0, 0, Math.sqrt(up), 0],
  ]
    .filter((entries) => entries.some((entry) => entry !== 0))
    .map((entries) => matrixFrom([entries.slice(0, 2), entries.slice(2)]));
  return { kind: 'kraus', numQubits: 1, label, operators };
}

/** With probability `gamma` the qubit decays to a thermal state, which is |0⟩ unless `excitedPopulation` is given. */
export function amplitudeDamping(gamma: number, excitedPopulation = 0): KrausChannel {
  checkProbability('The damping probability', gamma);
  checkProbability('excitedPopulation', excitedPopulation);
  const up = gamma * excitedPopulation;
  return relaxation('amplitude damping', gamma - up, up, Math.sqrt(1 - gamma));
}

/** Multiplies ρ₀₁ by √(1 − λ). That is a phase flip of probability (1 − √(1 − λ))/2, which every simulator runs. */
export function phaseDamping(lambda: number): PauliChannel {
  checkProbability('The damping probability', lambda);
  return pauliChannel({ Z: lambda / (2 + 2 * Math.sqrt(1 - lambda)) }, 'phase damping');
}

/** The three times share one unit. */
export interface ThermalRelaxation {
  /** If absent, infinite. */
  readonly t1?: number;
  /** At most 2·`t1`, which is the default. */
  readonly t2?: number;
  readonly duration: number;
  /** The population of |1⟩ at equilibrium. The default is 0. */
  readonly excitedPopulation?: number;
}

/** Populations approach equilibrium as exp(−duration/T1), and coherence decays as exp(−duration/T2). */
export function thermalRelaxation(options: ThermalRelaxation): KrausChannel {
  checkFields('Thermal relaxation', options, ['t1', 't2', 'duration', 'excitedPopulation']);
  const { t1 = Infinity, t2 = 2 * t1, duration, excitedPopulation = 0 } = options;
  checkPositive('T1', t1);
  checkPositive('T2', t2);
  checkProbability('excitedPopulation', excitedPopulation);
  if (!(Number.isFinite(duration) && duration >= 0)) refuse(`The duration must be at least 0, not ${duration}.`);
  if (t2 > 2 * t1) refuse(`T2 (${t2}) is more than twice T1 (${t1}), which no qubit can do. Lower it to ${2 * t1}.`);
  const decayed = -Math.expm1(-duration / t1);
  const up = decayed * excitedPopulation;
  return relaxation('thermal relaxation', decayed - up, up, Math.exp(-duration / t2));
}

/** ρ → Σ K ρ K†. It refuses operators for which Σ K†K is not the identity. Operand j is bit j of a matrix index. */
export function krausChannel(operators: readonly MatrixLike[], label = 'kraus'): KrausChannel {
  if (operators.length === 0) refuse('A Kraus channel needs at least one operator.');
  const matrices = operators.map(toMatrix);
  return checked({ kind: 'kraus', numQubits: Math.log2(matrices[0]!.rows), label, operators: matrices });
}

/** Applies unitary i with probability i; these sum to 1. One unitary with probability 1 is a coherent error. */
export function unitaryChannel(
  unitaries: readonly MatrixLike[],
  probabilities: readonly number[] = [1],
  label = 'unitary',
): MixedUnitaryChannel {
  if (unitaries.length === 0) refuse('A unitary channel needs at least one matrix.');
  const matrices = unitaries.map(toMatrix);
  const numQubits = Math.log2(matrices[0]!.rows);
  return checked({ kind: 'mixedUnitary', numQubits, label, unitaries: matrices, probabilities: [...probabilities] });
}
