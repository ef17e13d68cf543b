import { createRandom } from '@q/core';
import { statevector } from '@q/sim-statevector';
import { describe, expect, test } from 'vitest';
import {
  independentSet,
  ising,
  maxClique,
  maxCut,
  maxWeightCycle,
  parseGraph,
  parseQubo,
  partitionedQaoa,
  partitionGraph,
  polishSolution,
  qaoa,
  qubo,
  vertexCover,
} from '../index.js';

const backend = statevector();
const random = createRandom(5);
const pairs = (n) => [...new Array(n).keys()].flatMap((b) => Array.from({ length: b }, (_, a) => [a, b]));
const edges = pairs(10)
  .filter(() => random.float() < 0.4)
  .map((pair) => [...pair, 1 + random.int(5)]);
const graph = { numVertices: 10, edges };
const arcs = pairs(4).flatMap(([a, b]) => [
  [a, b, random.int(9) - 3],
  [b, a, random.int(9) - 3],
]);
const matrix = Array.from({ length: 10 }, () => Array.from({ length: 10 }, () => random.int(11) - 5));
const fields = matrix[0];
const ones = (x) => x.filter(Boolean).length;
const sum = (items, term) => items.reduce((all, item, i) => all + term(item, i), 0);
const isEdge = (a, b) => edges.some((edge) => edge[0] === a && edge[1] === b);

/** Four vertices hold either one cycle or two of length 2. */
function cycleWeight(x) {
  const chosen = arcs.filter((_, k) => x[k]);
  const degree = (end, vertex) => chosen.filter((arc) => arc[end] === vertex).length;
  const isLoops = [0, 1, 2, 3].every((vertex) => degree(0, vertex) === degree(1, vertex) && degree(0, vertex) < 2);
  const hasPair = chosen.some(([a, b]) => chosen.some(([c, d]) => a === d && b === c));
  return isLoops && chosen.length > 0 && !(hasPair && chosen.length === 4) ? sum(chosen, (arc) => arc[2]) : NaN;
}

/** Each objective from its definition; NaN where a string is not feasible. */
const CASES = {
  maxcut: [maxCut(graph), Math.max, (x) => sum(edges, ([a, b, w]) => w * (x[a] ^ x[b]))],
  'independent set': [independentSet(graph), Math.max, (x) => (edges.some(([a, b]) => x[a] && x[b]) ? NaN : ones(x))],
  'vertex cover': [vertexCover(graph), Math.min, (x) => (edges.every(([a, b]) => x[a] || x[b]) ? ones(x) : NaN)],
  clique: [
    maxClique(graph),
    Math.max,
    (x) => (pairs(10).every(([a, b]) => !x[a] || !x[b] || isEdge(a, b)) ? ones(x) : NaN),
  ],
  cycle: [maxWeightCycle({ numVertices: 4, edges: arcs }), Math.max, cycleWeight],
  qubo: [qubo(matrix), Math.min, (x) => sum(matrix, (row, i) => sum(row, (w, j) => w * x[i] * x[j]))],
  ising: [
    ising({ fields, couplings: edges }),
    Math.min,
    (x) => sum(fields, (h, i) => h * (1 - 2 * x[i])) + sum(edges, ([a, b, w]) => w * (1 - 2 * (x[a] ^ x[b]))),
  ],
};

describe.each(Object.entries(CASES))('%s', (_, [problem, extreme, objective]) => {
  const { size } = problem.energy;
  const strings = Array.from({ length: 2 ** size }, (_x, index) => index.toString(2).padStart(size, '0'));
  const values = strings.map((bits) => objective([...bits].map(Number)));
  const optimum = extreme(...values.filter(Number.isFinite));
  const byChance = values.filter((value) => value === optimum).length / values.length;

  test('has the values of its definition', () => {
    expect(strings.map((bits) => (problem.isFeasible(bits) ? problem.value(bits) : NaN))).toEqual(
      values.map((value) => value + 0),
    );
  });

  test.each(problem.constrained ? [true, false] : [false])(
    'QAOA (constrained: %s) finds the optimum far more often than chance',
    async (constrained) => {
      const found = await qaoa({ problem, backend, constrained, layers: 4, seed: 1, finalShots: 2000 });
      expect([found.value, found.feasible]).toEqual([optimum, true]);
      expect(found.probability).toBeGreaterThan(5 * byChance);
      if (constrained) expect(Object.keys(found.counts).every(problem.isFeasible)).toBe(true);
    },
  );
});

