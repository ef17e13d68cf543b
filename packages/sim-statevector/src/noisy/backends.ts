import type { Backend } from '@q/core';
import type { StatevectorOptions } from '../backend.js';
import { noisyBackend } from './noisy-backend.js';

/** Options of `density`. */
export type DensityOptions = Omit<StatevectorOptions, 'accelerator' | 'fusion'>;

/**
 * The density-matrix simulator: exact distributions and expectation values under `noise` and `channel` instructions.
 * n qubits in play at once take 8·4^n bytes. `statevector({ noise })` uses it whenever it is the cheaper method.
 */
export function density(options: DensityOptions = {}): Backend {
  return noisyBackend({ ...options, id: options.id ?? 'density' }, 'density');
}

/**
 * Simulates noise by following statevectors through randomly chosen errors; shots with the same errors share one. It
 * estimates only from shots. `statevector({ noise })` uses it whenever it is the cheaper method.
 */
export function trajectories(options: StatevectorOptions = {}): Backend {
  return noisyBackend({ ...options, id: options.id ?? 'trajectories' }, 'trajectories');
}
