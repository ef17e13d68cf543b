import { createRandom, QError, resolveSeed } from '@q/core';
import type { Counts, RunOptions } from '@q/core';
import { checkInteger, randomMultinomial } from '@q/core/internal';
import { solveLindblad, solveSchrodinger } from '../evolution.js';
import type { Modes } from '../modes.js';
import { scaleOperator, sizeOf, times } from '../operator.js';
import type { Operator } from '../operator.js';
import { basisState, entriesOf, levelsAt, populationsOf } from '../state.js';
import type { SystemState } from '../state.js';
import { fieldsOf, finite, positive, refuse } from './fields.js';
import { namedOperator } from './hamiltonian.js';
import { drivenHamiltonian, phase, systemOf } from './model.js';
import { timelineOf } from './schedule.js';
import type { PulseProgram } from './schedule.js';

/** What `simulatePulses` records, and how exactly it integrates. */
export interface PulseOptions extends RunOptions {
  /** Also measure every mode this often. */
  readonly shots?: number;
  /** The time between two rows of the series. By default the duration is divided into `rows` (1). */
  readonly loggingPeriod?: number;
  readonly rows?: number;
  /** The integrator's. By default 10⁻⁹. */
  readonly tolerance?: number;
  readonly threads?: number;
}

/** The system at the end of a schedule, and its course until then. */
export interface PulseResult {
  /** The mean level of each mode at the end. */
  readonly occupations: readonly number[];
  /** The density matrix's diagonal. Mode 0 is the fastest digit of an index. */
  readonly diagonal: readonly number[];
  /** Character i is the level of mode i, so a 2 shows leakage. With over ten levels, commas separate them. */
  readonly counts?: Counts;
  /** Columns: `Time`, each channel's signal, and `N`, `X`, `Y` and `Z` of each mode, as in `X0`, in the model's frame. */
  readonly series: Readonly<Record<string, readonly number[]>>;
  readonly state: SystemState;
}

const MAX_ROWS = 1_000_000;
// prettier-ignore
const PROGRAM_FIELDS = [
  'hamiltonian', 'frequencies', 'frame', 'frameFrequencies', 'schedule', 'duration', 't1', 't2', 'populations', 'description',
];

function byMode(
  { dims }: Modes,
  table: unknown,
  name: string,
  read: (value: unknown, name: string) => number,
): (number | undefined)[] {
  const given = new Map(
    fieldsOf(
      table,
      name,
      dims.map((_, mode) => String(mode)),
    ),
  );
  return dims.map((_, mode) =>
    given.has(String(mode)) ? read(given.get(String(mode)), `${name} of mode ${mode}`) : undefined,
  );
}

function jumpsOf(space: Modes, program: PulseProgram): Operator[] {
  const t2s = byMode(space, program.t2, 't2', positive);
  return byMode(space, program.t1, 't1', positive).flatMap((t1 = Infinity, mode) => {
    const dephasing = 1 / (t2s[mode] ?? 2 * t1) - 1 / (2 * t1);
    if (dephasing < 0) refuse(`t2 of mode ${mode} is more than twice its t1.`);
    const rated = (rate: number, jump: Operator): Operator[] =>
      rate > 0 ? [scaleOperator(Math.sqrt(rate), jump)] : [];
    return [...rated(1 / t1, space.lower(mode)), ...rated(2 * dephasing, space.number(mode))];
  });
}

/** Each mode is a mixture of the two levels around its mean. */
function initialState(space: Modes, { populations }: PulseProgram): SystemState {
  const { dims } = space;
  const means = byMode(space, populations, 'populations', finite).map((mean = 0, mode) =>
    mean >= 0 && mean <= dims[mode]! - 1
      ? mean
      : refuse(`The population of mode ${mode} must be from 0 to ${dims[mode]! - 1}.`),
  );
  if (means.every(Number.isInteger)) return basisState(dims, means);
  const [size, re] = [sizeOf(dims), new Float64Array(entriesOf(dims, true))];
  for (let i = 0; i < size; i++)
    re[i * size + i] = levelsAt(dims, i).reduce(
      (chance, level, mode) => chance * Math.max(0, 1 - Math.abs(level - means[mode]!)),
      1,
    );
  return { dims, mixed: true, re, im: new Float64Array(re.length) };
}

/** Runs a schedule of pulses on its system. */
export async function simulatePulses(program: PulseProgram, options: PulseOptions = {}): Promise<PulseResult> {
  const { shots, loggingPeriod, tolerance = 1e-9, seed, ...run } = options;
  if (fieldsOf(program, 'A pulse program', PROGRAM_FIELDS).length === 0) refuse('A pulse program needs a hamiltonian.');
  if (shots !== undefined) checkInteger('shots', shots, 1);
  const system = systemOf(program);
  const { space, channels, carriers } = system;
  const { envelopes, breakpoints, maxStep, end } = timelineOf(program.schedule ?? [], channels);
  const duration = positive(program.duration ?? end, 'duration');
  if (duration < end * (1 - 1e-12)) refuse(`The pulses last until ${end}, past the duration of ${duration}.`);
  const period = positive(loggingPeriod ?? duration / (options.rows ?? 1), 'loggingPeriod');
  const rows = Math.ceil(duration / period - 1e-9);
  if (rows > MAX_ROWS)
    throw new QError('LIMIT_EXCEEDED', `The series would have over ${MAX_ROWS} rows. Raise loggingPeriod.`);
  const moments = [...Array.from({ length: rows }, (_, k) => k * period), duration];
  const watched = space.dims.flatMap((_, mode) =>
    [...'NXYZ'].map((letter) => [`${letter}${mode}`, namedOperator(space, letter, mode)!] as const),
  );
  const jumps = jumpsOf(space, program);
  const { expectations, state } = await (jumps.length > 0 ? solveLindblad : solveSchrodinger)({
    ...{ ...run, tolerance, breakpoints, maxStep, jumps, times: moments },
    hamiltonian: drivenHamiltonian(system, envelopes),
    initial: initialState(space, program),
    observables: watched.map(([, operator]) => operator),
  });
  const signalOf = (channel: string, time: number): number =>
    times(envelopes.get(channel)?.(time) ?? { re: 0, im: 0 }, phase((carriers.get(channel) ?? 0) * time)).re;
  const series: PulseResult['series'] = {
    Time: moments,
    ...Object.fromEntries(channels.map((channel) => [channel, moments.map((time) => signalOf(channel, time))])),
    ...Object.fromEntries(watched.map(([name], i) => [name, expectations[i]!])),
  };
  const diagonal = Array.from(populationsOf(state), (chance) => Math.max(0, chance));
  const drawn =
    shots === undefined ? undefined : randomMultinomial(createRandom(resolveSeed(seed), 'shots'), shots, diagonal);
  const separator = space.dims.some((levels) => levels > 10) ? ',' : '';
  const counts =
    drawn &&
    Object.fromEntries(
      drawn.flatMap((count, i) => (count > 0 ? [[levelsAt(space.dims, i).join(separator), count]] : [])),
    );
  return {
    occupations: space.dims.map((_, mode) => series[`N${mode}`]!.at(-1)!),
    diagonal,
    series,
    state,
    ...(counts && { counts }),
  };
}

/** The time series as CSV, with a header. */
export function toPulseCsv({ series }: Pick<PulseResult, 'series'>): string {
  const columns = Object.values(series);
  return [Object.keys(series), ...columns[0]!.map((_, row) => columns.map((column) => column[row])), []]
    .map(String)
    .join('\n');
}
