import { circuitFromJson, circuitToJson } from '@q/circuit';
import { QError } from '@q/core';
import type {
  Backend,
  EstimateResult,
  EstimateTask,
  JsonValue,
  ParameterValues,
  RunOptions,
  SampleResult,
  SampleTask,
  Work,
} from '@q/core';
import { checkInteger } from '@q/core/internal';
import { noiseModelFromJson, noiseModelToJson } from '@q/noise';
import { pauliFromJson, pauliToJson } from '@q/ops';
import { localBackend } from '../local.js';
import { METHOD_OPTIONS } from '../options.js';
import type { BackendOptions } from '../options.js';
import type { Task } from './pieces.js';

export type Result = SampleResult | EstimateResult;

/** Tasks for a simulator or a fake device, as plain data. All are samples, or all are estimates. */
export interface Simulation {
  readonly backend: string;
  readonly options: Readonly<Record<string, JsonValue>>;
  readonly seed: number;
  /** Each circuit and each observable is listed once, in its saved form. Tasks name them by position. */
  readonly circuits: readonly JsonValue[];
  readonly observables: readonly JsonValue[];
  readonly tasks: readonly {
    readonly circuit: number;
    readonly observables?: readonly number[];
    readonly parameters?: ParameterValues;
    readonly shots?: number;
    readonly precision?: number;
    readonly memory?: boolean;
  }[];
}

export function runTasks(backend: Backend, tasks: readonly Task[], options: RunOptions): Promise<Result[]> {
  const estimates = tasks.some((task) => 'observables' in task);
  return estimates
    ? backend.estimate(tasks as EstimateTask[], options)
    : backend.sample(tasks as SampleTask[], options);
}

/** The options that can change a result, in their saved forms. Threads and kernels are each worker's own. */
export function portableOptions(options: BackendOptions): Simulation['options'] {
  const given = METHOD_OPTIONS.filter((name) => options[name] !== undefined);
  return Object.fromEntries(
    given.map((name) => [name, name === 'noise' ? noiseModelToJson(options.noise!) : options[name]!]),
  );
}

export function toSimulation(
  backend: string,
  options: Simulation['options'],
  tasks: readonly Task[],
  seed: number,
): Simulation {
  const positions = <Item>(items: readonly Item[]): Map<Item, number> =>
    new Map([...new Set(items)].map((item, i) => [item, i]));
  const circuits = positions(tasks.map(({ circuit }) => circuit));
  const sums = positions(tasks.flatMap((task) => ('observables' in task ? task.observables : [])));
  return {
    ...{ backend, options, seed },
    circuits: Array.from(circuits.keys(), (circuit) => circuitToJson(circuit)),
    observables: Array.from(sums.keys(), (sum) => pauliToJson(sum)),
    tasks: tasks.map((task) => ({
      ...task,
      circuit: circuits.get(task.circuit)!,
      observables: 'observables' in task ? task.observables.map((sum) => sums.get(sum)!) : undefined,
    })),
  };
}

/** The outline only. Circuits, observables, noise and numbers are checked as they are read and run. */
function checkSimulation(input: unknown): Simulation {
  const { backend, options, seed, circuits, observables, tasks } = (input ?? {}) as Simulation;
  const isOption = ([name, value]: [string, unknown]): boolean =>
    (METHOD_OPTIONS as readonly string[]).includes(name) &&
    (name === 'noise' || ['number', 'boolean'].includes(typeof value));
  const isShaped = typeof backend === 'string' && options && [circuits, observables, tasks].every(Array.isArray);
  if (
    !isShaped ||
    !Object.entries(options).every(isOption) ||
    new Set(tasks.map((task) => !task?.observables)).size > 1
  ) {
    throw new QError('INVALID_ARGUMENT', 'This is not a valid simulation for a worker.');
  }
  checkInteger('seed', seed, 0);
  for (const task of tasks) {
    checkInteger('A task’s circuit', task?.circuit, 0, circuits.length - 1);
    for (const index of task.observables ?? []) checkInteger('A task’s observable', index, 0, observables.length - 1);
  }
  return input as Simulation;
}

/** Each holds kernels and threads. A few cover the devices of one run. */
const MAX_KEPT_BACKENDS = 8;

/** The work that named simulators and fake devices give a `Scheduler`. It can reach no vendor. */
export function simulationWork(own: Pick<BackendOptions, 'threads' | 'accelerator'> = {}): Work<Simulation, Result[]> {
  const backends = new Map<string, Backend>();
  const backendOf = ({ backend, options }: Simulation): Backend => {
    const key = JSON.stringify([backend, options]);
    if (!backends.has(key)) {
      if (backends.size === MAX_KEPT_BACKENDS) backends.delete(backends.keys().next().value!);
      const noise = options.noise === undefined ? undefined : noiseModelFromJson(options.noise);
      backends.set(key, localBackend(backend, { ...options, noise, ...own }));
    }
    return backends.get(key)!;
  };
  return {
    name: 'sdk.simulate',
    check: checkSimulation,
    run(simulation, { signal }) {
      const circuits = simulation.circuits.map((saved) => circuitFromJson(saved));
      const sums = simulation.observables.map((saved) => pauliFromJson(saved));
      const tasks = simulation.tasks.map(({ circuit, observables, parameters, shots, precision, memory }) => {
        const wants = observables ? { observables: observables.map((i) => sums[i]!), precision } : { memory };
        return { circuit: circuits[circuit]!, parameters, shots, ...wants } as Task;
      });
      return runTasks(backendOf(simulation), tasks, { seed: simulation.seed, signal });
    },
  };
}
