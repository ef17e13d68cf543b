import { QError } from '@q/core';
import type { Counts, UncorrectedCounts } from '@q/core';
import { correctedParity } from '@q/core/internal';
import type { Experiment } from '../experiment/experiment.js';

/** One variant's shots, grouped into classes that agree on every reading. */
export interface Tally {
  readonly shots: number;
  /** The shots in each class. */
  readonly counts: readonly number[];
  /** Entry r·classes + c is reading r in class c: +1 or −1, or a little more where readout errors are corrected. */
  readonly signs: Int8Array | Float64Array;
  /** Each reading's mean. */
  readonly means: readonly number[];
}

const ONE = 49;

/** The parity of some characters of a bit string, as +1 or −1. */
export function signOf(outcome: string, bits: readonly number[]): number {
  let ones = 0;
  for (let i = 0; i < bits.length; i++) ones ^= outcome.charCodeAt(bits[i]!);
  return 1 - 2 * (ones & 1);
}

/** Refuses a list of counts that is not as long as the experiment's circuits. */
export function checkLength({ variants }: Experiment, counts: readonly unknown[]): void {
  if (counts.length === variants.length) return;
  throw new QError(
    'INVALID_ARGUMENT',
    `The plan has ${variants.length} circuits, but counts came for ${counts.length}.`,
  );
}

/**
 * Shows `visit` each outcome of a circuit, and returns the shots. It refuses counts that cannot be that circuit's.
 * Fractional ones are fine: a weighted merge of backends makes them.
 */
export function forEachOutcome(
  { widths }: Experiment,
  circuit: number,
  counts: Counts,
  visit: (outcome: string, count: number) => void,
): number {
  let shots = 0;
  for (const outcome of Object.keys(counts)) {
    const count = counts[outcome]!;
    let isBits = outcome.length === widths[circuit];
    for (let i = 0; i < outcome.length; i++) isBits &&= (outcome.charCodeAt(i) | 1) === ONE;
    if (!isBits) {
      throw new QError(
        'INVALID_ARGUMENT',
        `Circuit ${circuit} measures ${widths[circuit]} bits, but has the outcome "${outcome}".`,
      );
    }
    if (!Number.isFinite(count) || count < 0) {
      throw new QError(
        'INVALID_ARGUMENT',
        `Circuit ${circuit} has the count ${String(count)}, which is not a number of shots.`,
      );
    }
    visit(outcome, count);
    shots += count;
  }
  if (shots === 0)
    throw new QError('TOO_FEW_SHOTS', `Circuit ${circuit} has no shots. Every circuit needs at least one.`);
  return shots;
}

/** Outcomes are grouped while the signs of all the readings fit in one small integer. */
const MAX_GROUPED_READINGS = 30;

export function tallyOf(experiment: Experiment, variant: number, outcomes: Counts): Tally {
  const { bits } = experiment.readings[variant]!;
  const classOf = new Map<number, number>();
  const examples: string[] = [];
  const counts: number[] = [];
  const shots = forEachOutcome(experiment, variant, outcomes, (outcome, count) => {
    let key = 0;
    if (bits.length > MAX_GROUPED_READINGS) key = examples.length;
    else for (let r = 0; r < bits.length; r++) key = (key << 1) | (signOf(outcome, bits[r]!) >>> 31);
    const known = classOf.get(key);
    if (known !== undefined) return void (counts[known]! += count);
    classOf.set(key, examples.push(outcome) - 1);
    counts.push(count);
  });
  const signs = new Int8Array(bits.length * examples.length);
  const means = bits.map((own, r) => {
    let sum = 0;
    for (let c = 0; c < examples.length; c++)
      sum += counts[c]! * (signs[r * examples.length + c] = signOf(examples[c]!, own));
    return sum / shots;
  });
  return { shots, counts, signs, means };
}

/** The tally of misread shots, whose readings are unbiased. Each outcome of each device is a class of its own. */
export function correctedTally(experiment: Experiment, variant: number, samples: readonly UncorrectedCounts[]): Tally {
  const classes: { outcome: string; count: number; readout: UncorrectedCounts['readout'] }[] = [];
  let shots = 0;
  for (const { counts, readout } of samples) {
    shots += forEachOutcome(experiment, variant, counts, (outcome, count) => classes.push({ outcome, count, readout }));
  }
  const { bits } = experiment.readings[variant]!;
  const signs = new Float64Array(bits.length * classes.length);
  const means = bits.map((own, r) => {
    let sum = 0;
    classes.forEach(({ outcome, count, readout }, c) => {
      sum += count * (signs[r * classes.length + c] = correctedParity(outcome, own, readout));
    });
    return sum / shots;
  });
  return { shots, counts: classes.map(({ count }) => count), signs, means };
}

/** The mean of Σ slopes[r]·(reading r) over the shots, and the sum of its squared deviations. */
export function scatterOf(
  { counts, signs, means }: Tally,
  slopes: readonly number[],
): { mean: number; scatter: number } {
  const classes = counts.length;
  let mean = 0;
  for (let r = 0; r < slopes.length; r++) mean += slopes[r]! * means[r]!;
  let scatter = 0;
  for (let c = 0; c < classes; c++) {
    let deviation = 0;
    for (let r = 0; r < slopes.length; r++) deviation += slopes[r]! * (signs[r * classes + c]! - means[r]!);
    scatter += counts[c]! * deviation * deviation;
  }
  return { mean, scatter };
}

export function addTallies(a: Tally, b: Tally): Tally {
  const [shots, counts] = [a.shots + b.shots, [...a.counts, ...b.counts]];
  const isWhole = a.signs instanceof Int8Array && b.signs instanceof Int8Array;
  const signs = new (isWhole ? Int8Array : Float64Array)(a.signs.length + b.signs.length);
  const means = a.means.map((mean, r) => {
    let at = r * counts.length;
    for (const own of [a, b])
      for (let c = 0; c < own.counts.length; c++) signs[at++] = own.signs[r * own.counts.length + c]!;
    return (a.shots * mean + b.shots * b.means[r]!) / shots;
  });
  return { shots, counts, signs, means };
}
