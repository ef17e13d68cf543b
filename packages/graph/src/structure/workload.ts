import type { Chip } from './chip.js';
import { findEmbedding } from './embedding.js';
import type { Embedding, EmbeddingOptions } from './embedding.js';
import { graphFrom } from './graph.js';
import type { Graph } from './graph.js';

/** What a circuit asks of the qubits and couplers that it is placed on. */
export interface Workload {
  /** Joins the qubits that share a gate. */
  readonly graph: Graph;
  /** `gates[a].get(b)` counts the two-qubit gates from a to b. */
  readonly gates: readonly ReadonlyMap<number, number>[];
  /** The measurements of each qubit. */
  readonly readouts: readonly number[];
}

/** The workload of a circuit with two-qubit gates on `pairs`, and a measurement for each entry of `measured`. */
export function workloadOf(
  numQubits: number,
  pairs: Iterable<readonly number[]>,
  measured: Iterable<number>,
): Workload {
  const gates = Array.from({ length: numQubits }, () => new Map<number, number>());
  const readouts = gates.map(() => 0);
  for (const pair of pairs) gates[pair[0]!]!.set(pair[1]!, (gates[pair[0]!]!.get(pair[1]!) ?? 0) + 1);
  for (const qubit of measured) readouts[qubit]!++;
  const edges = gates.flatMap((targets, a) => Array.from(targets.keys(), (b) => [a, b]));
  return { graph: graphFrom(numQubits, edges), gates, readouts };
}

/** Options of `cheapestPlacement`. */
export interface PlacementOptions extends Omit<EmbeddingOptions, 'edgeCost' | 'leastEdgeCost'> {
  /** Whether each gate must run the way its coupler points. By default it can be turned round. */
  readonly directed?: boolean;
  /** Scales the calibration's costs, to which `vertexCost` is added. By default 1. */
  readonly errorWeight?: number;
}

/**
 * The places on a chip where the workload needs no routing and is least likely to fail; undefined if none is found.
 * Each qubit is taken to need a pulse for each of its two-qubit gates, and one more.
 */
export function cheapestPlacement(
  workload: Workload,
  chip: Chip,
  options: PlacementOptions = {},
): Embedding | undefined {
  const { graph, gates, readouts } = workload;
  const { couplerCost, pulseCosts, readoutCosts } = chip;
  const { directed = false, errorWeight = 1, vertexCost = () => 0 } = options;
  const count = (u: number, v: number): number => gates[u]!.get(v) ?? 0;
  const pulses = graph.map((neighbours, v) => neighbours.reduce((sum, u) => sum + count(u, v) + count(v, u), 1));
  let least = Infinity;
  chip.graph.forEach((neighbours, p) => neighbours.forEach((q) => (least = Math.min(least, couplerCost(p, q)))));
  return findEmbedding(graph, chip.graph, {
    ...options,
    vertexCost: (v, p) =>
      vertexCost(v, p) + errorWeight * (pulses[v]! * pulseCosts[p]! + readouts[v]! * readoutCosts[p]!),
    leastEdgeCost: (u, v) => errorWeight * least * (count(u, v) + count(v, u)),
    edgeCost(u, v, p, q) {
      const forwards = count(u, v);
      const backwards = count(v, u);
      const cost = directed
        ? (forwards && forwards * couplerCost(p, q)) + (backwards && backwards * couplerCost(q, p))
        : (forwards + backwards) * Math.min(couplerCost(p, q), couplerCost(q, p));
      return cost < Infinity ? errorWeight * cost : cost;
    },
  });
}
