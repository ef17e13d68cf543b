import type { SetupOptions } from '@q/sdk';
import { isRemoteName } from '@q/sdk/internal';
import { loadAccelerator } from './accelerator.js';
import type { BackendFlags } from './backend-flags.js';
import type { Context } from './context.js';
import { withKeptSeed } from './kept-seed.js';
import { withScheduler } from './scheduler.js';

type Flags = BackendFlags & { readonly dryRun?: boolean };
type Setup = SetupOptions & { readonly seed?: number };

/**
 * Runs `work` with what the flags ask of the SDK.
 * @param request All else that decides which circuits run: it tells one command from another.
 */
export async function withSetup<Result>(
  flags: Flags,
  request: unknown,
  context: Context,
  work: (setup: Setup) => Promise<Result>,
): Promise<Result> {
  const { backend, maxQubits, threads, float32, maxBond, cutoff, maxWeight, seed } = flags;
  const local = { backend, maxQubits, threads, float32, maxBond, cutoff, maxWeight, seed };
  const accelerator = await loadAccelerator(flags.kernels);
  return withScheduler(flags.dryRun ? undefined : flags.redis, context, (scheduler) =>
    withJobStore({ ...local, accelerator, scheduler }, flags, request, context, work),
  );
}

/** Vendors' devices also need the job store, and a seed that the same command will have again. */
async function withJobStore<Result>(
  setup: Setup,
  flags: Flags,
  request: unknown,
  context: Context,
  work: (setup: Setup) => Promise<Result>,
): Promise<Result> {
  const { backend, maxQubits, seed } = flags;
  if (!backend?.some(isRemoteName)) return work(setup);
  return (await import('./remote.js')).withRemote(flags, context, (remote) => {
    // With the cache on, a command without a seed always has the same one, so that it can be answered from there.
    if (flags.cache !== false || seed !== undefined || flags.dryRun) return work({ ...setup, remote, seed: seed ?? 0 });
    const identity = [request, backend, maxQubits, flags.deviceOption];
    return withKeptSeed(remote.store, identity, (kept) =>
      work({ ...setup, remote: { ...remote, cache: true }, seed: kept }),
    );
  });
}
