import { circuit, parameterVector } from '@q/circuit';
import { zeroMatrix } from '@q/circuit/internal';
import { createRandom } from '@q/core';
import type { Circuit, Matrix, PauliSum, Random } from '@q/core';
import { randomNormal, shuffle } from '@q/core/internal';
import { pauliSum } from '@q/ops';

const qubitsOf = (n: number): number[] => [...new Array(n).keys()];
const angle = (random: Random): number => 2 * Math.PI * random.float();

/** Layers of RX and RZ on each qubit, with CZ on alternate neighbours. */
export function brickwork(n: number, layers = 20): Circuit {
  const random = createRandom(1, 'brickwork', n);
  const builder = circuit(n);
  for (let layer = 0; layer < layers; layer++) {
    for (let q = 0; q < n; q++) builder.rx(angle(random), q).rz(angle(random), q);
    for (let q = layer % 2; q + 1 < n; q += 2) builder.cz(q, q + 1);
  }
  return builder.build();
}

/** The Fourier transform, with its final swaps, of a random product state. */
function fourier(n: number): Circuit {
  const random = createRandom(1, 'fourier', n);
  const builder = circuit(n);
  for (let q = 0; q < n; q++) builder.ry(angle(random), q).rz(angle(random), q);
  for (let q = n - 1; q >= 0; q--) {
    builder.h(q);
    for (let other = q - 1; other >= 0; other--) builder.cp(Math.PI / 2 ** (q - other), other, q);
  }
  for (let q = 0; 2 * q + 1 < n; q++) builder.swap(q, n - 1 - q);
  return builder.build();
}

/** A Haar-random 4×4 unitary: Gaussian rows, made orthonormal. */
function haarUnitary(random: Random): Matrix {
  const matrix = zeroMatrix(4);
  const { re, im } = matrix;
  for (let row = 0; row < 16; row += 4) {
    for (let i = row; i < row + 4; i++) [re[i], im[i]] = [randomNormal(random), randomNormal(random)];
    for (let earlier = 0; earlier < row; earlier += 4) {
      let [x, y] = [0, 0];
      for (let c = 0; c < 4; c++) {
        x += re[earlier + c]! * re[row + c]! + im[earlier + c]! * im[row + c]!;
        y += re[earlier + c]! * im[row + c]! - im[earlier + c]! * re[row + c]!;
      }
      for (let c = 0; c < 4; c++) {
        re[row + c]! -= x * re[earlier + c]! - y * im[earlier + c]!;
        im[row + c]! -= x * im[earlier + c]! + y * re[earlier + c]!;
      }
    }
    const norm = Math.hypot(...re.subarray(row, row + 4), ...im.subarray(row, row + 4));
    for (let i = row; i < row + 4; i++) [re[i], im[i]] = [re[i]! / norm, im[i]! / norm];
  }
  return matrix;
}

/** n layers of Haar-random gates on random pairs. */
function quantumVolume(n: number): Circuit {
  const random = createRandom(1, 'volume', n);
  const builder = circuit(n);
  for (let layer = 0; layer < n; layer++) {
    const order = shuffle(random, qubitsOf(n));
    for (let i = 0; i + 1 < n; i += 2) builder.unitary(haarUnitary(random), order.slice(i, i + 2));
  }
  return builder.build();
}

/** A random 3-regular graph: stubs are paired until no pair is a loop or a repeat. */
function cubicGraph(n: number, random: Random): [number, number][] {
  for (;;) {
    const stubs = shuffle(random, [...qubitsOf(n), ...qubitsOf(n), ...qubitsOf(n)]);
    const edges = qubitsOf(1.5 * n).map((i) => stubs.slice(2 * i, 2 * i + 2).sort((a, b) => a - b) as [number, number]);
    if (edges.every(([a, b]) => a !== b) && new Set(edges.map(String)).size === edges.length) return edges;
  }
}

/** Five rounds of QAOA for the maximum cut of a 3-regular graph. */
function qaoa(n: number): Circuit {
  const random = createRandom(1, 'qaoa', n);
  const edges = cubicGraph(n, random);
  const builder = circuit(n);
  for (let q = 0; q < n; q++) builder.h(q);
  for (let round = 0; round < 5; round++) {
    const [gamma, beta] = [angle(random), angle(random)];
    for (const [a, b] of edges) builder.rzz(gamma, a, b);
    for (let q = 0; q < n; q++) builder.rx(beta, q);
  }
  return builder.build();
}

export const WORKLOADS: Readonly<Record<string, (n: number) => Circuit>> = {
  brickwork,
  QFT: fourier,
  'quantum volume': quantumVolume,
  QAOA: qaoa,
};

/** 12 qubits, 200 parameters in layers of RY, RZ and a CX ladder, and 100 random terms on one to four qubits each. */
export function variationalProblem(): { circuit: Circuit; parameters: number[]; observable: PauliSum } {
  const n = 12;
  const random = createRandom(1, 'variational');
  const unused = parameterVector('theta', 200).reverse();
  const builder = circuit(n);
  while (unused.length > 0) {
    for (const name of ['ry', 'rz'] as const) {
      for (let q = 0; q < n && unused.length > 0; q++) builder.gate(name, [q], [unused.pop()!]);
    }
    if (unused.length > 0) for (let q = 0; q + 1 < n; q++) builder.cx(q, q + 1);
  }
  const terms = new Map<string, number>();
  while (terms.size < 100) {
    const support = shuffle(random, qubitsOf(n)).slice(0, 1 + random.int(4));
    const letters = qubitsOf(n).map((q) => (support.includes(q) ? 'XYZ'[random.int(3)] : 'I'));
    terms.set(letters.join(''), randomNormal(random));
  }
  const observable = pauliSum(
    Array.from(terms, ([paulis, coefficient]) => ({ paulis, coefficient })),
    n,
  );
  return { circuit: builder.build(), parameters: qubitsOf(200).map(() => angle(random)), observable };
}
