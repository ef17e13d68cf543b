import { expect, test } from 'vitest';
import {
  countsFromMemory,
  createRandom,
  expectationZ,
  fromQiskitCounts,
  marginalCounts,
  mostProbable,
  probabilities,
  registerCounts,
  toQiskitCounts,
} from './index.js';
import { memoryFromCounts } from './internal.js';

const counts = { '100': 6, '110': 3, '001': 1 };
const registers = [
  { name: 'a', start: 0, size: 1 },
  { name: 'b', start: 1, size: 2 },
];

test('marginals follow the order asked for', () => {
  expect(marginalCounts(counts, [2, 0])).toEqual({ '01': 9, '10': 1 });
  expect(() => marginalCounts(counts, [3])).toThrow(/from 0 to 2, not 3/);
});

test('a register is picked by name', () => {
  expect(registerCounts({ counts, registers }, 'b')).toEqual({ '00': 6, '10': 3, '01': 1 });
  expect(() => registerCounts({ counts, registers }, 'c')).toThrow(/has: a, b/);
});

test('summaries', () => {
  expect(mostProbable(counts)).toBe('100');
  expect(mostProbable({ '10': 2, '01': 2 })).toBe('01');
  expect(probabilities(counts)['110']).toBe(0.3);
  expect([expectationZ(counts), expectationZ(counts, [0])]).toEqual([-0.4, -0.8]);
  expect(() => expectationZ({})).toThrow(/no shots/);
});

test('Qiskit prints bit 0 last, and the first register last', () => {
  expect(toQiskitCounts(counts, registers)).toEqual({ '00 1': 6, '01 1': 3, '10 0': 1 });
  expect(fromQiskitCounts({ '01 1': 3 })).toEqual({ '110': 3 });
  expect(() => fromQiskitCounts({ '0x3': 1 })).toThrow(/not a string of bits/);
});

test('memory holds every shot', () => {
  expect(countsFromMemory(memoryFromCounts(counts, createRandom(1)))).toEqual(counts);
});
