import { bind, circuitMatrix, gate } from '@q/circuit';
import { matrixDistance, multiplyMatrices, withControls } from '@q/circuit/internal';
import { referenceProbabilities } from '@q/testing';
import { describe, expect, test } from 'vitest';
import { certainOutcome, expectUnitary, refusal } from '../test-support/checks.js';
import { checkQasm3Syntax, parseQasm3 } from './parse.js';

const { PI } = Math;
const on = (numQubits: number, text: string, options = {}) =>
  parseQasm3(`OPENQASM 3.0; include "stdgates.inc"; qubit[${numQubits}] q;\n${text}`, options);

function warningsOf(text: string): string[] {
  const warnings: string[] = [];
  on(2, text, { onWarning: ({ message }) => warnings.push(message) });
  return warnings;
}

describe('classical values', () => {
  test.each([
    ['', '1 + 2 * 3 ** 2 - -4', 23],
    ['', '-2 ** 2 + 2 ** 3 ** 2', 508],
    ['', '7 / 2 + -7 / 2 + 7 % 4 + 7.0 / 2', 6.5],
    ['', '0xFF + 0o17 + 0b1_01 + 1_000 + .5e1', 1280],
    ['', '(1 << 4 | 3 & 6 ^ 1) + (5 > 4 == true)', 20],
    ['', 'τ - pi - π + log(euler) + ℇ - exp(1)', 1],
    ['', 'arccos(3 / 5)', Math.acos(0.6)],
    ['', 'floor(-2.5) + ceiling(2.1) * 10 + mod(7, 4) * 100 + pow(2, 10) + 2 ** -1', 1351.5],
    ['', 'int(-2.7) + uint[4](-1) + int[4](12)', 9],
    ['uint[4] u = 14; u += 3; int[4] n = 7; n += 1;', 'u * 100 + n', 92],
    ['uint[70] wide = 2 ** 69 + 5;', 'wide - 2 ** 69', 5],
    ['bit[4] b = "0011";', 'uint[4](~b) * 100 + uint[4](b << 3) * 10 + b[0] + b[-1]', 1281],
    ['bit[6] b = "10_0110";', 'uint[3](b[1:3]) + 10 * uint[3](b[5:-2:0]) + 100 * uint[2](b[{2, 0}])', 153],
    ['int[8] n = 0; n[0:3] = "1010"; n[7] = 1;', 'n', -118],
    ['angle[4] a = 7 * pi / 8; a += pi + pi / 4;', 'a', PI / 8],
    ['angle[4] a = pi / 2; angle[4] b = pi / 8;', 'a / b + uint[4](bit[4](a * 3)) + float(-b)', 16 + (15 * PI) / 8],
    ['angle[2] a = 0.9; angle b = -pi / 2;', 'float(a) + float(b)', 2 * PI],
    ['complex z = (1 + 2im) * (3 - 1im) / 2im;', 'real(z) * 10 + imag(z) + real(sqrt(z * z))', 25],
    ['duration d = 1.5us + 500 ns;', '2 * d / 1µs + 6dt / 4dt', 5.5],
    [
      'array[int, 2, 3] m = {{1, 2, 3}, {4, 5, 6}}; m[0] = m[1]; m[1, 0:1] = {7, 8};',
      'm[0][2] + 10 * m[1, 1] + 100 * sizeof(m, 1)',
      386,
    ],
    ['array[int, 2] a = {1, 2}; array[int, 4] b = a ++ a; b[0:1] = b[1:2];', 'b[0] * 10 + b[1]', 21],
    [
      'def bump(mutable array[int, #dim=1] a, int by) { by += 1; a[sizeof(a) - 1] += by; } array[int, 2] v; int k = 4; bump(v, k);',
      'v[1] * 10 + k',
      54,
    ],
    ['def fact(int n) -> int { if (n < 2) return 1; return n * fact(n - 1); }', 'fact(6)', 720],
    ['def abs(int n) -> int { return n + 1; }', 'abs(-3)', -2],
    ['int k = 1; { int k = 2; k += 1; } const int 数 = 4;', 'k + 数', 5],
  ])('%s %s', (setup, expression, value) => {
    const last = on(1, `${setup} rz(${expression}) q;`).instructions.at(-1);
    expect(last).toMatchObject({ params: [expect.closeTo(value, 12)] });
  });

  test('a register of 301 bits compares exactly', () => {
    const text = `bit[301] c; x q; c[300] = measure q[0]; if (c == ${2n ** 300n + 1n}) x q; if (c == 2 ** 300) c[0] = measure q[0];`;
    expect(certainOutcome(on(1, text))).toBe(`1${'0'.repeat(299)}1`);
  });
});

