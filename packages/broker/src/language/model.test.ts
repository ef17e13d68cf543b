import { expect, test } from 'vitest';
import { parseQosModel } from './model.js';

const constraint = (text: string) => () => parseQosModel({ objective: 'cost', constraints: ['cost > 0', text] });

test.each([
  ['sum(cost <= 5', 14, 'expected ), but found the end'],
  ['sum(cots) <= 5', 5, 'cots is neither a variable nor one of the weights'],
  ['sqrt(cost) <= 5', 1, 'there is no function sqrt'],
  ['max(cost, 3) <= 5', 9, 'max takes one expression'],
  ['shots[0] = 5', 10, 'Write =='],
  ['cost ^ 2 <= 5', 6, 'Write **'],
  ['shots["a] > 5', 7, 'never closed'],
  ['shots[-1] > 5', 7, 'a position from 0'],
  ['shots[1.5] > 5', 7, 'a position from 0'],
  ['2 cost <= 5', 3, 'expected an operator, but found cost'],
  ['cost > 1 and cost < 5', 10, 'Write two constraints'],
  ['cost <= 1e999', 9, 'too large'],
  ['sum(cost)', 10, 'needs a comparison'],
  ['constructor > 1', 1, 'neither a variable'],
  ['__import__("os") > 1', 1, 'there is no function __import__'],
  ['', 1, 'found the end'],
])('%s is refused at column %d', (text, column, reason) => {
  expect(constraint(text)).toThrow(`line 1, column ${column}: In constraint 2`);
  expect(constraint(text)).toThrow(reason);
});

test('an error in JSON text points into the file, past escapes', () => {
  const json = '\uFEFF{\r\n  "objective": "cost",\r\n  "constraints": ["shots[\\"a\\"] >= oops"]\r\n}';
  const column = json.split('\r\n')[2]!.indexOf('oops') + 1;
  expect(() => parseQosModel(json, { file: 'm.json' })).toThrow(`m.json:3:${column}: In constraint 1`);
  expect(() => parseQosModel('{\n"objective": "cost",\n}', { file: 'm.json' })).toThrow('m.json:3:1: The model is not');
});

test('huge formulas are refused, and the largest allowed one parses', () => {
  expect(constraint(`${'('.repeat(500)}1${')'.repeat(500)} > 0`)).toThrow('nests at most');
  expect(constraint(`${'1+'.repeat(1500)}1 > 0`)).toThrow('at most 2000');
  expect(constraint(`${'1+'.repeat(990)}1 > 0`)().constraints).toHaveLength(2);
});

test.each<[unknown, string]>([
  [[], 'must be an object'],
  [{ qasm: 'OPENQASM 2.0;' }, 'looks like a circuit'],
  [{ objective: 'cost', contraints: ['cost < 5'] }, 'has no "constraints", but has "contraints"'],
  [{ objective: 'cost', constraints: 'cost < 5' }, 'as strings'],
  [{ objective: 'w', weights: { w: '0,5' } }, 'as a number'],
  [{ objective: 'cost', weights: { cost: 1 } }, 'a word of the language'],
  [{ objective: 'cost', total_shots: 1.5 }, 'positive whole number'],
  [{ objective: 'cost', params: { objective: 'cost' } }, 'both inside and outside'],
  [{ objective: 'cost < 5' }, 'belongs among the constraints'],
  [{ objective: 'shots * cost' }, 'need an index'],
])('%j is refused', (spec, reason) => {
  expect(() => parseQosModel(JSON.stringify(spec))).toThrow(reason);
});

test('a model may be wrapped in params, reports unknown keys, and is plain data', () => {
  const model = parseQosModel('{"note": 1, "params": {"total_shots": 10, "objective": "cost", "constraints": []}}');
  expect(model).toMatchObject({ totalShots: 10, warnings: [{ code: 'UNKNOWN_SETTING' }] });
  expect(parseQosModel(structuredClone(model))).toEqual(model);
});
