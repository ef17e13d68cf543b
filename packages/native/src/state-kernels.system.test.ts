import { pauli } from '@q/ops';
import { createDenseState } from '@q/sim-statevector';
import { describe, expect, test } from 'vitest';
import { layered, testKernels } from '../../sim-statevector/src/test-support/kernel-checks.js';
import { acceleratorOf, widthsOf } from './accelerator.js';
import { loadAddon } from './addon.js';

const addon = loadAddon(process.env.Q_TEST_ADDON);

describe.each(widthsOf(addon))('%s', (width) => {
  describe('float64', () => testKernels(acceleratorOf(addon, { width }), false, 16));
  describe('float32', () => testKernels(acceleratorOf(addon, { width }), true, 16));
});

test('a state of many real tiles, on three threads, equals that of WebAssembly', async () => {
  const source = layered(19, 6);
  const [ours, theirs] = [acceleratorOf(addon, {}), undefined].map((accelerator) =>
    createDenseState(19, { accelerator, threads: 3 }).applyCircuit(source),
  );
  const copy = await ours!.clone();
  const { re, im } = await copy.innerProduct(theirs!);
  expect(Math.hypot(re - 1, im)).toBeLessThan(1e-12);
  const observables = [pauli('X0 Y18 + Z17 - 2*X9 X10')];
  expect((await copy.expectations(observables))[0]).toBeCloseTo((await theirs!.expectations(observables))[0]!, 12);
});
