import { MAX_WIDTH } from '@q/circuit/internal';
import { resolveSeed } from '@q/core';
import type { Backend, EstimateResult, EstimateTask, RunOptions, RunReport, SampleTask } from '@q/core';
import { createPause, effectsOf } from '@q/core/internal';
import { checkOptions, runsWhole, withinTarget } from './options.js';
import type { CuttingOptions } from './options.js';
import { estimateExactly, estimateFromShots, sampleCut } from './running/answers.js';
import { checkTask, planned, wholeReport } from './running/run.js';
import type { Planned, Run } from './running/run.js';

/** Answers each item by the first function if it passes `test`, and else by the second, with one call of each. */
async function eitherWay<Item, Result>(
  items: readonly Item[],
  test: (item: Item) => boolean,
  ...ways: ((items: Item[]) => Promise<Result[]>)[]
): Promise<Result[]> {
  const passes = items.map(test);
  const results = new Array<Result>(items.length);
  for (const [way, answer] of ways.entries()) {
    const own = [...items.keys()].filter((i) => passes[i] === (way === 0));
    if (own.length > 0) (await answer(own.map((i) => items[i]!))).forEach((result, k) => (results[own[k]!] = result));
  }
  return results;
}

/** Plans every task before any runs, so that a hopeless one is refused before a shot is spent. */
async function answerAll<Task extends EstimateTask | SampleTask, Result extends RunReport>(
  run: Run,
  tasks: readonly Task[],
  cut: (planned: Planned<Task>[]) => Promise<Result[]>,
  whole: (tasks: Task[]) => Promise<Result[]>,
): Promise<Result[]> {
  tasks.forEach(checkTask);
  const pause = createPause(run.runOptions.signal);
  const plans: (Planned<Task> | undefined)[] = [];
  for (const task of tasks) {
    await pause();
    plans.push(runsWhole(task.circuit, run.options) ? undefined : planned(run, task));
  }
  return eitherWay(
    [...tasks.keys()],
    (i) => plans[i] !== undefined,
    (own) => cut(own.map((i) => plans[i]!)),
    async (own) =>
      (await whole(own.map((i) => tasks[i]!))).map((result, k) => ({
        cut: wholeReport(tasks[own[k]!]!),
        ...result,
        backend: run.id,
      })),
  );
}

/**
 * A backend that cuts each circuit into fragments that `backend` can hold, runs them there, and sews the results.
 * A circuit that fits and has no cut marked is passed on whole.
 */
export function cutting(backend: Backend, options: CuttingOptions = {}): Backend {
  checkOptions(options);
  const id = options.id ?? `cutting(${backend.id})`;
  const start = async (runOptions: RunOptions = {}): Promise<Run> => {
    const target = await backend.target();
    return {
      id,
      backend,
      target,
      options: withinTarget(options, target),
      runOptions: { ...runOptions, seed: resolveSeed(runOptions.seed) },
    };
  };
  return {
    id,
    async target() {
      const inner = await backend.target();
      const { features, price, queue } = inner;
      const effects = effectsOf([inner], 'cuts');
      return { name: id, numQubits: MAX_WIDTH, features, ...effects, ...(price && { price }), ...(queue && { queue }) };
    },
    async estimate(tasks, runOptions) {
      const run = await start(runOptions);
      const cut = (all: Planned<EstimateTask>[]): Promise<EstimateResult[]> =>
        eitherWay(
          all,
          ({ method }) => method.kind === 'exact',
          (own) => estimateExactly(run, own),
          (own) => estimateFromShots(run, own),
        );
      return answerAll(run, tasks, cut, (whole) => backend.estimate(whole, run.runOptions));
    },
    async sample(tasks, runOptions) {
      const run = await start(runOptions);
      return answerAll(
        run,
        tasks,
        (all) => sampleCut(run, all),
        (whole) => backend.sample(whole, run.runOptions),
      );
    },
  };
}
