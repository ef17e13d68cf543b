import { withMeasurements } from '@q/circuit';
import type { Backend } from '@q/core';
import { backendFrom } from '@q/ops';
import { Engine } from './engine.js';
import type { RuntimeOptions } from './options.js';
import { planJobs } from './sharding.js';
import type { JobPlan, OfflineDevice } from './sharding.js';

/**
 * Stands in for `jobs(device)` in a dry run of a whole stack. It encodes each batch as a submit would, against the
 * device's last known target, hands the plan to `onPlan`, and makes no network call. The results that it returns are
 * all zeros, marked by a `DRY_RUN` warning, and only let the wrappers above it carry on.
 */
export function rehearsal(
  device: OfflineDevice,
  onPlan: (plan: JobPlan) => void,
  options: Pick<RuntimeOptions, 'store' | 'maxCircuitsPerJob'> = {},
): Backend {
  const { targets } = new Engine(options);
  let known: ReturnType<typeof targets.offline> | undefined;
  const target = (): NonNullable<typeof known> => (known ??= targets.offline(device));
  const report = { backend: device.id, warnings: [{ code: 'DRY_RUN', message: `Nothing was run on ${device.id}.` }] };
  const backend = backendFrom({
    id: device.id,
    target,
    async sample(tasks) {
      onPlan(planJobs(device, tasks, await target(), options));
      return tasks.map(({ circuit, shots }) => {
        const { numClbits, clbitRegisters: registers } = withMeasurements(circuit);
        return { ...report, shots, registers, counts: { ['0'.repeat(numClbits)]: shots } };
      });
    },
  });
  if (!device.encodeEstimates) return backend;
  return {
    ...backend,
    async estimate(tasks) {
      onPlan(planJobs(device, tasks, await target(), options));
      return tasks.map(({ observables, shots = 0 }) => ({
        ...report,
        shots,
        estimates: observables.map(() => ({ value: 0, stdError: 0 })),
      }));
    },
  };
}
