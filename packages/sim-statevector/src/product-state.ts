import type { Bindings } from '@q/circuit';
import type { BranchState, ChanceInstruction } from '@q/circuit/internal';
import type { ComplexVector, Matrix, Operation, PauliString, PauliSum } from '@q/core';
import { createPause } from '@q/core/internal';
import { Block } from './block.js';
import type { Monitor } from './block.js';
import { applyChannelOutcome, channelWeights } from './channels.js';
import type { Engine } from './engine.js';
import { addTo, bitMapper } from './indices.js';
import { entriesOf, NO_CONTROLS, PendingGates, QUANTUM } from './pending-gates.js';
import type { Controls } from './pending-gates.js';
import { valueOf } from './plan/entries.js';
import { NONE, pauliGate } from './plan/gate.js';
import type { Gate } from './plan/gate.js';
import { runPending } from './run-pending.js';

/** A longer circuit runs in parts, which bounds the planner's memory and the wait for an abort. */
const MAX_PENDING_GATES = 2 ** 16;

export interface StateContext extends Partial<Monitor> {
  readonly signal?: AbortSignal;
  /** The parameter values for `run`. */
  readonly bindings?: Bindings;
}

/**
 * A pure state, at first |0…0⟩, held as a product of blocks and of qubits in known basis states. Gates are queued, and
 * run together at the next question. Arguments are not checked, and calls must not overlap.
 */
export class ProductState implements BranchState<ProductState> {
  readonly pending: PendingGates;
  /** The block of each wire that has one. */
  readonly blockOf = new Map<number, Block>();
  monitor: Monitor;
  /** Whether every block has norm 1, so that a question about some qubits can leave the other blocks alone. */
  isNormalised = true;

  constructor(
    readonly engine: Engine,
    readonly numQubits: number,
    private readonly context: StateContext = {},
  ) {
    const wires = new Int32Array(numQubits);
    for (let qubit = 0; qubit < numQubits; qubit++) wires[qubit] = qubit;
    this.pending = new PendingGates(wires, new Uint8Array(numQubits));
    const { pause = createPause(context.signal), onProgress, plans } = context;
    this.monitor = { pause, onProgress, plans, fusion: engine.fusion };
  }

  get blocks(): Set<Block> {
    return new Set(this.blockOf.values());
  }

  async run(operations: readonly Operation[], bindings = this.context.bindings): Promise<void> {
    for (const operation of operations) {
      this.pending.addOperation(operation, bindings);
      if (this.pending.gates.length >= MAX_PENDING_GATES) await this.flush();
    }
  }

  applyOperation(operation: Operation, bindings?: Bindings): void {
    this.pending.addOperation(operation, bindings);
  }

  /** Applies any square matrix, unitary or not. */
  applyMatrix(matrix: Matrix, targets: readonly number[], controls = NONE, values = controls.map(() => 1)): void {
    this.isNormalised = false;
    this.pending.addMatrix(entriesOf(matrix), targets, { qubits: controls, values });
  }

  /** Runs the queued gates. The wires `together` end up in one block, with room for `spareBits` more. */
  async flush(together = NONE, spareBits = 0): Promise<void> {
    for (const wire of together) if (this.pending.bits[wire] !== QUANTUM) this.pending.hold(wire);
    const { gates } = this.pending;
    if (gates.length === 0 && together.length === 0) return;
    await runPending(this.engine, this.blockOf, gates, this.monitor, { together, spareBits });
    this.pending.gates = [];
  }

  /** The amplitudes at `indices`, whose bit k is qubit k. */
  async amplitudes(indices: ArrayLike<number>): Promise<ComplexVector> {
    await this.flush();
    const { wires, scalar } = this.pending;
    return this.readFactors([...wires], Float64Array.from(indices), scalar);
  }

