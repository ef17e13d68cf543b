import { createRandom, inlineScheduler } from '@q/core';
import { createLinalgEngine } from '@q/linalg';
import { expect, test } from 'vitest';
import { contract, contractionPlanFromPath, einsum, parseEinsum, planContraction } from './index.js';
import { distance, lattice, naiveEinsum, randomNetwork, randomTensor, tensorsFor } from './test-support/naive.js';

const engine = createLinalgEngine({ threads: 1 });

test('equals a naive einsum, sliced or not, in each number type', async () => {
  for (let seed = 0; seed < 240; seed++) {
    const network = randomNetwork(seed);
    const [complex, float32] = [seed % 2 === 0, seed % 3 === 0];
    const tensors = tensorsFor(network, seed, complex, float32 ? Float32Array : Float64Array);
    const wanted = naiveEinsum(network, tensors);
    for (const minSlices of [1, 5, 1000]) {
      const found = await einsum(network, tensors, { engine, minSlices, method: 'greedy' });
      expect(distance(found, wanted), `seed ${seed}`).toBeLessThan(float32 ? 1e-4 : 1e-12);
      expect([found.re instanceof Float32Array, 'im' in found]).toEqual([float32, complex]);
    }
  }
});

test('contracts four tensors of rank 6, whole, to a memory limit, and in groups of slices', async () => {
  const network = parseEinsum('abcdef,bgheij,magfik,lchdjm->kl', Array(4).fill(Array(6).fill(2)));
  Object.assign(network.sizes, { a: 3, b: 5, h: 4, k: 3, m: 3 });
  const tensors = tensorsFor(network, 1);
  const wanted = naiveEinsum(network, tensors);
  const whole = await planContraction(network);
  const maxBytes = 16 * 0.75 * whole.peakElements;
  const plan = await planContraction(network, { maxBytes, minSlices: 20, threads: 1 });
  await expect(contract(whole, tensors, { maxBytes })).rejects.toMatchObject({ code: 'STATE_TOO_LARGE' });

  const allocated = [];
  const watched = createLinalgEngine({ threads: 1 });
  const { allocate } = watched.kernels;
  watched.kernels.allocate = (bytes) => allocate(allocated[allocated.push(bytes) - 1]);
  expect(distance(await contract(plan, tensors, { engine: watched }), wanted)).toBeLessThan(1e-12);
  expect(allocated).toEqual([16 * plan.peakElements]);
  expect(allocated[0]).toBeLessThanOrEqual(maxBytes);

  const inner = inlineScheduler();
  const scheduler = { map: (work, inputs, options) => inner.map(work, structuredClone(inputs), options) };
  const groups = [{ start: 1, step: 2 }, [2, 0], { start: 4, step: 2 }];
  const parts = await Promise.all(groups.map((slices) => contract(plan, tensors, { slices, scheduler, threads: 1 })));
  const add = (key) => wanted[key].map((_, i) => parts.reduce((sum, part) => sum + part[key][i], 0));
  expect(distance({ shape: parts[0].shape, re: add('re'), im: add('im') }, wanted)).toBeLessThan(1e-12);
  expect(distance(parts[0], wanted)).toBeGreaterThan(0.01);
});

test('counts the 6728 domino tilings of a 6×6 board', async () => {
  const network = lattice(6);
  const tensors = network.inputs.map(({ length }) => ({
    shape: Array(length).fill(2),
    re: Float64Array.from({ length: 2 ** length }, (_, i) => Number(i > 0 && (i & (i - 1)) === 0)),
  }));
  for (const maxWidth of [30, 4]) expect((await einsum(network, tensors, { engine, maxWidth })).re[0]).toBe(6728);
});

test('cuts a long sum into parts', async () => {
  const network = parseEinsum('abc,cbd->da', [
    [2, 96, 125],
    [125, 96, 3],
  ]);
  const tensors = tensorsFor(network, 2);
  expect(distance(await einsum(network, tensors, { threads: 2 }), naiveEinsum(network, tensors))).toBeLessThan(1e-12);
});

test('reads equations as NumPy does', async () => {
  const matrix = { shape: [2, 2], re: Float64Array.of(1, 2, 3, 4) };
  const values = async (equation, ...tensors) => [...(await einsum(equation, tensors, { engine })).re];
  expect(await values('ba', matrix)).toEqual([1, 3, 2, 4]);
  expect(await values('ii', matrix)).toEqual([5]);
  expect(await values('ij, jk', matrix, matrix)).toEqual([7, 10, 15, 22]);
  expect(await values('ii,->i', matrix, { shape: [], re: Float64Array.of(3) })).toEqual([3, 12]);
});

test('refuses bad input, and stops on abort', async () => {
  const [a, b] = [
    [2, 3],
    [3, 4],
  ].map((shape) => randomTensor(createRandom(1), shape));
  const plan = contractionPlanFromPath(parseEinsum('ij,jk', [a.shape, b.shape]), [[0, 1]], { sliced: ['j'] });
  await expect(einsum('ij,jk', [a, a])).rejects.toThrow(/"j" has size 2 on tensor 1, but 3/);
  await expect(einsum('ij->x', [a])).rejects.toThrow(/"x" is on no tensor/);
  await expect(einsum('...j', [a])).rejects.toThrow(/ellipsis/);
  await expect(einsum('ij', [{ ...a, shape: [2, 2] }])).rejects.toThrow(/takes 4 values, not 6/);
  await expect(einsum('ij,jk', [a, b], { maxBytes: 100 })).rejects.toMatchObject({ code: 'INFEASIBLE' });
  await expect(contract(plan, [b, a])).rejects.toThrow(/the plan is for \[2,3\]/);
  await expect(contract(plan, [a, b], { slices: [3] })).rejects.toThrow(/from 0 to 2/);
  await expect(contract(plan, [a, b], { signal: AbortSignal.abort() })).rejects.toMatchObject({ code: 'ABORTED' });
});
