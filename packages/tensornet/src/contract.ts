import { QError, throwIfAborted } from '@q/core';
import type { RunOptions, Scheduler, Work } from '@q/core';
import { checkInteger, formatBytes } from '@q/core/internal';
import { createLinalgEngine } from '@q/linalg';
import type { LinalgEngine, LinalgOptions } from '@q/linalg';
import { MAX_TENSOR_SIZE } from '@q/linalg/internal';
import { execute, lengthOf } from './execute.js';
import type { SliceRange } from './execute.js';
import { checkTensor, networkOf, parseEinsum } from './network.js';
import type { Network, Tensor } from './network.js';
import { contractionPlanFromPath, elementBytes, planContraction } from './plan.js';
import type { ContractionPlan, ContractionPlanOptions } from './plan.js';
import { compile } from './program.js';
import type { NumberType } from './program.js';

/** Options of `contract`. */
export interface ContractOptions extends LinalgOptions, Omit<RunOptions, 'seed'> {
  /** By default, true if every tensor holds a `Float32Array`. */
  readonly float32?: boolean;
  /** A plan that needs more is refused before anything is allocated. */
  readonly maxBytes?: number;
  /** Sums these slices only: a list of their numbers, or a range, whose `stop` is left out. */
  readonly slices?: readonly number[] | Partial<SliceRange>;
  /** Spreads the slices in groups. Each worker runs `contractSlices`, with its own memory and WebAssembly kernels. */
  readonly scheduler?: Scheduler;
  /** Kernels that are loaded already, in place of `threads` and `accelerator`. It saves a millisecond a call. */
  readonly engine?: LinalgEngine;
}

/** A group of slices, as plain data. */
export interface SliceGroup {
  readonly plan: ContractionPlan;
  readonly tensors: readonly Tensor[];
  readonly ranges: readonly SliceRange[];
  readonly type: NumberType;
  readonly threads: number | undefined;
}

/** The work that `contract` gives a `Scheduler`. A remote worker must know it. */
export const contractSlices: Work<SliceGroup, Tensor> = {
  name: 'tensornet.contractSlices',
  check(input) {
    const { plan: given, tensors, ranges, type, threads } = input as SliceGroup;
    const plan = contractionPlanFromPath(given.network, given.path, { sliced: given.sliced });
    checkTensors(plan.network, tensors);
    const checked = ranges.flatMap((range) => rangesOf(range, plan.slices));
    return { plan, tensors, ranges: checked, type: numberTypeOf(tensors, type.float32 === true), threads };
  },
  run: ({ plan, tensors, ranges, type, threads }, { signal }) =>
    execute(createLinalgEngine({ threads }), plan, compile(plan, type), type, tensors, ranges, { signal }),
};

/** Each group carries the inputs and returns a whole result, so there should be enough to balance and no more. */
const MAX_GROUPS = 16;
/** What `einsum` slices to, unless told otherwise. It leaves room in WebAssembly's 4 GiB. */
export const DEFAULT_MAX_BYTES = 2 ** 31;

function numberTypeOf(tensors: readonly Tensor[], float32: boolean | undefined): NumberType {
  return {
    complex: tensors.some(({ im }) => im),
    float32: float32 ?? tensors.every(({ re }) => re instanceof Float32Array),
  };
}