describe('qubits', () => {
  test('aliases, slices and broadcasts', () => {
    const { instructions } = on(
      6,
      'let odd = q[1:2:5]; let mixed = odd[{2, 0}] ++ q[0]; cx mixed, q[-4]; swap q[:1], q[5:-1:4];',
    );
    expect(instructions.map(({ qubits }) => qubits.join())).toEqual(['5,2', '1,2', '0,2', '0,5', '1,4']);
  });

  test('a physical qubit keeps its number', () => {
    expect(parseQasm3('cx $5, $2; nop $7;')).toMatchObject({ numQubits: 8, instructions: [gate('cx', [5, 2])] });
  });

  test('delays, boxes and barriers', () => {
    expect(on(3, 'box { delay[2 * 50ns + 8dt] q[1]; } barrier;').instructions).toEqual([
      { kind: 'barrier', qubits: [1] },
      { kind: 'delay', qubits: [1], duration: 8, unit: 'dt' },
      { kind: 'delay', qubits: [1], duration: 1e-7, unit: 's' },
      { kind: 'barrier', qubits: [1] },
      { kind: 'barrier', qubits: [0, 1, 2] },
    ]);
  });
});

describe('gates', () => {
  test.each([
    [
      'negctrl @ ctrl(2) @ ry(0.7) q[2], q[0], q[3], q[1];',
      [withControls(gate('ry', [1], [0.7]), [2, 0, 3], [0, 1, 1])],
    ],
    ['gphase(0.4); ctrl @ inv @ gphase(0.3) q[1];', [gate('gphase', [], [0.4]), gate('p', [1], [-0.3])]],
    [
      'pow(0.5) @ x q[0]; pow(1 / 2) @ s q[1]; pow(-0.5) @ cz q[2], q[3];',
      [gate('sx', [0]), gate('t', [1]), gate('csdg', [2, 3])],
    ],
    ['inv @ pow(0.5) @ z q[0]; pow(0.5) @ inv @ z q[1];', [gate('sdg', [0]), gate('s', [1])]],
    ['pow(0.5) @ p(3 * pi / 2) q[0]; pow(0.5) @ rx(3 * pi) q[1];', [gate('tdg', [0]), gate('rx', [1], [-PI / 2])]],
    ['pow(0.5) @ rz(2 * pi) q[0];', [gate('gphase', [], [PI / 2])]],
    ['pow(-3) @ iswap q[0], q[1]; pow(0) @ x q[2]; pow(5) @ h q[3];', [gate('iswap', [0, 1]), gate('h', [3])]],
    ['gate g a, b { t a; cx a, b; } pow(2 ** 15 + 1) @ g q[3], q[1];', [gate('t', [3]), gate('cx', [3, 1])]],
    ['gate g(t) a { gphase(t); x a; } ctrl @ g(0.3) q[1], q[0];', [gate('p', [1], [0.3]), gate('cx', [1, 0])]],
    ['gate h a { x a; } h q[0];', [gate('x', [0])]],
    [
      'gate root(k) a { pow(1 / k) @ x a; } gate g(k) a { root(2 * k) a; } g(1) q[0]; g(-1) q[1];',
      [gate('sx', [0]), gate('sxdg', [1])],
    ],
    ['gate g(t) a { for int k in [1:3] rx(k * t) a; } inv @ g(0.1) q[2];', [gate('rx', [2], [-0.6])]],
  ])('%s', (text, expected) => expectUnitary(on(4, text), expected));

  test("a cube root of a user's gate, three times, is the gate", () => {
    const definition = 'gate g a, b, c { U(0.7, 1.9, -0.4) b; ccx c, b, a; cry(2.2) a, c; }';
    const root = circuitMatrix(on(3, `${definition} pow(1.0 / 3) @ g q[1], q[2], q[0];`));
    const whole = circuitMatrix(on(3, `${definition} g q[1], q[2], q[0];`));
    expect(matrixDistance(multiplyMatrices(root, multiplyMatrices(root, root)), whole)).toBeLessThan(1e-10);
  });

  test("IQM's feedback resets a qubit", () => {
    expect(
      certainOutcome(parseQasm3('bit[1] c; prx(1.1, 0) $1; measure_ff(4) $1; cc_prx(pi, 0, 4) $1; c[0] = measure $1;')),
    ).toBe('0');
  });
});

