import { MAX_WIDTH } from '@q/circuit/internal';
import { checkEstimateTask, QError, throwIfAborted } from '@q/core';
import type { Backend, EstimateTask, GradientEstimator, GradientResult, RunOptions, Warning } from '@q/core';
import { createPause, uniqueWarnings } from '@q/core/internal';
import { createWasmRuntime } from '@q/wasm';
import type { WasmRuntime } from '@q/wasm';
import { expectation } from './expectation.js';
import type { Expectation } from './expectation.js';
import { kernels } from './kernels.generated.js';
import type { Kernels } from './kernels.generated.js';
import { monitorFor, truncationWarnings } from './reporting.js';
import { Schedule } from './schedule.js';
import { limitsFrom } from './settings.js';
import type { PropagationSettings } from './settings.js';

/** Options of `pauliprop`. */
export interface PaulipropOptions extends PropagationSettings {
  readonly id?: string;
}

const SHOTS_IGNORED: Warning = {
  code: 'OPTION_IGNORED',
  message: 'Pauli propagation takes no shots, so the values have no shot noise.',
};

/**
 * Finds expectation values and their gradients by carrying each observable back through the circuit as a sum of Pauli
 * strings. `details.pauliprop` has a `PropagationReport` for each observable. It refuses to sample.
 */
export function pauliprop(options: PaulipropOptions = {}): Backend & GradientEstimator {
  const { id = 'pauliprop' } = options;
  const limits = limitsFrom(options);
  let runtime: WasmRuntime<Kernels> | undefined;

  async function run(
    tasks: readonly EstimateTask[],
    runOptions: RunOptions,
    differentiate: boolean,
  ): Promise<GradientResult[]> {
    throwIfAborted(runOptions.signal);
    tasks.forEach(checkEstimateTask);
    runtime ??= createWasmRuntime(kernels, options);
    const pause = createPause(runOptions.signal);
    const total = tasks.reduce((sum, { observables }) => sum + observables.length, 0);
    let started = 0;
    const results = [];
    for (const { circuit, parameters, observables, shots } of tasks) {
      const schedule = new Schedule(circuit, parameters, options.noise, true);
      const found: Expectation[] = [];
      for (const observable of observables) {
        const stage = total === 1 ? 'propagating' : `propagating ${++started} of ${total}`;
        const monitor = (steps: number) => monitorFor(runOptions, stage, steps, id, pause);
        found.push(await expectation({ runtime, limits, circuit, schedule, observable, differentiate, monitor }));
      }
      const reports = found.map(({ report }) => report);
      results.push({
        backend: id,
        shots: 0,
        estimates: found.map(({ value }) => ({ value, stdError: 0 })),
        gradients: found.map(({ gradient }) => gradient),
        warnings: uniqueWarnings([
          ...schedule.warnings,
          ...(shots === undefined ? [] : [SHOTS_IGNORED]),
          ...truncationWarnings(reports),
          ...found.flatMap(({ warnings }) => warnings),
        ]),
        details: { pauliprop: reports },
      });
    }
    return results;
  }

  const features = { midCircuitMeasurement: true, reset: true, conditions: false };
  return {
    id,
    target: async () => ({ name: id, numQubits: MAX_WIDTH, features }),
    async sample() {
      const message = `${id} finds expectation values and cannot sample. Estimate an observable, or sample on another backend.`;
      throw new QError('UNSUPPORTED', message);
    },
    estimate: async (tasks, runOptions = {}) =>
      (await run(tasks, runOptions, false)).map(({ backend, shots, estimates, warnings, details }) => ({
        backend,
        shots,
        estimates,
        warnings,
        details,
      })),
    gradient: (tasks, runOptions = {}) => run(tasks, runOptions, true),
  };
}
