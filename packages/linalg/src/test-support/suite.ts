import { matrixFrom } from '@q/circuit';
import { adjointMatrix, matrixDistance, zeroMatrix } from '@q/circuit/internal';
import { createRandom } from '@q/core';
import { shuffle } from '@q/core/internal';
import { expect, test } from 'vitest';
import { eigh, lq, multiply, qr, svd, transpose } from '../index.js';
import { prepareContraction, runContraction, split, stridesOf } from '../internal.js';
import { denseUnitary, diagonalMatrix, isometryError, product, randomMatrix, withSpectrum } from './matrices.js';

/** A few hundred roundings, on entries and norms near 1. */
const TOLERANCE = 1e-13;
const SHAPES = [
  [1, 1],
  [1, 5],
  [6, 1],
  [2, 2],
  [7, 7],
  [9, 20],
  [33, 17],
  [70, 66],
];
const SPECTRA = {
  distinct: (i, n) => 1 - i / (n + 1),
  graded: (i) => 10 ** -i,
  degenerate: (i) => (i < 5 ? 1 : 0.25),
  'rank 2': (i) => (i < 2 ? 1 : 0),
  zero: () => 0,
};

function expectSvd(engine, a) {
  const { u, singularValues, vh } = svd(engine, a);
  expect(Math.max(isometryError(u), isometryError(adjointMatrix(vh)))).toBeLessThan(TOLERANCE);
  expect(matrixDistance(product(u, diagonalMatrix([...singularValues]), vh), a)).toBeLessThan(TOLERANCE);
  return singularValues;
}

