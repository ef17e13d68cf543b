import { QError } from '@q/core';
import type { RunOptions } from '@q/core';
import { createPause } from '@q/core/internal';
import { checkHermitian } from './hermitian.js';
import { Integrator } from './integrator.js';
import type { IntegratorOptions } from './integrator.js';
import { checkSameModes, drift, lindbladian } from './operator.js';
import type { Operator } from './operator.js';
import { checkNormalised, toMixed } from './state.js';
import type { SystemState } from './state.js';
import { withWorkspace } from './workspace.js';

/** ħ is 1. */
export interface OpenSystem {
  readonly hamiltonian: Operator;
  /** Lindblad's operators. Each holds the square root of its rate. */
  readonly jumps?: readonly Operator[];
}

/** Where an evolution starts, and what it reports at which times. */
export interface EvolutionOptions extends IntegratorOptions, Omit<RunOptions, 'seed'> {
  /** The state at the first of `times`. */
  readonly initial: SystemState;
  /** When to report, in order. They do not affect the steps. */
  readonly times: readonly number[];
  /** Hermitian operators. */
  readonly observables?: readonly Operator[];
  /** Also return the state at each time. */
  readonly keepStates?: boolean;
  /** By default, one for each processor. The result does not depend on it. */
  readonly threads?: number;
}

/** The observables at each time, and the last state. */
export interface EvolutionResult {
  /** `expectations[i][k]` is observable i at time k. */
  readonly expectations: readonly (readonly number[])[];
  /** At the last time. */
  readonly state: SystemState;
  readonly states?: readonly SystemState[];
  readonly steps: number;
}

/** Refuses times out of order, a state that is not normalised, and a Hamiltonian or observable that is not Hermitian. */
export async function checkEvolution(
  hamiltonian: Operator,
  { initial, times, observables = [], parameters }: EvolutionOptions,
): Promise<void> {
  if (times.length === 0 || !times.every((time, k) => Number.isFinite(time) && !(time < times[k - 1]!)))
    throw new QError('INVALID_ARGUMENT', 'times must be one or more finite numbers, in ascending order.');
  const dims = checkSameModes([hamiltonian, initial, ...observables]);
  checkNormalised(initial);
  await withWorkspace(dims, false, 1, async (space) => {
    const vectors = [space.vector(), space.vector(), space.vector()];
    for (const [i, operator] of [hamiltonian, ...observables].entries()) {
      const action = space.load(operator);
      // Unround shares of the interval, at which no drive is likely to vanish.
      for (const share of [0.1372, 0.5413, 0.8731])
        checkHermitian(
          space,
          action.set(times[0]! + share * (times.at(-1)! - times[0]!), parameters),
          i ? `Observable ${i}` : 'The Hamiltonian',
          vectors,
        );
    }
  });
}

/** Solves dx/dt = generator·x, with no check that it is physical. */
export function propagate(generator: Operator, options: EvolutionOptions): Promise<EvolutionResult> {
  const { initial, times, observables = [], keepStates, parameters, threads, signal, onProgress } = options;
  return withWorkspace(initial.dims, initial.mixed ?? false, threads, async (space) => {
    const integrator = new Integrator(space, space.load(generator), options);
    const actions = observables.map((observable) => space.load(observable));
    const [expectations, states, pause] = [actions.map((): number[] => []), [] as SystemState[], createPause(signal)];
    const [first, last] = [times[0]!, times.at(-1)!];
    space.write(integrator.state, initial);
    integrator.restart(first);
    for (const time of times) {
      while (integrator.time < time) {
        await pause();
        integrator.advance(last);
        onProgress?.({ stage: 'integrating', done: integrator.time - first, total: last - first });
      }
      const vector = integrator.at(time);
      actions.forEach((action, i) => expectations[i]!.push(space.expectation(action.set(time, parameters), vector).re));
      if (keepStates) states.push(space.read(vector));
    }
    return {
      expectations,
      state: space.read(integrator.state),
      steps: integrator.steps,
      ...(keepStates && { states }),
    };
  });
}

/** Solves i·dψ/dt = H(t)·ψ, or von Neumann's equation for a mixed state. */
export async function solveSchrodinger(
  options: EvolutionOptions & Pick<OpenSystem, 'hamiltonian'>,
): Promise<EvolutionResult> {
  if ((options as OpenSystem).jumps?.length)
    throw new QError('INVALID_ARGUMENT', 'Jumps need solveLindblad or solveTrajectories.');
  await checkEvolution(options.hamiltonian, options);
  return propagate((options.initial.mixed ? lindbladian : drift)(options.hamiltonian), options);
}

/** Solves Lindblad's master equation. */
export async function solveLindblad(options: EvolutionOptions & OpenSystem): Promise<EvolutionResult> {
  await checkEvolution(options.hamiltonian, options);
  return propagate(lindbladian(options.hamiltonian, options.jumps), { ...options, initial: toMixed(options.initial) });
}
