import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, runQ } from '../../test-support/run.js';
import { reportHtml } from './report.js';

test('noise lowers the fidelity of deep circuits, and the report stands alone', async () => {
  const cwd = folderWith({ '__data/DATA-fake_manila.json': '{"Other": {"groups": []}}' });
  const line = 'bench -b fake:manila -a qft -a ghz --circuits 2 --shots 400 --seed 1 --data __data --json';
  const results = (await runQ(line.split(' '), { cwd })).json();
  const fidelities = (title) => results[title].groups.map(({ metrics }) => metrics.fidelity.value);
  const qft = fidelities('Quantum Fourier Transform');
  expect([qft.length, qft[0] > 0.8, qft[3] < fidelities('GHZ')[3] - 0.1]).toEqual([4, true, true]);
  const html = readFileSync(join(cwd, 'q-bench.html'), 'utf8');
  expect(html).toContain('Compiled depth');
  expect(html).not.toMatch(/<script|src=|href=|NaN/);
  expect(Object.keys(JSON.parse(readFileSync(join(cwd, '__data/DATA-fake_manila.json'), 'utf8')))).toEqual([
    'Other',
    'Quantum Fourier Transform',
    'GHZ',
  ]);
});

test('markup in a name stays text', () => {
  const metrics = {
    fidelity: { value: 1, stdError: 0 },
    compiledDepth: { value: 3 },
    '<b>': { value: 1, stdError: 0 },
  };
  const results = { '<b>': { backend: '<b>', startTime: 0, groups: [{ name: '2', metrics }] } };
  expect(reportHtml(results, { shots: 1, circuits: 1, warnings: [{ message: '<b>' }] })).not.toContain('<b>');
});

test.each([
  ['-a shor', 'is not one of ghz'],
  ['-b fake:manila --max-width 6', 'has 5 qubits'],
  ['-a grover --min-width 9', 'No application'],
  ['--data .', 'DATA-auto.json is not valid JSON'],
])('%s is refused', async (flags, message) => {
  const cwd = folderWith({ 'DATA-auto.json': 'damaged' });
  expect(await runQ(['bench', ...flags.split(' ')], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});
