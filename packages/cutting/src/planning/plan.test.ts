import { bitsEqual, circuit, parameter } from '@q/circuit';
import { pauli } from '@q/ops';
import { expect, test } from 'vitest';
import { brickwork, ghz } from '../test-support/circuits.js';
import { describeCutPlan } from './describe.js';
import { markCuts } from './mark.js';
import { planCuts } from './plan.js';

const wiresOf = ({ fragments }) => fragments.map(({ wires }) => wires);

test('marks are honoured, and the finder adds only what the limit still needs', () => {
  const marked = circuit(6).h(0).cx(0, 1).cutWire(1).cx(1, 2).cx(2, 3).cutGate().cx(3, 4).cx(4, 5).build();
  expect(describeCutPlan(planCuts(marked))).toEqual([
    'Fragment 0: 2 qubits (0-1)',
    'Fragment 1: 2 qubits (1-2)',
    'Fragment 2: 3 qubits (3-5)',
    'Cut 0: 1 gate between fragments 1 (2) and 2 (3), gamma 3',
    'Cut 1: 1 wire (1) from fragment 0 to 1, gamma 4',
    'Gamma 12, the proven minimum',
  ]);
  expect(planCuts(marked, { maxQubits: 2 }).gamma).toBeCloseTo(36);
});

test('what lies outside the light cone is dropped before any cut is placed', () => {
  const plan = planCuts(brickwork(40, 1), { maxQubits: 4, observables: [pauli('X19 X20')] });
  expect(plan.cuts).toEqual([]);
  expect(wiresOf(plan)).toEqual([[18, 19, 20, 21]]);
});

test('gates that commute with the observable are outside its cone', () => {
  const builder = circuit(30);
  for (let q = 0; q < 30; q++) builder.h(q);
  for (let q = 0; q < 29; q++)
    builder
      .cx(q, q + 1)
      .rz(0.7, q + 1)
      .cx(q, q + 1);
  for (let q = 0; q < 30; q++) builder.rx(0.4, q);
  expect(wiresOf(planCuts(builder.build(), { observables: [pauli('Z20 Z21')] }))).toEqual([[19, 20, 21, 22]]);
});

test('gates on one pair are merged, and may cancel', () => {
  const cutsOf = (builder) => planCuts(builder.build(), { maxQubits: 1, lightCone: false }).cuts;
  expect(cutsOf(circuit(2).cx(0, 1).rz(0.2, 1).cx(0, 1))).toMatchObject([
    { count: 1, gamma: expect.closeTo(1 + 2 * Math.sin(0.2), 12) },
  ]);
  expect(cutsOf(circuit(2).cx(0, 1).x(1).cx(0, 1))).toEqual([]);
});

test('a strategy replaces the finder, and is held to the limit', () => {
  const strategy = (whole) => ({
    ...whole,
    instructions: whole.instructions.toSpliced(2, 0, { kind: 'cut', qubits: [1] }),
  });
  expect(planCuts(ghz(4), { strategy, maxQubits: 3 })).toMatchObject({ gamma: 4, proven: false });
  expect(() => planCuts(ghz(4), { strategy, maxQubits: 2 })).toThrow(
    /the strategy marked do not leave fragments of at most 2/,
  );
});

test('the marked circuit has the same plan', () => {
  for (const gateCuts of [true, false]) {
    const options = { maxQubits: 4, gateCuts, observables: [pauli('X'.repeat(9))] };
    const { cuts, gamma } = planCuts(brickwork(9, 1), options);
    expect(cuts.length).toBeGreaterThan(1);
    expect(planCuts(markCuts(brickwork(9, 1), options), { observables: options.observables }).gamma).toBeCloseTo(gamma);
  }
});

test('what cannot be planned is refused, with the reason', () => {
  const conditional = circuit(2, 1)
    .measure(0, 0)
    .if(bitsEqual([0], 1), (b) => b.x(1))
    .build();
  expect(() => planCuts(conditional, { maxQubits: 1 })).toThrow(/classical control/);
  expect(() => planCuts(circuit(2).rzz(parameter('t'), 0, 1).build())).toThrow(/parameter t/);
  for (const maxQubits of [0, 1.5, NaN, [2, 0]])
    expect(() => planCuts(ghz(3), { maxQubits })).toThrow(/maxQubits must be a whole number/);
  expect(() => planCuts(ghz(3), { maxQubits: [] })).toThrow(/empty/);
  expect(() => planCuts(ghz(3), { maxQubits: [2, 2], fragments: 3 })).toThrow(/lists 2 widths/);
  expect(() => planCuts(ghz(3), { observables: [pauli('Z3')] })).toThrow(/spans 4 qubits/);
});
