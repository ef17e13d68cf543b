import { deriveSeed, QError } from '@q/core';
import type { Circuit, PauliSum } from '@q/core';
import { vqe, withStableSeed } from './vqe.js';
import type { VqeOptions, VqeResult } from './vqe.js';
import { runWorkflow } from './workflow.js';
import type { WorkflowReport } from './workflow.js';

/** Options of `vqeSweep`. Those of `vqe` apply to each run. */
export interface VqeSweepOptions<Problem> extends Omit<VqeOptions, 'hamiltonian' | 'ansatz'> {
  /** Such as one molecule at several geometries. */
  readonly problems: readonly Problem[];
  /** By name, what makes each ansatz for a problem. */
  readonly ansatze: Readonly<Record<string, (problem: Problem) => Circuit>>;
}

/** Every run of a sweep, and the best. */
export interface VqeSweepResult extends WorkflowReport {
  /** `problem` is a position in the list. */
  readonly runs: readonly (VqeResult & { readonly ansatz: string; readonly problem: number })[];
  /** The run with the lowest energy. */
  readonly best: VqeSweepResult['runs'][number];
}

/** VQE for each ansatz on each problem, one run after another. */
export function vqeSweep<Problem extends { readonly hamiltonian: PauliSum }>({
  problems,
  ansatze,
  ...options
}: VqeSweepOptions<Problem>): Promise<VqeSweepResult> {
  return runWorkflow(withStableSeed(options), async (workflow) => {
    const cases = Object.entries(ansatze).flatMap(([name, make]) =>
      problems.map((problem, index) => ({ name, make, problem, index })),
    );
    if (cases.length === 0) throw new QError('INVALID_ARGUMENT', 'A sweep needs a problem and an ansatz.');
    const runs = [];
    for (const { name, make, problem, index } of cases) {
      const finished: number = runs.length;
      const found = await vqe({
        ...{ ...options, hamiltonian: problem.hamiltonian, ansatz: make(problem) },
        ...{ seed: deriveSeed(workflow.seed, name, index), signal: workflow.signal },
        onProgress: ({ stage, done, total }) =>
          workflow.progress(`${name}, ${stage}`, finished + done / total, cases.length),
      });
      workflow.include(found);
      runs.push({ ...found, ansatz: name, problem: index });
    }
    return { runs, best: runs.reduce((best, run) => (run.energy < best.energy ? run : best)) };
  });
}
