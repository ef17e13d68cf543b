import type { GateName } from './circuit.js';

/** What a backend accepts. A field that is absent sets no limit. */
export interface Target {
  readonly name: string;
  /** The widest circuit it runs. */
  readonly numQubits: number;
  /** The standard gates it runs. If absent, it runs every operation. */
  readonly gates?: readonly GateName[];
  /** Directed pairs that a two-qubit gate may act on; a two-way coupler is listed both ways. */
  readonly couplings?: readonly (readonly [number, number])[];
  readonly features: TargetFeatures;
  readonly limits?: TargetLimits;
  readonly calibration?: Calibration;
  readonly price?: Price;
  readonly queue?: Queue;
  /** What wrappers, in this backend or inside it, do to a task. By these an invalid stack is refused. */
  readonly effects?: readonly WrapperEffect[];
}

/** What a wrapper does that matters to those outside it: `compiled` and `packed`, `cutting`, `zne`, `readoutMitigated`. */
export type WrapperEffect = 'movesQubits' | 'cuts' | 'extrapolates' | 'correctsReadout';

/** What a backend can do besides gates and final measurements. */
export interface TargetFeatures {
  /** Whether a qubit can be used again after it is measured. */
  readonly midCircuitMeasurement: boolean;
  readonly reset: boolean;
  /** Whether instructions can depend on measured bits. */
  readonly conditions: boolean;
}

/** How much a backend takes at once. */
export interface TargetLimits {
  /** For one circuit in one job. */
  readonly maxShots?: number;
  readonly minShots?: number;
  readonly maxCircuitsPerJob?: number;
  /** Over all the circuits of one job. */
  readonly maxShotsPerJob?: number;
  /** Set if all the circuits of one job must have the same shots. */
  readonly equalShots?: boolean;
  readonly maxGatesPerCircuit?: number;
  /** Over all the circuits of one job. */
  readonly maxGatesPerJob?: number;
}

/** A device's measured quality. Times are in seconds. */
export interface Calibration {
  /** Entry i describes qubit i. */
  readonly qubits: readonly QubitCalibration[];
  readonly gates: readonly GateCalibration[];
  /** One clock tick, the unit `dt` of a delay. */
  readonly dt?: number;
}

/** One qubit's lifetimes and readout. Times are in seconds. */
export interface QubitCalibration {
  readonly t1?: number;
  readonly t2?: number;
  readonly readout?: ReadoutError;
  readonly readoutDuration?: number;
}

/** How often a qubit is misread. */
export interface ReadoutError {
  /** The chance of reading 1 from |0⟩. */
  readonly oneGivenZero: number;
  /** The chance of reading 0 from |1⟩. */
  readonly zeroGivenOne: number;
}

/** The quality of one gate on particular qubits. Its duration is in seconds. */
export interface GateCalibration {
  readonly name: GateName | 'reset';
  readonly qubits: readonly number[];
  /** The average gate infidelity. 1 marks a dead gate. */
  readonly error?: number;
  readonly duration?: number;
}

/** The parts of a price add up. */
export interface Price {
  readonly currency: string;
  readonly perCircuit?: number;
  readonly perShot?: number;
  readonly perSecond?: number;
}

/** The work that waits at a device. */
export interface Queue {
  readonly pendingJobs?: number;
  readonly waitSeconds?: number;
}
