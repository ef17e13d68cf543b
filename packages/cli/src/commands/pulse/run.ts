import { isInputError } from '@q/core';
import { simulatePulses, toPulseCsv } from '@q/dynamics';
import type { PulseOptions, PulseProgram } from '@q/dynamics';
import { histogramText } from '@q/viz';
import type { Context } from '../../context.js';
import { readInput, writeText } from '../../files.js';
import { blameFile, fromJsonFile } from '../../json-file.js';
import { printJson, printLines, table } from '../../output.js';
import { withProgress } from '../../progress.js';

export interface PulseFlags extends Pick<PulseOptions, 'shots' | 'seed' | 'loggingPeriod' | 'threads'> {
  readonly csv?: string;
  readonly plot?: string;
  readonly json?: boolean;
}

const DEFAULT_ROWS = 1000;

export async function runPulse(
  file: string,
  { csv, plot, json, ...options }: PulseFlags,
  context: Context,
): Promise<void> {
  const program = fromJsonFile(file, await readInput(file, context), (read) => read as PulseProgram);
  const rows = (csv ?? plot) === undefined ? undefined : DEFAULT_ROWS;
  const { occupations, diagonal, counts, series } = await withProgress(context, (run) =>
    simulatePulses(program, { ...options, ...run, rows }).catch((error: unknown) => {
      throw isInputError(error) ? blameFile(file, error) : error;
    }),
  );
  if (json) printJson(context, { occupations, diagonal, counts });
  else {
    const modes = table([['mode', 'occupation'], ...occupations.map((mean, mode) => [String(mode), mean.toFixed(6)])]);
    printLines(context, [...modes, ...(counts ? ['', histogramText(counts)] : [])]);
  }
  if (csv) writeText(csv, toPulseCsv({ series }), context);
  if (!plot) return;
  const shown = Object.entries(series).filter(([name]) => /^[DUN]\d/.test(name));
  const curves = shown.map(([name, values]) => ({
    label: name.startsWith('N') ? `Occupation ${name.slice(1)}` : `Signal ${name}`,
    faint: !name.startsWith('N'),
    points: values.map((y, row) => ({ x: series.Time![row]!, y })),
  }));
  writeText(plot, (await import('@q/viz/plots')).seriesSvg(curves, { x: { label: 'Time' } }), context);
}