describe('inputs and outputs', () => {
  const text =
    'input float z; input angle[8] a; input array[float, 2] v; angle twice = 2 * a; rx(z - twice) q[0]; pow(v[1]) @ z q[0];';

  test('real inputs become parameters, in their order', () => {
    const circuit = on(1, text);
    expect(circuit.parameters).toEqual(['z', 'a', 'v[0]', 'v[1]']);
    expectUnitary(bind(circuit, [1, 0.2, 9, 0.5]), [gate('rx', [0], [0.6]), gate('s', [0])]);
  });

  test('given inputs shape the circuit', () => {
    const inputs = { n: 2, mask: '100', z: 0.3 };
    const circuit = on(3, 'input uint[2] n; input bit[3] mask; input float z; if (mask[n]) ry(z) q[n];', { inputs });
    expect(circuit).toMatchObject({ parameters: [], instructions: [gate('ry', [2], [0.3])] });
  });

  test.each([
    [{}, 'UNBOUND_PARAMETER'],
    [{ n: 4 }, 'INVALID_ARGUMENT'],
    [{ n: 0.5 }, 'INVALID_ARGUMENT'],
    [{ n: 1, m: 1 }, 'INVALID_ARGUMENT'],
  ])('the inputs %o are refused', (inputs, code) => {
    expect(refusal(() => on(1, 'input uint[2] n;', { inputs })).code).toBe(code);
  });

  test.each([
    ['bit a; int k = 3; creg b[2]; b = measure q; { bit hidden = 1; }', { a: 1, b: 2 }, '001'],
    ['bit a = measure q[1]; output uint[3] k; k = 2 + a;', { k: 3 }, '110'],
    ['int unused = 7; angle[2] a; a[1] = measure q[1];', { a: 2 }, '01'],
    ['measure q[1]; measure q[0];', { meas: 2 }, '10'],
  ])('results report the right bits: %s', (program, registers, outcome) => {
    const circuit = on(2, `x q[1]; ${program}`);
    expect(Object.fromEntries(circuit.clbitRegisters.map(({ name, size }) => [name, size]))).toEqual(registers);
    expect(referenceProbabilities(circuit)).toEqual({ [outcome]: 1 });
  });
});

test('includes go through the resolver', () => {
  const include = (name: string) =>
    ({ 'a.inc': 'include "b.inc"; gate g a { ry(turn) a; }', 'b.inc': 'const float turn = 0.4;' })[name];
  expectUnitary(on(1, 'include "a.inc"; g q;', { include }), [gate('ry', [0], [0.4])]);
});

test.each([
  ['#pragma braket result probability q', /line 2, column 1: The pragma .* has no effect/],
  ['@reversible\ngate g a {}', /annotation/],
  ['rx(1 / 2 * pi) q[0];', /rounded towards zero/],
  ['rx(1 / 2 + 1) q[0];', /rounded towards zero/],
  ['rx(arccos(3 / 5)) q[0];', /read as a fraction/],
  ['int n = 5; rx(sqrt(n / 2)) q[0];', /rounded towards zero/],
  ['uint[2] n = 1; if (n[0]) x q;\n#pragma braket noise bit_flip(0.1) q[0]', /from the other end/],
  ['output float energy = 1;', /leave out the float energy/],
  ['box[1us] { x q; }', /duration of a box/],
  ['gate g a { U(1, 0, 0) a; } ctrl @ g q[0], q[1];', /differs by a phase/],
])('%s earns a warning', (text, message) => {
  expect(warningsOf(text)).toEqual([expect.stringMatching(message)]);
});

