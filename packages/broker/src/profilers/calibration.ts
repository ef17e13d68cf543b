import { forecast } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Price, SplitCandidate } from '@q/core';
import type { Profile, Profiler, ProfilerContext } from '../contracts.js';
import type { Figure } from '../language/syntax.js';
import { entryFor } from './table.js';

/** Options of `calibrationProfiler`. */
export interface CalibrationProfilerOptions {
  /** By backend id or target name. They replace the targets' own. */
  readonly prices?: Readonly<Record<string, Price>>;
  /** The seconds that a device rests between shots, by default 250 µs. */
  readonly repetitionDelay?: number;
}

/**
 * Quotes from what each target says of itself, and runs nothing. Fidelity is the chance that a shot meets no error,
 * time comes from gate and readout durations, cost from the price, and the wait from the queue.
 */
export function calibrationProfiler({
  prices = {},
  repetitionDelay = 250e-6,
}: CalibrationProfilerOptions = {}): Profiler {
  if (!(repetitionDelay >= 0 && Number.isFinite(repetitionDelay))) {
    throw new QError('INVALID_ARGUMENT', `repetitionDelay must be at least 0 seconds, not ${repetitionDelay}.`);
  }
  const priceOf = (candidate: SplitCandidate): Price | undefined =>
    entryFor(prices, candidate) ?? candidate.target.price;

  return (circuit, candidates, context) => {
    const currencies = new Set(candidates.flatMap((candidate) => priceOf(candidate)?.currency ?? []));
    if (currencies.size > 1 && context.figures.includes('cost')) {
      const message = `Prices in ${[...currencies].join(' and ')} do not add up. Give the profiler prices in one currency.`;
      throw new QError('INVALID_ARGUMENT', message);
    }
    return candidates.map((candidate): Profile => {
      const { calibration, queue, limits } = candidate.target;
      const price = priceOf(candidate);
      if (!price) assume(context, candidate, 'cost', 'has no price, so it counts as free');
      if (!calibration) assume(context, candidate, 'fidelity', 'has no calibration, so it counts as ideal');
      if (!calibration) assume(context, candidate, 'execution_time', 'has no calibration, so its gates take no time');
      if (queue?.waitSeconds === undefined) assume(context, candidate, 'waiting_time', 'gives no wait, so it has none');
      const { fidelity, seconds } = forecast(circuit, candidate.target);
      const { perCircuit = 0, perShot = 0, perSecond = 0 } = price ?? {};
      return (shots) => {
        const executionTime = shots * (seconds + repetitionDelay);
        const jobs = Math.ceil(shots / (limits?.maxShots ?? shots));
        const cost = perCircuit * jobs + perShot * shots + perSecond * executionTime;
        return { cost, executionTime, waitingTime: queue?.waitSeconds ?? 0, fidelity };
      };
    });
  };
}

function assume({ figures, warn }: ProfilerContext, { id }: SplitCandidate, figure: Figure, what: string): void {
  if (figures.includes(figure)) warn({ code: 'FIGURE_ASSUMED', message: `${id} ${what}.` });
}
