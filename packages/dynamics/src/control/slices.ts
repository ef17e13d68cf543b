import { adjointMatrix, identityMatrix, multiplyMatrices, zeroMatrix } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Complex, Evaluation, Matrix } from '@q/core';
import { createLinalgEngine, eigh } from '@q/linalg';
import { conjugate, sizeOf, times } from '../operator.js';
import type { Operator } from '../operator.js';
import { prepareOperator } from '../prepare.js';
import { phase, weightOf } from '../pulses/model.js';
import type { System } from '../pulses/model.js';
import { overlapWith } from './goal.js';
import type { Goal } from './goal.js';

/** In radians: how far the fastest part of the Hamiltonian may turn while it is taken as constant. */
const MAX_TURN = 0.1;
const MAX_STEPS = 100_000;

function matrixOf(operator: Operator): Matrix {
  const [{ dims }, size] = [operator, sizeOf(operator.dims)];
  const { re, im } = prepareOperator(operator, { mixed: true, threads: 1 }).apply([
    { ...identityMatrix(size), dims, mixed: true },
  ])[0]!;
  return { rows: size, cols: size, re, im };
}

function mapped(matrix: Matrix, factor: (row: number, column: number) => Complex): Matrix {
  const out = zeroMatrix(matrix.rows, matrix.cols);
  for (let at = 0; at < out.re.length; at++) {
    const { re, im } = times(
      { re: matrix.re[at]!, im: matrix.im[at]! },
      factor(Math.floor(at / out.cols), at % out.cols),
    );
    [out.re[at], out.im[at]] = [re, im];
  }
  return out;
}

/**
 * GRAPE's objective: 1 − F and its exact gradient, for envelopes that are constant in each slice. The real and imaginary
 * parts of channel c in slice k are at 2·(c·slices + k) and the place after it.
 */
export function sliceObjective(
  { components, channels }: System,
  goal: Goal,
  slices: number,
  dt: number,
): (samples: readonly number[]) => Evaluation {
  const [engine, size] = [createLinalgEngine({ threads: 1 }), goal.start.rows];
  const matrices = components.map(({ operator }) => matrixOf(operator));
  const substeps = Math.max(1, ...components.map(({ frequency }) => Math.ceil((Math.abs(frequency) * dt) / MAX_TURN)));
  if (slices * substeps > MAX_STEPS)
    throw new QError(
      'LIMIT_EXCEEDED',
      `GRAPE would need over ${MAX_STEPS} steps. Use the rotating frame, or fewer slices.`,
    );
  const h = dt / substeps;
  return (samples) => {
    let state = goal.start;
    const steps = Array.from({ length: slices * substeps }, (_, step) => {
      const time = (step + 0.5) * h;
      const places = components.map(({ channel }) =>
        channel ? 2 * (channels.indexOf(channel) * slices + Math.floor(step / substeps)) : -1,
      );
      const hamiltonian = zeroMatrix(size);
      components.forEach((component, j) => {
        const [at, { re, im }] = [places[j]!, matrices[j]!];
        const weight = weightOf(component, time, at < 0 ? undefined : { re: samples[at]!, im: samples[at + 1]! });
        for (let i = 0; i < re.length; i++) {
          hamiltonian.re[i]! += weight.re * re[i]! - weight.im * im[i]!;
          hamiltonian.im[i]! += weight.re * im[i]! + weight.im * re[i]!;
        }
      });
      const { values, vectors } = eigh(engine, hamiltonian);
      const before = multiplyMatrices(adjointMatrix(vectors), state);
      state = multiplyMatrices(
        vectors,
        mapped(before, (row) => phase(-h * values[row]!)),
      );
      return { time, places, values, vectors, before };
    });
    const overlap = overlapWith(goal, state);
    const gradient = samples.map(() => 0);
    let wanted = goal.finish;
    for (const { time, places, values, vectors, before } of steps.reverse()) {
      const after = multiplyMatrices(adjointMatrix(vectors), wanted);
      // In the eigenbasis, the derivative of exp(−ihH) is that of H times a divided difference of the exponential.
      const weighted = mapped(multiplyMatrices(before, adjointMatrix(after)), (a, b) => {
        const half = (h * (values[a]! - values[b]!)) / 2;
        return times(
          { re: 0, im: -h * (half === 0 ? 1 : Math.sin(half) / half) },
          phase((-h * (values[a]! + values[b]!)) / 2),
        );
      });
      const response = multiplyMatrices(multiplyMatrices(vectors, weighted), adjointMatrix(vectors));
      components.forEach((component, j) => {
        if (places[j]! < 0) return;
        const [{ re, im }, trace] = [matrices[j]!, { re: 0, im: 0 }];
        re.forEach((x, i) => {
          const across = (i % size) * size + Math.floor(i / size);
          trace.re += x * response.re[across]! - im[i]! * response.im[across]!;
          trace.im += x * response.im[across]! + im[i]! * response.re[across]!;
        });
        for (const part of [0, 1])
          gradient[places[j]! + part]! -=
            (2 / goal.start.cols) *
            times(times(conjugate(overlap), trace), weightOf(component, time, { re: 1 - part, im: part })).re;
      });
      wanted = multiplyMatrices(
        vectors,
        mapped(after, (row) => phase(h * values[row]!)),
      );
    }
    return { value: 1 - overlap.re ** 2 - overlap.im ** 2, gradient };
  };
}