  /** `start` times the amplitudes of just the blocks and known bits of `wires`, which are the bits of `indices`. */
  async readFactors(wires: readonly number[], indices: Float64Array, start = { re: 1, im: 0 }): Promise<ComplexVector> {
    const fits = this.knownBitsTest(wires);
    const re = indices.map((index) => (fits(index) ? start.re : 0));
    const im = indices.map((index) => (fits(index) ? start.im : 0));
    for (const block of this.byBlock(wires).keys()) {
      const factors = await block.read(wires, indices);
      for (let i = 0; i < re.length; i++) {
        const old = re[i]!;
        re[i] = old * factors.re[i]! - im[i]! * factors.im[i]! + 0;
        im[i] = old * factors.im[i]! + im[i]! * factors.re[i]! + 0;
      }
    }
    return { re, im };
  }

  /** The sums of |amplitude|² for each value of `qubits`, over the amplitudes in which `given` holds. */
  async probabilities(qubits: readonly number[], given: Controls = NO_CONTROLS): Promise<Float64Array> {
    await this.flush();
    const { pending, blockOf, monitor } = this;
    const wires = pending.wiresOf(qubits);
    const conditions = pending.wiresOf(given.qubits);
    const places = this.byBlock(wires);
    const tests = this.byBlock(conditions);
    let scale = conditions.some((wire, j) => pending.bits[wire] === 1 - given.values[j]!) ? 0 : this.scalarNorm;
    const parts: { sums: Float64Array; block: Block }[] = [];
    for (const block of this.isNormalised ? new Set([...places.keys(), ...tests.keys()]) : this.blocks) {
      const own = tests.get(block) ?? NONE;
      const sums = await block.probabilities(
        (places.get(block) ?? NONE).map((j) => wires[j]!),
        monitor,
        own.map((j) => conditions[j]!),
        own.map((j) => given.values[j]!),
      );
      if (sums.length > 1) parts.push({ sums, block });
      else scale *= sums[0]!;
    }
    const size = 2 ** wires.length;
    if (parts[0]?.sums.length === size) {
      const { sums } = parts[0];
      if (scale !== 1) for (let i = 0; i < size; i++) sums[i]! *= scale;
      return sums;
    }
    const fits = this.knownBitsTest(wires);
    const joint = new Float64Array(size);
    for (let i = 0; i < size; i++) if (fits(i)) joint[i] = scale;
    for (const { sums, block } of parts) {
      let next = 0;
      const indexOf = bitMapper(wires.map((wire) => (blockOf.get(wire) === block ? 2 ** next++ : 0)));
      for (let i = 0; i < size; i++) joint[i]! *= sums[indexOf(i)]!;
    }
    return joint;
  }

  /** ⟨ψ|P|ψ⟩ for each string. */
  async expectations(strings: readonly PauliString[]): Promise<Float64Array> {
    await this.flush();
    const { pending } = this;
    const values = new Float64Array(strings.length).fill(this.scalarNorm);
    const terms = new Map<Block, { gate: Gate; string: number }[]>();
    strings.forEach(({ qubits, paulis }, string) => {
      const wires = pending.wiresOf(qubits);
      wires.forEach((wire, j) => {
        if (pending.bits[wire] !== QUANTUM) values[string]! *= paulis[j] === 'Z' ? 1 - 2 * pending.bits[wire]! : 0;
      });
      if (values[string] === 0) return;
      const places = this.byBlock(wires);
      for (const block of this.isNormalised ? places.keys() : this.blocks) {
        const own = places.get(block) ?? NONE;
        const letters = own.map((j) => paulis[j]).join('');
        addTo(terms, block, {
          gate: pauliGate(
            'overlap',
            letters,
            own.map((j) => wires[j]!),
            {},
          ),
          string,
        });
      }
    });
    for (const [block, own] of terms) {
      const sums = new Float64Array(own.length);
      own.forEach(({ gate }, slot) => (gate.slot = slot));
      await block.runTerms(
        own.map(({ gate }) => gate),
        this.monitor,
        sums,
      );
      own.forEach(({ string }, slot) => (values[string]! *= sums[slot]!));
    }
    return values.map((value) => value + 0);
  }

  /** ⟨ψ|H|ψ⟩ for each sum. */
  async meansOf(observables: readonly PauliSum[]): Promise<number[]> {
    const values = await this.expectations(observables.flatMap(({ terms }) => terms));
    let next = 0;
    return observables.map(({ terms }) =>
      terms.reduce((sum, { coefficient }) => sum + coefficient.re * values[next++]!, 0),
    );
  }

