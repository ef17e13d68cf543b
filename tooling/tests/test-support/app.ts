import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';

export const packages = join(import.meta.dirname, '../../../packages');

/** A folder of these files, in which the built packages are installed. */
export function appWith(files, { types = false } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'q-app-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  mkdirSync(join(folder, 'node_modules/@q'), { recursive: true });
  for (const name of readdirSync(packages)) {
    // Copies, since beside their tsconfig.json a bundler would take the packages' sources.
    const [from, to] = [join(packages, name), join(folder, 'node_modules/@q', name)];
    for (const part of ['package.json', 'dist', ...(types ? ['types'] : [])].filter((one) =>
      existsSync(join(from, one)),
    )) {
      cpSync(join(from, part), join(to, part), { recursive: true });
    }
    const { dependencies, peerDependencies } = JSON.parse(readFileSync(join(from, 'package.json'), 'utf8'));
    for (const other of Object.keys({ ...dependencies, ...peerDependencies }).filter((one) => !one.startsWith('@q/'))) {
      mkdirSync(dirname(join(to, 'node_modules', other)), { recursive: true });
      symlinkSync(join(from, 'node_modules', other), join(to, 'node_modules', other));
    }
  }
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}
