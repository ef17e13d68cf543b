import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import {
  contractionPlanFromJson,
  contractionPlanFromPath,
  contractionPlanToJson,
  networkFromJson,
  parseEinsum,
  planContraction,
} from './index.js';
import { lattice, randomGraph, randomNetwork } from './test-support/naive.js';

/** The matrix chain of Cormen, Leiserson, Rivest and Stein, whose best order takes 15125 multiplications. */
const chain = parseEinsum('ab,bc,cd,de,ef,fg->ag', [
  [30, 35],
  [35, 15],
  [15, 5],
  [5, 10],
  [10, 20],
  [20, 25],
]);

function* allPaths(n) {
  if (n === 1) yield [];
  for (let i = 0; i < n; i++) for (let j = 0; j < i; j++) for (const rest of allPaths(n - 1)) yield [[i, j], ...rest];
}

test('finds the best order of a matrix chain, and reports its cost', async () => {
  const plan = await planContraction(chain);
  expect(10 ** plan.log10Cost).toBeCloseTo(15125, 6);
  expect(2 ** plan.width).toBeCloseTo(30 * 25, 6);
});

test('the optimal search equals trying every path', async () => {
  for (let seed = 0; seed < 40; seed++) {
    const network = randomNetwork(seed, 5);
    const costs = [...allPaths(network.inputs.length)].map(
      (path) => contractionPlanFromPath(network, path, { format: 'linear' }).log10Cost,
    );
    expect((await planContraction(network, { method: 'optimal', threads: 1 })).log10Cost).toBeCloseTo(
      Math.min(...costs),
      10,
    );
  }
});

test('each search beats the greedy path on a random graph', async () => {
  const costs = {};
  for (const method of ['greedy', 'random-greedy', 'partition', 'anneal']) {
    costs[method] = (await planContraction(randomGraph(90), { method, threads: 1 })).log10Cost;
  }
  expect(Math.max(costs['random-greedy'], costs.partition, costs.anneal)).toBeLessThan(costs.greedy);
});

test('slices to a width at little cost, and the same on any number of threads', async () => {
  const [whole, one, three] = await Promise.all(
    [{}, { maxWidth: 12, threads: 1 }, { maxWidth: 12, threads: 3 }].map((options) =>
      planContraction(lattice(8, 4), options),
    ),
  );
  expect([whole.width > 12, one.width <= 12, one.slices > 1]).toEqual([true, true, true]);
  expect(one.log10Cost).toBeLessThan(whole.log10Cost + 1.5);
  expect(three).toEqual(one);
});

test('a long search stops on abort', async () => {
  const controller = new AbortController();
  const options = { maxTime: 1000, threads: 1, signal: controller.signal, onProgress: () => controller.abort() };
  await expect(planContraction(lattice(12), options)).rejects.toMatchObject({ code: 'ABORTED' });
});

test('opens the kept plan, and writes it the same', () => {
  const text = readFileSync(new URL('./test-support/plan-v1.json', import.meta.url), 'utf8');
  const plan = contractionPlanFromJson(text);
  expect([plan.slices, Math.round(10 ** plan.log10Cost)]).toEqual([3, 3 * (2 * 4 + 2 * 4 * 5)]);
  expect(contractionPlanToJson(plan)).toEqual(JSON.parse(text));
  expect(networkFromJson(text)).toEqual(plan.network);
});

test('refuses bad networks, paths and options', async () => {
  expect(() => networkFromJson('{"inputs": [["constructor"]], "output": [], "size_dict": {}}')).toThrow(/has no size/);
  expect(() => networkFromJson({ inputs: ['ab'], output: '', size_dict: { a: 2, b: '2' } })).toThrow(/whole number/);
  expect(() => networkFromJson('null')).toThrow(/"inputs"/);
  expect(() => contractionPlanFromPath(chain, [[0, 1]])).toThrow(/5 pairwise steps/);
  expect(() => contractionPlanFromPath(chain, Array(5).fill([0, 1]))).toThrow(/Step 1/);
  expect(() => contractionPlanFromPath(chain, Array(5).fill([0, 1]), { format: 'linear', sliced: ['z'] })).toThrow(
    /"z"/,
  );
  await expect(planContraction(lattice(5), { method: 'optimal' })).rejects.toThrow(/16 tensors at most/);
  await expect(planContraction(chain, { maxTime: 0 })).rejects.toThrow(/maxTime/);
});
