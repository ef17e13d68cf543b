import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ALLOCATIONS } from '@q/cutting/internal';
import { expect, test } from 'vitest';
import { folderWith, runQ } from '../../test-support/run.js';

const HEAD = 'OPENQASM 2.0; include "qelib1.inc";';
const QASM = `${HEAD} qreg q[3]; ry(0.6) q[0]; cx q[0],q[1]; ry(0.4) q[1]; cx q[1],q[2]; x q[0];`;
/** Of ZIZ. */
const EXACT = -Math.cos(0.4);

async function cutAndShoot({ settings = {}, files = {}, flags = ['--json'], seed = 1 } = {}) {
  const lines = Object.entries({
    circuit: '"chain.txt"',
    observables: '"ZIZ"',
    shots: 20_000,
    backends: '[["ibm_aer", "aer.perfect"], ["q", "statevector"]]',
    cut_strategy_module: '"pennylane_tool"',
    shots_allocation_module: '"policies.divider"',
    sw_policy_module: '"policies.sw_policies"',
    ...settings,
  }).map(([key, value]) => `${key} = ${value}`);
  const cwd = folderWith({ 'config.ini': ['[SETTINGS]', ...lines].join('\n'), 'chain.txt': QASM, ...files });
  return { ...(await runQ(['cut-and-shoot', '--seed', String(seed), ...flags], { cwd })), cwd };
}

function expectNear({ results, std_error }, exact = EXACT) {
  expect(std_error).toBeGreaterThan(0.001);
  expect(std_error).toBeLessThan(0.05);
  expect(Math.abs(results - exact)).toBeLessThan(4 * std_error);
}

test.each(Object.keys(ALLOCATIONS))('policies.%s finds the value', async (name) => {
  const report = (
    await cutAndShoot({ settings: { shots_allocation_module: `"policies.${name}"` }, flags: ['--json', '-s'] })
  ).json();
  expectNear(report);
  expect(report.shots).toBe(20_000 * (name === 'multiplier' ? report.stats.cut_info.num_variations : 1));
});

test("-o writes Cut&Shoot's keys, which agree with each other", async () => {
  const settings = { perf_exp_val: -0.9, metadata: '["a", 1]', parallel: 'True' };
  const { cwd, stdout } = await cutAndShoot({ settings, flags: ['-o', 'reports/run.json'] });
  const { params, header, results, error, times, stats } = JSON.parse(
    readFileSync(join(cwd, 'reports/run.json'), 'utf8'),
  );
  expect(stdout).toMatch(/Expected value: -0\.9\d+ ± 0\.0\d+\nError: /);
  expect(error).toBe(-0.9 - results);
  expect(params).toMatchObject({
    circuits: QASM,
    operation: 'cc_sw',
    metadata: ['a', 1],
    circuit_name: 'chain',
    n_qubits: '3',
  });
  expect(header.cut_tool).toBe('pennylane_tool');
  const steps =
    'cutting allocation dispatch execution execution_retries synchronization counts merge expected_values sew total';
  expect(Object.keys(times).sort()).toEqual(
    steps
      .split(' ')
      .map((step) => `time_${step}`)
      .sort(),
  );
  expect(stats.circuit_stats).toEqual({
    qubits: 3,
    depth: 4,
    num_gates: 5,
    '2q_depth': 2,
    num_1q_gates: 3,
    num_2q_gates: 2,
    num_measurements: 0,
    gates: { ry: 2, cx: 2, x: 1 },
  });
  expect(stats.cut_info).toMatchObject({
    num_fragments: 2,
    fragments_qubits: [2, 2],
    num_variations: stats.cut_output.length,
  });
  const [qasm, [basis]] = stats.cut_output[0];
  const id = createHash('md5').update(qasm).digest('hex');
  expect(stats.counts.q.statevector[0].slice(0, 2)).toEqual([id, basis]);
  expect(stats.dispatch.ibm_aer['aer.perfect'][0][0]).toBe(qasm);
  expect(Object.keys(stats.probs)).toEqual(Object.keys(stats.exp_values));
  expect(Object.keys(stats.probs)[0]).toBe(`('${id}', '${basis}')`);
  expect(stats.split_coefficients.q.statevector).toBeCloseTo(0.5, 3);
});

test.each([
  [[], [], false],
  [['-t'], ['times'], false],
  [['-p'], ['params', 'times'], true],
  [['-s'], ['times', 'stats'], true],
])('the flags %j add %j', async (flags, keys, isSaved) => {
  const run = await cutAndShoot({ flags: ['--json', ...flags] });
  expect(Object.keys(run.json()).filter((key) => ['params', 'times', 'stats'].includes(key))).toEqual(keys);
  expect(existsSync(join(run.cwd, 'out.json'))).toBe(isSaved);
});

test('running in parallel changes no number', async () => {
  const inTurn = (await cutAndShoot()).json();
  expect((await cutAndShoot({ settings: { parallel_execution: 'True' } })).json()).toEqual(inTurn);
});

