import { createWasmRuntime } from '@q/wasm';
import type { WasmRuntime } from '@q/wasm';
import { MAX_HEAP_BYTES, resolveThreads } from '@q/wasm/internal';
import type { KernelOptions } from '../engine.js';
import { kernels } from './kernels.generated.js';
import type { Kernels } from './kernels.generated.js';

/** The kernels of noisy simulation, and their limits. */
export interface Machine {
  /** It is made at the first use. */
  readonly runtime: WasmRuntime<Kernels>;
  readonly float32: boolean;
  /** Of one real number. */
  readonly bytesPerNumber: number;
  readonly maxBytes: number;
  /** The heap as numbers of that size. An allocation may replace it. */
  numbers(): Float32Array | Float64Array;
}

/** Left free for programs and scratch space. */
const RESERVED_BYTES = 2 ** 28;

export function createMachine({ threads, float32 = false, maxBytes = Infinity }: KernelOptions): Machine {
  const options = { threads: resolveThreads(threads) };
  let runtime: WasmRuntime<Kernels> | undefined;
  return {
    get runtime() {
      return (runtime ??= createWasmRuntime(kernels, options));
    },
    float32,
    bytesPerNumber: float32 ? 4 : 8,
    maxBytes: Math.min(maxBytes, MAX_HEAP_BYTES - RESERVED_BYTES),
    numbers() {
      return float32 ? this.runtime.heap.f32 : this.runtime.heap.f64;
    },
  };
}
