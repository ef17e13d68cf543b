import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { packageNames, root } from '../scripts/workspace.js';
import { PAGES } from './test-support/manual.js';

const prose = ({ text }) => text.replace(/^```[^]*?^```$/gm, '');
const anchorsOf = (page) =>
  Array.from(prose(page).matchAll(/^#+ (.*)$/gm), ([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );

test('every link within the manual leads somewhere', () => {
  const broken = PAGES.flatMap((page) =>
    Array.from(
      prose(page)
        .replace(/`[^`\n]*`/g, '')
        .matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g),
    )
      .filter(([, file, anchor]) => {
        const path = file ? join(dirname(page.path), file) : page.path;
        if (!existsSync(join(root, path))) return true;
        return anchor && !anchorsOf(PAGES.find((other) => other.path === path)).includes(anchor);
      })
      .map(([link]) => `${page.path}: ${link}`),
  );
  expect(broken).toEqual([]);
});

test('every block is a sample that is run, or is marked as no sample', () => {
  const languages = new Set(PAGES.flatMap(({ blocks }) => blocks.map(({ language }) => language)));
  expect([...languages].sort()).toEqual(['d.ts', 'mermaid', 'qasm', 'sh', 'text', 'ts']);
});

test.each(packageNames())('the README of %s opens with an example', (name) => {
  const { text } = PAGES.find(({ path }) => path === `packages/${name}/README.md`);
  expect(text.split('\n## ')[0]).toMatch(/^```(ts|sh)$/m);
});
