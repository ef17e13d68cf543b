import { QError } from '@q/core';
import type { RunOptions } from '@q/core';
import { createPause, formatBytes } from '@q/core/internal';
import type { LinalgEngine } from '@q/linalg';
import { runContraction } from '@q/linalg/internal';
import type { Operand } from '@q/linalg/internal';
import type { Tensor } from './network.js';
import { elementBytes } from './plan.js';
import type { ContractionPlan } from './plan.js';
import type { NumberType, Place, Program, Step } from './program.js';
import { padded } from './tree.js';

/** Slices `start`, `start + step` and so on, below `stop`. */
export interface SliceRange {
  readonly start: number;
  readonly stop: number;
  readonly step: number;
}

/** Tasks for each thread between two looks at the clock. */
const TASKS_PER_PAUSE = 32;

/** Runs a compiled plan in this thread, and sums the chosen slices. */
export async function execute(
  engine: LinalgEngine,
  { network, sliced }: ContractionPlan,
  program: Program,
  type: NumberType,
  tensors: readonly Tensor[],
  ranges: readonly SliceRange[],
  { signal, onProgress }: RunOptions,
): Promise<Tensor> {
  const pause = createPause(signal);
  const bytes = elementBytes({ float32: type.float32, real: !type.complex });
  const Numbers = type.float32 ? Float32Array : Float64Array;
  const word = Numbers.BYTES_PER_ELEMENT;
  if (program.elements * bytes > engine.kernels.maxBytes) {
    const [needed, limit] = [program.elements * bytes, engine.kernels.maxBytes].map(formatBytes);
    throw new QError(
      'STATE_TOO_LARGE',
      `The plan needs ${needed}, but the kernels have ${limit}. Plan again with maxBytes.`,
    );
  }
  const block = engine.kernels.allocate(program.elements * bytes);
  const part = ({ start, size }: Place, which: 0 | 1): Float32Array | Float64Array =>
    new Numbers(block.buffer() as ArrayBuffer, block.byteOffset + start * bytes + which * padded(size) * word, size);
  const digits = sliced.map(() => 0);
  const operand = ({ start, size, sliceStrides }: Place): Operand => ({
    address:
      block.address +
      start * bytes +
      word * (sliceStrides?.reduce((sum, stride, i) => sum + stride * digits[i]!, 0) ?? 0),
    imaginary: type.complex ? padded(size) * word : 0,
  });
  const chunk = TASKS_PER_PAUSE * engine.kernels.threads;
  /** Most steps are over in microseconds, so they return no promise. */
  const run = ({ contraction, a, b, c, partial }: Step, accumulate = false): Promise<void> | void => {
    const [x, y, z] = [operand(a), b && operand(b), operand(c)];
    if (partial) {
      const sums = {
        address: engine.workspace(2 * partial.size).addressOf(0),
        imaginary: type.complex ? partial.size * word : 0,
      };
      runContraction(engine, contraction, [x, y, sums]);
      return runContraction(engine, partial.sum, [sums, undefined, z], { accumulate });
    }
    if (contraction.tasks === 1) return runContraction(engine, contraction, [x, y, z], { accumulate });
    return (async () => {
      for (let first = 0; first < contraction.tasks; first += chunk) {
        runContraction(engine, contraction, [x, y, z], { accumulate, first, count: chunk });
        await pause();
      }
    })();
  };
  try {
    for (const [i, { place, reduce }] of program.loads.entries()) {
      const { re, im } = tensors[i]!;
      part(place, 0).set(re);
      if (im) part(place, 1).set(im);
      else if (type.complex) part(place, 1).fill(0);
      if (reduce) await run(reduce);
    }
    part(program.total, 0).fill(0);
    if (type.complex) part(program.total, 1).fill(0);
    const total = ranges.reduce((sum, range) => sum + lengthOf(range), 0);
    let done = 0;
    for (const { start, stop, step } of ranges) {
      for (let slice = start; slice < stop; slice += step) {
        await pause();
        for (let i = sliced.length - 1, rest = slice; i >= 0; i--) {
          digits[i] = rest % network.sizes[sliced[i]!]!;
          rest = Math.floor(rest / network.sizes[sliced[i]!]!);
        }
        for (const next of program.steps) {
          const running = run(next, next === program.steps.at(-1));
          if (running) await running;
        }
        onProgress?.({ stage: 'contract', done: ++done, total });
      }
    }
    await run(program.finish);
    const shape = network.output.map((label) => network.sizes[label]!);
    return {
      shape,
      re: part(program.finish.c, 0).slice(),
      ...(type.complex && { im: part(program.finish.c, 1).slice() }),
    };
  } finally {
    block.free();
  }
}

export function lengthOf({ start, stop, step }: SliceRange): number {
  return Math.max(0, Math.ceil((stop - start) / step));
}
