// Shots share a statevector until they take different Kraus operators. To skip most sites without reading the state, a
// shot is first made a suspect with the site's state-independent risk; only suspects then draw from the true chances,
// divided by that risk. This thinning is exact, for damping as for Pauli noise.
import type { Random } from '@q/core';
import { randomBinomial, randomMultinomial } from '@q/core/internal';
import type { Leg, Pool } from './pool.js';
import { nextSites } from './route.js';
import type { Cursor, Route } from './route.js';
import type { Site } from './sites.js';

/** Shots that have had the same errors, waiting to go on from a state that their siblings may share. */
interface Branch<State> {
  readonly source: { readonly state: State; users: number } | undefined;
  readonly jump: Leg<State>['jump'];
  readonly shots: number;
  readonly cursor: Cursor | undefined;
  readonly bits: Uint8Array;
}

export interface TreeOptions {
  readonly shots: number;
  readonly numBits: number;
  readonly random: Random;
  /** Awaited after each batch, with the shots finished so far. */
  readonly pause: (done: number) => Promise<void>;
  /** Takes `count` shots that ended with these classical bits and this outcome of all the qubits. */
  readonly visit: (bits: Uint8Array, outcome: number, count: number) => void;
}

/** −ln(1 − risk) for a certainty: e^−50 is below what a double can tell from 0 next to 1. */
const CERTAIN = 50;

/** Entry i is −ln of the chance that a shot passes the sites before i unsuspected. */
function hazardsOf(sites: readonly Site[]): Float64Array {
  const hazards = new Float64Array(sites.length + 1);
  sites.forEach(({ risk }, i) => (hazards[i + 1] = hazards[i]! + Math.min(CERTAIN, -Math.log1p(-risk))));
  return hazards;
}

/** The first site from `first` at which any of the shots is a suspect, or `end` if there is none before it. */
function nextSuspicion(hazards: Float64Array, first: number, end: number, shots: number, random: Random): number {
  const allowance = -Math.log(1 - random.float()) / shots;
  let [low, high] = [first, end];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (hazards[middle + 1]! - hazards[first]! > allowance) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** How many of the shots take each operator, given that at least one is a suspect. */
function shareOut({ risk }: Site, weights: readonly number[], shots: number, random: Random): number[] {
  const logPass = Math.log1p(-risk);
  const beforeFirst = Math.floor(Math.log1p(random.float() * Math.expm1(shots * logPass)) / logPass);
  const suspects = 1 + randomBinomial(random, Math.max(0, shots - 1 - beforeFirst), risk);
  const norm = weights.reduce((a, b) => a + b, 0);
  const chances = weights.with(0, Math.max(Number.MIN_VALUE, weights[0]! - (1 - risk) * norm));
  const shares = randomMultinomial(random, suspects, chances);
  shares[0]! += shots - suspects;
  return shares;
}

/** Runs the shots along the route. */
export async function growTree<State>(route: Route, pool: Pool<State>, options: TreeOptions): Promise<void> {
  const { shots, numBits, random, pause, visit } = options;
  const hazards = hazardsOf(route.sites);
  // The largest share keeps its parent's state and goes last, so n shots need at most log₂ n copies at once.
  const reserve = Math.min(Math.ceil(Math.log2(shots)), Math.floor((pool.capacity - 1) / 2));
  const waiting: Branch<State>[] = [];
  let [unstarted, finished, states] = [shots, 0, 0];

  const take = (): Branch<State> | undefined => {
    if (waiting.length > 0 || unstarted === 0) return waiting.pop();
    const share = Math.min(unstarted, 2 ** reserve);
    unstarted -= share;
    return { source: undefined, jump: undefined, shots: share, cursor: route.start, bits: new Uint8Array(numBits) };
  };

  const split = (branch: Branch<State>, leg: Leg<State>, weights: readonly number[], cursor: Cursor): void => {
    const site = route.sites[leg.end]!;
    const shares = shareOut(site, weights, branch.shots, random);
    const taken = [...shares.keys()].filter((k) => shares[k]! > 0).sort((a, b) => shares[b]! - shares[a]!);
    const source = { state: leg.state, users: taken.length };
    const after = { ...cursor, done: cursor.done + 1 };
    for (const operator of taken) {
      const bits = operator === taken[0] ? branch.bits : branch.bits.slice();
      if (site.clbit !== undefined) bits[site.clbit] = operator & 1;
      const jump = { site, operator, scale: 1 / Math.sqrt(weights[operator]!) };
      waiting.push({ source, jump, shots: shares[operator]!, cursor: after, bits });
    }
  };

  while (finished < shots) {
    const batch: { branch: Branch<State>; cursor: Cursor | undefined }[] = [];
    const legs: Leg<State>[] = [];
    while (legs.length < pool.batchSize && (legs.length === 0 || states + reserve < pool.capacity)) {
      const branch = take();
      if (!branch) break;
      const { source, jump, bits } = branch;
      let state = source?.state;
      if (!source || --source.users > 0) {
        const created = pool.create(state);
        state = created instanceof Promise ? await created : created;
        states++;
      }
      const ahead = nextSites(branch.cursor, bits);
      const first = ahead?.first ?? 0;
      const limit = Math.min(ahead?.end ?? 0, first + pool.maxSites);
      const end = nextSuspicion(hazards, first, limit, branch.shots, random);
      let cursor = ahead && { ...ahead.cursor, done: ahead.cursor.done + end - first };
      if (end === limit) cursor = nextSites(cursor, bits)?.cursor;
      legs.push({ state: state!, jump, first, end, goal: end < limit ? 'site' : cursor ? undefined : 'measure' });
      batch.push({ branch, cursor });
    }
    await pool.run(legs);
    for (let i = 0; i < legs.length; i++) {
      const [leg, { branch, cursor }] = [legs[i]!, batch[i]!];
      if (leg.goal === 'site') {
        split(branch, leg, pool.weights(i, route.sites[leg.end]!), cursor!);
      } else if (leg.goal === 'measure') {
        const measured = pool.measure(i, branch.shots, random, (outcome, count) => visit(branch.bits, outcome, count));
        if (measured) await measured;
        pool.free(leg.state);
        finished += branch.shots;
        states--;
      } else {
        waiting.push({ ...branch, source: { state: leg.state, users: 1 }, jump: undefined, cursor });
      }
    }
    await pause(finished);
  }
}
