import { isQError } from '@q/core';
import type { Circuit, ParameterValues, PauliSum } from '@q/core';
import { formatBytes, plural } from '@q/core/internal';
import type { PaulipropOptions } from '@q/pauliprop';
import { mpsCost } from '@q/sim-mps';
import type { MpsOptions } from '@q/sim-mps';
import { extendedStabilizerCost, isClifford } from '@q/sim-stabilizer';
import { tensornetCost } from '@q/tensornet';
import type { BackendOptions } from '../options.js';
import type { SimulatorName } from '../simulators.js';
import { shapeOf } from './shape.js';
import type { Shape } from './shape.js';

/** A sample task, or an exact estimate if it has `observables`. */
export interface Question {
  readonly circuit: Circuit;
  readonly parameters?: ParameterValues;
  readonly shots?: number;
  readonly observables?: readonly PauliSum[];
}

/** A way to answer a question. It may still refuse, and then the next one is tried. */
export interface Candidate {
  readonly method: SimulatorName;
  readonly reason: string;
  /** Settings that replace the user's. */
  readonly settings?: Pick<MpsOptions, 'maxBond' | 'overflow'> & Pick<PaulipropOptions, 'maxTerms'>;
  /** Set if it approximates, though the user did not ask for that. */
  readonly lastResort?: boolean;
}

interface Costed extends Candidate {
  /** Rough, and the same on every machine, so that a seed gives the same result everywhere. */
  readonly seconds: number;
}

const SECONDS_PER_AMPLITUDE_UPDATE = 5e-10;
const SECONDS_PER_TABLEAU_WORD = 1e-9;
const SECONDS_PER_EXTENDED_UPDATE = 3e-9;
/** One two-site update of a matrix product state takes this times the cube of the bond. */
const SECONDS_PER_BOND_CUBED = 1e-8;
const SECONDS_PER_TERM_AND_GATE = 2e-9;

/** Looking further would take longer than it could save. */
const TRIVIAL_QUBITS = 12;
const TRIVIAL_SECONDS = 0.01;
const WORTH_A_TRIAL_SECONDS = 0.1;
const WORTH_A_PATH_SEARCH_SECONDS = 2;
/** A run longer than this is not started unless the user names its method. */
const MAX_SECONDS = 3600;
/** The share of the best sure cost that a failed trial may waste. */
const TRIAL_SHARE = 1 / 8;
const MAX_TRIAL_BOND = 256;
const MAX_TRIAL_TERMS = 2 ** 20;
const LAST_RESORT_BOND = 64;
/** What WebAssembly can address, less room for the rest. */
const WASM_BYTES = 2 ** 31;

class Appraisal {
  readonly shape: Shape;
  readonly #noisy: boolean;
  /** How many times a pure-state method must run, once measurements and noise have split the shots. */
  readonly #histories: number;

  constructor(
    private readonly question: Question,
    private readonly options: BackendOptions,
  ) {
    this.shape = shapeOf(question.circuit, question.observables);
    this.#noisy = this.shape.hasChannels || options.noise !== undefined;
    const { shots = 2 ** 16 } = question;
    this.#histories = this.#noisy ? (question.shots ?? Infinity) : Math.min(shots, 2 ** this.shape.collapses);
  }

  statevector(): Costed {
    const { width, entanglers } = this.shape;
    const { float32, accelerator, maxBytes = accelerator ? Infinity : WASM_BYTES } = this.options;
    const bytes = (float32 ? 8 : 16) * 2 ** width;
    // A density matrix costs as much as 2^width histories.
    const runs =
      this.#noisy && bytes * 2 ** width <= maxBytes ? Math.min(this.#histories, 2 ** width) : this.#histories;
    const passes = entanglers + 1 + (this.question.observables?.flatMap(({ terms }) => terms).length ?? 0);
    const seconds = bytes > maxBytes ? Infinity : runs * passes * 2 ** width * SECONDS_PER_AMPLITUDE_UPDATE;
    return {
      method: 'statevector',
      seconds,
      reason: `at most ${plural(width, 'qubit')} interact, in ${formatBytes(bytes)}`,
    };
  }

