import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isQError, QError } from '@q/core';
import type { Settings } from './settings.js';

const EXTENSIONS = ['.js', '.mjs', '.cjs'];

/** A function of a user's module. Whatever it returns must be checked. */
export type UserFunction = (...args: unknown[]) => Promise<unknown>;

export interface UserModule {
  readonly path: string;
  /** The first of these exports that the module has. */
  find(...names: string[]): UserFunction | undefined;
  get(...names: string[]): UserFunction;
  /** The error for a result of the wrong shape. */
  misuse(name: string, expected: string): QError;
}

/** Whether the name is a JavaScript file's, which no built-in policy's is. */
function namesScript(name: string): boolean {
  return EXTENSIONS.some((extension) => name.endsWith(extension));
}

/** Imports the module that a key names: by its path, or in Python's way, `policies.mine` for `policies/mine.js`. */
export async function loadModule(
  settings: Settings,
  key: string,
  name: string,
  builtIn: readonly string[],
): Promise<UserModule> {
  const stem = name.replace(/\.py$/, '').replace(/(?<=\w)\.(?=\w)/g, '/');
  const candidates = namesScript(name) ? [name] : EXTENSIONS.map((extension) => stem + extension);
  const path = candidates.map((candidate) => settings.find(candidate)).find((found) => found !== undefined);
  if (path === undefined) {
    const python = settings.find(`${stem}.py`);
    const remedy = python ? ` ${python} is Python; port it to ${stem}.mjs.` : '';
    throw settings.error(key, `must be one of ${builtIn.join(', ')}, or a JavaScript module, not "${name}".${remedy}`);
  }
  const blame = (what: string) => (cause: unknown) => {
    if (isQError(cause)) throw cause;
    throw new QError('INVALID_FILE', `${path} ${what}: ${cause instanceof Error ? cause.message : cause}`, { cause });
  };
  const loaded = await import(pathToFileURL(resolve(settings.context.cwd, path)).href).catch(blame('did not load'));
  const find = (...names: string[]): UserFunction | undefined => {
    // A CommonJS module's exports may be visible only on its default export.
    const exported = (one: string): unknown => loaded[one] ?? loaded.default?.[one];
    const found = names.find((one) => typeof exported(one) === 'function');
    if (found === undefined) return undefined;
    const call: UserFunction = async (...args) => (exported(found) as UserFunction)(...args);
    return (...args) => call(...args).catch(blame(`failed in ${found}`));
  };
  return {
    path,
    find,
    get(...names) {
      const found = find(...names);
      if (found) return found;
      throw new QError('INVALID_FILE', `${path} must export a function named ${names.join(' or ')}.`);
    },
    misuse: (function_, expected) => new QError('INVALID_FILE', `${function_} in ${path} must return ${expected}.`),
  };
}
