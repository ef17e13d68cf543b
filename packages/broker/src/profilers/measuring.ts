import { depth, flatten } from '@q/circuit';
import { deriveSeed, QError } from '@q/core';
import type { Sampler, SplitCandidate } from '@q/core';
import type { Profile, Profiler, ProfilerContext } from '../contracts.js';
import { calibrationProfiler } from './calibration.js';
import type { CalibrationProfilerOptions } from './calibration.js';
import { measureProfile } from './measure.js';
import type { MeasuredProfile, MeasureProfileOptions } from './measure.js';
import { checkTable, entryFor } from './table.js';

/** Options of `measuringProfiler`. */
export interface MeasuringProfilerOptions
  extends CalibrationProfilerOptions, Pick<MeasureProfileOptions, 'qubits' | 'shots' | 'now'> {
  /** Earlier measurements, by backend id or target name. These backends are not measured again. */
  readonly known?: Readonly<Record<string, MeasuredProfile>>;
  /** Hears of each new measurement, so that it can be kept. */
  readonly onMeasured?: (id: string, profile: MeasuredProfile) => void | Promise<void>;
}

/**
 * Measures each backend once with `measureProfile`, which spends shots. A circuit of depth d, with its custom gates
 * opened, then has fidelity (1 − error_per_depth)^d and waits as long as the probes took. Execution time and cost are
 * those of `calibrationProfiler`.
 */
export function measuringProfiler(options: MeasuringProfilerOptions = {}): Profiler {
  const { known = {}, onMeasured, qubits, shots, now } = options;
  checkTable(known, ['error_per_depth', 'average_time']);
  const [faulty] = Object.entries(known).find(([, profile]) => profile.error_per_depth > 1) ?? [];
  if (faulty) throw new QError('INVALID_ARGUMENT', `The profile of ${faulty} has an "error_per_depth" above 1.`);
  const fromTarget = calibrationProfiler(options);
  const measured = new WeakMap<Sampler, Promise<MeasuredProfile>>();

  const measure = async ({ id, sampler }: SplitCandidate, { seed, signal, warn }: ProfilerContext) => {
    warn({ code: 'PROFILING_SHOTS', message: `Profiling ${id} spent shots that the result does not count.` });
    const profile = await measureProfile(sampler, {
      qubits,
      shots,
      now,
      signal,
      seed: deriveSeed(seed, 'profile', id),
    });
    await onMeasured?.(id, profile);
    return profile;
  };
  const figuresOf = async (candidate: SplitCandidate, context: ProfilerContext): Promise<MeasuredProfile> => {
    const { sampler } = candidate;
    const figures = entryFor(known, candidate) ?? measured.get(sampler);
    if (figures) return figures;
    const pending = measure(candidate, context);
    measured.set(sampler, pending);
    pending.catch(() => measured.delete(sampler));
    return pending;
  };

  return async (circuit, candidates, context) => {
    const figures = context.figures.filter((figure) => figure !== 'fidelity' && figure !== 'waiting_time');
    const bases = await fromTarget(circuit, candidates, { ...context, figures });
    const layers = depth(flatten(circuit));
    const all = await Promise.all(candidates.map((candidate) => figuresOf(candidate, context)));
    return all.map(({ error_per_depth, average_time }, i): Profile => {
      const fidelity = (1 - error_per_depth) ** layers;
      return (n) => ({ ...bases[i]!(n), fidelity, waitingTime: average_time });
    });
  };
}
