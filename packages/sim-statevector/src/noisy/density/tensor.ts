import type { Bindings } from '@q/circuit';
import { QError } from '@q/core';
import { formatBytes } from '@q/core/internal';
import { blockMap } from '../linear-map.js';
import type { Machine } from '../machine.js';
import type { Step } from './plan.js';

/** As in assembly/noisy/maps.ts. */
const ROW_BYTES = 128;
const ENTRY_BYTES = 16;

/** About 30 µs of work, below which waking a worker costs more than it saves. */
const PANELS_PER_TASK = 128;

/** Whether a tensor of 2^`bits` numbers is within the machine's limit. */
export function fits({ bytesPerNumber, maxBytes }: Machine, bits: number): boolean {
  return bytesPerNumber * 2 ** bits <= maxBytes;
}

/** A real tensor in the kernels' memory. It starts as the number 1, which is the state of no qubits. */
export class Tensor {
  private readonly pointer: number;

  constructor(
    private readonly machine: Machine,
    private readonly bits: number,
  ) {
    const { bytesPerNumber, maxBytes } = machine;
    const neededBytes = bytesPerNumber * 2 ** bits;
    if (!fits(machine, bits)) {
      const sizes = `needs ${formatBytes(neededBytes)}, but the limit is ${formatBytes(maxBytes)}`;
      const remedy = 'Run it with shots on statevector(), which follows trajectories instead.';
      throw new QError('STATE_TOO_LARGE', `This circuit's density matrix ${sizes}. ${remedy}`, {
        details: { neededBytes, maxBytes },
      });
    }
    this.pointer = machine.runtime.heap.allocate(neededBytes);
    this.numbers()[0] = 1;
  }

  /** A view that any allocation may outdate. */
  numbers(): Float32Array | Float64Array {
    const start = this.pointer / this.machine.bytesPerNumber;
    return this.machine.numbers().subarray(start, start + 2 ** this.bits);
  }

  /** A copy, or undefined if it would take the machine past its limit. */
  fork(): Tensor | undefined {
    const { machine, bits } = this;
    if (machine.runtime.heap.usedBytes + machine.bytesPerNumber * 2 ** bits > machine.maxBytes) return undefined;
    const copy = new Tensor(machine, bits);
    copy.numbers().set(this.numbers());
    return copy;
  }

  dispose(): void {
    this.machine.runtime.heap.free(this.pointer);
  }

  /** Runs the steps. It awaits `pause` after each long one. */
  async run(steps: readonly Step[], bindings: Bindings, pause: () => Promise<void>): Promise<void> {
    for (const step of steps) if (this.apply(step, bindings) > 1) await pause();
  }

  /** Returns into how many tasks the step was split. */
  private apply({ block, fresh, endings, inputBits, outputBits, restMask }: Step, bindings: Bindings): number {
    const { runtime, float32, bytesPerNumber } = this.machine;
    const { numInputs, numSlots, weights, sources, destinations, slots, scales } = blockMap(
      block,
      bindings,
      fresh,
      endings,
    );
    const scratchBytes = (numSlots + 1) * ROW_BYTES;
    const entryBytes = (numInputs + weights.length + slots.length) * ENTRY_BYTES;
    const scratch = runtime.heap.allocate(runtime.threads * scratchBytes + entryBytes);
    const { f64, u32 } = runtime.heap;
    const inputs = scratch + runtime.threads * scratchBytes;
    let end = inputs;
    const write = (weight: number, slot: number, destination: number): void => {
      f64[end >>> 3] = weight;
      u32[(end >>> 2) + 2] = slot * ROW_BYTES;
      u32[(end >>> 2) + 3] = destination;
      end += ENTRY_BYTES;
    };
    const place = (index: number, bits: readonly number[]): number => {
      let offset = 0;
      for (let j = 0; j < bits.length; j++) offset |= ((index >> j) & 1) << bits[j]!;
      return offset * bytesPerNumber;
    };
    for (let i = 0; i < numInputs; i++) write(1, i, place(i, inputBits));
    const sums = end;
    for (let i = 0; i < weights.length; i++) write(weights[i]!, sources[i]!, destinations[i]! * ROW_BYTES);
    const outputs = end;
    for (let i = 0; i < slots.length; i++) write(scales[i]!, slots[i]!, place(i, outputBits));

    let panelMask = restMask;
    for (let columns = ROW_BYTES / bytesPerNumber; columns > 1; columns /= 2) panelMask &= panelMask - 1;
    let panels = 1;
    for (let rest = panelMask; rest; rest &= rest - 1) panels *= 2;
    const count = Math.min(panels, PANELS_PER_TASK);
    // prettier-ignore
    runtime.parallel('runMap', panels / count,
      +float32, this.pointer, restMask - panelMask, panelMask, count, inputs, sums, outputs, end, scratch, scratchBytes);
    runtime.heap.free(scratch);
    return panels / count;
  }
}
