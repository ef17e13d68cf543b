import { isQError, QError } from '@q/core';
import type { Circuit, GateDefinition, JsonValue, SavedDocument } from '@q/core';
import { openDocument } from '@q/core/internal';
import { createCircuit } from './create.js';
import type { CircuitSpec } from './create.js';

const FORMAT = 'q.circuit';

/**
 * The circuit's saved form, which has the fields of the circuit itself. Matrix entries become plain lists, classical
 * integers become decimal strings, and each custom gate's `definition` becomes an index into `definitions`.
 */
export function circuitToJson(circuit: Circuit): SavedDocument {
  const definitions: JsonValue[] = [];
  const indices = new Map<unknown, number>();
  const encode = (value: unknown, key?: string): JsonValue => {
    if (key === 'definition') {
      // A definition is listed after those that it calls.
      if (!indices.has(value)) indices.set(value, definitions.push(encode(value)) - 1);
      return indices.get(value)!;
    }
    if (typeof value === 'bigint') return String(value);
    if (typeof value !== 'object' || value === null) return value as JsonValue;
    if (Array.isArray(value) || value instanceof Float64Array) return Array.from(value, (item) => encode(item));
    const fields = Object.entries(value).filter(([, field]) => field !== undefined);
    return Object.fromEntries(fields.map(([name, field]) => [name, encode(field, name)]));
  };
  const { instructions, ...header } = encode(circuit) as Record<string, JsonValue>;
  return { format: FORMAT, version: 1, ...header, definitions, instructions: instructions! };
}

/** Deeper than any valid circuit, whose blocks each take an object and a list. */
const MAX_DEPTH = 2100;

const isText = (value: unknown): boolean => typeof value === 'string';
const isFlag = (value: unknown): boolean => typeof value === 'boolean';
const isTextList = (value: unknown): boolean => Array.isArray(value) && value.every(isText);
const isNumberList = (value: unknown): boolean => Array.isArray(value) && value.every(Number.isFinite);

/** The shapes that `createCircuit` takes on trust from the type checker. */
const FIELD_SHAPES: Readonly<Record<string, (value: unknown) => boolean>> = {
  name: isText,
  label: isText,
  cut: isFlag,
  signed: isFlag,
  parameters: isTextList,
  paulis: (value) => isText(value) || isTextList(value),
  qubits: isNumberList,
  clbits: isNumberList,
  controls: isNumberList,
  probabilities: isNumberList,
  re: isNumberList,
  im: isNumberList,
  instructions: Array.isArray,
  body: Array.isArray,
  elseBody: Array.isArray,
  params: Array.isArray,
  value: (value) => typeof value === 'object' || (isText(value) && /^-?\d+$/.test(value as string)),
};

function refuse(reason: string, cause?: unknown): never {
  throw new QError('INVALID_FILE', `This ${FORMAT} document ${reason}.`, { cause });
}

function decode(value: unknown, key: string, definitions: readonly GateDefinition[], depth = 0): unknown {
  if (depth > MAX_DEPTH) throw new QError('LIMIT_EXCEEDED', `This ${FORMAT} document nests too deeply.`);
  if (value === null || (Object.hasOwn(FIELD_SHAPES, key) && !FIELD_SHAPES[key]!(value))) {
    refuse(key ? `has an invalid "${key}"` : 'has a null in a list');
  }
  if (key === 'definition') {
    return (Number.isInteger(value) && definitions[value as number]) || refuse('calls a gate that it has not defined');
  }
  if (key === 're' || key === 'im') return Float64Array.from(value as number[]);
  if (typeof value !== 'object') return key === 'value' ? BigInt(value as string) : value;
  if (Array.isArray(value)) return value.map((item) => decode(item, '', definitions, depth + 1));
  const fields = Object.entries(value);
  for (const field of fields) field[1] = decode(field[1], field[0], definitions, depth + 1);
  return Object.fromEntries(fields);
}

/** Reads what `circuitToJson` made, as text or parsed, and checks it as the builder would. */
export function circuitFromJson(input: unknown): Circuit {
  const { definitions: listed = [], ...fields } = openDocument(input, FORMAT, 1);
  if (!Array.isArray(listed)) refuse('has an invalid "definitions"');
  if (!fields.instructions) refuse('has no "instructions"');
  const definitions: GateDefinition[] = [];
  try {
    for (const definition of listed) definitions.push(decode(definition, '', definitions) as GateDefinition);
    return createCircuit(decode(fields, '', definitions) as CircuitSpec);
  } catch (error) {
    if (isQError(error)) throw error;
    return refuse('has an instruction or a definition that lacks a field', error);
  }
}