  stabilizer(): Costed[] {
    const { circuit, parameters, observables, shots } = this.question;
    const { noise, maxBytes } = this.options;
    const { width, entanglers } = this.shape;
    const seconds = (entanglers + width ** 2) * Math.ceil(width / 64) * SECONDS_PER_TABLEAU_WORD;
    if (isClifford(circuit, { parameters, noise }))
      return [{ method: 'stabilizer', seconds, reason: 'every gate is Clifford' }];
    // A table nearly as wide as the circuit is slower than a statevector.
    const maxDenseQubits = Math.max(width - 3, 0);
    const cost = extendedStabilizerCost(circuit, { parameters, noise, maxBytes, observables, shots, maxDenseQubits });
    if (!cost) return [];
    const reason = `all but ${plural(cost.rotations, 'rotation')} are Clifford, and those need 2^${cost.denseQubits} amplitudes`;
    const once = seconds + cost.work * SECONDS_PER_EXTENDED_UPDATE;
    return [{ method: 'extended-stabilizer', reason, seconds: once * (cost.branches ? this.#histories : 1) }];
  }

  mps(): Costed {
    const { maxBond, seconds } = mpsCost(this.shape.circuit);
    const allowed = this.options.maxBond ?? Infinity;
    if (maxBond <= allowed) {
      return { method: 'mps', seconds: seconds * this.#histories, reason: `no bond can exceed ${maxBond}` };
    }
    return {
      method: 'mps',
      seconds: this.#secondsPerBondCubed() * allowed ** 3,
      reason: `maxBond allows a bond of ${allowed}`,
    };
  }

  /** Real bonds often stay far below their bound, which only a run can show. It stops at the first that does not. */
  mpsTrial(seconds: number): Candidate[] {
    const affordable = Math.cbrt(seconds / this.#secondsPerBondCubed());
    const maxBond = Math.min(2 ** Math.floor(Math.log2(affordable)), MAX_TRIAL_BOND, this.options.maxBond ?? Infinity);
    if (!(maxBond >= 4)) return [];
    return [
      { method: 'mps', settings: { maxBond, overflow: 'refuse' }, reason: `a trial kept every bond within ${maxBond}` },
    ];
  }

  /** Whether the user has allowed Pauli propagation to drop terms, and has not asked for a matrix product state. */
  get mayDropTerms(): boolean {
    const { cutoff, maxWeight, maxBond } = this.options;
    return this.question.observables !== undefined && (maxWeight !== undefined || (!!cutoff && maxBond === undefined));
  }

  /** The terms that an observable spreads into cannot be foreseen either, so a run stops when they are too many. */
  paulipropTrial(seconds: number): Candidate[] {
    const { observables = [] } = this.question;
    const gates = observables.length * (this.shape.circuit.instructions.length + 1);
    const maxTerms = Math.min(2 ** Math.floor(Math.log2(seconds / gates / SECONDS_PER_TERM_AND_GATE)), MAX_TRIAL_TERMS);
    if (gates === 0 || maxTerms < 1 || (this.options.cutoff && !this.mayDropTerms)) return [];
    const reason = `a trial kept each observable within ${plural(maxTerms, 'term')}`;
    return [{ method: 'pauliprop', settings: { maxTerms, overflow: 'refuse' }, reason }];
  }

  tensornet(): Costed[] {
    if (this.#noisy && !this.question.observables) return [];
    const { seconds, bytes } = tensornetCost(this.question.circuit, this.question.observables);
    return [{ method: 'tensornet', seconds, reason: `a contraction fits in ${formatBytes(bytes)}` }];
  }

  #secondsPerBondCubed(): number {
    return this.#histories * (2 * this.shape.reach + 1) * SECONDS_PER_BOND_CUBED;
  }
}

/** Whether a method declined, so that another may still succeed. */
export function isRefusal(error: unknown): boolean {
  return isQError(error, 'STATE_TOO_LARGE') || isQError(error, 'TOO_EXPENSIVE') || isQError(error, 'UNSUPPORTED');
}

/**
 * The ways to answer, cheapest first. The dearer appraisals are made only if the cheaper candidates refuse.
 * `needsPhase` leaves out the methods that do not hold the global phase.
 */
export function* candidatesFor(
  question: Question,
  options: BackendOptions,
  needsPhase = false,
): Generator<Candidate, void> {
  const { numQubits } = question.circuit;
  if (numQubits <= TRIVIAL_QUBITS)
    yield { method: 'statevector', reason: `the circuit has only ${plural(numQubits, 'qubit')}` };
  const appraisal = new Appraisal(question, options);
  const sure = [appraisal.statevector()];
  if (sure[0]!.seconds <= TRIVIAL_SECONDS) yield sure.pop()!;
  sure.push(...(needsPhase ? [] : appraisal.stabilizer()), appraisal.mps());
  const best = (): number => Math.min(...sure.map(({ seconds }) => seconds));
  if (best() > WORTH_A_TRIAL_SECONDS) {
    const seconds = Math.min(best(), MAX_SECONDS) * TRIAL_SHARE;
    yield* appraisal.paulipropTrial(seconds);
    yield* appraisal.mpsTrial(seconds);
  }
  if (best() > WORTH_A_PATH_SEARCH_SECONDS) sure.push(...appraisal.tensornet());
  yield* sure.filter(({ seconds }) => seconds <= MAX_SECONDS).sort((a, b) => a.seconds - b.seconds);
  const { maxBond = LAST_RESORT_BOND } = options;
  const reason = `no exact method is affordable for ${plural(appraisal.shape.width, 'interacting qubit')}`;
  if (appraisal.mayDropTerms) yield { method: 'pauliprop', reason };
  yield { method: 'mps', settings: { maxBond }, reason, lastResort: options.maxBond === undefined };
}
