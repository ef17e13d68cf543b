import { dot, link, text } from '@observablehq/plot';
import { chartSvg, COLOURS } from './chart.js';
import { displayable } from './labels.js';

/** A graph to draw, with how it was split and solved. */
export interface GraphPicture {
  readonly numVertices: number;
  readonly edges: readonly (readonly [number, number, ...unknown[]])[];
  /** Each part is drawn as a ring in a colour of its own. A shared vertex is drawn in its last part. */
  readonly parts?: readonly (readonly number[])[];
  /** The vertices whose character is 1 are filled. */
  readonly solution?: string;
  readonly labels?: readonly string[];
}

const SIZE = 720;
const MAX_LABELLED = 60;
const GOLDEN_ANGLE = 2.399963;

/** A graph with its parts and a solution. Edges between a filled and an empty vertex are drawn darker. */
export function graphSvg({
  numVertices,
  edges,
  solution = '',
  labels,
  parts = [[...new Array(numVertices).keys()]],
}: GraphPicture): string {
  const vertices = new Array<{ x: number; y: number; colour: string; isSet: boolean; label: string }>(numVertices);
  parts.forEach((part, k) => {
    // A sunflower's spiral packs any number of rings evenly.
    const reach = parts.length > 1 ? 1.6 * Math.sqrt(k + 0.6) : 0;
    part.forEach((vertex, i) => {
      const angle = (2 * Math.PI * i) / part.length;
      vertices[vertex] = {
        x: reach * Math.cos(k * GOLDEN_ANGLE) + Math.sin(angle),
        y: reach * Math.sin(k * GOLDEN_ANGLE) + Math.cos(angle),
        colour: COLOURS[k % COLOURS.length]!,
        isSet: solution[vertex] === '1',
        label: displayable(labels?.[vertex] ?? String(vertex)),
      };
    });
  });
  const lines = edges.map(([a, b]) => [vertices[a]!, vertices[b]!] as const);
  const isLabelled = numVertices <= MAX_LABELLED;
  const faintness = Math.min(1, 12 / Math.sqrt(edges.length + 1));
  const extent = 1.05 * vertices.reduce((most, { x, y }) => Math.max(most, Math.abs(x), Math.abs(y)), 1);
  const axis = { axis: null, domain: [-extent, extent] };
  return chartSvg({
    ...{ width: SIZE, height: SIZE, margin: 20, x: axis, y: axis, color: { type: 'identity' } },
    marks: [
      link(lines, {
        ...{ x1: ([a]) => a.x, y1: ([a]) => a.y, x2: ([, b]) => b.x, y2: ([, b]) => b.y },
        ...{
          stroke: ([a, b]) => (a.isSet === b.isSet ? '#cbd5e1' : '#475569'),
          strokeOpacity: faintness,
          strokeWidth: Math.max(0.4, 1.5 * faintness),
        },
      }),
      dot(vertices, {
        x: 'x',
        y: 'y',
        r: isLabelled ? 13 : 3.5,
        stroke: 'colour',
        fill: ({ isSet, colour }) => (isSet ? colour : '#fff'),
      }),
      text(isLabelled ? vertices : [], {
        x: 'x',
        y: 'y',
        text: 'label',
        fill: ({ isSet }) => (isSet ? '#fff' : '#1f2937'),
      }),
    ],
  });
}
