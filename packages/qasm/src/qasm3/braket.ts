import { gate, matrixFrom, negateAngle, parameter } from '@q/circuit';
import type { Channel, Instruction, Matrix, Operation } from '@q/core';
import { plural } from '@q/core/internal';
import { builtIn, custom, derived, standard } from '../reading/library.js';
import type { KnownGate } from '../reading/library.js';
import type { Scanner } from '../reading/scanner.js';
import { excerpt } from '../reading/source.js';
import type { Context } from './context.js';
import { qubitsOf, scalar } from './evaluate.js';
import { enclosed, expression, operand } from './syntax/expressions.js';
import { toComplex, toNumber } from './values/convert.js';
import { refuse } from './values/types.js';

/** The gates that Amazon Braket's programs use without an include. */
export function braketGates(): [string, KnownGate][] {
  const theta = parameter('theta');
  const named = (name: string, ...body: Operation[]): KnownGate =>
    custom({ name, numQubits: 2, parameters: ['theta'], body });
  /** A phase on the one state in which the two qubits hold these values. */
  const phaseOn = (...controls: (0 | 1)[]): KnownGate =>
    builtIn(2, 1, (qubits, params) => ({ ...gate('gphase', qubits, params), controls }));
  return Object.entries({
    i: standard('id'),
    si: standard('sdg'),
    ti: standard('tdg'),
    v: standard('sx'),
    vi: standard('sxdg'),
    phaseshift: standard('p'),
    prx: standard('r'),
    gpi: standard('gpi'),
    gpi2: standard('gpi2'),
    ms: standard('ms'),
    cnot: standard('cx'),
    ccnot: standard('ccx'),
    cv: standard('csx'),
    cphaseshift: standard('cp'),
    cphaseshift00: phaseOn(0, 0),
    cphaseshift01: phaseOn(0, 1),
    cphaseshift10: phaseOn(1, 0),
    xx: standard('rxx'),
    yy: standard('ryy'),
    zz: standard('rzz'),
    xy: derived('xx_plus_yy', 1, (angle) => [negateAngle(angle), 0]),
    pswap: named('pswap', gate('cx', [0, 1]), gate('p', [1], [theta]), gate('cx', [1, 0]), gate('cx', [0, 1])),
  });
}

function pauliChannel(errors: readonly string[], probabilities: readonly number[]): Channel {
  const numQubits = errors[0]!.length;
  const rest = 1 - probabilities.reduce((sum, p) => sum + p, 0);
  const none = Math.abs(rest) < 1e-12 ? 0 : rest;
  return {
    kind: 'pauli',
    numQubits,
    paulis: ['I'.repeat(numQubits), ...errors],
    probabilities: [none, ...probabilities],
  };
}

/** A Pauli error with probability p in all, shared evenly between the strings of these letters. */
function evenChannel(letters: string, numQubits: 1 | 2): (p: number) => Channel {
  const strings = numQubits === 1 ? [...letters] : [...letters].flatMap((a) => [...letters].map((b) => a + b));
  const errors = strings.slice(1);
  return (p) =>
    pauliChannel(
      errors,
      errors.map(() => p / errors.length),
    );
}

/** Operators on one qubit, each given as the squares of its four entries. */
function rootChannel(...operators: (readonly [number, number, number, number])[]): Channel {
  const matrices = operators.map((squares) =>
    matrixFrom([squares.slice(0, 2).map(Math.sqrt), squares.slice(2).map(Math.sqrt)]),
  );
  return { kind: 'kraus', numQubits: 1, operators: matrices };
}

function damping(g: number, p: number): Channel {
  return rootChannel(
    [p, 0, 0, p * (1 - g)],
    [0, p * g, 0, 0],
    [(1 - p) * (1 - g), 0, 0, 1 - p],
    [0, 0, (1 - p) * g, 0],
  );
}

function noiseChannel(name: string, args: readonly number[]): Channel {
  const channels = new Map<string, (...args: number[]) => Channel>(
    Object.entries({
      bit_flip: evenChannel('IX', 1),
      phase_flip: evenChannel('IZ', 1),
      depolarizing: evenChannel('IXYZ', 1),
      two_qubit_depolarizing: evenChannel('IXYZ', 2),
      two_qubit_dephasing: evenChannel('IZ', 2),
      pauli_channel: (x: number, y: number, z: number) => pauliChannel(['X', 'Y', 'Z'], [x, y, z]),
      amplitude_damping: (g: number) => rootChannel([1, 0, 0, 1 - g], [0, g, 0, 0]),
      generalized_amplitude_damping: damping,
      phase_damping: (g: number) => rootChannel([1, 0, 0, 1 - g], [0, 0, 0, g]),
    }),
  );
  const channel = channels.get(name) ?? refuse(`Braket's noise ${excerpt(name)} is not supported.`, 'UNSUPPORTED');
  if (args.length !== channel.length || args.some((p) => p < 0 || p > 1)) {
    refuse(`${name} takes ${plural(channel.length, 'number')} from 0 to 1.`);
  }
  return { ...channel(...args), label: name };
}

/** Reads what follows `#pragma braket`, if it is a unitary or noise: the two that change the state. */
export function readBraketPragma(scanner: Scanner, context: Context): Instruction | undefined {
  const { flow } = context;
  const value = (): ReturnType<typeof scalar> => scalar(expression(scanner), context);
  const matrix = (): Matrix =>
    matrixFrom(enclosed(scanner, '[', ']', () => enclosed(scanner, '[', ']', () => toComplex(value(), flow))));
  // Braket's first qubit is the most significant bit of a matrix index.
  const targets = (): number[] => {
    const operands = [operand(scanner)];
    while (scanner.accept(',')) operands.push(operand(scanner));
    scanner.accept(';');
    if (scanner.kind !== 'end') scanner.expected('the end of the line');
    return operands.flatMap((node) => qubitsOf(node, context)).reverse();
  };
  if (scanner.accept('unitary')) {
    scanner.expect('(');
    const unitary = matrix();
    scanner.expect(')');
    return { kind: 'unitary', matrix: unitary, qubits: targets() };
  }
  if (!scanner.accept('noise')) return undefined;
  const name = scanner.take('name', 'a kind of noise');
  if (name !== 'kraus') {
    const channel = noiseChannel(
      name,
      enclosed(scanner, '(', ')', () => toNumber(value(), flow)),
    );
    return { kind: 'channel', channel, qubits: targets() };
  }
  const operators = enclosed(scanner, '(', ')', matrix);
  const qubits = targets();
  return { kind: 'channel', channel: { kind: 'kraus', numQubits: qubits.length, operators }, qubits };
}
