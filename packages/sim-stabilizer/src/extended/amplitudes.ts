import { QError } from '@q/core';
import { formatBytes } from '@q/core/internal';
import type { SmallPauli } from '../clifford/gates.js';
import { parity } from '../clifford/recognize.js';

/** An amplitude takes 16 bytes, and sampling keeps a few smaller tables beside the largest. */
export const BYTES_PER_AMPLITUDE = 64;
/** The bits of an index. */
const MAX_QUBITS = 30;

/** Limits and counts the work on amplitudes. A rehearsal counts it without doing it: its arrays are empty. */
export class Ledger {
  /** The qubits of the largest table so far. */
  widest = 0;
  /** The table entries read or written so far. */
  work = 0;

  constructor(
    private readonly maxBytes: number,
    readonly isRehearsal = false,
  ) {}

  /** The length of a new table on this many qubits. */
  admit(qubits: number): number {
    const neededBytes = BYTES_PER_AMPLITUDE * 2 ** qubits;
    if (neededBytes > this.maxBytes || qubits > MAX_QUBITS) {
      const limit = qubits > MAX_QUBITS ? `The limit is 2^${MAX_QUBITS}` : `maxBytes is ${formatBytes(this.maxBytes)}`;
      throw new QError(
        'STATE_TOO_LARGE',
        `The gates that are not Clifford need at least 2^${qubits} amplitudes, or ${formatBytes(neededBytes)}. ${limit}. ` +
          'Use fewer such gates, or another method.',
        { details: { neededBytes, maxBytes: this.maxBytes } },
      );
    }
    this.widest = Math.max(this.widest, qubits);
    this.work += 2 ** qubits;
    return this.isRehearsal ? 0 : 2 ** qubits;
  }
}

const REAL_PARTS = [1, 0, -1, 0];
const realPart = (phase: number): number => REAL_PARTS[phase & 3]!;

/** A dense state of a few qubits, with qubit k at bit k of an index. */
export class Amplitudes {
  readonly re: Float64Array;
  readonly im: Float64Array;

  /** |0…0⟩. */
  constructor(
    readonly numQubits: number,
    private readonly ledger: Ledger,
  ) {
    this.re = new Float64Array(ledger.admit(numQubits));
    this.im = new Float64Array(this.re.length);
    this.re[0] = 1;
  }

  /** Becomes the state that has the qubits of `first` and then those of each of the others. */
  setProduct(first: Amplitudes, others: readonly Amplitudes[]): this {
    const { re, im } = this;
    if (others.length === 0) {
      re.set(first.re);
      im.set(first.im);
    }
    let filled = first.re.length;
    others.forEach((part, i) => {
      const { re: lowRe, im: lowIm } = i === 0 ? first : this;
      for (let high = part.re.length - 1; high >= 0; high--) {
        const a = part.re[high]!;
        const b = part.im[high]!;
        for (let low = 0, to = high * filled, end = filled; low < end; low++, to++) {
          const real = lowRe[low]!;
          const imaginary = lowIm[low]!;
          re[to] = a * real - b * imaginary;
          im[to] = a * imaginary + b * real;
        }
      }
      filled *= part.re.length;
    });
    return this;
  }

  /** Applies exp(−i·angle·P/2) for a Hermitian P. */
  rotate({ phase, x, z }: SmallPauli, angle: number): void {
    const { re, im } = this;
    this.ledger.work += 2 ** this.numQubits;
    const cos = Math.cos(angle / 2);
    const a = Math.sin(angle / 2) * realPart(phase + 3);
    const b = Math.sin(angle / 2) * realPart(phase + 2);
    const lowest = x & -x;
    const partnerSign = 1 - 2 * parity(x & z);
    for (let k = 0; k < (x ? re.length >> 1 : re.length); k++) {
      const i = x ? k + (k & -lowest) : k;
      const j = i ^ x;
      const sign = 1 - 2 * parity(i & z);
      const ri = re[i]!;
      const ii = im[i]!;
      const rj = re[j]!;
      const ij = im[j]!;
      re[i] = cos * ri + sign * partnerSign * (a * rj - b * ij);
      im[i] = cos * ii + sign * partnerSign * (a * ij + b * rj);
      re[j] = cos * rj + sign * (a * ri - b * ii);
      im[j] = cos * ij + sign * (a * ii + b * ri);
    }
  }

  /** The mean of a Hermitian P. */
  expectation({ phase, x, z }: SmallPauli): number {
    const { re, im } = this;
    this.ledger.work += 2 ** this.numQubits;
    let sum = 0;
    for (let i = 0; i < re.length; i++) {
      const j = i ^ x;
      const term = phase & 1 ? im[j]! * re[i]! - re[j]! * im[i]! : re[j]! * re[i]! + im[j]! * im[i]!;
      sum += (1 - 2 * parity(i & z)) * term;
    }
    return phase & 2 ? -sum : sum;
  }

  /** The squared norm of the part in which a qubit holds `value`. */
  weight(qubit: number, value: number): number {
    const { re, im } = this;
    const high = -(1 << qubit);
    let sum = 0;
    for (let k = 0, end = re.length >> 1; k < end; k++) {
      const i = k + (k & high) + (value << qubit);
      sum += re[i]! * re[i]! + im[i]! * im[i]!;
    }
    return sum;
  }

  /** Becomes the normalised state of the other qubits of `whole`, given that one holds `value`, which has `weight`. */
  setGiven(whole: Amplitudes, qubit: number, value: number, weight = whole.weight(qubit, value)): this {
    const { re, im } = this;
    const { re: wholeRe, im: wholeIm } = whole;
    const high = -(1 << qubit);
    const scale = 1 / Math.sqrt(weight);
    for (let k = 0; k < re.length; k++) {
      const i = k + (k & high) + (value << qubit);
      re[k] = scale * wholeRe[i]!;
      im[k] = scale * wholeIm[i]!;
    }
    return this;
  }
}
