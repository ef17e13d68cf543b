import { createRandom } from '@q/core';
import type { Estimate, Random } from '@q/core';
import type { Observed } from '@q/core/internal';
import type { Experiment } from '../experiment/experiment.js';
import { contract, differentiate } from './contraction.js';
import { addTallies, checkLength, correctedTally, scatterOf, tallyOf } from './tally.js';
import type { Tally } from './tally.js';
import { forEachInfluence, tensorsOf, weightingOf } from './weighting.js';
import type { Weighting } from './weighting.js';

/** One run of every variant. */
export interface Round {
  readonly tallies: readonly Tally[];
  readonly weighting: Weighting;
  /** Each feature's mean. */
  readonly features: Float64Array;
}

/** A round and its share of the answer. The shares sum to 1, and each is fixed before its round is run. */
export type SharedRound = readonly [round: Round, share: number];

/** An observable's value, and its derivatives by the views that it depends on. */
export interface Linearised {
  value: number;
  readonly gradients: Map<number, Float64Array>;
}

/** The mean of each feature, from the mean of each reading and the shots of each variant. */
export function poolFeatures(
  { readings }: Experiment,
  { shots }: Weighting,
  tallies: readonly Pick<Tally, 'shots' | 'means'>[],
): Float64Array {
  const sums = new Float64Array(shots.length);
  tallies.forEach((tally, variant) =>
    readings[variant]!.features.forEach((feature, r) => (sums[feature]! += tally.shots * tally.means[r]!)),
  );
  return sums.map((sum, feature) => (shots[feature] === 0 ? 1 : sum / shots[feature]!));
}

function roundOfTallies(experiment: Experiment, tallies: readonly Tally[]): Round {
  const weighting = weightingOf(
    experiment,
    tallies.map(({ shots }) => shots),
  );
  return { tallies, weighting, features: poolFeatures(experiment, weighting, tallies) };
}

export function roundOf(experiment: Experiment, seen: readonly Observed[]): Round {
  checkLength(experiment, seen);
  return roundOfTallies(
    experiment,
    seen.map(({ counts, uncorrected }, variant) =>
      uncorrected ? correctedTally(experiment, variant, uncorrected) : tallyOf(experiment, variant, counts),
    ),
  );
}

/** Two rounds as one. If one steered the other, it is biased, and fit only for more steering. */
export function pooledRound(experiment: Experiment, a: Round, b: Round): Round {
  return roundOfTallies(
    experiment,
    a.tallies.map((tally, variant) => addTallies(tally, b.tallies[variant]!)),
  );
}

export function linearise(
  { plan, networks, contractions }: Experiment,
  tensors: readonly Float64Array[],
): Linearised[] {
  const results = plan.observables!.map((): Linearised => ({ value: 0, gradients: new Map() }));
  networks.forEach(({ uses }, i) => {
    for (const [observable, coefficient] of uses) {
      const result = results[observable]!;
      result.value += coefficient * differentiate(contractions[i]!, tensors, coefficient, result.gradients);
    }
  });
  return results;
}

export function valuesOf({ plan, networks, contractions }: Experiment, tensors: readonly Float64Array[]): number[] {
  const values = plan.observables!.map(() => 0);
  networks.forEach(({ uses }, i) => {
    const value = contract(contractions[i]!, tensors);
    for (const [observable, coefficient] of uses) values[observable]! += coefficient * value;
  });
  return values;
}

function shifted(tensors: readonly Float64Array[], by: readonly Float64Array[], scale: number): Float64Array[] {
  return tensors.map((tensor, view) => {
    const [sum, other] = [tensor.slice(), by[view]!];
    for (let i = 0; i < sum.length; i++) sum[i]! += scale * other[i]!;
    return sum;
  });
}

function blended(
  experiment: Experiment,
  rounds: readonly SharedRound[],
  featuresOf: (round: Round) => Float64Array,
): Float64Array[] {
  const parts = rounds.map(([round]) => tensorsOf(experiment, round.weighting, featuresOf(round)));
  const zeros = parts[0]!.map(({ length }): Float64Array => new Float64Array(length));
  return parts.reduce((sum, part, i) => shifted(sum, part, rounds[i]![1]), zeros);
}

