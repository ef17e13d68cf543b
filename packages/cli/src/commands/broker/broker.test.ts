import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import measured from '../../test-support/measured-profile-v1.json';
import { folderWith, runQ } from '../../test-support/run.js';

const SECRET = 'dummy-credential';
const QASM =
  'OPENQASM 2.0; include "qelib1.inc"; qreg q[3]; creg a[2]; creg b[1]; x q[0];\nmeasure q[0] -> a[0]; measure q[1] -> a[1]; measure q[2] -> b[0];';
const PROFILES = {
  aer_simulator: { price_per_time: 1, time_per_shot_per_depth: 0.5 },
  fake_manila: { price_per_time: 2, time_per_shot_per_depth: 1.5 },
};

async function broker({ settings = {}, model = {}, files = {}, flags = [] } = {}) {
  const lines = Object.entries({
    shots: 400,
    backends: '[["local_aer", "aer_simulator"], ["local_aer", "fake_manila"]]',
    circuit: 'flip.qasm',
    optimizer: 'nonlinear',
    ...settings,
  }).map(([key, value]) => `${key} = ${value}`);
  const cwd = folderWith({
    'job/config.ini': ['[SETTINGS]', ...lines].join('\n'),
    'job/flip.qasm': QASM,
    'job/cache/simulator_profiles.json': JSON.stringify(PROFILES),
    'model.json': JSON.stringify({ objective: 'max(execution_time)', constraints: [], ...model }, undefined, 1),
    ...files,
  });
  const run = await runQ(['broker', 'job/config.ini', 'model.json', '--seed', '1', ...flags], { cwd });
  return {
    ...run,
    cwd,
    saved: (name = 'nonlinear_10_50') => readFileSync(join(cwd, `results/model_flip_${name}.json`), 'utf8'),
  };
}

test('a plan is printed, and saved under the working directory', async () => {
  const { stdout, stderr, saved } = await broker();
  expect(stdout).toMatch(/aer_simulator +300 .*\nfake_manila +100 /);
  expect(stdout).toContain('Objective: 300 (proven optimal)');
  expect(stderr).toBe('');
  expect(JSON.parse(saved()).reasoner_results.dispatch).toEqual({
    local_aer: { aer_simulator: [{ shots: 300 }], fake_manila: [{ shots: 100 }] },
  });
});

test('a run reports counts with bit 0 rightmost, and error bars', async () => {
  const run = await broker({ settings: { execute: 'yes' }, flags: ['--json'] });
  const report = run.json();
  expect(report).toEqual(JSON.parse(run.saved()));
  expect(report.results.local_aer.aer_simulator).toEqual([{ '0 01': 300 }]);
  expect(report.reasoner_results.dispatch.local_aer.fake_manila).toMatchObject([{ shots: 100, circuit: QASM }]);
  const { value, std_error } = report.probabilities['0 01'];
  expect(value).toBeGreaterThan(0.9);
  expect(value).toBeLessThan(1);
  expect(std_error).toBeCloseTo(Math.sqrt((value * (1 - value)) / 400), 12);
});

test('--dry-run overrides execute', async () => {
  const run = await broker({ settings: { execute: 'True' }, flags: ['--json', '--dry-run'] });
  expect(run.json()).not.toHaveProperty('results');
});

test('a device that is too narrow gets no shots', async () => {
  const run = await broker({ files: { 'job/flip.qasm': QASM.replace('q[3]', 'q[6]') }, flags: ['--json'] });
  expect(run.json().reasoner_results.dispatch).toEqual({ local_aer: { aer_simulator: [{ shots: 400 }] } });
});

test("a vendor's backend is planned from its profile, and its credential is not repeated", async () => {
  const settings = { providers: `[["ionq", [["api_key", "${SECRET}"]]]]`, backends: '[["ionq", "fake_manila"]]' };
  const run = await broker({ settings, flags: ['--json'] });
  expect(run.json().configuration.providers).toEqual([['ionq', [['api_key', '<redacted>']]]]);
  expect(run.stdout + run.stderr + run.saved()).not.toContain(SECRET);
});

