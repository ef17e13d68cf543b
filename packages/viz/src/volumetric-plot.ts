import { rect, text } from '@observablehq/plot';
import { QError } from '@q/core';
import { chartSvg } from './chart.js';
import { displayable } from './labels.js';

/** The fidelity that circuits of one width and depth reached. */
export interface VolumetricCell {
  readonly width: number;
  readonly depth: number;
  /** From 0 to 1. */
  readonly fidelity: number;
  /** Is shown when the pointer rests on the cell. */
  readonly label?: string;
}

/** The QED-C's depth for one layer of a quantum volume circuit, in RX, RY, RZ and CX. */
const LAYER_DEPTH = 12.7;
const UNIT = 34;

const steps = (count: number): number[] => [...new Array<number>(count).keys()];
const depthLabel = (power: number): string =>
  `${2 ** (power % 10)}${['', 'K', 'M', 'G'][Math.floor(power / 10)] ?? ''}`;

/**
 * The QED-C's volumetric plot: a square for each group of circuits, at its depth and width, coloured by its fidelity.
 * With `quantumVolume`, grey squares show where a device of that volume should succeed.
 */
export function volumetricSvg(
  cells: readonly VolumetricCell[],
  { quantumVolume }: { readonly quantumVolume?: number } = {},
): string {
  if (
    cells.length === 0 ||
    !cells.every(
      ({ width, depth, fidelity }) =>
        width >= 1 && width <= 1000 && depth >= 1 && depth < 2 ** 39 && fidelity >= 0 && fidelity <= 1,
    )
  )
    throw new QError(
      'INVALID_ARGUMENT',
      'A volumetric plot needs cells with a width from 1 to 1000, a depth, and a fidelity from 0 to 1.',
    );
  const rows = Math.ceil(Math.max(5, ...cells.map(({ width }) => width))) + 1;
  const columns = Math.ceil(Math.max(10, ...cells.map(({ depth }) => Math.log2(depth)))) + 2;
  const side = Math.log2(quantumVolume ?? 1);
  const background = steps(rows * columns)
    .map((k) => ({ x: k % columns, y: 1 + Math.floor(k / columns) }))
    .filter(({ x, y }) => side > 0 && y * 2 ** x <= ((side + 1) * (LAYER_DEPTH * side + 1)) / (1 - 2 ** -y));
  const square = (half: number) => ({
    x1: ({ x }: { x: number }) => x - half,
    x2: ({ x }: { x: number }) => x + half,
    y1: ({ y }: { y: number }) => y - 0.46,
    y2: ({ y }: { y: number }) => y + 0.46,
  });
  // Shallow cells come first, so that each one that is overlapped keeps its left edge.
  const placed = cells.map((cell) => ({ ...cell, x: Math.log2(cell.depth), y: cell.width })).sort((a, b) => a.x - b.x);
  const scale = steps(20).map((k) => ({
    y1: 0.5 + (rows * k) / 20,
    y2: 0.5 + (rows * (k + 1)) / 20,
    level: (k + 0.5) / 20,
  }));
  return chartSvg({
    width: 150 + (UNIT + 10) * (columns + 1),
    height: 76 + Math.min(UNIT * rows, 900),
    ...{ marginTop: 32, marginBottom: 44, marginLeft: 50, marginRight: 100 },
    x: {
      domain: [-0.5, columns + 0.5],
      ticks: steps(columns),
      tickFormat: depthLabel,
      label: 'Compiled depth',
      labelArrow: 'none',
      labelAnchor: 'center',
    },
    y: { domain: [0.5, rows + 0.5], ticks: Math.min(rows, 20), tickFormat: 'd', label: 'Qubits', labelArrow: 'none' },
    color: { type: 'linear', scheme: 'spectral', domain: [0, 1] },
    marks: [
      rect(background, { ...square(0.46), fill: '#e5e7eb' }),
      rect(placed, {
        ...square(0.36),
        fill: 'fidelity',
        stroke: '#1f2937',
        strokeWidth: 0.6,
        title: ({ label = '', width, depth, fidelity }: VolumetricCell) =>
          `${displayable(label)}\n${width} qubits, depth ${Math.round(depth)}, fidelity ${fidelity.toFixed(3)}`.trim(),
      }),
      rect(scale, { x1: columns + 0.1, x2: columns + 0.5, y1: 'y1', y2: 'y2', fill: 'level' }),
      text([0, 0.5, 1], {
        x: columns + 0.5,
        y: (level: number) => 0.5 + rows * level,
        text: (level: number) => (level === 1 ? '1  Fidelity' : String(level)),
        textAnchor: 'start',
        dx: 6,
      }),
    ],
  });
}
