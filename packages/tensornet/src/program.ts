import { prepareContraction, stridesOf } from '@q/linalg/internal';
import type { Axis, Contraction } from '@q/linalg/internal';
import { product, shapeOf } from './network.js';
import type { Shape } from './network.js';
import { slicedIndices } from './plan.js';
import type { ContractionPlan } from './plan.js';
import { footprint, padded, peaksOf, sizeOf, treeOf } from './tree.js';

export interface NumberType {
  readonly complex: boolean;
  readonly float32: boolean;
}

/** A row-major tensor in the arena. Its imaginary part follows its padded real part. */
export interface Place {
  /** In elements. */
  readonly start: number;
  readonly size: number;
  /** How far each of the plan's sliced indices moves its start; absent if it holds one slice only. */
  readonly sliceStrides?: readonly number[];
}

export interface Step {
  readonly contraction: Contraction;
  readonly a: Place;
  readonly b?: Place;
  readonly c: Place;
  /** If present, `contraction` writes partial sums of this many elements, which `sum` adds up into `c`. */
  readonly partial?: { readonly size: number; readonly sum: Contraction };
}

/** A plan laid out in one block of memory, whose size is known before anything is allocated. */
export interface Program {
  readonly elements: number;
  /** Where to copy each input, and the step that then sums it or takes its diagonals, if it needs one. */
  readonly loads: readonly { readonly place: Place; readonly reduce?: Step }[];
  /** One slice. The last step adds to `total`. */
  readonly steps: readonly Step[];
  readonly total: Place;
  /** Puts the axes of `total` in the order of the output. */
  readonly finish: Step;
}

/** A tensor's place, and the stride of each index that it has in one slice, slowest first. */
interface View {
  readonly place: Place;
  readonly strides: ReadonlyMap<number, number>;
}

/** A long sum with few results is cut into about this many parts, for threads to share and for less rounding. */
const PARTIAL_SUMS = 32;

export function compile(plan: ContractionPlan, type: NumberType): Program {
  const shape = shapeOf(plan.network);
  const sliced = slicedIndices(shape, plan.sliced);
  const tree = treeOf(shape, plan.path);
  const { peaks, swaps } = peaksOf(tree, sliced);
  const elements = footprint(shape, peaks.at(-1)!);
  const viewOf = (start: number, indices: readonly number[]): View => {
    const strides = stridesOf(indices.map((index) => shape.sizes[index]!));
    const sliceStrides = Array.from(sliced, (index) => strides[indices.indexOf(index)] ?? 0);
    return {
      place: { start, size: sizeOf(shape, indices), ...(sliceStrides.some(Boolean) && { sliceStrides }) },
      strides: new Map(indices.flatMap((index, i) => (sliced.has(index) ? [] : [[index, strides[i]!]]))),
    };
  };
  const unary = (a: Place, c: Place, output: Axis[], summed: Axis[] = []): Step => {
    return { contraction: prepareContraction({ ...type, output, summed, unary: true }), a, c };
  };
  const axesIn = (strides: View['strides'], indices: Iterable<number>): Axis[] =>
    Array.from(indices, (index) => [shape.sizes[index]!, strides.get(index)!, 0]);

  let end = padded(sizeOf(shape, shape.output));
  const views = shape.inputs.map((indices) => {
    const view = viewOf(end, indices);
    end += padded(view.place.size);
    return view;
  });
  const loads = plan.network.inputs.map((labels, i) => {
    const { start, size } = views[i]!.place;
    const sizes = labels.map((label) => plan.network.sizes[label]!);
    if (product(sizes) === size) return { place: { start, size } };
    const strides = stridesOf(sizes);
    const axisOf = (label: string): Axis => {
      return [
        plan.network.sizes[label]!,
        strides.reduce((sum, stride, j) => sum + (labels[j] === label ? stride : 0), 0),
        0,
      ];
    };
    const kept = shape.inputs[i]!.map((index) => shape.labels[index]!);
    const summed = [...new Set(labels)].filter((label) => !kept.includes(label));
    const place = { start: end, size: product(sizes) };
    return { place, reduce: unary(place, { start, size }, kept.map(axisOf), summed.map(axisOf)) };
  });

  // The sliced output indices come first in the total, so that each slice adds to one contiguous part of it.
  let totalOrder = shape.output.filter((index) => sliced.has(index));
  const totalFor = (order: readonly number[]): View => viewOf(0, (totalOrder = [...totalOrder, ...order]));
  const steps: Step[] = [];
  const n = shape.inputs.length;
  const root = 2 * n - 2;
  if (n === 1) {
    const { place, strides } = views[0]!;
    steps.push(unary(place, totalFor([...strides.keys()]).place, axesIn(strides, strides.keys())));
  }
  // Two stacks grow towards each other. A result goes on one and its operands on the other, so no gap ever opens.
  const used = [0, 0];
  const pending = n > 1 ? [{ node: root, side: 0, isReady: false }] : [];
  for (let item; (item = pending.pop());) {
    const { node, side } = item;
    const operands = plan.path[node - n]!;
    const made = operands.filter((operand) => operand >= n);
    if (!item.isReady) {
      const lastFirst = swaps[node - n] ? made : made.reverse();
      pending.push(
        { node, side, isReady: true },
        ...lastFirst.map((child) => ({ node: child, side: 1 - side, isReady: false })),
      );
      continue;
    }
    const kept = tree.legs[node]!.filter((index) => !sliced.has(index));
    const { order, ...step } = pairwise(shape, type, views[operands[0]]!, views[operands[1]]!, new Set(kept));
    const span = padded(sizeOf(shape, order));
    views[node] = node === root ? totalFor(order) : viewOf(side ? elements - used[1]! - span : end + used[0]!, order);
    used[side]! += span;
    for (const operand of made) used[1 - side]! -= padded(views[operand]!.place.size);
    steps.push({ ...step, c: views[node].place });
  }
  const total = { start: 0, size: sizeOf(shape, totalOrder) };
  const strides = stridesOf(totalOrder.map((index) => shape.sizes[index]!));
  const inOrder = axesIn(new Map(totalOrder.map((index, i) => [index, strides[i]!])), shape.output);
  return { elements, loads, steps, total, finish: unary(total, { ...total, start: end }, inOrder) };
}

