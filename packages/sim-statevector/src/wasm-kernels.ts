import type { AmplitudeBuffer, ComplexVector, KernelPass, StateKernels } from '@q/core';
import { createWasmRuntime } from '@q/wasm';
import type { WasmRuntime } from '@q/wasm';
import { MAX_HEAP_BYTES } from '@q/wasm/internal';
import { kernels } from './kernels.generated.js';
import type { Kernels } from './kernels.generated.js';

const CELL_BYTES = 32;
/** Steps times cells: about 30 µs of work, below which waking a worker costs more than it saves. */
const MIN_PARALLEL_WORK = 2 ** 14;
const CELLS_PER_COPY = 2 ** 13;

class WasmBuffer implements AmplitudeBuffer {
  private readonly pointer: number;
  private readonly lanes: number;

  constructor(
    private readonly runtime: WasmRuntime<Kernels>,
    private readonly float32: boolean,
    bits: number,
  ) {
    this.lanes = float32 ? 4 : 2;
    this.pointer = runtime.heap.allocate((2 ** bits / this.lanes) * CELL_BYTES);
  }

  async run(pass: KernelPass, first: number, count: number): Promise<Float64Array> {
    const { runtime } = this;
    const { heap } = runtime;
    const { tileMask, validCells, numSteps, code, data, resultsPerTile } = pass;
    let cells = 1;
    for (let mask = tileMask; mask; mask &= mask - 1) cells *= 2;
    const scratchBytes = 2 * cells * CELL_BYTES * runtime.threads;
    const scratch = heap.allocate(scratchBytes + data.byteLength + 8 * count * resultsPerTile + code.byteLength);
    const dataAt = scratch + scratchBytes;
    const resultsAt = dataAt + data.byteLength;
    const codeAt = resultsAt + 8 * count * resultsPerTile;
    this.numbers.set(data, dataAt / data.BYTES_PER_ELEMENT);
    heap.u32.set(code, codeAt / 4);
    // prettier-ignore
    const args = [
      +this.float32, this.pointer, first, tileMask, validCells, codeAt, numSteps, dataAt, resultsAt, resultsPerTile, scratch,
    ] as const;
    if (count > 1 && count * cells * numSteps >= MIN_PARALLEL_WORK) runtime.parallel('runTile', count, ...args);
    else for (let tile = 0; tile < count; tile++) runtime.exports.runTile(tile, 0, ...args);
    const results = heap.f64.slice(resultsAt / 8, codeAt / 8);
    heap.free(scratch);
    return results;
  }

  async fill(source: WasmBuffer, bits: number, { re, im }: ComplexVector): Promise<void> {
    const cells = 2 ** bits / this.lanes;
    const run = Math.min(cells, CELLS_PER_COPY);
    // Downwards, since the source may be this vector.
    for (let i = re.length - 1; i >= 0; i--) {
      const to = this.pointer + i * cells * CELL_BYTES;
      this.runtime.parallel('copyScaled', cells / run, +this.float32, to, source.pointer, run, re[i]!, im[i]!);
    }
  }

  async read(indices: Float64Array): Promise<ComplexVector> {
    const { numbers, lanes } = this;
    const re = indices.map((index) => numbers[this.locate(index)]!);
    return { re, im: indices.map((index) => numbers[this.locate(index) + lanes]!) };
  }

  async write(indices: Float64Array, { re, im }: ComplexVector): Promise<void> {
    const { numbers, lanes } = this;
    indices.forEach((index, i) => {
      numbers[this.locate(index)] = re[i]!;
      numbers[this.locate(index) + lanes] = im[i]!;
    });
  }

  dispose(): void {
    this.runtime.heap.free(this.pointer);
  }

  private get numbers(): Float32Array | Float64Array {
    return this.float32 ? this.runtime.heap.f32 : this.runtime.heap.f64;
  }

  /** Where in `numbers` the real part of an amplitude is. */
  private locate(index: number): number {
    return (this.pointer / 16) * this.lanes + 2 * index - (index & (this.lanes - 1));
  }
}

/** The WebAssembly SIMD kernels. They are instantiated at the first allocation. */
export function wasmKernels(float32: boolean, threads: number): StateKernels {
  const laneBits = float32 ? 2 : 1;
  let runtime: WasmRuntime<Kernels> | undefined;
  return {
    laneBits,
    tileBits: laneBits + 13,
    runBits: laneBits + 4,
    maxBytes: MAX_HEAP_BYTES,
    maxBits: laneBits + 26,
    allocate: (bits) => new WasmBuffer((runtime ??= createWasmRuntime(kernels, { threads })), float32, bits),
  };
}
