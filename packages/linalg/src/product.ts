import { QError } from '@q/core';
import type { ComplexVector, Matrix } from '@q/core';
import { prepareContraction, runContraction } from './contraction.js';
import type { Axis, Operand } from './contraction.js';
import type { LinalgEngine } from './engine.js';

/** A matrix of zeros whose two parts share one buffer, since allocating a buffer costs more than filling a small one. */
export function zeros(rows: number, cols: number): Matrix {
  const length = rows * cols;
  if (length <= 8) return { rows, cols, re: new Float64Array(length), im: new Float64Array(length) };
  const buffer = new ArrayBuffer(16 * length);
  return { rows, cols, re: new Float64Array(buffer, 0, length), im: new Float64Array(buffer, 8 * length, length) };
}

export function checkMatrix({ rows, cols, re, im }: Matrix): void {
  if (!(Number.isInteger(rows) && Number.isInteger(cols) && rows > 0 && cols > 0)) {
    throw new QError('INVALID_ARGUMENT', `A matrix needs at least one row and one column, not ${rows}×${cols}.`);
  }
  if (re.length !== rows * cols || im.length !== rows * cols) {
    const found = `${re.length} real and ${im.length} imaginary parts`;
    throw new QError('INVALID_ARGUMENT', `A ${rows}×${cols} matrix has ${rows * cols} entries, not ${found}.`);
  }
}

/** Options of `multiply`. */
export interface MultiplyOptions {
  /** Takes the conjugate transpose of a first; likewise `adjointB`. */
  readonly adjointA?: boolean;
  readonly adjointB?: boolean;
  /** Storage to reuse for the product, if it has the right length. It must not be a factor's. */
  readonly into?: ComplexVector | undefined;
}

/** The product a·b. */
export function multiply(engine: LinalgEngine, a: Matrix, b: Matrix, options: MultiplyOptions = {}): Matrix {
  const { adjointA, adjointB, into } = options;
  checkMatrix(a);
  checkMatrix(b);
  const [m, k, rowStride, depthStrideA] = adjointA ? [a.cols, a.rows, 1, a.cols] : [a.rows, a.cols, a.cols, 1];
  const [inner, n, depthStrideB, colStride] = adjointB ? [b.cols, b.rows, 1, b.cols] : [b.rows, b.cols, b.cols, 1];
  if (k !== inner) throw new QError('INVALID_ARGUMENT', `A ${m}×${k} matrix cannot multiply a ${inner}×${n} one.`);
  // Up to here, plain loops finish before a job could be set up.
  if (m * n * k <= 512) {
    const product = zeros(m, n);
    const [signA, signB] = [adjointA ? -1 : 1, adjointB ? -1 : 1];
    for (let i = 0; i < m; i++) {
      for (let l = 0; l < k; l++) {
        const re = a.re[i * rowStride + l * depthStrideA]!;
        const im = signA * a.im[i * rowStride + l * depthStrideA]!;
        for (let j = 0, at = l * depthStrideB; j < n; j++, at += colStride) {
          product.re[i * n + j]! += re * b.re[at]! - im * signB * b.im[at]!;
          product.im[i * n + j]! += re * signB * b.im[at]! + im * b.re[at]!;
        }
      }
    }
    return product;
  }
  const product = into?.re.length === m * n ? { rows: m, cols: n, re: into.re, im: into.im } : zeros(m, n);
  const output: Axis[] = [
    [m, rowStride, 0],
    [n, 0, colStride],
  ];
  const contraction = prepareContraction({ output, summed: [[k, depthStrideA, depthStrideB]], complex: true });
  return throughKernels(engine, [a, b], product, ([x, y, c]) =>
    runContraction(engine, contraction, [{ ...x!, conjugate: !!adjointA }, { ...y!, conjugate: !!adjointB }, c!]),
  );
}

/** Reorders the axes of a row-major tensor: axis i of the result is axis `order[i]` of `shape`. */
export function transpose(
  engine: LinalgEngine,
  tensor: ComplexVector,
  shape: readonly number[],
  order: readonly number[],
): ComplexVector {
  const strides = stridesOf(shape);
  checkMatrix({ ...tensor, rows: 1, cols: shape.reduce((a, b) => a * b, 1) });
  if (order.length !== shape.length || shape.some((_, axis) => !order.includes(axis))) {
    throw new QError('INVALID_ARGUMENT', `The order [${order}] must name each of the ${shape.length} axes once.`);
  }
  const output = order.map((axis): Axis => [shape[axis]!, strides[axis]!, 0]);
  const contraction = prepareContraction({ output, summed: [], complex: true, unary: true });
  const { re, im } = zeros(1, tensor.re.length);
  return throughKernels(engine, [tensor], { re, im }, ([a, c]) =>
    runContraction(engine, contraction, [a!, undefined, c!]),
  );
}

/** The strides, in elements, of a row-major tensor. */
export function stridesOf(shape: readonly number[]): number[] {
  const strides = shape.map(() => 1);
  for (let i = shape.length - 2; i >= 0; i--) strides[i] = strides[i + 1]! * shape[i + 1]!;
  return strides;
}

/** Copies the inputs into kernel memory, calls `run` with their places and the result's, and copies the result out. */
function throughKernels<Result extends ComplexVector>(
  engine: LinalgEngine,
  inputs: readonly ComplexVector[],
  result: Result,
  run: (operands: Operand[]) => void,
): Result {
  // The extra line keeps the real and imaginary parts of power-of-two tensors in different cache sets.
  const spans = [...inputs, result].map(({ re }) => 8 * Math.ceil(re.length / 8) + 8);
  const region = engine.workspace(2 * spans.reduce((a, b) => a + b));
  const { words } = region;
  let end = 0;
  const operands = spans.map((span, i) => {
    const input = inputs[i];
    if (input) words.set(input.re, end);
    if (input) words.set(input.im, end + span);
    end += 2 * span;
    return { address: region.addressOf(end - 2 * span), imaginary: 8 * span };
  });
  run(operands);
  const span = spans.at(-1)!;
  result.re.set(words.subarray(end - 2 * span, end - 2 * span + result.re.length));
  result.im.set(words.subarray(end - span, end - span + result.re.length));
  return result;
}
