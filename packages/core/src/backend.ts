import type { Circuit, ParameterValues, Register } from './circuit.js';
import type { Counts } from './counts.js';
import type { JsonValue } from './json.js';
import type { PauliSum } from './pauli.js';
import type { ReadoutError, Target } from './target.js';

/** Runs circuits and counts their outcomes. Result i answers task i. */
export interface Sampler {
  readonly id: string;
  target(): Promise<Target>;
  sample(tasks: readonly SampleTask[], options?: RunOptions): Promise<SampleResult[]>;
}

/** Finds expectation values. Result i answers task i. */
export interface Estimator {
  readonly id: string;
  estimate(tasks: readonly EstimateTask[], options?: RunOptions): Promise<EstimateResult[]>;
}

/** Simulators, devices and the wrappers around them all have this shape, so they stack in any order. */
export interface Backend extends Sampler, Estimator {}

/** An estimator that also differentiates, by a method cheaper than shifting each parameter. */
export interface GradientEstimator extends Estimator {
  gradient(tasks: readonly EstimateTask[], options?: RunOptions): Promise<GradientResult[]>;
}

/** What every call that does work takes. */
export interface RunOptions {
  /** A non-negative integer that fixes the whole result. If absent, each run draws a fresh one. */
  readonly seed?: number;
  /** Aborting it rejects the run with the code `ABORTED`. Remote jobs go on, unless its reason is `{ cancelJobs: true }`. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (event: Progress) => void;
}

/** `done` of `total` units of the work that `stage` names are finished. */
export interface Progress {
  readonly stage: string;
  readonly done: number;
  readonly total: number;
  readonly backend?: string;
}

/** Tasks that share one `circuit` object form a sweep: a backend prepares that circuit once. */
export interface SampleTask {
  /** If it writes no classical bit, every qubit is measured. */
  readonly circuit: Circuit;
  readonly parameters?: ParameterValues;
  readonly shots: number;
  /** Also return each shot's outcome. */
  readonly memory?: boolean;
}

/** Give `shots` or `precision`, not both. With neither, a simulator answers exactly. */
export interface EstimateTask {
  /** Its final measurements are dropped. */
  readonly circuit: Circuit;
  readonly parameters?: ParameterValues;
  readonly observables: readonly PauliSum[];
  /** The total over all observables, fragments and backends. */
  readonly shots?: number;
  /** The largest `stdError` wanted for any of the observables. */
  readonly precision?: number;
}

/** Something that was not done as asked, or that limits how far a result can be trusted. */
export interface Warning {
  /** Stable, in UPPER_SNAKE_CASE. */
  readonly code: string;
  readonly message: string;
}

/** What every result says of its making. A wrapper passes on what its inner results report. */
export interface RunReport {
  /** The id of the backend that answered. */
  readonly backend: string;
  /** The shots spent; 0 for an exact method. */
  readonly shots: number;
  readonly warnings: readonly Warning[];
  /** How the shots were spread, when there were several backends. */
  readonly shotsByBackend?: Readonly<Record<string, number>>;
  readonly cut?: CutReport;
  /** Figures of one method or wrapper, under its name, as its package documents them. */
  readonly details?: Readonly<Record<string, JsonValue>>;
}

/** How a circuit was cut. */
export interface CutReport {
  readonly fragments: readonly { readonly qubits: number }[];
  readonly cuts: number;
  /** The product of the 1-norms of the cuts' decompositions. */
  readonly gamma: number;
  /** The distinct circuits run. */
  readonly circuits: number;
}

/** The outcomes of one `SampleTask`. */
export interface SampleResult extends RunReport {
  readonly counts: Counts;
  /** Where each classical register lies in a bit string. */
  readonly registers: readonly Register[];
  /** Each shot's outcome, if the task asked for it. */
  readonly memory?: readonly string[];
  /** If `counts` are corrected for readout error, the real shots behind them. A wrapper passes them on. */
  readonly uncorrected?: readonly UncorrectedCounts[];
}

/** Outcomes as one device read them. */
export interface UncorrectedCounts {
  readonly counts: Counts;
  /** Entry i is how classical bit i is misread. A bit with none is taken as it was read. */
  readonly readout: readonly (ReadoutError | null)[];
}

/** A value with its error bar. */
export interface Estimate {
  readonly value: number;
  /** One standard deviation of `value` from shot noise. It leaves out device noise and truncation. */
  readonly stdError: number;
}

/** The expectation values of one `EstimateTask`. */
export interface EstimateResult extends RunReport {
  /** Entry i is for observable i. */
  readonly estimates: readonly Estimate[];
}

/** Expectation values with their derivatives. */
export interface GradientResult extends EstimateResult {
  /** `gradients[i][j]` is the derivative of observable i by `circuit.parameters[j]`. */
  readonly gradients: readonly (readonly number[])[];
}
