import { QError } from '@q/core';
import type { PauliSum, SavedDocument } from '@q/core';
import { openDocument } from '@q/core/internal';
import { pauliSum } from './sum.js';

const FORMAT = 'q.pauli-sum';

/** The sum's saved form. Each term is `[letters, qubits, re, im]`. */
export function pauliToJson({ numQubits, terms }: PauliSum): SavedDocument {
  const rows = terms.map(({ paulis, qubits, coefficient }) => [paulis, qubits, coefficient.re, coefficient.im]);
  return { format: FORMAT, version: 1, numQubits, terms: rows };
}

/** Reads what `pauliToJson` made, as text or parsed. */
export function pauliFromJson(input: unknown): PauliSum {
  const { numQubits, terms } = openDocument(input, FORMAT, 1);
  const isRow = (row: unknown): row is [string, number[], number, number] =>
    Array.isArray(row) && row.length === 4 && typeof row[0] === 'string' && Array.isArray(row[1]);
  if (typeof numQubits !== 'number' || !Array.isArray(terms) || !terms.every(isRow)) {
    throw new QError(
      'INVALID_FILE',
      `A ${FORMAT} document needs "numQubits", and "terms" of [letters, qubits, re, im].`,
    );
  }
  return pauliSum(
    terms.map(([paulis, qubits, re, im]) => ({ paulis, qubits, coefficient: { re, im } })),
    numQubits,
  );
}
