import {
  bind,
  bitsEqual,
  circuit,
  circuitMatrix,
  createCircuit,
  defineGate,
  gate,
  multiplyAngles,
  negateAngle,
  parameter,
  subtractAngles,
} from '@q/circuit';
import { binary, ifBlock, matrixDistance, unary, whileBlock } from '@q/circuit/internal';
import { isQError } from '@q/core';
import type { Circuit, Instruction } from '@q/core';
import { arbitraryCircuit, referenceProbabilities } from '@q/testing';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseQasm } from '../parse.js';
import { toQasm2 } from '../qasm2/write.js';
import { toQasm3 } from '../qasm3/write.js';
import { expectSameChances, refusal } from '../test-support/checks.js';
import { distanceUpToPhase } from '../test-support/distance.js';

const measure = (qubit: number, clbit: number): Instruction => ({ kind: 'measure', qubits: [qubit], clbit });
const dynamic = (...instructions: Instruction[]): Circuit =>
  createCircuit({ numQubits: 2, numClbits: 2, instructions });
const sample = dynamic(
  gate('gphase', [], [0.25]),
  gate('p', [1], [(-3 * Math.PI) / 4]),
  gate('rzz', [1, 0], [1e-7]),
  measure(0, 1),
  ifBlock(bitsEqual(1, 1), [gate('x', [0])]),
);

test('the text of version 2', () => {
  expect(toQasm2(sample)).toBe(`OPENQASM 2.0;
include "qelib1.inc";
gate rzz(p0) q0, q1 {
  cx q0, q1;
  rz(p0) q1;
  cx q0, q1;
}
qreg q[2];
creg c[2];
u1(-3*pi/4) q[1];
rzz(1.0e-7) q[1], q[0];
measure q[0] -> c[1];
if (c == 2) x q[0];
if (c == 3) x q[0];
`);
});

test('the text of version 3', () => {
  expect(toQasm3(sample).split('}\n').slice(1).join('}\n')).toBe(`qubit[2] q;
bit[2] c;
gphase(0.25);
p(-3*pi/4) q[1];
rzz(1.0e-7) q[1], q[0];
c[1] = measure q[0];
if (c[1]) {
  x q[0];
}
`);
  expect(toQasm3(circuit(9).cx(8, 2).build(), { physicalQubits: true })).toBe(
    'OPENQASM 3.0;\ninclude "stdgates.inc";\ncx $8, $2;\n',
  );
});

test('both versions keep any unitary, and version 3 its global phase', () => {
  const keeps = (original: Circuit) => {
    const matrix = circuitMatrix(original);
    expect(matrixDistance(circuitMatrix(parseQasm(toQasm3(original))), matrix)).toBeLessThan(1e-9);
    expect(distanceUpToPhase(circuitMatrix(parseQasm(toQasm2(original))), matrix)).toBeLessThan(1e-9);
  };
  fc.assert(fc.property(arbitraryCircuit({ maxQubits: 4, maxGates: 10 }), keeps), { numRuns: 80, seed: 4 });
});

test('version 3 keeps any dynamic circuit, and version 2 keeps it or refuses', () => {
  let written = 0;
  const keeps = (original: Circuit) => {
    const expected = referenceProbabilities(original);
    expectSameChances(referenceProbabilities(parseQasm(toQasm3(original))), expected);
    try {
      expectSameChances(referenceProbabilities(parseQasm(toQasm2(original))), expected);
      written += Number(original.instructions.some(({ kind }) => kind === 'if'));
    } catch (error) {
      if (!isQError(error, 'UNSUPPORTED')) throw error;
    }
  };
  const measuring = arbitraryCircuit({ dynamic: true, maxQubits: 3, maxGates: 12 }).map((drawn) => ({
    ...drawn,
    instructions: [gate('ry', [0], [1.1]), measure(0, 0), ...drawn.instructions, measure(drawn.numQubits - 1, 2)],
  }));
  fc.assert(fc.property(measuring, keeps), { numRuns: 120, seed: 5 });
  expect(written).toBeGreaterThan(3);
});

test('every angle reads back exactly', () => {
  const fraction = fc
    .tuple(fc.integer({ min: -99, max: 99 }), fc.constantFrom(1, 3, 8, 1024))
    .map(([n, d]) => (n * Math.PI) / d);
  const keeps = (angle: number) => {
    for (const write of [toQasm2, toQasm3])
      expect(parseQasm(write(circuit(1).rx(angle, 0).build())).instructions).toEqual([gate('rx', [0], [angle + 0])]);
  };
  fc.assert(fc.property(fc.oneof(fraction, fc.double({ noNaN: true, noDefaultInfinity: true })), keeps), {
    numRuns: 200,
    seed: 6,
  });
});

