import { totalmem } from 'node:os';
import { QError } from '@q/core';
import type { AmplitudeBuffer, ComplexVector, KernelPass, StateKernels } from '@q/core';
import { formatBytes } from '@q/core/internal';
import type { Addon, StateHandle } from './addon.js';

/** The share of the machine's memory that amplitudes may take by default. */
const MEMORY_SHARE = 0.8;
/** Half of a 1 MiB second-level cache, which leaves room for the tables. */
const TILE_BYTES = 2 ** 19;
const RUN_BYTES = 2 ** 9;

class NativeBuffer implements AmplitudeBuffer {
  constructor(
    private readonly addon: Addon,
    private readonly handle: StateHandle,
  ) {}

  async run(pass: KernelPass, first: number, count: number): Promise<Float64Array> {
    const { tileMask, validCells, numSteps, code, data, resultsPerTile } = pass;
    return this.addon.runPass(this.handle, first, count, tileMask, validCells, numSteps, code, data, resultsPerTile);
  }

  async fill(source: NativeBuffer, bits: number, { re, im }: ComplexVector): Promise<void> {
    await this.addon.fillState(this.handle, source.handle, bits, re, im);
  }

  async read(indices: Float64Array): Promise<ComplexVector> {
    const values = { re: new Float64Array(indices.length), im: new Float64Array(indices.length) };
    this.addon.readState(this.handle, indices, values.re, values.im);
    return values;
  }

  async write(indices: Float64Array, { re, im }: ComplexVector): Promise<void> {
    this.addon.writeState(this.handle, indices, re, im);
  }

  dispose(): void {
    this.addon.disposeState(this.handle);
  }
}

/** The most that the add-on should allocate: a share of the machine's memory, or of its container's. */
function usableBytes(): number {
  return Math.floor(MEMORY_SHARE * Math.min(totalmem(), process.constrainedMemory() || Infinity));
}

export function stateKernels(addon: Addon, vectorBytes: number, float32: boolean, threads: number): StateKernels {
  const bytesPerAmplitude = float32 ? 8 : 16;
  const bitsOf = (bytes: number): number => Math.log2(bytes / bytesPerAmplitude);
  const laneBits = bitsOf(2 * vectorBytes);
  return {
    laneBits,
    tileBits: bitsOf(TILE_BYTES),
    runBits: bitsOf(RUN_BYTES),
    maxBytes: usableBytes(),
    maxBits: laneBits + 31,
    allocate(bits) {
      try {
        return new NativeBuffer(addon, addon.allocateState(bits, +float32, vectorBytes, threads));
      } catch (cause) {
        const neededBytes = bytesPerAmplitude * 2 ** bits;
        const message = `The system refused the ${formatBytes(neededBytes)} that a statevector of ${bits} qubits needs.`;
        throw new QError('STATE_TOO_LARGE', message, { cause, details: { numQubits: bits, neededBytes } });
      }
    },
  };
}
