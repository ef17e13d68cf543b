import { createLinalgEngine } from '@q/linalg';
import { einsum } from '@q/tensornet';
import { describe, expect, test } from 'vitest';
import { kernelSuite } from '../../linalg/src/test-support/suite.js';
import { distance, naiveEinsum, randomNetwork, tensorsFor } from '../../tensornet/src/test-support/naive.js';
import { acceleratorOf, widthsOf } from './accelerator.js';
import { loadAddon } from './addon.js';

const addon = loadAddon(process.env.Q_TEST_ADDON);

describe.each(widthsOf(addon))('%s', (width) => {
  const engine = createLinalgEngine({ threads: 2, accelerator: acceleratorOf(addon, { width }) });
  kernelSuite(engine);

  test('contracts sliced networks as a naive einsum does', async () => {
    for (let seed = 0; seed < 60; seed++) {
      const network = randomNetwork(seed);
      const tensors = tensorsFor(network, seed, seed % 2 === 0);
      const found = await einsum(network, tensors, { engine, method: 'greedy', minSlices: 1 + (seed % 3) });
      expect(distance(found, naiveEinsum(network, tensors))).toBeLessThan(1e-12);
    }
  });
});
