import { existsSync, mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { circuit } from '@q/circuit';
import { deriveSeed, QError, resolveSeed } from '@q/core';
import type { Backend, Circuit, RunOptions, Target } from '@q/core';
import { uniqueWarnings } from '@q/core/internal';
import { applicationGroups, measureGroups, parseQedcData, reportText, toQedcData } from '@q/metrics';
import type { ApplicationName, MeasuredGroups } from '@q/metrics';
import { APPLICATIONS, qedcFileName } from '@q/metrics/internal';
import { backendFor } from '@q/sdk';
import { transpile } from '@q/transpile';
import type { BackendFlags } from '../../backend-flags.js';
import { withSetup } from '../../backend-setup.js';
import type { Context } from '../../context.js';
import { fileError, readText, writeText } from '../../files.js';
import { fromJsonFile } from '../../json-file.js';
import { printJson, printLines, printWarnings } from '../../output.js';
import { withProgress } from '../../progress.js';
import { reportHtml } from './report.js';

export interface BenchFlags extends BackendFlags {
  readonly application?: ApplicationName[];
  readonly minWidth: number;
  readonly maxWidth?: number;
  readonly circuits: number;
  readonly shots: number;
  readonly batchSize?: number;
  readonly deviceDepth?: boolean;
  readonly output: string;
  readonly data?: string;
  readonly quantumVolume?: number;
  readonly json?: boolean;
}

type Results = Record<string, MeasuredGroups>;

/** What the QED-C measures depth in, so that devices can be compared. */
const neutralTarget = (numQubits: number): Target => ({
  name: 'neutral',
  numQubits,
  gates: ['rx', 'ry', 'rz', 'cx'],
  features: { midCircuitMeasurement: true, reset: true, conditions: true },
});

/** Returns what adds results to the backend's data file. A file that could not be kept is refused now, before the run. */
function dataSaver(folder: string, backend: string, context: Context): (results: Results) => void {
  const file = join(folder, qedcFileName(backend));
  try {
    mkdirSync(resolve(context.cwd, folder), { recursive: true });
  } catch (cause) {
    throw fileError('write', folder, cause);
  }
  const existing = existsSync(resolve(context.cwd, file)) ? readText(file, context) : '{}';
  fromJsonFile(file, existing, () => parseQedcData(existing));
  return (results) => writeText(file, toQedcData(results, existing), context);
}

async function measureAll(backend: Backend, flags: BenchFlags, run: RunOptions, context: Context): Promise<Results> {
  const { minWidth, circuits, shots, batchSize } = flags;
  const target = await backend.target();
  const { maxWidth = Math.max(minWidth, Math.min(6, target.numQubits)) } = flags;
  if (maxWidth > target.numQubits)
    throw new QError(
      'INVALID_ARGUMENT',
      `${backend.id} has ${target.numQubits} qubits, and ${maxWidth} were asked for.`,
    );
  const names = [...new Set(flags.application ?? (Object.keys(APPLICATIONS) as ApplicationName[]))];
  const plans = names
    .map((name) => ({ name, groups: applicationGroups(name, { minWidth, maxWidth, circuits }) }))
    .filter(({ groups }) => Object.keys(groups).length > 0);
  if (plans.length === 0)
    throw new QError(
      'INVALID_ARGUMENT',
      `No application that was asked for has a width from ${minWidth} to ${maxWidth}.`,
    );
  const save = flags.data === undefined ? undefined : dataSaver(flags.data, backend.id, context);
  const compile = (one: Circuit): Circuit =>
    transpile(one, flags.deviceDepth ? target : neutralTarget(one.numQubits)).circuit;
  const [results, seed]: [Results, number] = [{}, resolveSeed(run.seed)];
  for (const [k, { name, groups }] of plans.entries()) {
    results[APPLICATIONS[name].title] = await measureGroups(backend, groups, {
      ...{ shots, batchSize, compile, seed: deriveSeed(seed, name), signal: run.signal },
      onProgress: ({ done, total }) => run.onProgress?.({ stage: name, done: k + done / total, total: plans.length }),
    });
    save?.(results);
  }
  return results;
}

export async function runBench(flags: BenchFlags, context: Context): Promise<void> {
  const { application, minWidth, maxWidth, circuits, shots } = flags;
  const results = await withSetup(
    flags,
    ['bench', application, minWidth, maxWidth, circuits, shots],
    context,
    async ({ seed, ...setup }) => {
      const backend = await backendFor(circuit(1).build(), setup);
      return withProgress(context, (run) => measureAll(backend, flags, { ...run, seed }, context)).finally(
        backend.close,
      );
    },
  );
  const warnings = uniqueWarnings(Object.values(results).flatMap((result) => result.warnings));
  printWarnings(context, warnings);
  if (flags.json) printJson(context, results);
  else
    printLines(
      context,
      Object.entries(results).flatMap(([title, { groups }]) => [title, ...reportText(groups).split('\n'), '']),
    );
  writeText(flags.output, reportHtml(results, { ...flags, warnings }), context);
  if (!flags.json) printLines(context, [`The report is in ${flags.output}.`]);
}
