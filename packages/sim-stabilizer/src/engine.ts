import { QError } from '@q/core';
import { checkInteger, formatBytes } from '@q/core/internal';
import { createWasmRuntime } from '@q/wasm';
import type { WasmRuntime } from '@q/wasm';
import { MAX_HEAP_BYTES, resolveThreads } from '@q/wasm/internal';
import { kernels } from './kernels.generated.js';
import type { Kernels } from './kernels.generated.js';

/** What any of the package's simulators may use. */
export interface StabilizerResourceOptions {
  /** The most threads to use. By default, one for each processor. The result does not depend on it. */
  readonly threads?: number | undefined;
  /** The most memory for a tableau, for frames or for amplitudes. By default 2 GiB. */
  readonly maxBytes?: number | undefined;
}

const DEFAULT_MAX_BYTES = 2_147_483_648;

/** The kernels, started at first use, and the limit on their memory. */
export class Engine {
  readonly maxBytes: number;
  private readonly threads: number;
  private started: WasmRuntime<Kernels> | undefined;

  constructor({ threads, maxBytes = DEFAULT_MAX_BYTES }: StabilizerResourceOptions = {}) {
    checkInteger('maxBytes', maxBytes, 1);
    this.maxBytes = maxBytes;
    this.threads = resolveThreads(threads);
  }

  get runtime(): WasmRuntime<Kernels> {
    return (this.started ??= createWasmRuntime(kernels, { threads: this.threads }));
  }

  /** Refuses a need beyond the limit. `subject` opens the message. */
  checkBytes(neededBytes: number, subject: string, remedy = ''): void {
    const maxBytes = Math.min(this.maxBytes, MAX_HEAP_BYTES);
    if (neededBytes <= maxBytes) return;
    const limit =
      neededBytes > MAX_HEAP_BYTES ? "WebAssembly's limit is 4 GiB" : `maxBytes is ${formatBytes(maxBytes)}`;
    const message = `${subject} would take ${formatBytes(neededBytes)}, but ${limit}. ${remedy}`;
    throw new QError('STATE_TOO_LARGE', message.trim(), { details: { neededBytes, maxBytes } });
  }
}

/** Blocks of the kernels' memory that are freed together. */
export class Arena {
  private readonly blocks: number[] = [];

  constructor(readonly runtime: WasmRuntime<Kernels>) {}

  allocate(bytes: number): number {
    const pointer = this.runtime.heap.allocate(bytes);
    this.blocks.push(pointer);
    return pointer;
  }

  zeros(bytes: number): number {
    const pointer = this.allocate(bytes);
    this.runtime.heap.u8.fill(0, pointer, pointer + bytes);
    return pointer;
  }

  copyWords(words: ArrayLike<number>): number {
    const pointer = this.allocate(4 * words.length);
    this.runtime.heap.i32.set(words, pointer / 4);
    return pointer;
  }

  copyBytes(bytes: Uint8Array): number {
    const pointer = this.allocate(bytes.length);
    this.runtime.heap.u8.set(bytes, pointer);
    return pointer;
  }

  /** A view that lasts until the next allocation. */
  view(pointer: number, bytes: number): Uint8Array {
    return this.runtime.heap.u8.subarray(pointer, pointer + bytes);
  }

  free(): void {
    for (const pointer of this.blocks.splice(0)) this.runtime.heap.free(pointer);
  }
}
