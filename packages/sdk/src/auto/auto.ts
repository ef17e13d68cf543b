import { MAX_WIDTH } from '@q/circuit/internal';
import { deriveSeed, QError, resolveSeed, throwIfAborted } from '@q/core';
import type { Backend, GradientEstimator, RunOptions, RunReport, Sampler } from '@q/core';
import { checkInteger } from '@q/core/internal';
import { backendFrom } from '@q/ops';
import type { BackendOptions } from '../options.js';
import { ignoredOptions, SIMULATORS } from '../simulators.js';
import { candidatesFor, isRefusal } from './candidates.js';
import type { Candidate, Question } from './candidates.js';

/** What `auto` reports in `details.auto`. */
export interface AutoChoice {
  readonly method: string;
  readonly reason: string;
}

type Run<Task, Result> = (backend: Backend, tasks: readonly Task[], options: RunOptions) => Promise<Result[]>;

/** Below this, a truncated state is more wrong than right, and a warning is not enough. */
const MIN_UNREQUESTED_FIDELITY = 0.5;

/** Two states of this width take 2 GiB. */
const MAX_ADJOINT_QUBITS = 26;

const keyOf = ({ method, settings }: Candidate): string => `${method} ${JSON.stringify(settings)}`;

function explained<Result extends RunReport>(result: Result, candidate: Candidate, options: BackendOptions): Result {
  const { method, reason, lastResort } = candidate;
  const { fidelity = 1 } = (result.details?.mps ?? {}) as { fidelity?: number };
  if (lastResort && fidelity < MIN_UNREQUESTED_FIDELITY) {
    const message =
      `This circuit is out of reach: ${reason}, and a truncated matrix product state kept a fidelity of only ` +
      `${fidelity.toPrecision(2)}. Cut it (maxQubits), accept an approximation (maxBond), or name a backend.`;
    throw new QError('TOO_EXPENSIVE', message, { details: { fidelity } });
  }
  return {
    ...result,
    warnings: [...result.warnings, ...ignoredOptions(method, SIMULATORS[method].honours, options)],
    details: { ...result.details, auto: { method, reason } },
  };
}

/**
 * Simulates each task by the method that is estimated to be cheapest. A result's `backend` names the method, and
 * `details.auto` says why. It approximates only if an option allows it or nothing exact is affordable, and
 * then the result has a warning.
 */
export function auto(options: BackendOptions = {}): Backend & GradientEstimator {
  const backends = new Map<string, Backend>();
  const backendFor = (candidate: Candidate): Backend => {
    const key = keyOf(candidate);
    if (!backends.has(key))
      backends.set(key, SIMULATORS[candidate.method].create({ ...options, ...candidate.settings }));
    return backends.get(key)!;
  };

  async function answer<Task extends Question, Result extends RunReport>(
    tasks: readonly Task[],
    run: Run<Task, Result>,
    runOptions: RunOptions = {},
  ): Promise<Result[]> {
    throwIfAborted(runOptions.signal);
    const seed = resolveSeed(runOptions.seed);
    const results = new Array<Result>(tasks.length);
    const searches = tasks.map((task) => candidatesFor(task, options));
    const current = searches.map((search) => search.next().value!);
    // A batch that is refused splits into single tasks, each of which goes on to its own next candidate.
    const attempt = async (indices: readonly number[]): Promise<void> => {
      const first = indices[0]!;
      const batch = indices.map((i) => tasks[i]!);
      let found;
      try {
        found = await run(backendFor(current[first]!), batch, { ...runOptions, seed: deriveSeed(seed, 'from', first) });
      } catch (error) {
        if (!isRefusal(error)) throw error;
        const next = indices.length > 1 ? current[first] : searches[first]!.next().value;
        if (!next) throw error;
        current[first] = next;
        for (const i of indices) await attempt([i]);
        return;
      }
      indices.forEach((i, k) => (results[i] = explained(found[k]!, current[i]!, options)));
    };
    const batches = new Map<string, number[]>();
    current.map(keyOf).forEach((key, i) => batches.get(key)?.push(i) ?? batches.set(key, [i]));
    for (const indices of batches.values()) await attempt(indices);
    return results;
  }

  const features = { midCircuitMeasurement: true, reset: true, conditions: true };
  const sampler: Sampler = {
    id: 'auto',
    target: async () => ({ name: 'auto', numQubits: MAX_WIDTH, features }),
    async sample(tasks, runOptions) {
      for (const { shots } of tasks) checkInteger('shots', shots, 1);
      return answer(tasks, (backend, batch, own) => backend.sample(batch, own), runOptions);
    },
  };
  const combined = backendFrom(sampler, {
    exact: (tasks, runOptions) => answer(tasks, (backend, batch, own) => backend.estimate(batch, own), runOptions),
  });
  return {
    ...combined,
    async gradient(tasks, runOptions) {
      if (options.noise !== undefined || tasks.some(({ circuit }) => circuit.numQubits > MAX_ADJOINT_QUBITS))
        throw new QError(
          'UNSUPPORTED',
          `auto differentiates noiseless circuits of up to ${MAX_ADJOINT_QUBITS} qubits. Use withGradient.`,
        );
      const candidate = { method: 'statevector', reason: 'it has the adjoint method' } as const;
      const results = await (backendFor(candidate) as Backend & GradientEstimator).gradient(tasks, runOptions);
      return results.map((result) => explained(result, candidate, options));
    },
    async estimate(tasks, runOptions) {
      const results = await combined.estimate(tasks, runOptions);
      return results.map((result) => ({
        ...result,
        backend: (result.details?.auto as AutoChoice | undefined)?.method ?? result.backend,
      }));
    },
  };
}
