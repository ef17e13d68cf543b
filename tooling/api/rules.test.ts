import { expect, test } from 'vitest';
import { flagsIn } from './commands.js';
import { faultsOf } from './rules.js';

const entry = (folder, exported, subpath = '') => ({
  folder,
  specifier: `@q/${folder}${subpath}`,
  exported: exported.map((one) => ({ home: folder, comment: 'Said.', ...one })),
});

test('an export needs a doc comment, and a name of its own', () => {
  const surface = [
    entry('a', [{ name: 'plan' }, { name: 'bare', comment: '' }, { name: 'provider' }]),
    entry('b', [{ name: 'plan' }, { name: 'provider' }, { name: 'bare', home: 'a', comment: '' }]),
    entry('c', [{ name: 'plan' }], '/internal'),
  ];
  expect(faultsOf(surface)).toEqual([
    'bare in @q/a has no doc comment.',
    'plan means one thing in @q/a and another in @q/b.',
  ]);
});

test('a report holds a command’s flags and choices, and none of their words', () => {
  const help = `Usage: q go [options] <file>

Options:
  -k, --kind <name>  how to go (choices: "on foot",
                     "by sea", default: "on foot")
  --fast             hurry
`;
  expect(flagsIn(help)).toBe('q go [options] <file>\n  -k, --kind <name>: "on foot", "by sea"\n  --fast');
});
