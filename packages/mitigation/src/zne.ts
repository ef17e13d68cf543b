import { dropFinalMeasurements } from '@q/circuit';
import { QError } from '@q/core';
import type { Backend, Circuit, EstimateResult, EstimateTask, PauliSum, RunReport, Warning } from '@q/core';
import { apportion, effectMarker } from '@q/core/internal';
import { extrapolate, extrapolationWeights } from './extrapolation.js';
import type { Extrapolation } from './extrapolation.js';
import { fold } from './folding.js';
import type { Folded, Folding } from './folding.js';
import { checkChoice, checkOptions } from './options.js';
import { estimateInRounds, MARGIN, MAX_ROUNDS, worstError } from './rounds.js';
import type { Procedure } from './rounds.js';

/** Options of `zne`. */
export interface ZneOptions {
  readonly id?: string;
  /** How many times the noise is multiplied: two or more numbers of at least 1. The default is 1, 3 and 5. */
  readonly noiseFactors?: readonly number[];
  /** The default is `richardson`. */
  readonly extrapolation?: Extrapolation;
  /** The default is `gates`. */
  readonly folding?: Folding;
}

/** A point of almost no weight still gets this share of the heaviest one's effort, so that it can be plotted. */
const LEAST_SHARE = 0.05;

/** The value in the maximally mixed state, which noise tends to. */
function identityPart({ terms }: PauliSum): number {
  return terms.reduce((sum, { qubits, coefficient }) => (qubits.length === 0 ? sum + coefficient.re : sum), 0);
}

/** Effort in proportion to each point's |weight| gives the weighted sum its least variance. */
function goalsFor(
  { shots, precision }: EstimateTask,
  weights: readonly number[],
): Pick<EstimateTask, 'shots' | 'precision'>[] {
  const heaviest = Math.max(...weights.map(Math.abs));
  const efforts = weights.map((weight) => Math.max(Math.abs(weight), LEAST_SHARE * heaviest));
  const total = efforts.reduce((a, b) => a + b, 0);
  if (precision !== undefined) return efforts.map((effort) => ({ precision: precision / Math.sqrt(effort * total) }));
  if (shots === undefined) return efforts.map(() => ({}));
  if (shots < weights.length) {
    throw new QError('TOO_FEW_SHOTS', `${weights.length} noise factors need at least as many shots, not ${shots}.`);
  }
  return apportion(shots, efforts, 1).map((share) => ({ shots: share }));
}

function* extrapolateTask(
  task: EstimateTask,
  folded: readonly Folded[],
  wanted: Extrapolation,
): Procedure<EstimateTask, EstimateResult> {
  const { observables, parameters, precision = Infinity } = task;
  const noiseFactors = folded.map(({ noiseFactor }) => noiseFactor);
  if (noiseFactors.some(Number.isNaN)) {
    const reports = yield [task];
    const warnings = [{ code: 'NOT_MITIGATED', message: 'The circuit has no gate to fold, so it ran as it is.' }];
    return { estimates: reports[0]!.estimates, reports, warnings, details: { noiseFactors: [1] } };
  }
  const reports: RunReport[] = [];
  let weights = extrapolationWeights(noiseFactors, wanted);
  for (let round = 1; ; round++) {
    const results = yield goalsFor(task, weights).map((goal, i) => ({
      circuit: folded[i]!.circuit,
      parameters,
      observables,
      ...goal,
    }));
    reports.push(...results);
    const points = observables.map((_, i) => results.map(({ estimates }) => estimates[i]!));
    const fits = points.map((own, i) => extrapolate(noiseFactors, own, wanted, identityPart(observables[i]!)));
    if (worstError(fits) > precision && round < MAX_ROUNDS) {
      // A decay's weights depend on the values, which are known only now.
      weights = weights.map(
        (w, i) => MARGIN * Math.max(Math.abs(w), ...fits.map((fit) => Math.abs(fit.sensitivities[i]!))),
      );
      continue;
    }
    const unfitted = fits.flatMap(({ extrapolation }, i) => (extrapolation === wanted ? [] : i + 1));
    const message = `The values of observable ${unfitted.join(', ')} change sign or are lost in shot noise, so a line was fitted and not a decay.`;
    return {
      estimates: fits.map(({ value, stdError }) => ({ value, stdError })),
      reports,
      warnings: unfitted.length > 0 ? [{ code: 'LINEAR_FALLBACK', message }] : [],
      details: {
        noiseFactors,
        extrapolations: fits.map(({ extrapolation }) => extrapolation),
        values: points.map((own) => own.map(({ value }) => value)),
        stdErrors: points.map((own) => own.map(({ stdError }) => stdError)),
      },
    };
  }
}

/**
 * Zero-noise extrapolation: runs each estimate at several multiples of its noise, made by folding gates, and
 * extrapolates to none. `stdError` is the shot noise of the extrapolated value; what bias remains is not in it.
 * Counts cannot be extrapolated, so `sample` passes through with a warning.
 */
export function zne(backend: Backend, options: ZneOptions = {}): Backend {
  checkOptions('zne', options, ['noiseFactors', 'extrapolation', 'folding']);
  const {
    id = `zne(${backend.id})`,
    noiseFactors = [1, 3, 5],
    extrapolation = 'richardson',
    folding = 'gates',
  } = options;
  checkChoice('extrapolation', extrapolation, ['linear', 'richardson', 'exponential']);
  checkChoice('folding', folding, ['gates', 'entangling', 'circuit']);
  const distinct = new Set(noiseFactors.filter((factor) => Number.isFinite(factor) && factor >= 1));
  if (distinct.size < Math.max(2, noiseFactors.length)) {
    const message = `noiseFactors must be two or more different numbers of at least 1, not [${noiseFactors.join(', ')}].`;
    throw new QError('INVALID_ARGUMENT', message);
  }
  const unmitigated: Warning = {
    code: 'NOT_MITIGATED',
    message: `${id} corrects estimates, and leaves counts as they are.`,
  };

  const marked = effectMarker('extrapolates');
  return {
    id,
    target: async () => marked(await backend.target()),
    async sample(tasks, runOptions) {
      const results = await backend.sample(tasks, runOptions);
      return results.map((result) => ({ ...result, backend: id, warnings: [...result.warnings, unmitigated] }));
    },
    async estimate(tasks, runOptions) {
      const { gates } = await backend.target();
      const sweeps = new Map<Circuit, Folded[]>();
      const foldsOf = (circuit: Circuit): Folded[] => {
        const folded = noiseFactors.map((factor) => fold(dropFinalMeasurements(circuit), factor, folding, gates));
        const reached = folded.map(({ noiseFactor }) => noiseFactor);
        if (reached.some((factor, i) => reached.lastIndexOf(factor) > i)) {
          const message = `The circuit has too few gates for the noise factors ${noiseFactors.join(', ')}: they come to ${reached.join(', ')}. Use odd whole numbers.`;
          throw new QError('INVALID_ARGUMENT', message);
        }
        sweeps.set(circuit, folded);
        return folded;
      };
      return estimateInRounds(
        { id, method: 'zne' },
        tasks,
        runOptions,
        (task) => extrapolateTask(task, sweeps.get(task.circuit) ?? foldsOf(task.circuit), extrapolation),
        (batch, batchOptions) => backend.estimate(batch, batchOptions),
      );
    },
  };
}
