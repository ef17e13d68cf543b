import { bitsEqual, circuit, divideAngles, multiplyAngles, parameter, subtractAngles } from '@q/circuit';
import { arbitraryCircuit } from '@q/testing';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { drawText, histogramText } from './index.js';

test('draws controls, crossings, operand order and both kinds of cut', () => {
  const drawn = circuit(3)
    .h(0)
    .cx(2, 0)
    .cutWire(2)
    .cz(0, 1)
    .cutGate()
    .ecr(2, 1)
    .gphase(-Math.PI / 4);
  expect(drawText(drawn.build()).split('\n')).toEqual([
    'global phase: -π/4',
    '',
    'q[0] ──┤H├──⊕──●───────────',
    '            │  ✂',
    'q[1] ───────┼──●──┤1:ECR├──',
    '            │        │',
    'q[2] ───────●──✂──┤0:ECR├──',
  ]);
});

test('a conditional gate stands after the measurement that it reads', () => {
  const [first, , second] = drawText(
    circuit(2, 1)
      .measure(0)
      .if(bitsEqual(0, 1), (b) => b.x(1))
      .build(),
  ).split('\n');
  expect(second.indexOf('┤X if c==1├')).toBeGreaterThan(first.indexOf('├'));
});

test('expressions keep the brackets that they need', () => {
  const [a, b] = [parameter('a'), parameter('b')];
  expect(
    drawText(
      circuit(1)
        .rx(divideAngles(subtractAngles(a, subtractAngles(b, 1)), multiplyAngles(b, 1.5 * Math.PI)), 0)
        .build(),
    ),
  ).toContain('RX((a-(b-1))/(b*(3π/2)))');
});

test('folding keeps to the width and loses no box', () => {
  const boxes = (text) => (text.match(/┤.*?├/g) ?? []).sort();
  fc.assert(
    fc.property(arbitraryCircuit({ dynamic: true, noise: 'any' }), (drawn) => {
      const folded = drawText(drawn, { width: 70 });
      expect(Math.max(...folded.split('\n').map(({ length }) => length))).toBeLessThanOrEqual(70);
      expect(boxes(folded)).toEqual(boxes(drawText(drawn, { width: Infinity })));
    }),
    { numRuns: 30 },
  );
});

test('names in wide scripts line up, escapes are neutralised, and idle qubits can go', () => {
  const built = circuit({ 量子: 1, '\x1b[2J': 1, idle: 90 }).cx(0, 1).barrier().build();
  expect(drawText(built, { hideIdle: true })).toBe('量子[0] ──●──░──\n          │  ░\n\uFFFD[2J[0] ──⊕──░──');
});

test('a drawing past the limit is refused', () => {
  const builder = circuit(2000);
  for (let i = 1; i < 2000; i++) builder.cx(i - 1, i);
  expect(() => drawText(builder.build())).toThrow(/too large to draw/);
});

test('a histogram keeps the most frequent outcomes and pools the rest', () => {
  expect(histogramText({ '11': 60, '00': 5, '01': 31, '10': 4 }, { maxBars: 2 }).split('\n')).toEqual([
    `01        31   31.00%  ${'█'.repeat(15)}▌`,
    `11        60   60.00%  ${'█'.repeat(30)}`,
    '2 others   9    9.00%',
  ]);
});
