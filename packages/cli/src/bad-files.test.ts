import { cpSync, mkdirSync, readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folderWith, runQ } from './test-support/run.js';

const examples = join(import.meta.dirname, '../../../docs/examples');
const example = (name) => readFileSync(join(examples, name), 'utf8');

/** Every place at which a command reads a file, here named BAD; and a good file of another kind. */
const READERS = [
  ['sample BAD', 'water.xyz'],
  ['sample includes.qasm', 'water.xyz'],
  ['estimate BAD -O Z0', 'network.json'],
  ['estimate circuit.qasm -O @BAD', 'circuit.qasm'],
  ['convert BAD --to qasm3', 'hamiltonian.txt'],
  ['draw BAD', 'drag-pulse.json'],
  ['detect BAD', 'circuit.qasm'],
  ['contract BAD', 'drag-pulse.json'],
  ['contract network.json --tensors BAD', 'network.json'],
  ['vqe BAD', 'circuit.qasm'],
  ['vqe water.xyz --basis ./BAD', 'circuit.qasm'],
  ['qaoa BAD', 'circuit.qasm'],
  ['spectrum BAD', 'circuit.qasm'],
  ['pulse BAD', 'network.json'],
  ['cut-and-shoot -c BAD', 'circuit.qasm'],
  ['cut-and-shoot -c names-bad.ini', 'water.xyz'],
  ['broker BAD scenario.json', 'circuit.qasm'],
  ['broker broker.ini BAD', 'network.json'],
  ['broker broker-bad.ini scenario.json', 'water.xyz'],
];

const FAULTS = {
  missing: [() => {}, /no such file|not found|cannot find|was not|is not there/i],
  empty: [(path) => writeFileSync(path, ''), /is empty/],
  'only blank lines': [(path) => writeFileSync(path, '\uFEFF \r\n\r\n'), /is empty/],
  'a folder': [(path) => mkdirSync(path), /is a folder|no such file is beside/],
  'a picture': [(path) => cpSync(join(examples, '../playground/screenshot.png'), path), /not a text file/],
  'of another kind': [(path, other) => writeFileSync(path, example(other)), /./],
  oversized: [(path) => (writeFileSync(path, ''), truncateSync(path, 2 ** 28 + 1)), /larger than the limit of 256 MiB/],
};

describe.each(READERS)('q %s', (line, other) => {
  // An included file may be empty.
  const faults = Object.keys(FAULTS).filter((fault) => !(line.includes('includes') && /empty|blank/.test(fault)));
  test.each(faults)('refuses a file that is %s, by name', async (fault) => {
    const cwd = folderWith({
      ...Object.fromEntries(
        ['circuit.qasm', 'water.xyz', 'network.json', 'scenario.json', 'broker.ini'].map((name) => [
          name,
          example(name),
        ]),
      ),
      'includes.qasm': 'OPENQASM 2.0;\ninclude "BAD";\nqreg q[1];',
      'names-bad.ini': example('cut-and-shoot.ini').replace('circuit.qasm', 'BAD'),
      'broker-bad.ini': example('broker.ini').replace('circuit.qasm', 'BAD'),
    });
    const [make, cause] = FAULTS[fault];
    make(join(cwd, 'BAD'), other);
    const before = readdirSync(cwd);
    const { status, stdout, stderr } = await runQ([...line.split(' '), '--json'], { cwd });
    expect({ status, stdout, stderr }).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining('BAD') });
    expect(stderr).toMatch(cause);
    expect(stderr).not.toContain('Q_DEBUG');
    expect(readdirSync(cwd)).toEqual(before);
  });
});

test('every command that takes a file is in the list', async () => {
  const { stdout } = await runQ(['--help']);
  const takeFiles = Array.from(stdout.matchAll(/^ {2}([a-z-]+) .*<(?:file|config)>/gm), (match) => match[1]);
  expect(takeFiles.length).toBeGreaterThan(9);
  expect(READERS.map(([line]) => line.split(' ')[0])).toEqual(expect.arrayContaining(takeFiles));
});

test.each([
  ['jobs list', 'jobs.sqlite', 1],
  ['bench -a ghz --max-width 2 --data .', 'DATA-auto.json', 2],
])('q %s leaves a file of its own that holds something else as it is', async (line, name, status) => {
  const cwd = folderWith({ [name]: example('circuit.qasm') });
  const run = await runQ(line.split(' '), { cwd, env: { Q_HOME: cwd } });
  expect(run).toMatchObject({ status, stderr: expect.stringContaining(name) });
  expect(readFileSync(join(cwd, name), 'utf8')).toBe(example('circuit.qasm'));
});
