import { expect, test } from 'vitest';
import { combineReports, inlineScheduler, isInputError, isQError, QError } from './index.js';

test('an error leads with its place, and says whom it blames', () => {
  const error = new QError('PARSE_ERROR', 'Expected ;.', { location: { file: 'a.qasm', line: 3, column: 9 } });
  expect(error.message).toBe('a.qasm:3:9: Expected ;.');
  expect([isQError(error, 'PARSE_ERROR'), isQError(error, 'ABORTED'), isQError(new Error())]).toEqual([
    true,
    false,
    false,
  ]);
  expect([isInputError(error), isInputError(new QError('BACKEND_FAILED', ''))]).toEqual([true, false]);
});

test('a wrapper adds up shots and repeats no warning', () => {
  const warnings = [{ code: 'W', message: 'm' }];
  const parts = [
    { backend: 'x', shots: 3, warnings, shotsByBackend: { a: 1, b: 2 } },
    { backend: 'x', shots: 4, warnings, shotsByBackend: { b: 4 } },
  ];
  expect(combineReports('outer', parts)).toEqual({
    backend: 'outer',
    shots: 7,
    warnings,
    shotsByBackend: { a: 1, b: 6 },
  });
});

test('the inline scheduler keeps the order, and stops on abort', async () => {
  const work = { name: 'double', run: (x) => 2 * x };
  expect(await inlineScheduler().map(work, [3, 1])).toEqual([6, 2]);
  const controller = new AbortController();
  const run = inlineScheduler().map(work, [3, 1], { signal: controller.signal, onProgress: () => controller.abort() });
  await expect(run).rejects.toMatchObject({ code: 'ABORTED' });
});
