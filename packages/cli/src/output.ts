import type { Estimate, Warning } from '@q/core';
import { uniqueWarnings } from '@q/core/internal';
import type { Context } from './context.js';

/** Text with its control characters made visible, so that a file's contents cannot steer the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

/** Writes lines to standard output. */
export function printLines({ stdout }: Context, lines: readonly string[]): void {
  if (lines.length > 0) stdout.write(`${printable(lines.join('\n'))}\n`);
}

/** Writes the one document that `--json` promises. */
export function printJson({ stdout }: Context, document: unknown): void {
  stdout.write(`${JSON.stringify(document, undefined, stdout.isTTY ? 2 : undefined)}\n`);
}

/** Writes each distinct warning to standard error. */
export function printWarnings({ stderr }: Context, warnings: readonly Warning[]): void {
  for (const { message } of uniqueWarnings(warnings)) stderr.write(`warning: ${printable(message)}\n`);
}

/** Rows as lines with aligned columns. */
export function table(rows: readonly (readonly string[])[]): string[] {
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, i) => (widths[i] = Math.max(widths[i] ?? 0, cell.length)));
  return rows.map((row) =>
    row
      .map((cell, i) => cell.padEnd(widths[i]!))
      .join('  ')
      .trimEnd(),
  );
}

/** A value to the second figure of its standard error, or an exact one to twelve figures. */
export function formatEstimate({ value, stdError }: Estimate): string {
  const sign = (text: string): string => (text.startsWith('-') ? text : ` ${text}`);
  if (stdError === 0) return sign(String(Number(value.toPrecision(12))));
  const decimals = Math.min(Math.max(1 - Math.floor(Math.log10(stdError)), 0), 100);
  return `${sign(value.toFixed(decimals))} ± ${stdError.toFixed(decimals)}`;
}
