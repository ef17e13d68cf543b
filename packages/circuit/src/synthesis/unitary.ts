import { QError } from '@q/core';
import type { Matrix, Operation, StandardGate, UnitaryGate } from '@q/core';
import { gate, targetsOf } from '../instructions.js';
import { adjointMatrix, controlledMatrix, multiplyMatrices, zeroMatrix } from '../matrix.js';
import { withControls } from '../modifiers.js';
import { phaseGates, rotorGates } from './euler.js';
import { interactionGates } from './interaction.js';
import { eigenphases } from './jacobi.js';
import { kakRotors } from './kak.js';
import { diagonalGates, multiplexedRz } from './multiplexor.js';
import { polarFactor } from './polar.js';
import { rotorOf } from './rotor.js';
import { NEGLIGIBLE } from './tolerance.js';

/** A dense unitary of this many qubits takes 37,000 `cx` and some seconds; each further qubit takes 8 times as long. */
const MAX_DENSE_QUBITS = 8;

const unitaryOn = (qubits: readonly number[], matrix: Matrix): UnitaryGate => ({ kind: 'unitary', matrix, qubits });
const product = (...factors: Matrix[]): Matrix => factors.reduce((a, b) => multiplyMatrices(a, b));

function quadrant(matrix: Matrix, row: number, col: number): Matrix {
  const n = matrix.rows / 2;
  const part = zeroMatrix(n);
  for (let r = 0; r < n; r++) {
    const start = (row * n + r) * 2 * n + col * n;
    part.re.set(matrix.re.subarray(start, start + n), r * n);
    part.im.set(matrix.im.subarray(start, start + n), r * n);
  }
  return part;
}

function diagonalMatrix(phases: readonly number[]): Matrix {
  const matrix = zeroMatrix(phases.length);
  phases.forEach((phase, i) => {
    matrix.re[i * (phases.length + 1)] = Math.cos(phase);
    matrix.im[i * (phases.length + 1)] = Math.sin(phase);
  });
  return matrix;
}

/** a + sign·b. */
function combine(a: Matrix, b: Matrix, sign: number): Matrix {
  return { ...a, re: a.re.map((x, i) => x + sign * b.re[i]!), im: a.im.map((x, i) => x + sign * b.im[i]!) };
}

/** Whether every entry is negligible whose row and column differ in a bit of `mask`. */
function keepsBits({ re, im, rows }: Matrix, mask: number): boolean {
  return re.every((x, i) => !((Math.floor(i / rows) ^ i) & mask) || Math.abs(x) + Math.abs(im[i]!) < NEGLIGIBLE);
}

/** `zero` or `one` on the other qubits as the last qubit chooses: `first`, a multiplexed rz of that qubit, `last`. */
function demultiplex(
  zero: Matrix,
  one: Matrix,
  qubits: readonly number[],
): { first: Matrix; rz: StandardGate[]; last: Matrix } {
  const { vectors, phases } = eigenphases(product(zero, adjointMatrix(one)));
  const angles = phases.map((phase) => -phase);
  return {
    first: product(diagonalMatrix(phases.map((phase) => phase / 2)), adjointMatrix(vectors), one),
    rz: multiplexedRz(qubits.slice(0, -1), qubits.at(-1)!, angles),
    last: vectors,
  };
}

/**
 * One level of the block-ZXZ decomposition (De Vos and De Baerdemacker 2016; Krol and Al-Ars 2024):
 * U = (A₀ ⊕ A₁)·H·(1 ⊕ B)·H·(1 ⊕ C), with H on the last qubit. It leaves four unitaries of the other qubits.
 */
