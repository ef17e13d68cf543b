import { Heap, MAX_PAGES } from './heap.js';
import { canUseThreads, resolveThreads } from './platform.js';
import { Pool } from './pool.js';
import type { Task } from './pool.js';

/** A compiled module, as `tooling/scripts/embed-kernels.js` writes it. `Exports` lists its functions. */
export interface EmbeddedKernels<Exports> {
  readonly hex: string;
  /** Where the binary says that its imported memory is shared. */
  readonly sharedFlagOffset: number;
  /** Carries the type only. */
  readonly exports?: Exports;
}

/** Options of `createWasmRuntime`. */
export interface WasmRuntimeOptions {
  /** The most threads to use, the caller's included. By default, one for each processor. */
  readonly threads?: number | undefined;
}

type TaskArguments<Kernel> = Kernel extends (task: number, thread: number, ...args: infer Args) => void ? Args : never;

/** One instance of a module, with its own memory and threads. */
export interface WasmRuntime<Exports> {
  /** The kernels, to call on this thread. A returned `u32` or pointer needs `>>> 0`. */
  readonly exports: Exports;
  readonly heap: Heap;
  /** The threads that `parallel` may use: 1 where memory cannot be shared or this thread may not wait. */
  readonly threads: number;
  /**
   * Calls `name(task, thread, ...args)` for each task below `count`, and returns when all are done. `thread` is below
   * `threads` and selects scratch space. Tasks are handed out in order to whichever thread is free, so a result must
   * depend on `task` alone. It takes up to 16 arguments, none of them an `i64`.
   */
  parallel<Name extends keyof Exports & string>(name: Name, count: number, ...args: TaskArguments<Exports[Name]>): void;
  /** Ends the workers now, not after two idle seconds. Later loops run on this thread. */
  dispose(): void;
}

const UNSHARED_WITH_MAXIMUM = 1;

function compile({ hex, sharedFlagOffset }: EmbeddedKernels<unknown>, shared: boolean): WebAssembly.Module {
  const binary = new Uint8Array(hex.length / 2);
  const digit = (index: number): number => (hex.charCodeAt(index) % 39) - 9;
  for (let i = 0; i < binary.length; i++) binary[i] = 16 * digit(2 * i) + digit(2 * i + 1);
  if (!shared) binary[sharedFlagOffset] = UNSHARED_WITH_MAXIMUM;
  return new WebAssembly.Module(binary);
}

/** Instantiates kernels. It takes about a millisecond, so keep the runtime. Workers start at the first parallel loop. */
export function createWasmRuntime<Exports>(
  kernels: EmbeddedKernels<Exports>,
  options: WasmRuntimeOptions = {},
): WasmRuntime<Exports> {
  const wanted = resolveThreads(options.threads);
  const shared = wanted > 1 && canUseThreads();
  const module = compile(kernels, shared);
  const memory = new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES, shared });
  const { exports } = new WebAssembly.Instance(module, { env: { memory } });
  let pool = shared ? new Pool(module, memory, wanted) : undefined;
  return {
    exports: exports as Exports,
    heap: new Heap(memory),
    threads: shared ? wanted : 1,
    parallel(name, count, ...args) {
      const kernel = exports[name] as Task;
      if (pool && count > 1) pool.run(name, kernel, count, args as number[]);
      else for (let task = 0; task < count; task++) kernel(task, 0, ...(args as number[]));
    },
    dispose() {
      pool?.stop();
      pool = undefined;
    },
  };
}
