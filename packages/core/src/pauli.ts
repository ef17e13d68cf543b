import type { Complex } from './matrix.js';

/** A product of Pauli operators. It lists only the qubits it acts on, so the identity lists none. */
export interface PauliString {
  /** In ascending order. */
  readonly qubits: readonly number[];
  /** Letter j, one of X, Y and Z, acts on `qubits[j]`. */
  readonly paulis: string;
}

/** A Pauli string with its coefficient. */
export interface PauliTerm extends PauliString {
  readonly coefficient: Complex;
}

/** A weighted sum of distinct Pauli strings. An observable has real coefficients. */
export interface PauliSum {
  /** The width as written: at least one more than the highest qubit of any term. */
  readonly numQubits: number;
  readonly terms: readonly PauliTerm[];
}
