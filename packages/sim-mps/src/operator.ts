import { evaluateAngle, GATES, matrixFrom, operationMatrix } from '@q/circuit';
import type { Bindings } from '@q/circuit';
import { exposeControls, identityMatrix, targetMatrix, targetsOf } from '@q/circuit/internal';
import type { Complex, GateName, Matrix, Operation } from '@q/core';
import type { LinalgEngine } from '@q/linalg';
import { split, zeros } from '@q/linalg/internal';
import { reshape } from './blocks.js';

/**
 * A matrix product operator on some sites, in ascending order, and the identity between them. A factor maps the left
 * bond and the old bit (the bit fastest) to the new bit and the right bond (the bond fastest).
 */
export interface ChainOperator {
  readonly sites: readonly number[];
  readonly factors: readonly Matrix[];
}

/** Up to here an operation's whole matrix is split, which finds the smallest bonds. */
const MAX_DENSE_QUBITS = 3;
/** A gate's matrix is exact to rounding, which leaves singular values of up to 10^−15. */
const ROUNDING_WEIGHT = 1e-28;

/** Any operation but a custom gate. Its bonds do not grow with the number of controls or of Pauli letters. */
export function operatorOf(engine: LinalgEngine, operation: Operation, bindings?: Bindings): ChainOperator {
  if (operation.qubits.length <= MAX_DENSE_QUBITS) {
    return denseOperator(engine, operationMatrix(operation, bindings), operation.qubits);
  }
  const exposed = exposeControls(operation);
  const { qubits, controls = [] } = exposed;
  const targets = targetsOf(exposed);
  // A controlled U is 1 + P⊗(U − 1), where P projects on the controls' values.
  const projectors = new Map(controls.map((value, i) => [qubits[i]!, projector(value)]));
  const identity = productOperator(new Map(qubits.map((qubit) => [qubit, identityMatrix(2)])));
  const controlled = (part: ChainOperator): ChainOperator => interleave(part, projectors);
  if (exposed.kind === 'pauliRotation') {
    const half = evaluateAngle(exposed.params[0], bindings) / 2;
    const string = pauliOperator(exposed.paulis, targets);
    const blank = pauliOperator('I'.repeat(targets.length), targets);
    const turn = scaled(controlled(string), { re: 0, im: -Math.sin(half) });
    if (controls.length === 0) return add(scaled(identity, { re: Math.cos(half), im: 0 }), turn);
    return add(add(identity, scaled(controlled(blank), { re: Math.cos(half) - 1, im: 0 })), turn);
  }
  const matrix = targetMatrix(exposed, bindings);
  if (controls.length === 0) return denseOperator(engine, matrix, targets);
  const change = { ...matrix, re: matrix.re.map((x, i) => (i % (matrix.cols + 1) === 0 ? x - 1 : x)) };
  if (targets.length > 0) return add(identity, controlled(denseOperator(engine, change, targets)));
  return add(identity, scaled(productOperator(projectors), { re: change.re[0]!, im: change.im[0]! }));
}

/** |value⟩⟨value|. */
export function projector(value: number): Matrix {
  return matrixFrom([
    [1 - value, 0],
    [0, value],
  ]);
}

export function pauliMatrixOf(letter: string): Matrix {
  return GATES[letter === 'I' ? 'id' : (letter.toLowerCase() as GateName)].matrix();
}

function pauliOperator(letters: string, sites: readonly number[]): ChainOperator {
  return productOperator(new Map(sites.map((site, i) => [site, pauliMatrixOf(letters[i]!)])));
}

function productOperator(matrices: ReadonlyMap<number, Matrix>): ChainOperator {
  return interleave({ sites: [], factors: [] }, matrices);
}

/** Splits a matrix, in whose index `qubits[j]` is bit j, one site after another. */
export function denseOperator(engine: LinalgEngine, matrix: Matrix, qubits: readonly number[]): ChainOperator {
  const sites = qubits.toSorted((a, b) => a - b);
  const shifts = sites.map((site) => qubits.indexOf(site));
  let rest = zeros(matrix.re.length, 1);
  for (let row = 0, from = 0; row < matrix.rows; row++) {
    for (let col = 0; col < matrix.cols; col++, from++) {
      const to = shifts.reduce((index, shift) => 4 * index + 2 * ((row >> shift) & 1) + ((col >> shift) & 1), 0);
      rest.re[to] = matrix.re[from]!;
      rest.im[to] = matrix.im[from]!;
    }
  }
  const factors = sites.map((_, i) => {
    let core = rest;
    if (i + 1 < sites.length) {
      const parts = split(engine, reshape(rest, 4 ** (sites.length - i - 1)), 'left', { cutoff: ROUNDING_WEIGHT });
      [core, rest] = [parts.left, parts.right];
    } else core = reshape(rest, 1);
    return factorFrom(core.rows / 4, core.cols, (left, bit, oldBit, right) => [
      core,
      (4 * left + 2 * bit + oldBit) * core.cols + right,
    ]);
  });
  return { sites, factors };
}

type Source = readonly [Matrix, index: number] | undefined;

function factorFrom(
  leftBond: number,
  rightBond: number,
  source: (left: number, bit: number, oldBit: number, right: number) => Source,
): Matrix {
  const factor = zeros(2 * rightBond, 2 * leftBond);
  for (let row = 0, to = 0; row < factor.rows; row++) {
    for (let col = 0; col < factor.cols; col++, to++) {
      const entry = source(col >> 1, row < rightBond ? 0 : 1, col & 1, row % rightBond);
      if (entry) [factor.re[to], factor.im[to]] = [entry[0].re[entry[1]]!, entry[0].im[entry[1]]!];
    }
  }
  return factor;
}

/** The product of an operator and 2×2 matrices on other sites. */
function interleave(operator: ChainOperator, matrices: ReadonlyMap<number, Matrix>): ChainOperator {
  const sites = [...operator.sites, ...matrices.keys()].sort((a, b) => a - b);
  let [next, bond] = [0, 1];
  const factors = sites.map((site) => {
    const matrix = matrices.get(site);
    if (matrix)
      return factorFrom(bond, bond, (l, bit, oldBit, r) => (l === r ? [matrix, 2 * bit + oldBit] : undefined));
    bond = operator.factors[next]!.rows / 2;
    return operator.factors[next++]!;
  });
  return { sites, factors };
}

function scaled({ sites, factors }: ChainOperator, { re, im }: Complex): ChainOperator {
  const old = factors[0]!;
  const first = {
    ...old,
    re: old.re.map((x, i) => re * x - im * old.im[i]!),
    im: old.im.map((y, i) => re * y + im * old.re[i]!),
  };
  return { sites, factors: factors.with(0, first) };
}

/** The sum of two operators on the same two or more sites: their bonds run side by side. */
function add(x: ChainOperator, y: ChainOperator): ChainOperator {
  const factors = x.factors.map((a, i) => {
    const b = y.factors[i]!;
    const leftShift = i === 0 ? 0 : a.cols / 2;
    const rightShift = i === x.factors.length - 1 ? 0 : a.rows / 2;
    return factorFrom(leftShift + b.cols / 2, rightShift + b.rows / 2, (left, bit, oldBit, right) => {
      const within = (part: Matrix, l: number, r: number): Source =>
        l >= 0 && r >= 0 && 2 * l < part.cols && 2 * r < part.rows
          ? [part, ((bit * part.rows) / 2 + r) * part.cols + 2 * l + oldBit]
          : undefined;
      return within(a, left, right) ?? within(b, left - leftShift, right - rightShift);
    });
  });
  return { sites: x.sites, factors };
}