test('our own strategy cuts gates, down to one qubit', async () => {
  const settings = { cut_strategy_module: 'q', shots_allocation_module: 'weighted', shots: 400_000 };
  const report = (await cutAndShoot({ settings, flags: ['--json', '-s', '--max-qubits', '1'] })).json();
  expect(report.stats.cut_info.fragments_qubits).toEqual([1, 1, 1]);
  expectNear(report);
});

test('--dry-run gives the plan and writes nothing', async () => {
  const run = await cutAndShoot({ flags: ['--json', '--dry-run', '-s'] });
  expect(run.json()).toMatchObject({
    cut_info: { gamma: 4 },
    dispatch: { q: { statevector: expect.closeTo(10_000, -1) } },
  });
  expect(existsSync(join(run.cwd, 'out.json'))).toBe(false);
});

const SPLIT = `export function split(backends, shots) {
  const [[p, a], [q, b]] = backends;
  const few = Math.floor(shots / 10);
  return [{ [p]: { [a]: few }, [q]: { [b]: shots - few } }, {}];
}`;
const MERGE_FIRST = `export function merge(counts) {
  const probs = {};
  for (const [id, observable, seen] of counts.ibm_aer['aer.perfect']) {
    const total = Object.values(seen).reduce((a, b) => a + b);
    probs[id] = { [observable]: Object.fromEntries(Object.entries(seen).map(([bits, n]) => [bits, n / total])) };
  }
  return [probs, { ibm_aer: { 'aer.perfect': 1 } }];
}`;

test("a user's merge that keeps a tenth of the shots gets an error bar to match", async () => {
  const run = async (source) =>
    (
      await cutAndShoot({
        settings: { sw_policy_module: '"policies.mine"' },
        files: { 'policies/mine.mjs': source },
        flags: ['--json', '-s'],
      })
    ).json();
  const [pooled, wasteful] = [await run(SPLIT), await run(SPLIT + MERGE_FIRST)];
  expect(pooled.stats.split_coefficients.q.statevector).toBeCloseTo(0.9, 3);
  expect(wasteful.stats.merge_coefficients).toEqual({ ibm_aer: { 'aer.perfect': 1 } });
  expectNear(wasteful);
  expect(wasteful.std_error / pooled.std_error / Math.sqrt(10)).toBeCloseTo(1, 0.4);
});

test("a user's allocation sets the shots", async () => {
  const files = {
    'mine.cjs': 'exports.allocate_shots = (vcs) => vcs.reverse().map((vc) => [vc, 1000 * vc.describe().qubits]);',
  };
  const report = (
    await cutAndShoot({ settings: { shots_allocation_module: 'mine.cjs' }, files, flags: ['--json', '-s'] })
  ).json();
  expect(report.shots).toBe(2000 * report.stats.cut_info.num_variations);
});

test("a user's cut strategy is run and sewn, with an error bar", async () => {
  const source = `const [a, b] = [0.6, 1.1].map((angle) => '${HEAD} qreg q[2]; ry(' + angle + ') q[1];');
    export const cut = () => [[[a, ['IZ', 'II']], [b, ['ZX']]], { a, b }, { mine: true }];
    export const sew = (values, { a, b }) => values[a].IZ * values[a].II * values[b].ZX;`;
  const report = (
    await cutAndShoot({
      settings: { cut_strategy_module: 'tool' },
      files: { 'tool.mjs': source },
      flags: ['--json', '-s'],
    })
  ).json();
  const [x, y] = [Math.cos(0.6), Math.sin(1.1)];
  expectNear(report, x * y);
  expect(report.std_error / Math.sqrt((y * y * (1 - x * x) + x * x * (1 - y * y)) / 10_000)).toBeCloseTo(1, 0.5);
  expect(report.stats.cut_info).toEqual({ mine: true });
});

test.each([
  [
    { observables: '"ZZ"' },
    {},
    'config.ini:3:1: observables "ZZ" needs one letter for each of the circuit\'s 3 qubits',
  ],
  [{ observables: '"ZQZ"' }, {}, 'config.ini:3:1: observables must be a Pauli string'],
  [{ shots: 2 }, {}, 'needs a shot'],
  [{ backends: '[["ibm_aer", "aer.fake_atlantis"]]' }, {}, 'no fake device "atlantis"'],
  [{ sw_policy_module: 'policies.mine' }, { 'policies/mine.py': '' }, 'port it to policies/mine.mjs'],
  [{ sw_policy_module: 'm' }, { 'm.mjs': 'export const other = 1;' }, 'must export a function named split or merge'],
  [{ sw_policy_module: 'm' }, { 'm.mjs': 'export const split = () => [[["q", "statevector", 5]]];' }, 'with all'],
  [{ sw_policy_module: 'm' }, { 'm.mjs': 'export const merge = () => [{}];' }, 'sums to 1'],
  [
    { shots_allocation_module: 'm' },
    { 'm.mjs': 'export function allocate_shots() { throw new Error("No."); }' },
    'm.mjs failed in allocate_shots: No.',
  ],
])('bad input exits with 2: %j', async (settings, files, message) => {
  const { status, stderr } = await cutAndShoot({ settings, files });
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});
