// A density matrix is held as the real numbers tr(Pρ), with one base-4 digit for each qubit: I, X, Y, Z. A channel E is
// then a real matrix, its Pauli transfer matrix, with entries tr(P·E(Q))/d. Such matrices are square lists by rows.
import { evaluateAngle, matrixFrom, operationMatrix } from '@q/circuit';
import type { Bindings } from '@q/circuit';
import { adjointMatrix, applyToRows, zeroMatrix } from '@q/circuit/internal';
import type { Channel, Matrix, ReadoutError } from '@q/core';
import { krausOperators } from '@q/noise';
import type { Process } from './blocks.js';

export type Transfer = readonly number[];

/** Smaller entries are what rounding leaves of a zero, such as cos(π/2). Dropping them keeps Clifford gates sparse. */
const ROUNDING = 4e-16;

const clean = (x: number): number => (Math.abs(x) < ROUNDING ? 0 : x);

/** Takes a qubit's (ρ₀₀, ρ₁₀, ρ₀₁, ρ₁₁) to its (I, X, Y, Z). Its inverse is half its adjoint. */
// prettier-ignore
const toPauliBasis = (): Matrix => matrixFrom([[1, 0, 0, 1], [0, 1, 1, 0], [0, [0, -1], [0, 1], 0], [1, 0, 0, -1]]);

/** B·M·B† for the basis change B of each qubit's digit. */
function changeBasis(matrix: Matrix, basis: Matrix): Matrix {
  for (let side = 0; side < 2; side++) {
    for (let bit = 0; 1 << bit < matrix.rows; bit += 2) matrix = applyToRows(basis, [bit, bit + 1], matrix);
    matrix = adjointMatrix(matrix);
  }
  return matrix;
}

/** Moves bit j of an index to bit 2j. Entry (r, c) of ρ is at spread(r) + 2·spread(c). */
function spread(index: number): number {
  let spreadOut = 0;
  for (let bit = 0; index >> bit; bit++) spreadOut |= ((index >> bit) & 1) << (2 * bit);
  return spreadOut;
}

/** Calls `visit` with each place in a superoperator, and the places in a Kraus operator whose product adds to it. */
function eachProduct(size: number, visit: (place: number, left: number, right: number) => void): void {
  const places = Array.from(
    { length: size * size },
    (_, i) => spread(Math.floor(i / size)) * size * size + spread(i % size),
  );
  places.forEach((first, left) => places.forEach((second, right) => visit(first + 2 * second, left, right)));
}

/** Adds `weight` times the real or imaginary part of the Pauli components of K·|j⟩⟨k|·K† to a column. */
function addOuterProduct(
  transfer: number[],
  column: number,
  { re, im }: Matrix,
  j: number,
  k: number,
  weight: number,
): void {
  const real = (r: number, c: number): number => re[2 * r + j]! * re[2 * c + k]! + im[2 * r + j]! * im[2 * c + k]!;
  const imaginary = (r: number, c: number): number => im[2 * r + j]! * re[2 * c + k]! - re[2 * r + j]! * im[2 * c + k]!;
  const part = column === 2 ? imaginary : real;
  transfer[column]! += weight * (part(0, 0) + part(1, 1));
  transfer[4 + column]! += weight * (part(0, 1) + part(1, 0));
  transfer[8 + column]! += weight * (column === 2 ? real(0, 1) - real(1, 0) : imaginary(1, 0) - imaginary(0, 1));
  transfer[12 + column]! += weight * (part(0, 0) - part(1, 1));
}

/** The one-qubit case, written out because every rotation of every task needs it. */
function oneQubitTransfer(operators: readonly Matrix[]): Transfer {
  const transfer = new Array<number>(16).fill(0);
  for (const operator of operators) {
    addOuterProduct(transfer, 1, operator, 0, 1, 1);
    addOuterProduct(transfer, 2, operator, 0, 1, 1);
    for (let j = 0; j < 2; j++) {
      addOuterProduct(transfer, 0, operator, j, j, 0.5);
      addOuterProduct(transfer, 3, operator, j, j, 0.5 - j);
    }
  }
  return transfer.map(clean);
}

function transferOfKraus(operators: readonly Matrix[]): Transfer {
  const size = operators[0]!.rows;
  if (size === 2) return oneQubitTransfer(operators);
  const superoperator = zeroMatrix(size * size);
  for (const { re, im } of operators) {
    eachProduct(size, (place, left, right) => {
      superoperator.re[place]! += re[left]! * re[right]! + im[left]! * im[right]!;
      superoperator.im[place]! += im[left]! * re[right]! - re[left]! * im[right]!;
    });
  }
  return Array.from(changeBasis(superoperator, toPauliBasis()).re, (x) => clean(x / size));
}

