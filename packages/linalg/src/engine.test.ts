import { matrixFrom } from '@q/circuit';
import { expect, test } from 'vitest';
import { createLinalgEngine, eigh, multiply, qr, svd, transpose } from './index.js';
import { randomMatrix } from './test-support/matrices.js';
import { kernelSuite } from './test-support/suite.js';

const engine = createLinalgEngine({ threads: 1 });

kernelSuite(engine);

test('threads change no bit of a result', () => {
  const a = randomMatrix(150, 140);
  expect(svd(createLinalgEngine({ threads: 3 }), a)).toEqual(svd(engine, a));
});

test('refuses bad input', () => {
  expect(() => multiply(engine, randomMatrix(2, 3), randomMatrix(2, 3))).toThrow(/2×3 matrix cannot multiply/);
  expect(() => svd(engine, matrixFrom([[1, NaN]]))).toThrow(/finite/);
  expect(() => svd(engine, randomMatrix(2, 2), { cutoff: -1 })).toThrow(/cutoff/);
  expect(() => qr(engine, { ...randomMatrix(2, 2), rows: 3 })).toThrow(/6 entries/);
  expect(() => eigh(engine, randomMatrix(3, 3))).toThrow(/not Hermitian/);
  expect(() => transpose(engine, randomMatrix(2, 2), [2, 2], [0, 0])).toThrow(/once/);
});
