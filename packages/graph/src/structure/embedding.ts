import { createRandom } from '@q/core';
import { searchEmbedding } from './embedding-search.js';
import type { Problem } from './embedding-search.js';
import { connectedComponents, isBipartite } from './graph.js';
import type { Graph } from './graph.js';

/** The costs that `findEmbedding` minimises, and how long it searches. */
export interface EmbeddingOptions {
  /** The cost of a vertex at a place. Infinity forbids it. */
  readonly vertexCost?: (vertex: number, place: number) => number;
  /** The cost of an edge between two neighbouring places. Infinity forbids it. */
  readonly edgeCost?: (u: number, v: number, placeOfU: number, placeOfV: number) => number;
  /** A lower bound on an edge's cost, which speeds the search. By default 0. */
  readonly leastEdgeCost?: (u: number, v: number) => number;
  /** How many places to try, for each component, before giving up. A million take some tens of milliseconds. */
  readonly maxSteps?: number;
  /** How many to try before settling for the best embedding so far. By default `maxSteps`. */
  readonly maxStepsOnceFound?: number;
  readonly seed?: number;
}

/** A place in the host for each vertex of the pattern. */
export interface Embedding {
  /** Vertex v of the pattern is vertex `places[v]` of the host. */
  readonly places: readonly number[];
  readonly cost: number;
}

/** False if the host has too few vertices of some degree or more, or if only the pattern has an odd cycle. */
function mayFit(pattern: Graph, host: Graph): boolean {
  const spare = new Int32Array(Math.max(pattern.length, host.length));
  for (const { length } of host) spare[length]!++;
  for (const { length } of pattern) spare[length]!--;
  for (let degree = spare.length - 1, sum = 0; degree >= 0; degree--) if ((sum += spare[degree]!) < 0) return false;
  return isBipartite(pattern) || !isBipartite(host);
}

/** Gives each unplaced vertex its cheapest free place; those with most to lose choose first. */
function placeLoners({ vertexCosts }: Problem, places: number[]): boolean {
  const taken = new Set(places);
  const mean = (costs: readonly number[]): number => costs.reduce((sum, cost) => sum + Math.min(cost, 1e6), 0);
  const loners = [...places.keys()].filter((v) => places[v] === -1).map((v) => ({ v, stake: mean(vertexCosts[v]!) }));
  for (const { v } of loners.sort((a, b) => b.stake - a.stake)) {
    let least = Infinity;
    vertexCosts[v]!.forEach((cost, place) => {
      if (cost < least && !taken.has(place)) [least, places[v]] = [cost, place];
    });
    if (least === Infinity) return false;
    taken.add(places[v]!);
  }
  return true;
}

/**
 * Puts the vertices of `pattern` on distinct vertices of `host` so that every edge lands on an edge, at the lowest cost
 * it can find; undefined if it finds no way. Given enough steps, it finds the cheapest way for a connected pattern.
 * Components choose their places in turn, the largest first, and are searched together only if that fails.
 */
export function findEmbedding(pattern: Graph, host: Graph, options: EmbeddingOptions = {}): Embedding | undefined {
  const { vertexCost = () => 0, edgeCost = () => 0, leastEdgeCost = () => 0, maxSteps = 1e6, seed = 0 } = options;
  const { maxStepsOnceFound = maxSteps } = options;
  if (!mayFit(pattern, host)) return undefined;
  const vertexCosts = pattern.map((_, v) => host.map((_, place) => vertexCost(v, place)));
  const problem = { pattern, host, vertexCosts, edgeCost, leastEdgeCost, random: createRandom(seed, 'embedding') };
  const components = connectedComponents(pattern).filter(({ length }) => length > 1);
  const nowhere = pattern.map(() => -1);

  let places: number[] | undefined = nowhere;
  for (const component of components) {
    const found: number[] | undefined = searchEmbedding(
      problem,
      component,
      places,
      maxSteps,
      maxStepsOnceFound / components.length,
    );
    if (!found && places === nowhere) return undefined;
    places = found;
    if (!places) break;
  }
  places ??= searchEmbedding(problem, components.flat(), nowhere, maxSteps, maxStepsOnceFound);
  if (!places || !placeLoners(problem, places)) return undefined;

  let cost = 0;
  for (const [v, place] of places.entries()) {
    cost += vertexCosts[v]![place]!;
    for (const u of pattern[v]!) if (u < v) cost += edgeCost(u, v, places[u]!, place);
  }
  return { places, cost };
}
