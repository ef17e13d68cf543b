import { withMeasurements } from '@q/circuit';
import { isInputError, QError } from '@q/core';
import type { Circuit, Sampler, Target } from '@q/core';
import { checkOptions } from './options.js';
import type { TranspileOptions } from './options.js';
import { qualityOf } from './quality.js';
import { transpile } from './transpile.js';

/** Options of `chooseBackend`. */
export interface ChooseBackendOptions extends Pick<TranspileOptions, 'level' | 'seed'> {
  /**
   * `quality`, the default, prefers the best chance of a shot without error. `queue` prefers the shortest wait, or the
   * fewest pending jobs unless every device that reports its queue gives a wait. Each settles the other's ties.
   */
  readonly by?: 'quality' | 'queue';
}

/** How a circuit would fare on one backend. */
export interface BackendRating<Device extends Sampler = Sampler> {
  readonly backend: Device;
  readonly twoQubitGates: number;
  /** Absent for a device without a calibration, which ranks after those with one. */
  readonly successProbability?: number;
  /** Absent for a device that does not report one, which ranks after those that do. */
  readonly queue?: Target['queue'];
}

/** The best backend for a circuit, and how the others fared. */
export interface BackendChoice<Device extends Sampler = Sampler> {
  readonly backend: Device;
  /** The devices that can run the circuit, the best first. */
  readonly ranking: readonly BackendRating<Device>[];
  /** The others, and those that could not be reached. */
  readonly rejected: readonly { readonly id: string; readonly reason: string }[];
}

const ascending = (a = Infinity, b = Infinity): number => (a === b ? 0 : a < b ? -1 : 1);

/**
 * Compiles the circuit for each device, and picks the best of those that can run it. Pass the devices themselves: a
 * `compiled` one no longer shows its couplers.
 * @example const backend = compiled((await chooseDevice(devices, circuit)).backend);
 */
export async function chooseBackend<Device extends Sampler>(
  backends: readonly Device[],
  circuit: Circuit,
  { by = 'quality', ...options }: ChooseBackendOptions = {},
): Promise<BackendChoice<Device>> {
  if (by !== 'quality' && by !== 'queue')
    throw new QError('INVALID_ARGUMENT', `by must be quality or queue, not ${String(by)}.`);
  if (backends.length === 0) throw new QError('INVALID_ARGUMENT', 'There is no device to choose from.');
  checkOptions(options);
  const measured = withMeasurements(circuit);
  const targets = await Promise.allSettled(backends.map((backend) => backend.target()));
  const rated: { rating: BackendRating<Device>; cost: number | undefined }[] = [];
  const rejected: { id: string; reason: string }[] = [];
  for (const [i, backend] of backends.entries()) {
    const reply = targets[i]!;
    try {
      if (reply.status === 'rejected') throw reply.reason;
      const { calibration, queue } = reply.value;
      const { twoQubitGates, cost } = qualityOf(
        transpile(measured, reply.value, { ...options, countsOnly: true }).circuit,
        reply.value,
      );
      const rating = {
        backend,
        twoQubitGates,
        ...(calibration && { successProbability: Math.exp(-cost) }),
        ...(queue && { queue }),
      };
      rated.push({ rating, cost: calibration && cost });
    } catch (error) {
      if (reply.status === 'fulfilled' && !isInputError(error)) throw error;
      rejected.push({ id: backend.id, reason: error instanceof Error ? error.message : String(error) });
    }
  }
  if (rated.length === 0) {
    const reasons = rejected.map(({ id, reason }) => `\n  ${id}: ${reason}`).join('');
    throw new QError('INFEASIBLE', `None of the devices can run the circuit.${reasons}`, { details: { rejected } });
  }

  const measure = rated.every(({ rating: { queue } }) => !queue || queue.waitSeconds !== undefined)
    ? 'waitSeconds'
    : 'pendingJobs';
  rated.sort((a, b) => {
    const quality = ascending(a.cost, b.cost) || ascending(a.rating.twoQubitGates, b.rating.twoQubitGates);
    const wait = ascending(a.rating.queue?.[measure], b.rating.queue?.[measure]);
    return by === 'quality' ? quality || wait : wait || quality;
  });
  const ranking = rated.map(({ rating }) => rating);
  return { backend: ranking[0]!.backend, ranking, rejected };
}
