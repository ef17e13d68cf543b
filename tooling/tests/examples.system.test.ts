import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, cpSync, mkdirSync, openSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { delimiter, dirname, join } from 'node:path';
import { buildSync } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';
import { root } from '../scripts/workspace.js';
import { started } from '../test-support/providers.js';
import { appWith } from './test-support/app.js';
import { PAGES } from './test-support/manual.js';
import { EXPERIMENTAL_VENDORS, VENDORS } from './test-support/vendors.js';

/** The stand-ins' devices, for those that the manual names. */
const DEVICES = {
  'ibm:ibm_fez': 'ibm:ibm_ring',
  'oqc:qpu:uk:3:9829a5504f': 'oqc:qpu:uk:3:0000000000',
  'iqm:garnet': 'iqm:lattice',
  'quantinuum:H2-1E': 'quantinuum:H2-1',
  'quafu:Baihua': 'quafu:Line',
};

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** A copy of docs/examples with Q installed. Every vendor is a stand-in there, and Redis has a port of its own. */
async function workshop() {
  const app = appWith({ 'package.json': '{"type":"module"}' });
  const cwd = join(app, 'docs/examples');
  cpSync(join(root, 'docs/examples'), cwd, { recursive: true, filter: (path) => !path.includes('node_modules') });
  symlinkSync(join(root, 'tooling'), join(app, 'tooling'));
  mkdirSync(join(app, 'bin'));
  chmodSync(join(app, 'node_modules/@q/cli/dist/q.js'), 0o755);
  symlinkSync(join(app, 'node_modules/@q/cli/dist/q.js'), join(app, 'bin/q'));
  const env = { HOME: app, PATH: [join(app, 'bin'), dirname(process.execPath), process.env.PATH].join(delimiter) };
  for (const vendor of Object.values({ ...VENDORS, ...EXPERIMENTAL_VENDORS })) {
    Object.assign(env, vendor.env(await started(vendor.start)));
  }
  const swaps = Object.entries({ ...DEVICES, 6379: await freePort() });
  let count = 0;

  /** What it starts in the background lives until the test ends. */
  async function shell(script) {
    const log = join(app, `output-${count++}.txt`);
    const output = openSync(log, 'a');
    const child = spawn('bash', ['-e', '-c', script], { cwd, env, detached: true, stdio: ['ignore', output, output] });
    onTestFinished(() => void spawnSync('bash', ['-c', `kill -KILL -- -${child.pid}`]));
    const [status] = await once(child, 'exit');
    const printed = readFileSync(log, 'utf8');
    expect(status, `${script}\n${printed}`).toBe(0);
    expect(printed).not.toMatch(/\b(NaN|undefined)\b/);
    return printed;
  }

  async function run({ language, code: written, file }) {
    const code = swaps.reduce((text, [from, to]) => text.replaceAll(from, to), written);
    if (language === 'sh') return shell(code);
    const name = file ?? `sample-${count}.${language}`;
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), code);
    if (file) return undefined;
    if (language === 'qasm') return shell(`q sample ${name}`);
    const options = { bundle: true, format: 'esm', packages: 'external', outfile: join(cwd, `${name}.mjs`) };
    buildSync({ entryPoints: [join(cwd, name)], ...options });
    return expect(await shell(`node ${name}.mjs`)).toMatch(/\S/);
  }
  return { shell, run };
}

/** These act on the repository itself, so `.ci/run` runs them. */
const isOwnScript = ({ code }) => code.startsWith('npm ');
const pages = PAGES.map(({ path, blocks }) => ({
  path,
  samples: blocks.filter(({ language }) => ['ts', 'sh', 'qasm'].includes(language)),
})).filter(({ samples }) => samples.length > 0);

test.each(pages)('every sample in $path runs', async ({ samples }) => {
  const { run } = await workshop();
  for (const sample of samples) if (!isOwnScript(sample)) await run(sample);
});

test('CI itself runs the samples that act on the repository', () => {
  const lines = pages.flatMap(({ samples }) =>
    samples.filter(isOwnScript).flatMap(({ code }) => code.trim().split('\n')),
  );
  const ci = readFileSync(join(root, '.ci/run'), 'utf8')
    .replace(/^tests test$/m, 'npm test')
    .split('\n');
  expect(lines.length).toBeGreaterThan(0);
  expect(ci).toEqual(expect.arrayContaining(lines.map((line) => line.replace(/ *#.*/, ''))));
});

test('every TypeScript sample passes a strict type check against the shipped declarations', () => {
  const samples = pages.flatMap(({ path, samples: own }) =>
    own
      .filter(({ language, file, code }) => language === 'ts' && !file && !code.includes('.generated.js'))
      .map(({ code }, i) => [`${path.replaceAll('/', '-')}-${i}.mts`, code]),
  );
  const cwd = appWith(Object.fromEntries(samples), { types: true });
  const flags = ['--strict', '--noEmit', '--module', 'nodenext', '--target', 'es2023', '--types', 'node'];
  const args = [...flags, '--typeRoots', join(root, 'node_modules/@types'), ...samples.map(([name]) => name)];
  const { stdout, status } = spawnSync(join(root, 'node_modules/.bin/tsc'), args, { cwd, encoding: 'utf8' });
  expect({ stdout, status }).toEqual({ stdout: '', status: 0 });
});

const OUTPUTS = { 'kicked-ising.js': /0\.785 +0\.2[4-8]/, 'main-job.js': /±/, 'noisy-vqe.js': /±/ };

test.each(readdirSync(join(root, 'docs/examples')).filter((name) => name.endsWith('.js')))(
  'docs/examples/%s runs',
  async (name) => expect(await (await workshop()).shell(`node ${name}`)).toMatch(OUTPUTS[name]),
);
