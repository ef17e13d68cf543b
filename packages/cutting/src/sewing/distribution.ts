import { createRandom, QError, totalShots } from '@q/core';
import type { Counts, Estimate, Random } from '@q/core';
import { checkInteger, randomMultinomial } from '@q/core/internal';
import { MAX_TENSOR_SIZE } from '../experiment/experiment.js';
import type { Experiment } from '../experiment/experiment.js';
import { absorb, backThrough, boundariesOf } from './contraction.js';
import { applyFits } from './fit.js';
import { checkLength, forEachOutcome, signOf } from './tally.js';
import { weightingOf } from './weighting.js';
import type { Weighting } from './weighting.js';

/** The outcomes that one fragment showed on the bits of interest. */
interface Outcomes {
  /** For each of those bits, its index in the fragment and its place in the answer. */
  readonly bits: readonly (readonly [own: number, place: number])[];
  /** In alphabetical order. */
  readonly strings: readonly string[];
}

/** The data of a distribution, from which tensors can be made for the counts or for a resampling of them. */
interface Data {
  readonly experiment: Experiment;
  readonly weighting: Weighting;
  /** One for each view. */
  readonly outcomes: readonly Outcomes[];
}

function tooLarge(size: number): QError {
  const message = `Sewing this distribution takes a tensor of ${size.toPrecision(3)} entries, and the limit is ${MAX_TENSOR_SIZE}.`;
  return new QError('TOO_EXPENSIVE', `${message} Measure fewer bits, or estimate observables instead.`);
}

function picked(outcome: string, bits: Outcomes['bits']): string {
  let string = '';
  for (const [own] of bits) string += outcome[own];
  return string;
}

export function countClbits({ plan }: Pick<Experiment, 'plan'>): number {
  return plan.registers.reduce((sum, { size }) => sum + size, 0);
}

function dataOf(experiment: Experiment, counts: readonly Counts[], clbits: readonly number[]): Data {
  checkLength(experiment, counts);
  const shots = counts.map((own, variant) => forEachOutcome(experiment, variant, own, () => {}));
  const { plan, views, variantsOf, firstFeature } = experiment;
  const placeOf = new Map(clbits.map((clbit, place) => [clbit, place]));
  const outcomes = views.map(({ fragment }, view): Outcomes => {
    const bits = plan.fragments[fragment]!.clbits.flatMap((clbit, own) =>
      placeOf.has(clbit) ? [[own, placeOf.get(clbit)!] as const] : [],
    );
    const strings = new Set(bits.length === 0 ? [''] : []);
    for (const variant of variantsOf[view]!) for (const outcome in counts[variant]) strings.add(picked(outcome, bits));
    const size = strings.size * (firstFeature[view + 1]! - firstFeature[view]!);
    if (size > MAX_TENSOR_SIZE) throw tooLarge(size);
    return { bits, strings: [...strings].sort() };
  });
  return { experiment, outcomes, weighting: weightingOf(experiment, shots) };
}

/** For each view, the running sums of its outcomes' tensors: entry i is the sum over the first i. */
function cumulativeTensors({ experiment, weighting, outcomes }: Data, counts: readonly Counts[]): Float64Array[][] {
  const { variantsOf, readings, firstFeature } = experiment;
  return outcomes.map(({ bits, strings }, view) => {
    const indexOf = new Map(strings.map((string, i) => [string, i]));
    const shots = weighting.shots.subarray(firstFeature[view], firstFeature[view + 1]);
    const features = new Float64Array(shots.length * strings.length);
    shots.forEach((n, feature) => n === 0 && (features[feature * strings.length] = 1));
    for (const variant of variantsOf[view]!) {
      const own = readings[variant]!;
      for (const [outcome, count] of Object.entries(counts[variant]!)) {
        const index = indexOf.get(picked(outcome, bits))!;
        own.features.forEach((global, r) => {
          const feature = global - firstFeature[view]!;
          features[feature * strings.length + index]! += (count * signOf(outcome, own.bits[r]!)) / shots[feature]!;
        });
      }
    }
    const tensors = applyFits(weighting.fits[view]!, features);
    const size = tensors.length / strings.length;
    const sums = new Float64Array(tensors.length + size);
    for (let i = 0; i < tensors.length; i++) sums[i + size] = sums[i]! + tensors[i]!;
    return Array.from({ length: strings.length + 1 }, (_, i) => sums.subarray(i * size, (i + 1) * size));
  });
}

