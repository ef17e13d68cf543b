import { circuit } from '@q/circuit';
import { MAX_WIDTH } from '@q/circuit/internal';
import { checkEstimateTask, createRandom, QError, resolveSeed, throwIfAborted } from '@q/core';
import type { Circuit, Complex, ComplexVector, Counts, ParameterValues, PauliSum, Random, RunOptions } from '@q/core';
import { checkInteger, createPause } from '@q/core/internal';
import { createEngine } from '../engine.js';
import type { KernelOptions } from '../engine.js';
import { inTurn } from '../in-turn.js';
import { range } from '../indices.js';
import { NO_CONTROLS } from '../pending-gates.js';
import { ProductState } from '../product-state.js';
import { sampleInto } from '../sampling.js';
import { AMPLITUDES_PER_CHUNK, innerProduct } from './inner-product.js';
import { checkNumbers, checkQubits, circuitAction, Operations } from './operations.js';
import type { Action } from './operations.js';
import { GateQueue } from './queue.js';

/** Options of `createDenseState`. */
export interface DenseStateOptions extends KernelOptions {
  /** Fixes every random choice of the calls that are given no seed of their own. */
  readonly seed?: number;
}

/** Options of `DenseState.measure`. */
export interface StateMeasureOptions extends RunOptions {
  /** `none` leaves the state as it is, and `reset` also returns the qubits to 0. By default `collapse`. */
  readonly effect?: 'none' | 'collapse' | 'reset';
}

/** The most amplitudes or probabilities that one call returns. */
const MAX_RESULT_BITS = 28;

/**
 * A statevector to work on step by step. The `apply` methods only queue their work, which is fused and run at the next
 * method that returns a promise. Calls take effect in the order made. If queued work fails or is aborted, the state is
 * disposed of.
 */
export class DenseState extends Operations {
  private actions: Action[] = [];
  private readonly takeTurn = inTurn();
  private calls = 0;

  /** @internal */
  constructor(
    private inner: ProductState | undefined,
    private readonly seed: number,
  ) {
    super(inner!.numQubits);
  }

  /** Runs a queue, or one shot of a circuit. It gives the circuit's classical bits; character i is bit i. */
  async run(
    work: Circuit | GateQueue,
    options: RunOptions & { readonly parameters?: ParameterValues } = {},
  ): Promise<string> {
    this.checkWidth(work.numQubits);
    if (options.seed !== undefined) resolveSeed(options.seed);
    let bits = '';
    if (work instanceof GateQueue) {
      if (options.parameters) throw new QError('INVALID_ARGUMENT', 'A queue has no parameters.');
      const { plans, fusion } = work;
      this.add((state) => void (state.monitor = { ...state.monitor, plans, fusion: fusion ?? state.engine.fusion }));
      for (const action of work.actions) this.add(action);
    } else this.add(circuitAction(work, options.parameters, (found) => (bits = found.join(''))));
    return this.ask(options, async () => bits);
  }

  /** The amplitudes from index `start` to below `end`, by default all. Qubit k is bit k of an index. */
  async amplitudes(start = 0, end = 2 ** this.numQubits): Promise<ComplexVector> {
    this.checkRange(start, end);
    return this.ask({}, async (state) => {
      const values = { re: new Float64Array(end - start), im: new Float64Array(end - start) };
      for (let first = start; first < end; first += AMPLITUDES_PER_CHUNK) {
        const { re, im } = await state.amplitudes(range(first, Math.min(end - first, AMPLITUDES_PER_CHUNK)));
        values.re.set(re, first - start);
        values.im.set(im, first - start);
      }
      return values;
    });
  }

  /** Overwrites the amplitudes from index `start`, and does not renormalise. `values` is read until this settles. */
  async setAmplitudes(values: ComplexVector, start = 0): Promise<void> {
    checkNumbers('The amplitudes', values, values?.re?.length ?? 0);
    this.checkRange(start, start + values.re.length);
    return this.ask({}, async (state) => {
      const { pending, engine } = state;
      const wires = [...pending.wires];
      engine.checkFits(wires.length);
      const { re, im } = pending.scalar;
      pending.hold(wires[0]!);
      pending.addDiagonal([re, im, re, im], [0], NO_CONTROLS);
      pending.scalar = { re: 1, im: 0 };
      await state.flush(wires);
      state.isNormalised = false;
      for (let first = 0; first < values.re.length; first += AMPLITUDES_PER_CHUNK) {
        const end = first + AMPLITUDES_PER_CHUNK;
        const chunk = {
          re: Float64Array.from(values.re.slice(first, end)),
          im: Float64Array.from(values.im.slice(first, end)),
        };
        await state.blockOf.get(wires[0]!)!.write(wires, range(start + first, chunk.re.length), chunk);
      }
    });
  }

  /**
   * The sum of |amplitude|² for each value of `qubits`, by default all; `qubits[j]` is bit j of an index. With `given`,
   * such as `{ 3: 1 }`, only the amplitudes in which those qubits hold those values count, and the sums are not rescaled.
   */
  async probabilities(
    qubits: readonly number[] = this.allQubits(),
    { given = {} }: { readonly given?: Readonly<Record<number, 0 | 1>> } = {},
  ): Promise<Float64Array> {
    const mask = { controls: Object.keys(given).map(Number), controlValues: Object.values(given) };
    const conditions = this.checkOperands(qubits, mask, MAX_RESULT_BITS);
    const wanted = [...qubits];
    return this.ask({}, (state) => state.probabilities(wanted, conditions));
  }

