import { endianness } from 'node:os';
import { QError } from '@q/core';
import { formatBytes } from '@q/core/internal';

const VERSION = 1;
/** Half of the largest value that Redis takes. */
const MAX_MESSAGE_BYTES = 2 ** 28;

const ARRAYS = { Float64Array, Float32Array, Int32Array, Uint32Array, Uint8Array };
type ArrayName = keyof typeof ARRAYS;

function refuse(reason: string): never {
  throw new QError('INVALID_ARGUMENT', `A message on the cluster's queue ${reason}.`);
}

/** JSON has no form for some values. They become `{ $: kind, v }`, as does any object that has a key `$` itself. */
function tagged(this: Record<string, unknown>, key: string): unknown {
  const value = this[key];
  if (typeof value === 'number')
    return Number.isFinite(value) && !Object.is(value, -0)
      ? value
      : { $: 'number', v: Object.is(value, -0) ? '-0' : String(value) };
  if (typeof value === 'bigint') return { $: 'bigint', v: String(value) };
  if (typeof value === 'function' || typeof value === 'symbol') refuse('can hold only data, and no code');
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  const kind = Object.keys(ARRAYS).find((name) => value instanceof ARRAYS[name as ArrayName]);
  if (kind) {
    const { buffer, byteOffset, byteLength } = value as Uint8Array;
    return { $: kind, v: Buffer.from(buffer, byteOffset, byteLength).toString('base64') };
  }
  if (![Object.prototype, null].includes(Object.getPrototypeOf(value) as object)) refuse('can hold only plain data');
  return Object.hasOwn(value, '$') ? { $: 'object', v: Object.entries(value) } : value;
}

function untagged(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || !Object.hasOwn(value, '$')) return value;
  const { $: kind, v } = value as { $: unknown; v: unknown };
  if (kind === 'object' && Array.isArray(v)) return Object.fromEntries(v);
  if (typeof v !== 'string') return refuse('has a malformed value');
  if (kind === 'number') return Number(v);
  if (kind === 'bigint') return BigInt(v);
  if (typeof kind !== 'string' || !Object.hasOwn(ARRAYS, kind)) return refuse('has a value of an unknown kind');
  return new ARRAYS[kind as ArrayName](new Uint8Array(Buffer.from(v, 'base64')).buffer);
}

function checkSize({ length }: string): void {
  if (length > MAX_MESSAGE_BYTES) {
    throw new QError(
      'LIMIT_EXCEEDED',
      `A message on the cluster's queue is limited to ${formatBytes(MAX_MESSAGE_BYTES)}.`,
    );
  }
}

/** Plain data as text, with every bit of its numbers, typed arrays and big integers kept. */
export function encode(data: unknown): string {
  const text = JSON.stringify({ version: VERSION, byteOrder: endianness(), data }, tagged);
  checkSize(text);
  return text;
}

/** It builds nothing but plain data, whatever the text holds. */
export function decode(text: unknown): unknown {
  if (typeof text !== 'string') return refuse('is not text');
  checkSize(text);
  let message;
  try {
    message = JSON.parse(text, untagged) as { version?: unknown; byteOrder?: unknown; data?: unknown } | null;
  } catch (error) {
    if (error instanceof QError) throw error;
    refuse('is malformed');
  }
  if (message?.version !== VERSION || message.byteOrder !== endianness()) {
    throw new QError(
      'UNSUPPORTED',
      `A message on the cluster's queue is from another release or byte order. Run one release everywhere.`,
    );
  }
  return message.data;
}
