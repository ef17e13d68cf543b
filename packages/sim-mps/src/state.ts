import { flatten } from '@q/circuit';
import { branchProgram, MAX_WIDTH, resolveParameters, walkBranches } from '@q/circuit/internal';
import { checkEstimateTask, createRandom, QError, resolveSeed } from '@q/core';
import type { Circuit, Complex, Counts, ParameterValues, PauliSum, RunOptions } from '@q/core';
import { checkInteger, createPause } from '@q/core/internal';
import { Branch, drive } from './branch.js';
import { Chain } from './chain.js';
import type { TruncationReport } from './chain.js';
import { amplitude, drawOutcomes, expectations, innerProduct, schmidtValues } from './readout.js';
import { resolveSettings } from './settings.js';
import type { MpsStateOptions } from './settings.js';

/** A state that is kept between calls. Qubit i is site i. It needs no disposing of. */
export class MpsState {
  #chain: Chain;
  #isRunning = false;

  constructor(chain: Chain) {
    this.#chain = chain;
  }

  get numQubits(): number {
    return this.#chain.sites.length;
  }

  /** Entry i is the dimension between qubits i and i + 1. */
  get bonds(): number[] {
    return this.#chain.sites.slice(0, -1).map(({ cols }) => cols);
  }

  /** Over all that has been run on this state. */
  get truncation(): TruncationReport {
    return this.#chain.report;
  }

  /** It takes no time, since the two share their tensors. */
  clone(): MpsState {
    return new MpsState(this.#chain.copy());
  }

  /**
   * Runs one shot of a circuit on the state, and returns its classical bits. Measurements and noise collapse the
   * state. If the run fails or is aborted, the state stays as it was.
   */
  async run(
    circuit: Circuit,
    { parameters, seed, signal }: Omit<RunOptions, 'onProgress'> & { parameters?: ParameterValues } = {},
  ): Promise<string> {
    if (circuit.numQubits > this.numQubits) {
      throw new QError(
        'INVALID_ARGUMENT',
        `The circuit has ${circuit.numQubits} qubits, but the state ${this.numQubits}.`,
      );
    }
    if (this.#isRunning)
      throw new QError('INVALID_ARGUMENT', 'The state is still running a circuit: await that first.');
    const context = { bindings: resolveParameters(circuit, parameters), pause: createPause(signal), fused: new Map() };
    const program = branchProgram(flatten(circuit).instructions, circuit.numClbits + circuit.numScratchBits);
    const create = (): Branch => new Branch(this.#chain.copy(), context);
    const random = createRandom(resolveSeed(seed));
    let outcome = '';
    this.#isRunning = true;
    try {
      await walkBranches(program, { create, shots: 1, random, signal }, ({ chain }, bits) => {
        this.#chain = chain;
        outcome = bits.subarray(0, circuit.numClbits).join('');
      });
    } finally {
      this.#isRunning = false;
    }
    return outcome;
  }

  /** ⟨bits|ψ⟩, global phase included. Character i is qubit i. */
  amplitude(bits: string): Complex {
    if (bits.length !== this.numQubits || /[^01]/.test(bits)) {
      throw new QError(
        'INVALID_ARGUMENT',
        `A basis state is ${this.numQubits} characters, each 0 or 1, not "${bits}".`,
      );
    }
    return amplitude(this.#chain, Array.from(bits, Number));
  }

  /** ⟨this|other⟩. */
  innerProduct(other: MpsState): Complex {
    if (other.numQubits !== this.numQubits) {
      throw new QError('INVALID_ARGUMENT', `The states have ${this.numQubits} and ${other.numQubits} qubits.`);
    }
    return innerProduct(this.#chain, other.#chain);
  }

  /** ⟨ψ|observable|ψ⟩. */
  async expectations(observables: readonly PauliSum[], { signal }: Pick<RunOptions, 'signal'> = {}): Promise<number[]> {
    checkEstimateTask({ circuit: { numQubits: this.numQubits } as Circuit, observables });
    const strings = observables.flatMap(({ terms }) => terms);
    const means = await drive(expectations(this.#chain.copy(), strings), createPause(signal));
    let next = 0;
    return observables.map(({ terms }) =>
      terms.reduce((sum, { coefficient }) => sum + coefficient.re * means[next++]!, 0),
    );
  }

  /** Measures every qubit of `shots` copies of the state. Character i of a key is qubit i. */
  async sample(shots: number, { seed, signal }: Omit<RunOptions, 'onProgress'> = {}): Promise<Counts> {
    checkInteger('shots', shots, 1);
    const counts: Record<string, number> = {};
    const random = createRandom(resolveSeed(seed));
    const tally = (bits: Uint8Array, count: number): void => void (counts[bits.join('')] = count);
    await drive(drawOutcomes(this.#chain.copy(), this.numQubits, shots, random, tally), createPause(signal));
    return counts;
  }

  /** The Schmidt values between the first `cut` qubits and the rest, largest first. */
  schmidtValues(cut: number): Float64Array {
    checkInteger('cut', cut, 1, this.numQubits - 1);
    return schmidtValues(this.#chain, cut);
  }

  /** The entanglement entropy −Σ s²·log₂ s², in bits, between the first `cut` qubits and the rest. */
  entropy(cut: number): number {
    return this.schmidtValues(cut).reduce((sum, s) => sum - (s * s > 0 ? s * s * Math.log2(s * s) : 0), 0);
  }
}

/** The state |0…0⟩. */
export function createMpsState(numQubits: number, options: MpsStateOptions = {}): MpsState {
  checkInteger('numQubits', numQubits, 1, MAX_WIDTH);
  return new MpsState(new Chain(resolveSettings(options), numQubits));
}
