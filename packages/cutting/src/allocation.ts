import { QError } from '@q/core';
import type { Circuit } from '@q/core';
import { apportion, checkInteger } from '@q/core/internal';

/** One variant of one fragment, ready to run. */
export interface FragmentCircuit {
  /** An index into the plan's `fragments`. */
  readonly fragment: number;
  /** With its measurements. */
  readonly circuit: Circuit;
  /** The Pauli that the observables need measured on each qubit; `I` for none. `circuit` already does so. */
  readonly basis: string;
  readonly qubits: number;
  readonly twoQubitGates: number;
  /** How far it can move the answer, relative to the others. */
  readonly weight: number;
}

/** Gives each circuit a whole number of shots, at least 1. */
export type AllocationPolicy = (circuits: readonly FragmentCircuit[], shots: number) => readonly number[];

/** Shares `shots` by `weights`, after two each, so that every circuit shows its own scatter, or else one. */
export function shareShots(shots: number, weights: readonly number[]): number[] {
  if (weights.length === 0) return [];
  if (shots < weights.length) {
    throw new QError(
      'TOO_FEW_SHOTS',
      `Each of the ${weights.length} fragment circuits needs a shot, and there are only ${shots}.`,
    );
  }
  const usable = weights.some((weight) => weight > 0) ? weights : weights.map(() => 1);
  const least = shots >= 4 * weights.length ? 2 : 1;
  const shares = apportion(shots, usable);
  return shares.every((share) => share >= least) ? shares : apportion(shots, usable, least);
}

type Weigh = (circuits: readonly FragmentCircuit[]) => number[];

const qubits: Weigh = (circuits) => circuits.map((circuit) => circuit.qubits);
const gates: Weigh = (circuits) => circuits.map((circuit) => circuit.twoQubitGates);

/** Measured from the largest, so that e^x cannot overflow. */
function exponential(weigh: Weigh): Weigh {
  return (circuits) => {
    const sizes = weigh(circuits);
    const largest = sizes.reduce((a, b) => Math.max(a, b), 0);
    return sizes.map((size) => Math.exp(size - largest));
  };
}

/** A fifth of the shots is spread evenly. */
function pareto(weigh: Weigh): Weigh {
  return (circuits) => {
    const weights = weigh(circuits);
    const total = weights.reduce((a, b) => a + b, 0);
    return weights.map((weight) => (0.8 * weight) / (total || 1) + 0.2 / weights.length);
  };
}

function allocationTable() {
  const by =
    (weigh: Weigh): AllocationPolicy =>
    (circuits, shots) =>
      shareShots(shots, weigh(circuits));
  return {
    weighted: by((circuits) => circuits.map(({ weight }) => weight)),
    divider: by((circuits) => circuits.map(() => 1)),
    multiplier: ((circuits, shots) => circuits.map(() => shots)) as AllocationPolicy,
    qubit_proportional: by(qubits),
    qubit_exp: by(exponential(qubits)),
    '2qgates_proportional': by(gates),
    '2qgates_exp': by(exponential(gates)),
    '2qgates_proportional_pareto': by(pareto(gates)),
    '2qgates_exp_pareto': by(pareto(exponential(gates))),
  } as const;
}

/**
 * The policies that fix all shots beforehand: `weighted`, by each circuit's weight, and Cut&Shoot's eight under their
 * own names. They lose no remainder and leave no circuit without a shot. `multiplier` runs all the shots on each circuit.
 */
export const ALLOCATIONS = /* @__PURE__ */ allocationTable();

/** `variance` lets a pilot run steer the shots; the others are in `ALLOCATIONS`. */
export type AllocationName = 'variance' | keyof typeof ALLOCATIONS;

/** With no pilot run to go by, `variance` starts as `weighted` does. */
export function policyOf(allocation: AllocationName | AllocationPolicy): AllocationPolicy {
  if (typeof allocation === 'function') return allocation;
  if (allocation === 'variance') return ALLOCATIONS.weighted;
  if (Object.hasOwn(ALLOCATIONS, allocation)) return ALLOCATIONS[allocation];
  const names = ['variance', ...Object.keys(ALLOCATIONS)].join(', ');
  throw new QError('INVALID_ARGUMENT', `There is no allocation "${allocation}". The choices are: ${names}.`);
}

/** The shots for each circuit under a policy, whose answer is checked. */
export function allocateShots(
  circuits: readonly FragmentCircuit[],
  shots: number,
  allocation: AllocationName | AllocationPolicy = 'weighted',
): readonly number[] {
  checkInteger('shots', shots, 1);
  const shares = policyOf(allocation)(circuits, shots);
  if (shares?.length !== circuits.length) {
    throw new QError(
      'INVALID_ARGUMENT',
      `The allocation policy must return shots for each of the ${circuits.length} circuits.`,
    );
  }
  shares.forEach((share, i) => checkInteger(`The allocation policy's shots for circuit ${i}`, share, 1));
  return shares;
}
