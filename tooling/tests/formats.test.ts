import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packageNames, root } from '../scripts/workspace.js';

const read = (path, encoding = 'utf8') => readFileSync(join(root, path), encoding);
const sources = packageNames().flatMap((name) =>
  readdirSync(join(root, 'packages', name, 'src'), { recursive: true })
    .filter((file) => file.endsWith('.ts') && !file.includes('test-support'))
    .map((file) => ({ isTest: file.endsWith('.test.ts'), name, text: read(join('packages', name, 'src', file)) })),
);

/** Each row of the manual's table: the formats in its first cell, and the sample that it links to. */
const rows = Array.from(
  read('docs/formats.md').matchAll(/^\| (`.*?) \|.*\]\(\.\.\/(.*?)\) \|$/gm),
  ([, formats, sample]) => ({
    formats: Array.from(formats.matchAll(/`(.*?)`/g), (match) => match[1]),
    sample,
  }),
);

test('the manual lists every format that the code writes, and no other', () => {
  const written = sources
    .filter(({ isTest }) => !isTest)
    .flatMap(({ text }) => [
      ...Array.from(text.matchAll(/FORMAT = '(.*?)'/g), (match) => match[1]),
      ...Array.from(text.matchAll(/new Documents(?:<.*?>)?\([\w.]+, '(.*?)'/g), (match) => `q.${match[1]}`),
    ]);
  expect(
    rows
      .flatMap(({ formats }) => formats)
      .filter((format) => format !== 'q_metrics')
      .sort(),
  ).toEqual(written.sort());
});

test.each(rows)('$formats has a kept sample that a test opens', ({ formats, sample }) => {
  expect(existsSync(join(root, sample))).toBe(true);
  for (const format of formats) expect(read(sample, 'latin1')).toContain(`"${format}"`);
  const [, owner, file] = /^packages\/([\w-]+)\/.*test-support\/([^/]+)/.exec(sample);
  expect(sources.some(({ isTest, name, text }) => isTest && name === owner && text.includes(file))).toBe(true);
});
