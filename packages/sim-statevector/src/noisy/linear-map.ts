import type { Bindings } from '@q/circuit';
import type { Block } from './blocks.js';
import { multiplyOnQubit, transferOf } from './transfer.js';
import type { Transfer } from './transfer.js';

/** |0⟩⟨0|, as a map from nothing. */
const GROUND: Transfer = [1, 0, 0, 1];

/**
 * A real linear map as a program of short sums, which is several times less work than its dense matrix. Values live in
 * numbered slots, the inputs first. Each output is a multiple of one slot, so that a permutation or a scaling, which is
 * all that a Clifford gate or Pauli noise is, costs nothing.
 */
class LinearMap {
  readonly numInputs: number;
  numSlots: number;
  /** Term i of the sums is `weights[i]` times slot `sources[i]`. A sum's last term has a destination, and the others 0. */
  weights: number[] = [];
  sources: number[] = [];
  destinations: number[] = [];
  /** Output i is `scales[i]` times slot `slots[i]`. */
  slots: number[] = [];
  scales: number[] = [];

  /** Starts as the identity. Digit j of an index has `widths[j]` bits; the widths follow the outputs as maps are added. */
  constructor(readonly widths: number[]) {
    this.numSlots = this.numInputs = 1 << widths.reduce((a, b) => a + b, 0);
    for (let i = 0; i < this.numInputs; i++) {
      this.slots.push(i);
      this.scales.push(1);
    }
  }

  private shiftOf(digit: number): number {
    let shift = 0;
    for (let j = 0; j < digit; j++) shift += this.widths[j]!;
    return shift;
  }

  /** Follows the map with `matrix` on one digit, whose width it may change. */
  onDigit(matrix: Transfer, digit: number): void {
    const shift = this.shiftOf(digit);
    const before = this.widths[digit]!;
    const after = (this.widths[digit] = 31 - Math.clz32(matrix.length) - before);
    const offsets = [0, 1 << shift, 2 << shift, 3 << shift].slice(0, 1 << before);
    const { slots, scales } = this.restart();
    for (let i = 0; i < (slots.length >> before) << after; i++) {
      const base = (i & ((1 << shift) - 1)) | ((i >> (shift + after)) << (shift + before));
      this.addOutput(matrix, ((i >> shift) & ((1 << after) - 1)) << before, base, offsets, slots, scales);
    }
  }

  /** Follows the map with a square `matrix` on several digits of two bits. */
  onDigits(matrix: Transfer, digits: readonly number[]): void {
    const shifts = digits.map((digit) => this.shiftOf(digit));
    const offsets = [0];
    for (const shift of shifts) {
      for (let i = 0, size = offsets.length; i < 3 * size; i++) offsets.push(offsets[i]! + (1 << shift));
    }
    const { slots, scales } = this.restart();
    for (let i = 0; i < slots.length; i++) {
      let row = 0;
      for (let j = 0; j < shifts.length; j++) row |= ((i >> shifts[j]!) & 3) << (2 * j);
      this.addOutput(matrix, row * offsets.length, i - offsets[row]!, offsets, slots, scales);
    }
  }

  /** The matrix by rows. */
  dense(): number[] {
    const { numInputs, weights, sources, destinations } = this;
    const rows = new Float64Array(this.numSlots * numInputs);
    for (let i = 0; i < numInputs; i++) rows[i * numInputs + i] = 1;
    for (let term = 0, to = numInputs; term < weights.length; term++) {
      for (let c = 0; c < numInputs; c++)
        rows[to * numInputs + c]! += weights[term]! * rows[sources[term]! * numInputs + c]!;
      if (destinations[term]) to++;
    }
    const matrix: number[] = [];
    this.slots.forEach((slot, i) => {
      for (let c = 0; c < numInputs; c++) matrix.push(this.scales[i]! * rows[slot * numInputs + c]!);
    });
    return matrix;
  }

  /** Replaces the sums with those of the dense matrix, if they have grown to `factor` times as many. */
  shorten(factor: number): void {
    const { numInputs } = this;
    if (this.weights.length <= factor * numInputs * this.slots.length) return;
    const matrix = this.dense();
    const inputs = Array.from({ length: numInputs }, (_, i) => i);
    const ones = inputs.map(() => 1);
    this.restart();
    [this.weights, this.sources, this.destinations, this.numSlots] = [[], [], [], numInputs];
    for (let row = 0; row < matrix.length; row += numInputs) this.addOutput(matrix, row, 0, inputs, inputs, ones);
  }

  private restart(): { slots: number[]; scales: number[] } {
    const { slots, scales } = this;
    this.slots = [];
    this.scales = [];
    return { slots, scales };
  }

  private addOutput(
    matrix: Transfer,
    row: number,
    base: number,
    offsets: readonly number[],
    slots: readonly number[],
    scales: readonly number[],
  ): void {
    const { weights, sources, destinations } = this;
    let terms = 0;
    let scale = 0;
    let slot = 0;
    for (let c = 0; c < offsets.length; c++) {
      if (matrix[row + c] === 0) continue;
      const weight = matrix[row + c]! * scales[base + offsets[c]!]!;
      if (weight === 0) continue;
      if (terms++ > 0) {
        weights.push(scale);
        sources.push(slot);
        destinations.push(0);
      }
      scale = weight;
      slot = slots[base + offsets[c]!]!;
    }
    if (terms > 1) {
      weights.push(scale);
      sources.push(slot);
      destinations.push((slot = this.numSlots++));
      scale = 1;
    }
    this.slots.push(slot);
    this.scales.push(scale);
  }
}

/**
 * A block's map of Pauli components, in which its qubit j is digit j. A qubit that is `fresh` starts in |0⟩ and has no
 * input digit. One with an `ending`, a matrix of four columns, leaves as that matrix's rows.
 */
export function blockMap(
  { qubits, processes }: Block,
  bindings: Bindings,
  fresh: readonly boolean[] = [],
  endings: readonly (Transfer | undefined)[] = [],
): LinearMap {
  const map = new LinearMap(qubits.map((_, j) => (fresh[j] ? 0 : 2)));
  const waiting: (Transfer | undefined)[] = qubits.map(() => undefined);
  const wait = (matrix: Transfer, j: number): void => {
    waiting[j] = waiting[j] ? multiplyOnQubit(matrix, waiting[j]) : matrix;
  };
  const flush = (j: number): void => {
    if (map.widths[j] === 0) map.onDigit(GROUND, j);
    if (waiting[j]) map.onDigit(waiting[j], j);
    waiting[j] = undefined;
  };
  for (const process of processes) {
    const matrix = transferOf(process, bindings);
    if (process.qubits.length === 1) {
      wait(matrix, qubits.indexOf(process.qubits[0]));
      continue;
    }
    const digits = process.qubits.map((qubit) => qubits.indexOf(qubit));
    digits.forEach(flush);
    map.onDigits(matrix, digits);
    map.shorten(4);
  }
  for (let j = 0; j < qubits.length; j++) {
    if (endings[j]) wait(endings[j]!, j);
    flush(j);
  }
  map.shorten(1);
  return map;
}
