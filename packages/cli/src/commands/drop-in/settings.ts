import { statSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { QError } from '@q/core';
import type { Circuit, Warning } from '@q/core';
import { parseCircuit } from '../../circuit-file.js';
import type { Context } from '../../context.js';
import { readText } from '../../files.js';
import { toNumber } from '../../flags.js';
import { parseIni } from './ini.js';
import type { IniEntry } from './ini.js';

const BOOLEANS = new Map([
  ...['true', 'yes', 'on', '1'].map((word) => [word, true] as const),
  ...['false', 'no', 'off', '0'].map((word) => [word, false] as const),
]);

/** The `[SETTINGS]` of a configuration file. Each reader gives `undefined` for a key that is absent, empty or `None`. */
export class Settings {
  private readonly entries: Map<string, IniEntry>;
  private readonly noted: Warning[] = [];
  private readonly asked = new Set<string>();

  constructor(
    readonly file: string,
    readonly context: Context,
  ) {
    const sections = parseIni(readText(file, context), file);
    if (!sections.has('SETTINGS')) throw new QError('INVALID_FILE', `${file} has no [SETTINGS] section.`);
    this.entries = new Map([...(sections.get('DEFAULT') ?? []), ...sections.get('SETTINGS')!]);
  }

  /** With or without quotes, since one tool wants them and the other does not. */
  text(key: string): string | undefined {
    const value = this.raw(key);
    // The lines below may be another key, indented by mistake, and that may hold a credential.
    if (value?.includes('\n')) throw this.error(key, 'must stand on one line, but an indented line continues it.');
    const quoted = value && /^(["'])(.*)\1$/s.exec(value)?.[2];
    if (quoted === undefined) return value;
    try {
      // A Windows path with single backslashes can be valid JSON by accident, as "data\new.qasm" is.
      return /\\[bfnrt]/.test(quoted.replaceAll('\\\\', '')) ? quoted : (JSON.parse(value!) as string);
    } catch {
      return quoted;
    }
  }

  number(key: string): number | undefined {
    const text = this.text(key);
    if (text === undefined || Number.isFinite(toNumber(text))) return text === undefined ? text : toNumber(text);
    throw this.error(key, `must be a number such as 8000 or 0.25, not "${text}".`);
  }

  count(key: string): number | undefined {
    const value = this.number(key);
    const text = this.text(key)!;
    if (value === undefined || (Number.isSafeInteger(value) && value > 0 && !/^\d{1,3}\.000$/.test(text))) return value;
    throw this.error(key, `must be a positive whole number with no separators, not "${text}".`);
  }

  boolean(key: string): boolean | undefined {
    const text = this.text(key);
    if (text === undefined || BOOLEANS.has(text.toLowerCase())) return BOOLEANS.get(text?.toLowerCase() ?? '');
    throw this.error(key, `must be True or False, not "${text}".`);
  }

  /** The parser's own message is dropped, since it quotes the value. */
  json(key: string, example: string): unknown {
    const value = this.raw(key);
    try {
      return value === undefined ? undefined : JSON.parse(value);
    } catch {
      throw this.error(key, `must be JSON, with straight double quotes, such as ${example}.`);
    }
  }

  missing(key: string): never {
    throw new QError('INVALID_FILE', `${this.file} needs a value for "${key}" under [SETTINGS].`);
  }

  error(key: string, reason: string): QError {
    const line = this.entries.get(key)?.line;
    if (line === undefined) return new QError('INVALID_ARGUMENT', `${key} ${reason}`);
    return new QError('INVALID_FILE', `${key} ${reason}`, { location: { file: this.file, line, column: 1 } });
  }

  /** The file at `path` beside the configuration, or else from the working directory. Either slash will do. */
  find(path: string): string | undefined {
    const spellings = [path, path.replaceAll('\\', '/')];
    const beside = spellings.map((one) => (isAbsolute(one) ? one : join(dirname(this.file), one)));
    return [...beside, ...spellings].find((candidate) => isFile(resolve(this.context.cwd, candidate)));
  }

  /** The file that a key names, which must exist. */
  path(key: string): string {
    const path = this.text(key) ?? this.missing(key);
    const found = this.find(path);
    if (found !== undefined) return found;
    throw this.error(key, `names "${path}", but no such file is beside the configuration or in the working directory.`);
  }

  /** Parses OpenQASM that the configuration led to. */
  parseCircuit(text: string, file: string): Circuit {
    if (text.trim() === '') throw new QError('INVALID_FILE', `${file} is empty.`);
    const { circuit, warnings } = parseCircuit({ file, text, format: 'qasm' }, undefined, this.context);
    this.warn(...warnings);
    return circuit;
  }

  warn(...warnings: Warning[]): void {
    this.noted.push(...warnings);
  }

  /** Those noted, and one for each key that nothing has read. */
  warnings(): Warning[] {
    const unread = [...this.entries]
      .filter(([key]) => !this.asked.has(key))
      .map(([key, { line }]) => ({ code: 'UNKNOWN_SETTING', message: `${this.file}:${line}: ${key} has no effect.` }));
    return [...this.noted, ...unread];
  }

  private raw(key: string): string | undefined {
    this.asked.add(key);
    const value = this.entries.get(key)?.value;
    return value === '' || value === 'None' ? undefined : value;
  }
}

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
