import { identityMatrix, kronecker, multiplyMatrices, zeroMatrix } from '@q/circuit/internal';
import { createRandom } from '@q/core';
import { shuffle } from '@q/core/internal';
import { createLinalgEngine, eigh } from '@q/linalg';
import { pauli, pauliMatrix, randomPauliSum } from '@q/ops';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  addOperators,
  appendOperator,
  basisState,
  dualOperator,
  modes,
  multiplyOperators,
  prepareOperator,
  scaleOperator,
  spectrum,
  subtractOperators,
  toMixed,
} from './index.js';
import { levelsAt } from './state.js';

const near = (values, digits = 10) => Array.from(values, (value) => expect.closeTo(value, digits));
const sizeOf = (dims) => dims.reduce((a, b) => a * b, 1);

function randomMatrix(random, rows, cols = rows, density = 1) {
  const matrix = zeroMatrix(rows, cols);
  for (let i = 0; i < rows * cols; i++)
    if (random.float() < density) [matrix.re[i], matrix.im[i]] = [random.float() - 0.5, random.float() - 0.5];
  return matrix;
}

/** The matrix on all modes, entry by entry. */
function embedded(small, on, dims) {
  const size = sizeOf(dims);
  const [whole, levels] = [zeroMatrix(size), Array.from({ length: size }, (_, i) => levelsAt(dims, i))];
  const own = levels.map((digits) => on.reduceRight((index, mode) => index * dims[mode] + digits[mode], 0));
  const rest = levels.map((digits) => String(digits.filter((_, mode) => !on.includes(mode))));
  for (let row = 0; row < size; row++)
    for (let col = 0; col < size; col++)
      if (rest[row] === rest[col])
        for (const part of ['re', 'im']) whole[part][row * size + col] = small[part][own[row] * small.cols + own[col]];
  return whole;
}

test('sums of products act as their full matrices do, on either side', () => {
  const shapes = fc.constantFrom(
    [[3], true],
    [[2, 3], false],
    [[3, 2, 3], true],
    [[4, 2, 5], true],
    [[3, 4, 2, 2, 3, 2], false],
  );
  fc.assert(
    fc.property(shapes, fc.nat(), ([dims, mixed], seed) => {
      const [random, space, size] = [createRandom(seed), modes(dims), sizeOf(dims)];
      const state = randomMatrix(random, size, mixed ? size : 1);
      const expected = zeroMatrix(size, state.cols);
      const terms = [0, 1, 2].map((t) => {
        const factors = Array.from({ length: random.int(4) }, () => {
          const on = shuffle(random, [...dims.keys()]).slice(0, 1 + random.int(2));
          const matrix = randomMatrix(
            random,
            sizeOf(on.map((mode) => dims[mode])),
            undefined,
            [0.15, 1][random.int(2)],
          );
          return { on, matrix, isBra: mixed && random.int(2) === 1 };
        });
        const side = (isBra) =>
          factors.filter((factor) => factor.isBra === isBra).map(({ matrix, on }) => embedded(matrix, on, dims));
        const image = side(true).reduce(
          multiplyMatrices,
          side(false).reduceRight((right, left) => multiplyMatrices(left, right), state),
        );
        for (const part of ['re', 'im']) image[part].forEach((value, i) => (expected[part][i] += (t + 1.5) * value));
        const parts = factors.map(({ matrix, on, isBra }) =>
          (isBra ? dualOperator : (same) => same)(space.dense(matrix, ...on)),
        );
        return scaleOperator((time, [shift]) => t * time + shift, multiplyOperators(space.identity(), ...parts));
      });
      const [found] = prepareOperator(addOperators(...terms), { mixed }).apply([{ ...state, dims, mixed }], {
        time: 1,
        parameters: [1.5],
      });
      expect(
        Math.max(...found.re.map((value, i) => Math.hypot(value - expected.re[i], found.im[i] - expected.im[i]))),
      ).toBeLessThan(1e-12);
    }),
    { numRuns: 50 },
  );
});

test('ladder and spin operators obey their algebra, and batched coefficients go by state', () => {
  const space = modes([4, 5]);
  const commutator = (a, b) => subtractOperators(multiplyOperators(a, b), multiplyOperators(b, a));
  const state = basisState(space.dims, [2, 1]);
  const mean = (operator) => prepareOperator(operator, { mixed: true }).expectation([toMixed(state)])[0];
  expect(mean(commutator(space.lower(0), space.raise(0))).re).toBeCloseTo(1, 12);
  expect([
    mean(commutator(space.spin('x', 1), space.spin('y', 1))).im,
    mean(commutator(space.spin('+', 1), space.spin('-', 1))).re,
  ]).toEqual(near([1, 2]));
  const batched = prepareOperator(
    appendOperator(space.banded({ 0: [0, 0, 7, 0] }, 0), space.number(1), [10, { re: 0, im: 20 }]),
  );
  expect(batched.expectation([state, state])).toEqual([
    { re: 17, im: 0 },
    { re: 7, im: 20 },
  ]);
  expect(() => batched.expectation([state])).toThrow('2 values, for a batch of 1');
  expect(() => prepareOperator(dualOperator(space.number(0)))).toThrow('needs a mixed state');
  expect(() => addOperators(space.identity(), modes([2]).identity())).toThrow('same modes');
});

const onQubits = (sum) => modes(new Array(sum.numQubits).fill(2)).pauli(sum);
const ring = pauli(
  Array.from({ length: 8 }, (_, i) => [...'XYZ'].map((p) => `${p}${i} ${p}${(i + 1) % 8}`).join(' + ')).join(' + '),
);

test.each([
  ['a degenerate ring', ring, 9],
  ['a complex sum', randomPauliSum(8, 40, { seed: 1 }), 5],
  ['two levels that fill the space', pauli('2*XYZXYZXY'), 3],
  ['a constant', pauli('3*IIIIIIII'), 2],
  ['a shifted field', pauli('1000 + Z0 + Z1 + Z2 + Z3 + Z4 + Z5 + 0.999*X6'), 4],
  ['one qubit', pauli('Y + Z'), 2],
])('both ends of the spectrum of %s equal those of its matrix', async (_, sum, count) => {
  const all = [...eigh(createLinalgEngine(), pauliMatrix(sum)).values];
  for (const which of ['smallest', 'largest']) {
    const { eigenvalues, converged, states } = await spectrum(onQubits(sum), count, { which, keepStates: true });
    expect([eigenvalues, converged]).toEqual([
      near((which === 'smallest' ? all : all.toReversed()).slice(0, count), 8),
      true,
    ]);
    expect(
      prepareOperator(onQubits(sum))
        .expectation(states)
        .map(({ re }) => re),
    ).toEqual(near(eigenvalues, 8));
  }
});

test('the spectrum says when it has not converged, and refuses an operator that is not Hermitian', async () => {
  const { converged, residuals } = await spectrum(onQubits(ring), 4, { maxIterations: 1, tolerance: 1e-13 });
  expect([converged, Math.max(...residuals) > 1e-9]).toEqual([false, true]);
  await expect(spectrum(modes([50]).lower(0), 1)).rejects.toThrow('not Hermitian');
});

test('mode 0 is the fastest digit of an index', () => {
  const matrix = randomMatrix(createRandom(1), 2);
  expect(embedded(matrix, [0], [2, 3]).re).toEqual(kronecker(identityMatrix(3), matrix).re.map((x) => x + 0));
  expect(basisState([2, 3], [1, 2]).re.indexOf(1)).toBe(5);
});
