import { QError } from '@q/core';
import type { Store } from '@q/core';
import { checkInteger } from '@q/core/internal';
import type { Budget } from './budget.js';
import { memoryStore } from './memory-store.js';
import type { ShardState } from './records.js';

/** The time, in milliseconds since 1970. */
export interface Clock {
  now(): number;
  /** It returns early when the signal fires. */
  sleep(milliseconds: number, signal?: AbortSignal): Promise<void>;
}

/** A line of the log. A shard's new state is an event too. */
export interface LogEntry {
  /** ISO 8601. */
  readonly time: string;
  readonly event: ShardState | 'created' | 'reattached' | 'request-failed' | 'session-opened' | 'session-closed';
  readonly backend: string;
  readonly task?: string;
  readonly shard?: number;
  readonly jobId?: string;
  readonly session?: string;
  readonly reason?: string;
}

/** How jobs are kept and looked after. Times are in seconds. */
export interface RuntimeOptions {
  /** By default a store in memory, which does not survive a crash. */
  readonly store?: Store;
  readonly budget?: Budget;
  /** How often a failed job is sent again. By default 2. */
  readonly maxRestarts?: number;
  /** The wait before that. By default 5. */
  readonly restartPause?: number;
  /** The first wait between two looks at a job; each is half as long again. By default 0.25. */
  readonly pollInterval?: number;
  /** By default 30. */
  readonly maxPollInterval?: number;
  /** A request that takes longer is given up. By default 60. */
  readonly requestTimeout?: number;
  /**
   * How long after a submit has ended or timed out the vendor may still create the job, or fail to list it. A job that
   * cannot be found is sent again only after this. By default 30.
   */
  readonly settleTime?: number;
  /** A wait fails once requests for a job have failed for this long. The job is kept. By default 600. */
  readonly maxOutage?: number;
  /** The requests under way at once, for each task. By default 4. */
  readonly concurrency?: number;
  /** Lowers the device's own limit. With 1, each circuit is a job that fails, restarts and is billed by itself. */
  readonly maxCircuitsPerJob?: number;
  /** Submits in a session, which is opened when first needed, renewed when it expires, and ended by `close`. */
  readonly session?: boolean;
  readonly log?: (entry: LogEntry) => void;
  readonly clock?: Clock;
}

export interface Settings extends Required<Omit<RuntimeOptions, 'budget' | 'log'>> {
  readonly budget: Budget | undefined;
  readonly record: (entry: Omit<LogEntry, 'time'>) => void;
}

/** A timer set for longer than this fires at once. */
export const MAX_TIMER_MS = 2 ** 31 - 1;

function sleep(milliseconds: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const wake = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', wake);
      resolve();
    };
    const timer = setTimeout(wake, signal?.aborted ? 0 : Math.min(milliseconds, MAX_TIMER_MS));
    signal?.addEventListener('abort', wake);
  });
}

export function checkSeconds(name: string, value: number): void {
  if (!(typeof value === 'number' && value >= 0)) {
    throw new QError('INVALID_ARGUMENT', `${name} must be a number of seconds, at least 0, not ${value}.`);
  }
}

export function resolveSettings(options: RuntimeOptions): Settings {
  const { store = memoryStore(), budget, maxRestarts = 2, concurrency = 4, session = false, log } = options;
  const { restartPause = 5, pollInterval = 0.25, maxPollInterval = 30, requestTimeout = 60 } = options;
  const { settleTime = 30, maxOutage = 600, clock = { now: () => Date.now(), sleep } } = options;
  const times = { restartPause, pollInterval, maxPollInterval, requestTimeout, settleTime };
  for (const [name, value] of Object.entries(times)) checkSeconds(name, Number.isFinite(value) ? value : NaN);
  checkSeconds('maxOutage', maxOutage);
  checkInteger('maxRestarts', maxRestarts, 0);
  checkInteger('concurrency', concurrency, 1);
  const { maxCircuitsPerJob = Number.MAX_SAFE_INTEGER } = options;
  checkInteger('maxCircuitsPerJob', maxCircuitsPerJob, 1);
  const record: Settings['record'] = (entry) => log?.({ time: new Date(clock.now()).toISOString(), ...entry });
  return { ...times, store, budget, maxRestarts, maxOutage, concurrency, maxCircuitsPerJob, session, clock, record };
}
