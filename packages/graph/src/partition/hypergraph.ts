import { QError } from '@q/core';
import { checkInteger } from '@q/core/internal';

/** Vertices 0 to `numVertices` − 1, and edges that each join any number of them. Absent weights are 1. */
export interface Hypergraph {
  readonly numVertices: number;
  readonly edges: readonly (readonly number[])[];
  readonly edgeWeights?: ArrayLike<number>;
  readonly vertexWeights?: ArrayLike<number>;
}

/** A hypergraph indexed both ways. Edge e holds `pins[pinStart[e]]` up to `pins[pinStart[e + 1]]`; likewise `incident`. */
export interface IndexedHypergraph {
  readonly vertexWeights: Float64Array;
  readonly edgeWeights: readonly number[];
  readonly pinStart: readonly number[];
  readonly pins: readonly number[];
  readonly incidentStart: Int32Array;
  readonly incident: Int32Array;
}

/** Checks and indexes a caller's hypergraph. */
export function indexHypergraph({ numVertices, edges, edgeWeights, vertexWeights }: Hypergraph): IndexedHypergraph {
  checkInteger('numVertices', numVertices, 0, 2 ** 26);
  const pinStart = [0];
  const pins: number[] = [];
  for (const edge of edges) {
    for (const vertex of edge) {
      checkInteger('A vertex of an edge', vertex, 0, numVertices - 1);
      pins.push(vertex);
    }
    pinStart.push(pins.length);
  }
  const source = {
    vertexWeights: Float64Array.from(checkedWeights('vertexWeights', vertexWeights, numVertices)),
    edgeWeights: checkedWeights('edgeWeights', edgeWeights, edges.length),
    pinStart,
    pins,
  };
  return quotient(source, Int32Array.from(source.vertexWeights.keys()), numVertices);
}

function checkedWeights(name: string, weights: ArrayLike<number> | undefined, length: number): number[] {
  const list = weights ? Array.from(weights) : new Array<number>(length).fill(1);
  if (list.length !== length || !list.every((weight) => weight >= 0 && Number.isFinite(weight))) {
    throw new QError('INVALID_ARGUMENT', `${name} must hold ${length} finite numbers, none of them negative.`);
  }
  return list;
}

/**
 * The hypergraph in which vertex v has become `image[v]`, or is left out if that is −1. Edges that can no longer be
 * cut are dropped, and two-vertex edges that have become parallel are joined.
 */
export function quotient(
  graph: Omit<IndexedHypergraph, 'incidentStart' | 'incident'>,
  image: Int32Array,
  size: number,
): IndexedHypergraph {
  const vertexWeights = new Float64Array(size);
  for (let v = 0; v < image.length; v++) if (image[v]! >= 0) vertexWeights[image[v]!]! += graph.vertexWeights[v]!;
  const edgeWeights: number[] = [];
  const pinStart = [0];
  const pins: number[] = [];
  const lastEdge = new Int32Array(size).fill(-1);
  const pairs = new Map<number, number>();
  for (let e = 0; e < graph.edgeWeights.length; e++) {
    const start = pins.length;
    for (let i = graph.pinStart[e]!; i < graph.pinStart[e + 1]!; i++) {
      const v = image[graph.pins[i]!]!;
      if (v < 0 || lastEdge[v] === e) continue;
      lastEdge[v] = e;
      pins.push(v);
    }
    let keep = pins.length - start > 1;
    if (pins.length - start === 2) {
      const key = Math.min(pins[start]!, pins[start + 1]!) * size + Math.max(pins[start]!, pins[start + 1]!);
      const twin = pairs.get(key);
      keep = twin === undefined;
      if (twin === undefined) pairs.set(key, edgeWeights.length);
      else edgeWeights[twin]! += graph.edgeWeights[e]!;
    }
    if (keep) {
      edgeWeights.push(graph.edgeWeights[e]!);
      pinStart.push(pins.length);
    } else while (pins.length > start) pins.pop();
  }
  const incidentStart = new Int32Array(size + 1);
  for (const v of pins) incidentStart[v + 1]!++;
  for (let v = 0; v < size; v++) incidentStart[v + 1]! += incidentStart[v]!;
  const next = incidentStart.slice();
  const incident = new Int32Array(pins.length);
  for (let e = 0; e < edgeWeights.length; e++) {
    for (let i = pinStart[e]!; i < pinStart[e + 1]!; i++) incident[next[pins[i]!]!++] = e;
  }
  return { vertexWeights, edgeWeights, pinStart, pins, incidentStart, incident };
}
