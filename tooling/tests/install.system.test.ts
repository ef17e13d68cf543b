import { execFile, execFileSync, execSync, spawnSync } from 'node:child_process';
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
import { delimiter, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { checkPackage, createPackageFromTarballData } from '@arethetypeswrong/core';
import { assertCountsMatch, assertEstimateMatches } from '@q/testing';
import { publint } from 'publint';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { acmeEnv, acmeStandIn } from '../../docs/examples/acme-provider/test-support/stand-in.js';
import { manifestOf, packageNames, root } from '../scripts/workspace.js';
import { started } from '../test-support/providers.js';

const scratch = mkdtempSync(join(tmpdir(), 'q install '));
const packed = join(scratch, 'packed');
const timeout = 900_000;
// The npm that runs these tests must not pass its own project on to the installs.
const inherited = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(npm_|INIT_CWD$)/.test(name)));

/** A new user's project. `run` finds programs on the given PATH, and fails if one does not end by itself. */
function project(name, PATH = inherited.PATH) {
  const cwd = join(scratch, name);
  mkdirSync(cwd);
  writeFileSync(join(cwd, 'package.json'), '{"private":true,"type":"module"}');
  writeFileSync(join(cwd, 'a.qasm'), 'include "qelib1.inc"; qreg q[3]; ry(1) q[0]; cx q[0],q[1]; cx q[1],q[2];');
  const env = { ...inherited, PATH, Q_HOME: join(cwd, 'home') };
  const run = (line, seconds = 60) =>
    execSync(line, { cwd, env, encoding: 'utf8', stdio: 'pipe', timeout: 1000 * seconds });
  return { cwd, env, run, install: (line) => run(line, 800) };
}

/** The line that installs these packages. */
const installLine = (...names) =>
  execFileSync('node', ['tooling/scripts/pack.js', ...names, '--out', packed], {
    cwd: root,
    env: inherited,
    stdio: 'pipe',
  })
    .toString()
    .trim();

/** A PATH with every program but compilers and make. */
function withoutCompiler() {
  const bin = join(scratch, 'no compiler');
  mkdirSync(bin);
  const linked = new Set();
  for (const folder of inherited.PATH.split(delimiter).filter((one) => existsSync(one) && !one.startsWith(root))) {
    for (const name of readdirSync(folder)) {
      if (linked.has(name) || /(^|-)(cc|c\+\+|gcc|g\+\+|clang(\+\+)?|g?make)(-\d+)?$/.test(name)) continue;
      linked.add(name);
      symlinkSync(join(folder, name), join(bin, name));
    }
  }
  return bin;
}

const paths = {};
const lines = {};
beforeAll(() => {
  const { cwd, install } = project('node 24');
  install('npm install node@24');
  const node24 = join(cwd, 'node_modules/node/bin');
  paths.bare = withoutCompiler();
  paths[20] = [dirname(process.execPath), inherited.PATH].join(delimiter);
  paths[24] = [node24, inherited.PATH].join(delimiter);
  paths.bare24 = [node24, paths.bare].join(delimiter);
  lines.cli = installLine('cli', 'provider-kit');
  lines.few = installLine('cutting', 'shotwise', 'sim-statevector', 'qasm');
}, timeout);
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

function expectWorkingCommand({ cwd, run }, kernels) {
  const flags = '-O XXX --max-qubits 2 --shots 100000 -b statevector -b mps --seed 1 --plot a.svg --json';
  const [{ value, stdError }] = JSON.parse(run(`npx --no q estimate a.qasm ${flags}`)).results;
  expect(Math.abs(value - Math.sin(1))).toBeLessThan(Math.min(5 * stdError, 0.05));
  expect(existsSync(join(cwd, 'a.svg'))).toBe(true);
  expect(JSON.parse(run('npx --no q backends --json')).kernels).toMatch(kernels);
  expect(JSON.parse(run('npx --no q jobs --json')).tasks).toEqual([]);
}

/** Fragments of 20 qubits start the kernels' threads, which must not keep the process alive. */
const MAIN_JOB = `import { cutting } from '@q/cutting';
import { pauli } from '@q/ops';
import { parseQasm } from '@q/qasm';
import { shotwise } from '@q/shotwise';
import { statevector } from '@q/sim-statevector';

const circuit = parseQasm('OPENQASM 3; qubit[39] q; ry(1) q[0]; for int i in [0:37] cx q[i], q[i + 1];');
const backend = cutting(shotwise([statevector({ threads: 2 }), statevector()]), { maxQubits: 20 });
const [result] = await backend.estimate([{ circuit, observables: [pauli('X'.repeat(39))], shots: 100_000 }], { seed: 1 });
console.log(JSON.stringify(result.estimates[0]));`;

