import { QError } from './error.js';

/** Throws `ABORTED` if the signal has fired. */
export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw new QError('ABORTED', 'The run was aborted.', { cause: signal.reason });
}

/** Long enough that a timer's delay costs little, short enough that an abort feels prompt. */
const PAUSE_INTERVAL_MS = 100;

/**
 * Makes a function for a long computation to await often. It throws if `signal` has fired, and about ten times a
 * second lets the event loop run, without which an abort could never arrive.
 */
export function createPause(signal: AbortSignal | undefined): () => Promise<void> {
  let lastPause = performance.now();
  return async () => {
    if (performance.now() - lastPause > PAUSE_INTERVAL_MS) {
      await new Promise((resolve) => setTimeout(resolve));
      lastPause = performance.now();
    }
    throwIfAborted(signal);
  };
}
