import { pauli } from '@q/ops';
import { expect, test } from 'vitest';
import { basisState, modes, spectrum } from './index.js';

const dims = new Array(10).fill(2);
const strengths = dims.map((_, i) => 1 + 0.13 * i);

/** Free spins in fields of strength h along an axis, whose lowest levels are −Σh, and that plus the least 2h. */
test.each(['X', 'Y'])('guesses shorten the search in a field along Z and %s, and bad ones do no harm', async (axis) => {
  const operator = modes(dims).pauli(
    pauli(strengths.map((h, i) => `${0.6 * h}*Z${i} + ${0.8 * h}*${axis}${i}`).join('\n')),
  );
  const lowest = -strengths.reduce((a, b) => a + b);
  const run = async (count, options) => {
    // The progress's total is the logarithm of the factor by which the first residual must still fall.
    let toGo;
    return { ...(await spectrum(operator, count, { ...options, onProgress: ({ total }) => (toGo = total) })), toGo };
  };
  const cold = await run(2, { keepStates: true });
  const warm = await run(2, { initial: cold.states });
  expect(warm.eigenvalues).toEqual([expect.closeTo(lowest, 9), expect.closeTo(lowest + 2, 9)]);
  expect(warm.toGo).toBeLessThan(cold.toGo / 2);
  for (const tolerance of [1e-9, 1e-6, 1e-4]) {
    const misled = await run(1, { initial: [cold.states[1]], tolerance });
    expect(misled.eigenvalues[0]).toBeCloseTo(lowest, 3);
  }
  await expect(run(1, { initial: [basisState([2])] })).rejects.toThrow('1024 amplitudes');
});
