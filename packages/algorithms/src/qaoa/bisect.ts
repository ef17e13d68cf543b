import { createRandom } from '@q/core';
import { shuffle } from '@q/core/internal';
import { partitionHypergraph } from '@q/graph';
import { extremeEigenpairs } from '@q/linalg';
import type { LinalgEngine } from '@q/linalg';
import { neighboursOf } from './quadratic.js';
import type { Quadratic } from './quadratic.js';

/** Says of each vertex whether it is among `count` or so that are weakly tied to the rest. Weights are positive. */
export type Bisector = (
  graph: Quadratic,
  count: number,
  tools: { readonly engine: LinalgEngine; readonly seed: number },
) => Promise<boolean[]>;

function firstOf(order: readonly number[], count: number): boolean[] {
  const sides = order.map(() => false);
  for (const vertex of order.slice(0, count)) sides[vertex] = true;
  return sides;
}

/** By the Fiedler vector, the Laplacian's lowest after the constant one. */
const spectral: Bisector = async (graph, count, { engine, seed }) => {
  const { size, terms } = graph;
  const lift = (2 * terms.reduce((sum, term) => sum + term[2], 0) + 1) / (size - 1);
  const apply = (out: Float64Array, x: Float64Array, a: number, b: number, c: number): void => {
    // The constant vector is lifted to the mean eigenvalue, which the Fiedler vector's cannot pass.
    const mean = x.reduce((sum, value) => sum + value) / size;
    for (let i = 0; i < size; i++) out[i] = 2 * a * lift * mean + b * x[i]! + c * out[i]!;
    for (const [i, j, weight] of terms) {
      const flow = a * weight * (x[i]! - x[j]!);
      out[i]! += flow;
      out[j]! -= flow;
    }
  };
  const [fiedler] = (
    await extremeEigenpairs(engine, { dimension: size, apply }, 1, { tolerance: 1e-5, maxIterations: 20, seed })
  ).vectors;
  return firstOf(
    [...fiedler!.keys()].sort((i, j) => fiedler![i]! - fiedler![j]!),
    count,
  );
};

const multilevel: Bisector = async ({ size, terms }, count, { seed }) => {
  const hypergraph = {
    numVertices: size,
    edges: terms.map(([i, j]) => [i, j]),
    edgeWeights: terms.map((term) => term[2]),
  };
  return partitionHypergraph(hypergraph, { parts: 2, maxWeight: [count, size - count], attempts: 2, seed }).partOf.map(
    (part) => part === 0,
  );
};

/** Each pass swaps the best pair that is left until none is, and then keeps the best prefix of those swaps. */
const kernighanLin: Bisector = async (graph, count, { seed }) => {
  const neighbours = neighboursOf(graph);
  const sides = firstOf(shuffle(createRandom(seed), [...neighbours.keys()]), count);
  for (let isGaining = true; isGaining;) {
    const gains = neighbours.map((around, vertex) =>
      around.reduce((sum, [other, weight]) => sum + (sides[other] === sides[vertex] ? -weight : weight), 0),
    );
    const moved: number[] = [];
    let [total, best, kept] = [0, 1e-9, 0];
    while (moved.length < 2 * Math.min(count, graph.size - count)) {
      const side = moved.length % 2 === 0;
      const vertex = gains.reduce(
        (top, gain, v) => (sides[v] === side && gain > (gains[top] ?? -Infinity) ? v : top),
        -1,
      );
      total += gains[vertex]!;
      [sides[vertex], gains[vertex]] = [!side, -Infinity];
      for (const [other, weight] of neighbours[vertex]!)
        gains[other]! += sides[other] === side ? 2 * weight : -2 * weight;
      if (moved.push(vertex) % 2 === 0 && total > best) [best, kept] = [total, moved.length];
    }
    for (const vertex of moved.slice(kept)) sides[vertex] = !sides[vertex];
    isGaining = kept > 0;
  }
  return sides;
};

export const BISECTORS = { spectral, multilevel, 'kernighan-lin': kernighanLin };
