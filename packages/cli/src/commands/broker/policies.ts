import { basename, extname } from 'node:path';
import { calibrationProfiler, linearReasoner, measuringProfiler, nonlinearReasoner, staticProfiler } from '@q/broker';
import type { MeasuredProfile, Profiler, Reasoner, StaticProfile } from '@q/broker';
import { isQError, QError } from '@q/core';
import { openDocument } from '@q/core/internal';
import type { ListedBackend } from '../drop-in/backends.js';
import { loadModule } from '../drop-in/modules.js';
import { writeReport } from '../drop-in/reports.js';
import type { Settings } from '../drop-in/settings.js';
import { readJson } from './config.js';

const STATIC_PROFILES = 'cache/simulator_profiles.json';

export interface ChosenReasoner {
  readonly reasoner: Reasoner;
  /** What the report's configuration says of it. */
  readonly fields: { optimizer: string; nonlinear_iterations?: number; nonlinear_annealings?: number };
  /** How the report's file name ends. */
  readonly suffix: string;
}

export async function chooseReasoner(settings: Settings, flag: string | undefined): Promise<ChosenReasoner> {
  const configured = settings.text('optimizer');
  const optimizer = flag ?? configured ?? 'linear';
  const iterations = settings.count('nonlinear_iterations') ?? 50;
  const annealings = settings.count('nonlinear_annealings') ?? 10;
  switch (optimizer.toLowerCase()) {
    case 'linear':
      return { reasoner: linearReasoner(), fields: { optimizer: 'linear' }, suffix: 'linear' };
    case 'nonlinear':
      return {
        reasoner: nonlinearReasoner({ iterations, annealings }),
        fields: { optimizer: 'nonlinear', nonlinear_iterations: iterations, nonlinear_annealings: annealings },
        suffix: `nonlinear_${annealings}_${iterations}`,
      };
  }
  const module = await loadModule(settings, flag ? '--optimizer' : 'optimizer', optimizer, ['linear', 'nonlinear']);
  const suffix = basename(module.path, extname(module.path));
  return { reasoner: module.get('default', 'reasoner') as Reasoner, fields: { optimizer }, suffix };
}

export interface ChosenProfiler {
  readonly profiler: Profiler;
  readonly name: string;
}

/** By default the static profiles where their file exists, and otherwise the backends' calibrations. */
export async function chooseProfiler(
  settings: Settings,
  flag: string | undefined,
  backends: readonly ListedBackend[],
): Promise<ChosenProfiler> {
  const file = settings.find(STATIC_PROFILES);
  const configured = settings.text('profiler');
  const name = flag ?? configured ?? (file ? 'static' : 'calibration');
  const key = flag ? '--profiler' : 'profiler';
  if (name === 'calibration') return { name, profiler: calibrationProfiler() };
  if (name === 'measuring') return { name, profiler: cachingProfiler(settings, backends) };
  if (name !== 'static') {
    const module = await loadModule(settings, key, name, ['static', 'calibration', 'measuring']);
    return { name, profiler: module.get('default', 'profiler') as Profiler };
  }
  if (!file) throw settings.error(key, `static needs ${STATIC_PROFILES}, beside the configuration or here.`);
  const table = readJson(file, settings.context) as Record<string, StaticProfile>;
  const aliases = backends.flatMap(({ id, name }) => (id !== name && table?.[name] ? [[id, table[name]]] : []));
  const profiles = aliases.length > 0 ? { ...Object.fromEntries(aliases), ...table } : table;
  return { name, profiler: blaming(file, () => staticProfiler(profiles)) };
}

const PROFILE_FORMAT = 'q.measured-profile';

/** Quantum Broker's own files have the same figures, and no format. */
function openProfile(json: unknown): MeasuredProfile {
  if (typeof json !== 'object' || json === null || !('format' in json)) return json as MeasuredProfile;
  const { format: _format, version: _version, ...figures } = openDocument(json, PROFILE_FORMAT, 1);
  return figures as unknown as MeasuredProfile;
}

/** Reads earlier measurements from `cache/<backend>.json`, and keeps new ones there under the working directory. */
function cachingProfiler(settings: Settings, backends: readonly ListedBackend[]): Profiler {
  const { context } = settings;
  const cachePath = (id: string): string => `cache/${encodeURIComponent(id)}.json`;
  const known = backends.flatMap(({ id }) => {
    const file = settings.find(cachePath(id));
    return file ? [[id, openProfile(readJson(file, context))] as const] : [];
  });
  const onMeasured = (id: string, profile: MeasuredProfile): void =>
    writeReport(cachePath(id), { format: PROFILE_FORMAT, version: 1, ...profile }, context);
  return blaming('cache', () => measuringProfiler({ known: Object.fromEntries(known), onMeasured }));
}

function blaming(file: string, make: () => Profiler): Profiler {
  try {
    return make();
  } catch (cause) {
    throw isQError(cause) ? new QError('INVALID_FILE', `${file}: ${cause.message}`, { cause }) : cause;
  }
}