/** A Pauli error keeps each component that it commutes with, and negates the others. */
function transferOfChannel(channel: Channel): Transfer {
  if (channel.kind !== 'pauli') return transferOfKraus(krausOperators(channel));
  const size = 4 ** channel.numQubits;
  const transfer = new Array<number>(size * size).fill(0);
  channel.paulis.forEach((paulis, k) => {
    for (let i = 0; i < size; i++) {
      let weight = channel.probabilities[k]!;
      for (let j = 0; j < paulis.length; j++) {
        const digit = (i >> (2 * j)) & 3;
        if (digit > 0 && paulis[j] !== 'I' && paulis[j] !== 'IXYZ'[digit]) weight = -weight;
      }
      transfer[i * size + i]! += weight;
    }
  });
  return transfer;
}

/** The Choi matrix Σ |K⟩⟨K| of a transfer matrix on `size` levels, where |K⟩ lists a Kraus operator by rows. */
export function choiMatrix(transfer: Transfer, size: number): Matrix {
  const choi = zeroMatrix(size * size);
  const { re, im } = changeBasis({ ...choi, re: Float64Array.from(transfer) }, adjointMatrix(toPauliBasis()));
  eachProduct(size, (place, left, right) => {
    choi.re[left * choi.cols + right] = re[place]! / size;
    choi.im[left * choi.cols + right] = im[place]! / size;
  });
  return choi;
}

/** ρ = Σ tr(Pρ)·P/2ⁿ, one qubit at a time. It overwrites `re`. */
export function fromComponents(re: Float64Array, numQubits: number): Matrix {
  const im = new Float64Array(re.length);
  for (let stride = 1; stride < re.length; stride *= 4) {
    for (let i = 0; i < re.length; i = ((i | (3 * stride)) + 1) & ~(3 * stride)) {
      const [x, y, z] = [i + stride, i + 2 * stride, i + 3 * stride];
      [re[i], re[z], im[i], im[z]] = [re[i]! + re[z]!, re[i]! - re[z]!, im[i]! + im[z]!, im[i]! - im[z]!];
      [re[x], re[y], im[x], im[y]] = [re[x]! - im[y]!, re[x]! + im[y]!, im[x]! + re[y]!, im[x]! - re[y]!];
    }
  }
  const size = 2 ** numQubits;
  const places = Int32Array.from({ length: size }, (_, i) => spread(i));
  const matrix = zeroMatrix(size);
  for (let r = 0, i = 0; r < size; r++) {
    for (let c = 0; c < size; c++, i++) {
      matrix.re[i] = re[places[r]! + 2 * places[c]!]! / size;
      matrix.im[i] = im[places[r]! + 2 * places[c]!]! / size;
    }
  }
  return matrix;
}

const RESET: Transfer = [1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0];

const known = /* @__PURE__ */ new WeakMap<object, Transfer>();
const byName = /* @__PURE__ */ new Map<string, Transfer>();

/** A process's transfer matrix, in which `qubits[j]` is digit j. What no angle changes is worked out once. */
export function transferOf(process: Process, bindings: Bindings): Transfer {
  if (process.kind === 'transfer') return process.matrix;
  if (process.kind === 'reset') return RESET;
  if (process.kind === 'channel') {
    const { channel } = process;
    return known.get(channel) ?? known.set(channel, transferOfChannel(channel)).get(channel)!;
  }
  if (process.kind === 'gate' && process.name === 'rz' && process.qubits.length === 1) {
    // Most of a compiled circuit's angles are these.
    const angle = evaluateAngle(process.params[0]!, bindings);
    const cos = clean(Math.cos(angle));
    const sin = clean(Math.sin(angle));
    return [1, 0, 0, 0, 0, cos, -sin, 0, 0, sin, cos, 0, 0, 0, 0, 1];
  }
  const name = process.kind === 'gate' && process.params.length === 0 && !process.controls?.length && process.name;
  const transfer = (name && byName.get(name)) || transferOfKraus([operationMatrix(process, bindings)]);
  if (name) byName.set(name, transfer);
  return transfer;
}

/** The product a·b of matrices with four columns and four rows respectively. */
export function multiplyOnQubit(a: Transfer, b: Transfer): Transfer {
  const product: number[] = [];
  for (let row = 0; row < a.length; row += 4) {
    for (let c = 0; c < 4; c++) {
      product.push(a[row]! * b[c]! + a[row + 1]! * b[4 + c]! + a[row + 2]! * b[8 + c]! + a[row + 3]! * b[12 + c]!);
    }
  }
  return product;
}

/** The chances that |0⟩ and |1⟩ are recorded as `bit`. */
export function chancesOfReading(bit: number, error: ReadoutError | undefined): [number, number] {
  const { oneGivenZero = 0, zeroGivenOne = 0 } = error ?? {};
  return bit ? [oneGivenZero, 1 - zeroGivenOne] : [1 - oneGivenZero, zeroGivenOne];
}
