import { partitionHypergraph } from '@q/graph';
import { CUT_FIRST_WIRE, CUT_GATE } from '../planning/layout.js';
import type { Placement } from '../planning/layout.js';
import type { Costs } from './moves.js';
import type { Problem } from './problem.js';

/** The weight of an edge that must not be cut. */
const FORBIDDEN = 1e6;

/**
 * Partitions a graph with a vertex for each side of each link, in which a wire weighs 1 at its first vertex. A wire cut
 * adds a qubit that the weights cannot show, so each part is left `slack` qubits short. With no slack, wires stay whole.
 */
function partitionLinks(problem: Problem, costs: Costs, slack: number, spareParts: number): Placement | undefined {
  const { links, limits } = problem;
  const edges: number[][] = [];
  const edgeWeights: number[] = [];
  const vertexWeights: number[] = [];
  const cutOf: [step: number, choice: number][] = [];
  const latest = new Map<number, number>();
  const addEdge = (ends: number[], weight: number, step: number, choice: number): void => {
    edges.push(ends);
    edgeWeights.push(Math.min(weight, FORBIDDEN));
    cutOf.push([step, choice]);
  };
  for (const { step, wires, gamma, wireCuts } of links) {
    const sides = wires.map((wire, operand) => {
      const previous = latest.get(wire);
      if (previous !== undefined && !(wireCuts && slack > 0)) return previous;
      const vertex = vertexWeights.push(previous === undefined ? 1 : 0) - 1;
      if (previous !== undefined) addEdge([previous, vertex], costs.wire, step, CUT_FIRST_WIRE << operand);
      latest.set(wire, vertex);
      return vertex;
    });
    addEdge(sides, costs.gate(gamma), step, CUT_GATE);
  }
  const maxWeight = limits.widths?.map((width) => Math.max(1, width - slack)) ?? limits.width - slack;
  const parts = Array.isArray(maxWeight) ? maxWeight.length : Math.ceil(latest.size / maxWeight) + spareParts;
  if (parts < 2 || parts > vertexWeights.length) return undefined;
  const graph = { numVertices: vertexWeights.length, edges, edgeWeights, vertexWeights };
  const { partOf } = partitionHypergraph(graph, { parts, maxWeight, attempts: 4 });
  const placement = new Map<number, number>();
  for (const [i, [a, b]] of edges.entries()) {
    if (partOf[a!] === partOf[b!]) continue;
    if (edgeWeights[i] === FORBIDDEN) return undefined;
    const [step, choice] = cutOf[i]!;
    placement.set(step, (placement.get(step) ?? 0) | choice);
  }
  return placement;
}

/** Placements for a circuit too large to search. Some may break the limits. */
export function partitionedPlacements(problem: Problem, costs: Costs): Placement[] {
  const candidates = [partitionLinks(problem, costs, 0, 0)];
  if (!problem.limits.widths) candidates.push(partitionLinks(problem, costs, 0, 1));
  if (problem.links.some(({ wireCuts }) => wireCuts)) {
    for (let slack = 1; slack <= problem.limits.width / 2 && slack <= 8; slack *= 2) {
      candidates.push(partitionLinks(problem, costs, slack, 0));
    }
  }
  return candidates.filter((placement) => placement !== undefined);
}
