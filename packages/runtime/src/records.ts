import type { JsonValue } from '@q/core';
import type { Spending } from './budget.js';
import type { JobPiece } from './sharding.js';

/**
 * `pending`: not sent, or to be sent again. `submitting`: it may have been sent, and no id has been recorded.
 * `unknown`: the same, on a vendor that cannot be searched; only a person can settle it.
 */
export type ShardState = 'pending' | 'submitting' | 'queued' | 'running' | 'done' | 'failed' | 'cancelled' | 'unknown';

/** Where a task stands, over all its shards. */
export type TaskStatus = Exclude<ShardState, 'submitting'>;

export const TASK_STATUSES: readonly TaskStatus[] = [
  'pending',
  'queued',
  'running',
  'done',
  'failed',
  'cancelled',
  'unknown',
];

/** A part of a task that is one job at the vendor. */
export interface Shard extends Spending {
  readonly index: number;
  readonly state: ShardState;
  readonly pieces: readonly JobPiece[];
  /** The key that travels with the current attempt. */
  readonly key: string;
  /** The vendor's id. */
  readonly jobId?: string;
  /** The ids of the attempts that failed. */
  readonly earlierJobIds: readonly string[];
  readonly restarts: number;
  /** When this attempt was first sent, in milliseconds since 1970. */
  readonly sentAt?: number;
  /** If pending, it waits until this time. If submitting, the request may still take effect until then. */
  readonly until?: number;
  /** The vendor's reason for the latest failure. */
  readonly reason?: string;
}

/** Circuits that were submitted together, under one id. */
export interface StoredTask extends Spending {
  readonly id: string;
  readonly backend: string;
  /** The device's settings when the task was made. */
  readonly settings: JsonValue;
  readonly status: TaskStatus;
  readonly circuits: number;
  readonly shards: number;
  /** How many shards are in each state. */
  readonly states: Readonly<Partial<Record<ShardState, number>>>;
  readonly cancelRequested: boolean;
  /** ISO 8601. */
  readonly createdAt: string;
  readonly updatedAt: string;
  readonly metadata: JsonValue;
}

const ACTIVE: readonly ShardState[] = ['pending', 'submitting', 'queued', 'running'];

/** Whether a shard or a task will change without a person's help. */
export function isActive(state: ShardState): boolean {
  return ACTIVE.includes(state);
}

/** A task is active while any shard is. After that, the shard that most needs attention speaks for it. */
export function statusOf(states: StoredTask['states']): TaskStatus {
  if (states.running) return 'running';
  if (states.queued || states.submitting) return 'queued';
  return (['pending', 'unknown', 'cancelled', 'failed'] as const).find((state) => states[state]) ?? 'done';
}

/** The shard, set to be sent as a new job. */
export function freshAttempt({ jobId, sentAt: _sent, ...shard }: Shard, restarts: number, until?: number): Shard {
  const earlierJobIds = jobId === undefined ? shard.earlierJobIds : [...shard.earlierJobIds, jobId];
  return { ...shard, state: 'pending', key: crypto.randomUUID(), earlierJobIds, restarts, until };
}
