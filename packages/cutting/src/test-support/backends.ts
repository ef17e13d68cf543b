import { createRandom } from '@q/core';
import { randomMultinomial } from '@q/core/internal';
import { backendFrom } from '@q/ops';
import { referenceProbabilities } from '@q/testing';

export const FULL_FEATURES = { midCircuitMeasurement: true, reset: true, conditions: true };

/** An ideal device that simulates each distinct circuit once, and lists the batches it was sent in `batches`. */
export function quickDevice(target = {}) {
  const known = new Map();
  const batches = [];
  const distributionOf = (circuit) => {
    const key = circuit.instructions
      .map(({ kind, name, qubits, params, clbit }) => `${name ?? kind}${qubits}:${params ?? clbit}`)
      .join();
    if (!known.has(key)) known.set(key, Object.entries(referenceProbabilities(circuit)));
    return known.get(key);
  };
  const backend = backendFrom({
    id: 'device',
    target: async () => ({ name: 'device', numQubits: 12, features: FULL_FEATURES, ...target }),
    async sample(tasks, { seed = 0 } = {}) {
      batches.push(tasks);
      const random = createRandom(seed);
      return tasks.map(({ circuit, shots }) => {
        const entries = distributionOf(circuit);
        const drawn = randomMultinomial(
          random,
          shots,
          entries.map(([, probability]) => probability),
        );
        const counts = Object.fromEntries(entries.flatMap(([bits], i) => (drawn[i] > 0 ? [[bits, drawn[i]]] : [])));
        return { backend: 'device', shots, warnings: [], counts, registers: circuit.clbitRegisters };
      });
    },
  });
  return { ...backend, batches };
}

export async function estimateOne(backend, task, seed = 1) {
  const [result] = await backend.estimate([task], { seed });
  return result;
}

/** Over independent repeats of a task: the share of error bars that cover `exact` at two sigma, and other figures. */
export async function repeated(backend, task, exact, runs) {
  const results = await backend.estimate(new Array(runs).fill(task), { seed: 7 });
  const estimates = results.map((result) => result.estimates[0]);
  const mean = (of) => estimates.reduce((sum, estimate) => sum + of(estimate), 0) / runs;
  const error = Math.sqrt(mean(({ value }) => (value - exact) ** 2));
  return {
    results,
    error,
    coverage: mean(({ value, stdError }) => Number(Math.abs(value - exact) <= 2 * stdError)),
    /** The typical error bar over the true error. */
    honesty: Math.sqrt(mean(({ stdError }) => stdError ** 2)) / error,
    /** The mean error, in its own standard deviations. */
    bias: (mean(({ value }) => value - exact) / error) * Math.sqrt(runs),
  };
}