test('ordinary integer division earns none', () => {
  expect(warningsOf('int k = 3 / 2; rx(pi / 2 * k) q[3 / 2]; U(1, 2, 3) q;')).toEqual([]);
});

test.each([
  ['x q[0]\nx q[1];', 'PARSE_ERROR', 6, /Expected ";" after "]"/],
  ['x q[2];', 'PARSE_ERROR', 5, /index 2 is out of range/],
  ['cx q[0], q[0];', 'PARSE_ERROR', 1, /same qubit twice/],
  ['ctrl @ x q[0];', 'PARSE_ERROR', 1, /takes 2 qubits, not 1/],
  ['rx q[0];', 'PARSE_ERROR', 1, /takes 1 angle, not 0/],
  ['rx(1 / 0) q;', 'INVALID_CIRCUIT', 4, /divides by zero/],
  ['rx(1e999) q;', 'INVALID_CIRCUIT', 1, /finite/],
  ['if (false) foo q;', 'PARSE_ERROR', 12, /no gate named foo/],
  ['def f() { k = 1; }', 'PARSE_ERROR', 11, /k is not declared/],
  ['int k; def f() { k = 1; }', 'PARSE_ERROR', 18, /cannot see k/],
  ['def f(qubit a) {} f q[0];', 'PARSE_ERROR', 19, /subroutine, not a gate/],
  ['def f(qubit[3] a) {} f(q);', 'PARSE_ERROR', 24, /takes 3 qubits, not 2/],
  ['def f() -> int {} f();', 'PARSE_ERROR', 19, /without returning/],
  ['const int k = 1; k = 2;', 'PARSE_ERROR', 18, /Only a variable/],
  ['input float t; const float k = t;', 'PARSE_ERROR', 16, /const cannot depend/],
  ['bit c; array[int, 2] v; int[v[c]] k;', 'UNSUPPORTED', 29, /cannot depend on a measurement/],
  ['int q;', 'PARSE_ERROR', 5, /already declared/],
  ['bit[3] c = measure q;', 'PARSE_ERROR', 1, /2 qubits does not fill 3 bits/],
  ['bit[3] c = "01";', 'PARSE_ERROR', 1, /does not fit/],
  ['let r = q ++ q;', 'PARSE_ERROR', 1, /twice/],
  ['gate g a { reset a; }', 'PARSE_ERROR', 12, /body of a gate/],
  ['{ qubit r; }', 'PARSE_ERROR', 3, /outside all blocks/],
  ['break;', 'PARSE_ERROR', 1, /inside a loop/],
  ['delay[5] q;', 'PARSE_ERROR', 7, /needs a duration/],
  ['switch (1) { case 1 {} case 1 {} }', 'PARSE_ERROR', 29, /already in a case/],
  ['include "absent.inc";', 'INVALID_FILE', 1, /absent.inc/],
  ['input float t; if (t > 1) x q;', 'UNBOUND_PARAMETER', 20, /parameter t/],
  ['x $0;', 'UNSUPPORTED', 3, /physical qubits/],
  ['bit c; float t; while (!c) t += 1;', 'UNSUPPORTED', 28, /float in a loop/],
  ['x q; defcal x $0 { play(frame, "£"); }', 'UNSUPPORTED', 6, /defcal is not supported/],
  ['cal { anything }', 'UNSUPPORTED', 1, /cal is not supported/],
  ['extern vote(bit[3]) -> bit;', 'UNSUPPORTED', 1, /extern is not supported/],
  ['stretch s; delay[s] q;', 'UNSUPPORTED', 1, /stretch is not supported/],
  ['delay[durationof({x q;})] q;', 'UNSUPPORTED', 7, /durationof is not supported/],
])('%s is refused at its place', (text, code, column, message) => {
  const error = refusal(() => on(2, text, { file: 'p.qasm' }));
  expect(error).toMatchObject({ code, location: { file: 'p.qasm', line: 2, column } });
  expect(error.message).toMatch(message);
});

test('checking syntax ignores meaning', () => {
  checkQasm3Syntax('stretch s; extern f(int); undefined_gate nowhere;');
  expect(refusal(() => checkQasm3Syntax('for int k in [0:3] {\n x q')).location?.line).toBe(2);
});
