import type { Accelerator, KernelBlock, LinalgKernels } from '@q/core';
import { createWasmRuntime } from '@q/wasm';
import { MAX_HEAP_BYTES, resolveThreads } from '@q/wasm/internal';
import { kernels as binary } from './kernels.generated.js';

/** Which kernels do linear algebra, and on how many threads. */
export interface LinalgOptions {
  /** By default, one for each processor. Results do not depend on it. */
  readonly threads?: number | undefined;
  /** Its kernels replace the WebAssembly ones. */
  readonly accelerator?: Accelerator | undefined;
}

/** A job has four groups of at most 64 axes. */
const JOB_WORDS = 1088;
const SCRATCH_BYTES_PER_THREAD = 2 ** 20;

/** A block of kernel memory, seen as float64 words. */
export class Region {
  private view = new Float64Array(0) as Float64Array;

  constructor(
    readonly block: KernelBlock,
    readonly length: number,
  ) {}

  /** Any allocation may replace it. */
  get words(): Float64Array {
    if (this.view.length === 0) this.view = new Float64Array(this.block.buffer(), this.block.byteOffset, this.length);
    return this.view;
  }

  addressOf(index: number): number {
    return this.block.address + 8 * index;
  }
}

/** Kernels with their working memory, which grows to fit the largest problem so far and is collected with the engine. */
export class LinalgEngine {
  /** @internal */
  readonly kernels: LinalgKernels;
  /** @internal The threads' packing buffers. */
  readonly scratch: KernelBlock;
  private readonly job: Region;
  private readonly regions: (Region | undefined)[] = [];

  constructor(kernels: LinalgKernels) {
    this.kernels = kernels;
    this.job = new Region(kernels.allocate(8 * JOB_WORDS), JOB_WORDS);
    this.scratch = kernels.allocate(SCRATCH_BYTES_PER_THREAD * kernels.threads);
  }

  /** @internal At least `length` words of undefined content. The next call for the same `slot` takes them back. */
  workspace(length: number, slot = 0): Region {
    const current = this.regions[slot];
    if (current && current.length >= length) return current;
    current?.block.free();
    this.regions[slot] = undefined;
    const roomy = Math.ceil(length + Math.min(length / 2, 2 ** 20)) + 1;
    return (this.regions[slot] = new Region(this.kernels.allocate(8 * roomy), roomy));
  }

  /** @internal */
  run(kernel: Parameters<LinalgKernels['run']>[0], tasks: number, job: readonly number[], work: number): void {
    const { words } = this.job;
    for (let i = 0; i < job.length; i++) words[i] = job[i]!;
    this.kernels.run(kernel, tasks, this.job.block.address, work);
  }
}

/** Loads the kernels, which takes about a millisecond: keep the engine, and pass it to each function of this package. */
export function createLinalgEngine({ threads, accelerator }: LinalgOptions = {}): LinalgEngine {
  const count = resolveThreads(threads);
  return new LinalgEngine(accelerator ? accelerator.linalg(count) : webAssemblyKernels(count));
}

function webAssemblyKernels(threads: number): LinalgKernels {
  const runtime = createWasmRuntime(binary, { threads });
  const { heap } = runtime;
  return {
    threads: runtime.threads,
    maxBytes: MAX_HEAP_BYTES,
    allocate(bytes) {
      const address = heap.allocate(bytes);
      return { address, byteOffset: address, buffer: () => heap.u8.buffer, free: () => heap.free(address) };
    },
    run: (kernel, tasks, job) => runtime.parallel(kernel, tasks, job),
  };
}
