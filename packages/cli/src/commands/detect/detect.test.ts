import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, runQ } from '../../test-support/run.js';

const DETECTORS = Array.from({ length: 9 }, (_, i) => `DETECTOR rec[-${9 - i}]`).join('\n');
const CERTAIN = `X_ERROR(1) 1 8\nM 0 1 2 3 4 5 6 7 8\n${DETECTORS}\nOBSERVABLE_INCLUDE(1) rec[-1]\n`;
const NOISY = 'X_ERROR(0.25) 0\nM 0 1\nDETECTOR rec[-2]\nDETECTOR rec[-1]\nOBSERVABLE_INCLUDE(0) rec[-2]\n';

const detect = (text: string | Buffer, ...flags: string[]) =>
  runQ(['detect', 'c.stim', ...flags], { cwd: folderWith({ 'c.stim': text }) });

test('prints a line for each shot', async () => {
  expect((await detect(CERTAIN, '--shots', '2')).stdout).toBe('010000001\n010000001\n');
  expect((await detect(CERTAIN, '--append-observables')).stdout).toBe('01000000101\n');
  expect((await detect(CERTAIN, '--no-noise')).stdout).toBe('000000000\n');
  expect((await runQ(['detect', '-'], { stdin: CERTAIN })).stdout).toBe('010000001\n');
  expect((await detect(Buffer.from(`\uFEFF${CERTAIN.replaceAll('\n', '\r\n')}`, 'utf16le'))).stdout).toBe(
    '010000001\n',
  );
});

test('writes b8, with the observables in a file of their own', async () => {
  const cwd = folderWith({ 'c.stim': CERTAIN });
  const { bytes } = await runQ(['detect', 'c.stim', '--shots', '2', '--format', 'b8', '--observables-output', 'o.b8'], {
    cwd,
  });
  expect([...bytes]).toEqual([2, 1, 2, 1]);
  expect([...readFileSync(join(cwd, 'o.b8'))]).toEqual([2, 2]);
});

test('--json gives the rates of the very shots in the file', async () => {
  const cwd = folderWith({ 'c.stim': NOISY });
  const report = (
    await runQ(['detect', 'c.stim', '--shots', '300000', '--json', '-o', 'd.01', '--seed', '1'], { cwd })
  ).json();
  const lines = readFileSync(join(cwd, 'd.01'), 'utf8').trimEnd().split('\n');
  const rate = lines.filter((line) => line === '10').length / 300_000;
  expect(lines).toHaveLength(300_000);
  expect(rate).toBeCloseTo(0.25, 2);
  expect(report).toEqual({
    detectors: 2,
    observables: 1,
    shots: 300_000,
    detectionRate: rate / 2,
    observableRates: [rate],
    seed: 1,
    warnings: [],
  });
});

test.each([
  ['H 0\nT 0', [], 'c.stim:2:1: "T" is not an instruction'],
  ['H 0', [], 'c.stim has no DETECTOR'],
  [NOISY, ['--format', 'r8'], 'Allowed choices are 01, b8'],
  [NOISY, ['--shots', '0'], 'at least 1'],
  [NOISY, ['-o', 'nowhere/d.01'], 'Cannot write nowhere/d.01'],
  [NOISY, ['-o', 'a', '--observables-output', './a'], 'named twice'],
])('refuses %j with %j', async (text, flags, message) => {
  expect(await detect(text, ...flags)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});

test('a refused run overwrites nothing', async () => {
  const cwd = folderWith({ 'c.stim': NOISY, 'huge.stim': 'REPEAT 100000000 {\nDETECTOR\n}', old: 'kept' });
  expect((await runQ(['detect', 'c.stim', '-o', './c.stim'], { cwd })).status).toBe(2);
  expect((await runQ(['detect', 'huge.stim', '-o', 'old'], { cwd })).status).toBe(2);
  expect(['c.stim', 'old'].map((name) => readFileSync(join(cwd, name), 'utf8'))).toEqual([NOISY, 'kept']);
});
