import { createRandom, QError } from '@q/core';
import { randomNormal } from '@q/core/internal';
import type { Network, Tensor } from '@q/tensornet';

const volume = (shape: readonly number[]): number => shape.reduce((a, b) => a * b, 1);

function shapesOf({ inputs, sizes }: Network): number[][] {
  return inputs.map((labels) => labels.map((label) => sizes[label]!));
}

/** Normal values, scaled so that each entry of the result has a mean square of about 1. */
export function randomTensors(network: Network, seed: number): Tensor[] {
  const summed = new Set(network.inputs.flat());
  for (const label of network.output) summed.delete(label);
  return shapesOf(network).map((shape, i) => {
    const random = createRandom(seed, 'tensor', i);
    const scale = volume(shape.filter((_, axis) => summed.delete(network.inputs[i]![axis]!))) ** -0.5;
    return { shape, re: new Float64Array(volume(shape)).map(() => scale * randomNormal(random)) };
  });
}

/** Reads a list with `{re, im}` for each tensor. A part is a flat list with the last axis fastest, or nested lists. */
export function readTensors(network: Network, list: unknown): Tensor[] {
  const shapes = shapesOf(network);
  if (!Array.isArray(list) || list.length !== shapes.length) {
    throw new QError('INVALID_FILE', `It must be a list of ${shapes.length} tensors, each {"re": […], "im": […]}.`);
  }
  return shapes.map((shape, i) => {
    const { re, im } = (list[i] ?? {}) as Record<string, unknown>;
    const part = (name: string, values: unknown): Float64Array => {
      const flat = fits(values, shape) ? [values].flat(shape.length + 1) : values;
      if (fits(flat, [volume(shape)])) return Float64Array.from(flat as number[]);
      throw new QError(
        'INVALID_FILE',
        `"${name}" of tensor ${i} must hold finite numbers in the shape [${shape}], or ${volume(shape)} in a row.`,
      );
    };
    return { shape, re: part('re', re), ...(im !== undefined && { im: part('im', im) }) };
  });
}

function fits(values: unknown, shape: readonly number[], axis = 0): boolean {
  if (axis === shape.length) return Number.isFinite(values);
  return (
    Array.isArray(values) && values.length === shape[axis] && values.every((inner) => fits(inner, shape, axis + 1))
  );
}
