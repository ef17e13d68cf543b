import { dot, line, ruleX, text } from '@observablehq/plot';
import { QError } from '@q/core';
import { chartSvg, COLOURS } from './chart.js';
import { displayable } from './labels.js';

/** One curve of a plot, and its name in the legend. */
export interface Series {
  readonly label: string;
  /** `error` draws a bar of that size above and below the point. */
  readonly points: readonly { readonly x: number; readonly y: number; readonly error?: number }[];
  /** By default a line. */
  readonly style?: 'line' | 'dots';
  /** Draws a thin, pale line, for a curve that is only the background to the others. */
  readonly faint?: boolean;
}

/** The title of an axis, and whether its scale is logarithmic. */
export interface Axis {
  readonly label?: string;
  readonly log?: boolean;
}

const LEGEND_LINE = 18;

/** Series of points on shared axes, with a legend. */
export function seriesSvg(series: readonly Series[], { x = {}, y = {} }: { x?: Axis; y?: Axis } = {}): string {
  const fits = (value: number, { log }: Axis): boolean => Number.isFinite(value) && !(log && value <= 0);
  const bad = series.find(({ points }) => !points.every((point) => fits(point.x, x) && fits(point.y, y)));
  if (bad) {
    const message = `The series "${bad.label}" has a point that is not finite, or not positive on a logarithmic axis.`;
    throw new QError('INVALID_ARGUMENT', message);
  }
  const scale = ({ label, log }: Axis) =>
    ({
      label: label && displayable(label),
      labelArrow: 'none',
      type: log ? 'log' : 'linear',
      grid: true,
      inset: 8,
    }) as const;
  const legend = series.map(({ label, style }) => `${style === 'dots' ? '●' : '━'} ${displayable(label)}`);
  const marginRight = 30 + 7 * legend.reduce((max, { length }) => Math.max(max, length), 0);
  return chartSvg({
    width: 620 + marginRight,
    height: 400,
    marginTop: 32,
    marginRight,
    marginBottom: 44,
    marginLeft: 64,
    x: { ...scale(x), labelAnchor: 'center' },
    y: scale(y),
    marks: series.flatMap(({ points, style, faint }, i) => {
      const colour = COLOURS[i % COLOURS.length];
      const bars = points.flatMap((p) => (p.error ? [{ x: p.x, y1: p.y - p.error, y2: p.y + p.error }] : []));
      return [
        ruleX(bars, { x: 'x', y1: 'y1', y2: 'y2', stroke: colour }),
        style === 'dots'
          ? dot(points, { x: 'x', y: 'y', fill: colour })
          : line(points, { x: 'x', y: 'y', stroke: colour, ...(faint && { strokeWidth: 0.7, strokeOpacity: 0.45 }) }),
        text([legend[i]], { frameAnchor: 'top-right', textAnchor: 'start', dx: 14, dy: LEGEND_LINE * i, fill: colour }),
      ];
    }),
  });
}
