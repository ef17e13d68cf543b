import type { PauliSum } from '@q/core';
import { pauli, pauliFromJson } from '@q/ops';
import type { Context } from './context.js';
import { readText } from './files.js';
import { fromJsonFile } from './json-file.js';

/** The one Pauli sum in a file's text, written out or in its JSON form. */
export function parsePauliFile(text: string, file: string, numQubits?: number): PauliSum {
  return text.trimStart().startsWith('{') ? fromJsonFile(file, text, pauliFromJson) : pauli(text, { numQubits, file });
}

/** The value of an `-O` flag: Pauli text, or `@file`. */
export function readObservable(text: string, numQubits: number, context: Context): PauliSum {
  return text.startsWith('@')
    ? parsePauliFile(readText(text.slice(1), context), text.slice(1), numQubits)
    : pauli(text, { numQubits, file: '-O' });
}
