import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { circuit } from '@q/circuit';
import { createDenseState } from '@q/sim-statevector';
import { expect, onTestFinished, test } from 'vitest';
import { native, nativeWidths } from './accelerator.js';
import { loadAddon } from './addon.js';

const root = join(import.meta.dirname, '..');
const build = (folder: string, flags: string[], env = process.env) =>
  spawnSync(process.execPath, [join(folder, 'scripts/build.js'), ...flags], { env, encoding: 'utf8' });

test('the widest vectors are the default, and others can be chosen', () => {
  expect(native().id).toBe(`native:${nativeWidths()[0]}`);
  expect(native({ width: 'baseline' }).id).toBe('native:baseline');
  expect(() => native({ width: 'sse9' as never })).toThrow('not sse9');
});

test('a missing add-on is reported with the remedy', () => {
  expect(() => loadAddon('absent')).toThrow(/is not built.*scripts\/build\.js/);
});

test('a long pass runs off the event loop', async () => {
  const state = createDenseState(23, { accelerator: native(), float32: true });
  await state.setAmplitudes({ re: Float64Array.of(1), im: Float64Array.of(0) });
  for (let i = 0; i < 40; i++) state.applyPauliRotation(0.1, 'XXX', [0, 1, 2]);
  const order: string[] = [];
  setImmediate(() => order.push('event'));
  await state.run(circuit(1).build(), { onProgress: () => order.push('pass') });
  expect(order[0]).toBe('event');
  expect((await state.amplitudes(0, 1)).re[0]).toBeCloseTo(Math.cos(2), 5);
  await state.dispose();
});

test('the build is skipped when it is up to date, and carries on without a compiler', () => {
  const noCompiler = { ...process.env, CXX: 'no-such-compiler' };
  expect(build(root, [], noCompiler)).toMatchObject({ status: 0, stdout: '' });
  const copy = mkdtempSync(join(tmpdir(), 'q-native-test-'));
  onTestFinished(() => rmSync(copy, { recursive: true }));
  for (const name of ['package.json', 'binding.gyp', 'cpp', 'scripts'])
    cpSync(join(root, name), join(copy, name), { recursive: true });
  expect(build(copy, [], noCompiler)).toMatchObject({ status: 0, stdout: expect.stringContaining('no C++ compiler') });
  expect(build(copy, ['--strict'], noCompiler).status).toBe(1);
});

test('the kernels pass their tests under AddressSanitizer', { timeout: 900_000 }, () => {
  expect(build(root, ['--sanitize', '--strict'])).toMatchObject({ status: 0 });
  const library = (name: string) => execFileSync('c++', [`-print-file-name=${name}`], { encoding: 'utf8' }).trim();
  const env = {
    ...process.env,
    LD_PRELOAD: `${library('libasan.so')} ${library('libstdc++.so')}`,
    // Node itself leaks at exit, and WebAssembly needs its own handler of faults.
    ASAN_OPTIONS: 'detect_leaks=0:allow_user_segv_handler=1',
    Q_TEST_ADDON: 'q-sanitized',
  };
  const args = ['run', '-c', 'tooling/config/vitest.config.ts', '--maxWorkers=1', 'kernels.system.test.ts'];
  const { status, stdout, stderr } = spawnSync(process.execPath, ['node_modules/vitest/vitest.mjs', ...args], {
    cwd: join(root, '../..'),
    env,
    encoding: 'utf8',
  });
  expect(status, stdout + stderr).toBe(0);
});
