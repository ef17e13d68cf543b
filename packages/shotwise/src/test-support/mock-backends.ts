import { circuit } from '@q/circuit';
import { createRandom } from '@q/core';
import type { Sampler, SampleTask, Target } from '@q/core';
import { memoryFromCounts, randomMultinomial } from '@q/core/internal';

export const coinCircuit = circuit(1).ry(1, 0).build();

export interface MockSampler extends Sampler {
  /** The tasks of each call. */
  readonly batches: (readonly SampleTask[])[];
}

/** Draws from `distribution`, whatever the circuit. */
export function drawing(id: string, distribution: Record<string, number>, target: Partial<Target> = {}): MockSampler {
  const outcomes = Object.keys(distribution);
  const batches: (readonly SampleTask[])[] = [];
  const features = { midCircuitMeasurement: true, reset: true, conditions: true };
  return {
    id,
    batches,
    target: async () => ({ name: id, numQubits: 30, features, ...target }),
    async sample(tasks, { seed = 0 } = {}) {
      batches.push(tasks);
      const random = createRandom(seed);
      return tasks.map(({ shots, memory }) => {
        const drawn = randomMultinomial(random, shots, Object.values(distribution));
        const counts = Object.fromEntries(outcomes.map((bits, i) => [bits, drawn[i]!] as const).filter(([, n]) => n));
        const registers = [{ name: 'meas', start: 0, size: outcomes[0]!.length }];
        const listed = memory && { memory: memoryFromCounts(counts, random) };
        return { backend: id, shots, warnings: [], counts, registers, ...listed };
      });
    },
  };
}

/** Reads 1 with chance `p`. */
export function coin(id: string, p: number, target?: Partial<Target>): MockSampler {
  return drawing(id, { 0: 1 - p, 1: p }, target);
}

/** Has a target, and throws when it is asked to run. */
export function failing(id: string, error: unknown = new Error('The fridge is warm.')): Sampler {
  return { ...coin(id, 0), sample: () => Promise.reject(error) };
}
