import { decomposeCircuit } from '@q/circuit';
import { deriveSeed, QError, resolveSeed, throwIfAborted } from '@q/core';
import type { Circuit, RunOptions, Sampler, SampleResult, Warning } from '@q/core';
import { checkInteger, uniqueWarnings } from '@q/core/internal';
import { hellingerFidelity, normalizedFidelity } from './fidelity.js';
import type { Distribution } from './fidelity.js';
import { aggregateMetrics } from './groups.js';
import type { CircuitRecord, GroupRecord, Metrics } from './groups.js';
import { circuitSize } from './size.js';

/** A circuit, with what its results are judged against. */
export interface Trial {
  readonly circuit: Circuit;
  /** With this, the fidelities are collected. */
  readonly ideal?: Distribution;
  /** Custom metrics of this circuit's result. */
  readonly score?: (result: SampleResult) => Metrics;
}

/** By group and then by id or position. A function is called once, and timed as the circuit's creation. */
export type CircuitGroups = Readonly<Record<string, Readonly<Record<string, Member>> | readonly Member[]>>;
type Member = Circuit | Trial | (() => Circuit | Trial);

/** Options of `measureGroups`. */
export interface MeasureGroupsOptions extends RunOptions {
  /** By default 1000. */
  readonly shots?: number;
  /** The most circuits in one call to the backend. */
  readonly batchSize?: number;
  /** Whether a batch ends with its group, as by default. */
  readonly batchByGroup?: boolean;
  /** Gives the circuit whose size is reported as compiled. By default gates are only broken into CX and one-qubit gates. */
  readonly compile?: (circuit: Circuit) => Circuit;
  /** Is called as each result arrives. What it returns is added to the circuit's metrics. */
  readonly onResult?: (
    result: SampleResult,
    trial: Trial & CircuitRecord,
  ) => Metrics | undefined | Promise<Metrics | undefined>;
}

/** One application's results on one backend. Times are in seconds since 1970. */
export interface GroupResults {
  readonly backend?: string;
  readonly startTime?: number;
  readonly endTime?: number;
  readonly groups: readonly GroupRecord[];
}

/** All that `measureGroups` collected. */
export interface MeasuredGroups extends Required<GroupResults> {
  readonly circuits: readonly CircuitRecord[];
  readonly warnings: readonly Warning[];
}

type Prepared = Trial & CircuitRecord;

const toCx = (circuit: Circuit): Circuit =>
  decomposeCircuit(
    circuit,
    (step) => step.kind === 'gate' && (step.qubits.length < 2 || (step.name === 'cx' && step.qubits.length === 2)),
  );

function prepare(group: string, id: string, member: Member, { compile = toCx }: MeasureGroupsOptions): Prepared {
  const start = performance.now();
  const made = typeof member === 'function' ? member() : member;
  const createTime = typeof member === 'function' ? (performance.now() - start) / 1000 : undefined;
  const trial = 'circuit' in made ? made : { circuit: made };
  const compiled = circuitSize(compile(trial.circuit));
  const after = {
    compiledDepth: compiled.depth,
    compiledXi: compiled.xi,
    compiledTwoQubitGates: compiled.twoQubitGates,
  };
  return { ...trial, group, id, jobs: [], metrics: { createTime, ...circuitSize(trial.circuit), ...after } };
}

function batchesOf(
  trials: readonly Prepared[],
  { batchSize = Infinity, batchByGroup = true }: MeasureGroupsOptions,
): Prepared[][] {
  const batches: Prepared[][] = [];
  for (const trial of trials) {
    const last = batches.at(-1);
    if (last && last.length < batchSize && !(batchByGroup && last[0]!.group !== trial.group)) last.push(trial);
    else batches.push([trial]);
  }
  return batches;
}

const jobsOf = ({ details }: SampleResult): string[] => [
  ...((details?.jobs as { jobIds?: string[] } | undefined)?.jobIds ?? []),
];

/** A batch's time is shared in proportion to the execution times if all are reported, and otherwise equally. */
function timesOf(results: readonly SampleResult[], seconds: number): Metrics[] {
  const reported = results.map(({ details }) =>
    typeof details?.executionSeconds === 'number' ? details.executionSeconds : undefined,
  );
  const total = reported.reduce<number>((sum, time) => sum + (time ?? NaN), 0);
  return results.map((result, i) => {
    const elapsedTime = seconds * (total > 0 ? reported[i]! / total : 1 / results.length);
    return { elapsedTime, executionTime: reported[i] ?? (jobsOf(result).length > 0 ? undefined : elapsedTime) };
  });
}

/** Runs groups of circuits, and collects their sizes, times and fidelities. */
export async function measureGroups(
  backend: Sampler,
  groups: CircuitGroups,
  options: MeasureGroupsOptions = {},
): Promise<MeasuredGroups> {
  const { shots = 1000, batchSize = 1, signal, onProgress, onResult } = options;
  checkInteger('shots', shots, 1);
  checkInteger('batchSize', batchSize, 1);
  const [seed, startTime] = [resolveSeed(options.seed), Date.now() / 1000];
  const trials = Object.entries(groups).flatMap(([group, members]) =>
    Object.entries(members).map(([id, member]) => prepare(group, id, member, options)),
  );
  const [circuits, warnings]: [CircuitRecord[], Warning[]] = [[], []];
  for (const batch of batchesOf(trials, options)) {
    throwIfAborted(signal);
    const start = performance.now();
    const results = await backend.sample(
      batch.map(({ circuit }) => ({ circuit, shots })),
      { seed: deriveSeed(seed, circuits.length), signal },
    );
    const times = timesOf(results, (performance.now() - start) / 1000);
    for (const [i, trial] of batch.entries()) {
      const [result, { group, id, ideal }] = [results[i]!, trial];
      const fidelities = ideal && {
        hellingerFidelity: hellingerFidelity(result.counts, ideal),
        fidelity: normalizedFidelity(result.counts, ideal),
      };
      const record = {
        group,
        id,
        jobs: jobsOf(result),
        metrics: { ...trial.metrics, ...times[i], ...fidelities, ...trial.score?.(result) },
      };
      const metrics = Object.entries({
        ...record.metrics,
        ...(await onResult?.(result, { ...trial, ...record })),
      }).filter(([, value]) => value !== undefined);
      const bad = metrics.find(([, value]) => !Number.isFinite(value));
      if (bad)
        throw new QError(
          'INVALID_ARGUMENT',
          `The metric ${bad[0]} of circuit ${id} in group ${group} is not a finite number.`,
        );
      circuits.push({ ...record, metrics: Object.fromEntries(metrics) });
      warnings.push(...result.warnings);
    }
    onProgress?.({ stage: `group ${batch.at(-1)!.group}`, done: circuits.length, total: trials.length });
  }
  return {
    backend: backend.id,
    startTime,
    endTime: Date.now() / 1000,
    groups: aggregateMetrics(circuits),
    circuits,
    warnings: uniqueWarnings(warnings),
  };
}
