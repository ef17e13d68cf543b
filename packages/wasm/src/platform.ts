import { checkInteger } from '@q/core/internal';

const MAX_THREADS = 256;

/** Whether this thread can share memory and wait for others. A page's main thread may not wait. */
export function canUseThreads(): boolean {
  try {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 1, 0);
    return true;
  } catch {
    return false;
  }
}

/** Checks a `threads` option. Without one, gives the number of processors. */
export function resolveThreads(threads: number | undefined): number {
  if (threads !== undefined) checkInteger('threads', threads, 1, MAX_THREADS);
  if (threads !== undefined) return threads;
  const processors =
    globalThis.process?.getBuiltinModule?.('node:os').availableParallelism() ??
    globalThis.navigator?.hardwareConcurrency;
  return Math.min(processors || 1, MAX_THREADS);
}

/**
 * Calls the function whose source is `main` on a new thread, with a structured clone of `data`. The thread ends when
 * the function returns, and never keeps Node alive. Nothing tells the caller if it fails to start.
 */
export function startThread(main: string, data: unknown): void {
  const node = globalThis.process?.getBuiltinModule?.('node:worker_threads');
  if (node) {
    const source = `(${main})(process.getBuiltinModule('node:worker_threads').workerData)`;
    // The parent's flags could preload loaders that the kernels do not need.
    const worker = new node.Worker(source, { eval: true, workerData: data, execArgv: [], env: {} });
    worker.on('error', () => {}).unref();
    return;
  }
  const source = `onmessage = (event) => { (${main})(event.data); close(); };`;
  const url = URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));
  new Worker(url).postMessage(data);
  URL.revokeObjectURL(url);
}