test('the extended scheme reaches a lower energy, and an initial state is honoured', async () => {
  const options = { problem: maxCut(graph), backend, layers: 1, seed: 1 };
  const [standard, extended] = [await qaoa(options), await qaoa({ ...options, scheme: 'extended' })];
  expect([standard.parameters.length, extended.parameters.length]).toEqual([2, edges.length + 10]);
  expect(extended.energy).toBeLessThan(standard.energy - 1);
  expect((await qaoa({ ...options, initialState: extended.solution })).probability).toBeGreaterThan(0.95);
});

describe.each(['spectral', 'multilevel', 'kernighan-lin'])('%s partitioning', (method) => {
  /** Four cliques of five, interleaved, in a ring of light edges. */
  const clusters = {
    numVertices: 20,
    edges: [...pairs(20).filter(([a, b]) => a % 4 === b % 4), ...[0, 1, 2].map((a) => [a, a + 1, 0.1]), [3, 4, 0.01]],
  };

  test('finds clusters, by size or by count', async () => {
    for (const limit of [{ maxSize: 5 }, { minParts: 4 }]) {
      const parts = await partitionGraph(clusters, { method, ...limit });
      expect(parts.map(({ vertices }) => new Set(vertices.map((vertex) => vertex % 4)).size)).toEqual([1, 1, 1, 1]);
    }
  });

  test('by edges keeps each edge once, within the size', async () => {
    const parts = await partitionGraph({ ...graph, numVertices: 11 }, { method, by: 'edges', maxSize: 4 });
    expect(parts.flatMap((part) => part.edges).sort()).toEqual(edges.toSorted());
    expect([
      new Set(parts.flatMap((part) => part.vertices)).size,
      Math.max(...parts.map((part) => part.vertices.length)),
    ]).toEqual([11, 4]);
  });
});

test.each(['sequential', 'linear', 'dominance'])(
  '%s aggregation joins parts that agree into the optimum',
  async (aggregation) => {
    // The fields decide every spin, whatever its couplings.
    const problem = ising({ fields: fields.map((_, i) => (i % 3 ? 50 : -50)), couplings: edges });
    for (const by of ['vertices', 'edges']) {
      const found = await partitionedQaoa({ problem, backend, aggregation, partitioning: { maxSize: 4, by }, seed: 1 });
      expect(found.solution).toBe('0110110110');
    }
  },
);

test('the polish mends an infeasible string, and reaches the optimum', async () => {
  const { value } = await qaoa({ problem: vertexCover(graph), backend, seed: 1 });
  expect(await polishSolution(vertexCover(graph), '0'.repeat(10))).toMatchObject({ value, feasible: true });
});

test('reads edge lists and both forms of QUBO', () => {
  expect(parseGraph('source,target\n10,2\n2,7 # c\n')).toEqual({
    numVertices: 3,
    labels: ['2', '7', '10'],
    edges: [
      [2, 0, 1],
      [0, 1, 1],
    ],
  });
  expect(parseGraph('3 1\n3 1 -2.5')).toMatchObject({ numVertices: 3, edges: [[2, 0, -2.5]] });
  expect(parseQubo('2 2\n1 1 -1\n1 2 3')).toEqual(parseQubo('c note\np qubo 0 2 1 1\n0 0 -1\n0 1 6'));
});

test.each([
  [parseGraph, '3 2\n1 2 1', 'announces 2 entries'],
  [parseGraph, '3 1\n0 2 1', 'from 1 to 3'],
  [parseGraph, 'a b 1\nb c x', 'line 2'],
  [parseGraph, '2 1\n1 1 5', 'Is this a QUBO'],
  [parseGraph, '4000000000 1\n1 2 1', 'limit is'],
  [parseQubo, '2 2\n1 2 1\n2 1 1', 'both ways'],
  [parseQubo, '', 'no data'],
])('refuses a bad file (%#)', (parse, text, message) => expect(() => parse(text)).toThrow(message));

test('the user may choose the parts, and how their solutions are joined', async () => {
  const problem = qubo([[-1, 0, 0], [0, 2, 0], [0, 0, -3]]); // prettier-ignore
  const options = { problem, backend: statevector(), seed: 1, partitioning: [[2, 1], [1, 0]] }; // prettier-ignore
  expect(await partitionedQaoa(options)).toMatchObject({ solution: '101', value: -4, parts: options.partitioning });
  const aggregation = (parts) => (expect(parts.map(({ solution }) => solution)).toEqual(['10', '01']), '011');
  expect(await partitionedQaoa({ ...options, aggregation })).toMatchObject({ solution: '011', value: -1 });
  await expect(partitionedQaoa({ ...options, aggregation: () => '1' })).rejects.toThrow('a string of 3 bits');
  await expect(partitionedQaoa({ ...options, partitioning: [[0, 1]] })).rejects.toThrow('cover all 3');
});
