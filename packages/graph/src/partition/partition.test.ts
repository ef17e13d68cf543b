import { createRandom } from '@q/core';
import { expect, test } from 'vitest';
import { partitionHypergraph } from './partition.js';

function grid(rows, cols) {
  const edges = [];
  for (let v = 0; v < rows * cols; v++) {
    if ((v + 1) % cols) edges.push([v, v + 1]);
    if (v + cols < rows * cols) edges.push([v, v + cols]);
  }
  return { numVertices: rows * cols, edges };
}

test('cuts a grid across its short side, and into quarters', () => {
  expect(partitionHypergraph(grid(10, 30), { imbalance: 0 })).toMatchObject({
    cost: 10,
    weights: [150, 150],
    balanced: true,
  });
  expect(partitionHypergraph(grid(12, 12), { parts: 4, imbalance: 0 })).toMatchObject({ cost: 24, balanced: true });
});

test('fills parts of unequal limits', () => {
  const { weights, cost } = partitionHypergraph(grid(1, 60), { maxWeight: [10, 20, 30] });
  expect([weights, cost]).toEqual([[10, 20, 30], 2]);
});

test('finds the optimum of small weighted hypergraphs', () => {
  const random = createRandom(5);
  for (let trial = 0; trial < 30; trial++) {
    const [n, parts] = trial % 2 ? [11, 2] : [7, 3];
    const edges = Array.from({ length: 16 }, () => Array.from({ length: 2 + random.int(3) }, () => random.int(n)));
    const edgeWeights = edges.map(() => 0.5 + random.float());
    const vertexWeights = Array.from({ length: n }, () => 1 + random.int(3));
    const maxWeight = Math.ceil(vertexWeights.reduce((a, b) => a + b) / parts) + 2;
    let optimum = Infinity;
    for (let code = 0; code < parts ** n; code++) {
      const partOf = vertexWeights.map((_, v) => Math.floor(code / parts ** v) % parts);
      const loads = [0, 0, 0];
      partOf.forEach((part, v) => (loads[part] += vertexWeights[v]));
      if (Math.max(...loads) > maxWeight) continue;
      const spans = edges.map((edge) => new Set(edge.map((v) => partOf[v])).size - 1);
      optimum = Math.min(
        optimum,
        spans.reduce((total, span, e) => total + span * edgeWeights[e], 0),
      );
    }
    const found = partitionHypergraph(
      { numVertices: n, edges, edgeWeights, vertexWeights },
      { parts, maxWeight, attempts: 24 },
    );
    expect(found.balanced).toBe(true);
    expect(found.cost).toBeCloseTo(optimum, 9);
  }
});

test('a seed fixes the answer', () => {
  expect(partitionHypergraph(grid(9, 9), { parts: 5, seed: 3 })).toEqual(
    partitionHypergraph(grid(9, 9), { parts: 5, seed: 3 }),
  );
});

test('copes with no vertices, no edges and limits that cannot be met', () => {
  expect(partitionHypergraph({ numVertices: 0, edges: [] }, { parts: 3 }).partOf).toEqual([]);
  expect(partitionHypergraph({ numVertices: 900, edges: [] }, { parts: 3, imbalance: 0 }).weights).toEqual([
    300, 300, 300,
  ]);
  expect(partitionHypergraph(grid(3, 3), { maxWeight: 4 }).balanced).toBe(false);
});

test('refuses bad input', () => {
  expect(() => partitionHypergraph({ numVertices: 2, edges: [[0, 2]] })).toThrow(/from 0 to 1/);
  expect(() => partitionHypergraph({ numVertices: 2, edges: [[0, 1]], edgeWeights: [-1] })).toThrow(/edgeWeights/);
  expect(() => partitionHypergraph(grid(2, 2), { imbalance: 0, maxWeight: 2 })).toThrow(/not both/);
});
