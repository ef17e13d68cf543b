import { deriveSeed, QError } from '@q/core';
import { checkInteger } from '@q/core/internal';
import { withStableSeed } from '../vqe.js';
import { runWorkflow } from '../workflow.js';
import type { WorkflowReport } from '../workflow.js';
import { partitionGraph } from './partitioning.js';
import type { GraphPart, PartitioningOptions } from './partitioning.js';
import { assignmentOf, qubo } from './problems.js';
import type { Assignment } from './problems.js';
import { qaoa } from './qaoa.js';
import type { QaoaOptions } from './qaoa.js';
import { neighboursOf, valueOf } from './quadratic.js';
import type { Quadratic, Term } from './quadratic.js';

/** Options of `partitionedQaoa`. Those of `qaoa` apply to each part. */
export interface PartitionedQaoaOptions extends Omit<QaoaOptions, 'constrained' | 'initialState'> {
  /** How to partition; or the variables of each part, which may overlap and must cover them all. */
  readonly partitioning: PartitioningOptions | readonly (readonly number[])[];
  /**
   * `sequential`, the default, solves each part in the field of those solved before. The others solve the parts apart:
   * a shared variable then takes its value from the last part (`linear`), or from the heavier side (`dominance`).
   * A function is given the parts, solved apart, and returns the whole solution.
   */
  readonly aggregation?: 'sequential' | 'linear' | 'dominance' | ((parts: readonly SolvedPart[]) => string);
}

/** One part of a partitioned problem. Character i of `solution` is the value of `variables[i]`. */
export interface SolvedPart {
  readonly variables: readonly number[];
  readonly solution: string;
}

/** The solution of the whole problem, and the parts that it came from. */
export interface PartitionedQaoaResult extends Assignment, WorkflowReport {
  /** The variables of each part. */
  readonly parts: readonly (readonly number[])[];
  /** The energy after each part, with the variables that are not yet solved at 0. */
  readonly history: readonly number[];
}

/** The energy of a part. Each variable outside it has its value in `bits`, or ½ if it has none, which favours neither. */
function subproblem(
  neighbours: ReturnType<typeof neighboursOf>,
  vertices: readonly number[],
  bits: readonly (number | undefined)[],
): Quadratic {
  const places = new Map(vertices.map((vertex, i) => [vertex, i]));
  const terms = vertices.flatMap((vertex, i) =>
    neighbours[vertex]!.flatMap(([other, weight]): Term[] => {
      const j = places.get(other);
      return j === undefined ? [[i, i, weight * (bits[other] ?? 0.5)]] : j >= i ? [[i, j, weight]] : [];
    }),
  );
  return { size: vertices.length, constant: 0, terms };
}

/** How strongly each variable is tied within its part. */
function tiesIn({ edges }: GraphPart): Map<number, number> {
  const ties = new Map<number, number>();
  for (const [a, b, weight] of edges) for (const end of [a, b]) ties.set(end, (ties.get(end) ?? 0) + Math.abs(weight));
  return ties;
}

/** The parts that the user listed, each with the edges within it. */
function givenParts(lists: readonly (readonly number[])[], size: number, edges: readonly Term[]): GraphPart[] {
  for (const variable of lists.flat()) checkInteger('A part’s variable', variable, 0, size - 1);
  if (
    new Set(lists.flat()).size < size ||
    lists.some((list) => list.length === 0 || new Set(list).size < list.length)
  ) {
    throw new QError(
      'INVALID_ARGUMENT',
      `The parts must cover all ${size} variables, and none may be empty or repeat one.`,
    );
  }
  return lists.map((vertices) => {
    const members = new Set(vertices);
    return { vertices, edges: edges.filter(([a, b]) => members.has(a) && members.has(b)) };
  });
}

/** QAOA on each part of a problem that is too large to run whole. Constraints are penalties here. */
export function partitionedQaoa(options: PartitionedQaoaOptions): Promise<PartitionedQaoaResult> {
  return runWorkflow(withStableSeed(options), async (workflow) => {
    const { problem, partitioning, aggregation = 'sequential' } = options;
    const { energy } = problem;
    const { seed, signal } = workflow;
    if (typeof aggregation !== 'function' && !['sequential', 'linear', 'dominance'].includes(aggregation))
      throw new QError('INVALID_ARGUMENT', `There is no aggregation "${aggregation}".`);
    const graph = { numVertices: energy.size, edges: energy.terms.filter(([i, j]) => i !== j) };
    const parts = Array.isArray(partitioning)
      ? givenParts(partitioning, energy.size, graph.edges)
      : await partitionGraph(graph, { ...partitioning, seed, signal });
    const solved: SolvedPart[] = [];
    const neighbours = neighboursOf(energy);
    const [bits, votes] = [new Array<number | undefined>(energy.size).fill(undefined), new Float64Array(energy.size)];
    const solution = (): string => bits.map((bit) => bit ?? 0).join('');
    const history: number[] = [];
    for (const [index, part] of parts.entries()) {
      const own = qubo(subproblem(neighbours, part.vertices, aggregation === 'sequential' ? bits : []));
      const found = await qaoa({
        ...options,
        problem: own,
        seed: deriveSeed(seed, 'part', index),
        signal,
        onProgress: undefined,
      });
      workflow.include(found);
      solved.push({ variables: part.vertices, solution: found.solution });
      const ties = tiesIn(part);
      part.vertices.forEach((vertex, i) => {
        const bit = Number(found.solution[i]);
        votes[vertex]! += (2 * bit - 1) * (ties.get(vertex) ?? 1);
        bits[vertex] = aggregation === 'dominance' && votes[vertex] !== 0 ? Number(votes[vertex]! > 0) : bit;
      });
      workflow.progress('parts', history.push(valueOf(energy, solution())), parts.length);
    }
    const whole = typeof aggregation === 'function' ? aggregation(solved) : solution();
    if (typeof whole !== 'string' || whole.length !== energy.size || /[^01]/.test(whole)) {
      throw new QError('INVALID_ARGUMENT', `The aggregation must return a string of ${energy.size} bits.`);
    }
    const assignment = assignmentOf(problem, whole);
    if (!assignment.feasible)
      workflow.include({
        warnings: [{ code: 'INFEASIBLE', message: 'The parts’ solutions break a constraint between them.' }],
      });
    return { ...assignment, parts: parts.map(({ vertices }) => vertices), history };
  });
}
