import { deriveSeed } from '@q/core';
import type { Counts, Estimate } from '@q/core';
import { apportion, correctedParity } from '@q/core/internal';
import { maskedBits } from '../experiment/circuits.js';
import { countClbits } from '../sewing/distribution.js';
import type { SewnCounts } from '../sewing/distribution.js';
import { tooManyShots } from './contracted.js';
import { runDraws } from './draws.js';
import type { Draw } from './draws.js';
import type { Job } from './job.js';
import { fewestSampledShots, MAX_SAMPLED_SHOTS } from './sampled.js';
import type { Group, Sampling } from './sampled.js';

function scoreOf(
  { views, plan }: Sampling,
  { network, cuts, gamma }: Group['networks'][number],
  { terms, shots }: Draw,
): number {
  let score = gamma;
  for (const cut of cuts) score *= Math.sign(terms[cut]!.weight);
  for (const view of network.views) {
    const { fragment, pauli, ends } = views[view]!;
    const { outcome, readout, layout } = shots[fragment]!;
    score *= correctedParity(
      outcome,
      pauli.qubits.map((qubit) => layout.ofQubit[qubit]!),
      readout,
    );
    for (const { end, cut } of ends) {
      const mask = terms[cut]!.masks[plan.fragments[fragment]!.ends[end]!.side];
      if (mask !== 0) score *= correctedParity(outcome, maskedBits(layout.ofEnd[end]!, mask), readout);
    }
  }
  return score;
}

/** Estimates the observables from `shots` shots; with a `precision`, it goes on until that is reached. */
export function* sampledEstimates(
  sampling: Sampling,
  {
    shots,
    precision = Infinity,
    maxShots = Infinity,
  }: { readonly shots: number; readonly precision?: number; readonly maxShots?: number },
  seed: number,
): Job<{ estimates: Estimate[]; circuits: number }> {
  const { plan, groups } = sampling;
  const zeros = (): Float64Array => new Float64Array(plan.observables!.length);
  const moments = groups.map(() => ({ draws: 0, means: zeros(), scatters: zeros() }));
  const scores = zeros();
  let circuits = 0;
  for (let round = 0, spent = 0, next = shots; ; round++) {
    circuits += yield* runDraws(sampling, next, deriveSeed(seed, round), (group, draw) => {
      scores.fill(0);
      for (const member of groups[group]!.networks) {
        const score = scoreOf(sampling, member, draw);
        for (const [i, coefficient] of member.network.uses) scores[i]! += coefficient * score;
      }
      const { means, scatters } = moments[group]!;
      const draws = ++moments[group]!.draws;
      scores.forEach((score, i) => {
        const step = score - means[i]!;
        means[i]! += step / draws;
        scatters[i]! += step * (score - means[i]!);
      });
    });
    spent += next;
    const estimates = plan.observables!.map((_, i) => ({
      value: moments.reduce((sum, { means }) => sum + means[i]!, 0),
      stdError: Math.sqrt(moments.reduce((sum, { scatters, draws }) => sum + scatters[i]! / (draws * (draws - 1)), 0)),
    }));
    const worst = estimates.reduce((most, { stdError }) => Math.max(most, stdError), 0);
    if (worst <= precision) return { estimates, circuits };
    const needed = Math.ceil(1.05 * spent * (worst / precision) ** 2);
    if (needed > maxShots) throw tooManyShots(precision, needed, maxShots, sampling.gamma);
    next = Math.min(MAX_SAMPLED_SHOTS, Math.max(fewestSampledShots(sampling), needed - spent));
  }
}

/** The nearest probabilities to `values`: all are lowered alike until those still positive sum to 1. */
function nearestDistribution(values: readonly number[]): number[] {
  let [sum, shift] = [0, 0];
  for (const [i, value] of values.toSorted((a, b) => b - a).entries()) {
    sum += value;
    if (value > (sum - 1) / (i + 1)) shift = (sum - 1) / (i + 1);
  }
  return values.map((value) => Math.max(0, value - shift));
}

/** Counts for `shots` shots, in proportion to the signed histogram of the draws. */
export function* sampledCounts(
  sampling: Sampling,
  { spent, shots }: { readonly spent: number; readonly shots: number },
  seed: number,
): Job<SewnCounts & { circuits: number }> {
  const member = sampling.groups[0]!.networks[0]!;
  const answer = new Array<string>(countClbits(sampling)).fill('0');
  const bins = new Map<string, { sum: number; hits: number }>();
  let draws = 0;
  const circuits = yield* runDraws(sampling, spent, seed, (_, draw) => {
    draw.shots.forEach(({ outcome }, fragment) =>
      sampling.plan.fragments[fragment]!.clbits.forEach((clbit, j) => (answer[clbit] = outcome[j]!)),
    );
    const { sum, hits } = bins.get(answer.join('')) ?? { sum: 0, hits: 0 };
    bins.set(answer.join(''), { sum: sum + scoreOf(sampling, member, draw), hits: hits + 1 });
    draws++;
  });
  const shares = apportion(shots, nearestDistribution(Array.from(bins.values(), ({ sum }) => sum / draws)));
  const counts: Counts = Object.fromEntries(
    [...bins.keys()].flatMap((bits, i) => (shares[i]! > 0 ? [[bits, shares[i]!]] : [])),
  );
  // The mean absolute error of a normal variate is √(2/π) of its deviation, and the distance is half their sum.
  const deviations = [...bins.values()].reduce(
    (total, { hits }) => total + (member.gamma * Math.sqrt(hits)) / draws,
    0,
  );
  return { counts, circuits, distance: Math.min(1, deviations / Math.sqrt(2 * Math.PI)) };
}
