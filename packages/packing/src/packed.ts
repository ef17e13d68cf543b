import { resolveParameters } from '@q/circuit/internal';
import {
  addCounts,
  combineReports,
  createRandom,
  deriveSeed,
  QError,
  resolveSeed,
  throwIfAborted,
  totalShots,
} from '@q/core';
import type { Backend, JsonValue, Register, RunOptions, Sampler, SampleResult, SampleTask, Target } from '@q/core';
import { checkInteger, effectsOf, poolUncorrected } from '@q/core/internal';
import { chipOf } from '@q/graph/internal';
import { backendFrom } from '@q/ops';
import { hostTask, sharesOf } from './host.js';
import type { Share } from './host.js';
import { arrange, checkOptions, planOf } from './plan.js';
import type { PackingOptions } from './plan.js';

/** Options of `packed`. */
export interface PackedOptions extends PackingOptions {
  /** By default `packed(…)` around the backends' ids. */
  readonly id?: string;
}

/** One copy of a task, after its run. */
interface Part extends Share {
  readonly report: SampleResult;
  readonly registers: readonly Register[];
  readonly placement: JsonValue;
}

/** The widest target, with only its working couplers. Circuits are moved, so its calibration would mislead. */
function acceptedBy(widest: Target, all: readonly Target[]): Target {
  const { calibration: _misleading, ...rest } = widest;
  const couplings = widest.couplings?.filter(([a, b]) => chipOf(widest).couplerCost(a, b) < Infinity);
  return { ...rest, ...(couplings && { couplings }), ...effectsOf(all, 'movesQubits') };
}

async function sampleAll(
  id: string,
  backends: readonly Sampler[],
  packing: PackingOptions,
  tasks: readonly SampleTask[],
  options: RunOptions,
): Promise<SampleResult[]> {
  const seed = resolveSeed(options.seed);
  for (const { circuit, parameters, shots } of tasks) {
    checkInteger('shots', shots, 1);
    resolveParameters(circuit, parameters);
  }
  throwIfAborted(options.signal);
  const targets = await Promise.all(backends.map((backend) => backend.target()));
  const arrangements = arrange(tasks, targets, packing);
  const hostTasks = arrangements.map((arrangement) => hostTask(arrangement, tasks));
  throwIfAborted(options.signal);

  const results = new Array<SampleResult | undefined>(arrangements.length);
  await Promise.all(
    backends.map(async (backend, floor) => {
      const own = [...arrangements.keys()].filter((host) => arrangements[host]!.floor === floor);
      if (own.length === 0) return;
      const batch = await backend.sample(
        own.map((host) => hostTasks[host]!),
        { ...options, seed: deriveSeed(seed, 'backend', floor) },
      );
      own.forEach((host, i) => (results[host] = batch[i]));
    }),
  );

  const { hosts, circuitsPerHost, utilization } = planOf(arrangements, targets);
  const parts = tasks.map((): Part[] => []);
  arrangements.forEach((arrangement, host) => {
    const backend = backends[arrangement.floor]!.id;
    const shares = sharesOf(arrangement, hostTasks[host]!, results[host], backend, createRandom(seed, 'host', host));
    arrangement.tenants.forEach(({ booking: { index, guest } }, i) => {
      const shots = Math.round(totalShots(shares[i]!.counts));
      const report = {
        ...results[host]!,
        shots,
        shotsByBackend: backends.length > 1 ? { [backend]: shots } : undefined,
      };
      const placement = { host, backend, layout: hosts[host]!.placements[i]!.layout, shots };
      parts[index]!.push({ ...shares[i]!, report, registers: guest.circuit.clbitRegisters, placement });
    });
  });
  const hostShots = hostTasks.reduce((sum, { shots }) => sum + shots, 0);
  return parts.map((own, index) => {
    const report = combineReports(
      id,
      own.map((part) => part.report),
    );
    const placements = own.map(({ placement }) => placement);
    return {
      ...report,
      details: {
        ...report.details,
        packing: { placements, hosts: hosts.length, hostShots, circuitsPerHost, utilization },
      },
      counts: addCounts(own.map(({ counts }) => counts)),
      ...poolUncorrected(own),
      registers: own[0]!.registers,
      ...(tasks[index]!.memory && { memory: own.flatMap(({ memory }) => memory!) }),
    };
  });
}

/**
 * A backend that runs the circuits of each call side by side, in as few host circuits as it can and on the best qubits
 * that allows, and gives each its own counts. It neither translates nor routes: `compiled(packed(devices))` does both.
 * `details.packing` has the task's `placements`, and the call's `hosts`, `hostShots`, `circuitsPerHost` and `utilization`.
 */
export function packed(backends: Sampler | readonly Sampler[], { id, ...packing }: PackedOptions = {}): Backend {
  const devices = [backends].flat();
  if (devices.length === 0 || devices.some((device) => typeof device?.sample !== 'function')) {
    throw new QError('INVALID_ARGUMENT', 'packed() takes a backend, or a list of at least one.');
  }
  checkOptions(packing);
  const name = id ?? `packed(${devices.map((device) => device.id).join(', ')})`;
  let latest: { widest: Target; accepted: Target } | undefined;
  return backendFrom({
    id: name,
    async target() {
      const targets = await Promise.all(devices.map((device) => device.target()));
      const widest = targets.reduce((best, target) => (target.numQubits > best.numQubits ? target : best));
      if (latest?.widest !== widest) latest = { widest, accepted: acceptedBy(widest, targets) };
      return latest.accepted;
    },
    sample: (tasks, options = {}) => sampleAll(name, devices, packing, tasks, options),
  });
}
