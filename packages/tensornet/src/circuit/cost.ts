import { dropFinalMeasurements, requiredFeatures, withMeasurements } from '@q/circuit';
import { expandedSize, resolveParameters } from '@q/circuit/internal';
import type { Circuit, PauliSum } from '@q/core';
import { shapeOf } from '../network.js';
import { WRITE_WEIGHT } from '../plan.js';
import { obviousTree } from '../search/greedy.js';
import { peakElements, scoreOf } from '../tree.js';
import { measuredWires } from './backend.js';
import { chancesNetwork, expectationNetwork } from './networks.js';
import type { TensorNetwork } from './networks.js';
import { groupsOf, MAX_ROWS } from './sampling.js';
import { toWires } from './wires.js';

/** What a run would take along greedy paths, unsliced. On a hard network the full search finds far cheaper ones. */
export interface TensornetCost {
  /** On WebAssembly, to within a small factor. */
  readonly seconds: number;
  readonly bytes: number;
}

/** Measured: building, planning and dispatching one tensor, and one complex multiplication. */
const TENSOR_SECONDS = 6e-5;
const MULTIPLICATION_SECONDS = 5e-10;
/** The estimate is meant to be quick: it looks at a few of the networks, and not at huge circuits. */
const PROBES = 4;
const MAX_INSTRUCTIONS = 50_000;
const TYPICAL_SHOTS = 1024;

/** Estimates the exact expectation values of `observables` or, without them, about a thousand shots. Infinite if it cannot run. */
export function tensornetCost(circuit: Circuit, observables?: readonly PauliSum[]): TensornetCost {
  const run = observables ? dropFinalMeasurements(circuit) : withMeasurements(circuit);
  if (requiredFeatures(run).conditions || expandedSize(run.instructions) > MAX_INSTRUCTIONS)
    return { seconds: Infinity, bytes: Infinity };
  // Angles with no special values, which could only make the network simpler.
  const angles = circuit.parameters.map((_, i) => 0.3 + ((i * 0.618) % 0.6));
  if (observables) {
    const wired = toWires(run, resolveParameters(run, angles));
    const terms = observables
      .flatMap((observable) => observable.terms)
      .sort((a, b) => a.qubits.length - b.qubits.length);
    return extrapolate(terms.length, (i) => costOf(expectationNetwork(wired, terms[i]!), 1));
  }
  const { wired, wires } = measuredWires(run, angles);
  const groups = groupsOf(wires);
  return extrapolate(groups.length, (i) => {
    const known = groups.slice(0, i).flat();
    return costOf(
      chancesNetwork(wired, { wires: known, values: [known.map(() => 0)] }, groups[i]!),
      i > 0 ? TYPICAL_SHOTS : 1,
    );
  });
}

function costOf({ network }: TensorNetwork, rows: number): TensornetCost {
  const tree = obviousTree(shapeOf(network), WRITE_WEIGHT);
  const overhead = Math.ceil(rows / MAX_ROWS) * network.inputs.length * TENSOR_SECONDS;
  return {
    seconds: overhead + rows * scoreOf(tree, new Set(), WRITE_WEIGHT) * MULTIPLICATION_SECONDS,
    bytes: 16 * peakElements(tree, new Set()),
  };
}

/** The cost of `count` networks, from a few that are evenly spread and include the last. */
function extrapolate(count: number, costAt: (index: number) => TensornetCost): TensornetCost {
  const probes = Math.min(count, PROBES);
  const costs = Array.from({ length: probes }, (_, i) => costAt(Math.ceil(((i + 1) * count) / probes) - 1));
  return {
    seconds: costs.reduce((sum, { seconds }) => sum + (seconds * count) / probes, 0),
    bytes: Math.max(0, ...costs.map(({ bytes }) => bytes)),
  };
}
