import { createRandom, isQError, QError } from '@q/core';
import { formatBytes } from '@q/core/internal';
import type { WasmRuntime } from '@q/wasm';
import { keyWords } from './expansion.js';
import type { PauliExpansion } from './expansion.js';
import type { Kernels } from './kernels.generated.js';
import type { Limits } from './settings.js';

// The records of assembly/layout.ts: `u32` fields by 4-byte word, and `f64` fields by 8-byte word.
// prettier-ignore
const EXPANSION = {
  shards: 0, numShards: 1, capacity: 2, stride: 3, keyBytes: 4, maxWeight: 5, tracksDuals: 6, scratch: 7,
  cutoffF64: 4, probedBytes: 10, numProbedBytes: 11, syndromeTables: 12,
} as const;
// prettier-ignore
const SHARD = {
  terms: 0, planes: 1, marks: 2, holes: 3, top: 4, numHoles: 5, blocked: 6, hasMarks: 7,
  discardedSquaresF64: 4, discardedSumF64: 5, sumF64: 6,
} as const;
const RECORD_BYTES = 64;
const TERM = { hash: 2, key: 4 } as const;
const LIVE = 0x80000000;
const MAX_CAPACITY = 4096;
const MIN_CAPACITY = 64;
const SCRATCH_BYTES = 40 * MAX_CAPACITY;

/** Two shards of this size fit in a core's own cache. */
const MAX_SHARD_BYTES = 2 ** 19;
/** A step on fewer terms takes about as long as waking a thread. */
const MIN_PARALLEL_TERMS = 12_000;
const TASKS_PER_THREAD = 8;

type ShardKernel = 'applyLocal' | 'mix' | 'split' | 'traceWithZero';

/**
 * An expansion in the kernels' memory. Each term has a hash that is linear in its key, and lives in the shard that the
 * hash's low bits name. Every shard has the same capacity, and when one fills, all split in two.
 */
export class Shards {
  /** The address of the `Expansion` record. */
  readonly pointer: number;
  readonly keyBytes: number;
  /** A key's hash is the exclusive or of these, over its bits. */
  readonly bitHashes: Int32Array;
  count = 0;
  /** The terms held at the last `census`. */
  terms = 0;
  readonly #stride: number;
  readonly #capacity: number;
  readonly #blocks = new Set<number>();
  #records = 0;

