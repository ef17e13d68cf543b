import { QError, totalShots } from '@q/core';
import type { Counts } from '@q/core';
import { checkInteger, plural } from '@q/core/internal';

/** Options of a histogram. */
export interface HistogramOptions {
  /** Show this many of the most frequent outcomes, and pool the rest in one bar. By default 32. */
  readonly maxBars?: number;
}

export interface Bar {
  readonly label: string;
  readonly count: number;
  readonly share: number;
  /** Set on the bar that stands for all the outcomes left out. */
  readonly pooled?: boolean;
}

/** The bars, in the order of their bit strings. */
export function histogramBars(counts: Counts, { maxBars = 32 }: HistogramOptions): Bar[] {
  checkInteger('maxBars', maxBars, 1);
  const shots = totalShots(counts);
  const entries = Object.entries(counts).sort(([a, m], [b, n]) => n - m || (a < b ? -1 : 1));
  if (!(shots > 0 && Number.isFinite(shots)) || entries.some(([bits, count]) => count < 0 || /[^01 ]/.test(bits))) {
    throw new QError('INVALID_ARGUMENT', 'A histogram needs bit strings with counts of at least 0, not all 0.');
  }
  const rest = entries.splice(maxBars);
  const bars = entries.sort(([a], [b]) => (a < b ? -1 : 1)).map(([label, count]) => ({ label, count }));
  const others = {
    label: plural(rest.length, 'other'),
    count: rest.reduce((sum, [, count]) => sum + count, 0),
    pooled: true,
  };
  return [...bars, ...(rest.length > 0 ? [others] : [])].map((bar) => ({ ...bar, share: bar.count / shots }));
}

const BAR_WIDTH = 30;
const EIGHTHS = ['', '▏', '▎', '▍', '▌', '▋', '▊', '▉'];

/** A line for each outcome: its bits, its count, its share and a bar. */
export function histogramText(counts: Counts, options: HistogramOptions = {}): string {
  const bars = histogramBars(counts, options).map((bar) => ({ ...bar, number: String(Number(bar.count.toFixed(1))) }));
  const widest = (field: 'label' | 'number'): number => bars.reduce((max, bar) => Math.max(max, bar[field].length), 0);
  const [labelWidth, numberWidth] = [widest('label'), widest('number')];
  const tallest = bars.reduce((max, { count, pooled }) => (pooled ? max : Math.max(max, count)), 0);
  const lines = bars.map(({ label, count, number, share, pooled }) => {
    const eighths = pooled ? 0 : Math.round((8 * BAR_WIDTH * count) / tallest);
    const bar = '█'.repeat(eighths >> 3) + EIGHTHS[eighths & 7]!;
    return `${label.padEnd(labelWidth)}  ${number.padStart(numberWidth)}  ${(100 * share).toFixed(2).padStart(6)}%  ${bar}`;
  });
  return lines.map((line) => line.trimEnd()).join('\n');
}
