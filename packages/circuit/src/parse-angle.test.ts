import { expect, test } from 'vitest';
import { circuit, evaluateAngle, parseAngle } from './index.js';

test.each([
  ['2^3^2', 512],
  ['-2**2', -4],
  ['2**-1', 0.5],
  ['7 - 2 - 1', 4],
  ['8 / 4 / 2', 1],
  ['1_000 * (1 + .5e-1)', 1050],
  ['np.sqrt(9) + log(exp(2)) * cos(pi)', 1],
])('%s is %d, as in Python', (text, value) => {
  expect(parseAngle(text)).toBeCloseTo(value, 12);
});

test('other names are parameters', () => {
  const angle = parseAngle('2*asin(x[10]) - θ/4');
  expect(circuit(1).rx(angle, 0).build().parameters).toEqual(['x[10]', 'θ']);
  expect(evaluateAngle(angle, new Map(Object.entries({ 'x[10]': 0.5, θ: 2 })))).toBeCloseTo(Math.PI / 3 - 0.5, 12);
});

test.each([
  ['', 'PARSE_ERROR', /column 1: .*found the end/],
  ['2 x', 'PARSE_ERROR', /column 3: .*expected an operator/],
  ['(1 + 2', 'PARSE_ERROR', /expected \)/],
  ['constructor(1)', 'PARSE_ERROR', /not a known function/],
  ['3 × 4', 'PARSE_ERROR', /Write \*/],
  ['1e999', 'PARSE_ERROR', /too large/],
  ['('.repeat(500), 'LIMIT_EXCEEDED', /nests at most/],
  ['1+'.repeat(5000), 'LIMIT_EXCEEDED', /at most 2000/],
])('bad text %# is refused', (text, code, message) => {
  expect(() => parseAngle(text)).toThrow(expect.objectContaining({ code, message: expect.stringMatching(message) }));
});
