import type { PauliSum } from '@q/core';
import { denseText, sparseText } from './strings.js';

/** How `formatPauli` writes a sum. */
export interface PauliFormat {
  /** Write `XIZ` and not `X0 Z2`. */
  readonly dense?: boolean;
  /** Set it to false to list the strings alone. */
  readonly coefficients?: boolean;
}

/** Text that `pauli` reads back to the same terms, with every digit kept. */
export function formatPauli(sum: PauliSum, { dense = false, coefficients = true }: PauliFormat = {}): string {
  const parts = sum.terms.map((term, i) => {
    const { re, im } = coefficients ? term.coefficient : { re: 1, im: 0 };
    const negative = im === 0 && re < 0;
    const sign = i === 0 ? (negative ? '-' : '') : negative ? ' - ' : ' + ';
    const number = im === 0 ? String(Math.abs(re)) : `(${re}${im < 0 ? '-' : '+'}${Math.abs(im)}i)`;
    const string = dense && sum.numQubits > 0 ? denseText(term, sum.numQubits) : sparseText(term);
    if (string === 'I' && coefficients) return sign + number;
    return number === '1' ? sign + string : `${sign}${number}*${string}`;
  });
  return parts.join('') || '0';
}