/** A random change of a round's features that has mean 0 and the covariance of their shot noise. */
function featureNoise({ readings }: Experiment, { tallies, weighting }: Round, random: Random): Float64Array {
  const noise = new Float64Array(weighting.shots.length);
  const pushes = new Float64Array(tallies.reduce((most, { counts }) => Math.max(most, counts.length), 0));
  const sign = (): number => (random.uint32() & 1 ? 1 : -1);
  tallies.forEach(({ shots, counts, signs }, variant) => {
    const { features } = readings[variant]!;
    const classes = counts.length;
    if (shots > 1) {
      // Helmert's contrasts: each class against all before it. They split the scatter into orthogonal parts.
      for (let c = classes - 1, through = shots, pull = 0; c >= 0; c--) {
        const before = through - counts[c]!;
        const contrast =
          c > 0 && before > 0 ? sign() * Math.sqrt(((counts[c]! * before) / through) * (shots / (shots - 1))) : 0;
        pushes[c] = contrast - pull * counts[c]!;
        if (contrast !== 0) pull += contrast / before;
        through = before;
      }
    } else {
      // One shot shows no scatter, so its whole reading stands in for it.
      for (let c = 0; c < classes; c++) pushes[c] = sign() * counts[c]!;
    }
    for (let r = 0; r < features.length; r++) {
      let sum = 0;
      for (let c = 0; c < classes; c++) sum += pushes[c]! * signs[r * classes + c]!;
      noise[features[r]!]! += sum / weighting.shots[features[r]!]!;
    }
  });
  return noise;
}

function firstOrderVariance(
  experiment: Experiment,
  rounds: readonly SharedRound[],
  { gradients }: Linearised,
  scratch: Float64Array,
): number {
  let variance = 0;
  for (const [{ tallies, weighting }, share] of rounds) {
    forEachInfluence(experiment, weighting, gradients, scratch, (variant, slopes) => {
      const { shots } = tallies[variant]!;
      const { mean, scatter } = scatterOf(tallies[variant]!, slopes);
      variance += share ** 2 * (shots > 1 ? (scatter * shots) / (shots - 1) : mean ** 2);
    });
  }
  return variance;
}

/** Trials of the higher orders stop once they leave each variance this uncertain, or at the limit. */
const VARIANCE_TOLERANCE = 0.04;
const MIN_TRIALS = 6;
const MAX_TRIALS = 200;

/**
 * The estimate is a polynomial in the fragments' independent errors, so its variance is V₁ + V₂ + …, by order. Found at
 * the noisy tensors, the first order overshoots to V₁ + 2V₂ + 3V₃ + …. This returns the unbiased estimate of the excess:
 * the mean of r(δ)·r(−δ), where r is what linearising leaves out and δ is simulated noise.
 */
function higherOrderExcess(
  experiment: Experiment,
  rounds: readonly SharedRound[],
  tensors: readonly Float64Array[],
  results: readonly Linearised[],
  firstOrder: readonly number[],
): number[] {
  const [sums, squares] = [results.map(() => 0), results.map(() => 0)];
  if (experiment.contractions.every(({ length }) => length < 2)) return sums;
  const random = createRandom(0, 'higher orders');
  for (let trials = 1; ; trials++) {
    const noise = blended(experiment, rounds, (round) => featureNoise(experiment, round, random));
    const [up, down] = [1, -1].map((sign) => valuesOf(experiment, shifted(tensors, noise, sign)));
    let settled = trials >= MIN_TRIALS;
    results.forEach(({ value, gradients }, i) => {
      let linear = 0;
      for (const [view, gradient] of gradients) gradient.forEach((slope, j) => (linear += slope * noise[view]![j]!));
      const product = (up![i]! - value - linear) * (down![i]! - value + linear);
      sums[i]! += product;
      squares[i]! += product ** 2;
      const uncertainty = Math.sqrt(squares[i]!) / trials;
      settled &&= uncertainty <= VARIANCE_TOLERANCE * firstOrder[i]! + (1e-14 * value) ** 2;
    });
    if (settled || trials === MAX_TRIALS) return sums.map((sum) => sum / trials);
  }
}

/** The observables' values and standard errors. */
export function estimatesOf(experiment: Experiment, rounds: readonly SharedRound[]): Estimate[] {
  const tensors = blended(experiment, rounds, ({ features }) => features);
  const results = linearise(experiment, tensors);
  const scratch = new Float64Array(experiment.firstFeature.at(-1)!);
  const firstOrder = results.map((result) => firstOrderVariance(experiment, rounds, result, scratch));
  const excess = higherOrderExcess(experiment, rounds, tensors, results, firstOrder);
  // Where the first order vanishes, the unbiased difference can fall below zero by chance. The higher orders, which are
  // then the whole variance, set a floor; half of them, since the floor can only push the mean up.
  return results.map(({ value }, i) => ({
    value,
    stdError: Math.sqrt(Math.max(firstOrder[i]! - excess[i]!, Math.abs(excess[i]!) / 2)),
  }));
}
