import { expect, test } from 'vitest';
import { graphSvg, volumetricSvg } from './plots.js';

const shapes = (svg, tag) =>
  Array.from(svg.matchAll(new RegExp(`<${tag} ([^>]*)>(?:<title>([^<]*))?`, 'g')), ([, attributes, title]) => ({
    title,
    ...Object.fromEntries(Array.from(attributes.matchAll(/([\w-]+)="([^"]*)"/g), ([, name, value]) => [name, value])),
  }));

test('a graph’s edges join its own vertices, and the solution’s are filled', () => {
  const edges = [[0, 3], [1, 2], [3, 4]]; // prettier-ignore
  const svg = graphSvg({ numVertices: 5, edges, solution: '10010' });
  const dots = shapes(svg, 'circle');
  expect(dots.map(({ fill }) => Number(fill !== '#fff')).join('')).toBe('10010');
  const ends = shapes(svg, 'path').map(({ d }) => d.match(/[\d.]+/g).map(Number));
  const place = (vertex) => [dots[vertex].cx, dots[vertex].cy].map((x) => expect.closeTo(Number(x), 1));
  expect(ends).toEqual(edges.map(([a, b]) => [...place(a), ...place(b)]));
  expect(new Set(dots.map(({ cx, cy }) => `${cx} ${cy}`)).size).toBe(5);
});

test('a volumetric plot puts depth on a logarithmic axis, and width upwards', () => {
  const cells = [[2, 4, 1], [3, 16, 0.5], [6, 1024, 0]].map(([width, depth, fidelity]) => ({ width, depth, fidelity })); // prettier-ignore
  const [a, b, c] = shapes(volumetricSvg(cells), 'rect').filter(({ title }) => title);
  expect(c.title).toBe('6 qubits, depth 1024, fidelity 0.000');
  expect([b.x - a.x > 0, b.y - a.y < 0]).toEqual([true, true]);
  expect((c.x - a.x) / (b.x - a.x)).toBeCloseTo(4, 2);
  expect((c.y - a.y) / (b.y - a.y)).toBeCloseTo(4, 2);
  expect(new Set([a.fill, b.fill, c.fill]).size).toBe(3);
});
