import {
  addCounts,
  checkEstimateTask,
  combineReports,
  deriveSeed,
  QError,
  resolveSeed,
  throwIfAborted,
  totalShots,
} from '@q/core';
import type { Backend, EstimateResult, Progress, RunOptions, Sampler, SampleResult } from '@q/core';
import { checkInteger } from '@q/core/internal';
import { estimatorFrom } from '@q/ops';
import { localBackend } from '../local.js';
import type { BackendOptions } from '../options.js';
import { hasChannels, intoPieces } from './pieces.js';
import type { Task } from './pieces.js';
import { portableOptions, runTasks, simulationWork, toSimulation } from './work.js';
import type { Result } from './work.js';

function joined(blocks: readonly Result[]): Result {
  if (blocks.length === 1) return blocks[0]!;
  const samples = blocks as SampleResult[];
  const { backend, registers, memory } = samples[0]!;
  return {
    ...combineReports(backend, samples),
    counts: addCounts(samples.map(({ counts }) => counts)),
    registers,
    ...(memory && { memory: samples.flatMap((block) => block.memory!) }),
  };
}

function answers(task: Task, result: Result | undefined): boolean {
  if (!Array.isArray(result?.warnings)) return false;
  if ('observables' in task) return (result as EstimateResult).estimates?.length === task.observables.length;
  return totalShots((result as SampleResult).counts ?? {}) === task.shots;
}

/** A simulator or bare fake device whose batches run in pieces: here, or through `options.scheduler`. */
export function scheduled(name: string, options: BackendOptions): Backend {
  const local = localBackend(name, options);
  const { scheduler, threads, accelerator } = options;
  const hasNoiseModel = options.noise !== undefined || name.startsWith('fake:');
  const work = simulationWork({ threads, accelerator });

  async function runPieces(
    pieces: readonly Task[][],
    { seed: given, signal, onProgress }: RunOptions,
  ): Promise<Result[][]> {
    throwIfAborted(signal);
    const root = resolveSeed(given);
    const seedOf = (i: number): number => (i === 0 ? root : deriveSeed(root, 'piece', i));
    if (scheduler) {
      const portable = portableOptions(options);
      const inputs = pieces.map((tasks, i) => toSimulation(name, portable, tasks, seedOf(i)));
      const outputs = await scheduler.map(work, inputs, { signal, onProgress });
      if (pieces.every((tasks, i) => tasks.every((task, k) => answers(task, outputs[i]?.[k])))) return outputs;
      throw new QError('BACKEND_FAILED', 'A worker returned results that do not fit their tasks.');
    }
    const outputs: Result[][] = [];
    const overall = (event: Progress): void =>
      onProgress!({ ...event, done: outputs.length + event.done / (event.total || 1), total: pieces.length });
    for (const [i, tasks] of pieces.entries()) {
      outputs.push(
        await runTasks(local, tasks, {
          seed: seedOf(i),
          signal,
          onProgress: onProgress && (pieces.length > 1 ? overall : onProgress),
        }),
      );
    }
    return outputs;
  }

  async function run(tasks: readonly Task[], runOptions: RunOptions = {}): Promise<Result[]> {
    for (const task of tasks) {
      if ('observables' in task) checkEstimateTask(task);
      else checkInteger('shots', task.shots, 1);
    }
    const pieces = intoPieces(tasks, hasNoiseModel);
    const outputs = await runPieces(
      pieces.map((parts) => parts.map(({ task }) => task)),
      runOptions,
    );
    const blocks = tasks.map((): Result[] => []);
    pieces.forEach((parts, i) => parts.forEach(({ index }, k) => blocks[index]!.push(outputs[i]![k]!)));
    return blocks.map(joined);
  }

  const sampler: Sampler = { id: local.id, target: () => local.target(), sample: run as Sampler['sample'] };
  const fromShots = estimatorFrom(sampler);
  return {
    ...local,
    ...sampler,
    // Noisy shots are estimated from here, so that their trajectories can be spread too.
    estimate: (tasks, runOptions) =>
      tasks.every(
        (task) => (task.shots ?? task.precision) !== undefined && (hasNoiseModel || hasChannels(task.circuit)),
      )
        ? fromShots.estimate(tasks, runOptions)
        : (run(tasks, runOptions) as Promise<EstimateResult[]>),
  };
}
