import type { Random } from '@q/core';
import { randomBinomial } from '@q/core/internal';
import type { VirtualPauli } from '../tableau/tableau.js';
import { Amplitudes } from './amplitudes.js';
import type { Ledger } from './amplitudes.js';
import { bitOf, multiply, restrict, turned, turnsOntoZ } from './paulis.js';
import type { Block } from './state.js';

/** A string to measure, and the bits of the outcome that flip where it gives −1. */
export interface MeasuredString {
  pauli: VirtualPauli;
  column: bigint;
}

/** Takes in some blocks, turns a string onto Z, and measures that qubit away. */
interface Stage {
  readonly joined: readonly Block[];
  readonly qubits: readonly number[];
  readonly axes: readonly VirtualPauli[];
  readonly index: number;
  readonly column: bigint;
}

/**
 * A way to measure commuting strings that takes in each block as late as it can. Of k qubits with k strings on them, the
 * first k/2 + j already hold 2j of the strings, so separate blocks never need much over 2^(k/2) amplitudes at once.
 */
export interface Cascade {
  readonly stages: readonly Stage[];
  readonly widest: number;
  readonly cost: number;
}

/** Passes over the amplitudes in a stage, and what a stage costs however small it is. */
const STAGE_PASSES = 4;
const STAGE_COST = 500;
/** The amplitudes between two looks at the signal. */
const PAUSE_WORK = 1_000_000;

/** Multiplies a string by another of its basis, and keeps every outcome the same. */
function absorb(string: MeasuredString, other: MeasuredString): void {
  string.pauli = multiply(string.pauli, other.pauli);
  other.column ^= string.column;
}

/** Changes the basis so that the strings end as early as they can. Entry b lists those whose last block is b. */
function byLastBlock(blocks: readonly Block[], strings: readonly MeasuredString[]): MeasuredString[][] {
  const open = strings.map((string) => ({ ...string }));
  const ending = blocks.toReversed().map(({ qubits }) =>
    qubits.flatMap((qubit) =>
      (['x', 'z'] as const).flatMap((side) => {
        const [pivot, ...others] = open.filter(({ pauli }) => pauli[side] & bitOf(qubit));
        for (const other of others) absorb(other, pivot!);
        return pivot ? open.splice(open.indexOf(pivot), 1) : [];
      }),
    ),
  );
  return ending.reverse();
}

function planInOrder(blocks: readonly Block[], strings: readonly MeasuredString[], shots: number): Cascade {
  const queue = byLastBlock(blocks, strings).flatMap((own, last) => own.map((string) => ({ string, last })));
  const stages: Stage[] = [];
  let qubits: readonly number[] = [];
  let [taken, widest, cost] = [0, 0, 0];
  for (let next; (next = queue.shift());) {
    const { string, last } = next;
    const joined = blocks.slice(taken, (taken = last + 1));
    qubits = qubits.concat(joined.flatMap((block) => block.qubits));
    const { axes, mask } = turnsOntoZ(string.pauli);
    string.pauli = { phase: 0, x: 0n, z: mask };
    for (const { string: later } of queue) {
      later.pauli = axes.reduce(turned, later.pauli);
      if (later.pauli.z & mask) absorb(later, string);
    }
    widest = Math.max(widest, qubits.length);
    cost += Math.min(shots, 2 ** stages.length) * (STAGE_COST + STAGE_PASSES * 2 ** qubits.length);
    const index = qubits.findIndex((qubit) => bitOf(qubit) === mask);
    stages.push({ joined, qubits, axes, index, column: string.column });
    qubits = qubits.toSpliced(index, 1);
  }
  return { stages, widest, cost };
}

/** Plans for independent, commuting strings. It tries the blocks in order of time and in order of place. */
export function planCascade(blocks: readonly Block[], strings: readonly MeasuredString[], shots: number): Cascade {
  const byTime = planInOrder(blocks, strings, shots);
  if (blocks.length < 3) return byTime;
  const byPlace = planInOrder(
    blocks.toSorted((a, b) => (a.mask < b.mask ? -1 : 1)),
    strings,
    shots,
  );
  return byPlace.cost < byTime.cost ? byPlace : byTime;
}

export interface Drawing {
  readonly random: Random;
  readonly ledger: Ledger;
  readonly pause: () => Promise<void>;
}

/** The flips that the shots get, with how many get each. Shots share the work until their results differ. */
export async function runCascade(
  { stages }: Cascade,
  total: number,
  { random, ledger, pause }: Drawing,
): Promise<[bigint, number][]> {
  const axes = stages.map((stage) => stage.axes.map((axis) => restrict(axis, stage.qubits)));
  const joined = stages.map((stage) => stage.joined.map(({ amplitudes }) => amplitudes));
  // Fresh arrays would cost more than the arithmetic on them, so used ones are kept, by size.
  const spare: Amplitudes[][] = [];
  const take = (numQubits: number): Amplitudes => spare[numQubits]?.pop() ?? new Amplitudes(numQubits, ledger);
  const release = (state: Amplitudes): void => void (spare[state.numQubits] ??= []).push(state);

  const drawn: [bigint, number][] = [];
  const pending = [{ state: take(0), next: 0, flips: 0n, shots: total }];
  let nextPause = ledger.work + PAUSE_WORK;
  for (let branch; (branch = pending.pop());) {
    const { next, flips, shots } = branch;
    const { qubits, index, column } = stages[next]!;
    let { state } = branch;
    if (state.numQubits < qubits.length) {
      state = take(qubits.length).setProduct(state, joined[next]!);
      release(branch.state);
    }
    for (const axis of axes[next]!) state.rotate(axis, -Math.PI / 2);
    const weights = [state.weight(index, 0), state.weight(index, 1)] as const;
    const ones = randomBinomial(random, shots, weights[1] / (weights[0] + weights[1]));
    for (const result of [0, 1] as const) {
      const share = result ? ones : shots - ones;
      if (share === 0) continue;
      const own = result ? flips ^ column : flips;
      if (next + 1 === stages.length) drawn.push([own, share]);
      else {
        const rest = take(qubits.length - 1).setGiven(state, index, result, weights[result]);
        pending.push({ state: rest, next: next + 1, flips: own, shots: share });
      }
    }
    release(state);
    ledger.work += STAGE_COST;
    if (ledger.work > nextPause) {
      nextPause = ledger.work + PAUSE_WORK;
      await pause();
    }
  }
  return drawn;
}
