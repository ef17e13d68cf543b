import { deriveSeed, QError, resolveSeed } from '@q/core';
import type { Backend, Circuit, EstimateResult, NoiseModel, Sampler, SampleResult } from '@q/core';
import { checkInteger, createPause } from '@q/core/internal';
import { backendFrom } from '@q/ops';
import { TOLERANCE } from '../clifford/recognize.js';
import { Engine } from '../engine.js';
import type { StabilizerResourceOptions } from '../engine.js';
import { maxTableauQubits } from '../tableau/tableau.js';
import { estimateExactly } from './estimate.js';
import type { Method } from './method.js';
import { prepareSampling } from './sample.js';

/** Options of `stabilizer` and `extendedStabilizer`. */
export interface StabilizerOptions extends StabilizerResourceOptions {
  readonly id?: string | undefined;
  /** Its channels must be Pauli noise. Readout errors may be of any kind. */
  readonly noise?: NoiseModel | undefined;
  /**
   * An angle within this many radians of a multiple of π/2 is rounded to it, and the result states the error that this
   * can cause. By default 10⁻¹¹, which is floating-point rounding.
   */
  readonly angleTolerance?: number | undefined;
}

export function resolveMethod(options: StabilizerOptions, extended: boolean): Method {
  const { id = extended ? 'extended-stabilizer' : 'stabilizer', noise, angleTolerance = TOLERANCE } = options;
  if (!(angleTolerance >= 0 && angleTolerance <= Math.PI / 4)) {
    throw new QError('INVALID_ARGUMENT', `angleTolerance must be from 0 to π/4, not ${angleTolerance}.`);
  }
  return { id, noise, extended, angleTolerance: Math.max(angleTolerance, TOLERANCE), engine: new Engine(options) };
}

function backendOf(method: Method): Backend {
  const { id, engine } = method;
  const sampler: Sampler = {
    id,
    target: async () => ({
      name: id,
      numQubits: maxTableauQubits(engine),
      features: { midCircuitMeasurement: true, reset: true, conditions: true },
    }),
    async sample(tasks, options = {}) {
      const seed = resolveSeed(options.seed);
      const pause = createPause(options.signal);
      for (const { shots } of tasks) checkInteger('shots', shots, 1);
      const results: SampleResult[] = [];
      const prepared = new Map<Circuit, ReturnType<typeof prepareSampling>>();
      const lastUse = new Map(tasks.map(({ circuit }, i) => [circuit, i]));
      for (const [i, task] of tasks.entries()) {
        await pause();
        const run = (!task.parameters && prepared.get(task.circuit)) || prepareSampling(method, task);
        if (task.parameters || lastUse.get(task.circuit) === i) prepared.delete(task.circuit);
        else prepared.set(task.circuit, run);
        results.push(await run(task, { ...options, seed: deriveSeed(seed, 'task', i) }));
      }
      return results;
    },
  };
  return backendFrom(sampler, {
    async exact(tasks, options = {}) {
      const pause = createPause(options.signal);
      const results: EstimateResult[] = [];
      for (const task of tasks) {
        await pause();
        results.push(await estimateExactly(method, task, options));
        options.onProgress?.({ stage: 'tasks', done: results.length, total: tasks.length, backend: id });
      }
      return results;
    },
  });
}

/**
 * Simulates Clifford circuits of thousands of qubits exactly, with measurement, reset, conditions and Pauli noise. A
 * rotation by a multiple of π/2 is Clifford, as is any matrix that happens to be; any other gate is refused.
 */
export function stabilizer(options: StabilizerOptions = {}): Backend {
  return backendOf(resolveMethod(options, false));
}

/**
 * Like `stabilizer`, and also takes a few gates of any other kind. It is exact too. With t rotations that are not
 * Clifford it keeps at most 2^t amplitudes, whatever the width, and often far fewer.
 */
export function extendedStabilizer(options: StabilizerOptions = {}): Backend {
  return backendOf(resolveMethod(options, true));
}
