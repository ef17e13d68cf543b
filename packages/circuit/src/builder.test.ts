import { describe, expect, test } from 'vitest';
import {
  addAngles,
  bind,
  bindAll,
  bitsEqual,
  circuit,
  circuitMatrix,
  compose,
  defineGate,
  depth,
  flatten,
  gateCounts,
  multiplyAngles,
  parameter,
  parameterVector,
} from './index.js';
import { evaluateClassical, matrixDistance, unary } from './internal.js';

const same = (a, b) => expect(matrixDistance(circuitMatrix(a), circuitMatrix(b))).toBeLessThan(1e-13);

test.each([
  ['a missing qubit', (b) => b.cx(0), /takes 2 qubits, not 1/],
  ['an extra qubit', (b) => b.h(0, 1), /takes 1 qubit, not 2/],
  ['a repeated qubit', (b) => b.cx(1, 1), /qubit 1 twice/],
  ['a control that is also the target', (b) => b.controlled([0], (c) => c.x(0)), /qubit 0 twice/],
  ['a qubit out of range', (b) => b.x(3), /no qubit 3/],
  ['a fractional qubit', (b) => b.x(0.5), /no qubit 0.5/],
  ['a NaN angle', (b) => b.rx(NaN, 0), /finite number, not number NaN/],
  ['an infinite constant in an expression', (b) => b.rx(multiplyAngles(parameter('a'), Infinity), 0), /Infinity/],
  ['a bit out of range', (b) => b.measure(0, 2), /no bit 2/],
  [
    'a matrix that is not unitary',
    (b) =>
      b.unitary(
        [
          [1, 1],
          [0, 1],
        ],
        [0],
      ),
    /not unitary/,
  ],
  ['a controlled measurement', (b) => b.controlled([1], (c) => c.measure(0)), /Only gates/],
])('refuses %s', (_, step, message) => {
  expect(() => step(circuit(3, 2))).toThrow(message);
});

test('a built circuit does not change with its builder', () => {
  const builder = circuit(1).h(0);
  const built = builder.build();
  builder.x(0);
  expect(gateCounts(built)).toEqual({ h: 1 });
  expect(Object.isFrozen(built) && Object.isFrozen(built.instructions)).toBe(true);
});

test('registers are laid out in order', () => {
  const builder = circuit({ data: 2, ancilla: 3 }, { out: 2 });
  expect(builder.register('ancilla')).toEqual([2, 3, 4]);
  expect(builder.build().qubitRegisters[1]).toEqual({ name: 'ancilla', start: 2, size: 3 });
});

test('depth lines qubits up at a barrier and follows classical bits', () => {
  expect(depth(circuit(2).h(0).h(0).x(1).build())).toBe(2);
  expect(depth(circuit(2).h(0).h(0).barrier().x(1).build())).toBe(3);
  expect(
    depth(
      circuit(2, 1)
        .h(0)
        .measure(0)
        .if(bitsEqual(0, 1), (b) => b.x(1))
        .build(),
    ),
  ).toBe(3);
});

test('compose places the second circuit', () => {
  const joined = compose(circuit(3).ry(0.3, 0).build(), circuit(2).crx(0.8, 0, 1).build(), { qubits: [2, 0] });
  same(joined, circuit(3).ry(0.3, 0).crx(0.8, 2, 0).build());
});

test('a condition on 300 bits compares exactly', () => {
  const bits = Array.from({ length: 301 }, (_, i) => Number(i === 300));
  const holds = (value) => evaluateClassical(bitsEqual([...bits.keys()], value), bits);
  expect([holds(2n ** 300n), holds(2n ** 300n + 1n)]).toEqual([1n, 0n]);
});

describe('parameters', () => {
  const [a, b] = [parameter('a'), parameter('b')];
  const symbolic = circuit(1)
    .ry(addAngles(multiplyAngles(2, b), unary('sin', a)), 0)
    .rz(a, 0)
    .build();

  test('bind by position, by name and in stages', () => {
    const expected = circuit(1)
      .ry(1.4 + Math.sin(0.3), 0)
      .rz(0.3, 0)
      .build();
    same(bindAll(symbolic, [0.3, 0.7]), expected);
    same(bind(bind(symbolic, { b: 0.7 }), { a: 0.3 }), expected);
    same(bind(bind(symbolic, { a: b, b: a }), { a: 0.7, b: 0.3 }), expected);
  });

  test('are ordered with numbers by value', () => {
    const t = parameterVector('t', 11);
    expect(circuit(1).rx(t[10], 0).rx(t[2], 0).build().parameters).toEqual(['t[2]', 't[10]']);
  });

  test('of a custom gate do not capture the caller’s', () => {
    const call = circuit(1).call(defineGate('g', symbolic), [0], [b, a]).build();
    same(bindAll(flatten(call), { a: 0.7, b: 0.3 }), bindAll(symbolic, { a: 0.3, b: 0.7 }));
  });

  test.each([
    [{ a: 1 }, /No value .* b/],
    [{ a: 1, b: 2, c: 3 }, /no parameter c/],
    [[1], /holds 1 value/],
    [[1, NaN], /finite/],
  ])('refuse the values %j', (values, message) => {
    expect(() => bindAll(symbolic, values)).toThrow(message);
  });
});
