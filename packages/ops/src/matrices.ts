import { zeroMatrix } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { ComplexVector, Matrix, PauliSum } from '@q/core';
import { checkInteger } from '@q/core/internal';

/** Compressed sparse rows: row r holds entries `rowStarts[r]` to `rowStarts[r + 1] − 1`, in ascending `columns`. */
export interface SparseMatrix extends ComplexVector {
  readonly rows: number;
  readonly cols: number;
  readonly rowStarts: Uint32Array;
  readonly columns: Uint32Array;
}

/** A dense matrix of this many qubits takes 256 MiB. */
const MAX_DENSE_QUBITS = 12;
/** 1.25 GiB, at 20 bytes an entry. */
const MAX_SPARSE_ENTRIES = 2 ** 26;

interface SignedTerm {
  readonly signMask: number;
  readonly re: number;
  readonly im: number;
}

/** Terms by the bits that they flip. Each adds ±(re + i·im) to entry (r, r ^ flips), by the parity of r & signMask. */
function byFlips({ terms }: PauliSum): Map<number, SignedTerm[]> {
  const groups = new Map<number, SignedTerm[]>();
  for (const { qubits, paulis, coefficient } of terms) {
    let { re, im } = coefficient;
    let [flips, signMask] = [0, 0];
    qubits.forEach((qubit, j) => {
      if (paulis[j] !== 'Z') flips |= 1 << qubit;
      if (paulis[j] !== 'X') signMask |= 1 << qubit;
      // Y = −iZX.
      if (paulis[j] === 'Y') [re, im] = [im, -re];
    });
    if (!groups.has(flips)) groups.set(flips, []);
    groups.get(flips)!.push({ signMask, re, im });
  }
  return groups;
}

/** 1 if an odd number of the 32 bits are set, otherwise 0. */
function parity(bits: number): number {
  bits ^= bits >>> 16;
  bits ^= bits >>> 8;
  return (0x6996 >>> ((bits ^ (bits >>> 4)) & 15)) & 1;
}

/** The sum's non-zero entries on `numQubits` qubits. Qubit k is bit k of an index. */
export function sparsePauliMatrix(sum: PauliSum, numQubits: number = sum.numQubits): SparseMatrix {
  checkInteger('numQubits', numQubits, sum.numQubits);
  const groups = byFlips(sum);
  const size = 2 ** numQubits;
  if (size * Math.max(groups.size, 1) > MAX_SPARSE_ENTRIES) {
    const message = `This sum on ${numQubits} qubits may have over ${MAX_SPARSE_ENTRIES} entries, the limit for a sparse matrix.`;
    throw new QError('LIMIT_EXCEEDED', message);
  }
  const rowStarts = new Uint32Array(size + 1);
  const columns = new Uint32Array(size * groups.size);
  const [re, im] = [new Float64Array(columns.length), new Float64Array(columns.length)];
  const flips = Uint32Array.from(groups.keys());
  let filled = 0;
  for (let row = 0; row < size; row++) {
    for (const column of flips.map((mask) => mask ^ row).sort()) {
      for (const term of groups.get(column ^ row)!) {
        const sign = 1 - 2 * parity(row & term.signMask);
        re[filled]! += sign * term.re;
        im[filled]! += sign * term.im;
      }
      if (re[filled] !== 0 || im[filled] !== 0) columns[filled++] = column;
    }
    rowStarts[row + 1] = filled;
  }
  const entries = { columns: columns.slice(0, filled), re: re.slice(0, filled), im: im.slice(0, filled) };
  return { rows: size, cols: size, rowStarts, ...entries };
}

/** The sum's matrix on `numQubits` qubits, at most 12. Qubit k is bit k of an index. */
export function pauliMatrix(sum: PauliSum, numQubits: number = sum.numQubits): Matrix {
  if (numQubits > MAX_DENSE_QUBITS) {
    const message = `A dense matrix is limited to ${MAX_DENSE_QUBITS} qubits, not ${numQubits}. Use sparsePauliMatrix.`;
    throw new QError('LIMIT_EXCEEDED', message);
  }
  const { rows, rowStarts, columns, re, im } = sparsePauliMatrix(sum, numQubits);
  const matrix = zeroMatrix(rows);
  for (let row = 0; row < rows; row++) {
    for (let k = rowStarts[row]!; k < rowStarts[row + 1]!; k++) {
      matrix.re[row * rows + columns[k]!] = re[k]!;
      matrix.im[row * rows + columns[k]!] = im[k]!;
    }
  }
  return matrix;
}
