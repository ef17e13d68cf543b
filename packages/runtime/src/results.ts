import { addCounts, combineReports, QError } from '@q/core';
import type { EstimateResult, JobOutput, SampleResult } from '@q/core';
import { plural } from '@q/core/internal';
import type { Ledger } from './ledger.js';
import type { Shard } from './records.js';

export type AnyResult = SampleResult | EstimateResult;

function fits(result: AnyResult | undefined, width: number): boolean {
  if (!result || !Array.isArray(result.warnings) || !(result.shots >= 0)) return false;
  if ('estimates' in result) {
    return (
      result.estimates.length === width &&
      result.estimates.every(({ value, stdError }) => Number.isFinite(value + stdError))
    );
  }
  const entries = Object.entries(result.counts ?? {});
  const isValid = ([bits, count]: [string, number]): boolean =>
    bits.length === width && !/[^01]/.test(bits) && Number.isFinite(count) && count >= 0;
  return entries.every(isValid) && entries.some(([, count]) => count > 0);
}

/** Refuses a reply that does not answer the shard's circuits, before it can be stored as their result. */
export function checkOutput(backend: string, { pieces, jobId }: Shard, { results }: JobOutput): void {
  if (results?.length !== pieces.length || !pieces.every(({ width }, i) => fits(results[i], width))) {
    throw new QError(
      'BACKEND_FAILED',
      `The result of job ${jobId} on ${backend} does not fit its ${plural(pieces.length, 'circuit')}.`,
    );
  }
}

/** The error for shards that ended without a result. The one that most needs a person's attention speaks for them. */
function unfinished(backend: string, shards: readonly Shard[], total: number): QError | undefined {
  const among = (state: Shard['state']): Shard[] => shards.filter((shard) => shard.state === state);
  const count = (some: readonly Shard[]): string => `${some.length} of ${plural(total, 'job')} on ${backend}`;
  const [unknown, cancelled, failed] = [among('unknown'), among('cancelled'), among('failed')];
  if (unknown.length > 0) {
    const message =
      `The outcome of ${count(unknown)} is unknown: the reply to a submit was lost, and this vendor's jobs cannot be ` +
      `searched. Look for the key ${unknown[0]!.key} (shard ${unknown[0]!.index}) in the vendor's console, then attach the job's id or retry it.`;
    return new QError('OUTCOME_UNKNOWN', message, { details: { shards: unknown.map(({ index }) => index) } });
  }
  if (cancelled.length > 0)
    return new QError('JOB_CANCELLED', `${count(cancelled)} ${cancelled.length > 1 ? 'were' : 'was'} cancelled.`);
  if (failed.length === 0) return undefined;
  const { reason = 'the vendor gave no reason', restarts, jobId } = failed[0]!;
  const message = `${count(failed)} failed, after ${plural(restarts, 'restart')}: ${reason.replace(/\.?$/, '.')}`;
  return new QError('JOB_FAILED', message, { details: { reason, jobId } });
}

function joined(id: string, backend: string, parts: readonly { result: AnyResult; jobId: string }[]): AnyResult {
  const results = parts.map(({ result }) => result);
  const report = combineReports(backend, results);
  const details = { ...report.details, jobs: { task: id, jobIds: parts.map(({ jobId }) => jobId) } };
  if (results.length === 1) return { ...results[0]!, details };
  const samples = results as SampleResult[];
  const memory = samples.every((sample) => sample.memory) && samples.flatMap((sample) => sample.memory!);
  const counts = addCounts(samples.map((sample) => sample.counts));
  return { ...report, details, counts, registers: samples[0]!.registers, ...(memory && { memory }) };
}

/** The results of the circuits in `shards`, by their place in the task. It throws if any of those has none. */
export async function collect(ledger: Ledger, id: string, shards: readonly Shard[]): Promise<Map<number, AnyResult>> {
  const { backend, shards: total } = await ledger.task(id);
  const error = unfinished(backend, shards, total);
  if (error) throw error;
  const parts = new Map<number, { result: AnyResult; jobId: string }[]>();
  for (const { index, pieces, jobId } of shards) {
    const output = await ledger.output(id, index);
    if (!output) throw new QError('NOT_FOUND', `The job store has no result for shard ${index}.`);
    pieces.forEach(({ item }, i) => {
      if (!parts.has(item)) parts.set(item, []);
      parts.get(item)!.push({ result: output.results[i]!, jobId: jobId! });
    });
  }
  return new Map(Array.from(parts, ([item, own]) => [item, joined(id, backend, own)]));
}
