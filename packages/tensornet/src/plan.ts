import { createRandom, QError, throwIfAborted } from '@q/core';
import type { RunOptions } from '@q/core';
import { checkInteger, formatBytes } from '@q/core/internal';
import { createWasmRuntime } from '@q/wasm';
import type { WasmRuntime } from '@q/wasm';
import { kernels } from './kernels.generated.js';
import type { Kernels } from './kernels.generated.js';
import { shapeOf } from './network.js';
import type { Network, Shape } from './network.js';
import { search } from './search/search.js';
import type { SearchMethod } from './search/search.js';
import { footprint, peakElements, sizeOf, treeOf } from './tree.js';
import type { Path } from './tree.js';

/** What a contraction will take. */
export interface ContractionCost {
  /** Of the scalar multiplications, each with its addition, in all pairwise steps of all slices. */
  readonly log10Cost: number;
  /** log₂ of the elements of the largest tensor that a slice makes. */
  readonly width: number;
  readonly slices: number;
  /** The most in memory at once, with the inputs and the result. An element takes from 4 bytes to 16. */
  readonly peakElements: number;
}

/** How to contract a network, whatever its tensors hold. */
export interface ContractionPlan extends ContractionCost {
  readonly network: Network;
  /** With n inputs, tensor i < n is input i, and tensor n + j is the result of step j. */
  readonly path: Path;
  /** Each slice fixes these indices to one value each. In a slice's number, the last is fastest. */
  readonly sliced: readonly string[];
}

/** How `planContraction` searches, and the limits that it slices to. */
export interface ContractionPlanOptions extends RunOptions {
  /** By default `optimal` for a few tensors, and otherwise `anneal`. */
  readonly method?: SearchMethod;
  /**
   * Seconds to search for, which makes the plan depend on the machine's speed. Without it, the effort follows the cost
   * of the contraction, up to about 20 s, and a seed (by default 0) fixes the plan.
   */
  readonly maxTime?: number;
  /** `cost`, the default, counts multiplications alone. `time` also counts the elements written. */
  readonly minimize?: 'cost' | 'time';
  /** Slices until all that is in memory at once fits in this. */
  readonly maxBytes?: number;
  /** The number type that `maxBytes` is for; by default complex float64. */
  readonly float32?: boolean;
  readonly real?: boolean;
  /** Slices until no tensor that is made has more than 2^`maxWidth` elements. */
  readonly maxWidth?: number;
  /** Makes at least this many slices, if the network has the indices for it, to share among workers. */
  readonly minSlices?: number;
  readonly threads?: number;
}

const METHODS: readonly SearchMethod[] = ['optimal', 'greedy', 'random-greedy', 'partition', 'anneal'];
/** Writing an element and reading it again takes about as long as this many multiplications. */
export const WRITE_WEIGHT = 32;

export function elementBytes({ float32, real }: Pick<ContractionPlanOptions, 'float32' | 'real'>): number {
  return (float32 ? 4 : 8) * (real ? 1 : 2);
}

/** Loads the search kernels at their first use. */
export function searchRuntime(threads: number | undefined): () => WasmRuntime<Kernels> {
  let runtime: WasmRuntime<Kernels> | undefined;
  return () => (runtime ??= createWasmRuntime(kernels, { threads }));
}

/** Searches for a cheap order of contraction, and slices it to fit. No tensor's data is needed. */
export function planContraction(network: Network, options: ContractionPlanOptions = {}): Promise<ContractionPlan> {
  return planOn(searchRuntime(options.threads), network, options);
}