  /** `hasDuals` leaves room beside each term for what a gradient needs. */
  constructor(
    readonly runtime: WasmRuntime<Kernels>,
    readonly numQubits: number,
    readonly limits: Limits,
    hasDuals = false,
  ) {
    this.keyBytes = 4 * keyWords(numQubits);
    this.#stride = 4 * TERM.key + this.keyBytes + (hasDuals ? 16 : 0);
    const fitting = Math.min(MAX_SHARD_BYTES, limits.maxBytes / 4) / this.#stride;
    this.#capacity = Math.min(MAX_CAPACITY, Math.max(MIN_CAPACITY, 2 ** Math.floor(Math.log2(fitting))));
    const random = createRandom(0, 'pauliprop');
    this.bitHashes = Int32Array.from({ length: 8 * this.keyBytes }, () => random.uint32() >>> 1);
    this.pointer = this.allocate(RECORD_BYTES);
    this.set('capacity', this.#capacity);
    this.set('stride', this.#stride);
    this.set('keyBytes', this.keyBytes);
    this.set('maxWeight', Math.min(limits.maxWeight, 4 * this.keyBytes));
    this.set('tracksDuals', 0);
    this.set('scratch', this.allocate(runtime.threads * SCRATCH_BYTES));
    this.setCutoff(limits.cutoff);
  }

  /** The memory that the shards take. It never shrinks. */
  get bytes(): number {
    return this.count * this.#shardBytes;
  }

  /** Beside its record, a slot has four bytes of syndrome, two in the stack of holes and one bit of marks. */
  get #shardBytes(): number {
    return this.#capacity * (this.#stride + 6.125);
  }

  /** A block that lasts until `release` or `dispose`. */
  allocate(bytes: number): number {
    const pointer = this.runtime.heap.allocate(bytes);
    this.#blocks.add(pointer);
    return pointer;
  }

  release(pointer: number): void {
    if (this.#blocks.delete(pointer)) this.runtime.heap.free(pointer);
  }

  dispose(): void {
    for (const pointer of this.#blocks) this.release(pointer);
  }

  set(field: Exclude<keyof typeof EXPANSION, 'cutoffF64'>, value: number): void {
    this.runtime.heap.u32[this.pointer / 4 + EXPANSION[field]] = value;
  }

  setCutoff(cutoff: number): void {
    this.runtime.heap.f64[this.pointer / 8 + EXPANSION.cutoffF64] = cutoff;
  }

  /** Runs a kernel over `units` shards or pairs of them, which is a power of two. */
  run(name: ShardKernel, units: number, a = 0, b = 0, c = 0): void {
    const { runtime, pointer } = this;
    if (runtime.threads === 1 || this.terms < MIN_PARALLEL_TERMS)
      return runtime.exports[name](0, 0, pointer, units, a, b, c);
    const tasks = Math.min(units, 2 ** Math.ceil(Math.log2(TASKS_PER_THREAD * runtime.threads)));
    runtime.parallel(name as 'applyLocal', tasks, pointer, units / tasks, a, b, c);
  }

  /** Updates `terms`, and returns whether the last mix left any shard undone. */
  census(): boolean {
    const { u32 } = this.runtime.heap;
    let terms = 0;
    let blocked = 0;
    for (let i = 0, at = this.#records / 4; i < this.count; i++, at += RECORD_BYTES / 4) {
      terms += u32[at + SHARD.top]! - u32[at + SHARD.numHoles]!;
      blocked |= u32[at + SHARD.blocked]!;
    }
    this.terms = terms;
    return blocked !== 0;
  }

  /** Adds up one of the shards' running sums, and sets it to zero. */
  take(sum: 'sum' | 'discardedSum' | 'discardedSquares'): number {
    const { f64 } = this.runtime.heap;
    let total = 0;
    for (let i = 0, at = this.#records / 8 + SHARD[`${sum}F64`]; i < this.count; i++, at += RECORD_BYTES / 8) {
      total += f64[at]!;
      f64[at] = 0;
    }
    return total;
  }

  /** Doubles the number of shards. */
  grow(): void {
    const count = Math.max(1, 2 * this.count);
    const neededBytes = count * this.#shardBytes;
    if (neededBytes > this.limits.maxBytes)
      throw this.#tooLarge(neededBytes, `maxBytes allows ${formatBytes(this.limits.maxBytes)}`);
    try {
      const records = this.allocate(count * RECORD_BYTES);
      this.runtime.heap.u8.copyWithin(records, this.#records, this.#records + this.count * RECORD_BYTES);
      this.release(this.#records);
      this.#records = records;
      this.#addShards(count - this.count);
    } catch (error) {
      throw isQError(error, 'STATE_TOO_LARGE')
        ? this.#tooLarge(neededBytes, 'WebAssembly has no room for that')
        : error;
    }
    this.set('shards', this.#records);
    if (this.count > 0) this.run('split', this.count);
    this.set('numShards', (this.count = count));
  }

  /** Fills the shards, which must be empty, with an expansion that is no wider. */
  load({ numQubits, keys, coefficients }: PauliExpansion): void {
    const words = keyWords(numQubits);
    const { heap } = this.runtime;
    do this.grow();
    while (this.count * this.#capacity < coefficients.length);
    coefficients.forEach((coefficient, index) => {
      if (coefficient === 0) return;
      let hash = 0;
      for (let word = 0; word < words; word++) {
        for (let rest = keys[index * words + word]!; rest !== 0; rest &= rest - 1) {
          hash ^= this.bitHashes[32 * word + 31 - Math.clz32(rest & -rest)]!;
        }
      }
      const record = (): number => (this.#records + (hash & (this.count - 1)) * RECORD_BYTES) / 4;
      while (heap.u32[record() + SHARD.top] === this.#capacity) this.grow();
      const { u8, u32, f64 } = heap;
      const slot = u32[record() + SHARD.top]!++;
      const term = (u32[record() + SHARD.terms]! + slot * this.#stride) / 4;
      for (let word = 0; word < this.#stride / 4; word++) u32[term + word] = 0;
      for (let word = 0; word < words; word++) u32[term + TERM.key + word] = keys[index * words + word]!;
      f64[term / 2] = coefficient;
      u32[term + TERM.hash] = hash | LIVE;
      u8[u32[record() + SHARD.marks]! + (slot >> 3)]! |= 1 << (slot & 7);
      u32[record() + SHARD.hasMarks] = 1;
    });
    this.census();
  }

  /** A copy of the terms. */
  toExpansion(): PauliExpansion {
    const { u32, f64 } = this.runtime.heap;
    const words = this.keyBytes / 4;
    const keys = new Uint32Array(words * this.terms);
    const coefficients = new Float64Array(this.terms);
    for (let i = 0, index = 0, at = this.#records / 4; i < this.count; i++, at += RECORD_BYTES / 4) {
      for (
        let slot = 0, term = u32[at + SHARD.terms]! / 4;
        slot < u32[at + SHARD.top]!;
        slot++, term += this.#stride / 4
      ) {
        if (u32[term + TERM.hash] === 0) continue;
        for (let word = 0; word < words; word++) keys[index * words + word] = u32[term + TERM.key + word]!;
        coefficients[index++] = f64[term / 2]!;
      }
    }
    return { numQubits: this.numQubits, keys, coefficients };
  }

  /** ⟨0…0|A|0…0⟩. With `seed`, each cotangent becomes its derivative by that term's coefficient. */
  traceWithZero(seed = false): number {
    this.take('sum');
    this.run('traceWithZero', this.count, Number(seed));
    return this.take('sum');
  }

  #addShards(added: number): void {
    const capacity = this.#capacity;
    const spacing = Math.ceil(this.#shardBytes / RECORD_BYTES) * RECORD_BYTES;
    const block = this.allocate(added * spacing);
    const { u32 } = this.runtime.heap;
    for (let i = 0; i < added; i++) {
      const terms = block + i * spacing;
      const planes = terms + capacity * this.#stride;
      const marks = planes + 4 * capacity;
      const holes = marks + capacity / 8;
      const at = (this.#records + (this.count + i) * RECORD_BYTES) / 4;
      u32.fill(0, planes / 4, holes / 4);
      u32.fill(0, at, at + RECORD_BYTES / 4);
      u32.set([terms, planes, marks, holes], at);
    }
  }

  #tooLarge(neededBytes: number, obstacle: string): QError {
    const { terms, limits } = this;
    const message =
      `The Pauli expansion has ${terms.toLocaleString('en-US')} terms and needs ${formatBytes(neededBytes)} to grow, but ` +
      `${obstacle}. Truncate it more, with cutoff, maxWeight or maxTerms.`;
    return new QError('STATE_TOO_LARGE', message, { details: { terms, neededBytes, maxBytes: limits.maxBytes } });
  }
}
