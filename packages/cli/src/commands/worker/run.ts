import { once } from 'node:events';
import { startWorker } from '@q/cluster';
import { simulationWork } from '@q/sdk';
import { contractSlices } from '@q/tensornet';
import { loadAccelerator } from '../../accelerator.js';
import type { Context } from '../../context.js';
import { printable } from '../../output.js';

export interface WorkerFlags {
  readonly redis: string;
  readonly threads?: number;
  readonly kernels?: 'wasm' | 'native';
  readonly lease: number;
  readonly verbose?: boolean;
}

export async function runWorker(
  { redis, threads, kernels, lease, verbose }: WorkerFlags,
  { stderr, signal, holdInterrupt }: Context,
): Promise<void> {
  const slices: typeof contractSlices = {
    ...contractSlices,
    run: (group, options) => contractSlices.run({ ...group, threads }, options),
  };
  holdInterrupt();
  const worker = await startWorker({
    url: redis,
    lease,
    works: [simulationWork({ threads, accelerator: await loadAccelerator(kernels) }), slices],
    onPiece({ work, seconds, error }) {
      if (verbose || error) stderr.write(`${printable(`${work}: ${error ?? `${seconds.toFixed(3)} s`}`)}\n`);
    },
  });
  stderr.write('The worker is ready.\n');
  if (!signal.aborted) await once(signal, 'abort');
  await worker.close();
}
