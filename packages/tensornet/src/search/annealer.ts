import type { WasmRuntime } from '@q/wasm';
import type { Kernels } from '../kernels.generated.js';
import type { Shape } from '../network.js';
import type { Path } from '../tree.js';

/** What to do to one tree. `assembly/anneal.ts` explains the temperatures and the floor. */
export interface Treatment {
  readonly path: Path;
  readonly sliced: Iterable<number>;
  /** Larger tensors count as very costly. */
  readonly maxSize: number;
  readonly sweeps: number;
  readonly hot: number;
  readonly cold: number;
  readonly floor: number;
  readonly seed: number;
  /** Subtrees of this many leaves are made optimal at the end; 0 for none. */
  readonly polish: number;
}

const JOB_WORDS = 16;

/** The kernel's picture of a network. Indices of one size share 64-bit words, so that a set's size is a few lookups. */
export class Annealer {
  readonly numWords: number;
  private readonly bitOf: number[] = [];
  private readonly wordSizes: number[] = [];

  constructor(
    private readonly shape: Shape,
    private readonly writeWeight: number,
  ) {
    const nextBit = new Map<number, number>();
    for (const index of new Set(shape.inputs.flat())) {
      const size = shape.sizes[index]!;
      const bit = (nextBit.get(size) ?? 0) % 64 === 0 ? 64 * (this.wordSizes.push(size) - 1) : nextBit.get(size)!;
      this.bitOf[index] = bit;
      nextBit.set(size, bit + 1);
    }
    this.numWords = this.wordSizes.length;
  }

  /** The memory that one treatment takes. */
  bytes(polish: number): number {
    const setBytes = 8 * this.numWords;
    return 2 * this.shape.inputs.length * (setBytes + 16) + 4096 + 2 ** polish * (16 + 2 * setBytes);
  }

  /** Treats the trees side by side, and returns their new paths. */
  run(runtime: WasmRuntime<Kernels>, treatments: readonly Treatment[]): Path[] {
    const { heap } = runtime;
    const { shape, numWords, bitOf } = this;
    const n = shape.inputs.length;
    const blocks: number[] = [];
    const allocate = (bytes: number): number => blocks[blocks.push(heap.allocate(bytes)) - 1]!;
    const writeSets = (sets: readonly Iterable<number>[], blank: number): number => {
      const pointer = allocate(8 * numWords * sets.length);
      const { u8 } = heap;
      u8.fill(blank, pointer, pointer + 8 * numWords * sets.length);
      sets.forEach((set, i) => {
        for (const index of set) u8[pointer + 8 * numWords * i + (bitOf[index]! >> 3)]! ^= 1 << (bitOf[index]! & 7);
      });
      return pointer;
    };
    try {
      const powers = allocate(8 * 65 * numWords);
      this.wordSizes.forEach((size, word) => {
        for (let k = 0, power = 1; k <= 64; k++, power *= size) heap.f64[powers / 8 + 65 * word + k] = power;
      });
      const leaves = writeSets([...shape.inputs, shape.output], 0);
      const jobs = allocate(8 * JOB_WORDS * treatments.length);
      const trees = treatments.map(({ path, sliced, maxSize, sweeps, hot, cold, seed, polish, floor }, i) => {
        const [live, children, workspace] = [writeSets([sliced], 255), allocate(8 * n), allocate(this.bytes(polish))];
        heap.i32.set(path.flat(), children / 4);
        const job = [n, numWords, powers, leaves, live, children, workspace, this.writeWeight, maxSize];
        heap.f64.set([...job, sweeps, hot, cold, seed, polish, floor], jobs / 8 + JOB_WORDS * i);
        return children / 4;
      });
      runtime.parallel('improve', treatments.length, jobs);
      return trees.map((start) => pathOf(heap.i32.subarray(start, start + 2 * n - 2), n));
    } finally {
      for (const block of blocks) heap.free(block);
    }
  }
}

/** Renumbers the steps so that each comes after its operands. */
function pathOf(children: Int32Array, n: number): Path {
  const order = [2 * n - 2];
  for (const node of order) {
    for (let slot = 2 * (node - n); slot < 2 * (node - n + 1); slot++)
      if (children[slot]! >= n) order.push(children[slot]!);
  }
  const numbers = new Int32Array(2 * n - 1).map((_, node) => node);
  return order.reverse().map((node, step) => {
    numbers[node] = n + step;
    return [numbers[children[2 * (node - n)]!]!, numbers[children[2 * (node - n) + 1]!]!];
  });
}
