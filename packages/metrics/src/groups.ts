import type { Estimate } from '@q/core';

/** Numbers by name. Times are in seconds, and any other name is a custom metric. */
export interface Metrics<Value = number> {
  readonly createTime?: Value;
  /** The circuit's share of its batch's time on the clock, queueing included. */
  readonly elapsedTime?: Value;
  /** As the vendor reports it, and absent if it does not. For a local backend, the elapsed time. */
  readonly executionTime?: Value;
  readonly depth?: Value;
  readonly xi?: Value;
  readonly twoQubitGates?: Value;
  readonly compiledDepth?: Value;
  readonly compiledXi?: Value;
  readonly compiledTwoQubitGates?: Value;
  readonly hellingerFidelity?: Value;
  /** The normalised fidelity. */
  readonly fidelity?: Value;
  readonly [name: string]: Value | undefined;
}

/** The metrics of one circuit. */
export interface CircuitRecord {
  readonly group: string;
  readonly id: string;
  readonly jobs: readonly string[];
  readonly metrics: Metrics;
}

/** The mean metrics of one group, with their standard errors. */
export interface GroupRecord {
  readonly name: string;
  readonly jobs: readonly string[];
  /** The mean over the circuits that have each metric, and its standard error. That is NaN for a single circuit. */
  readonly metrics: Metrics<Estimate>;
}

function meanOf(values: readonly number[]): Estimate {
  const { length } = values;
  const value = values.reduce((a, b) => a + b) / length;
  return { value, stdError: Math.sqrt(values.reduce((sum, x) => sum + (x - value) ** 2, 0) / (length - 1) / length) };
}

/** Averages circuits by group, in order of first appearance. Give it the circuits of several runs to join them. */
export function aggregateMetrics(circuits: readonly CircuitRecord[]): GroupRecord[] {
  return [...new Set(circuits.map(({ group }) => group))].map((name) => {
    const members = circuits.filter(({ group }) => group === name);
    const names = new Set(members.flatMap(({ metrics }) => Object.keys(metrics)));
    const means = [...names].flatMap((metric) => {
      const values = members.flatMap(({ metrics }) => metrics[metric] ?? []);
      return values.length > 0 ? [[metric, meanOf(values)] as const] : [];
    });
    return { name, jobs: [...new Set(members.flatMap(({ jobs }) => jobs))], metrics: Object.fromEntries(means) };
  });
}
