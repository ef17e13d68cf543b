import { matrixFrom } from '@q/circuit';
import { isQError, QError } from '@q/core';
import type { Channel, GateNoise, JsonValue, Matrix, NoiseModel, SavedDocument } from '@q/core';
import { openDocument } from '@q/core/internal';
import { noiseModel } from './model.js';

const FORMAT = 'q.noise-model';
const VERSION = 1;

type Rows = [re: number, im: number][][];

function toRows({ rows, cols, re, im }: Matrix): Rows {
  return Array.from({ length: rows }, (_, r) =>
    Array.from({ length: cols }, (_, c) => [re[r * cols + c]!, im[r * cols + c]!]),
  );
}

function mapMatrices<From, To>(rule: GateNoise, convert: (matrix: From) => To): GateNoise {
  const channel: Record<string, unknown> = { ...rule.channel };
  for (const key of ['operators', 'unitaries']) {
    if (key in channel) channel[key] = (channel[key] as From[]).map((matrix) => convert(matrix));
  }
  return { ...rule, channel: channel as unknown as Channel };
}

/** The model as a versioned document for `JSON.stringify`. A matrix is a list of rows of `[re, im]` pairs. */
export function noiseModelToJson(model: NoiseModel): SavedDocument {
  const gates = model.gates.map((rule) => mapMatrices(rule, toRows));
  // JSON has no infinity, and an absent time means the same.
  const finite = (_: string, value: unknown): unknown => (value === Infinity ? undefined : value);
  const body = JSON.parse(JSON.stringify({ ...model, gates }, finite)) as Record<string, JsonValue>;
  return { format: FORMAT, version: VERSION, ...body };
}

/** Reads what `noiseModelToJson` wrote, as text or already parsed, and checks all of it. */
export function noiseModelFromJson(input: unknown): NoiseModel {
  const fields = Object.entries(openDocument(input, FORMAT, VERSION));
  const body: Partial<NoiseModel> = Object.fromEntries(fields.filter(([key]) => key !== 'format' && key !== 'version'));
  try {
    return noiseModel({ ...body, gates: body.gates?.map((rule) => mapMatrices(rule, matrixFrom)) });
  } catch (cause) {
    const reason = isQError(cause) ? cause.message : '"gates" must list rules, each with a whole channel.';
    throw new QError('INVALID_FILE', `This noise model is not valid. ${reason}`, { cause });
  }
}