  /** Measures `qubits`, by default all. Character j of the outcome is `qubits[j]`. A collapse leaves the norm at 1. */
  async measure(qubits: readonly number[] = this.allQubits(), options: StateMeasureOptions = {}): Promise<string> {
    const { effect = 'collapse', ...runOptions } = options;
    if (effect === 'none') return Object.keys(await this.sample(1, { ...runOptions, qubits }))[0]!;
    if (effect !== 'collapse' && effect !== 'reset') {
      throw new QError('INVALID_ARGUMENT', `effect must be none, collapse or reset, not ${String(effect)}.`);
    }
    checkQubits(qubits, this.numQubits);
    const builder = circuit(this.numQubits, qubits.length);
    qubits.forEach((qubit, clbit) => builder.measure(qubit, clbit));
    if (effect === 'reset') for (const qubit of qubits) builder.reset(qubit);
    return this.run(builder.build(), runOptions);
  }

  /** Draws outcomes of `qubits`, by default all, and leaves the state as it is. Character j of a key is `qubits[j]`. */
  async sample(shots: number, options: RunOptions & { readonly qubits?: readonly number[] } = {}): Promise<Counts> {
    const { qubits = this.allQubits() } = options;
    checkInteger('shots', shots, 1);
    checkQubits(qubits, this.numQubits);
    const measurements = qubits.map((qubit, clbit) => ({ qubits: [qubit] as const, clbit }));
    return this.ask(options, async (state, random) => {
      const counts = {};
      await sampleInto(counts, state, measurements, new Uint8Array(measurements.length), shots, random);
      return counts;
    });
  }

  /** ⟨ψ|H|ψ⟩ for each observable, all in one pass over the state. */
  async expectations(observables: readonly PauliSum[], options: RunOptions = {}): Promise<number[]> {
    checkEstimateTask({ circuit: circuit(this.numQubits).build(), observables });
    return this.ask(options, (state) => state.meansOf(observables));
  }

  /** ⟨this|other⟩. The two may differ in precision and kernels. */
  async innerProduct(other: DenseState): Promise<Complex> {
    if (other.numQubits !== this.numQubits) {
      throw new QError('INVALID_ARGUMENT', `The states have ${this.numQubits} and ${other.numQubits} qubits.`);
    }
    if (other === this) return this.ask({}, (state) => innerProduct(state, state));
    // Each state takes its turn now, and keeps it until both are ready and the sum is done.
    let offer: (ket: ProductState | Promise<never>) => void;
    const ket = new Promise<ProductState>((resolve) => (offer = resolve));
    const product = this.ask({}, async (bra) => innerProduct(bra, await ket));
    const lent = other.ask({}, (state) => (offer(state), product));
    lent.catch(() => offer(lent as Promise<never>));
    ket.catch(() => {});
    return (await Promise.all([product, lent]))[0];
  }

  /** An independent copy, with random streams of its own. It shares this state's threads and `maxBytes`. */
  async clone(): Promise<DenseState> {
    return this.ask({}, async (state, random) => new DenseState(await state.clone(), random.int(2 ** 53)));
  }

  /** Returns to |0…0⟩. */
  reset(): this {
    return this.add((state) => state.clear());
  }

  /** Frees the amplitudes once earlier calls have settled. Later calls are refused. */
  dispose(): Promise<void> {
    this.actions = [];
    return this.takeTurn(async () => this.release());
  }

  protected add(action: Action): this {
    if (!this.inner) refuseDisposed();
    this.actions.push(action);
    return this;
  }

  private release(): void {
    this.inner?.dispose();
    this.inner = undefined;
  }

  private allQubits(): number[] {
    return [...range(0, this.numQubits)];
  }

  private checkRange(start: number, end: number): void {
    const size = Math.min(2 ** this.numQubits, Number.MAX_SAFE_INTEGER);
    checkInteger('The start of the range', start, 0, size);
    checkInteger('The end of the range', end, start, size);
    if (end - start <= 2 ** MAX_RESULT_BITS) return;
    throw new QError(
      'LIMIT_EXCEEDED',
      `One call handles at most 2^${MAX_RESULT_BITS} amplitudes. Give a narrower range.`,
    );
  }

  /** Runs what is queued, and then answers a question. */
  private async ask<T>(
    { seed, signal, onProgress }: RunOptions,
    question: (state: ProductState, random: Random) => Promise<T>,
  ): Promise<T> {
    const random = seed === undefined ? createRandom(this.seed, 'call', this.calls++) : createRandom(seed);
    const actions = this.actions.splice(0);
    return this.takeTurn(async () => {
      const state = this.inner ?? refuseDisposed();
      state.monitor = {
        pause: createPause(signal),
        onProgress: onProgress && ((done, total) => onProgress({ stage: 'gates', done, total })),
        fusion: state.engine.fusion,
      };
      try {
        throwIfAborted(signal);
        for (const action of actions) await action(state, random);
        await state.flush();
      } catch (error) {
        if (actions.length > 0) this.release();
        throw error;
      }
      return question(state, random);
    });
  }
}

function refuseDisposed(): never {
  throw new QError('INVALID_ARGUMENT', 'The state was disposed of, by dispose() or because its queued work failed.');
}

/** |0…0⟩ on `numQubits` qubits. It takes memory only as gates entangle them; call `dispose` to give that back. */
export function createDenseState(numQubits: number, options: DenseStateOptions = {}): DenseState {
  checkInteger('The number of qubits', numQubits, 1, MAX_WIDTH);
  return new DenseState(new ProductState(createEngine(options), numQubits), resolveSeed(options.seed));
}
