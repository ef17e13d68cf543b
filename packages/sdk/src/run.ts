import type {
  Backend,
  Circuit,
  EstimateResult,
  EstimateTask,
  RunOptions,
  RunReport,
  SampleResult,
  SampleTask,
  Warning,
} from '@q/core';
import { toCircuit, toObservables } from './inputs.js';
import type { CircuitInput, ObservablesInput } from './inputs.js';
import { backendFor } from './setup.js';
import type { SetupOptions } from './setup.js';

export const DEFAULT_SHOTS = 1024;

/** Options of `sample`. */
export interface SampleOptions extends SetupOptions, RunOptions, Partial<Omit<SampleTask, 'circuit'>> {}

/** Options of `estimate`. */
export interface EstimateOptions extends SetupOptions, RunOptions, Omit<EstimateTask, 'circuit' | 'observables'> {}

async function runOnce<Result extends RunReport>(
  circuit: Circuit,
  earlier: readonly Warning[],
  setup: SetupOptions,
  run: (backend: Backend) => Promise<Result[]>,
): Promise<Result> {
  const backend = await backendFor(circuit, setup);
  const warnings = [...earlier];
  // A session that will not close must not cost the result, or hide the run's own error.
  const close = (): Promise<unknown> =>
    backend
      .close()
      .catch((error: Error) =>
        warnings.push({ code: 'SESSION_OPEN', message: `A session is still open: ${error.message}` }),
      );
  const [result] = await run(backend).finally(close);
  return { ...result!, warnings: [...warnings, ...result!.warnings] };
}

/**
 * Runs a circuit, by default 1024 times, and counts its outcomes. Character i of an outcome is classical bit i.
 * @example const { counts } = await sample(qasm, { shots: 1000, backend: 'fake:fez' });
 */
export async function sample(input: CircuitInput, options: SampleOptions = {}): Promise<SampleResult> {
  const { shots = DEFAULT_SHOTS, parameters, memory, seed, signal, onProgress, ...setup } = options;
  const { circuit, warnings } = toCircuit(input);
  const task = { circuit, parameters, shots, memory };
  return runOnce(circuit, warnings, setup, (backend) => backend.sample([task], { seed, signal, onProgress }));
}

/**
 * Finds expectation values: from `shots`, to a `precision`, or with neither exactly. `estimates[i]` is for observable i.
 * @example const { estimates } = await estimate(qasm, ['Z0 Z1', 'XXX'], { maxQubits: 2, shots: 1e5 });
 */
export async function estimate(
  input: CircuitInput,
  observables: ObservablesInput,
  options: EstimateOptions = {},
): Promise<EstimateResult> {
  const { shots, precision, parameters, seed, signal, onProgress, ...setup } = options;
  const { circuit, warnings } = toCircuit(input);
  const task = { circuit, parameters, observables: toObservables(observables, circuit), shots, precision };
  return runOnce(circuit, warnings, setup, (backend) => backend.estimate([task], { seed, signal, onProgress }));
}
