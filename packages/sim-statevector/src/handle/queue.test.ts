import { circuit, gate, matrixFrom } from '@q/circuit';
import { decomposeGate } from '@q/circuit/internal';
import { countsFromMemory } from '@q/core';
import type { Channel } from '@q/core';
import { assertCountsMatch, referenceProbabilities, referenceState } from '@q/testing';
import { expect, test } from 'vitest';
import { distance, layered, WASM, withTinyTiles } from '../test-support/kernel-checks.js';
import { createGateQueue } from './queue.js';
import { createDenseState } from './state.js';

const decay: Channel = {
  kind: 'kraus',
  numQubits: 1,
  operators: [
    matrixFrom([
      [1, 0],
      [0, 0.6],
    ]),
    matrixFrom([
      [0, 0.8],
      [0, 0],
    ]),
  ],
};
const slip: Channel = {
  kind: 'mixedUnitary',
  numQubits: 1,
  unitaries: [
    matrixFrom([
      [1, 0],
      [0, 1],
    ]),
    matrixFrom([
      [0.6, -0.8],
      [0.8, 0.6],
    ]),
  ],
  probabilities: [0.7, 0.3],
};

test('each run of a queue draws its channels afresh, and leaves the norm at 1', async () => {
  const start = circuit(2).ry(2, 0).cx(0, 1).build();
  const queue = createGateQueue(2).applyCircuit(start).applyChannel(decay, [1]).applyChannel(slip, [0]);
  const state = createDenseState(2, { seed: 5 });
  const outcomes = [];
  for (let shot = 0; shot < 1000; shot++) {
    await state.reset().run(queue);
    expect((await state.probabilities([]))[0]).toBeCloseTo(1, 13);
    outcomes.push(await state.measure());
  }
  const noisy = circuit(2).append(start).channel(decay, 1).channel(slip, 0).build();
  assertCountsMatch(countsFromMemory(outcomes), referenceProbabilities(noisy));
  await state.reset().run(queue.clear());
  expect(await state.measure()).toBe('00');
});

test('a queue runs on a wider state, and permutes only its own qubits', async () => {
  const state = createDenseState(3).applyCircuit(circuit(3).x(0).x(2).build());
  await state.run(createGateQueue(2).permute([1, 0]));
  expect(await state.measure()).toBe('011');
});

test('a channel that does not keep the trace is refused', () => {
  const leaky = { ...decay, operators: decay.operators.slice(1) };
  expect(() => createGateQueue(1).applyChannel(leaky, [0])).toThrow(expect.objectContaining({ name: 'QError' }));
});

test('the fusion sizes change the steps that the kernels run, and not the state', async () => {
  const builder = circuit(8).append(layered(8, 3));
  for (let q = 0; q < 6; q++) for (const part of decomposeGate(gate('ccz', [q, q + 2, q + 1]))!) builder.add(part);
  const source = builder.append(layered(8, 1)).append(layered(8, 1)).build();
  let steps = 0;
  const counting = withTinyTiles({
    statevector(options) {
      const kernels = WASM.statevector(options);
      const allocate = (bits: number) => {
        const buffer = kernels.allocate(bits);
        const run = buffer.run.bind(buffer);
        return Object.assign(buffer, { run: ((...args) => ((steps += args[0].numSteps), run(...args))) as typeof run });
      };
      return { ...kernels, allocate };
    },
  });
  const totals = [];
  for (const fusion of [{ dense: 1, diagonal: 0 }, { dense: 1 }, { dense: 2 }, { dense: 3 }, { dense: 5 }]) {
    const state = createDenseState(8, { accelerator: counting });
    steps = 0;
    await state.run(createGateQueue(8, { fusion }).applyCircuit(source));
    totals.push(steps);
    expect(distance(await state.amplitudes(), referenceState(source))).toBeLessThan(1e-13);
  }
  expect(totals.slice(0, 4)).toEqual([...new Set(totals.slice(0, 4))].sort((a, b) => b - a));
});
