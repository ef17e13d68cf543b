import { QError } from '@q/core';
import type { RunOptions } from '@q/core';
import { createPause } from '@q/core/internal';
import { createLinalgEngine } from '@q/linalg';
import type { LinalgEngine } from '@q/linalg';
import { contract, DEFAULT_MAX_BYTES } from '../contract.js';
import type { ContractOptions } from '../contract.js';
import { planOn, searchRuntime } from '../plan.js';
import type { ContractionPlan } from '../plan.js';
import type { Evaluate } from './sampling.js';

export interface EvaluatorOptions extends Pick<ContractOptions, 'threads' | 'accelerator' | 'scheduler'> {
  readonly float32?: boolean;
  /** Each contraction is sliced to fit in this; by default 2 GiB. */
  readonly maxBytes?: number;
  /** A contraction of more multiplications is refused; by default 10^14, which takes hours. */
  readonly maxCost?: number;
}

/** The contractions behind one result. */
export interface ContractionReport {
  contractions: number;
  multiplications: number;
  /** The largest of their widths. */
  width: number;
}

/** Plans are kept while they have this many tensors in all. */
const CACHED_TENSORS = 200_000;
const SLICES_FOR_SCHEDULER = 16;
/** No search has been seen to gain this many orders of magnitude on the first greedy path. */
const HOPELESS_DIGITS = 25;

/** Contracts networks with one set of kernels, and plans each structure once. Each call of it starts a report. */
export function evaluators(
  options: EvaluatorOptions,
): (run: Pick<RunOptions, 'signal' | 'onProgress'>) => { evaluate: Evaluate; report: ContractionReport } {
  const { threads, accelerator, scheduler, float32 = false, maxBytes = DEFAULT_MAX_BYTES, maxCost = 1e14 } = options;
  if (!(maxCost > 0)) throw new QError('INVALID_ARGUMENT', `maxCost must be a positive number, not ${maxCost}.`);
  const runtime = searchRuntime(threads);
  const plans = new Map<string, ContractionPlan>();
  let cached = 0;
  let engine: LinalgEngine | undefined;
  const checkCost = ({ log10Cost }: ContractionPlan, slack: number): void => {
    if (log10Cost <= Math.log10(maxCost) + slack) return;
    const message = `The best contraction found takes 10^${log10Cost.toFixed(1)} multiplications, over the maxCost of ${maxCost.toExponential()}. Raise it, or try the MPS simulator.`;
    throw new QError('TOO_EXPENSIVE', message, { details: { log10Cost } });
  };
  return ({ signal, onProgress }) => {
    const report = { contractions: 0, multiplications: 0, width: 0 };
    const pause = createPause(signal);
    const evaluate: Evaluate = async ({ network, tensors }) => {
      await pause();
      const key = JSON.stringify(network);
      let plan = plans.get(key);
      if (!plan) {
        if (tensors.length > 200) checkCost(await planOn(runtime, network, { method: 'greedy' }), HOPELESS_DIGITS);
        const minSlices = scheduler ? SLICES_FOR_SCHEDULER : 1;
        plan = await planOn(runtime, network, { minimize: 'time', maxBytes, float32, minSlices, signal, onProgress });
        if (cached > CACHED_TENSORS) plans.clear();
        cached = (plans.size > 0 ? cached : 0) + tensors.length;
        plans.set(key, plan);
      }
      checkCost(plan, 0);
      report.contractions++;
      report.multiplications += Math.round(10 ** plan.log10Cost);
      report.width = Math.max(report.width, plan.width);
      engine ??= createLinalgEngine({ threads, accelerator });
      return contract(plan, tensors, { engine, threads, accelerator, scheduler, float32, signal, onProgress });
    };
    return { evaluate, report };
  };
}
