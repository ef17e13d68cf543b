/** What an instruction acts on. */
export type StimTarget =
  | { readonly kind: 'qubit'; readonly qubit: number; readonly inverted?: true }
  | { readonly kind: 'pauli'; readonly pauli: 'X' | 'Y' | 'Z'; readonly qubit: number; readonly inverted?: true }
  /** `rec[-lookback]`. */
  | { readonly kind: 'record'; readonly lookback: number }
  /** `sweep[index]`. Sampling takes it as 0. */
  | { readonly kind: 'sweep'; readonly index: number }
  /** The `*` between two factors of a product. */
  | { readonly kind: 'combiner' };

/** One line of a Stim circuit. */
export interface StimOperation {
  /** Stim's main name, in capitals: `CX` for `cnot`. */
  readonly name: string;
  readonly tag?: string;
  /** The numbers in parentheses. */
  readonly args: readonly number[];
  readonly targets: readonly StimTarget[];
}

/** A `REPEAT` block. */
export interface StimRepeat {
  readonly name: 'REPEAT';
  readonly tag?: string;
  readonly count: number;
  readonly body: readonly StimInstruction[];
}

/** A line of a Stim circuit, or a loop. */
export type StimInstruction = StimOperation | StimRepeat;

/** A circuit in Stim's format, as plain data. Its loops are not unrolled. */
export interface StimCircuit {
  readonly instructions: readonly StimInstruction[];
}
