import { GATES, isOperation, matrixFrom, operationMatrix } from '@q/circuit';
import {
  adjointMatrix,
  applyAssign,
  applyToRows,
  evaluateClassical,
  flattenInstructions,
  kronecker,
  zeroMatrix,
} from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Channel, Circuit, GateName, Instruction, Matrix, While } from '@q/core';

/**
 * All that a circuit may have done so far. A branch's state is a matrix A with ρ = AA†: its columns are unnormalised
 * state vectors, and its squared norm is the branch's probability.
 */
export interface Branch {
  readonly bits: readonly number[];
  readonly state: Matrix;
}

const MAX_QUBITS = 20;
/** A branch this unlikely is rounding error. */
const NEGLIGIBLE = 1e-20;

function weight({ re, im }: Matrix): number {
  return re.reduce((sum, x, i) => sum + x * x + im[i]! ** 2, 0);
}

function scaled(matrix: Matrix, factor: number): Matrix {
  return { ...matrix, re: matrix.re.map((x) => x * factor), im: matrix.im.map((x) => x * factor) };
}

/** Rotates pairs of columns, which leaves AA† as it is, until all but `rows` of them are zero. */
function narrowed(wide: Matrix): Matrix {
  const { rows: cols, cols: rows, re, im } = adjointMatrix(wide);
  for (let pivot = 0; pivot < rows; pivot++) {
    for (let other = pivot + 1; other < cols; other++) {
      const [p, o] = [pivot * rows, other * rows];
      const norm = Math.hypot(re[p + pivot]!, im[p + pivot]!, re[o + pivot]!, im[o + pivot]!);
      if (norm < NEGLIGIBLE) continue;
      const [ar, ai, br, bi] = [
        re[p + pivot]! / norm,
        im[p + pivot]! / norm,
        re[o + pivot]! / norm,
        im[o + pivot]! / norm,
      ];
      for (let k = pivot; k < rows; k++) {
        const [xr, xi, yr, yi] = [re[p + k]!, im[p + k]!, re[o + k]!, im[o + k]!];
        re[p + k] = ar * xr + ai * xi + br * yr + bi * yi;
        im[p + k] = ar * xi - ai * xr + br * yi - bi * yr;
        re[o + k] = ar * yr - ai * yi - br * xr + bi * xi;
        im[o + k] = ar * yi + ai * yr - br * xi - bi * xr;
      }
    }
  }
  return adjointMatrix({ rows, cols: rows, re, im });
}

/** The state whose density matrix is the sum of the parts'. */
function mixture(parts: readonly Matrix[]): Matrix {
  if (parts.length === 1) return parts[0]!;
  const { rows } = parts[0]!;
  const cols = parts.reduce((sum, part) => sum + part.cols, 0);
  const wide = zeroMatrix(rows, cols);
  let offset = 0;
  for (const part of parts) {
    for (let r = 0; r < rows; r++) {
      wide.re.set(part.re.subarray(r * part.cols, (r + 1) * part.cols), r * cols + offset);
      wide.im.set(part.im.subarray(r * part.cols, (r + 1) * part.cols), r * cols + offset);
    }
    offset += part.cols;
  }
  return cols > 2 * rows ? narrowed(wide) : wide;
}

/** Drops the impossible branches, and joins those with the same bits. */
function merged(branches: readonly Branch[]): Branch[] {
  const groups = new Map<string, Branch[]>();
  for (const branch of branches) {
    const key = branch.bits.join('');
    if (weight(branch.state) > NEGLIGIBLE) groups.set(key, [...(groups.get(key) ?? []), branch]);
  }
  return Array.from(groups.values(), (same) => ({
    bits: same[0]!.bits,
    state: mixture(same.map(({ state }) => state)),
  }));
}

/** The matrix of I, X, Y or Z. */
export function letterMatrix(letter: string): Matrix {
  return GATES[letter === 'I' ? 'id' : (letter.toLowerCase() as GateName)].matrix();
}

function krausOperators(channel: Channel): readonly Matrix[] {
  if (channel.kind === 'kraus') return channel.operators;
  const wordMatrix = (word: string): Matrix => [...word].map(letterMatrix).reduce((low, high) => kronecker(high, low));
  const unitaries = channel.kind === 'pauli' ? channel.paulis.map(wordMatrix) : channel.unitaries;
  return unitaries.map((unitary, i) => scaled(unitary, Math.sqrt(channel.probabilities[i]!)));
}

/** |to⟩⟨from|. */
function transition(to: number, from: number): Matrix {
  return matrixFrom([0, 1].map((r) => [0, 1].map((c) => Number(r === to && c === from))));
}

function loop({ condition, body, maxIterations }: While, entering: Branch[]): Branch[] {
  const finished: Branch[] = [];
  for (let round = 0, active = entering; active.length > 0; round++) {
    finished.push(...active.filter(({ bits }) => !evaluateClassical(condition, bits)));
    active = active.filter(({ bits }) => evaluateClassical(condition, bits));
    if (round === maxIterations && active.length > 0) {
      throw new QError('LIMIT_EXCEEDED', `A while loop may run more than ${maxIterations} rounds.`);
    }
    active = body.reduce(advance, active);
  }
  return merged(finished);
}

function advance(branches: Branch[], instruction: Instruction): Branch[] {
  const split = (operators: readonly Matrix[], clbit?: number): Branch[] =>
    branches.flatMap(({ bits, state }) =>
      operators.map((operator, outcome) => ({
        bits: clbit === undefined ? bits : bits.with(clbit, outcome),
        state: applyToRows(operator, instruction.qubits, state),
      })),
    );
  if (isOperation(instruction)) return split([operationMatrix(instruction)]);
  switch (instruction.kind) {
    case 'measure':
      return merged(split([transition(0, 0), transition(1, 1)], instruction.clbit));
    case 'reset':
      return merged(split([transition(0, 0), transition(0, 1)]));
    case 'channel':
      return merged(split(krausOperators(instruction.channel)));
    case 'assign':
      return branches.map(({ bits, state }) => {
        const next = [...bits];
        applyAssign(instruction, next);
        return { bits: next, state };
      });
    case 'if': {
      const { condition, body, elseBody } = instruction;
      return merged(
        branches.flatMap((b) => (evaluateClassical(condition, b.bits) ? body : elseBody).reduce(advance, [b])),
      );
    }
    case 'while':
      return loop(instruction, branches);
    default:
      return branches;
  }
}

/** Runs a bound circuit one dense matrix at a time, following every outcome of every measurement and channel. */
export function allBranches({ numQubits, numClbits, numScratchBits, instructions }: Circuit): Branch[] {
  if (numQubits > MAX_QUBITS) {
    throw new QError('STATE_TOO_LARGE', `The reference simulator holds ${MAX_QUBITS} qubits, not ${numQubits}.`);
  }
  const state = zeroMatrix(2 ** numQubits, 1);
  state.re[0] = 1;
  const bits = new Array<number>(numClbits + numScratchBits).fill(0);
  return flattenInstructions(instructions).reduce(advance, [{ bits, state }] as Branch[]);
}
