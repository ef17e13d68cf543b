import type { RunOptions, Warning } from '@q/core';
import { createPause } from '@q/core/internal';
import type { Monitor, PropagationReport } from './evolve.js';

const PROGRESS_EVENTS = 100;

/** A monitor that honours the signal, and reports about a hundred times over `total` steps. */
export function monitorFor(
  { signal, onProgress }: RunOptions,
  stage: string,
  total: number,
  backend?: string,
  pause = createPause(signal),
): Monitor {
  let due = 0;
  return (done) => {
    if (onProgress && done >= due) {
      onProgress({ stage, done, total, backend });
      due = done === total ? Infinity : Math.min(total, done + total / PROGRESS_EVENTS);
    }
    return pause();
  };
}

/** Says what was dropped, if anything was. */
export function truncationWarnings(reports: readonly PropagationReport[]): Warning[] {
  const largest = (figure: 'discardedNorm' | 'errorBound'): number =>
    reports.reduce((max, report) => Math.max(max, report[figure]), 0);
  if (largest('errorBound') === 0) return [];
  const message =
    `Pauli propagation dropped terms of norm ${largest('discardedNorm').toPrecision(2)}, so a value may be off by up ` +
    `to ${largest('errorBound').toPrecision(2)}, though usually by far less. Truncate less to see whether it converges.`;
  return [{ code: 'TRUNCATED', message }];
}
