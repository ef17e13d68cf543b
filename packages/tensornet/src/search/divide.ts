import type { Random } from '@q/core';
import { partitionHypergraph } from '@q/graph';
import type { Contractor } from '../tree.js';
import { joinGreedily } from './greedy.js';

/** Contracts `tensors` into one by cutting them in two at the lightest place, again and again. Small groups go greedily. */
export function joinByPartition(contractor: Contractor, tensors: readonly number[], random: Random): number {
  const imbalance = 0.02 + 0.95 * random.float();
  const smallest = 8 + random.int(32);
  const visit = (group: readonly number[]): number => {
    if (group.length <= smallest) return joinGreedily(contractor, group, random);
    const holders = new Map<number, number[]>();
    group.forEach((tensor, vertex) => {
      for (const index of contractor.legs[tensor]!)
        (holders.get(index) ?? holders.set(index, []).get(index)!).push(vertex);
    });
    const edgeWeights = Array.from(holders.keys(), (index) => Math.log2(contractor.shape.sizes[index]!));
    const maxWeight = Math.min(group.length - 1, Math.ceil(((1 + imbalance) * group.length) / 2));
    const { partOf } = partitionHypergraph(
      { numVertices: group.length, edges: [...holders.values()], edgeWeights },
      { maxWeight, attempts: 2, seed: random.uint32() },
    );
    const [a, b] = [0, 1].map((part) => visit(group.filter((_, vertex) => partOf[vertex] === part)));
    return contractor.join(a!, b!);
  };
  return visit(tensors);
}