function splitLastQubit(matrix: Matrix, qubits: readonly number[]): Operation[] {
  const rest = qubits.slice(0, -1);
  const [x, w] = [quadrant(matrix, 0, 0), quadrant(matrix, 1, 1)];
  if (keepsBits(matrix, x.rows)) {
    const { first, rz, last } = demultiplex(x, w, qubits);
    return [unitaryOn(rest, first), ...rz, unitaryOn(rest, last)];
  }
  const y = quadrant(matrix, 0, 1);
  const uniform = (phase: number): Matrix => diagonalMatrix(new Array<number>(x.rows).fill(phase));
  const cAdjoint = product(uniform(Math.PI / 2), adjointMatrix(polarFactor(y)), polarFactor(x));
  const yc = product(y, cAdjoint);
  const a0 = combine(x, yc, 1);
  const a1 = combine(quadrant(matrix, 1, 0), product(w, cAdjoint), 1);
  const b = product(adjointMatrix(a0), combine(x, yc, -1));
  const start = demultiplex(uniform(0), adjointMatrix(cAdjoint), qubits);
  const end = demultiplex(a0, a1, qubits);

  // The cx next to each H is a cz on its other side, where the middle factor takes it in.
  const absorb = (cx: StandardGate | undefined, gates: StandardGate[]): Matrix => {
    if (cx?.name !== 'cx') return uniform(0);
    gates.splice(gates.indexOf(cx), 1);
    const bit = qubits.indexOf(cx.qubits[0]!);
    return diagonalMatrix(Array.from({ length: x.rows }, (_, i) => Math.PI * ((i >> bit) & 1)));
  };
  const startSigns = absorb(start.rz.at(-1), start.rz);
  const endSigns = absorb(end.rz.reverse()[0], end.rz);
  const middle = demultiplex(
    product(end.first, start.last),
    product(endSigns, end.first, b, start.last, startSigns),
    qubits,
  );
  const h = gate('h', qubits.slice(-1));
  // prettier-ignore
  return [
    unitaryOn(rest, start.first), ...start.rz, h,
    unitaryOn(rest, middle.first), ...middle.rz, unitaryOn(rest, middle.last),
    h, ...end.rz, unitaryOn(rest, end.last),
  ];
}

function twoQubitGates(matrix: Matrix, qubits: readonly number[]): StandardGate[] {
  const { before, coordinates, after, phase } = kakRotors(matrix);
  const gates = [
    ...before.flatMap((rotor, j) => rotorGates(rotor, qubits[j]!)),
    ...interactionGates(coordinates, qubits),
    ...after.flatMap((rotor, j) => rotorGates(rotor, qubits[j]!)),
  ];
  const total = gates.reduce((sum, { name, params }) => (name === 'gphase' ? sum + (params[0] as number) : sum), phase);
  return [...gates.filter(({ name }) => name !== 'gphase'), ...phaseGates(total)];
}

/** One step towards standard gates. The operation's controls, if any, are all on 1. */
export function lowerUnitary(operation: UnitaryGate): Operation[] {
  const { matrix, qubits, controls = [] } = operation;
  if (qubits.length === 1 || qubits.length === 2) {
    const whole = controlledMatrix(matrix, controls);
    return qubits.length === 1 ? rotorGates(rotorOf(whole), qubits[0]!) : twoQubitGates(whole, qubits);
  }
  const targets = targetsOf(operation);
  const isDiagonal = keepsBits(matrix, matrix.rows - 1);
  if (!isDiagonal && targets.length > MAX_DENSE_QUBITS) {
    const message = `A dense unitary can be turned into gates up to ${MAX_DENSE_QUBITS} qubits, and this one has ${targets.length}.`;
    throw new QError('LIMIT_EXCEEDED', message);
  }
  if (!isDiagonal && controls.length === 0) return splitLastQubit(matrix, qubits);

  // In the eigenbasis, only the phases need the controls.
  const { vectors, phases } = eigenphases(matrix);
  const diagonal = diagonalGates(phases, targets).map((part) =>
    part.name === 'cx' ? part : withControls(part, qubits.slice(0, controls.length)),
  );
  return isDiagonal ? diagonal : [unitaryOn(targets, adjointMatrix(vectors)), ...diagonal, unitaryOn(targets, vectors)];
}
