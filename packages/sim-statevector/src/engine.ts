import { QError } from '@q/core';
import type { Accelerator, AmplitudeBuffer, StateKernels } from '@q/core';
import { checkInteger, formatBytes, plural } from '@q/core/internal';
import { resolveThreads } from '@q/wasm/internal';
import { Encoder } from './plan/encoder.js';
import { wasmKernels } from './wasm-kernels.js';

/** Upper limits on what gates are fused into. Below them, a cost model decides. */
export interface FusionOptions {
  /** The most qubits of a fused matrix, from 1 to 5. By default 3. */
  readonly dense?: number;
  /** The most qubits of a table of fused diagonal gates, from 0 (none are fused) to 20. By default, what fits the cache. */
  readonly diagonal?: number;
}

/** How amplitudes are stored and computed. */
export interface KernelOptions {
  /** By default, one for each processor. The result does not depend on it. */
  readonly threads?: number;
  /** Halves the memory and about halves the time. Amplitudes are then good to about 10⁻⁶. */
  readonly float32?: boolean;
  /** Kernels to use in place of WebAssembly's, such as `native()` from `@q/native`. */
  readonly accelerator?: Accelerator;
  /** The most memory for amplitudes. By default, all that the kernels can use. */
  readonly maxBytes?: number;
  readonly fusion?: FusionOptions;
}

/** Checks the limits, and fills in the defaults. */
export function resolveFusion({ dense = 3, diagonal = 20 }: FusionOptions = {}): Required<FusionOptions> {
  checkInteger('fusion.dense', dense, 1, 5);
  checkInteger('fusion.diagonal', diagonal, 0, 20);
  return { dense, diagonal };
}

/** Kernels, and the budget of memory that the states made with them share. */
export class Engine {
  readonly kernels: StateKernels;
  readonly encoder: Encoder;
  readonly fusion: Required<FusionOptions>;
  readonly float32: boolean;
  readonly bytesPerAmplitude: number;
  readonly maxBytes: number;
  usedBytes = 0;
  private readonly isAccelerated: boolean;

  constructor({ threads, float32 = false, accelerator, maxBytes, fusion }: KernelOptions) {
    if (maxBytes !== undefined && !(maxBytes > 0)) {
      throw new QError('INVALID_ARGUMENT', `maxBytes must be a positive number, not ${maxBytes}.`);
    }
    if (accelerator !== undefined && typeof accelerator?.statevector !== 'function') {
      throw new QError('INVALID_ARGUMENT', 'accelerator must be an Accelerator, such as native() from @q/native.');
    }
    threads = resolveThreads(threads);
    this.kernels = accelerator?.statevector({ float32, threads }) ?? wasmKernels(float32, threads);
    this.encoder = new Encoder(this.kernels.laneBits, float32);
    this.fusion = resolveFusion(fusion);
    this.float32 = float32;
    this.bytesPerAmplitude = float32 ? 8 : 16;
    this.maxBytes = Math.min(maxBytes ?? this.kernels.maxBytes, 2 * this.bytesOf(this.kernels.maxBits) - 1);
    this.isAccelerated = accelerator !== undefined;
  }

  /** The most qubits that can be entangled at once. */
  get maxQubits(): number {
    return Math.max(0, Math.floor(Math.log2(this.maxBytes / this.bytesPerAmplitude)));
  }

  bytesOf(qubits: number): number {
    return this.bytesPerAmplitude * 2 ** qubits;
  }

  hasRoom(bytes: number): boolean {
    return this.usedBytes + bytes <= this.maxBytes;
  }

  /** Refuses a request for `neededBytes` more, of which the widest vector has `numQubits`, if it does not fit. */
  checkRoom(neededBytes: number, numQubits: number): void {
    if (this.hasRoom(neededBytes)) return;
    const { maxBytes, usedBytes, kernels } = this;
    const remedies = [
      ...(maxBytes < kernels.maxBytes && numQubits <= kernels.maxBits ? ['raise maxBytes'] : []),
      ...(!this.float32 && this.hasRoom(neededBytes / 2) ? ['use float32'] : []),
      ...(!this.isAccelerated && numQubits <= 35 && usedBytes + neededBytes > kernels.maxBytes
        ? ['pass the 4 GiB of WebAssembly with @q/native']
        : []),
      'use the MPS or stabilizer simulator',
    ];
    throw new QError(
      'STATE_TOO_LARGE',
      `A statevector of ${plural(numQubits, 'qubit')} needs ${formatBytes(neededBytes)}` +
        `${usedBytes > 0 ? ` beside the ${formatBytes(usedBytes)} in use` : ''}, but the limit is ` +
        `${formatBytes(maxBytes)}. You can ${remedies.join(', ')}, or cut the circuit with @q/cutting.`,
      { details: { numQubits, neededBytes, maxBytes } },
    );
  }

  /** Refuses work on more qubits together than the whole budget could hold. */
  checkFits(numQubits: number): void {
    if (numQubits > this.maxQubits) this.checkRoom(this.bytesOf(numQubits), numQubits);
  }

  /** Room for 2^`bits` amplitudes, of which the budget is charged for 2^`qubits`: the rest pads a tiny state. */
  allocate(bits: number, qubits: number): AmplitudeBuffer {
    const buffer = this.kernels.allocate(bits);
    this.usedBytes += this.bytesOf(qubits);
    return buffer;
  }

  free(buffer: AmplitudeBuffer, qubits: number): void {
    buffer.dispose();
    this.usedBytes -= this.bytesOf(qubits);
  }
}

/** Checks the options. Nothing is allocated until a state needs it. */
export function createEngine(options: KernelOptions = {}): Engine {
  return new Engine(options);
}
