import { QError } from '@q/core';
import type { Random, Target } from '@q/core';
import { distancesFrom, graphFrom } from '@q/graph';
import type { Embedding, Graph } from '@q/graph';
import { cheapestPlacement, chipOf, workloadOf } from '@q/graph/internal';
import type { Chip, PlacementOptions, Workload } from '@q/graph/internal';
import type { Guest } from './guest.js';

/** The qubits used of a backend that has no couplers to mind, such as a simulator. */
const MAX_OPEN_QUBITS = 1024;

/** The steps of a search on an empty chip, whose failure refuses the circuit, and of any other. */
const STEPS_ALONE = 5e6;
const STEPS_IN_COMPANY = 2e4;
/** The steps spent on finding a tighter place than the first. */
const STEPS_FOR_TIGHTNESS = 1e3;

/** One target, as a floor on which guests are given room. */
export class Floor {
  readonly target: Target;
  readonly #chip: Chip;
  /** Whether the target's qubits are places on a chip, and not just numbers. */
  readonly #isPhysical: boolean;
  /** Padding is measured along all couplers, since a dead one still carries crosstalk. */
  readonly #wiring: Graph;
  readonly #padding: number;
  readonly #alone = new Map<Guest, Embedding | undefined>();

  constructor(target: Target, padding: number) {
    const { name, numQubits, gates, couplings, calibration } = target;
    if (padding > 0 && !couplings) {
      const remedy = 'Pack for the device itself, as in compiled(packed([device], { padding }))';
      throw new QError('INVALID_ARGUMENT', `Padding is counted in couplers, and ${name} lists none. ${remedy}.`);
    }
    this.target = target;
    this.#isPhysical = Boolean(couplings ?? (gates && calibration));
    this.#chip = chipOf(
      this.#isPhysical
        ? target
        : { name, features: target.features, numQubits: Math.min(numQubits, MAX_OPEN_QUBITS), couplings: [] },
    );
    this.#wiring = graphFrom(this.size, padding > 0 ? couplings! : []);
    this.#padding = padding;
  }

  get size(): number {
    return this.#chip.graph.length;
  }

  /** Marks with 1 each qubit that is not one of `taken`, nor within the padding of one. */
  freeAround(taken: readonly number[]): Uint8Array {
    return Uint8Array.from(distancesFrom(this.#wiring, taken), (distance) =>
      Number(distance < 0 || distance > this.#padding),
    );
  }

  /** The best of the free qubits for the guest. */
  best(guest: Guest, free: Uint8Array): Embedding | undefined {
    if (free.includes(0))
      return this.#search(guest, free, { maxSteps: STEPS_IN_COMPANY }) ?? this.#unmoved(guest, free);
    if (!this.#alone.has(guest)) {
      const found = this.#search(guest, free, { maxSteps: STEPS_ALONE, maxStepsOnceFound: STEPS_IN_COMPANY });
      this.#alone.set(guest, found ?? this.#unmoved(guest, free));
    }
    return this.#alone.get(guest);
  }

  /** Whether the guest fits when it has the chip to itself. */
  admits(guest: Guest): boolean {
    return this.best(guest, this.freeAround([])) !== undefined;
  }

  /** A circuit that was compiled for this chip fits where it is, even if no search would find that. */
  #unmoved(guest: Guest, free: Uint8Array): Embedding | undefined {
    const mayStay = guest.pins.every((pin, i) => pin === undefined || pin === guest.qubits[i]);
    return mayStay ? this.at(guest, guest.qubits, free) : undefined;
  }

  /** The guest on exactly these qubits, if it can be. */
  at(guest: Guest, places: readonly number[], free: Uint8Array): Embedding | undefined {
    return this.#search({ ...guest, pins: places }, free, {});
  }

  /**
   * Makes a rule for packing tightly, with no regard to quality. It prefers qubits with few free neighbours, sweeps the
   * chip from a random qubit, and is blurred by a random amount, so each call gives another packing.
   */
  tightRule(random: Random): (guest: Guest, free: Uint8Array) => Embedding | undefined {
    const { graph } = this.#chip;
    const distances = distancesFrom(graph, [random.int(this.size)]);
    const [sweep, blur] = [2 * random.float(), 1.5 * random.float()];
    const bias = graph.map((_, p) => sweep * Math.abs(distances[p]!) + blur * random.float());
    return (guest, free) => {
      const costs = graph.map((neighbours, p) => neighbours.reduce((sum, q) => sum + free[q]!, bias[p]!));
      const budget = { maxSteps: STEPS_IN_COMPANY, maxStepsOnceFound: STEPS_FOR_TIGHTNESS };
      return this.#search(guest, free, { ...budget, errorWeight: 0, vertexCost: (_, p) => costs[p]! });
    };
  }

  #search(guest: Guest, free: Uint8Array, options: PlacementOptions): Embedding | undefined {
    const { pins } = guest;
    const reserved = new Set([...pins, ...this.#chip.deadQubits]);
    const graph = this.#chip.graph.map((neighbours, p) => (free[p] ? neighbours.filter((q) => free[q]) : []));
    const isAllowed = (qubit: number, p: number): boolean =>
      free[p] === 1 && (pins[qubit] === undefined ? !reserved.has(p) : pins[qubit] === p);
    return cheapestPlacement(
      this.#workloadOf(guest),
      { ...this.#chip, graph },
      {
        ...options,
        directed: true,
        vertexCost: (qubit, p) => (isAllowed(qubit, p) ? (options.vertexCost?.(qubit, p) ?? 0) : Infinity),
      },
    );
  }

  #workloadOf({ workload, qubits }: Guest): Workload {
    return this.#isPhysical ? workload : workloadOf(qubits.length, [], []);
  }
}
