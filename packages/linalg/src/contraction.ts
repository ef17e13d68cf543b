import { QError } from '@q/core';
import type { LinalgEngine } from './engine.js';

/** An index: its size, and its strides, in elements, in the two operands. A stride is 0 where an operand lacks it. */
export type Axis = readonly [size: number, strideA: number, strideB: number];

/** C[output] = Σ A·B over the `summed` axes. C is contiguous, with its last axis fastest. */
export interface ContractionSpec {
  readonly output: readonly Axis[];
  readonly summed: readonly Axis[];
  readonly complex: boolean;
  readonly float32?: boolean;
  /** There is no B: this transposes A, takes its diagonals or sums it. */
  readonly unary?: boolean;
}

/** Where the real parts of a tensor start in kernel memory, and how many bytes later the imaginary parts do. */
export interface Operand {
  readonly address: number;
  /** 0 for real data. */
  readonly imaginary: number;
  readonly conjugate?: boolean;
}

/** A contraction made ready for a kernel. It holds no addresses, so it serves any data of its shape. */
export interface Contraction {
  readonly kernel: 'multiply' | 'gather';
  /** Independent pieces, each of a few milliseconds unless the summed axes are very long. */
  readonly tasks: number;
  /** About how many multiplications' time one task takes. */
  readonly taskWork: number;
  readonly job: readonly number[];
}

/** With its stride in C. Lists of these have the fastest first, as the kernels do. */
type JobAxis = [size: number, strideA: number, strideB: number, strideC: number];
type Group = readonly [axes: readonly JobAxis[], block: number];

/** The kernels count in 32 bits. */
export const MAX_TENSOR_SIZE = 2 ** 31;
/** Multiplications that are worth waking a thread for. */
const TASK_WORK = 2 ** 16;
/** Handling one element by itself takes as long as this many multiplications in a tile. */
const SCALAR_WORK = 8;

const volume = (axes: readonly JobAxis[]): number => axes.reduce((product, axis) => product * axis[0], 1);

/**
 * Chooses a kernel and its blocks. It is fastest when `output` lists the axes of both operands, then those of A alone,
 * then those of B alone, and B is the larger.
 */
export function prepareContraction(spec: ContractionSpec): Contraction {
  const output = joinAxes(spec.output, true);
  const depth = joinAxes(spec.summed, false);
  if (Math.max(volume(output), volume(depth)) > MAX_TENSOR_SIZE) {
    throw new QError('LIMIT_EXCEEDED', 'A tensor is limited to 2^31 elements.');
  }
  let rowsFrom = 0;
  while (output[rowsFrom]?.[1] === 0) rowsFrom++;
  let batchFrom = rowsFrom;
  while (output[batchFrom]?.[2] === 0) batchFrom++;
  const cols = output.slice(0, rowsFrom);
  const rows = output.slice(rowsFrom, batchFrom);
  const [m, n, k] = [volume(rows), volume(cols), volume(depth)];
  // Below these sizes a tile is mostly padding, and packing costs more than it saves.
  if (spec.unary || n < 4 || m * n < 16 || m * n * k < 256) return gathering(spec, output, depth);
  const elementBytes = (spec.float32 ? 4 : 8) * (spec.complex ? 2 : 1);
  const depthBlock = alignedBlock(depth, elementBytes === 16 ? 128 : 256);
  // With few rows, the packed block of B is read too few times to pay for leaving the first-level cache.
  let maxCols = Math.min(
    4096,
    Math.max(64, (m > 64 ? 2 ** 19 : m > 16 ? 2 ** 17 : 2 ** 15) / (elementBytes * depthBlock)),
  );
  let rowBlock = Math.min(m, 1024);
  const batch = output.slice(batchFrom);
  const tasks = (): number => volume(batch) * Math.ceil(m / rowBlock) * Math.ceil(n / alignedBlock(cols, maxCols));
  while (tasks() < 8 && rowBlock * Math.min(n, maxCols) * k >= 2 * TASK_WORK) {
    const width = Math.min(n, maxCols);
    // Smaller blocks pack the same data more often, which is worth it only for the first split.
    if (Math.max(width, rowBlock) < (tasks() > 1 ? 256 : 32)) break;
    if (width > rowBlock) maxCols = 16 * Math.ceil(width / 32);
    else rowBlock = 4 * Math.ceil(rowBlock / 8);
  }
  const job = jobOf(spec, [
    [batch, 1],
    [rows, rowBlock],
    [cols, alignedBlock(cols, maxCols)],
    [depth, depthBlock],
  ]);
  return {
    kernel: 'multiply',
    tasks: tasks(),
    taskWork: (volume(batch) * n * (m * k + SCALAR_WORK * (m + k))) / tasks(),
    job,
  };
}

