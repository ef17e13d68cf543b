import type { Circuit, PauliSum, Register } from '@q/core';
import type { PauliProduct } from './decompositions/pauli-products.js';

/** Where and how a circuit may be cut. The marks of `cutWire` and `cutGate` are always honoured. */
export interface CutPlanOptions {
  /** The widest fragment; or a list of widths, to get at most one fragment for each. */
  readonly maxQubits?: number | readonly number[];
  /** Split into this many fragments, as even as the allowed cuts permit. */
  readonly fragments?: number;
  /** Whether the finder may cut wires. By default it may. */
  readonly wireCuts?: boolean;
  /** Whether the finder may cut gates. By default it may. */
  readonly gateCuts?: boolean;
  /** Whether parallel gates, or parallel wires, share one cheaper decomposition. By default they do. */
  readonly joint?: boolean;
  /** Whether to drop first what cannot affect the answer. By default it is dropped. */
  readonly lightCone?: boolean;
  /** If false, the finder cuts only wires, and each side of a marked gate takes spare qubits to measure at the end. */
  readonly midCircuitMeasurement?: boolean;
  /** Replaces the finder. */
  readonly strategy?: CutStrategy;
}

/** Returns the circuit with its cuts marked by `cutWire` and `cutGate`. */
export type CutStrategy = (circuit: Circuit, options: CutPlanOptions) => Circuit;

/** Where a cut meets a fragment. */
export interface CutEnd {
  /** An index into the plan's `cuts`. */
  readonly cut: number;
  /** Of a wire cut, 0 measures and 1 prepares. Of a gate cut, 0 is the left of its terms. */
  readonly side: 0 | 1;
  /** The fragment's qubits that it acts on. */
  readonly qubits: readonly number[];
  /** It comes before the fragment's instruction with this index. */
  readonly at: number;
}

/** A piece of the circuit that runs by itself. */
export interface Fragment {
  /** Its instructions, without what its ends and the observables add. */
  readonly circuit: Circuit;
  /** The most qubits that any of its circuits has. */
  readonly qubits: number;
  /** The original qubit behind each of its own. */
  readonly wires: readonly number[];
  /** The original classical bit behind each of its own. */
  readonly clbits: readonly number[];
  /** In the order that they act. */
  readonly ends: readonly CutEnd[];
}

interface CutBase {
  /** How many wires or gates share this decomposition. */
  readonly count: number;
  /** The 1-norm of the decomposition. */
  readonly gamma: number;
  /** The fragments of sides 0 and 1. */
  readonly fragments: readonly [number, number];
}

/** One or more wires or gates, cut with one decomposition. A gate cut replaces the unitary that is the sum of `terms`. */
export type Cut = CutBase &
  ({ readonly kind: 'wire' } | { readonly kind: 'gate'; readonly terms: readonly PauliProduct[] });

/** A cut circuit, as plain data. */
export interface CutPlan {
  readonly fragments: readonly Fragment[];
  readonly cuts: readonly Cut[];
  /** The product of the cuts' gammas. */
  readonly gamma: number;
  /** Whether the finder showed that no other choice of its cuts has a lower gamma. */
  readonly proven: boolean;
  /** What the plan estimates. If absent, it finds the distribution of the circuit's classical bits. */
  readonly observables?: readonly PauliSum[];
  /** The classical registers of that distribution. */
  readonly registers: readonly Register[];
  readonly midCircuitMeasurement: boolean;
}