/** What any set of kernels must pass. */
export function kernelSuite(engine) {
  test.each([
    [3, 2, 4],
    [1, 700, 1],
    [1, 40, 300],
    [300, 40, 2],
    [37, 290, 45],
    [130, 9, 530],
  ])('multiplies %i×%i×%i', (m, k, n) => {
    const [a, b] = [randomMatrix(m, k), randomMatrix(k, n, 2)];
    const expected = product(a, b);
    expect(matrixDistance(multiply(engine, a, b), expected)).toBeLessThan(1e-12);
    const both = { adjointA: true, adjointB: true };
    expect(matrixDistance(multiply(engine, adjointMatrix(a), adjointMatrix(b), both), expected)).toBeLessThan(1e-12);
  });

  test('transposes', () => {
    const [a, b, c] = [37, 6, 131];
    const tensor = randomMatrix(a, b * c);
    const { re, im } = transpose(engine, tensor, [a, b, c], [2, 0, 1]);
    const source = (i) => (i % (a * b)) * c + Math.floor(i / (a * b));
    expect(re.every((x, i) => x === tensor.re[source(i)] && im[i] === tensor.im[source(i)])).toBe(true);
  });

  test('contracts strided tensors of each number type as nested loops do', () => {
    const random = createRandom(3);
    for (let trial = 0; trial < 120; trial++) {
      const [complex, float32] = [trial % 2 === 0, trial % 4 < 2];
      const group = (most) => Array.from({ length: random.int(most) }, () => [[2, 2, 2, 3, 4, 5][random.int(6)], 0, 0]);
      const [batch, rows, cols, summed] = [group(2), group(4), group(6), group(4)];
      const lengths = [rows, cols].map((own, operand) => {
        const axes = shuffle(random, [...batch, ...own, ...summed]);
        stridesOf(axes.map(([size]) => size)).forEach((stride, i) => (axes[i][1 + operand] = stride));
        return axes.reduce((size, axis) => size * axis[0], 1);
      });
      const output = [...batch, ...rows, ...cols];
      if (trial % 7 === 0) shuffle(random, output);
      const offsets = (axes, operand) =>
        axes.reduce(
          (list, axis) => list.flatMap((x) => Array.from({ length: axis[0] }, (_, i) => x + i * axis[operand])),
          [0],
        );
      const [outA, outB, sumA, sumB] = [offsets(output, 1), offsets(output, 2), offsets(summed, 1), offsets(summed, 2)];
      const span = Math.max(...lengths, outA.length);
      const Numbers = float32 ? Float32Array : Float64Array;
      const block = engine.kernels.allocate(6 * span * Numbers.BYTES_PER_ELEMENT);
      const data = new Numbers(block.buffer(), block.byteOffset, 6 * span);
      for (let i = 0; i < data.length; i++) data[i] = complex || Math.floor(i / span) % 2 === 0 ? random.int(9) - 4 : 0;
      const accumulate = trial % 3 === 0;
      const expected = data.slice();
      outA.forEach((a, i) => {
        let [re, im] = accumulate ? [data[4 * span + i], data[5 * span + i]] : [0, 0];
        sumA.forEach((k, j) => {
          const [x, y] = [a + k, 2 * span + outB[i] + sumB[j]];
          re += data[x] * data[y] - data[x + span] * data[y + span];
          im += data[x] * data[y + span] + data[x + span] * data[y];
        });
        [expected[4 * span + i], expected[5 * span + i]] = [re, im];
      });
      const bytes = span * Numbers.BYTES_PER_ELEMENT;
      const operands = [0, 2, 4].map((i) => ({ address: block.address + i * bytes, imaginary: complex ? bytes : 0 }));
      runContraction(engine, prepareContraction({ output, summed, complex, float32 }), operands, { accumulate });
      expect(
        data.findIndex((x, i) => x !== expected[i]),
        `trial ${trial}`,
      ).toBe(-1);
      block.free();
    }
  });

  test.each(Object.keys(SPECTRA))('decomposes matrices with a %s spectrum', (name) => {
    for (const [m, n] of SHAPES) {
      const size = Math.min(m, n);
      const spectrum = Array.from({ length: size }, (_, i) => SPECTRA[name](i, size));
      const a = withSpectrum(spectrum, m, n);
      expectSvd(engine, a).forEach((value, i) => expect(value).toBeCloseTo(spectrum[i], 13));
      const { q, r } = qr(engine, a);
      expect(Math.max(isometryError(q), matrixDistance(product(q, r), a))).toBeLessThan(TOLERANCE);
      expect(r.re.every((x, i) => (i % n < Math.floor(i / n) ? x === 0 : i % n > Math.floor(i / n) || x >= 0))).toBe(
        true,
      );
      const { l, q: rows } = lq(engine, a);
      expect(Math.max(isometryError(adjointMatrix(rows)), matrixDistance(product(l, rows), a))).toBeLessThan(TOLERANCE);
    }
  });

  test('decomposes sparse matrices, whose exact zeros stall naive iterations', () => {
    const random = createRandom(8);
    for (let trial = 0; trial < 400; trial++) {
      const a = zeroMatrix(1 + random.int(10), 1 + random.int(10));
      for (let i = random.int(20); i > 0; i--) {
        (i % 3 ? a.re : a.im)[random.int(a.re.length)] = [1, -1, 1, 1e-9, 1e-17, 1e-170][random.int(6)];
      }
      expectSvd(engine, a);
    }
  });

  test('converges on singular values that differ by a few roundings', () => {
    const random = createRandom(9);
    for (let trial = 0; trial < 1000; trial++) {
      const [size, scale] = [2 + random.int(4), 1 + random.float()];
      const spectrum = Array.from({ length: size }, () => scale * (1 + random.int(trial % 40) * Number.EPSILON));
      expectSvd(engine, withSpectrum(spectrum, size, size));
    }
  });

  test('truncates to the best product of its rank, on enough rows to use several tasks', () => {
    const spectrum = Array.from({ length: 100 }, (_, i) => 0.9 ** i);
    const a = withSpectrum(spectrum, 120, 100);
    for (const side of ['left', 'right']) {
      const { left, right, discardedWeight } = split(engine, a, side, { maxRank: 40 });
      expect(matrixDistance(product(left, right), withSpectrum(spectrum.slice(0, 40), 120, 100))).toBeLessThan(
        TOLERANCE,
      );
      expect(isometryError(side === 'left' ? left : adjointMatrix(right))).toBeLessThan(TOLERANCE);
      expect(discardedWeight).toBeCloseTo((0.81 ** 40 - 0.81 ** 100) / (1 - 0.81 ** 100), 14);
    }
    expect(svd(engine, a, { cutoff: 1.01 * 0.81 ** 10 }).singularValues).toHaveLength(10);
  });

  test.each([1e-300, 1e300])('keeps its accuracy at scale %d', (scale) => {
    const { singularValues } = svd(
      engine,
      matrixFrom([
        [3 * scale, 0],
        [4 * scale, 5 * scale],
      ]),
    );
    expect(singularValues[0] / scale).toBeCloseTo(Math.sqrt(45), 13);
    expect(singularValues[1] / scale).toBeCloseTo(Math.sqrt(5), 13);
  });

  test('separates eigenvalues of opposite sign, and repeated ones', () => {
    const spectrum = Array.from({ length: 41 }, (_, i) => Math.round((i - 20) / 6) / 3);
    const basis = denseUnitary(41);
    const a = product(basis, diagonalMatrix(spectrum), adjointMatrix(basis));
    const { values, vectors } = eigh(engine, a);
    values.forEach((value, i) => expect(value).toBeCloseTo(spectrum[i], 13));
    expect(isometryError(vectors)).toBeLessThan(TOLERANCE);
    expect(matrixDistance(product(a, vectors), product(vectors, diagonalMatrix([...values])))).toBeLessThan(TOLERANCE);
  });
}
