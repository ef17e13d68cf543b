import { connectedComponents, distancesFrom } from '@q/graph';
import type { Graph } from '@q/graph';
import type { Chip } from '@q/graph/internal';
import { Sabre } from './sabre.js';

/** A coupler counts as more than one gate only when its error is over this many times the median. */
const POOR_COUPLER = 4;

/** The tables that routing reads. */
export class Coupling {
  readonly chip: Chip;
  readonly graph: Graph;
  readonly size: number;
  /** The sets of qubits that working couplers join, the largest first. */
  readonly islands: readonly (readonly number[])[];
  #distances: Int16Array | undefined;
  #sabre: Sabre | undefined;

  constructor(chip: Chip) {
    this.chip = chip;
    this.graph = chip.graph;
    this.size = chip.graph.length;
    this.islands = connectedComponents(chip.graph);
  }

  /** Entry p·size + q counts the couplers between p and q; it is −1 if they are on different islands. */
  get distances(): Int16Array {
    if (!this.#distances) {
      this.#distances = new Int16Array(this.size ** 2);
      for (let p = 0; p < this.size; p++) this.#distances.set(distancesFrom(this.graph, [p]), p * this.size);
    }
    return this.#distances;
  }

  /** One router serves every circuit. With none alive, each major collection would make V8 discard its compiled code. */
  get sabre(): Sabre {
    return (this.#sabre ??= new Sabre(this));
  }

  distance(p: number, q: number): number {
    return this.distances[p * this.size + q]!;
  }

  /**
   * What a gate on this coupler counts as in choosing a route. Small differences are left to the final placement,
   * which can move the whole routed circuit.
   */
  weight(p: number, q: number): number {
    const { couplerCost, medianCouplerCost } = this.chip;
    if (medianCouplerCost === 0) return 1;
    return Math.max(1, Math.min(couplerCost(p, q), couplerCost(q, p)) / (POOR_COUPLER * medianCouplerCost));
  }

  /** The qubit next to `from` that is best for moving towards `to`. */
  stepTowards(from: number, to: number): number {
    const closer = this.graph[from]!.filter((next) => this.distance(next, to) < this.distance(from, to));
    return closer.reduce((best, next) => (this.weight(from, next) < this.weight(from, best) ? next : best));
  }
}
