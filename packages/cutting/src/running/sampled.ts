import { groupQubitWise } from '@q/ops/internal';
import type { Term } from '../decompositions/decomposition.js';
import type { Network, Views } from '../experiment/views.js';
import type { CutPlan } from '../types.js';

// When there are too many variants to run each one, a draw picks one term of every cut, runs one shot of each fragment,
// and scores the product of their signs times gamma. The draws are independent, so their scatter is the error bar.

export interface Lottery {
  readonly terms: readonly Term[];
  /** Running sums of the terms' absolute weights; the last is the gamma. */
  readonly bounds: readonly number[];
}

/** Pauli strings that one draw measures together. */
export interface Group {
  readonly networks: readonly { readonly network: Network; readonly cuts: readonly number[]; readonly gamma: number }[];
  /** For each fragment that it needs, the Pauli measured on each qubit. */
  readonly bases: ReadonlyMap<number, readonly string[]>;
  readonly cuts: ReadonlySet<number>;
  /** For each observable, the sum of its terms' mean squared scores. */
  readonly squares: ReadonlyMap<number, number>;
  /** Its claim on the draws. */
  readonly weight: number;
}

export interface Sampling extends Views {
  readonly plan: CutPlan;
  readonly maxCircuits: number;
  readonly lotteries: readonly Lottery[];
  readonly groups: readonly Group[];
  /** The 1-norm of what is drawn from. With no communication, n parallel wires cost 4^n. */
  readonly gamma: number;
}

/** Each shot is held and paired with those of the other fragments, so there is a limit. */
export const MAX_SAMPLED_SHOTS = 2 ** 24;

export function designSampling(plan: CutPlan, seen: Views, maxCircuits: number): Sampling {
  const { views, networks, decompositions } = seen;
  const lotteries = decompositions.map((decomposition): Lottery => {
    const terms = decomposition.terms();
    let sum = 0;
    return { terms, bounds: terms.map(({ weight }) => (sum += Math.abs(weight))) };
  });
  const gammaOf = (cuts: Iterable<number>): number =>
    [...cuts].reduce((product, cut) => product * lotteries[cut]!.bounds.at(-1)!, 1);
  const stride = plan.fragments.reduce((widest, { qubits }) => Math.max(widest, qubits), 0);
  const strings = networks.map((network) => {
    const parts = network.views.map((view) => views[view]!).sort((a, b) => a.fragment - b.fragment);
    return {
      network,
      qubits: parts.flatMap(({ fragment, pauli }) => pauli.qubits.map((qubit) => fragment * stride + qubit)),
      paulis: parts.map(({ pauli }) => pauli.paulis).join(''),
    };
  });
  const groups = groupQubitWise(strings).map(({ terms }): Group => {
    const bases = new Map<number, string[]>();
    const squares = new Map<number, number>();
    const members = terms.map(({ network }) => {
      const own = network.views.map((view) => views[view]!);
      for (const { fragment, pauli } of own) {
        if (!bases.has(fragment))
          bases.set(
            fragment,
            plan.fragments[fragment]!.wires.map(() => 'I'),
          );
        pauli.qubits.forEach((qubit, j) => (bases.get(fragment)![qubit] = pauli.paulis[j]!));
      }
      const cuts = [...new Set(own.flatMap(({ ends }) => ends.map(({ cut }) => cut)))];
      const gamma = gammaOf(cuts);
      const fluctuating = own.length > 0 ? network.uses : [];
      for (const [i, coefficient] of fluctuating) squares.set(i, (squares.get(i) ?? 0) + (coefficient * gamma) ** 2);
      return { network, cuts, gamma };
    });
    const weight = Math.sqrt([...squares.values()].reduce((a, b) => a + b, 0) / Math.max(1, bases.size));
    return { networks: members, bases, squares, weight, cuts: new Set(members.flatMap(({ cuts }) => cuts)) };
  });
  return { ...seen, plan, maxCircuits, lotteries, groups, gamma: gammaOf(lotteries.keys()) };
}

/** Each observable's variance times the shots spent, if its terms are uncorrelated and gamma is large. */
export function unitVariances({ plan, groups }: Sampling): number[] {
  const variances = (plan.observables ?? [0]).map(() => 0);
  const cost = groups.reduce((sum, { weight, bases }) => sum + weight * bases.size, 0);
  for (const { squares, weight } of groups) {
    for (const [i, square] of squares) variances[i]! += Number.isFinite(cost) ? (square * cost) / weight : Infinity;
  }
  return variances;
}

/** The fewest shots that give every group the two draws that an error bar needs. */
export function fewestSampledShots({ groups }: Sampling): number {
  return groups.reduce((sum, { bases }) => sum + 2 * bases.size, 0);
}
