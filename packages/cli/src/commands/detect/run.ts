import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { QError, resolveSeed } from '@q/core';
import type { RunOptions, Warning } from '@q/core';
import { detectorSampler, parseStim, withoutStimNoise } from '@q/sim-stabilizer';
import type { DetectorSampler, ShotFormat } from '@q/sim-stabilizer';
import type { Context } from '../../context.js';
import { readInput } from '../../files.js';
import { printJson, printWarnings } from '../../output.js';
import { withProgress } from '../../progress.js';
import { fileSink, stdoutSink } from './sink.js';
import type { Sink } from './sink.js';

export interface DetectFlags {
  readonly shots: number;
  readonly format: ShotFormat;
  readonly output?: string;
  readonly observablesOutput?: string;
  readonly appendObservables?: boolean;
  readonly noise: boolean;
  readonly seed?: number;
  readonly threads?: number;
  readonly json?: boolean;
}

/** The same for two paths to one file. */
function identityOf(path: string, { cwd }: Context): string {
  try {
    const stats = statSync(resolve(cwd, path), { bigint: true });
    return stats.isFile() ? `${stats.dev} ${stats.ino}` : '';
  } catch {
    return resolve(cwd, path);
  }
}

function checkDestinations(
  file: string,
  { output, observablesOutput, json, format }: DetectFlags,
  context: Context,
): void {
  const paths = [file === '-' ? undefined : file, output, observablesOutput].filter((path) => path !== undefined);
  const identities = paths.map((path) => identityOf(path, context));
  const repeated = identities.findIndex((identity, i) => identity && identities.indexOf(identity) < i);
  if (repeated >= 0) {
    throw new QError(
      'INVALID_ARGUMENT',
      `${paths[repeated]} is named twice. Give the circuit and each output its own file.`,
    );
  }
  if (format === 'b8' && !json && output === undefined && context.stdout.isTTY) {
    throw new QError('INVALID_ARGUMENT', 'The b8 format is binary. Give --output, or redirect the output.');
  }
}

async function writeShots(
  sampler: DetectorSampler,
  flags: DetectFlags,
  options: RunOptions,
  context: Context,
): Promise<void> {
  const { shots, format, appendObservables, output, observablesOutput, json } = flags;
  const sinks: { detectors?: Sink; observables?: Sink } = {};
  try {
    for await (const batch of sampler.stream(shots, { ...options, format, appendObservables })) {
      // Opening a file empties it, so that waits until the run has passed its checks.
      if (observablesOutput !== undefined) sinks.observables ??= await fileSink(observablesOutput, context);
      if (output !== undefined) sinks.detectors ??= await fileSink(output, context);
      else if (!json) sinks.detectors ??= stdoutSink(context);
      await sinks.detectors?.write(batch.detectors);
      await sinks.observables?.write(batch.observables);
    }
  } finally {
    for (const sink of Object.values(sinks)) await sink.close();
  }
}

export async function runDetect(file: string, flags: DetectFlags, context: Context): Promise<void> {
  const { shots, json, threads } = flags;
  checkDestinations(file, flags, context);
  const name = file === '-' ? 'Standard input' : file;
  const circuit = parseStim(await readInput(file, context), { file: name });
  const sampler = detectorSampler(flags.noise ? circuit : withoutStimNoise(circuit), { threads });
  const { numDetectors, numObservables } = sampler;
  if (numDetectors + numObservables === 0) {
    throw new QError(
      'INVALID_CIRCUIT',
      `${name} has no DETECTOR or OBSERVABLE_INCLUDE. q sample gives its measurements.`,
    );
  }
  const warnings: Warning[] =
    numDetectors > 0 ? [] : [{ code: 'NO_DETECTORS', message: `${name} has observables but no detectors.` }];
  printWarnings(context, warnings);
  const seed = resolveSeed(flags.seed);
  if (!json || flags.output !== undefined || flags.observablesOutput !== undefined) {
    context.holdInterrupt();
    await withProgress(context, (options) => writeShots(sampler, flags, { ...options, seed }, context));
  }
  if (!json) return;
  const rates = await withProgress(context, (options) => sampler.rates(shots, { ...options, seed }));
  printJson(context, {
    detectors: numDetectors,
    observables: numObservables,
    shots,
    detectionRate: rates.detectors.reduce((sum, rate) => sum + rate, 0) / Math.max(1, numDetectors),
    observableRates: Array.from(rates.observables),
    seed,
    warnings,
  });
}
