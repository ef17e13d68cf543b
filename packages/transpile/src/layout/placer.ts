import { cheapestPlacement, workloadOf } from '@q/graph/internal';
import type { Workload } from '@q/graph/internal';
import type { Family } from '../native/entangler.js';
import { isVerbatim, leaves, moved, needsCoupler, QUARTER } from '../node.js';
import type { Node } from '../node.js';
import type { Coupling } from './coupling.js';
import { followRoute } from './follow.js';
import type { Route } from './sabre.js';
import { scheduleOf, SWAP_COST } from './schedule.js';
import { searchRoute } from './search.js';
import type { SearchEffort } from './search.js';
import type { Pins } from './seed-layout.js';
import { splitTail } from './tail.js';

/** A circuit on physical qubits, where every two-qubit gate is on a coupler. */
export interface Placed {
  readonly nodes: readonly Node[];
  readonly initial: readonly number[];
  readonly final: readonly number[];
}

export interface PlacementEffort extends SearchEffort {
  /** The steps of the search for a layout that needs no swap, and of the search for a better one. */
  readonly maxSteps: number;
  readonly maxStepsOnceFound: number;
}

/** The most characters of keys that one placer remembers answers for. */
const MEMORY_SIZE = 4_000_000;

/** Places circuits on one chip. Circuits that differ only in their one-qubit gates share one search. */
export class Placer {
  readonly #coupling: Coupling;
  readonly #device: string;
  readonly #family: Family;
  readonly #effort: PlacementEffort;
  readonly #seed: number;
  readonly #memory = new Map<string, unknown>();
  #remembered = 0;

  constructor(coupling: Coupling, device: string, family: Family, effort: PlacementEffort, seed: number) {
    this.#coupling = coupling;
    this.#device = device;
    this.#family = family;
    this.#effort = effort;
    this.#seed = seed;
  }

  /** The circuit on the best qubits where it needs no swap; undefined if there seem to be none. */
  embed(nodes: readonly Node[], pins: Pins): Placed | undefined {
    const places = this.#cheapest(this.#workload(nodes, pins.length, pins.keys()), pins)?.places;
    return places && { nodes: nodes.map((node) => moved(node, places)), initial: places, final: places };
  }

  /** The circuit with swaps. */
  route(nodes: readonly Node[], pins: Pins): Placed {
    const { body, tail } = splitTail(nodes);
    const schedule = scheduleOf(body, pins.length, this.#family);
    const { steps } = schedule;
    const key = steps.map(
      (step) => `${step.qubits} ${step.cost} ${step.swapCost} ${step.innerPairs} ${step.predecessors}`,
    );
    const route = this.#recall<Route>(`${pins}/${key.join(';')}`, () =>
      searchRoute(steps, pins, this.#coupling, this.#device, this.#effort, this.#seed),
    );
    const routed = followRoute(schedule, route, this.#coupling);
    for (const node of tail) routed.push(moved(node, route.final));
    return { nodes: routed, initial: route.initial, final: route.final };
  }

  /** Moves a routed circuit, as a whole, to where the chip is best. */
  improve(placed: Placed, pins: Pins): Placed {
    const { nodes, initial, final } = placed;
    const used = [...new Set([...initial, ...final, ...nodes.flatMap(({ qubits }) => qubits)])];
    const ranks: number[] = [];
    used.forEach((place, rank) => (ranks[place] = rank));
    const workload = this.#workload(nodes, used.length, final, ranks);
    const better = this.#cheapest(
      workload,
      used.map((_, rank) => pins[rank]),
    );
    if (!better || better.cost >= this.#cheapest(workload, used)!.cost) return placed;
    const places = ranks.map((rank) => better.places[rank]!);
    const move = (layout: readonly number[]): number[] => layout.map((place) => places[place]!);
    return { nodes: nodes.map((node) => moved(node, places)), initial: move(initial), final: move(final) };
  }

  /** The native two-qubit gates that the nodes take, roughly. */
  gateCount(nodes: readonly Node[]): number {
    return leaves(nodes).reduce((sum, node) => sum + this.#gatesIn(node), 0);
  }

  #gatesIn(node: Node): number {
    if (node.kind === 'swap') return SWAP_COST;
    return node.kind === 'zz' && node.angle !== QUARTER && this.#family === 'cx' ? 2 : Number(needsCoupler(node));
  }

  /** A circuit that measures nothing is taken to have its `outputs` measured later. */
  #workload(nodes: readonly Node[], numQubits: number, outputs: Iterable<number>, ranks?: readonly number[]): Workload {
    const rank = (qubit: number): number => ranks?.[qubit] ?? qubit;
    const pairs: number[][] = [];
    const measured: number[] = [];
    for (const node of leaves(nodes)) {
      if (isVerbatim(node, 'measure')) measured.push(node.qubits[0]!);
      for (let count = this.#gatesIn(node); count > 0; count--) pairs.push(node.qubits.map(rank));
    }
    return workloadOf(numQubits, pairs, Array.from(measured.length > 0 ? measured : outputs, rank));
  }

  #cheapest(workload: Workload, pins: Pins): ReturnType<typeof cheapestPlacement> {
    const { maxSteps, maxStepsOnceFound } = this.#effort;
    const key = `${pins}|${workload.readouts}|${workload.gates.map((targets) => [...targets]).join(';')}`;
    return this.#recall(key, () => {
      const pinned = new Set(pins);
      const vertexCost = (qubit: number, place: number): number =>
        (pins[qubit] === undefined ? !pinned.has(place) : pins[qubit] === place) ? 0 : Infinity;
      return cheapestPlacement(workload, this.#coupling.chip, {
        vertexCost,
        maxSteps,
        maxStepsOnceFound,
        seed: this.#seed,
      });
    });
  }

  /** The key holds all that the answer depends on, so a result never depends on what was compiled before. */
  #recall<Answer>(key: string, compute: () => Answer): Answer {
    if (this.#memory.has(key)) return this.#memory.get(key) as Answer;
    if ((this.#remembered += key.length) > MEMORY_SIZE) {
      this.#memory.clear();
      this.#remembered = key.length;
    }
    const answer = compute();
    this.#memory.set(key, answer);
    return answer;
  }
}