function between(sums: readonly Float64Array[], from: number, to: number): Float64Array {
  return sums[to]!.map((sum, i) => sum - sums[from]![i]!);
}

function resampled(counts: readonly Counts[], random: Random): Counts[] {
  return counts.map((own) => {
    const total = totalShots(own);
    const shots = Math.ceil(total);
    const drawn = randomMultinomial(random, shots, Object.values(own));
    return Object.fromEntries(Object.keys(own).map((outcome, i) => [outcome, drawn[i]! * (total / shots)]));
  });
}

/** The most outcomes that are listed one by one. */
const MAX_LISTED_OUTCOMES = 2 ** 18;
/** Error bars come from this many resamplings, and so are themselves uncertain by a tenth. */
const RESAMPLINGS = 50;

function withBits(answer: readonly string[], { bits, strings }: Outcomes, index: number): string[] {
  const next = [...answer];
  bits.forEach(([, place], j) => (next[place] = strings[index]![j]!));
  return next;
}

/** An unbiased estimate of each outcome's probability on `clbits`. Shot noise can make some negative. */
export function distributionOf(
  experiment: Experiment,
  counts: readonly Counts[],
  clbits?: readonly number[],
): Record<string, Estimate> {
  const wanted = clbits ?? [...new Array<number>(countClbits(experiment)).keys()];
  for (const clbit of wanted) checkInteger('A bit index', clbit, 0, countClbits(experiment) - 1);
  if (new Set(wanted).size < wanted.length) throw new QError('INVALID_ARGUMENT', 'clbits lists a bit twice.');
  const data = dataOf(experiment, counts, wanted);
  const contraction = experiment.contractions[0]!;
  const listed = data.outcomes.reduce((product, { strings }) => product * strings.length, 1);
  if (listed > MAX_LISTED_OUTCOMES) {
    const message = `The distribution has ${listed.toPrecision(3)} outcomes, and at most ${MAX_LISTED_OUTCOMES} are listed.`;
    throw new QError('LIMIT_EXCEEDED', `${message} Ask for fewer clbits, or draw from it with sewCounts.`);
  }
  const probabilities = (from: readonly Counts[]): number[] => {
    const tensors = cumulativeTensors(data, from).map((sums) => sums.slice(1).map((_, i) => between(sums, i, i + 1)));
    const values: number[] = [];
    const descend = (depth: number, boundary: Float64Array): void => {
      const step = contraction[depth];
      if (!step) values.push(boundary[0]!);
      else for (const tensor of tensors[step.view]!) descend(depth + 1, absorb(step, boundary, tensor));
    };
    descend(0, Float64Array.of(1));
    return values;
  };
  const values = probabilities(counts);
  const squares = values.map(() => 0);
  const random = createRandom(0, 'resampling');
  for (let trial = 0; trial < RESAMPLINGS; trial++) {
    probabilities(resampled(counts, random)).forEach((value, i) => (squares[i]! += (value - values[i]!) ** 2));
  }
  const keys = contraction.reduce(
    (answers, { view }) =>
      answers.flatMap((answer) =>
        data.outcomes[view]!.strings.map((_, i) => withBits(answer, data.outcomes[view]!, i)),
      ),
    [wanted.map(() => '0')],
  );
  return Object.fromEntries(
    keys.map((key, i) => [key.join(''), { value: values[i]!, stdError: Math.sqrt(squares[i]! / RESAMPLINGS) }]),
  );
}

/** Counts drawn from a sewn distribution. */
export interface SewnCounts {
  readonly counts: Counts;
  /** About how far the fragments' shot noise may have moved that distribution, in total variation: at most 1. */
  readonly distance: number;
}

