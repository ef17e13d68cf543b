import { addCounts, QError, totalShots } from '@q/core';
import type { Estimate, EstimateTask, UncorrectedCounts } from '@q/core';
import { apportion, plural, realShots } from '@q/core/internal';
import type { Observed } from '@q/core/internal';
import { mixedVariance, partMoments } from './moments.js';
import type { Moments } from './moments.js';
import type { MeasurementPlan } from './settings.js';

/** For each setting, in the first round of a run to a precision: enough to know its spread to about 5%. */
const PILOT_SHOTS = 200;
/** Aiming this far past the need makes a further round, and its wait in a queue, rare. */
const MARGIN = 1.05;

/** One task's estimate in the making: it asks for shots, round by round, until it has enough. */
export class Estimation {
  readonly #samples: UncorrectedCounts[][];
  readonly #shots: number[];
  /** By setting, then by part. */
  readonly #moments: Moments[][];
  #started = false;

  constructor(
    readonly plan: MeasurementPlan,
    private readonly goal: Pick<EstimateTask, 'shots' | 'precision'>,
    private readonly maxShots: number,
  ) {
    this.#samples = plan.settings.map(() => []);
    this.#shots = plan.settings.map(() => 0);
    this.#moments = plan.settings.map(({ parts }) => parts.map((part) => ({ mean: 0, variance: mixedVariance(part) })));
  }

  /** The shots that each setting should run next; none when the estimate is done. */
  nextRound(): number[] {
    const { shots, precision } = this.goal;
    const first = !this.#started;
    this.#started = true;
    if (this.plan.settings.length === 0) return [];
    if (precision === undefined) return first ? this.#share(shots!) : [];
    if (first) return this.#shots.map(() => PILOT_SHOTS);
    return this.estimates().every(({ stdError }) => stdError <= precision) ? [] : this.#topUp(precision);
  }

  /** Takes in the outcomes of more shots of one setting. */
  record(setting: number, results: readonly Observed[]): void {
    const all = [...this.#samples[setting]!, ...results.flatMap(realShots)];
    const canPool = all.length > 1 && all.every(({ readout }) => readout.length === 0);
    const samples = canPool ? [{ counts: addCounts(all.map(({ counts }) => counts)), readout: [] }] : all;
    this.#samples[setting] = samples;
    this.#shots[setting] = samples.reduce((sum, { counts }) => sum + totalShots(counts), 0);
    this.#moments[setting] = this.plan.settings[setting]!.parts.map((part) => partMoments(part, samples));
  }

  estimates(): Estimate[] {
    const values = [...this.plan.constants];
    const variances = values.map(() => 0);
    this.#eachPart((setting, observable, { mean, variance }) => {
      values[observable]! += mean;
      variances[observable]! += variance / this.#shots[setting]!;
    });
    return values.map((value, i) => ({ value, stdError: Math.sqrt(variances[i]!) }));
  }

  #eachPart(visit: (setting: number, observable: number, moments: Moments) => void): void {
    this.plan.settings.forEach(({ parts }, setting) =>
      parts.forEach(({ observable }, p) => visit(setting, observable, this.#moments[setting]![p]!)),
    );
  }

  /** Shots in proportion to the spread expected of each setting minimise the observables' total variance. */
  #share(shots: number): number[] {
    const needed = this.plan.settings.length;
    if (shots < needed) {
      const message = `The observables need ${needed} measurement bases, which ${plural(shots, 'shot')} cannot cover.`;
      throw new QError('TOO_FEW_SHOTS', message, { details: { shots, needed } });
    }
    const spreads = this.#moments.map((parts) => Math.sqrt(parts.reduce((sum, { variance }) => sum + variance, 0)));
    return apportion(shots, spreads, 1);
  }

  /** An observable with spreads σ reaches precision ε most cheaply with σ·Σσ/ε² shots of each setting. */
  #topUp(precision: number): number[] {
    const spreadSums = this.plan.constants.map(() => 0);
    this.#eachPart((_, observable, { variance }) => (spreadSums[observable]! += Math.sqrt(variance)));
    const wanted = [...this.#shots];
    this.#eachPart((setting, observable, { variance }) => {
      const shots = (MARGIN * Math.sqrt(variance) * spreadSums[observable]!) / precision ** 2;
      wanted[setting] = Math.max(wanted[setting]!, shots);
    });
    const total = wanted.reduce((a, b) => a + b, 0);
    if (!(total <= this.maxShots)) {
      const message =
        `A precision of ${precision} needs about ${total.toPrecision(2)} shots, and the limit is ` +
        `${this.maxShots.toPrecision(2)}. Ask for less precision, or estimate exactly on a simulator.`;
      throw new QError('TOO_EXPENSIVE', message, { details: { shots: total, maxShots: this.maxShots } });
    }
    return wanted.map((shots, setting) => Math.ceil(shots - this.#shots[setting]!));
  }
}
