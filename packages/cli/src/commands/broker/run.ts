import { basename, extname, join, resolve } from 'node:path';
import { parseQosModel, qos } from '@q/broker';
import type { Dispatch, Reasoner } from '@q/broker';
import { isQError, QError, resolveSeed } from '@q/core';
import type { Sampler, Warning } from '@q/core';
import { uniqueWarnings } from '@q/core/internal';
import { previewSplit, shotwise } from '@q/shotwise';
import type { Context } from '../../context.js';
import { readText } from '../../files.js';
import { printJson, printLines, printWarnings } from '../../output.js';
import { withProgress } from '../../progress.js';
import { isLocal, listBackends, openBackend } from '../drop-in/backends.js';
import type { ListedBackend } from '../drop-in/backends.js';
import { prepareReport, writeReport } from '../drop-in/reports.js';
import { isFile, Settings } from '../drop-in/settings.js';
import { listProviders, readCircuitFile, redacted } from './config.js';
import { chooseProfiler, chooseReasoner } from './policies.js';
import { executionFields, failureFields, solutionFields, summary } from './report.js';
import type { Execution } from './report.js';

export interface BrokerFlags {
  readonly optimizer?: string;
  readonly profiler?: string;
  readonly dryRun?: boolean;
  readonly seed?: number;
  readonly json?: boolean;
}

const DEFAULT_SHOTS = 1024;

export async function runBroker(
  configFile: string,
  modelFile: string,
  flags: BrokerFlags,
  context: Context,
): Promise<void> {
  const settings = new Settings(configFile, context);
  const modelPath = isFile(resolve(context.cwd, modelFile)) ? modelFile : (settings.find(modelFile) ?? modelFile);
  const model = parseQosModel(readText(modelPath, context), { file: modelPath });
  const shots = settings.count('shots') ?? model.totalShots ?? DEFAULT_SHOTS;
  const [providers, backends] = [listProviders(settings), listBackends(settings)];
  const { circuit, fields } = readCircuitFile(settings);
  const execute = (settings.boolean('execute') ?? false) && !flags.dryRun;
  const folder = settings.text('result_folder') ?? settings.text('results_folder') ?? 'results';
  const chosen = await chooseReasoner(settings, flags.optimizer);
  const { profiler, name: profilerName } = await chooseProfiler(settings, flags.profiler, backends);
  const open = !execute && profilerName === 'static' ? openForPlanning : openBackend;
  const samplers = await Promise.all(backends.map(open));
  const reportFile = join(
    folder,
    `${basename(modelFile, extname(modelFile))}_${fields.circuit_name}_${chosen.suffix}.json`,
  );
  prepareReport(reportFile, context);
  printWarnings(context, settings.warnings());

  const seed = resolveSeed(flags.seed);
  const publish = (outcome: object, warnings: readonly Warning[]): void => {
    const configuration = {
      shots,
      providers: redacted(providers),
      backends: backends.map(({ provider, name }) => [provider, name]),
      ...chosen.fields,
      profiler: profilerName,
      results_folder: folder,
      execute_flag: execute,
      seed,
      ...fields,
    };
    const report = {
      configuration,
      model_file: modelFile,
      circuit_name: fields.circuit_name,
      ...outcome,
      warnings: uniqueWarnings([...settings.warnings(), ...warnings]),
    };
    printWarnings(context, warnings);
    if (flags.json) printJson(context, report);
    writeReport(reportFile, report, context);
  };

  let solverSeconds = 0;
  const reasoner: Reasoner = async (problem, options) => {
    const start = performance.now();
    const reasoning = await chosen.reasoner(problem, options);
    solverSeconds += (performance.now() - start) / 1000;
    return reasoning;
  };
  let dispatch!: Dispatch;
  const split = qos(model, { profiler, reasoner, onDispatch: (found) => (dispatch = found) });
  const tasks = [{ circuit, shots }];
  let execution: Execution | undefined;
  let warnings: readonly Warning[];
  try {
    const start = performance.now();
    if (execute) {
      const [result] = await withProgress(context, (run) =>
        shotwise(samplers, { split }).sample(tasks, { ...run, seed }),
      );
      execution = { result: result!, qasm: fields.qasm, seconds: (performance.now() - start) / 1000 - solverSeconds };
    }
    ({ warnings } =
      execution?.result ?? (await previewSplit(samplers, tasks, { split, seed, signal: context.signal }))[0]!);
  } catch (error) {
    if (isQError(error, 'INFEASIBLE'))
      publish({ reasoner_results: failureFields(error, solverSeconds) }, model.warnings);
    throw error;
  }
  const solution = solutionFields(dispatch, backends, solverSeconds, execution);
  publish({ reasoner_results: solution, ...(execution && executionFields(execution, backends)) }, warnings);
  if (!flags.json) printLines(context, [...summary(dispatch, execution), '', `Report: ${reportFile}`]);
}

/**
 * A plan from static profiles contacts no vendor, and needs no backend of ours. Where we have the device, its target
 * still keeps away a circuit that it cannot run.
 */
async function openForPlanning(backend: ListedBackend): Promise<Sampler> {
  try {
    if (isLocal(backend)) return await openBackend(backend);
  } catch (error) {
    if (!isQError(error, 'UNKNOWN_BACKEND')) throw error;
  }
  const features = { midCircuitMeasurement: true, reset: true, conditions: true };
  return {
    id: backend.id,
    target: async () => ({ name: backend.name, numQubits: Infinity, features }),
    sample: () => Promise.reject(new QError('INTERNAL', `${backend.id} was opened for planning only.`)),
  };
}
