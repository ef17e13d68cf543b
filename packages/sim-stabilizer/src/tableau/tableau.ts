import { createPause, plural } from '@q/core/internal';
import { MAX_HEAP_BYTES } from '@q/wasm/internal';
import { Arena } from '../engine.js';
import type { Engine } from '../engine.js';
import type { Program } from '../program/encode.js';
import { piecesOf } from './pieces.js';

/** The Pauli string i^phase · X^x · Z^z on a tableau's virtual qubits, with qubit k at bit k. */
export interface VirtualPauli {
  readonly phase: number;
  readonly x: bigint;
  readonly z: bigint;
}

const HEADER_BYTES = 16;
/** The kernels get through this much of a tableau in a few hundredths of a second. */
const PIECE_BYTES = 134_217_728;
const stringBytes = (numQubits: number): number => 16 + 32 * Math.ceil(numQubits / 128);
/** Where the 32 x bits from qubit 32·`word` on lie in a string. The z bits lie 16 bytes later. */
const wordOffset = (word: number): number => 16 + 32 * (word >> 2) + 4 * (word & 3);

/** A little over n²/2. */
export function tableauBytes(numQubits: number): number {
  return HEADER_BYTES + (2 * numQubits + 2) * stringBytes(numQubits);
}

/** The widest tableau that fits the engine's limit. */
export function maxTableauQubits({ maxBytes }: Engine): number {
  const bytes = Math.min(maxBytes, MAX_HEAP_BYTES);
  let numQubits = Math.floor(Math.sqrt(2 * bytes));
  while (numQubits > 0 && tableauBytes(numQubits) > bytes) numQubits--;
  return numQubits;
}

/** The state U|0…0⟩ for a Clifford unitary U, in the kernels' memory. `assembly/tableau.ts` explains the form. */
export class Tableau {
  private readonly arena: Arena;
  private readonly pointer: number;
  private readonly numWords: number;
  private operands = { pointer: 0, capacity: -1, end: 0 };

  constructor(
    private readonly engine: Engine,
    readonly numQubits: number,
  ) {
    engine.checkBytes(tableauBytes(numQubits), `A tableau of ${plural(numQubits, 'qubit')}`);
    this.arena = new Arena(engine.runtime);
    this.pointer = this.arena.allocate(tableauBytes(numQubits));
    this.numWords = Math.ceil(numQubits / 32);
    engine.runtime.exports.initializeTableau(this.pointer, numQubits, stringBytes(numQubits));
  }

  /** Runs a program without its noise, and returns its results. One that could be either is 0. */
  async run({ words, numRecords }: Program, signal?: AbortSignal): Promise<Uint8Array> {
    this.engine.checkBytes(numRecords, `The ${numRecords} results of a shot`);
    const { arena, pointer, numQubits } = this;
    const results = arena.allocate(numRecords);
    const code = arena.copyWords(words);
    const pause = createPause(signal);
    // At worst one measurement multiplies every string of the tableau.
    const targetsPerPiece = Math.ceil(PIECE_BYTES / tableauBytes(numQubits));
    let next = results;
    let sincePause = 0;
    for (const [op, from, to] of piecesOf(words, 0, words.length, targetsPerPiece)) {
      next = arena.runtime.exports.runReference(pointer, code + 4 * op, code + 4 * from, code + 4 * to, next) >>> 0;
      if ((sincePause += 1 + to - from) < targetsPerPiece) continue;
      sincePause = 0;
      await pause();
    }
    return arena.view(results, numRecords).slice();
  }

  applyGates(words: ArrayLike<number>): void {
    const { pointer, end } = this.load(words);
    this.arena.runtime.exports.applyGates(this.pointer, pointer, end);
  }

  /** Works out U†PU for a product P of targets. Returns a virtual qubit in |0⟩ that it flips, or −1 if there is none. */
  gather(targets: readonly number[]): number {
    const { pointer, end } = this.load(targets);
    return this.arena.runtime.exports.gather(this.pointer, pointer, end);
  }

  /** Projects on a result of the product just gathered, which returned `pivot`. */
  collapse(pivot: number, result: number): void {
    const { pointer, end } = this.operands;
    this.arena.runtime.exports.collapse(this.pointer, pointer, end, pivot, result);
  }

  /** The mean of a product of targets, while every virtual qubit is |0⟩. */
  expectation(targets: readonly number[]): number {
    return this.gather(targets) < 0 ? 1 - this.arena.runtime.heap.u8[this.pointer + HEADER_BYTES]! : 0;
  }

  /** The string just gathered. */
  gathered(): VirtualPauli {
    const { u32 } = this.arena.runtime.heap;
    const start = this.pointer + HEADER_BYTES;
    let x = 0n;
    let z = 0n;
    for (let word = this.numWords - 1; word >= 0; word--) {
      const at = (start + wordOffset(word)) / 4;
      x = (x << 32n) | BigInt(u32[at]!);
      z = (z << 32n) | BigInt(u32[at + 4]!);
    }
    return { phase: u32[start / 4]!, x, z };
  }

  /** Its x bits alone, 32 to a word. */
  gatheredFlips(): Uint32Array {
    const { u32 } = this.arena.runtime.heap;
    return new Uint32Array(this.numWords).map((_, word) => u32[(this.pointer + HEADER_BYTES + wordOffset(word)) / 4]!);
  }

  /** U ← U·exp(−iπG/4) for a Hermitian string G. */
  turn(axis: VirtualPauli): void {
    this.write(this.pointer + HEADER_BYTES, axis);
    this.arena.runtime.exports.turnVirtual(this.pointer);
  }

  /** Says which virtual qubits are no longer |0⟩, so that none of them serves as a pivot. */
  setActive(qubits: bigint): void {
    this.write(this.pointer + HEADER_BYTES + stringBytes(this.numQubits), { phase: 0, x: qubits, z: 0n });
  }

  copy(): Tableau {
    const copy = new Tableau(this.engine, this.numQubits);
    this.arena.runtime.heap.u8.copyWithin(copy.pointer, this.pointer, this.pointer + tableauBytes(this.numQubits));
    return copy;
  }

  dispose(): void {
    this.arena.free();
  }

  private write(start: number, { phase, x, z }: VirtualPauli): void {
    const { u32 } = this.arena.runtime.heap;
    u32[start / 4] = phase;
    for (let word = 0; word < this.numWords; word++, x >>= 32n, z >>= 32n) {
      const at = (start + wordOffset(word)) / 4;
      u32[at] = Number(BigInt.asUintN(32, x));
      u32[at + 4] = Number(BigInt.asUintN(32, z));
    }
  }

  private load(words: ArrayLike<number>): { pointer: number; end: number } {
    if (words.length > this.operands.capacity) {
      const capacity = Math.max(words.length, 2 * this.operands.capacity, 64);
      this.operands = { pointer: this.arena.allocate(4 * capacity), capacity, end: 0 };
    }
    this.arena.runtime.heap.i32.set(words, this.operands.pointer / 4);
    this.operands.end = this.operands.pointer + 4 * words.length;
    return this.operands;
  }
}

/** The results of one noiseless run from |0…0⟩. */
export async function referenceResults(engine: Engine, program: Program, signal?: AbortSignal): Promise<Uint8Array> {
  const tableau = new Tableau(engine, program.numQubits);
  try {
    return await tableau.run(program, signal);
  } finally {
    tableau.dispose();
  }
}
