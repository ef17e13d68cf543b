import { isOperation } from '@q/circuit';
import { flattenInstructions } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Circuit, Operation, Target } from '@q/core';
import { Placer } from './layout/placer.js';
import type { Placed } from './layout/placer.js';
import type { Pins } from './layout/seed-layout.js';
import { checkRunnable, checkWidth } from './limits.js';
import { lower } from './lower.js';
import { machineOf } from './machine.js';
import { emit } from './native/emit.js';
import { everywhere, leaves, moved, needsCoupler } from './node.js';
import type { Node } from './node.js';
import { checkOptions, EFFORTS, pinsOf } from './options.js';
import type { TranspileOptions } from './options.js';
import { dropSmallRotations } from './passes/approximate.js';
import { cancelInversePairs } from './passes/inverse-pairs.js';
import { optimize } from './passes/optimize.js';
import { relabelSwaps } from './passes/relabel.js';
import type { Relabelled } from './passes/relabel.js';
import { cancelSwaps } from './passes/swaps.js';
import { cheapenToffoliPairs } from './passes/toffoli-pairs.js';
import { dropInitialResets, dropUnobservablePhases } from './passes/unobservable.js';

/** A compiled circuit, and where its qubits start and end. */
export interface TranspileResult {
  /** As wide as the target, if that has couplings or a calibration, and with the original's bits and parameters. */
  readonly circuit: Circuit;
  /** The original's qubit q starts on physical qubit `initialLayout[q]`. */
  readonly initialLayout: readonly number[];
  /** Its state ends on physical qubit `finalLayout[q]`. */
  readonly finalLayout: readonly number[];
  /** The most by which `minAngle` has moved the unitary, in operator norm; 0 if it left nothing out. */
  readonly approximationError: number;
}

/** Compiles many circuits for one target, and reuses the searches of those that are alike. */
export class Compiler {
  readonly #target: Target;
  readonly #options: TranspileOptions;
  readonly #level: number;
  readonly #placer: Placer | undefined;

  constructor(target: Target, options: TranspileOptions) {
    checkOptions(options);
    if (!target?.features) throw new QError('INVALID_ARGUMENT', 'This is not a target. Pass await backend.target().');
    const { coupling, family, pulses } = machineOf(target);
    const { level = 2, seed = 0 } = options;
    this.#target = target;
    this.#options = options;
    // Merged gates would leave a set such as h, s and cx.
    this.#level = pulses.isUniversal ? level : 0;
    this.#placer = coupling && new Placer(coupling, target.name, family, EFFORTS[level]!, seed);
  }

  compile(circuit: Circuit, countsOnly = this.#options.countsOnly ?? false): TranspileResult {
    const target = this.#target;
    checkWidth(circuit, target);
    const pins = pinsOf(circuit, target, this.#options);
    const { nodes: kept, error } = dropSmallRotations(this.#simplify(circuit, countsOnly), this.#options.minAngle ?? 0);
    const { nodes, initial, final } = this.#place(error > 0 ? this.#optimize(kept) : kept, pins);
    const instructions = Object.freeze(emit(nodes, machineOf(target), countsOnly));
    // A sampler would measure every qubit of a chip that was given an empty circuit.
    const numQubits =
      this.#placer && pins.length > 0 ? target.numQubits : initial.reduce((max, place) => Math.max(max, place + 1), 0);
    const qubitRegisters = numQubits > 0 ? [{ name: 'q', start: 0, size: numQubits }] : [];
    const result = Object.freeze({ ...circuit, numQubits, qubitRegisters, instructions });
    checkRunnable(result, target);
    return { circuit: result, initialLayout: initial, finalLayout: final, approximationError: error };
  }

  #simplify(circuit: Circuit, countsOnly: boolean): readonly Node[] {
    let instructions = flattenInstructions(circuit.instructions);
    const { gates, couplings } = this.#target;
    const isNative = (operation: Operation): boolean =>
      operation.kind === 'gate' &&
      !operation.controls?.length &&
      (gates?.includes(operation.name) ?? true) &&
      (operation.qubits.length <= 2 || !couplings);
    if (this.#level === 0) return lower(instructions, isNative);
    if (instructions.some((instruction) => instruction.qubits.length > 2 && isOperation(instruction))) {
      instructions = cancelInversePairs(instructions);
      if (this.#level >= 2) instructions = cheapenToffoliPairs(instructions);
    }
    const nodes = this.#optimize(dropInitialResets(lower(instructions)));
    return countsOnly && this.#level >= 2 ? dropUnobservablePhases(nodes) : nodes;
  }

  #optimize(nodes: readonly Node[]): readonly Node[] {
    return this.#level === 0 ? nodes : optimize(nodes, machineOf(this.#target).family, EFFORTS[this.#level]!.rounds);
  }

  /** Tries the circuit with its swaps turned into relabelling, which saves gates but changes who meets whom, and as it is. */
  #place(nodes: readonly Node[], pins: Pins): Placed {
    const placer = this.#placer;
    if (this.#options.route === false) return this.#stay(nodes, pins as number[]);
    const versions: Relabelled[] = [{ nodes, outputs: [...pins.keys()] }];
    const relabelled = this.#level >= 2 && relabelSwaps(nodes, pins.length, machineOf(this.#target).family);
    if (relabelled)
      versions.unshift({ ...relabelled, nodes: this.#optimize(everywhere(relabelled.nodes, cancelSwaps)) });

    let best: { placed: Placed; gates: number; isRouted: boolean } | undefined;
    for (const { nodes: version, outputs } of versions) {
      if (best && (!placer || best.gates <= placer.gateCount(version))) break;
      const embedded = placer ? placer.embed(version, pins) : this.#stay(version, pins as number[]);
      const { initial, final, nodes: physical } = embedded ?? placer!.route(version, pins);
      const placed = {
        nodes: embedded ? physical : this.#optimize(physical),
        initial,
        final: outputs.map((qubit) => final[qubit]!),
      };
      const gates = placer?.gateCount(placed.nodes) ?? 0;
      if (!best || gates < best.gates) best = { placed, gates, isRouted: !embedded };
    }
    return best!.isRouted && this.#options.level !== 0 ? placer!.improve(best!.placed, pins) : best!.placed;
  }

  #stay(nodes: readonly Node[], places: readonly number[]): Placed {
    const { allows, name } = machineOf(this.#target);
    const placed = nodes.map((node) => moved(node, places));
    const stray = leaves(placed).find(
      (node) => needsCoupler(node) && !allows(node.qubits) && !allows(node.qubits.toReversed()),
    );
    if (stray) {
      throw new QError(
        'INFEASIBLE',
        `No working coupler of ${name} joins qubits ${stray.qubits.join(' and ')}, and route is false.`,
      );
    }
    return { nodes: placed, initial: places, final: places };
  }
}

/**
 * Rewrites a circuit in a target's gates, on its working couplers and best qubits. Up to the two layouts, the result
 * has the same unitary, global phase included, and the same effect on classical bits. Parameters stay unbound, and
 * nothing is merged across a barrier.
 */
export function transpile(circuit: Circuit, target: Target, options: TranspileOptions = {}): TranspileResult {
  return new Compiler(target, options).compile(circuit);
}
