import { expect, test } from 'vitest';
import { folderWith } from '../../test-support/run.js';
import { listBackends, ourName } from './backends.js';
import { Settings } from './settings.js';

function settingsOf(text, files = {}, path = 'config.ini') {
  return new Settings(path, { cwd: folderWith({ [path]: text, ...files }) });
}

test('a file reads as it does in Python', () => {
  const settings = settingsOf(
    '[DEFAULT]\nshots = 5\nname = old\n; note\n[SETTINGS]\n  NAME: a;b#c = d\n  list = [1,\n    # note\n\n    2\n  ]\n  none = None\n',
  );
  expect([settings.count('shots'), settings.text('name'), settings.json('list', ''), settings.text('none')]).toEqual([
    5,
    'a;b#c = d',
    [1, 2],
    undefined,
  ]);
});

test('comments after a value and no-break spaces are dropped, but not inside quotes', () => {
  const settings = settingsOf('[SETTINGS]\na = 8000  # in all\nb = ["x # y",\u00a0"\u00a0"] ; two\nc = run #1');
  expect([settings.count('a'), settings.json('b', ''), settings.text('c')]).toEqual([
    8000,
    ['x # y', '\u00a0'],
    'run #1',
  ]);
});

test('text may be quoted, and a Windows path keeps its backslashes', () => {
  const settings = settingsOf('[SETTINGS]\na = "x y"\nb = \'x\'\nc = "data\\new.qasm"\nd = "data\\\\new.qasm"');
  expect(['a', 'b', 'c', 'd'].map((key) => settings.text(key))).toEqual([
    'x y',
    'x',
    'data\\new.qasm',
    'data\\new.qasm',
  ]);
});

test.each(['8,000', '8.000', '8 000', '0', '1.5'])('%s shots are refused at their line', (shots) => {
  expect(() => settingsOf(`[SETTINGS]\n\nshots = ${shots}`).count('shots')).toThrow('config.ini:3:1: shots must be');
});

test.each([
  ['# Nothing', 'has no [SETTINGS]'],
  ['shots = 1', 'config.ini:1:1: A configuration starts with'],
  ['[SETTINGS]\na = 1\nA = 2', 'config.ini:3:1: a is already set on line 2'],
  ['[SETTINGS]\na = [1,\n2]', 'config.ini:3:1: Expected "key = value"'],
])('%j is refused', (text, message) => {
  expect(() => settingsOf(text)).toThrow(message);
});

test('a path resolves beside the configuration first, then from the working directory', () => {
  const settings = settingsOf('[SETTINGS]', { 'job/a': '', a: '', 'data/b': '' }, 'job/config.ini');
  expect(['a', 'data/b', 'data\\b', 'c'].map((path) => settings.find(path))).toEqual([
    'job/a',
    'data/b',
    'data/b',
    undefined,
  ]);
});

test("those tools' backends map to ours", () => {
  const pairs = [
    ['ibm_aer', 'aer.fake_kyoto'],
    ['ibm_aer', 'aer.perfect'],
    ['local_aer', 'fake_manila_v2'],
    ['local_aer', 'aer_simulator'],
    ['q', 'mps'],
    ['ionq', 'mps'],
  ];
  const backends = listBackends(settingsOf(`[SETTINGS]\nbackends = ${JSON.stringify(pairs)}`));
  expect(backends.map(ourName)).toEqual(['fake:kyoto', 'auto', 'fake:manila', 'auto', 'mps', 'ionq:mps']);
  expect(backends.slice(3).map(({ id }) => id)).toEqual(['aer_simulator', 'q:mps', 'ionq:mps']);
});
