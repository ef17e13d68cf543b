import type { Backend, EstimateTask, SampleTask } from '@q/core';
import { cutCost, priceOf } from './cost.js';
import type { CutCost } from './cost.js';
import { checkOptions, runsWhole, withinTarget } from './options.js';
import type { CuttingOptions } from './options.js';
import { checkTask, DEFAULT_SHOTS, isDevice, planOf, wantsExact, wholeReport } from './running/run.js';
import type { CutPlan } from './types.js';

/** The plan and the cost of giving `task` to `cutting(backend, options)`, with nothing run. There is no plan if it would run whole. */
export async function previewCuts(
  backend: Backend,
  task: EstimateTask | SampleTask,
  options: CuttingOptions = {},
): Promise<{ readonly plan?: CutPlan; readonly cost: CutCost }> {
  checkOptions(options);
  checkTask(task);
  const target = await backend.target();
  const own = withinTarget(options, target);
  const { shots, precision }: Partial<EstimateTask> =
    wantsExact(task) && isDevice(target) ? { shots: DEFAULT_SHOTS } : task;
  if (runsWhole(task.circuit, own)) {
    const total = task.shots ?? (precision ? Math.ceil(precision ** -2) : 0);
    return { cost: { ...wholeReport(task), method: 'whole', shots: total, ...priceOf(target.price, 1, total) } };
  }
  const plan = planOf(task, own);
  return { plan, cost: cutCost(plan, { ...own, shots, precision, price: target.price }) };
}
