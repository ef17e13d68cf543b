import { deriveSeed, resolveSeed, throwIfAborted } from '@q/core';
import type { RunOptions, RunReport, Warning } from '@q/core';
import { createPause, uniqueWarnings } from '@q/core/internal';

/** What every algorithm says of its run. */
export interface WorkflowReport {
  /** The tasks given to the backend, shifted ones included. A wrapper may make several circuits of each. */
  readonly circuits: number;
  readonly shots: number;
  readonly seconds: number;
  readonly warnings: readonly Warning[];
}

/** What the body of an algorithm is given. */
export interface Workflow {
  readonly seed: number;
  /** It fires with the reason that cancels remote jobs. */
  readonly signal: AbortSignal;
  /** Runs one batch with the random stream that `label` names, and counts its results. */
  batch<Result extends RunReport>(label: string, run: (options: RunOptions) => Promise<Result[]>): Promise<Result[]>;
  /** Counts work that was done elsewhere, as by another algorithm or before a checkpoint. */
  include(report: Partial<WorkflowReport>): void;
  progress(stage: string, done: number, total: number): void;
  report(): WorkflowReport;
}

/** A long run repeats a warning with ever new figures, so only the latest few of each code are kept. */
const WARNINGS_PER_CODE = 3;

/** Runs an algorithm, and adds its circuit count, shots, time and warnings to its result. Write your own with it. */
export async function runWorkflow<Result extends object>(
  { seed: given, signal: outer, onProgress }: RunOptions,
  body: (workflow: Workflow) => Promise<Result>,
): Promise<Result & WorkflowReport> {
  throwIfAborted(outer);
  const [seed, controller, start] = [resolveSeed(given), new AbortController(), performance.now()];
  const { signal } = controller;
  const pause = createPause(signal);
  const abort = (): void => controller.abort({ cancelJobs: true });
  const totals = { circuits: 0, shots: 0, seconds: 0 };
  const byCode = new Map<string, Warning[]>();
  const workflow: Workflow = {
    seed,
    signal,
    async batch(label, run) {
      await pause();
      const results = await run({ seed: deriveSeed(seed, label), signal });
      for (const { shots, warnings, details } of results)
        workflow.include({
          shots,
          warnings,
          circuits: (details?.gradient as { circuits: number } | undefined)?.circuits ?? 1,
        });
      return results;
    },
    include({ circuits = 0, shots = 0, warnings = [] }) {
      totals.circuits += circuits;
      totals.shots += shots;
      for (const warning of warnings)
        byCode.set(
          warning.code,
          uniqueWarnings([...(byCode.get(warning.code) ?? []), warning]).slice(-WARNINGS_PER_CODE),
        );
    },
    progress: (stage, done, total) => onProgress?.({ stage, done, total }),
    report: () => ({ ...totals, seconds: (performance.now() - start) / 1000, warnings: [...byCode.values()].flat() }),
  };
  outer?.addEventListener('abort', abort);
  try {
    return { ...(await body(workflow)), ...workflow.report() };
  } finally {
    outer?.removeEventListener('abort', abort);
  }
}