/** A network that can tell the weight of a range of one view's outcomes, given those before and summed over those after. */
function conditioner(data: Data, counts: readonly Counts[]) {
  const contraction = data.experiment.contractions[0]!;
  const cumulative = cumulativeTensors(data, counts);
  const totals = cumulative.map((sums) => sums.at(-1)!);
  const sizes = boundariesOf(contraction, totals).map(({ length }) => length);
  const weights: Float64Array[][] = [];
  let after: Float64Array = Float64Array.of(1);
  for (let depth = contraction.length - 1; depth >= 0; depth--) {
    const [step, size, behind] = [contraction[depth]!, sizes[depth]!, after];
    if (size * cumulative[step.view]!.length > MAX_TENSOR_SIZE) throw tooLarge(size * cumulative[step.view]!.length);
    weights[depth] = cumulative[step.view]!.map((sum) => backThrough(step, behind, sum, size));
    after = weights[depth]!.at(-1)!;
  }
  return {
    /** The chance of an outcome before `middle`, among those from `from` to `to`. Negative weights count as 0. */
    chance(depth: number, boundary: Float64Array, from: number, middle: number, to: number): number {
      const [a, b, c] = [weights[depth]![from]!, weights[depth]![middle]!, weights[depth]![to]!];
      let [low, high] = [0, 0];
      for (let i = 0; i < boundary.length; i++) {
        low += boundary[i]! * (b[i]! - a[i]!);
        high += boundary[i]! * (c[i]! - b[i]!);
      }
      if (low <= 0 || high <= 0) return low > high ? 1 : 0;
      return low / (low + high);
    },
    /** The boundary once the outcome is fixed, rescaled so that a long chain cannot underflow. */
    fix(depth: number, boundary: Float64Array, index: number): Float64Array {
      const step = contraction[depth]!;
      const next = absorb(step, boundary, between(cumulative[step.view]!, index, index + 1));
      const scale = next.reduce((most, entry) => Math.max(most, Math.abs(entry)), Number.MIN_VALUE);
      return next.map((entry) => entry / scale);
    },
  };
}

/**
 * Shares `shots` among the outcomes one bit at a time, each by its probability given the bits before, so the cost does
 * not grow with the number of possible outcomes. A resampled copy of the data is carried along to measure the noise.
 */
export function countsOf(experiment: Experiment, counts: readonly Counts[], shots: number, random: Random): SewnCounts {
  const width = countClbits(experiment);
  const data = dataOf(experiment, counts, [...new Array<number>(width).keys()]);
  const contraction = experiment.contractions[0]!;
  const [actual, copy] = [conditioner(data, counts), conditioner(data, resampled(counts, random))];
  const sewn: Record<string, number> = {};
  const answer = new Array<string>(width).fill('0');
  let distance = 0;
  // `ratio` is the copy's probability of the bits so far over the actual one.
  type Branch = {
    depth: number;
    index: number;
    shots: number;
    ratio: number;
    boundaries: readonly [Float64Array, Float64Array];
  };
  const stack: Branch[] = [
    { depth: -1, index: 0, shots, ratio: 1, boundaries: [Float64Array.of(1), Float64Array.of(1)] },
  ];
  while (stack.length > 0) {
    const branch = stack.pop()!;
    let [own, copied] = branch.boundaries;
    if (branch.depth >= 0) {
      const { bits, strings } = data.outcomes[contraction[branch.depth]!.view]!;
      bits.forEach(([, place], j) => (answer[place] = strings[branch.index]![j]!));
      [own, copied] = [actual.fix(branch.depth, own, branch.index), copy.fix(branch.depth, copied, branch.index)];
    }
    const depth = branch.depth + 1;
    if (depth === contraction.length) {
      sewn[answer.join('')] = branch.shots;
      distance += (branch.shots / shots) * Math.max(0, 1 - branch.ratio);
      continue;
    }
    const { strings } = data.outcomes[contraction[depth]!.view]!;
    const share = (from: number, to: number, n: number, ratio: number): void => {
      if (n === 0) return;
      if (to - from === 1) return void stack.push({ depth, index: from, shots: n, ratio, boundaries: [own, copied] });
      const middle = splitPoint(strings, from, to);
      const [p, q] = [actual.chance(depth, own, from, middle, to), copy.chance(depth, copied, from, middle, to)];
      // The data are as noisy as shots already, so the share is only rounded at random.
      const low = Math.floor(n * p + random.float());
      share(from, middle, low, (ratio * q) / p);
      share(middle, to, n - low, (ratio * (1 - q)) / (1 - p));
    };
    share(0, strings.length, branch.shots, branch.ratio);
  }
  return { counts: sewn, distance };
}

/** In a range of sorted distinct strings, the first to have a 1 at the first place where they differ. */
function splitPoint(strings: readonly string[], from: number, to: number): number {
  let place = 0;
  while (strings[from]![place] === strings[to - 1]![place]) place++;
  let [low, high] = [from, to - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (strings[middle]![place] === '1') high = middle;
    else low = middle;
  }
  return high;
}
