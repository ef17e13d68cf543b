import { resolveParameters } from '@q/circuit/internal';
import { combineReports, isQError, QError } from '@q/core';
import type { Circuit, EstimateTask, Estimator, GradientEstimator, GradientResult, RunOptions } from '@q/core';
import { checkPositive } from './method.js';
import { asRotations } from './rotations.js';
import type { Rotations } from './rotations.js';

/** `auto` is the backend's adjoint method for an exact task if it has one that applies, and otherwise `shift`. */
export type GradientMethod = 'auto' | 'adjoint' | 'shift' | 'central' | 'forward';

/** Options of `withGradient`. */
export interface GradientOptions {
  readonly method?: GradientMethod;
  /** For differences. By default 10⁻⁵ (central) or 10⁻⁷ (forward), and 0.1 for a task with shots or a precision. */
  readonly step?: number;
}

/** Tasks to run, the first being the unshifted one, and what each one's values add to the derivatives. */
type Stencil = {
  readonly task: EstimateTask;
  readonly weights: readonly (readonly [parameter: number, weight: number])[];
}[];

const isExact = ({ shots, precision }: EstimateTask): boolean => (shots ?? precision) === undefined;

function shiftStencil(task: EstimateTask, rotations: Rotations): Stencil {
  const { angles, slopes } = rotations.at(task.parameters);
  const at = (parameters: readonly number[]): EstimateTask => ({ ...task, circuit: rotations.circuit, parameters });
  const shifted = angles.flatMap((angle, k) =>
    [1, -1].map((sign) => ({
      task: at(angles.with(k, angle + (sign * Math.PI) / 2)),
      weights: slopes[k]!.map(([j, slope]) => [j, (sign * slope) / 2] as const),
    })),
  );
  return [{ task: at(angles), weights: [] }, ...shifted];
}

function differenceStencil(
  task: EstimateTask,
  isCentral: boolean,
  step = !isExact(task) ? 0.1 : isCentral ? 1e-5 : 1e-7,
): Stencil {
  const bindings = resolveParameters(task.circuit, task.parameters);
  const values = task.circuit.parameters.map((name) => bindings.get(name)!);
  const signs = isCentral ? [1, -1] : [1];
  const shifted = values.flatMap((value, j) =>
    signs.map((sign) => ({
      task: { ...task, parameters: values.with(j, value + sign * step) },
      weights: [[j, sign / signs.length / step] as const],
    })),
  );
  return [{ task, weights: isCentral ? [] : values.map((_, j) => [j, -1 / step] as const) }, ...shifted];
}

/**
 * Gives any estimator a `gradient`. All the shifted circuits of a call go in one batch, each with the task's shots.
 * `details.gradient` has the `method` and the number of `circuits`.
 */
export function withGradient(backend: Estimator, { method = 'auto', step }: GradientOptions = {}): GradientEstimator {
  if (!['auto', 'adjoint', 'shift', 'central', 'forward'].includes(method))
    throw new QError('INVALID_ARGUMENT', `There is no gradient method "${method}".`);
  checkPositive({ step: step ?? 1 });
  const adjoint = (backend as Partial<GradientEstimator>).gradient?.bind(backend);
  if (method === 'adjoint' && !adjoint)
    throw new QError('UNSUPPORTED', `${backend.id} has no adjoint method. Use shift.`);
  const lowered = new WeakMap<Circuit, Rotations>();
  const explained = (result: GradientResult, used: string, circuits: number): GradientResult => ({
    ...result,
    details: { ...result.details, gradient: { method: used, circuits } },
  });

  function stencilOf(task: EstimateTask): Stencil {
    if (method === 'central' || method === 'forward') return differenceStencil(task, method === 'central', step);
    if (!lowered.has(task.circuit)) lowered.set(task.circuit, asRotations(task.circuit));
    return shiftStencil(task, lowered.get(task.circuit)!);
  }

  async function gradient(tasks: readonly EstimateTask[], options?: RunOptions): Promise<GradientResult[]> {
    if (adjoint && (method === 'adjoint' || (method === 'auto' && tasks.every(isExact)))) {
      try {
        return (await adjoint(tasks, options)).map((result) => explained(result, 'adjoint', 1));
      } catch (error) {
        if (method === 'adjoint' || !(isQError(error, 'UNSUPPORTED') || isQError(error, 'STATE_TOO_LARGE')))
          throw error;
      }
    }
    const stencils = tasks.map(stencilOf);
    const results = await backend.estimate(
      stencils.flat().map(({ task }) => task),
      options,
    );
    return stencils.map((stencil, i) => {
      const own = results.splice(0, stencil.length);
      const gradients = tasks[i]!.observables.map((_, o) => {
        const row = tasks[i]!.circuit.parameters.map(() => 0);
        stencil.forEach(({ weights }, k) =>
          weights.forEach(([j, weight]) => (row[j]! += weight * own[k]!.estimates[o]!.value)),
        );
        return row;
      });
      const result = { ...combineReports(own[0]!.backend, own), estimates: own[0]!.estimates, gradients };
      return explained(result, method === 'auto' ? 'shift' : method, stencil.length);
    });
  }

  return { id: backend.id, estimate: (tasks, options) => backend.estimate(tasks, options), gradient };
}