  async outcomes(instruction: ChanceInstruction): Promise<ArrayLike<number>> {
    if (instruction.kind === 'channel') return channelWeights(this, instruction);
    await this.flush();
    return this.isPlainReset(instruction) ? [1] : this.probabilities(instruction.qubits);
  }

  async select(instruction: ChanceInstruction, outcome: number, probability: number): Promise<void> {
    if (instruction.kind === 'channel') return applyChannelOutcome(this, instruction, outcome, probability);
    await this.flush();
    const { pending, blockOf } = this;
    const wire = pending.wires[instruction.qubits[0]]!;
    const block = blockOf.get(wire);
    const scale = 1 / Math.sqrt(probability);
    if (block && block.wires.length > 1) await block.project(wire, outcome, scale, this.monitor);
    else if (!this.isPlainReset(instruction)) {
      const kept = await block?.read([wire], Float64Array.of(outcome));
      pending.scale(scale * (kept?.re[0] ?? 1), scale * (kept?.im[0] ?? 0));
    }
    if (block?.layout.includes(wire)) block.dispose();
    blockOf.delete(wire);
    pending.bits[wire] = instruction.kind === 'reset' ? 0 : outcome;
  }

  /** A copy, unless it would leave less than half of the budget free. */
  async fork(): Promise<ProductState | undefined> {
    await this.flush();
    const bytes = [...this.blocks].reduce((sum, block) => sum + this.engine.bytesOf(block.layout.length), 0);
    return this.engine.hasRoom(bytes + this.engine.maxBytes / 2) ? this.clone() : undefined;
  }

  async clone(): Promise<ProductState> {
    await this.flush();
    const copy = new ProductState(this.engine, this.numQubits, { ...this.context, ...this.monitor });
    copy.pending.wires.set(this.pending.wires);
    copy.pending.bits.set(this.pending.bits);
    copy.pending.scalar = this.pending.scalar;
    copy.isNormalised = this.isNormalised;
    try {
      for (const source of this.blocks) {
        const block = new Block(this.engine);
        await block.reserve(source.layout.length, source.wires.length, source);
        for (const wire of source.wires) copy.blockOf.set(wire, block);
      }
    } catch (error) {
      copy.dispose();
      throw error;
    }
    return copy;
  }

  /** Returns to |0…0⟩. */
  clear(): void {
    this.dispose();
    this.pending.gates = [];
    this.pending.bits.fill(0);
    this.pending.scalar = { re: 1, im: 0 };
    this.isNormalised = true;
  }

  dispose(): void {
    for (const block of this.blocks) block.dispose();
    this.blockOf.clear();
  }

  /** For each block, the places in `wires` of its own. */
  byBlock(wires: readonly number[]): Map<Block, number[]> {
    const places = new Map<Block, number[]>();
    wires.forEach((wire, j) => {
      const block = this.blockOf.get(wire);
      if (block) addTo(places, block, j);
    });
    return places;
  }

  private get scalarNorm(): number {
    const { re, im } = this.pending.scalar;
    return this.isNormalised ? 1 : re * re + im * im;
  }

  /** Resetting a qubit that is entangled with nothing has one outcome. */
  private isPlainReset({ kind, qubits }: ChanceInstruction): boolean {
    const block = this.blockOf.get(this.pending.wires[qubits[0]]!);
    return kind === 'reset' && this.isNormalised && (!block || block.wires.length === 1);
  }

  /** Whether an index, whose bit j is `wires[j]`, agrees with the wires whose values are known. */
  private knownBitsTest(wires: readonly number[]): (index: number) => boolean {
    const { bits } = this.pending;
    if (wires.every((wire) => bits[wire] === QUANTUM)) return () => true;
    const knownPart = bitMapper(wires.map((wire, j) => (bits[wire] === QUANTUM ? 0 : 2 ** j)));
    const wanted = valueOf(wires.map((wire) => bits[wire]! % QUANTUM));
    return (index) => knownPart(index) === wanted;
  }
}