export async function planOn(
  runtime: () => WasmRuntime<Kernels>,
  network: Network,
  options: ContractionPlanOptions,
): Promise<ContractionPlan> {
  const { method, maxTime, minimize = 'cost', maxBytes = Infinity, maxWidth = Infinity, minSlices = 1 } = options;
  const { seed = 0, signal, onProgress } = options;
  throwIfAborted(signal);
  const refuse = (name: string, rule: string, value: unknown): never => {
    throw new QError('INVALID_ARGUMENT', `${name} must be ${rule}, not ${String(value)}.`);
  };
  if (method !== undefined && !METHODS.includes(method)) refuse('method', `one of ${METHODS.join(', ')}`, method);
  if (minimize !== 'cost' && minimize !== 'time') refuse('minimize', 'cost or time', minimize);
  if (maxTime !== undefined && !(maxTime > 0 && maxTime < Infinity))
    refuse('maxTime', 'a positive number of seconds', maxTime);
  if (!(maxBytes > 0)) refuse('maxBytes', 'a positive number', maxBytes);
  if (!(maxWidth >= 0)) refuse('maxWidth', 'a number of at least 0', maxWidth);
  checkInteger('minSlices', minSlices, 1);
  const shape = shapeOf(network);
  const limits = { maxElements: maxBytes / elementBytes(options), maxSize: 2 ** maxWidth, minSlices };
  const neededBytes = footprint(shape, 0) * elementBytes(options);
  if (neededBytes > maxBytes) {
    const message = `However it is sliced, this network needs ${formatBytes(neededBytes)} to hold its inputs and its result, but maxBytes allows ${formatBytes(maxBytes)}.`;
    throw new QError('INFEASIBLE', message, { details: { neededBytes, maxBytes } });
  }
  const writeWeight = minimize === 'time' ? WRITE_WEIGHT : 0;
  const random = createRandom(seed, 'search');
  const { path, sliced } = await search(shape, {
    method,
    limits,
    writeWeight,
    maxTime,
    random,
    runtime,
    signal,
    onProgress,
  });
  const labels = [...sliced].sort((a, b) => a - b).map((index) => shape.labels[index]!);
  const plan = contractionPlanFromPath(network, path, { sliced: labels });
  if (plan.peakElements > limits.maxElements || plan.width > maxWidth + 1e-9) {
    const message = `No path was found that can be sliced to fit: the best has width ${plan.width.toFixed(1)}, and needs ${formatBytes(plan.peakElements * elementBytes(options))}.`;
    throw new QError('TOO_EXPENSIVE', message, { details: { width: plan.width } });
  }
  return plan;
}

/**
 * The plan of a path found elsewhere. An `ssa` path, the default, numbers tensors as `ContractionPlan.path` does. In a
 * `linear` one, as NumPy, opt_einsum and cotengra write it, a step takes two places in a list and appends its result.
 */
export function contractionPlanFromPath(
  network: Network,
  path: readonly (readonly number[])[],
  { format = 'ssa', sliced = [] }: { readonly format?: 'ssa' | 'linear'; readonly sliced?: readonly string[] } = {},
): ContractionPlan {
  const shape = shapeOf(network);
  const steps = checkedPath(path, network.inputs.length, format);
  const tree = treeOf(shape, steps);
  const fixed = slicedIndices(shape, sliced);
  const log2Size = (indices: readonly number[]): number =>
    indices.reduce((sum, index) => sum + (fixed.has(index) ? 0 : Math.log2(shape.sizes[index]!)), 0);
  // In logarithms, since a poor path through a large network costs more than a double can hold.
  const logs = tree.involved.map(log2Size);
  const top = logs.reduce((a, b) => Math.max(a, b), 0);
  const log2Slice = top + Math.log2(logs.reduce((sum, log) => sum + 2 ** (log - top), 0) || 1);
  const made = steps.length > 0 ? tree.legs.slice(shape.inputs.length) : [shape.output];
  return {
    network,
    path: steps,
    sliced,
    log10Cost: [...fixed].reduce((sum, index) => sum + Math.log10(shape.sizes[index]!), log2Slice * Math.log10(2)),
    width: made.reduce((most, indices) => Math.max(most, log2Size(indices)), 0),
    slices: sizeOf(shape, [...fixed]),
    peakElements: peakElements(tree, fixed),
  };
}

export function slicedIndices({ labels }: Shape, sliced: readonly string[]): Set<number> {
  const indices = new Set<number>();
  for (const label of sliced) {
    const index = labels.indexOf(label);
    if (index < 0 || indices.has(index)) {
      const reason =
        index < 0 ? 'it must have a size over 1, and join two tensors or be in the output' : 'it is listed twice';
      throw new QError('INVALID_ARGUMENT', `The index "${label}" cannot be sliced: ${reason}.`);
    }
    indices.add(index);
  }
  return indices;
}

function checkedPath(path: readonly (readonly number[])[], n: number, format: 'ssa' | 'linear'): Path {
  if (format !== 'ssa' && format !== 'linear') {
    throw new QError('INVALID_ARGUMENT', `format must be ssa or linear, not ${String(format)}.`);
  }
  if (path.length !== n - 1) {
    throw new QError(
      'INVALID_ARGUMENT',
      `A path through ${n} tensors has ${n - 1} pairwise steps, not ${path.length}.`,
    );
  }
  const alive = new Set(Array(n).keys());
  return path.map((step, i) => {
    const list = format === 'linear' ? [...alive] : undefined;
    const [a, b] = step.map((place) => (list ? list[place] : place));
    if (step.length !== 2 || !alive.delete(a!) || !alive.delete(b!)) {
      throw new QError(
        'INVALID_ARGUMENT',
        `Step ${i} of the path, [${step}], must name two tensors that exist at that point.`,
      );
    }
    alive.add(n + i);
    return [a!, b!];
  });
}
