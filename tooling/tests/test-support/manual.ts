import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../scripts/workspace.js';

/** Every Markdown file, with its fenced blocks. A block whose first line is a comment that names a file is that file. */
export const PAGES = execFileSync('git', ['ls-files', '-co', '--exclude-standard', '*.md'], {
  cwd: root,
  encoding: 'utf8',
})
  .split('\n')
  .filter((path) => path && existsSync(join(root, path)))
  .map((path) => {
    const text = readFileSync(join(root, path), 'utf8');
    const blocks = Array.from(text.matchAll(/^ *```(.*)\n([^]*?)^ *```$/gm), ([, language, code]) => ({
      language,
      code,
      file: /^\/\/ ([\w/]+\.ts)\b/.exec(code)?.[1],
    }));
    return { path, text, blocks };
  });
