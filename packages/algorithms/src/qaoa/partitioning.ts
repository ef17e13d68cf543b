import { deriveSeed, QError } from '@q/core';
import type { RunOptions } from '@q/core';
import { checkInteger, createPause } from '@q/core/internal';
import { createLinalgEngine } from '@q/linalg';
import { BISECTORS } from './bisect.js';
import { edgesOf } from './problems.js';
import type { WeightedGraph } from './problems.js';
import type { Term } from './quadratic.js';

/** Give `maxSize`, `minParts` or both. */
export interface PartitioningOptions {
  /** The most vertices in a part. */
  readonly maxSize?: number;
  readonly minParts?: number;
  /** By default `multilevel`. */
  readonly method?: 'spectral' | 'multilevel' | 'kernighan-lin';
  /** `vertices`, the default, puts each vertex in one part and cuts edges. `edges` puts each edge in one, and shares vertices. */
  readonly by?: 'vertices' | 'edges';
}

/** One part from `partitionGraph`, in the whole graph's numbering. */
export interface GraphPart {
  readonly vertices: readonly number[];
  readonly edges: readonly Term[];
}

/** The halves with the cut edges dealt out, each to the side of its less connected end. */
function shareCutEdges({ edges }: GraphPart, isFirst: (vertex: number) => boolean): GraphPart[] {
  const degrees = new Map<number, number>();
  for (const [a, b] of edges) for (const end of [a, b]) degrees.set(end, (degrees.get(end) ?? 0) + 1);
  const goesFirst = ([a, b]: Term): boolean => isFirst(degrees.get(a)! <= degrees.get(b)! ? a : b);
  let halves = [edges.filter(goesFirst), edges.filter((edge) => !goesFirst(edge))];
  if (halves.some(({ length }) => length === 0))
    halves = [edges.slice(0, edges.length >> 1), edges.slice(edges.length >> 1)];
  return halves.map((own) => ({
    edges: own,
    vertices: [...new Set(own.flatMap(([a, b]) => [a, b]))].sort((a, b) => a - b),
  }));
}

/** Halves the largest part until the limits are met, cutting as little absolute weight as it can. */
export async function partitionGraph(
  graph: WeightedGraph,
  options: PartitioningOptions & Omit<RunOptions, 'onProgress'>,
): Promise<GraphPart[]> {
  const { maxSize, minParts, method = 'multilevel', by = 'vertices', seed = 0 } = options;
  if ((maxSize ?? minParts) === undefined) throw new QError('INVALID_ARGUMENT', 'Give maxSize, minParts or both.');
  if (!Object.hasOwn(BISECTORS, method) || !['vertices', 'edges'].includes(by))
    throw new QError(
      'INVALID_ARGUMENT',
      `method must be ${Object.keys(BISECTORS).join(', ')}; and by must be vertices or edges.`,
    );
  const [all, every] = [edgesOf(graph), [...new Array(graph.numVertices).keys()]];
  const touched = new Set(all.flatMap(([a, b]) => [a, b]));
  const lone = by === 'edges' ? every.filter((vertex) => !touched.has(vertex)) : [];
  checkInteger('maxSize', maxSize ?? 2, by === 'edges' ? 2 : 1);
  checkInteger('minParts', minParts ?? 1, 1, by === 'edges' ? all.length + lone.length : every.length);
  const [engine, pause] = [createLinalgEngine({ threads: 1 }), createPause(options.signal)];
  const whole = { vertices: by === 'edges' ? every.filter((vertex) => touched.has(vertex)) : every, edges: all };
  const parts: GraphPart[] = [
    ...(whole.vertices.length > 0 ? [whole] : []),
    ...lone.map((vertex) => ({ vertices: [vertex], edges: [] })),
  ];
  for (;;) {
    await pause();
    const bulk = ({ vertices, edges }: GraphPart): number => (by === 'edges' && edges.length < 2 ? 0 : vertices.length);
    const largest = parts.reduce((top, part) => (bulk(part) > bulk(top) ? part : top));
    const { vertices, edges } = largest;
    const size = vertices.length;
    if (size <= (maxSize ?? size) && parts.length >= (minParts ?? 1)) return parts;
    const pieces = Math.max(2, Math.ceil(size / (maxSize ?? size)));
    const places = new Map(vertices.map((vertex, i) => [vertex, i]));
    const terms = edges.map(([a, b, weight]): Term => [places.get(a)!, places.get(b)!, Math.abs(weight)]);
    const count = Math.max(1, Math.round((size * (pieces >> 1)) / pieces));
    const sides = await BISECTORS[method]({ size, constant: 0, terms }, count, {
      engine,
      seed: deriveSeed(seed, parts.length),
    });
    const isFirst = (vertex: number): boolean => sides[places.get(vertex)!]!;
    const half = (side: boolean): GraphPart => ({
      vertices: vertices.filter((vertex) => isFirst(vertex) === side),
      edges: edges.filter(([a, b]) => isFirst(a) === side && isFirst(b) === side),
    });
    parts.splice(
      parts.indexOf(largest),
      1,
      ...(by === 'edges' ? shareCutEdges(largest, isFirst) : [half(true), half(false)]),
    );
  }
}
