import { withMeasurements } from '@q/circuit';
import { QError } from '@q/core';
import type { Backend, Circuit, NoiseModel, Sampler, Target, Warning } from '@q/core';
import { checkInteger, uniqueWarnings } from '@q/core/internal';
import { noiseFromCalibration, noiseModel, withIdleDelays } from '@q/noise';
import { backendFrom } from '@q/ops';
import { admission } from './admission.js';
import { fakeTarget } from './fake-target.js';

/** Makes the sampler that does a fake device's work, as `statevector`, `density` and `mps` do. */
export type NoisySimulator = (options: { readonly noise: NoiseModel }) => Sampler;

/** Options of `fakeDevice`. */
export interface FakeDeviceOptions {
  /** The default is `fake:` and the target's name. */
  readonly id?: string;
  /** Replaces the model made from the target's calibration. */
  readonly noise?: NoiseModel;
  /** Schedules each circuit, so that a qubit also relaxes while it waits for others. Aer's device models do not. */
  readonly idleNoise?: boolean;
}

/**
 * A backend that refuses what the device would, and simulates the rest under the device's noise. Like a real device,
 * it runs only native gates on coupled qubits, and estimates only from shots.
 * @param device A name from `FAKE_DEVICES`, or any target, such as `fakeTarget` and `ibmTarget` return.
 * @example compiled(fakeDevice('fez', statevector))
 */
export function fakeDevice(
  device: string | Target,
  simulator: NoisySimulator,
  options: FakeDeviceOptions = {},
): Backend {
  const target = typeof device === 'string' ? fakeTarget(device) : device;
  if (!target?.features || !Number.isInteger(target.numQubits)) {
    throw new QError(
      'INVALID_ARGUMENT',
      'A fake device needs a name or a target. Pass a design to fakeTarget() first.',
    );
  }
  if (typeof simulator !== 'function') {
    throw new QError('INVALID_ARGUMENT', "A fake device needs a simulator's factory: fakeDevice('fez', statevector).");
  }
  const { calibration, limits } = target;
  const { id = `fake:${target.name}`, idleNoise = false } = options;
  if (idleNoise && !calibration) throw new QError('INVALID_ARGUMENT', `idleNoise needs a calibration; ${id} has none.`);
  const admit = admission(id, target);
  const uncalibrated: Warning[] =
    calibration || options.noise
      ? []
      : [{ code: 'NO_CALIBRATION', message: `${id} has no calibration, so it ran without noise.` }];
  let sampler: Sampler | undefined;

  const prepare = (circuit: Circuit): { circuit: Circuit; warnings: readonly Warning[] } => ({
    warnings: [...uncalibrated, ...admit(circuit)],
    circuit: idleNoise ? withIdleDelays(withMeasurements(circuit), calibration!) : circuit,
  });

  return backendFrom({
    id,
    target: () => Promise.resolve(target),
    async sample(tasks, runOptions) {
      const prepared = new Map<Circuit, ReturnType<typeof prepare>>();
      for (const { circuit, shots } of tasks) {
        checkInteger('shots', shots, 1);
        if (shots > (limits?.maxShots ?? Infinity)) {
          throw new QError(
            'LIMIT_EXCEEDED',
            `${id} runs at most ${limits!.maxShots} shots of a circuit, not ${shots}.`,
          );
        }
        if (!prepared.has(circuit)) prepared.set(circuit, prepare(circuit));
      }
      sampler ??= simulator({
        noise: options.noise ?? (calibration ? noiseFromCalibration(calibration) : noiseModel()),
      });
      const admitted = tasks.map((task) => ({ ...task, circuit: prepared.get(task.circuit)!.circuit }));
      const onProgress = runOptions?.onProgress;
      const results = await sampler.sample(admitted, {
        ...runOptions,
        onProgress: onProgress && ((event) => onProgress({ ...event, backend: id })),
      });
      return results.map((result, i) => ({
        ...result,
        backend: id,
        warnings: uniqueWarnings([...prepared.get(tasks[i]!.circuit)!.warnings, ...result.warnings]),
      }));
    },
  });
}
