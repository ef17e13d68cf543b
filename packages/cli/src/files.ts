import { closeSync, fstatSync, openSync, readSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { addAbortSignal } from 'node:stream';
import { QError } from '@q/core';
import { formatBytes } from '@q/core/internal';
import type { Context } from './context.js';
import { decodeText } from './decode.js';

/** Half of the longest string that Node can hold. */
const MAX_FILE_BYTES = 2 ** 28;
const CHUNK_BYTES = 2 ** 20;

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'a part of its path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

/** The error for a file that the user named and the system refused. */
export function fileError(action: 'read' | 'write', path: string, cause: unknown): QError {
  if (cause instanceof QError) return cause;
  const { code = '', message } = cause as NodeJS.ErrnoException;
  return new QError('INVALID_FILE', `Cannot ${action} ${path}: ${REASONS[code] ?? message}.`, { cause });
}

function checkSize(bytes: number, name: string): void {
  if (bytes > MAX_FILE_BYTES) {
    throw new QError('LIMIT_EXCEEDED', `${name} is larger than the limit of ${formatBytes(MAX_FILE_BYTES)}.`);
  }
}

function nonEmpty(text: string, name: string): string {
  if (!/\S/.test(text)) throw new QError('INVALID_FILE', `${name} is empty.`);
  return text;
}

/** A file's text, however it was saved, with `\n` for every line break. A relative path starts from `cwd`. */
export function readText(path: string, context: Pick<Context, 'cwd'>): string {
  return nonEmpty(readPossiblyEmpty(path, context), path);
}

/** As `readText`, for a file that may hold nothing. */
export function readPossiblyEmpty(path: string, { cwd }: Pick<Context, 'cwd'>): string {
  const chunks = [];
  let descriptor;
  try {
    descriptor = openSync(resolve(cwd, path), 'r');
    checkSize(fstatSync(descriptor).size, path);
    // A pipe has no size to check beforehand.
    for (let total = 0, size = 1; size > 0; checkSize((total += size), path)) {
      const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      size = readSync(descriptor, chunk);
      chunks.push(size < CHUNK_BYTES ? Buffer.from(chunk.subarray(0, size)) : chunk);
    }
  } catch (error) {
    throw fileError('read', path, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  return decodeText(Buffer.concat(chunks), path);
}

/** As `readText`, but `-` stands for standard input. */
export async function readInput(path: string, context: Context): Promise<string> {
  if (path !== '-') return readText(path, context);
  const chunks = [];
  let total = 0;
  for await (const chunk of addAbortSignal(context.signal, context.stdin)) {
    chunks.push(Buffer.from(chunk as Buffer));
    checkSize((total += chunks.at(-1)!.length), 'Standard input');
  }
  return nonEmpty(decodeText(Buffer.concat(chunks), 'Standard input'), 'Standard input');
}

/** Writes a file that the user asked for. */
export function writeText(path: string, text: string, context: Context): void {
  context.holdInterrupt();
  try {
    writeFileSync(resolve(context.cwd, path), text);
  } catch (error) {
    throw fileError('write', path, error);
  }
}