/** The result keeps the larger operand's own indices last and in their order, which is what the kernels do best. */
function pairwise(
  shape: Shape,
  type: NumberType,
  x: View,
  y: View,
  kept: ReadonlySet<number>,
): Omit<Step, 'c'> & { order: number[] } {
  const size = ({ strides }: View): number => sizeOf(shape, [...strides.keys()]);
  const [a, b] = size(x) <= size(y) ? [x, y] : [y, x];
  const axisOf = (index: number): Axis => [shape.sizes[index]!, a.strides.get(index) ?? 0, b.strides.get(index) ?? 0];
  const shared = [...b.strides.keys()].filter((index) => a.strides.has(index));
  const own = (view: View): number[] => [...view.strides.keys()].filter((index) => !shared.includes(index));
  const order = [...shared.filter((index) => kept.has(index)), ...own(a), ...own(b)];
  const output = order.map(axisOf);
  const summed = shared.filter((index) => !kept.has(index)).map(axisOf);
  // When both are large, a block of the sum should cover the fastest axes of each.
  if (4 * size(a) >= size(b)) summed.sort((p, q) => Math.min(q[1], q[2]) - Math.min(p[1], p[2]));
  const results = sizeOf(shape, order);
  const outer: Axis[] = [];
  const volume = (axes: Axis[]): number => product(axes.map((axis) => axis[0]));
  while (results <= 4096 && volume(summed) >= 2 ** 13 && 2 * volume(outer) <= PARTIAL_SUMS) {
    const [length, strideA, strideB] = summed[0]!;
    let parts = Math.floor(PARTIAL_SUMS / volume(outer));
    while (length % parts !== 0) parts--;
    if (parts === 1) break;
    outer.push([parts, (strideA * length) / parts, (strideB * length) / parts]);
    summed.splice(0, 1, ...(length > parts ? [[length / parts, strideA, strideB] as const] : []));
  }
  const step = {
    order,
    a: a.place,
    b: b.place,
    contraction: prepareContraction({ ...type, output: [...outer, ...output], summed }),
  };
  if (outer.length === 0) return step;
  const sum = prepareContraction({
    ...type,
    output: [[results, 1, 0]],
    summed: [[volume(outer), results, 0]],
    unary: true,
  });
  return { ...step, partial: { size: results * volume(outer), sum } };
}
