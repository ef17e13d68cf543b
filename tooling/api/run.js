// npm run api writes the API reports and the reference. With --check it fails if they would change.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { root } from '../scripts/workspace.js';
import { readCommands } from './commands.js';
import { pagesOf } from './pages.js';
import { faultsOf } from './rules.js';
import { readSurface } from './surface.js';

const { check } = parseArgs({ options: { check: { type: 'boolean' } } }).values;
const surface = readSurface();
const pages = pagesOf(surface, readCommands());
const faults = faultsOf(surface);

mkdirSync(join(root, 'docs/api'), { recursive: true });
const committed = readdirSync(join(root, 'docs/api')).map((name) => `docs/api/${name}`);
for (const path of new Set([...pages.keys(), ...committed])) {
  const [file, text] = [join(root, path), pages.get(path)];
  if (text === (existsSync(file) ? readFileSync(file, 'utf8') : undefined)) continue;
  if (check) faults.push(`${path} is out of date. Run npm run api, review the difference, and commit it.`);
  else if (text === undefined) rmSync(file);
  else writeFileSync(file, text);
}
for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
