import { QError } from '@q/core';
import type { Matrix } from '@q/core';
import { createLinalgEngine, qr, svd } from '@q/linalg';
import type { LinalgEngine, LinalgOptions, SingularValues, Truncation } from '@q/linalg';
import { einsum } from './contract.js';
import { checkTensor, parseEinsum, product } from './network.js';
import type { Tensor } from './network.js';

/** Options of `tensorQr`. */
export interface TensorDecomposeOptions extends LinalgOptions {
  /** Kernels that are loaded already, in place of `threads` and `accelerator`. */
  readonly engine?: LinalgEngine;
}

/** How `tensorSvd` and `splitGate` truncate, and where they put the singular values. */
export interface TensorSplitOptions extends TensorDecomposeOptions {
  /** The largest size of the new index. */
  readonly maxBond?: number;
  /** The smallest singular values are dropped for as long as their squares sum to at most this share of all. */
  readonly cutoff?: number;
  /** The side that the singular values are multiplied into; `both` gives each their square roots. By default neither. */
  readonly absorb?: 'left' | 'right' | 'both';
}

/** Two tensors that share an index, and the singular values along it. */
export interface TensorSplit extends SingularValues {
  readonly left: Tensor;
  readonly right: Tensor;
}

type Factors = { readonly left: Matrix; readonly right: Matrix };

/** Contracts the inputs of the equation into a matrix, factors it, and gives the factors the axes of its two outputs. */
async function decompose<Extra>(
  equation: string,
  tensors: readonly Tensor[],
  options: TensorDecomposeOptions,
  factor: (engine: LinalgEngine, matrix: Matrix) => Factors & Extra,
): Promise<Omit<Extra, keyof Factors> & { left: Tensor; right: Tensor }> {
  const [inputs = '', outputs = '', ...stray] = equation.replace(/\s/g, '').split('->');
  const sides = outputs.split(',').map((side) => [...side]);
  const bonds = sides[0]!.filter((label) => sides[1]?.includes(label));
  if (sides.length !== 2 || bonds.length !== 1 || stray.length > 0) {
    throw new QError(
      'PARSE_ERROR',
      `The equation "${equation}" needs two outputs that share one index, as in abc->ax,xbc.`,
    );
  }
  const [rows, cols] = sides.map((side) => side.filter((label) => label !== bonds[0])) as [string[], string[]];
  tensors.forEach((tensor, i) => checkTensor(`Tensor ${i}`, tensor));
  const network = parseEinsum(
    `${inputs}->${rows.join('')}${cols.join('')}`,
    tensors.map(({ shape }) => shape),
  );
  const all = network.inputs.flat();
  const lost = all.find((label) => all.indexOf(label) === all.lastIndexOf(label) && !network.output.includes(label));
  if (lost) throw new QError('INVALID_ARGUMENT', `The index "${lost}" is on neither output of "${equation}".`);
  const engine = options.engine ?? createLinalgEngine(options);
  const { re, im } = await einsum(network, tensors, { engine, float32: false });
  const sizesOf = (labels: string[]): number[] => labels.map((label) => network.sizes[label]!);
  const shape = { rows: product(sizesOf(rows)), cols: product(sizesOf(cols)) };
  const { left, right, ...extra } = factor(engine, { ...shape, re, im: im ?? new Float64Array(re.length) } as Matrix);
  const float32 = tensors.every((tensor) => tensor.re instanceof Float32Array);
  // A real matrix has real factors, since Householder's reflections then have real phases.
  const arrange = (matrix: Matrix, labels: string[], axes: number[], output: string[]): Promise<Tensor> =>
    einsum({ inputs: [labels], output }, [{ shape: axes, re: matrix.re, im: im && matrix.im }], { engine, float32 });
  return {
    ...extra,
    left: await arrange(left, [...rows, ...bonds], [...sizesOf(rows), left.cols], sides[0]!),
    right: await arrange(right, [...bonds, ...cols], [left.cols, ...sizesOf(cols)], sides[1]!),
  };
}

/** Splits a tensor as an equation such as `abc->ax,xbc` says, with `q` an isometry onto the new index. */
export async function tensorQr(
  equation: string,
  tensor: Tensor,
  options: TensorDecomposeOptions = {},
): Promise<{ q: Tensor; r: Tensor }> {
  const { left, right } = await decompose(equation, [tensor], options, (engine, matrix) => {
    const { q, r } = qr(engine, matrix);
    return { left: q, right: r };
  });
  return { q: left, r: right };
}

/** The singular value decomposition of a tensor, as an equation such as `abc->ax,xbc` says. */
export function tensorSvd(equation: string, tensor: Tensor, options: TensorSplitOptions = {}): Promise<TensorSplit> {
  return splitGate(equation, [tensor], options);
}

/**
 * Contracts tensors and splits the result by SVD, as in `lpm,mqr,abpq->lam,mbr`: a gate applied to two sites. The index
 * that the two outputs share is the new bond.
 */
export function splitGate(
  equation: string,
  tensors: readonly Tensor[],
  options: TensorSplitOptions = {},
): Promise<TensorSplit> {
  const { maxBond, cutoff, absorb } = options;
  const truncation: Truncation = { maxRank: maxBond, cutoff };
  return decompose(equation, tensors, options, (engine, matrix) => {
    if (absorb !== undefined && !['left', 'right', 'both'].includes(absorb)) {
      throw new QError('INVALID_ARGUMENT', `absorb must be left, right or both, not ${String(absorb)}.`);
    }
    const { u, vh, ...spectrum } = svd(engine, matrix, truncation);
    const weigh = (factor: Matrix, side: string, valueOf: (entry: number) => number): Matrix => {
      const power = absorb === 'both' ? 0.5 : absorb === side ? 1 : 0;
      const weights = spectrum.singularValues.map((value) => value ** power);
      const scale = (x: number, entry: number): number => x * weights[valueOf(entry)]!;
      return { ...factor, re: factor.re.map(scale), im: factor.im.map(scale) };
    };
    const left = weigh(u, 'left', (entry) => entry % u.cols);
    return { left, right: weigh(vh, 'right', (entry) => Math.floor(entry / vh.cols)), ...spectrum };
  });
}
