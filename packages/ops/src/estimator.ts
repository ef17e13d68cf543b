import { resolveParameters } from '@q/circuit/internal';
import {
  checkEstimateTask,
  combineReports,
  deriveSeed,
  QError,
  resolveSeed,
  throwIfAborted,
  totalShots,
} from '@q/core';
import type {
  Backend,
  Circuit,
  EstimateResult,
  EstimateTask,
  Estimator,
  GateName,
  PauliSum,
  RunReport,
  Sampler,
  SampleResult,
  SampleTask,
} from '@q/core';
import { apportion, asEstimateReport, checkCountsFitEstimates } from '@q/core/internal';
import { Estimation } from './estimation.js';
import { planMeasurements } from './settings.js';
import type { MeasurementPlan } from './settings.js';

/** Options of `estimatorFrom` and `backendFrom`. */
export interface EstimatorOptions {
  /** Answers the tasks that give neither shots nor a precision. Without it they get 4096 shots and a warning. */
  readonly exact?: Estimator['estimate'];
  /** A task whose precision would take more shots than this is refused after its pilot run. By default 10^10. */
  readonly maxShots?: number;
}

const DEFAULT_SHOTS = 4096;
const DEFAULT_SHOTS_PER_SETTING = 100;

const isExact = ({ shots, precision }: EstimateTask): boolean => shots === undefined && precision === undefined;

/** Plans once for a sweep, so that the sampler sees the same circuit objects and prepares each once. */
function planner(gates: readonly GateName[] | undefined): (task: EstimateTask) => MeasurementPlan {
  const latest = new Map<Circuit, { observables: readonly PauliSum[]; plan: MeasurementPlan }>();
  return ({ circuit, observables }) => {
    const known = latest.get(circuit);
    if (known?.observables.length === observables.length && known.observables.every((o, i) => o === observables[i])) {
      return known.plan;
    }
    const plan = planMeasurements(circuit, observables, gates);
    latest.set(circuit, { observables, plan });
    return plan;
  };
}

function checkResults(sampler: Sampler, tasks: readonly SampleTask[], results: readonly SampleResult[]): void {
  const fits = ({ counts }: SampleResult, i: number): boolean =>
    totalShots(counts) > 0 && Object.keys(counts).every((bits) => bits.length === tasks[i]!.circuit.numClbits);
  if (results.length !== tasks.length || !results.every(fits)) {
    throw new QError('BACKEND_FAILED', `${sampler.id} returned counts that do not fit the circuits it was sent.`);
  }
}

function fromShots(sampler: Sampler, maxShots: number): Estimator['estimate'] {
  return async (tasks, options = {}) => {
    const seed = resolveSeed(options.seed);
    const target = await sampler.target();
    checkCountsFitEstimates(sampler.id, target);
    const { gates, limits } = target;
    const planOf = planner(gates);
    const runs = tasks.map((task) => {
      resolveParameters(task.circuit, task.parameters);
      const plan = planOf(task);
      const shots = Math.max(DEFAULT_SHOTS, DEFAULT_SHOTS_PER_SETTING * plan.settings.length);
      const message = `${sampler.id} cannot estimate exactly, so it took ${shots} shots. Give shots or a precision.`;
      const defaulted = isExact(task) && plan.settings.length > 0;
      const reports: RunReport[] = [
        { backend: sampler.id, shots: 0, warnings: defaulted ? [{ code: 'DEFAULT_SHOTS', message }] : [] },
      ];
      return { task, reports, estimation: new Estimation(plan, defaulted ? { shots } : task, maxShots) };
    });
    for (let round = 0; ; round++) {
      throwIfAborted(options.signal);
      const requests = runs.flatMap((run) =>
        run.estimation.nextRound().flatMap((total, setting) => {
          if (total === 0) return [];
          const { circuit } = run.estimation.plan.settings[setting]!;
          const sizes = apportion(total, new Array(Math.ceil(total / (limits?.maxShots ?? total))).fill(1));
          return { run, setting, pieces: sizes.map((shots) => ({ circuit, parameters: run.task.parameters, shots })) };
        }),
      );
      if (requests.length === 0) break;
      const batch = requests.flatMap(({ pieces }) => pieces);
      const results = await sampler.sample(batch, { ...options, seed: deriveSeed(seed, 'round', round) });
      checkResults(sampler, batch, results);
      let end = 0;
      for (const { run, setting, pieces } of requests) {
        const own = results.slice(end, (end += pieces.length));
        run.estimation.record(setting, own);
        for (const result of own) run.reports.push(asEstimateReport(result));
      }
    }
    return runs.map(({ reports, estimation }) => ({
      ...combineReports(sampler.id, reports),
      estimates: estimation.estimates(),
    }));
  };
}

/**
 * Estimates from a sampler's shots. Terms that commute qubit-wise share shots, and `stdError` includes their covariance.
 * For a `precision`, a pilot run measures each basis's spread, and further rounds run until every observable reaches it.
 */
export function estimatorFrom(sampler: Sampler, { exact, maxShots = 1e10 }: EstimatorOptions = {}): Estimator {
  return {
    id: sampler.id,
    async estimate(tasks, options) {
      for (const task of tasks) checkEstimateTask(task);
      const results = new Array<EstimateResult>(tasks.length);
      for (const method of [exact, fromShots(sampler, maxShots)]) {
        const own = [...tasks.keys()].filter((i) => (exact !== undefined && isExact(tasks[i]!)) === (method === exact));
        if (!method || own.length === 0) continue;
        const batch = own.map((i) => tasks[i]!);
        (await method(batch, options)).forEach((result, k) => (results[own[k]!] = result));
      }
      return results;
    },
  };
}

/** The sampler together with `estimatorFrom` it. */
export function backendFrom(sampler: Sampler, options?: EstimatorOptions): Backend {
  return {
    ...estimatorFrom(sampler, options),
    target: () => sampler.target(),
    sample: (tasks, runOptions) => sampler.sample(tasks, runOptions),
  };
}