/** Runs `count` tasks from `first`, by default all. With `accumulate`, the result is added to C. */
export function runContraction(
  engine: LinalgEngine,
  { kernel, tasks, taskWork, job }: Contraction,
  [a, b, c]: readonly [Operand, Operand | undefined, Operand],
  { accumulate = false, first = 0, count = tasks }: { accumulate?: boolean; first?: number; count?: number } = {},
): void {
  const words = job.slice();
  words[0] = a.address;
  words[1] = b?.address ?? 0;
  words[2] = c.address;
  words[3] = a.imaginary;
  words[4] = b?.imaginary ?? 0;
  words[5] = c.imaginary;
  words[6] = a.conjugate ? -1 : 1;
  words[7] = b?.conjugate ? -1 : 1;
  words[9] = accumulate ? 1 : 0;
  words[10] = first;
  words[11] = engine.scratch.address;
  const chosen = Math.min(count, tasks - first);
  engine.run(kernel, chosen, words, chosen * taskWork);
}

/** Reverses the axes, drops those of size 1, and joins neighbours that run on from each other in every operand. */
function joinAxes(axes: readonly Axis[], inOutput: boolean): JobAxis[] {
  const joined: JobAxis[] = [];
  for (let i = axes.length - 1, strideC = inOutput ? 1 : 0; i >= 0; i--) {
    const [size, strideA, strideB] = axes[i]!;
    const last = joined.at(-1);
    if (last && strideA === last[0] * last[1] && strideB === last[0] * last[2]) last[0] *= size;
    else if (size > 1) joined.push([size, strideA, strideB, strideC]);
    strideC *= size;
  }
  return joined;
}

/** The largest block up to `limit` that is a whole number of runs of the fastest axes, whose offsets then repeat. */
function alignedBlock(axes: readonly JobAxis[], limit: number): number {
  let run = 1;
  for (const [size] of axes) {
    if (run * size > limit) return run * Math.floor(limit / run);
    run *= size;
  }
  return run;
}

/** The columns take the fastest axes of C and of A, so that a transposition reads and writes whole cache lines. */
function gathering(spec: ContractionSpec, output: readonly JobAxis[], depth: readonly JobAxis[]): Contraction {
  const rest = [...output];
  const cols: JobAxis[] = [];
  const take = (operand: 1 | 3, target: number): void => {
    rest.sort((x, y) => (x[operand] || Infinity) - (y[operand] || Infinity) || 0);
    while (rest.length > 0 && volume(cols) < target) {
      const [size, a, b, c] = rest.shift()!;
      let part = Math.min(size, Math.ceil(target / volume(cols)));
      while (size % part !== 0) part = part < 8 * target ? part + 1 : size;
      cols.push([part, a, b, c]);
      if (part < size) rest.unshift([size / part, a * part, b * part, c * part]);
    }
  };
  if (volume(output) <= 1024) cols.push(...rest.splice(0));
  else {
    take(3, 32);
    take(1, 1024);
    rest.sort((x, y) => x[3] - y[3]);
  }
  const perTask = Math.max(1, TASK_WORK / volume(depth));
  const colBlock = alignedBlock(cols, Math.min(4096, Math.max(16, Math.floor(perTask))));
  const batchBlock = Math.ceil(perTask / colBlock);
  const job = jobOf(spec, [
    [rest, batchBlock],
    [[], 1],
    [cols, colBlock],
    [depth, alignedBlock(depth, 512)],
  ]);
  const tasks = Math.ceil(volume(rest) / batchBlock) * Math.ceil(volume(cols) / colBlock);
  return { kernel: 'gather', tasks, taskWork: (SCALAR_WORK * volume(output) * volume(depth)) / tasks, job };
}

/** Lays a job out as `assembly/job.ts` describes. */
function jobOf({ float32 }: ContractionSpec, groups: readonly Group[]): number[] {
  const job = [0, 0, 0, 0, 0, 0, 0, 0, float32 ? 1 : 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];
  groups.forEach(([axes, block], i) => {
    job[12 + 2 * i] = job.length;
    job[13 + 2 * i] = block;
    job.push(volume(axes));
    for (const axis of axes) job.push(axis[0], axis[1], axis[2], axis[3]);
  });
  return job;
}
