export type { Heap } from './heap.js';
export { createWasmRuntime } from './runtime.js';
export type { EmbeddedKernels, WasmRuntime, WasmRuntimeOptions } from './runtime.js';
