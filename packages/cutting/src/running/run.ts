import { bindAll } from '@q/circuit';
import { checkEstimateTask } from '@q/core';
import type { Backend, CutReport, EstimateTask, RunOptions, RunReport, SampleTask, Target, Warning } from '@q/core';
import { checkInteger, uniqueWarnings } from '@q/core/internal';
import { reportOf } from '../cost.js';
import { withinTarget } from '../options.js';
import type { CuttingOptions } from '../options.js';
import { countCuts } from '../planning/describe.js';
import { planCuts } from '../planning/plan.js';
import type { CutPlan } from '../types.js';
import { chooseMethod } from './method.js';
import type { Method } from './method.js';
import { methodWarnings } from './warnings.js';

/** What one call of the cutter works with. */
export interface Run {
  readonly id: string;
  readonly backend: Backend;
  readonly target: Target;
  readonly options: ReturnType<typeof withinTarget>;
  readonly runOptions: RunOptions & { readonly seed: number };
}

export interface Planned<Task> {
  readonly task: Task;
  readonly plan: CutPlan;
  readonly method: Method;
  readonly warnings: readonly Warning[];
}

/** For an estimate with neither shots nor a precision, from a backend that cannot answer exactly. */
export const DEFAULT_SHOTS = 100_000;

/** A backend that bills or queues is a device, and is not asked for exact answers: it would spend shots on each. */
export const isDevice = ({ price, queue }: Target): boolean => price !== undefined || queue !== undefined;

export const wantsExact = (task: EstimateTask | SampleTask): boolean =>
  task.shots === undefined && !('precision' in task && task.precision !== undefined);

export function checkTask(task: EstimateTask | SampleTask): void {
  if ('observables' in task) checkEstimateTask(task);
  else checkInteger('shots', task.shots, 1);
}

export function planOf(task: EstimateTask | SampleTask, options: CuttingOptions): CutPlan {
  return planCuts(bindAll(task.circuit, task.parameters), {
    ...options,
    observables: 'observables' in task ? task.observables : undefined,
  });
}

export function withDefaultShots<Task>({ backend, options }: Run, task: Task, plan: CutPlan): Planned<Task> {
  const message = `${backend.id} cannot estimate exactly, so the fragments took ${DEFAULT_SHOTS} shots. Give shots or a precision.`;
  return {
    task,
    plan,
    method: chooseMethod(plan, { shots: DEFAULT_SHOTS }, options),
    warnings: [{ code: 'DEFAULT_SHOTS', message }],
  };
}

export function planned<Task extends EstimateTask | SampleTask>(run: Run, task: Task): Planned<Task> {
  const plan = planOf(task, run.options);
  if (wantsExact(task) && isDevice(run.target)) return withDefaultShots(run, task, plan);
  const method = chooseMethod(plan, task, run.options);
  return { task, plan, method, warnings: methodWarnings(method, task.shots) };
}

export function reportFor(
  { id }: Run,
  { plan, method, warnings }: Planned<unknown>,
  inner: RunReport,
  circuits: number,
  more: readonly Warning[],
  figures = {},
): RunReport {
  const counted = (kind: string): number => countCuts({ cuts: plan.cuts.filter((cut) => cut.kind === kind) });
  const cutting = {
    method: method.kind,
    wireCuts: counted('wire'),
    gateCuts: counted('gate'),
    proven: plan.proven,
    ...figures,
  };
  return {
    ...inner,
    backend: id,
    warnings: uniqueWarnings([...warnings, ...inner.warnings, ...more]),
    cut: reportOf(plan, method, circuits),
    details: { ...inner.details, cutting },
  };
}

export function wholeReport({ circuit }: EstimateTask | SampleTask): CutReport {
  return { fragments: [{ qubits: circuit.numQubits }], cuts: 0, gamma: 1, circuits: 1 };
}
