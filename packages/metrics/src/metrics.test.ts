import { readFileSync } from 'node:fs';
import { circuit } from '@q/circuit';
import { stabilizer } from '@q/sim-stabilizer';
import { statevector } from '@q/sim-statevector';
import { referenceProbabilities } from '@q/testing';
import { describe, expect, test } from 'vitest';
import {
  applicationGroups,
  circuitSize,
  hellingerFidelity,
  measureGroups,
  normalizedFidelity,
  parseQedcData,
  reportText,
  toQedcData,
} from './index.js';
import { APPLICATIONS } from './internal.js';
import cases from './test-support/qedclib-fidelities.json';

const kept = (name) => readFileSync(`${import.meta.dirname}/test-support/${name}`, 'utf8');

test.each(cases)('the fidelities are qedclib’s (%#)', ({ counts, ideal, noise, fidelity, hf_fidelity }) => {
  expect(hellingerFidelity(counts, ideal)).toBeCloseTo(hf_fidelity, 12);
  expect(normalizedFidelity(counts, ideal, noise ?? undefined)).toBeCloseTo(fidelity, 12);
});

test('a uniform ideal has no normalised fidelity, and outcomes of another width are refused', () => {
  expect(normalizedFidelity({ 0: 3 }, { 0: 1, 1: 1 })).toBeUndefined();
  expect(() => hellingerFidelity({ 1: 3 }, { '01': 1 })).toThrow('not a string of 2 bits');
  expect(() => hellingerFidelity({}, { '01': 1 })).toThrow('empty');
});

test('gates are counted by their qubits, whatever their names', () => {
  const built = circuit(3, 3).h(0).swap(0, 1).rzz(1, 1, 2).barrier().ccx(0, 1, 2).measureAll().build();
  expect(circuitSize(built)).toEqual({ depth: 5, twoQubitGates: 3, xi: 0.75 });
});

test.each(Object.keys(APPLICATIONS))('%s has the answers that it states', (name) => {
  const makers = Object.values(applicationGroups(name, { maxWidth: 5 })).flat();
  expect(makers.length).toBeGreaterThan(5);
  for (const { circuit: built, ideal } of makers.map((make) => make()))
    expect(hellingerFidelity(referenceProbabilities(built), ideal)).toBeCloseTo(1, 10);
});

test('wide mirror circuits have their answers too', async () => {
  const { groups } = await measureGroups(stabilizer(), applicationGroups('mirror', { minWidth: 70, maxWidth: 70 }), {
    shots: 10,
  });
  expect(groups[0].metrics.fidelity).toEqual({ value: 1, stdError: 0 });
});

test('ideal quantum volume circuits give the published share of heavy outputs', async () => {
  const { groups } = await measureGroups(
    statevector(),
    applicationGroups('quantum-volume', { minWidth: 8, maxWidth: 8, circuits: 20 }),
    { seed: 1 },
  );
  expect(Math.abs(groups[0].metrics.heavyOutputs.value - (1 + Math.LN2) / 2)).toBeLessThan(0.015);
});

describe('measureGroups', () => {
  const flip = circuit(2).x(0).swap(0, 1).build();
  const groups = {
    a: [flip, () => flip, flip],
    b: { right: { circuit: flip, ideal: { '01': 1 } }, wrong: { circuit: flip, ideal: { 10: 1 } } },
  };

  test.each([
    [{}, [3, 2]],
    [{ batchSize: 2 }, [2, 1, 2]],
    [{ batchSize: 4, batchByGroup: false }, [4, 1]],
  ])('batches by %o', async (options, sizes) => {
    const seen = [];
    await measureGroups(
      { id: 'spy', sample: (tasks) => (seen.push(tasks.length), statevector().sample(tasks)) },
      groups,
      options,
    );
    expect(seen).toEqual(sizes);
  });

  test('averages built-in and custom metrics', async () => {
    const onResult = ({ counts }, { group, id }) =>
      group === 'a' ? { custom: counts['01'] * 2 ** Number(id) } : undefined;
    const run = await measureGroups(statevector(), groups, { shots: 3, onResult });
    expect(run.groups[0].metrics).toMatchObject({
      custom: { value: 7, stdError: expect.closeTo(Math.sqrt(7)) },
      twoQubitGates: { value: 1 },
      compiledTwoQubitGates: { value: 3 },
    });
    expect(run.groups[1].metrics.fidelity).toEqual({ value: expect.closeTo(0.5), stdError: expect.closeTo(0.5) });
    expect(reportText(run.groups)).toMatch(/custom\n +a .* 7\.000 ± 2\.646\n +b +0\.500 ± 0\.500/);
    expect(parseQedcData(toQedcData({ run })).run.groups).toEqual(run.groups);
  });

  test('does not pass a queue off as execution time', async () => {
    const on = (details) => ({
      id: 'far',
      sample: async (tasks) => (await statevector().sample(tasks)).map((result) => ({ ...result, details })),
    });
    expect(
      (await measureGroups(on({ jobs: { jobIds: ['j1'] } }), groups)).groups[0].metrics.executionTime,
    ).toBeUndefined();
    expect(
      (await measureGroups(on({ jobs: { jobIds: ['j1'] }, executionSeconds: 4 }), groups)).groups[0],
    ).toMatchObject({ jobs: ['j1'], metrics: { executionTime: { value: 4 } } });
  });
});

describe('data files', () => {
  test('qedclib’s own is read, and kept when ours is added', () => {
    const theirs = kept('DATA-qedclib.json');
    const { groups, backend } = parseQedcData(theirs)['Hidden Shift (1)'];
    expect([backend, groups.map(({ name }) => name)]).toEqual(['peer', ['2', '4']]);
    expect(groups[1].metrics).toMatchObject({
      fidelity: { value: 0.65, stdError: 0.035 },
      compiledDepth: { value: 40 },
    });
    expect(JSON.parse(toQedcData({ ours: { groups } }, theirs))).toMatchObject(JSON.parse(theirs));
  });

  test('an old one is read, without its short columns', () => {
    const text =
      '\uFEFF{"Benchmark Results - NaN - Qiskit": {"groups": [2, 3], "avg_fidelities": [0.9, NaN], "avg_depths": [7]}}';
    expect(parseQedcData(text).NaN.groups.map(({ metrics }) => metrics)).toEqual([
      { fidelity: { value: 0.9, stdError: NaN } },
      {},
    ]);
  });

  test('a kept one of version 1 is read', () => {
    expect(parseQedcData(kept('DATA-v1.json'))['Quantum Volume'].groups[0].metrics).toMatchObject({
      heavyOutputs: {},
      depth: { value: 3 },
    });
  });

  test.each(['', '[]', '{"a": 1}', '{"a": {}}', '{"a": {"groups": [1], "avg_xis": ["x"]}}'])(
    '%j is refused',
    (text) => {
      expect(() => parseQedcData(text)).toThrow('not a QED-C data file');
    },
  );
});
