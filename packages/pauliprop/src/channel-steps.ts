import { adjointMatrix, multiplyMatrices, pauliRotationMatrix } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Channel, Matrix, PauliChannel } from '@q/core';
import { krausOperators } from '@q/noise';
import { LETTERS } from './expansion.js';
import { letterProbes } from './steps.js';
import type { Scaling, Shear, Step } from './steps.js';

/** A step's probes share one byte. */
const MAX_PROBES = 8;
/** A channel on k qubits takes up to 16^k shears. */
const MAX_KRAUS_QUBITS = 3;
/** Entries of a transfer matrix are at most 1, so one below this is rounding error. */
const ROUNDING = 4e-15;

/** The string whose letters are the base-4 digits of `index`. */
export function lettersOf(index: number, numQubits: number): string {
  return Array.from({ length: numQubits }, (_, j) => LETTERS[(index >> (2 * j)) & 3]).join('');
}

function anticommute(a: string, b: string): boolean {
  return [...a].filter((letter, j) => letter !== 'I' && b[j] !== 'I' && letter !== b[j]).length % 2 === 1;
}

function pauliScaling({ numQubits, paulis, probabilities }: PauliChannel): Scaling {
  const qubits = Array.from({ length: numQubits }, (_, j) => j);
  const errors = paulis
    .map((string, i) => ({ string, chance: probabilities[i]! }))
    .filter(({ string }) => /[XYZ]/.test(string));
  const factor = (flips: (string: string, i: number) => boolean): number => {
    const value = errors.reduce((sum, { string, chance }, i) => (flips(string, i) ? sum - 2 * chance : sum), 1);
    return Math.abs(value) < ROUNDING ? 0 : value;
  };
  if (2 * numQubits <= MAX_PROBES) {
    const strings = Array.from({ length: 4 ** numQubits }, (_, index) => lettersOf(index, numQubits));
    const factors = strings.map((letters) => factor((string) => anticommute(string, letters)));
    return { kind: 'scaling', probes: letterProbes(qubits), factors };
  }
  if (errors.length > MAX_PROBES) {
    const message = `Pauli propagation takes a Pauli channel of up to 4 qubits or ${MAX_PROBES} errors, not ${numQubits} and ${errors.length}.`;
    throw new QError('UNSUPPORTED', message);
  }
  return {
    kind: 'scaling',
    probes: errors.map(({ string }) => ({ qubits, paulis: string })),
    factors: Array.from({ length: 2 ** errors.length }, (_, bits) => factor((_string, i) => ((bits >> i) & 1) === 1)),
  };
}

/** Entry [a][b] is the coefficient of string a in the image of string b. */
function transferMatrix(channel: Channel, adjoint: boolean): number[][] {
  const { numQubits } = channel;
  // These are −iP, and the phase cancels in each inner product.
  const basis = Array.from({ length: 4 ** numQubits }, (_, i) => pauliRotationMatrix(lettersOf(i, numQubits), Math.PI));
  const operators = krausOperators(channel).map((operator) => (adjoint ? adjointMatrix(operator) : operator));
  const images = basis.map((pauli) =>
    operators.map((operator) => multiplyMatrices(multiplyMatrices(operator, pauli), adjointMatrix(operator))),
  );
  const dot = (a: Matrix, b: Matrix): number =>
    a.re.reduce((sum, re, i) => sum + re * b.re[i]! + a.im[i]! * b.im[i]!, 0);
  return basis.map((pauli) =>
    images.map((parts) => parts.reduce((sum, part) => sum + dot(pauli, part), 0) / 2 ** numQubits),
  );
}

/** Shears, a scaling and more shears whose product is the matrix, by Gaussian elimination on rows and columns. */
function factorize(matrix: number[][], qubits: readonly number[]): Step[] {
  const before: Shear[] = [];
  const after: Shear[] = [];
  const size = matrix.length;
  const at = (row: number, column: number): number => matrix[row]![column]!;
  const addRow = (from: number, to: number, factor: number): void => {
    for (let column = 0; column < size; column++) matrix[to]![column]! += factor * at(from, column);
    after.push({ kind: 'shear', qubits, from, to, factor: -factor });
  };
  const addColumn = (from: number, to: number, factor: number): void => {
    for (const row of matrix) row[to]! += factor * row[from]!;
    before.push({ kind: 'shear', qubits, from: to, to: from, factor: -factor });
  };
  /** Makes entry [k][k] as large as any that is left. It adds, since a step cannot exchange two strings. */
  const raisePivot = (k: number): void => {
    let [row, column] = [k, k];
    for (let i = k; i < size; i++) {
      for (let j = k; j < size; j++) if (Math.abs(at(i, j)) > Math.abs(at(row, column))) [row, column] = [i, j];
    }
    if (column !== k) addColumn(column, k, at(row, column) * at(row, k) < 0 ? -1 : 1);
    if (row !== k) addRow(row, k, at(row, k) * at(k, k) < 0 ? -1 : 1);
  };
  for (let k = 0; k < size; k++) {
    let rival = 0;
    for (let i = k + 1; i < size; i++) rival = Math.max(rival, Math.abs(at(i, k)), Math.abs(at(k, i)));
    if (rival < ROUNDING) continue;
    if (Math.abs(at(k, k)) < rival / 2) raisePivot(k);
    for (let i = k + 1; i < size; i++) if (Math.abs(at(i, k)) >= ROUNDING) addRow(k, i, -at(i, k) / at(k, k));
    for (let j = k + 1; j < size; j++) if (Math.abs(at(k, j)) >= ROUNDING) addColumn(k, j, -at(k, j) / at(k, k));
  }
  const factors = matrix.map((row, k) => (Math.abs(row[k]!) < ROUNDING ? 0 : row[k]!));
  return [...before, { kind: 'scaling', probes: letterProbes(qubits), factors }, ...after.reverse()];
}

/** The steps that apply the channel, or its adjoint, to qubits 0, 1 and so on. */
export function channelSteps(channel: Channel, adjoint: boolean): Step[] {
  if (channel.kind === 'pauli') return [pauliScaling(channel)];
  const { numQubits } = channel;
  if (numQubits > MAX_KRAUS_QUBITS) {
    const message = `Pauli propagation takes noise other than Pauli errors on up to ${MAX_KRAUS_QUBITS} qubits, not ${numQubits}.`;
    throw new QError('UNSUPPORTED', message);
  }
  const qubits = Array.from({ length: numQubits }, (_, j) => j);
  return factorize(transferMatrix(channel, adjoint), qubits);
}

/** The step with each qubit j replaced by `qubits[j]`. */
export function placeStep(step: Step, qubits: readonly number[]): Step {
  if (step.kind !== 'scaling') return step.kind === 'shear' ? { ...step, qubits } : step;
  return { ...step, probes: step.probes.map((probe) => ({ ...probe, qubits: probe.qubits.map((j) => qubits[j]!) })) };
}
