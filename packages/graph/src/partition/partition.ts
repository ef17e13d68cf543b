import { createRandom, QError } from '@q/core';
import { checkInteger } from '@q/core/internal';
import { indexHypergraph } from './hypergraph.js';
import type { Hypergraph } from './hypergraph.js';
import { cycle, divide, sum } from './multilevel.js';
import { isBetter } from './refine.js';

/** The number and sizes of the parts. */
export interface PartitionOptions {
  /** How many parts there may be; 2 by default. Some stay empty if the limits allow and that is cheaper. */
  readonly parts?: number;
  /** A part may weigh (1 + imbalance)·⌈total / parts⌉; 0.03 by default. */
  readonly imbalance?: number;
  /** In place of `imbalance`: the most that a part may weigh, for all or for each. */
  readonly maxWeight?: number | readonly number[];
  /** Independent runs, of which the best is kept; 8 by default. */
  readonly attempts?: number;
  /** 0 by default, so that equal calls give equal answers. */
  readonly seed?: number;
}

/** The part of each vertex, and the weight that the parts cut. */
export interface Partition {
  /** The part of each vertex. */
  readonly partOf: readonly number[];
  /** Σ weight·(λ − 1) over the edges, where an edge touches λ parts. In a plain graph, the weight of the cut edges. */
  readonly cost: number;
  /** The weight of each part. */
  readonly weights: readonly number[];
  /** Whether every part is within its limit. If not, this is the least overloaded partition that was found. */
  readonly balanced: boolean;
}

/**
 * Splits a hypergraph into parts of limited weight, cutting as little edge weight as it can. It is a multilevel
 * heuristic: an attempt takes time about linear in the sum of the edges' sizes, times the number of parts.
 */
export function partitionHypergraph(hypergraph: Hypergraph, options: PartitionOptions = {}): Partition {
  const { attempts = 8, seed = 0 } = options;
  checkInteger('attempts', attempts, 1);
  const graph = indexHypergraph(hypergraph);
  const limits = weightLimits(sum(graph.vertexWeights), options);
  const random = createRandom(seed, 'partition');
  let best = divide(graph, limits, random);
  for (let i = 1; i < attempts; i++) {
    const other = divide(graph, limits, random);
    if (isBetter(other, best)) best = other;
  }
  if (limits.length > 1) for (let i = 1; i < attempts; i *= 2) best = cycle(graph, limits, random, best.parts);
  const weights = limits.map(() => 0);
  best.parts.forEach((part, v) => (weights[part]! += graph.vertexWeights[v]!));
  const partOf = Array.from(best.parts);
  const lastEdge = limits.map(() => -1);
  let cost = 0;
  hypergraph.edges.forEach((edge, e) => {
    edge.forEach((v, i) => {
      if (i > 0 && lastEdge[partOf[v]!] !== e) cost += hypergraph.edgeWeights?.[e] ?? 1;
      lastEdge[partOf[v]!] = e;
    });
  });
  return { partOf, cost, weights, balanced: weights.every((weight, p) => weight <= limits[p]! * (1 + 1e-12)) };
}

function weightLimits(total: number, { parts: given, imbalance, maxWeight }: PartitionOptions): number[] {
  if (imbalance !== undefined && maxWeight !== undefined) {
    throw new QError('INVALID_ARGUMENT', 'Give imbalance or maxWeight, not both.');
  }
  const parts = given ?? (typeof maxWeight === 'object' ? maxWeight.length : 2);
  checkInteger('parts', parts, 1, 4096);
  const limit = maxWeight ?? (1 + (imbalance ?? 0.03)) * Math.ceil(total / parts);
  const limits = typeof limit === 'number' ? new Array<number>(parts).fill(limit) : limit;
  if (limits.length !== parts || !limits.every((weight) => weight >= 0) || !((imbalance ?? 0) >= 0)) {
    throw new QError('INVALID_ARGUMENT', `Each of the ${parts} parts needs a weight limit that is not negative.`);
  }
  return limits.map((weight) => Math.min(weight, total));
}
