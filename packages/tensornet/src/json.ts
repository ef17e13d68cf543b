import { QError } from '@q/core';
import type { SavedDocument } from '@q/core';
import { openDocument } from '@q/core/internal';
import { shapeOf } from './network.js';
import type { Network } from './network.js';
import { contractionPlanFromPath } from './plan.js';
import type { ContractionPlan } from './plan.js';

const FORMAT = 'q.contraction-plan';

function refuse(field: string, expected: string): never {
  throw new QError('INVALID_FILE', `This is not a tensor network: "${field}" must be ${expected}.`);
}

/** An index is a name or a number, and a string is a list of one-letter names. */
function labelsOf(value: unknown, field: string): string[] {
  if (typeof value === 'string') return [...value];
  const isList = Array.isArray(value) && value.every((label) => typeof label === 'string' || typeof label === 'number');
  return isList ? value.map(String) : refuse(field, 'a list of indices');
}

/** Reads cotengra's `{inputs, output, size_dict}`, as JSON text or parsed. `sizes` may stand for `size_dict`. */
export function networkFromJson(json: unknown): Network {
  let value = json;
  try {
    if (typeof json === 'string') value = JSON.parse(json.replace(/^\uFEFF/, ''));
  } catch (cause) {
    throw new QError('PARSE_ERROR', `This tensor network is not valid JSON: ${(cause as Error).message}`, { cause });
  }
  const { inputs, output, size_dict, sizes = size_dict } = (value ?? {}) as Record<string, unknown>;
  if (!Array.isArray(inputs)) refuse('inputs', 'a list with the indices of each tensor');
  if (typeof sizes !== 'object' || sizes === null || Array.isArray(sizes))
    refuse('size_dict', 'an object with the size of each index');
  const network = {
    inputs: inputs.map((input, i) => labelsOf(input, `inputs[${i}]`)),
    output: labelsOf(output, 'output'),
    sizes: sizes as Network['sizes'],
  };
  shapeOf(network);
  return network;
}

/** The plan as a versioned document, ready for `JSON.stringify`. It is also a network in cotengra's format. */
export function contractionPlanToJson({
  network: { inputs, output, sizes },
  path,
  sliced,
}: ContractionPlan): SavedDocument {
  return { format: FORMAT, version: 1, inputs, output, size_dict: sizes, path, sliced };
}

/** Reads what `contractionPlanToJson` wrote, as text or parsed, and works its cost out afresh. */
export function contractionPlanFromJson(json: unknown): ContractionPlan {
  const document = openDocument(json, FORMAT, 1);
  const { path, sliced } = document;
  if (!Array.isArray(path) || !path.every(Array.isArray)) refuse('path', 'a list of pairs');
  return contractionPlanFromPath(networkFromJson(document), path as number[][], { sliced: labelsOf(sliced, 'sliced') });
}