describe.each([20, 24])('on Node %i', (major) => {
  test('the tarballs install a working q, which builds its add-on', { timeout }, () => {
    const user = project(`all on ${major}`, paths[major]);
    if (major === 24) expect(user.run('node --version')).toMatch(/^v24\./);
    user.install(lines.cli);
    expectWorkingCommand(user, /^native/);
  });

  test('only the packages that the main job needs run it, with their types', { timeout }, () => {
    const { cwd, run, install } = project(`few on ${major}`, paths[major]);
    install(lines.few);
    const needed = 'circuit core cutting graph noise ops qasm shotwise sim-statevector wasm';
    expect(readdirSync(join(cwd, 'node_modules/@q')).join(' ')).toBe(needed);
    expect(readdirSync(join(cwd, 'node_modules')).filter((name) => !name.startsWith('.'))).toEqual(['@q']);
    writeFileSync(join(cwd, 'app.ts'), MAIN_JOB);
    run(`"${join(root, 'node_modules/.bin/tsc')}" app.ts --strict --module nodenext --target es2023`);
    const estimate = JSON.parse(run('node app.js'));
    assertEstimateMatches(estimate, Math.sin(1));
    expect(estimate.stdError).toBeLessThan(0.02);
  });
});

test('with no compiler, q installs, runs on WebAssembly, and takes the guide’s provider', { timeout }, async () => {
  const user = project('bare', paths.bare);
  const { cwd, env } = user;
  const tarball = user.run(`npm pack --silent "${join(root, 'docs/examples/acme-provider')}"`).trim();
  user.install(`${lines.cli} ./${tarball}`);
  expectWorkingCommand(user, /^wasm$/);
  const q = join(cwd, 'node_modules/.bin/q');
  expect(spawnSync(q, ['sample', 'a.qasm', '--kernels', 'native'], { cwd, env, encoding: 'utf8' })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^q: .*not built/),
  });
  const options = { cwd, env: { PATH: env.PATH, HOME: cwd, ...acmeEnv(await started(acmeStandIn)) } };
  const { stdout } = await promisify(execFile)(
    q,
    'sample a.qasm -b acme:anvil --shots 4000 --json'.split(' '),
    options,
  );
  assertCountsMatch(JSON.parse(stdout).counts, { '000': Math.cos(0.5) ** 2, 111: Math.sin(0.5) ** 2 });
});

test('a git URL installs a working q, on Node 24 with no compiler, and it runs on Node 20 too', { timeout }, () => {
  // A repository of the working tree, so that changes not yet committed are tested too.
  const repository = join(scratch, 'repository');
  const git = (cwd, ...args) => execFileSync('git', args, { cwd, encoding: 'utf8', stdio: 'pipe' });
  for (const file of git(root, 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0')) {
    if (file && existsSync(join(root, file))) cpSync(join(root, file), join(repository, file));
  }
  git(repository, 'init');
  git(repository, 'add', '.');
  git(repository, '-c', 'user.name=test', '-c', 'user.email=test@example.invalid', 'commit', '-m', 'Test');
  const user = project('git', paths.bare24);
  user.install(`npm install "git+${pathToFileURL(repository)}"`);
  expectWorkingCommand(user, /^wasm$/);
  user.env.PATH = paths[20];
  expectWorkingCommand(user, /^wasm$/);
});

test.each(packageNames())('the tarball of %s passes publint and are-the-types-wrong', async (name) => {
  const { version, exports } = manifestOf(`packages/${name}`);
  const tarball = new Uint8Array(readFileSync(join(packed, `q-${name}-${version}.tgz`)));
  const { messages } = await publint({ pack: { tarball: tarball.buffer }, strict: true });
  // This one is only a suggestion. The broker's `browser` field leaves its solver out of bundles, with no stub to ship.
  expect(messages.filter(({ code }) => code !== 'USE_EXPORTS_OR_IMPORTS_BROWSER')).toEqual([]);
  if (!exports) return;
  const { types, problems } = await checkPackage(createPackageFromTarballData(tarball));
  expect(types).toEqual({ kind: 'included' });
  // As in that tool's profile for packages that are ES modules only.
  expect(problems.filter(({ resolutionKind }) => !['node10', 'node16-cjs'].includes(resolutionKind))).toEqual([]);
});
