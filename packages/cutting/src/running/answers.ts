import { combineReports, createRandom, deriveSeed } from '@q/core';
import type { EstimateResult, EstimateTask, SampleResult, SampleTask } from '@q/core';
import { checkCountsFitEstimates, memoryFromCounts } from '@q/core/internal';
import { exactEstimates, exactTasks } from './exact.js';
import { runJobs } from './job.js';
import type { Method } from './method.js';
import { reportFor, withDefaultShots } from './run.js';
import type { Planned, Run } from './run.js';
import { estimateJob, sampleJob } from './tasks.js';
import { countsWarnings, estimateWarnings } from './warnings.js';

export async function estimateFromShots(run: Run, all: readonly Planned<EstimateTask>[]): Promise<EstimateResult[]> {
  const { id, backend, target, options, runOptions } = run;
  checkCountsFitEstimates(id, target);
  const jobs = all.map(({ task, method }, i) =>
    estimateJob(method, task.precision, options, deriveSeed(runOptions.seed, 'task', i)),
  );
  const outputs = await runJobs(backend, jobs, target.limits?.maxShots ?? Infinity, runOptions);
  return outputs.map(({ result: { estimates, circuits }, report }, i) => ({
    ...reportFor(run, all[i]!, report, circuits, estimateWarnings(all[i]!.plan, estimates)),
    estimates,
  }));
}

export async function estimateExactly(run: Run, all: readonly Planned<EstimateTask>[]): Promise<EstimateResult[]> {
  const { backend, target, options, runOptions } = run;
  const width = Math.max(...[options.maxQubits].flat());
  const experiments = all.map(({ method }) => (method as Extract<Method, { kind: 'exact' | 'contracted' }>).experiment);
  const tasks = experiments.map((experiment) =>
    exactTasks(experiment, width, target.features.conditions && target.features.reset),
  );
  const batch = tasks.flat().map(({ circuit, observables }) => ({ circuit, observables }));
  // Only an answer shows whether the backend is exact, so one task goes ahead of the rest.
  let answers = batch.length > 0 ? await backend.estimate(batch.slice(0, 1), runOptions) : [];
  const isExact = (): boolean =>
    answers.every(({ shots, estimates }) => shots === 0 && estimates.every(({ stdError }) => stdError === 0));
  if (isExact() && batch.length > 1) answers = answers.concat(await backend.estimate(batch.slice(1), runOptions));
  if (!isExact()) {
    const results = await estimateFromShots(
      run,
      all.map(({ task, plan }) => withDefaultShots(run, task, plan)),
    );
    const spent = answers.map((answer) => ({ ...answer, warnings: [] }));
    return results.with(0, { ...results[0]!, ...combineReports(run.id, [...spent, results[0]!]) });
  }
  let taken = 0;
  return tasks.map((own, i) => {
    const parts = answers.slice(taken, (taken += own.length));
    const widest = own.reduce((most, { circuit }) => Math.max(most, circuit.numQubits), 0);
    const message = `Exact sewing of gate cuts simulated up to ${widest} qubits, since ${backend.id} has no conditions. Give shots to stay within ${width}.`;
    const warnings = widest > width ? [{ code: 'WIDER_THAN_ASKED', message }] : [];
    return {
      ...reportFor(run, all[i]!, combineReports(run.id, parts), experiments[i]!.variants.length, warnings),
      estimates: exactEstimates(
        experiments[i]!,
        own,
        parts.map(({ estimates }) => estimates),
      ),
    };
  });
}

export async function sampleCut(run: Run, all: readonly Planned<SampleTask>[]): Promise<SampleResult[]> {
  const { backend, target, options, runOptions } = run;
  const jobs = all.map(({ task, method }, i) =>
    sampleJob(method, task.shots, options, deriveSeed(runOptions.seed, 'task', i)),
  );
  const outputs = await runJobs(backend, jobs, target.limits?.maxShots ?? Infinity, runOptions, 'counts');
  return outputs.map(({ result, report }, i) => {
    const { task, plan } = all[i]!;
    const { counts, circuits, distance } = result;
    return {
      ...reportFor(run, all[i]!, report, circuits, countsWarnings(plan, result), { distance }),
      counts,
      registers: plan.registers,
      ...(task.memory && { memory: memoryFromCounts(counts, createRandom(runOptions.seed, 'memory', i)) }),
    };
  });
}
