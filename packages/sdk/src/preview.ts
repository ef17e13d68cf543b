import { resolveParameters } from '@q/circuit/internal';
import { checkEstimateTask } from '@q/core';
import type { Backend, CutReport, EstimateTask, Price, SampleTask, Warning } from '@q/core';
import { checkInteger } from '@q/core/internal';
import { cutting, describeCutPlan, previewCuts } from '@q/cutting';
import type { CutCost, CutPlan } from '@q/cutting';
import { planMeasurements } from '@q/ops/internal';
import type { JobPlan } from '@q/runtime';
import { rehearsal, totalSpending } from '@q/runtime/internal';
import { compiled } from '@q/transpile';
import { toCircuit, toObservables } from './inputs.js';
import type { CircuitInput, ObservablesInput } from './inputs.js';
import { backendByName } from './names.js';
import { DEFAULT_SHOTS } from './run.js';
import type { EstimateOptions } from './run.js';
import { listedBackends, needsCutting, poolOf } from './setup.js';
import type { SetupOptions } from './setup.js';
import { deviceByName, isRemoteName } from './vendors.js';

/** What a run would take. */
export interface Preview {
  readonly backend: string;
  readonly circuits: number;
  /** For a precision, a forecast. */
  readonly shots: number;
  readonly cut?: CutReport;
  /** The jobs that vendors would be sent. */
  readonly jobs?: number;
  /** The fragments and cuts, in words. */
  readonly plan: readonly string[];
  /** For circuits and shots, if the backends state prices; with several backends, at most this. */
  readonly price?: { readonly amount: number; readonly currency: string };
  readonly warnings: readonly Warning[];
}

/** The shots for a precision are those that the maximally mixed state would need. */
function wholeCost(
  task: SampleTask | EstimateTask,
  price: Price | undefined,
): Pick<Preview, 'circuits' | 'shots' | 'price'> {
  let [circuits, shots] = [1, task.shots ?? 0];
  if ('observables' in task && (task.shots ?? task.precision) !== undefined) {
    const { settings } = planMeasurements(task.circuit, task.observables);
    const spreads = task.observables.map(() => 0);
    for (const { observable, terms } of settings.flatMap(({ parts }) => parts)) {
      spreads[observable]! += Math.sqrt(terms.reduce((sum, { coefficient }) => sum + coefficient ** 2, 0));
    }
    circuits = settings.length;
    if (task.precision)
      shots = Math.ceil(spreads.reduce((max, spread) => Math.max(max, (spread / task.precision!) ** 2), 0));
  }
  const amount = circuits * (price?.perCircuit ?? 0) + shots * (price?.perShot ?? 0);
  return { circuits, shots, ...(price && amount > 0 && { price: { amount, currency: price.currency } }) };
}

function cutForecast(plan: CutPlan, cost: CutCost): Omit<Preview, 'backend' | 'warnings'> {
  const { fragments, cuts, gamma, circuits, shots, price } = cost;
  return {
    circuits,
    shots,
    cut: { fragments, cuts, gamma, circuits },
    plan: describeCutPlan(plan),
    ...(price && { price }),
  };
}

/** A backend with the same target, that runs nothing. */
async function standIn(
  backend: string | Backend,
  options: SetupOptions,
  onPlan: (plan: JobPlan) => void,
): Promise<Backend> {
  const { backend: _listed, maxQubits: _width, ...own } = options;
  if (isRemoteName(backend)) return compiled(rehearsal(await deviceByName(backend, own.remote), onPlan, own.remote));
  const local = typeof backend === 'string' ? await backendByName(backend, own) : (backend as Backend);
  return rehearsal({ id: local.id, nominalTarget: await local.target(), encode: () => null }, () => undefined);
}

/** Plans what `sample` would do or, given `observables`, what `estimate` would. It runs nothing. */
export async function preview(
  input: CircuitInput,
  options: EstimateOptions & { readonly observables?: ObservablesInput } = {},
): Promise<Preview> {
  const { observables, shots, precision, parameters, ...setup } = options;
  const { circuit, warnings } = toCircuit(input);
  const task = observables
    ? { circuit, parameters, shots, precision, observables: toObservables(observables, circuit) }
    : { circuit, parameters, shots: shots ?? DEFAULT_SHOTS };
  if (task.observables) checkEstimateTask(task);
  else checkInteger('shots', task.shots, 1);
  resolveParameters(circuit, parameters);
  const plans: JobPlan[] = [];
  const listed = listedBackends(setup);
  const pool = poolOf(await Promise.all(listed.map((one) => standIn(one, setup, (plan) => plans.push(plan)))));
  const { maxQubits, seed = 0, signal } = setup;
  const { plan, cost } = (await needsCutting(circuit, pool, setup)) ? await previewCuts(pool, task, { maxQubits }) : {};
  const forecast =
    plan && cost ? cutForecast(plan, cost) : { ...wholeCost(task, (await pool.target()).price), plan: [] };
  if (!listed.some(isRemoteName)) return { backend: pool.id, ...forecast, warnings };
  // Everything is compiled and encoded as for a real run, so whatever a vendor's client would refuse is refused here.
  const top = plan ? cutting(pool, { maxQubits }) : pool;
  const goal = precision === undefined ? {} : { shots: forecast.shots, precision: undefined };
  const [rehearsed] = await (task.observables
    ? top.estimate([{ ...task, ...goal }], { seed, signal })
    : top.sample([task], { seed, signal }));
  const { price: _forecast, ...rest } = forecast;
  const currencies = new Set(plans.map(({ price }) => price?.currency));
  const { price } = currencies.size === 1 ? totalSpending(plans) : {};
  setup.remote?.budget?.check(pool.id, { ...totalSpending(plans), price });
  const jobs = plans.reduce((sum, one) => sum + one.jobs.length, 0);
  return { backend: pool.id, ...rest, shots: rehearsed!.shots, jobs, ...(price && { price }), warnings };
}
