import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { assertCountsMatch } from '@q/testing';
import { expect, test, vi } from 'vitest';
import { folderWith } from '../../packages/cli/src/test-support/run.js';
import { interrupt, LONG_FILES, LONG_RUNS } from '../bench/suites/cli/long-runs.js';
import { root } from '../scripts/workspace.js';
import { started } from '../test-support/providers.js';
import { VENDORS } from './test-support/vendors.js';

const q = join(root, 'packages/cli/dist/q.js');

test.each(LONG_RUNS)('Ctrl-C ends q %s with no result, stack trace or half-written file', async (line) => {
  const cwd = folderWith({ ...LONG_FILES, 'kept.txt': 'As it was.' });
  const { status, stdout, stderr } = await interrupt(q, line, { cwd, env: { HOME: cwd } }, 1.5);
  expect({ status, stdout, stderr }).toMatchObject({ status: 130, stdout: '' });
  expect(stderr).not.toMatch(/\n +at |Q_DEBUG/);
  expect(readFileSync(join(cwd, 'kept.txt'), 'utf8')).toBe('As it was.');
});

test('after Ctrl-C a vendor’s job goes on, and the same command collects it without paying again', async () => {
  const cwd = folderWith({ 'a.qasm': 'include "qelib1.inc"; qreg q[2]; x q[0]; ry(1) q[1];' });
  const standIn = await started(VENDORS.ionq.start);
  const options = { cwd, env: { HOME: cwd, ...VENDORS.ionq.env(standIn) } };
  standIn.jobs.fate = 'queued';
  const line = 'sample a.qasm -b ionq:qpu.forte-1 --shots 4000 --no-cache --json';
  const isPolled = () => standIn.requests.some(({ path }) => path.includes(standIn.jobs.all[0].id));
  const stopped = await interrupt(
    q,
    line,
    options,
    vi.waitFor(() => expect(isPolled()).toBe(true), 30_000),
  );
  expect(stopped).toMatchObject({ status: 130, stderr: expect.stringContaining('The task is kept as task-') });
  expect(standIn.jobs.all.map(({ state }) => state)).toEqual(['queued']);

  standIn.jobs.all[0].state = 'done';
  const { stdout } = await promisify(execFile)(process.execPath, [q, ...line.split(' ')], options);
  assertCountsMatch(JSON.parse(stdout).counts, { 10: Math.cos(0.5) ** 2, 11: Math.sin(0.5) ** 2 });
  expect(standIn.jobs.all).toHaveLength(1);
});
