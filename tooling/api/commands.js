// The command line's commands and flags, read from its own help.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { root } from '../scripts/workspace.js';

/**
 * The help of a command, and then of each command under it.
 * @param {string[]} [words]
 * @returns {{ command: string, help: string }[]}
 */
export function readCommands(words = []) {
  const help = execFileSync(process.execPath, [join(root, 'packages/cli/dist/q.js'), ...words, '--help'], {
    encoding: 'utf8',
  });
  const below = Array.from(help.split('\nCommands:\n')[1]?.matchAll(/^ {2}([a-z][a-z-]*)/gm) ?? [], (match) =>
    String(match[1]),
  );
  return [
    { command: ['q', ...words].join(' '), help },
    ...below.filter((word) => word !== 'help').flatMap((word) => readCommands([...words, word])),
  ];
}

/** A command's usage and flags, without the words about them. @param {string} help */
export function flagsIn(help) {
  const usage = String(help.split('\n')[0]).replace('Usage: ', '');
  const flags = Array.from(
    help.matchAll(/^ {2}(-\S.*?)(?: {2}|$)([^]*?)(?=^ {0,2}\S|(?![^]))/gm),
    ([, flag, about = '']) => {
      const choices = /\(choices: ("[^"]*"(?:, "[^"]*")*)/.exec(about.replace(/\s+/g, ' '))?.[1];
      return `  ${flag}${choices ? `: ${choices}` : ''}`;
    },
  );
  return [usage, ...flags].join('\n');
}
