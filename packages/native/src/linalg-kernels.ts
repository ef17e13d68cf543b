import { totalmem } from 'node:os';
import { QError } from '@q/core';
import type { KernelBlock, LinalgKernels } from '@q/core';
import { formatBytes } from '@q/core/internal';
import type { Addon } from './addon.js';

/** Their numbers in `cpp/linalg.cc`. */
const KERNELS = { multiply: 0, gather: 1, reflect: 2, eliminate: 3, rotate: 4 };
const ALIGNMENT = 64;
/** About half a millisecond. On less, moving the data between cores costs more than a second thread gains. */
const PARALLEL_WORK = 2 ** 22;

/** The kernels work on ordinary buffers, so the garbage collector frees any block that its owner forgets. */
export function linalgKernels(addon: Addon, vectorBytes: number, threads: number): LinalgKernels {
  return {
    threads,
    maxBytes: Math.min(totalmem(), process.constrainedMemory() || Infinity),
    allocate(bytes): KernelBlock {
      let buffer: ArrayBuffer;
      try {
        buffer = new ArrayBuffer(bytes + ALIGNMENT);
      } catch (cause) {
        throw new QError('STATE_TOO_LARGE', `The system has no room for ${formatBytes(bytes)}.`, { cause });
      }
      const start = addon.addressOf(buffer);
      const byteOffset = ALIGNMENT - (start % ALIGNMENT);
      return { address: start + byteOffset, byteOffset, buffer: () => buffer, free: () => addon.release(buffer) };
    },
    run: (kernel, tasks, job, work) =>
      addon.runLinalg(KERNELS[kernel], tasks, job, vectorBytes, work < PARALLEL_WORK ? 1 : threads),
  };
}