/** Contracts tensors as a plan says. The result is complex if any of them is. */
export async function contract(
  given: ContractionPlan,
  tensors: readonly Tensor[],
  options: ContractOptions = {},
): Promise<Tensor> {
  const { maxBytes = Infinity, scheduler, signal, onProgress, threads } = options;
  throwIfAborted(signal);
  // Working the plan out again checks a path that was edited or stored as it is.
  const plan = contractionPlanFromPath(given.network, given.path, { sliced: given.sliced });
  checkTensors(plan.network, tensors);
  const type = numberTypeOf(tensors, options.float32);
  const neededBytes = plan.peakElements * elementBytes({ float32: type.float32, real: !type.complex });
  if (!(neededBytes <= maxBytes) || 2 ** plan.width > MAX_TENSOR_SIZE) {
    const limit =
      neededBytes <= maxBytes ? 'a tensor is limited to 2^31 elements' : `maxBytes allows ${formatBytes(maxBytes)}`;
    const message = `The plan needs ${formatBytes(neededBytes)}, but ${limit}. Plan again with maxBytes, which slices it.`;
    throw new QError('STATE_TOO_LARGE', message, { details: { neededBytes, maxBytes } });
  }
  const ranges = rangesOf(options.slices ?? {}, plan.slices);
  if (!scheduler) {
    return execute(
      options.engine ?? createLinalgEngine(options),
      plan,
      compile(plan, type),
      type,
      tensors,
      ranges,
      options,
    );
  }
  if (options.accelerator) {
    throw new QError(
      'INVALID_ARGUMENT',
      'An accelerator cannot travel to the workers of a scheduler: give one or the other.',
    );
  }
  const groups = groupsOf(ranges).map((own) => ({ plan, tensors, ranges: own, type, threads }));
  const parts = await scheduler.map(contractSlices, groups, { signal, onProgress });
  return parts.reduce((sum, part) => ({
    shape: sum.shape,
    re: sum.re.map((x, i) => x + part.re[i]!),
    ...(sum.im && { im: sum.im.map((y, i) => y + part.im![i]!) }),
  }));
}

/**
 * Plans and contracts in one call, within 2 GiB unless `maxBytes` says otherwise. Give an equation such as `ab,bc->ac`,
 * or lists of indices with any names.
 */
export async function einsum(
  equation: string | Omit<Network, 'sizes'>,
  tensors: readonly Tensor[],
  options: Omit<ContractionPlanOptions, 'real'> & Omit<ContractOptions, 'slices'> = {},
): Promise<Tensor> {
  const shapes = tensors.map(({ shape }) => shape);
  const network =
    typeof equation === 'string' ? parseEinsum(equation, shapes) : networkOf(equation.inputs, equation.output, shapes);
  checkTensors(network, tensors);
  const { complex, float32 } = numberTypeOf(tensors, options.float32);
  const { maxBytes = DEFAULT_MAX_BYTES, minimize = 'time', minSlices = options.scheduler ? MAX_GROUPS : 1 } = options;
  const plan = await planContraction(network, { ...options, maxBytes, minimize, minSlices, float32, real: !complex });
  return contract(plan, tensors, options);
}

function checkTensors({ inputs, sizes }: Network, tensors: readonly Tensor[]): void {
  if (tensors.length !== inputs.length) {
    throw new QError('INVALID_ARGUMENT', `The plan is for ${inputs.length} tensors, but ${tensors.length} were given.`);
  }
  tensors.forEach((tensor, i) => {
    checkTensor(`Tensor ${i}`, tensor);
    const planned = inputs[i]!.map((label) => sizes[label]);
    if (String(planned) !== String(tensor.shape)) {
      throw new QError(
        'INVALID_ARGUMENT',
        `Tensor ${i} has the shape [${tensor.shape}], but the plan is for [${planned}].`,
      );
    }
  });
}

function rangesOf(slices: NonNullable<ContractOptions['slices']>, count: number): SliceRange[] {
  if (count > Number.MAX_SAFE_INTEGER) {
    throw new QError('TOO_EXPENSIVE', `The plan has ${count.toPrecision(2)} slices, and at most 2^53 can be numbered.`);
  }
  if ('length' in slices) {
    for (const slice of slices) checkInteger('A slice', slice, 0, count - 1);
    if (new Set(slices).size < slices.length) throw new QError('INVALID_ARGUMENT', 'A slice is listed twice.');
    return slices.map((start) => ({ start, stop: start + 1, step: 1 }));
  }
  const { start = 0, stop = count, step = 1 } = slices;
  checkInteger('slices.stop', stop, 0, count);
  checkInteger('slices.start', start, 0, stop);
  checkInteger('slices.step', step, 1);
  return [{ start, stop, step }];
}

/** Deals the slices out in turn. */
function groupsOf(ranges: readonly SliceRange[]): SliceRange[][] {
  const total = ranges.reduce((sum, range) => sum + lengthOf(range), 0);
  const count = Math.max(1, Math.min(MAX_GROUPS, total));
  return Array.from({ length: count }, (_, group) =>
    ranges.length === 1
      ? ranges.map(({ start, stop, step }) => ({ start: start + group * step, stop, step: count * step }))
      : ranges.filter((_, i) => i % count === group),
  );
}
