import { createRandom, resolveSeed, throwIfAborted } from '@q/core';
import type { Sampler, SampleResult, SampleTask, SplitPolicy, Warning } from '@q/core';
import { plural, uniqueWarnings } from '@q/core/internal';
import { previewSplit, shotwise, shotwiseDetails } from '@q/shotwise';
import type { Context } from '../../context.js';
import { formatEstimate, printable, printJson, printLines, printWarnings, table } from '../../output.js';
import { withProgress } from '../../progress.js';
import { byBackend, openBackend } from '../drop-in/backends.js';
import { prepareReport, writeReport } from '../drop-in/reports.js';
import { Settings } from '../drop-in/settings.js';
import { chooseAllocation } from './allocation.js';
import { bootstrapError } from './bootstrap.js';
import { readConfig } from './config.js';
import type { Config } from './config.js';
import { execute, Stopwatch } from './execution.js';
import { expectedValues, parameterFields, shotsOnBackends, statistics } from './report.js';
import { chooseShotwisePolicy } from './shotwise-policy.js';
import type { Samples } from './shotwise-policy.js';
import { chooseCutStrategy } from './strategies.js';
import type { Cut } from './variation.js';

export interface CutAndShootFlags {
  readonly configfile: string;
  readonly times?: boolean;
  readonly params?: boolean;
  readonly stats?: boolean;
  readonly output?: string;
  readonly verbose?: boolean;
  readonly maxQubits?: number;
  readonly dryRun?: boolean;
  readonly seed?: number;
  readonly json?: boolean;
}

export async function runCutAndShoot(flags: CutAndShootFlags, context: Context): Promise<void> {
  const { output, verbose = false } = flags;
  const withStats = flags.stats ?? output !== undefined;
  const withParams = flags.params ?? output !== undefined;
  const withTimes = flags.times ?? (withStats || withParams);
  const reportFile = output ?? (withStats || withParams ? 'out.json' : undefined);
  const note = (lines: readonly string[]): void =>
    void (verbose && context.stderr.write(`${printable(lines.join('\n'))}\n`));

  const settings = new Settings(flags.configfile, context);
  const config = readConfig(settings);
  const strategy = await chooseCutStrategy(settings, config);
  const allocate = await chooseAllocation(settings, config.allocation);
  const { split, merge, isPooled } = await chooseShotwisePolicy(settings, config);
  const backends = await Promise.all(config.backends.map(openBackend));
  const seed = resolveSeed(flags.seed);
  printWarnings(context, settings.warnings());

  const stopwatch = new Stopwatch();
  const start = performance.now();
  const target = await shotwise(backends).target();
  const cut = await stopwatch.time('cutting', () => strategy(target, flags.maxQubits));
  const { variations } = cut;
  note(cut.description);
  const shots = await stopwatch.time('allocation', () =>
    variations.length > 0 ? allocate(variations, config.shots) : [],
  );
  note([`Shots by ${config.allocation}: ${shots.join(', ')}`]);
  const tasks = variations.map(({ circuit }, v) => ({ circuit, shots: shots[v]! }));
  if (flags.dryRun) return preview({ config, cut, tasks, backends, split, seed }, flags, context);

  if (reportFile) prepareReport(reportFile, context);
  const { isParallel } = config;
  note([
    `Running on ${plural(backends.length, 'backend')}, ${isParallel ? 'all at once' : 'in turn'}, with seed ${seed}`,
  ]);
  const results = await withProgress(context, (run) =>
    execute(tasks, backends, { ...run, seed, split, isParallel, stopwatch }),
  );
  const samples = await stopwatch.time('counts', () => samplesOf(config, results));
  const merged = await stopwatch.time('merge', () => merge(variations, samples));
  const values = await stopwatch.time('expected_values', () => expectedValues(cut, merged));
  const { value, stdError } = await stopwatch.time('sew', async () => {
    const sewn = await cut.sew(merged.counts);
    if (isPooled && sewn.stdError !== undefined) return { value: sewn.value, stdError: sewn.stdError };
    const again = async (redrawn: Samples): Promise<number> => {
      throwIfAborted(context.signal);
      return (await cut.sew((await merge(variations, redrawn)).counts)).value;
    };
    return { value: sewn.value, stdError: await bootstrapError(samples, again, createRandom(seed, 'bootstrap')) };
  });
  stopwatch.add('total', start);

  const warnings = results.flatMap((result) => result.warnings);
  const spent = shotsOnBackends(config, samples);
  const report = {
    ...(withParams && parameterFields(config, { times_flag: withTimes, stats_flag: withStats, verbose })),
    results: value,
    std_error: stdError,
    ...(config.reference !== undefined && { error: config.reference - value }),
    shots: spent.reduce((a, b) => a + b),
    seed,
    ...(withTimes && { times: stopwatch.times }),
    ...(withStats && { stats: { ...statistics(config, cut, samples, merged), exp_values: values } }),
    warnings: uniqueWarnings([...settings.warnings(), ...warnings]),
  };
  printWarnings(context, warnings);
  if (flags.json) printJson(context, report);
  else {
    printLines(context, [
      ...planLines(config, cut, spent),
      `Expected value: ${formatEstimate({ value, stdError }).trim()}`,
      ...(report.error === undefined ? [] : [`Error: ${report.error.toFixed(6)}`]),
      ...table(Object.entries(report.times ?? {}).map(([step, seconds]) => [step, `${seconds.toFixed(4)} s`])),
      ...(reportFile ? [`Report: ${reportFile}`] : []),
    ]);
  }
  if (reportFile) writeReport(reportFile, report, context);
}

function samplesOf({ backends }: Config, results: readonly SampleResult[]): Samples {
  return results.map((result) => {
    const shares = shotwiseDetails(result)!.backends;
    return backends.map(({ id }) => shares.find((share) => share.id === id && share.shots > 0)?.counts);
  });
}

function planLines({ backends }: Config, cut: Cut, shots: readonly number[]): string[] {
  const shares = backends.map(({ id }, b) => `${id} ${shots[b]}`).join(', ');
  return [...cut.description, `Shots of ${plural(cut.variations.length, 'variation')}: ${shares}`];
}

interface Plan {
  readonly config: Config;
  readonly cut: Cut;
  readonly tasks: readonly SampleTask[];
  readonly backends: readonly Sampler[];
  readonly split: SplitPolicy;
  readonly seed: number;
}

async function preview(
  { config, cut, tasks, backends, split, seed }: Plan,
  flags: CutAndShootFlags,
  context: Context,
): Promise<void> {
  const previews = await previewSplit(backends, tasks, { split, seed, signal: context.signal });
  const shots = backends.map(({ id }) => previews.reduce((sum, one) => sum + (one.shotsByBackend[id] ?? 0), 0));
  const warnings: Warning[] = uniqueWarnings(previews.flatMap((one) => one.warnings));
  printWarnings(context, warnings);
  if (!flags.json) return printLines(context, planLines(config, cut, shots));
  printJson(context, { cut_info: cut.info, dispatch: byBackend(config.backends, (_, b) => shots[b]), warnings });
}
