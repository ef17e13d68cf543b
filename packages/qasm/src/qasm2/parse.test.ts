import { bitsEqual, gate } from '@q/circuit';
import { ifBlock } from '@q/circuit/internal';
import { expect, test } from 'vitest';
import { certainOutcome, expectUnitary, refusal } from '../test-support/checks.js';
import { parseQasm2 } from './parse.js';

const on = (text: string, options = {}) =>
  parseQasm2(`OPENQASM 2.0; include "qelib1.inc"; qreg q[3]; creg c[2];\n${text}`, options);
const quantinuum = (text: string) =>
  parseQasm2(`OPENQASM 2.0; include "hqslib1.inc"; qreg q[2]; creg a[3]; creg s[4]; ${text}`);

test('registers are joined in order, and statements broadcast over them', () => {
  const circuit = parseQasm2(
    'qreg a[1]; creg m[1]; qreg b[2]; creg n[2]; CX a[0], b; measure b -> n; if (n == 2) reset b; barrier b, a, b[0];',
  );
  expect(circuit.qubitRegisters).toEqual([
    { name: 'a', start: 0, size: 1 },
    { name: 'b', start: 1, size: 2 },
  ]);
  expect(circuit.instructions).toEqual([
    gate('cx', [0, 1]),
    gate('cx', [0, 2]),
    { kind: 'measure', qubits: [1], clbit: 1 },
    { kind: 'measure', qubits: [2], clbit: 2 },
    ifBlock(bitsEqual([1, 2], 2), [
      { kind: 'reset', qubits: [1] },
      { kind: 'reset', qubits: [2] },
    ]),
    { kind: 'barrier', qubits: [1, 2, 0] },
  ]);
});

test.each([
  ['1/2 - 3 - 4', -6.5],
  ['-2^2 + 2^3^2 + 2^-1', 508.5],
  ['8/4/2*-pi', -Math.PI],
  ['1.e1 + .5 + 2E-1 + +1', 11.7],
  ['sqrt(ln(exp(4))) * cos(0) + tan(atan(0.5)) + sin(asin(0.25))', 2.75],
])('the angle %s', (text, value) => {
  expect(on(`rz(${text}) q[0];`).instructions).toEqual([gate('rz', [0], [expect.closeTo(value, 12)])]);
});

test("a file's own gate stays whole, and wins over a built-in one", () => {
  const circuit = on(
    'gate rzz(b, a) x, y { ry(a - 2*b) y; cx y, x; } gate h() x { t x; } rzz(0.1, 0.9) q[2], q[0]; h q[1];',
  );
  expect(circuit.instructions.map(({ kind }) => kind)).toEqual(['custom', 'custom']);
  expectUnitary(circuit, [gate('ry', [0], [0.7]), gate('cx', [0, 2]), gate('t', [1])]);
});

test('an opaque gate may declare a built-in one, or a delay', () => {
  expect(on('opaque sx a; opaque delay(t) a; opaque unused a; sx q[1]; delay(80) q[2];').instructions).toEqual([
    gate('sx', [1]),
    { kind: 'delay', qubits: [2], duration: 80, unit: 'dt' },
  ]);
});

test('a condition on 301 bits compares exactly', () => {
  const text = (value: bigint) =>
    `qreg q[1]; creg c[301]; x q; measure q[0] -> c[300]; if (c == ${value}) measure q[0] -> c[0];`;
  expect(certainOutcome(parseQasm2(text(2n ** 300n)))[0]).toBe('1');
  expect(certainOutcome(parseQasm2(text(2n ** 300n + 1n)))[0]).toBe('0');
});

test.each([
  ['a = 6; s = a * 3 - 1;', '0111000'],
  ['a = 5; s = a << 1 | 1; s[2] = ~s[2] & a[0];', '1011111'],
  ['a = 3; s = a ^ 5; if (s >= 6) a = 0; if (s[0] != 0) a = 7;', '0000110'],
  ['x q[1]; s q[1]; measure q[1] -> s[3]; barrier q, s[3]; if (s > 7) a[1] = 1;', '0100001'],
])("Quantinuum's classical operations: %s", (text, outcome) => {
  expect(certainOutcome(quantinuum(text))).toBe(outcome);
});

test('includes nest, and errors in them name their file', () => {
  const files: Record<string, string> = {
    'lib/a.inc': 'include "b.inc"; gate g a { inner a; }',
    'lib/b.inc': 'gate inner a { y a; }',
    'bad.inc': '\n oops;',
  };
  const include = (name: string, from = '') => {
    const file = from.replace(/[^/]*$/, '') + name;
    return file in files ? { file, text: files[file]! } : undefined;
  };
  expectUnitary(on('include "lib/a.inc"; g q[1];', { include }), [gate('y', [1])]);
  expect(refusal(() => on('include "bad.inc";', { include })).location).toEqual({
    file: 'bad.inc',
    line: 2,
    column: 2,
    text: 'oops',
  });
});

test.each([
  ['h q[0]\nh q[1];', 6, ']', /Expected ";" after "]", but found "h" on line 3/],
  ['h q[0]; foo q[0];', 9, 'foo', /no gate named foo/],
  ['h r[0];', 3, 'r', /register r is not declared/],
  ['h q[3];', 3, 'q[3]', /out of range/],
  ['h q[-1];', 5, '-', /whole number/],
  ['h c[0];', 3, 'c', /holds bits/],
  ['cx q[0];', 1, 'cx q[0]', /takes 2 qubits, not 1/],
  ['cx q[1], q;', 1, 'cx q[1], q', /same qubit twice/],
  ['u3(1, 2) q;', 1, 'u3(1, 2) q', /takes 3 angles, not 2/],
  ['rx(theta) q;', 4, 'theta', /no parameter/],
  ['rx(1/0) q;', 4, '1/0', /divides by zero/],
  ['rx(sqrt(-1)) q;', 4, 'sqrt(-1)', /finite/],
  ['measure q -> c;', 1, 'measure q -> c', /same size/],
  ['qreg c[1];', 6, 'c', /already declared/],
  ['gate g a {} gate g a {}', 18, 'g', /already declared/],
  ['gate g a { g a; }', 12, 'g', /no gate named g/],
  ['gate g a { x q; }', 14, 'q', /not one of this gate's qubits/],
  ['gate g a { measure a -> c; }', 12, 'measure', /only gates and barriers/],
  ['gate g a { x a;', 15, ';', /end of the file/],
  ['opaque g a; g q[0];', 13, 'g q[0]', /opaque/],
  ['c = 1;', 1, 'c', /hqslib1/],
  ['include "absent.inc";', 1, 'include "absent.inc"', /not found/],
  ['rx(−1) q;', 4, '−', /no meaning/],
  ['/* open', 1, '/', /never closed/],
])('%s is refused at its place', (text, column, offending, message) => {
  const error = refusal(() => on(text, { file: 'p.qasm' }));
  expect(error.location).toEqual({ file: 'p.qasm', line: 2, column, text: offending });
  expect(error.message).toMatch(message);
});
