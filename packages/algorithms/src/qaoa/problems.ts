import { gate, multiplyAngles } from '@q/circuit';
import { withControls } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Angle, Operation } from '@q/core';
import { checkInteger } from '@q/core/internal';
import { neighboursOf, quadraticOf, valueOf } from './quadratic.js';
import type { Quadratic, Term } from './quadratic.js';

/** Vertices count from 0. An edge's weight is 1 if it is left out. */
export interface WeightedGraph {
  readonly numVertices: number;
  readonly edges: readonly (readonly [number, number, number?])[];
}

/** One factor of a mixer, exp(iβ·B_k). */
export type MixerTerm = (beta: Angle) => Operation[];

/** An optimisation problem on bit strings, in which character i is variable i. */
export interface QaoaProblem {
  readonly name: string;
  /** It is lowest at the best feasible string: broken constraints are penalised. */
  readonly energy: Quadratic;
  /** The objective in the problem's own terms, such as the weight of a cut. */
  value(bits: string): number;
  isFeasible(bits: string): boolean;
  /** A mixer that keeps a string feasible, a feasible start, and the energy without its penalties. */
  constrained?(): { readonly mixer: readonly MixerTerm[]; readonly initial: string; readonly energy: Quadratic };
}

/** A string, and how good it is. */
export interface Assignment {
  readonly solution: string;
  readonly value: number;
  readonly feasible: boolean;
}

export function assignmentOf(problem: QaoaProblem, solution: string): Assignment {
  return { solution, value: problem.value(solution), feasible: problem.isFeasible(solution) };
}

/** The edges with their weights, checked. */
export function edgesOf({ numVertices, edges }: WeightedGraph): Term[] {
  return edges.map(([a, b, weight = 1]) => {
    for (const vertex of [a, b]) checkInteger('A vertex', vertex, 0, numVertices - 1);
    if (a === b) throw new QError('INVALID_ARGUMENT', `Vertex ${a} has an edge to itself.`);
    return [a, b, weight];
  });
}

const unconstrained = (name: string, energy: Quadratic, sign: number): QaoaProblem => ({
  name,
  energy,
  value: (bits) => sign * valueOf(energy, bits) + 0,
  isFeasible: () => true,
});

/** The greatest weight of edges between the vertices marked 0 and those marked 1. */
export function maxCut(graph: WeightedGraph): QaoaProblem {
  const terms = edgesOf(graph).flatMap(([a, b, w]): Term[] => [
    [a, a, -w],
    [b, b, -w],
    [a, b, 2 * w],
  ]);
  return unconstrained('maxcut', quadraticOf(graph.numVertices, terms), -1);
}

/** The least xᵀQx, for a matrix by rows or a `Quadratic`. Both of Q's triangles count. */
export function qubo(matrix: readonly (readonly number[])[] | Quadratic): QaoaProblem {
  if ('terms' in matrix) return unconstrained('qubo', quadraticOf(matrix.size, matrix.terms, matrix.constant), 1);
  if (matrix.some((row) => row.length !== matrix.length))
    throw new QError('INVALID_ARGUMENT', 'A QUBO matrix must be square.');
  return unconstrained(
    'qubo',
    quadraticOf(
      matrix.length,
      matrix.flatMap((row, i) => row.map((weight, j): Term => [i, j, weight])),
    ),
    1,
  );
}

/** The least Σ h_i s_i + Σ J_ij s_i s_j, where bit 0 is the spin +1 and bit 1 is −1. */
export function ising({
  fields,
  couplings,
}: {
  readonly fields: readonly number[];
  readonly couplings: readonly Term[];
}): QaoaProblem {
  const pairs = edgesOf({ numVertices: fields.length, edges: couplings });
  const terms = [
    ...fields.map((h, i): Term => [i, i, -2 * h]),
    ...pairs.flatMap(([i, j, w]): Term[] => [
      [i, i, -2 * w],
      [j, j, -2 * w],
      [i, j, 4 * w],
    ]),
  ];
  const constant = [...fields, ...pairs.map((pair) => pair[2])].reduce((a, b) => a + b, 0);
  return unconstrained('ising', quadraticOf(fields.length, terms, constant), 1);
}

/** Above the 1 that a vertex is worth, so that mending a broken edge always pays. */
const PENALTY = 2;
const MAX_CLIQUE_VERTICES = 2000;

/** As many vertices as possible get the bit `wanted`, but never both ends of an edge. */
function packing(name: string, graph: WeightedGraph, wanted: 0 | 1): QaoaProblem {
  const size = graph.numVertices;
  const clashes = quadraticOf(
    size,
    edgesOf(graph).map(([a, b]) => [a, b, 1]),
  );
  const gains = Array.from({ length: size }, (_, i): Term => [i, i, wanted ? -1 : 1]);
  const penalties = clashes.terms.flatMap(([a, b]): Term[] =>
    wanted
      ? [[a, b, PENALTY]]
      : [
          [a, a, -PENALTY],
          [b, b, -PENALTY],
          [a, b, PENALTY],
        ],
  );
  const other = wanted ? 0 : 1;
  return {
    name,
    energy: quadraticOf(size, [...gains, ...penalties], wanted ? 0 : PENALTY * clashes.terms.length),
    value: (bits) => bits.replaceAll('0', '').length,
    isFeasible: (bits) => clashes.terms.every(([a, b]) => Number(bits[a]) === other || Number(bits[b]) === other),
    constrained: () => ({
      initial: String(other).repeat(size),
      energy: quadraticOf(size, gains),
      mixer: neighboursOf(clashes).map((around, vertex) => (beta) => [
        withControls(
          gate('rx', [vertex], [multiplyAngles(-2, beta)]),
          around.map(([neighbour]) => neighbour),
          around.map(() => other),
        ),
      ]),
    }),
  };
}

/** The most vertices of which no two share an edge. Weights are not read. */
export function independentSet(graph: WeightedGraph): QaoaProblem {
  return packing('independent-set', graph, 1);
}

/** The fewest vertices that touch every edge. Weights are not read. */
export function vertexCover(graph: WeightedGraph): QaoaProblem {
  return packing('vertex-cover', graph, 0);
}

/** The most vertices that all share edges. Weights are not read. */
export function maxClique(graph: WeightedGraph): QaoaProblem {
  const { numVertices } = graph;
  checkInteger('The number of vertices', numVertices, 1, MAX_CLIQUE_VERTICES);
  const joined = new Set(edgesOf(graph).map(([a, b]) => Math.min(a, b) * numVertices + Math.max(a, b)));
  const edges: [number, number][] = [];
  for (let b = 0; b < numVertices; b++)
    for (let a = 0; a < b; a++) if (!joined.has(a * numVertices + b)) edges.push([a, b]);
  return packing('clique', { numVertices, edges }, 1);
}
