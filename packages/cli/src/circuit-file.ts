import { existsSync } from 'node:fs';
import { dirname, extname, isAbsolute, join, resolve } from 'node:path';
import { bind, circuitFromJson } from '@q/circuit';
import type { Circuit, Warning } from '@q/core';
import { parseOriginIr } from '@q/providers-originq';
import { parseQasm, parseQsim } from '@q/qasm';
import { fromStim, parseStim } from '@q/sim-stabilizer';
import type { Context } from './context.js';
import { readInput, readPossiblyEmpty } from './files.js';
import { fromJsonFile } from './json-file.js';

export interface CircuitSource {
  /** The file as messages name it. */
  readonly file: string;
  readonly text: string;
  readonly format: 'qasm' | 'qsim' | 'stim' | 'originir' | 'json';
}

/** By the file's extension where that is telling, and otherwise by the first line that is not a comment. */
function detectFormat(file: string, text: string): CircuitSource['format'] {
  const extension = extname(file).toLowerCase().slice(1);
  if (extension === 'stim' || extension === 'qsim' || extension === 'originir') return extension;
  const first = /^[^\S\n]*([^\s#].*)/m.exec(text)?.[1]?.trim() ?? '';
  if (first.startsWith('{')) return 'json';
  if (/^QINIT\s/.test(first)) return 'originir';
  if (/^\d+$/.test(first)) return 'qsim';
  return /^[A-Z][A-Z\d_]*(\([^)]*\))? +\d[\d ]*$/.test(first) && !text.includes(';') ? 'stim' : 'qasm';
}

/** Reads a circuit's file, or standard input for `-`. */
export async function readCircuitSource(path: string, context: Context): Promise<CircuitSource> {
  const text = await readInput(path, context);
  const file = path === '-' ? '<stdin>' : path;
  return { file, text, format: detectFormat(file, text) };
}

/** Looks for an included file beside the file that includes it, and then in the working directory. */
function findInclude(name: string, from: string, context: Context): { text: string; file: string } | undefined {
  const places = isAbsolute(name) ? [name] : [join(dirname(from), name), name];
  const file = places.find((place) => existsSync(resolve(context.cwd, place)));
  return file === undefined ? undefined : { file, text: readPossiblyEmpty(file, context) };
}

/** The circuit, with `values` given to its inputs and parameters, and what its reader had to leave out. */
export function parseCircuit(
  { file, text, format }: CircuitSource,
  values: Readonly<Record<string, number>> | undefined,
  context: Context,
): { circuit: Circuit; warnings: Warning[] } {
  const warnings: Warning[] = [];
  if (format === 'qasm') {
    const circuit = parseQasm(text, {
      file,
      inputs: values,
      include: (name, from) => findInclude(name, from ?? file, context),
      onWarning: (warning) => warnings.push(warning),
    });
    return { circuit, warnings };
  }
  const readers = {
    json: () => fromJsonFile(file, text, circuitFromJson),
    qsim: () => parseQsim(text, { file }),
    originir: () => parseOriginIr(text, { file }),
    stim: () => fromStim(parseStim(text, { file })),
  };
  const circuit = readers[format]();
  return { circuit: values ? bind(circuit, values) : circuit, warnings };
}
