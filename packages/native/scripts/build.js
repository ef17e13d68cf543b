// Compiles the add-on with the node-gyp and the headers that come with Node, so nothing is downloaded.
// Usage: node build.js [--sanitize] [--strict] [--if-installed]
//   --sanitize      builds build/q-sanitized.node, with AddressSanitizer
//   --strict        fails if the add-on cannot be built; otherwise that is only reported
//   --if-installed  does nothing in a checkout, where `npm run setup` builds it
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { copyFileSync, cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync } from 'node:fs';
import { realpathSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, sep } from 'node:path';

const root = dirname(import.meta.dirname);
const prefix = dirname(dirname(realpathSync(process.execPath)));
const sanitize = process.argv.includes('--sanitize');
const output = join(root, 'build', sanitize ? 'q-sanitized.node' : 'q.node');
const sources = readdirSync(join(root, 'cpp'))
  .sort()
  .map((name) => `cpp/${name}`);

/** @param {string} command */
const runs = (command) => spawnSync(`${command} --version`, { shell: true, stdio: 'ignore' }).status === 0;

function fingerprint() {
  const hash = createHash('sha256').update(`${process.platform} ${process.arch}`);
  for (const file of ['binding.gyp', ...sources]) hash.update(file).update(readFileSync(join(root, file)));
  return hash.digest('hex');
}

function findNodeGyp() {
  const bundled = join(prefix, 'lib/node_modules/npm/node_modules/node-gyp/bin/node-gyp.js');
  return [bundled, process.env.npm_config_node_gyp].find((file) => file?.endsWith('.js') && existsSync(file));
}

/** The folder that holds Node's `include`. The `node` package on npm keeps it in a package for the platform. */
function findHeaders() {
  const nested = join(prefix, 'node_modules');
  const folders = [prefix, ...(existsSync(nested) ? readdirSync(nested).map((name) => join(nested, name)) : [])];
  return folders.find((folder) => existsSync(join(folder, 'include/node/node_api.h')));
}

/** Builds in a folder of its own, since make cannot cope with spaces in a path. Returns what went wrong, if anything. */
function build() {
  const [nodeGyp, headers] = [findNodeGyp(), findHeaders()];
  if (process.platform === 'win32') return 'it needs GCC or Clang on Linux or macOS';
  if (!runs(process.env.CXX ?? 'c++')) return 'there is no C++ compiler';
  if (!nodeGyp) return 'node-gyp, which comes with npm, was not found';
  if (!headers) return `Node's headers are not in ${prefix}/include`;
  const folder = mkdtempSync(join(tmpdir(), 'q-native-'));
  try {
    for (const name of ['binding.gyp', 'cpp']) cpSync(join(root, name), join(folder, name), { recursive: true });
    symlinkSync(headers, join(folder, 'node'));
    const variables = {
      sanitize: Number(sanitize),
      simd_sources: sources.filter((file) => file.endsWith('.simd.cc')),
      once_sources: sources.filter((file) => /(?<!\.simd)\.cc$/.test(file)),
    };
    writeFileSync(join(folder, 'common.gypi'), JSON.stringify({ variables }));
    const args = [nodeGyp, 'rebuild', `--nodedir=${join(folder, 'node')}`, '--jobs=max', '--loglevel=error'];
    const { status, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });
    if (status !== 0) return `node-gyp failed:\n${stderr.replace(/^gyp ERR! stack {2,}.*\n/gm, '').slice(0, 4000)}`;
    // A rename leaves the old file intact for any process that has it loaded.
    mkdirSync(dirname(output), { recursive: true });
    copyFileSync(join(folder, 'build/Release/q.node'), `${output}.${process.pid}`);
    renameSync(`${output}.${process.pid}`, output);
    return undefined;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

const stamp = `${output}.sha256`;
const wanted = fingerprint();
const isCurrent = existsSync(output) && existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted;
const isSkipped = process.argv.includes('--if-installed') && !root.split(sep).includes('node_modules');
if (!isCurrent && !isSkipped) {
  const problem = build();
  if (problem) {
    // An add-on from other sources might misread today's plans.
    rmSync(output, { force: true });
    console.log(`@q/native was not built, so the simulators will use WebAssembly: ${problem}`);
    process.exitCode = process.argv.includes('--strict') ? 1 : 0;
  } else {
    writeFileSync(stamp, wanted);
    console.log('Built @q/native.');
  }
}
