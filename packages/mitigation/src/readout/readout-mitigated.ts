import { resolveParameters } from '@q/circuit/internal';
import { addCounts, deriveSeed, QError, resolveSeed, totalShots } from '@q/core';
import type {
  Backend,
  Counts,
  EstimateTask,
  RunReport,
  Sampler,
  SampleResult,
  SampleTask,
  Target,
  Warning,
} from '@q/core';
import { apportion, checkInteger, checkStack, effectMarker, plural } from '@q/core/internal';
import { planMeasurements } from '@q/ops/internal';
import { checkChoice, checkOptions } from '../options.js';
import { estimateInRounds, MARGIN, MAX_ROUNDS, reportOf, worstError } from '../rounds.js';
import type { Procedure } from '../rounds.js';
import { correctedDistribution, nearestCounts } from './distribution.js';
import { correctedEstimates } from './expectation.js';
import { DEFAULT_SHOTS, sampleWithErrors } from './misread.js';
import type { Misread, ReadoutMitigatedOptions } from './misread.js';

const PILOT_SHOTS_PER_BASIS = 500;
const MAX_SHOTS = 1e10;

const RECONSTRUCTED: Warning = {
  code: 'MITIGATED_COUNTS',
  message: 'These counts are a reconstruction, and noisier than as many real shots. For an error bar, use estimate().',
};

const MEASURED: Warning = {
  code: 'CALIBRATION_NOISE',
  message:
    'The readout errors were measured with shots, whose noise is in no error bar made from these counts. Give the errors, or many calibrationShots.',
};

function* correctTask(task: EstimateTask, id: string, gates: Target['gates']): Procedure<SampleTask, Misread> {
  const { circuit, parameters, observables, precision } = task;
  resolveParameters(circuit, parameters);
  const plan = planMeasurements(circuit, observables, gates);
  const bases = plan.settings.length;
  if (bases === 0) return { estimates: correctedEstimates(plan, []), reports: [], details: { calibrationShots: 0 } };
  let shots = task.shots ?? Math.max(precision ? 0 : DEFAULT_SHOTS, PILOT_SHOTS_PER_BASIS * bases);
  if (shots < bases) {
    throw new QError(
      'TOO_FEW_SHOTS',
      `The observables need ${bases} measurement bases, which ${plural(shots, 'shot')} cannot cover.`,
    );
  }
  const message = `${id} cannot estimate exactly, so it took ${shots} shots. Give shots or a precision.`;
  const warnings = task.shots || precision ? [] : [{ code: 'DEFAULT_SHOTS', message }];
  const spreads = plan.settings.map(({ parts }) =>
    Math.sqrt(parts.flatMap(({ terms }) => terms).reduce((sum, { coefficient }) => sum + coefficient ** 2, 0)),
  );
  const reports: RunReport[] = [];
  let pooled: Counts[] = [];
  let calibrationShots = 0;
  for (let round = 1, spent = 0; ; round++) {
    const shares = apportion(shots, spreads, 1);
    const results = yield plan.settings.map((setting, i) => ({
      circuit: setting.circuit,
      parameters,
      shots: shares[i]!,
    }));
    reports.push(...results);
    spent += shots;
    calibrationShots += results[0]!.calibrationShots;
    pooled = results.map(({ counts }, i) => addCounts([pooled[i] ?? {}, counts]));
    const runs = results.map(({ errors }, i) => ({ counts: pooled[i]!, errors }));
    const estimates = correctedEstimates(plan, runs);
    const excess = (worstError(estimates) / (precision ?? Infinity)) ** 2;
    if (excess <= 1 || round === MAX_ROUNDS) return { estimates, reports, warnings, details: { calibrationShots } };
    // Each round measures the errors afresh with shots like its own, so no round is smaller than the one before.
    shots = Math.max(shots, Math.ceil(spent * (MARGIN * excess - 1)));
    if (!(shots <= MAX_SHOTS)) {
      const cost = `A precision of ${precision} needs about ${shots.toPrecision(2)} shots once readout is corrected.`;
      throw new QError('TOO_EXPENSIVE', `${cost} Ask for less precision.`, { details: { shots } });
    }
  }
}

/**
 * Takes each qubit's readout error out of the results, at any width. Estimates are unbiased, and their `stdError`
 * includes the shot noise that the correction magnifies and that of measuring the errors. Counts become those of the
 * nearest true distribution. It needs physical qubits: use `compiled(readoutMitigated(device))`.
 */
export function readoutMitigated(backend: Sampler, options: ReadoutMitigatedOptions = {}): Backend {
  checkOptions('readoutMitigated', options, ['errors', 'calibrationShots']);
  const { id = `readoutMitigated(${backend.id})`, errors, calibrationShots } = options;
  if (errors !== undefined && !Array.isArray(errors)) checkChoice('errors', errors as string, ['target', 'measure']);
  if (calibrationShots !== undefined) checkInteger('calibrationShots', calibrationShots, 1);
  const physicalTarget = async (): Promise<Target> => {
    const target = await backend.target();
    checkStack(id, 'corrects the raw readings of physical qubits', target, [
      'cuts',
      'movesQubits',
      'correctsReadout',
      'extrapolates',
    ]);
    return target;
  };
  const marked = effectMarker('correctsReadout');

  return {
    id,
    target: async () => marked(await physicalTarget()),
    async sample(tasks, runOptions) {
      for (const { shots, memory } of tasks) {
        checkInteger('shots', shots, 1);
        if (memory)
          throw new QError('UNSUPPORTED', `${id} corrects a distribution, so it cannot return each shot's outcome.`);
      }
      const seed = deriveSeed(resolveSeed(runOptions?.seed), 'readout');
      const results = await sampleWithErrors(backend, await physicalTarget(), options, tasks, { ...runOptions, seed });
      const corrected: SampleResult[] = [];
      for (const result of results) {
        const distribution = await correctedDistribution(result.counts, result.errors, runOptions?.signal);
        const details = { ...distribution, calibrationShots: result.calibrationShots };
        const warnings = result.calibrationShots > 0 ? [RECONSTRUCTED, MEASURED] : [RECONSTRUCTED];
        const readout = result.errors.map((error) =>
          error ? { oneGivenZero: error.oneGivenZero, zeroGivenOne: error.zeroGivenOne } : null,
        );
        corrected.push({
          ...reportOf(id, 'readout', { reports: [result], warnings, details }),
          uncorrected: [{ counts: result.counts, readout }],
          counts: nearestCounts(distribution.quasiProbabilities, totalShots(result.counts)),
          registers: result.registers,
        });
      }
      return corrected;
    },
    async estimate(tasks, runOptions) {
      const target = await physicalTarget();
      return estimateInRounds(
        { id, method: 'readout' },
        tasks,
        runOptions,
        (task) => correctTask(task, id, target.gates),
        (batch, batchOptions) => sampleWithErrors(backend, target, options, batch, batchOptions),
      );
    },
  };
}