test('parameters keep their order and their arithmetic, under names that are allowed', () => {
  const names = ['t[1]', 'pi', 'θ', 'q', 't_1', '2 words', 'rx'];
  const [a, b, c, d, e, f, g] = names.map(parameter);
  const angles = [
    subtractAngles(a!, subtractAngles(b!, negateAngle(c!))),
    binary('/', 1, multiplyAngles(d!, 2)),
    binary('**', negateAngle(e!), 2),
    negateAngle(binary('**', 2, f!)),
    binary('/', unary('acos', g!), Math.PI / 2),
  ];
  const instructions = angles.map((angle, i) => gate(i % 2 ? 'rx' : 'ry', [0], [angle]));
  const original = createCircuit({ numQubits: 1, parameters: names, instructions });
  const read = parseQasm(toQasm3(original));
  const values = [0.3, 1.1, -0.7, 0.9, 1.4, 0.2, 0.6];
  expect(read.parameters).toEqual(['t_1_1', 'pi_1', 'θ', 'q', 't_1', '_2_words', 'rx_1']);
  expect(matrixDistance(circuitMatrix(bind(read, values)), circuitMatrix(original, values))).toBeLessThan(1e-14);
});

test.each([toQasm2, toQasm3])('names never clash, and stay names', (write) => {
  const own = (name: string, angle: number): Instruction => {
    const definition = defineGate(
      name,
      circuit(1)
        .ry(multiplyAngles(angle, parameter('pi')), 0)
        .build(),
    );
    return { kind: 'custom', definition, qubits: [0], params: [0.5] };
  };
  const original = createCircuit({
    numQubits: 2,
    numClbits: 1,
    qubitRegisters: ['measure', 'x[0]; x q; //'].map((name, start) => ({ name, start, size: 1 })),
    clbitRegisters: [{ name: 'measure', start: 0, size: 1 }],
    instructions: [
      own('h', 1),
      gate('h', [0]),
      own('h', 2),
      own('If\n', 3),
      own('', 4),
      own('swap', 5),
      gate('swap', [0, 1]),
    ],
  });
  expect(distanceUpToPhase(circuitMatrix(parseQasm(write(original))), circuitMatrix(original))).toBeLessThan(1e-12);
});

test("a definition's arguments are in use, linear, and in the order of their names", () => {
  const read = parseQasm('qreg q[1]; gate g(z, unused, a) w { rx(2*z) w; ry(a) w; rz(acos(a)) w; } g(0.5, 9, 1) q;');
  expect(toQasm3(read)).toContain('gate g(p0, p1, p2) q0 {\n  rx(2.0*p0) q0;\n  ry(p1) q0;\n  rz(p2) q0;\n}');
  expect(toQasm2(read)).toContain('g(0.5, 1.0, 0.0) q[0];');
});

const noise: Instruction = {
  kind: 'channel',
  qubits: [0],
  channel: { kind: 'pauli', numQubits: 1, paulis: ['X'], probabilities: [1] },
};

test.each([
  [dynamic(gate('rx', [0], [parameter('t')])), /unbound parameter t/],
  [dynamic(whileBlock(bitsEqual(0, 1), [measure(0, 0)])), /a while/],
  [dynamic({ kind: 'assign', qubits: [], clbits: [0], value: bitsEqual(1, 0) }), /assignment/],
  [dynamic({ kind: 'delay', qubits: [0], duration: 1, unit: 's' }), /delay/],
  [dynamic(ifBlock(bitsEqual([0, 1], 0), [measure(0, 0), gate('x', [1])])), /changes the register/],
  [parseQasm('qreg q[1]; creg a[1]; creg b[1]; if (a == b) x q;'), /several registers/],
  [parseQasm('qreg q[1]; creg a[20]; if (a[3] == 1) x q;'), /20 bits/],
  [dynamic(noise), /noise/],
])('version 2 refuses what it cannot express: %#', (original, message) => {
  expect(refusal(() => toQasm2(original)).message).toMatch(message);
});

test('version 3 refuses noise, and keeps delays', () => {
  expect(refusal(() => toQasm3(dynamic(noise))).code).toBe('UNSUPPORTED');
  const waiting = dynamic(
    { kind: 'delay', qubits: [1, 0], duration: 3e-7, unit: 's' },
    { kind: 'delay', qubits: [0], duration: 16, unit: 'dt' },
  );
  expect(parseQasm(toQasm3(waiting))).toEqual(waiting);
});
