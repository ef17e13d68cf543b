import type { Counts, Estimate } from '@q/core';
import { correctedReading } from '@q/core/internal';
import type { MeasurementPlan, ObservablePart } from '@q/ops/internal';
import type { BitError, BitErrors } from './bit-errors.js';

/** As in `estimatorFrom`: imagined shots of the maximally mixed state keep a lucky run from claiming no error. */
const PSEUDO_SHOTS = 4;

/** The derivatives of one observable's estimate by a qubit's `oneGivenZero` and `zeroGivenOne`. */
type Slopes = Map<BitError, [number, number]>;

/** What a reading of 0 and of 1 count for, so that their mean is the true ⟨Z⟩, and the logarithmic slopes of those. */
interface Reading {
  readonly error: BitError;
  readonly values: readonly [number, number];
  readonly slopes: readonly [readonly [number, number], readonly [number, number]];
}

function readingOf(error: BitError): Reading {
  const contrast = 1 - error.oneGivenZero - error.zeroGivenOne;
  const offset = error.zeroGivenOne - error.oneGivenZero;
  const slopesOf = (sign: number): [number, number] => [
    1 / contrast + 1 / (sign - offset),
    1 / contrast - 1 / (sign - offset),
  ];
  return {
    error,
    values: [correctedReading(1, error), correctedReading(-1, error)],
    slopes: [slopesOf(1), slopesOf(-1)],
  };
}

/** The mean and one-shot variance of a part. It adds the part's share to `slopes`. */
function correctedMoments(
  { terms }: ObservablePart,
  counts: Counts,
  readings: readonly Reading[],
  slopes: Slopes,
): { mean: number; variance: number; shots: number } {
  // Entry 2j + b sums the terms on bit j over the shots in which it read b.
  const sums = new Float64Array(2 * readings.length);
  const outcomes: [count: number, value: number][] = [];
  for (const bits in counts) {
    const count = counts[bits]!;
    let value = 0;
    for (const { clbits, coefficient } of terms) {
      let product = coefficient;
      for (const clbit of clbits) product *= readings[clbit]!.values[bits.charCodeAt(clbit) & 1]!;
      for (const clbit of clbits) sums[2 * clbit + (bits.charCodeAt(clbit) & 1)]! += count * product;
      value += product;
    }
    outcomes.push([count, value]);
  }
  const shots = outcomes.reduce((sum, [count]) => sum + count, 0);
  const mean = outcomes.reduce((sum, [count, value]) => sum + count * value, 0) / shots;
  const squares = outcomes.reduce((sum, [count, value]) => sum + count * (value - mean) ** 2, 0);
  readings.forEach(({ error, slopes: [ofZero, ofOne] }, j) => {
    const slope = slopes.get(error) ?? [0, 0];
    for (const k of [0, 1] as const) slope[k] += (sums[2 * j]! * ofZero[k] + sums[2 * j + 1]! * ofOne[k]) / shots;
    slopes.set(error, slope);
  });
  const meanSquare = (clbit: number): number => Math.hypot(...readings[clbit]!.values) ** 2 / 2;
  const mixed = terms.reduce(
    (sum, term) => sum + term.clbits.reduce((p, c) => p * meanSquare(c), term.coefficient ** 2),
    0,
  );
  return { mean, variance: (squares + PSEUDO_SHOTS * (mixed + mean ** 2)) / (shots - 1 + PSEUDO_SHOTS), shots };
}

/** The variance that the calibration's own shot noise adds. */
function calibrationVariance(slopes: Slopes): number {
  let variance = 0;
  for (const [{ oneGivenZero, zeroGivenOne, shots }, [byZero, byOne]] of slopes) {
    const binomial = (p: number): number => (p * (1 - p) + 1 / shots) / shots;
    variance += byZero ** 2 * binomial(oneGivenZero) + byOne ** 2 * binomial(zeroGivenOne);
  }
  return variance;
}

/**
 * Unbiased estimates from misread counts; entry i of `runs` is for setting i. Errors on different qubits are taken to
 * be independent, so the inverse of their effect is a product over each term's bits, whatever the circuit's width.
 */
export function correctedEstimates(
  { constants, settings }: MeasurementPlan,
  runs: readonly { readonly counts: Counts; readonly errors: BitErrors }[],
): Estimate[] {
  const totals = constants.map((value) => ({ value, variance: 0, slopes: new Map() as Slopes }));
  settings.forEach(({ parts }, i) => {
    const readings = runs[i]!.errors.map((error) => readingOf(error!));
    for (const part of parts) {
      const total = totals[part.observable]!;
      const { mean, variance, shots } = correctedMoments(part, runs[i]!.counts, readings, total.slopes);
      total.value += mean;
      total.variance += variance / shots;
    }
  });
  return totals.map(({ value, variance, slopes }) => ({
    value,
    stdError: Math.sqrt(variance + calibrationVariance(slopes)),
  }));
}
