import { gate, multiplyAngles } from '@q/circuit';
import { withControls } from '@q/circuit/internal';
import { QError } from '@q/core';
import { edgesOf } from './problems.js';
import type { MixerTerm, QaoaProblem, WeightedGraph } from './problems.js';
import { quadraticOf, valueOf } from './quadratic.js';
import type { Term } from './quadratic.js';

/** The edges of a shortest cycle through the first edge that lies on one. */
function someCycle(edges: readonly Term[]): number[] {
  for (const [first, [start, next]] of edges.entries()) {
    const paths = new Map([[next, [first]]]);
    for (const [vertex, path] of paths) {
      if (vertex === start) return path;
      edges.forEach(([a, b], k) => a === vertex && !paths.has(b) && paths.set(b, [...path, k]));
    }
  }
  throw new QError('INFEASIBLE', 'The graph has no directed cycle.');
}

/** Each trades the edge a→b for a detour a→c→b through a vertex that the cycle does not visit. */
function detours(edges: readonly Term[]): MixerTerm[] {
  return edges.flatMap(([a, b], direct) =>
    edges.flatMap(([from, via], out) => {
      const back = edges.findIndex(([c, d]) => c === via && d === b);
      if (from !== a || back < 0) return [];
      const others = [...edges.keys()].filter((k) => edges[k]![0] === via && k !== back);
      const relabel = [gate('cx', [direct, out]), gate('cx', [direct, back])];
      const mix: MixerTerm = (beta) => [
        ...relabel,
        withControls(
          gate('rx', [direct], [multiplyAngles(-2, beta)]),
          [out, back, ...others],
          [1, 1, ...others.map(() => 0 as const)],
        ),
        ...relabel,
      ];
      return [mix];
    }),
  );
}

/**
 * The directed cycle with the greatest sum of weights; for a product, give logarithms. Bit k says whether edge k is in
 * it. The energy cannot tell one cycle from several, so only `isFeasible` and the constrained mixer rule those out.
 */
export function maxWeightCycle(graph: WeightedGraph): QaoaProblem {
  const edges = edgesOf(graph);
  const initial = someCycle(edges);
  const gains = edges.map(([, , weight], k): Term => [k, k, -weight]);
  const penalty = edges.reduce((sum, edge) => sum + Math.abs(edge[2]), 0) / 2 || 1;
  // At each vertex, (in − out)², and 1 for each pair of edges out.
  const penalties = edges.flatMap(([a, b], k) =>
    edges.map(([c, d], l): Term => [
      k,
      l,
      penalty * (Number(a === c) * (k === l ? 1 : 1.5) + Number(b === d) - Number(a === d) - Number(b === c)),
    ]),
  );
  const plain = quadraticOf(edges.length, gains);
  return {
    name: 'cycle',
    energy: quadraticOf(edges.length, [...gains, ...penalties]),
    value: (bits) => 0 - valueOf(plain, bits),
    isFeasible(bits) {
      const chosen = edges.filter((_, k) => bits[k] === '1');
      const next = new Map(chosen.map(([a, b]) => [a, b]));
      const visited = new Set(chosen.slice(0, 1).map(([a]) => a));
      for (const vertex of visited) if (next.has(vertex)) visited.add(next.get(vertex)!);
      return (
        chosen.length > 0 &&
        visited.size === chosen.length &&
        next.size === chosen.length &&
        next.get([...visited].at(-1)!) === chosen[0]![0]
      );
    },
    constrained: () => ({
      energy: plain,
      mixer: detours(edges),
      initial: edges.map((_, k) => Number(initial.includes(k))).join(''),
    }),
  };
}
