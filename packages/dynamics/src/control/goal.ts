import { circuitMatrix, dropFinalMeasurements } from '@q/circuit';
import { zeroMatrix } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Circuit, Complex, ComplexVector, Matrix, RunOptions } from '@q/core';
import { propagate } from '../evolution.js';
import type { IntegratorOptions } from '../integrator.js';
import { drift, sizeOf } from '../operator.js';
import type { Operator } from '../operator.js';

/** Column c of `start` is basis state c of the circuit's qubits, and of `finish` what the circuit makes of it. */
export interface Goal {
  readonly start: Matrix;
  readonly finish: Matrix;
}

const MAX_DIMENSION = 128;

/** Qubit k is the two lowest levels of mode k. Any other mode must end as it starts, at level 0. */
export function goalOf(circuit: Circuit, dims: readonly number[]): Goal {
  const size = sizeOf(dims);
  if (size > MAX_DIMENSION)
    throw new QError('LIMIT_EXCEEDED', `Optimal control takes up to ${MAX_DIMENSION} levels in all, not ${size}.`);
  if (circuit.numQubits > dims.length || dims.slice(0, circuit.numQubits).includes(1))
    throw new QError(
      'INVALID_ARGUMENT',
      `The circuit has ${circuit.numQubits} qubits, which is more than the Hamiltonian has.`,
    );
  const { re, im, cols } = circuitMatrix(dropFinalMeasurements(circuit));
  const rowOf = (bits: number): number =>
    dims.reduceRight((index, levels, mode) => index * levels + ((bits >> mode) & 1), 0);
  const [start, finish] = [zeroMatrix(size, cols), zeroMatrix(size, cols)];
  for (let bits = 0; bits < cols; bits++) {
    start.re[rowOf(bits) * cols + bits] = 1;
    finish.re.set(re.subarray(bits * cols, (bits + 1) * cols), rowOf(bits) * cols);
    finish.im.set(im.subarray(bits * cols, (bits + 1) * cols), rowOf(bits) * cols);
  }
  return { start, finish };
}

/** Tr(finish†·columns)/d, whose squared modulus is the process fidelity. Leakage lowers it. */
export function overlapWith({ finish }: Goal, columns: ComplexVector, offset = 0): Complex {
  let [re, im] = [0, 0];
  finish.re.forEach((x, i) => {
    re += x * columns.re[offset + i]! + finish.im[i]! * columns.im[offset + i]!;
    im += x * columns.im[offset + i]! - finish.im[i]! * columns.re[offset + i]!;
  });
  return { re: re / finish.cols, im: im / finish.cols };
}

/** The operator on a stack of `copies` matrices with the goal's columns: mode 0 is the column, and the last the copy. */
export function onColumns({ dims, terms }: Operator, { start }: Goal, copies = 1): Operator {
  const moved = terms.map((term) => ({
    ...term,
    factors: term.factors.map((factor) => ({ ...factor, modes: factor.modes.map((mode) => mode + 1) })),
  }));
  return { dims: [start.cols, ...dims, copies], terms: moved };
}

/** Evolves the goal's start, as the first matrix of the stack. */
export async function evolveColumns(
  hamiltonian: Operator,
  { start }: Goal,
  duration: number,
  options: IntegratorOptions & Pick<RunOptions, 'signal'>,
): Promise<ComplexVector> {
  const { dims } = hamiltonian;
  const initial = { dims, re: new Float64Array(sizeOf(dims)), im: new Float64Array(sizeOf(dims)) };
  initial.re.set(start.re);
  return (
    await propagate(drift(hamiltonian), { ...options, initial, times: [0, duration], tolerance: 1e-10, threads: 1 })
  ).state;
}
