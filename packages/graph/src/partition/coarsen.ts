import type { Random } from '@q/core';
import { shuffle } from '@q/core/internal';
import type { IndexedHypergraph } from './hypergraph.js';

/** Larger edges say little about which of their vertices belong together, and rating them takes quadratic time. */
const MAX_RATED_EDGE = 64;
/** A level keeps at least this share of the vertices: more levels give the refinement more chances. */
const MIN_SHRINK = 0.55;

/**
 * Groups vertices with the neighbours they are most tightly tied to, into clusters of at most `maxWeight`. If `parts`
 * is given, no cluster spans two of them.
 */
export function cluster(
  graph: IndexedHypergraph,
  maxWeight: number,
  random: Random,
  parts?: Int32Array,
): { image: Int32Array; size: number } {
  const { vertexWeights, edgeWeights, pinStart, pins, incidentStart, incident } = graph;
  const n = vertexWeights.length;
  const leader = new Int32Array(n).map((_, v) => v);
  const weight = vertexWeights.slice();
  const members = new Int32Array(n).fill(1);
  const rating = new Float64Array(n);
  const rated: number[] = [];
  let size = n;
  for (const v of shuffle(random, leader.slice())) {
    if (size <= n * MIN_SHRINK) break;
    if (members[v] !== 1) continue;
    for (let i = incidentStart[v]!; i < incidentStart[v + 1]!; i++) {
      const e = incident[i]!;
      const others = pinStart[e + 1]! - pinStart[e]! - 1;
      if (others > MAX_RATED_EDGE) continue;
      for (let j = pinStart[e]!; j < pinStart[e + 1]!; j++) {
        const u = leader[pins[j]!]!;
        if (u === v || (parts && parts[u] !== parts[v])) continue;
        if (rating[u] === 0) rated.push(u);
        rating[u]! += edgeWeights[e]! / others;
      }
    }
    let best = -1;
    let bestScore = 0;
    while (rated.length > 0) {
      const u = rated.pop()!;
      const score = (rating[u]! / members[u]!) * (1 + random.uint32() / 2 ** 36);
      rating[u] = 0;
      if (score > bestScore && weight[u]! + weight[v]! <= maxWeight) {
        best = u;
        bestScore = score;
      }
    }
    if (best < 0) continue;
    leader[v] = best;
    members[v] = 0;
    members[best]!++;
    weight[best]! += weight[v]!;
    size--;
  }
  const label = new Int32Array(n);
  for (let v = 0, next = 0; v < n; v++) if (leader[v] === v) label[v] = next++;
  return { image: leader.map((u) => label[u]!), size };
}
