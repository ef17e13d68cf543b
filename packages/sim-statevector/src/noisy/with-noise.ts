import { someInstruction } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Backend, Circuit, GradientEstimator } from '@q/core';
import type { StatevectorOptions } from '../backend.js';

/**
 * Sends a batch to the noisy simulator if there is a `noise` model or a circuit holds a channel. That is loaded at its
 * first run, so that a bundle which splits its code does not carry it for ideal runs.
 */
export function withNoise(
  ideal: Backend & GradientEstimator,
  options: StatevectorOptions,
): Backend & GradientEstimator {
  const { id } = ideal;
  const known = new WeakMap<Circuit, boolean>();
  const hasChannel = ({ circuit }: { readonly circuit: Circuit }): boolean => {
    if (!known.has(circuit))
      known.set(
        circuit,
        someInstruction(circuit.instructions, ({ kind }) => kind === 'channel'),
      );
    return known.get(circuit)!;
  };
  let noisy: Promise<Backend> | undefined;
  const backendFor = async (tasks: readonly { readonly circuit: Circuit }[]): Promise<Backend> =>
    options.noise || tasks.some(hasChannel)
      ? (noisy ??= import('./noisy-backend.js').then(({ noisyBackend }) => noisyBackend({ ...options, id })))
      : ideal;
  return {
    ...ideal,
    sample: async (tasks, runOptions) => (await backendFor(tasks)).sample(tasks, runOptions),
    estimate: async (tasks, runOptions) => (await backendFor(tasks)).estimate(tasks, runOptions),
    async gradient(tasks, runOptions) {
      if (!options.noise) return ideal.gradient(tasks, runOptions);
      throw new QError(
        'UNSUPPORTED',
        'The adjoint method cannot run under noise. Shift the parameters and use estimate().',
      );
    },
  };
}