test.each([
  { providers: `[["ionq", [["api_key", '${SECRET}']]]]` },
  { providers: `[["ionq", "${SECRET}"]]` },
  { providers: `[["ionq",\n[["api_key", "${SECRET}"]]]]` },
  { shots: `5\n  providers = [["ionq", [["api_key", "${SECRET}"]]]]` },
  { result_folder: `out\n  providers = [["ionq", [["api_key", "${SECRET}"]]]]` },
])('a slip near a credential does not print it: %#', async (settings) => {
  const { status, stdout, stderr } = await broker({ settings });
  expect(status).toBe(2);
  expect(stdout + stderr).not.toContain(SECRET);
});

test.each([
  [['shots[1] >= 300', 'sum(used) >= 1', 'max(execution_time) <= 500'], 'no_solution_found', [0, 2]],
  [['cost > 0', 'min(fidelity) >= 0.999'], 'no_backends_available', [1]],
])('the infeasible %j exits with 2 and still reports', async (constraints, verdict, clash) => {
  const { status, stdout, stderr } = await broker({ model: { constraints }, flags: ['--json'] });
  expect(status).toBe(2);
  expect(JSON.parse(stdout).reasoner_results).toMatchObject({
    status: verdict,
    clash: clash.map((i) => constraints[i]),
  });
  expect(stderr).toContain('No dispatch of 400 shots meets');
});

test('a mistake in the model is located in its file', async () => {
  const { status, stderr } = await broker({ model: { constraints: ['1 <= shots[7]'] } });
  expect([status, stderr]).toEqual([2, expect.stringContaining('model.json:4:9: In constraint 1')]);
});

test("users' modules replace the reasoner and the profiler", async () => {
  const files = {
    'job/mine/last.mjs': 'export default ({ totalShots }) => ({ shots: [1, totalShots - 1] });',
    'flat.cjs':
      'module.exports = (c, all) => all.map(() => (n) => ({ cost: 2 * n, executionTime: n, waitingTime: 0, fidelity: 1 }));',
  };
  const run = await broker({ files, settings: { optimizer: 'mine.last' }, flags: ['--profiler', 'flat.cjs'] });
  expect(JSON.parse(run.saved('last')).reasoner_results).toMatchObject({
    evaluation: 399,
    total_cost: 800,
    proven_optimal: false,
  });
});

test('calibration and measurement both favour the ideal backend, and measurements are kept', async () => {
  const files = { 'job/cache/fake_manila.json': '{"error_per_depth": 0.05, "average_time": 3}' };
  for (const profiler of ['calibration', 'measuring']) {
    const run = await broker({ files, model: { objective: '-fidelity' }, flags: ['--json', '--profiler', profiler] });
    expect(run.json().reasoner_results.dispatch).toEqual({ local_aer: { aer_simulator: [{ shots: 400 }] } });
    expect(existsSync(join(run.cwd, 'cache/aer_simulator.json'))).toBe(profiler === 'measuring');
    expect(existsSync(join(run.cwd, 'cache/fake_manila.json'))).toBe(false);
  }
});

test('a kept measurement of version 1 is used, and one from a later release is refused', async () => {
  const run = (profile) =>
    broker({
      files: { 'job/cache/fake_manila.json': JSON.stringify(profile) },
      model: { objective: 'sum(used)', constraints: ['used[0] + used[1] == 2'] },
      flags: ['--json', '--profiler', 'measuring'],
    });
  const { cwd, ...kept } = await run(measured);
  expect(kept.json().reasoner_results.max_time).toBeGreaterThanOrEqual(42.5);
  expect(JSON.parse(readFileSync(join(cwd, 'cache/aer_simulator.json'), 'utf8'))).toMatchObject({
    format: measured.format,
    version: 1,
  });
  expect((await run({ ...measured, version: 2 })).stderr).toContain('Upgrade Q');
});

test.each([
  [{ settings: { optimizer: 'quadratic' } }, 'config.ini:5:1: optimizer must be one of linear, nonlinear'],
  [{ settings: { circuit: 'gone.qasm' } }, 'no such file is beside the configuration'],
  [{ settings: { backends: '["fake_manila"]' } }, '[provider, backend] pairs'],
  [{ settings: { backends: '[["local_aer", "fake_fez"]]' } }, 'no profile of fake_fez'],
  [{ settings: { result_folder: 'model.json' } }, 'Cannot write model.json/'],
  [{ files: { 'job/cache/simulator_profiles.json': '{"a": {}}' } }, 'simulator_profiles.json: The profile of a needs'],
  [{ files: { 'model.json': '{"qasm": ""}' } }, 'looks like a circuit'],
])('bad input exits with 2: %j', async (input, message) => {
  const { status, stderr } = await broker(input);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});
