import { QError } from '@q/core';
import type { Accelerator } from '@q/core';
import { loadAddon } from './addon.js';
import type { Addon } from './addon.js';
import { linalgKernels } from './linalg-kernels.js';
import { stateKernels } from './state-kernels.js';

/** A set of vector instructions. `baseline` is SSE2 or NEON. */
export type VectorWidth = 'avx512' | 'avx2' | 'baseline';

/** Options of `native`. */
export interface NativeOptions {
  /** By default, the widest that the processor has. Results differ between widths only by rounding. */
  readonly width?: VectorWidth;
}

const VECTOR_BYTES: Readonly<Record<VectorWidth, number>> = { avx512: 64, avx2: 32, baseline: 16 };

export function widthsOf(addon: Addon): VectorWidth[] {
  return (Object.keys(VECTOR_BYTES) as VectorWidth[]).filter((width) => VECTOR_BYTES[width] <= addon.vectorBytes());
}

export function acceleratorOf(addon: Addon, options: NativeOptions): Accelerator {
  const widths = widthsOf(addon);
  const { width = widths[0]! } = options;
  if (!widths.includes(width)) {
    throw new QError('UNSUPPORTED', `This processor has the vector widths ${widths.join(', ')}, not ${width}.`);
  }
  return {
    id: `native:${width}`,
    statevector: ({ float32, threads }) => stateKernels(addon, VECTOR_BYTES[width], float32, threads),
    linalg: (threads) => linalgKernels(addon, VECTOR_BYTES[width], threads),
  };
}

/** The C++ kernels, for a simulator's `accelerator` option. It throws `UNSUPPORTED` if the add-on is not built. */
export function native(options: NativeOptions = {}): Accelerator {
  return acceleratorOf(loadAddon(), options);
}

/** The vector widths that `native` can use here, widest first. There are none if the add-on is not built. */
export function nativeWidths(): VectorWidth[] {
  try {
    return widthsOf(loadAddon());
  } catch {
    return [];
  }
}
