import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export const root = join(import.meta.dirname, '../..');

/**
 * @typedef {object} Manifest
 * @property {string} name
 * @property {string} version
 * @property {string} [packageManager]
 * @property {string} [description]
 * @property {Record<string, { types: string, default: string }>} [exports]
 * @property {Record<string, string>} [dependencies]
 * @property {Record<string, string>} [peerDependencies]
 * @property {Record<string, string>} [optionalDependencies]
 */

/**
 * @param {string} folder From the repository's root.
 * @returns {Manifest}
 */
export function manifestOf(folder) {
  return JSON.parse(readFileSync(join(root, folder, 'package.json'), 'utf8'));
}

/** The packages' names, without their scope. */
export function packageNames() {
  return readdirSync(join(root, 'packages')).filter((name) => existsSync(join(root, 'packages', name, 'package.json')));
}

/** `npm install -g git+…` hands its own settings down to the scripts that it runs, and they do not apply to them. */
const INHERITED_SETTING = /^npm_config_(global|location|prefix|omit|include|production|force|dry_run)$/i;

/**
 * Runs a program in the repository's root. Its output is shown only if it fails, which ends this process too.
 * @param {string} command
 * @param {string[]} args
 */
export function run(command, args) {
  const inherited = Object.entries(process.env).filter(([name]) => !INHERITED_SETTING.test(name));
  const env = { ...Object.fromEntries(inherited), Q_IN_SETUP: '1', TURBO_TELEMETRY_DISABLED: '1' };
  // On Windows, npx is a batch file, which only a shell can start.
  const shell = process.platform === 'win32' && command === 'npx';
  const result = spawnSync(command, args, { cwd: root, env, shell, encoding: 'utf8', maxBuffer: 2 ** 28 });
  if (result.status === 0) return result.stdout + result.stderr;
  console.error(`${command} ${args.join(' ')} failed:\n${result.error?.message ?? result.stdout + result.stderr}`);
  process.exit(result.status ?? 1);
}

/**
 * Runs the pinned pnpm, which npx fetches if need be.
 * @param {string[]} args
 */
export function pnpm(...args) {
  return run('npx', ['--yes', '--prefer-offline', String(manifestOf('.').packageManager), ...args]);
}
