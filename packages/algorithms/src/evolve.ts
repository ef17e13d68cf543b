import { circuit, dropFinalMeasurements } from '@q/circuit';
import { QError } from '@q/core';
import type { Circuit, Estimate, EstimateTask, Estimator, PauliSum, RunOptions } from '@q/core';
import { checkInteger } from '@q/core/internal';
import { addEvolution, checkHamiltonians } from './ansatz.js';
import { runWorkflow } from './workflow.js';
import type { WorkflowReport } from './workflow.js';

/** A Hamiltonian, and the steps of its product formula. */
export interface TrotterOptions {
  /** Constant, or a function of the time. ħ is 1. */
  readonly hamiltonian: PauliSum | ((time: number) => PauliSum);
  /** Prepares the state at time 0. By default it is |0…0⟩. */
  readonly initial?: Circuit;
  readonly dt: number;
  readonly steps: number;
  /** The error falls as dt to this power. By default 2. */
  readonly order?: 1 | 2 | 4;
}

/** What `evolve` runs, and what it measures after each step. */
export interface EvolveOptions extends TrotterOptions, RunOptions, Omit<EstimateTask, 'circuit' | 'parameters'> {
  readonly backend: Estimator;
}

/** The observables' values at each time. */
export interface EvolveResult extends WorkflowReport {
  /** From time 0. The error bars leave out the Trotter error: halve `dt` to see it. */
  readonly history: readonly { readonly time: number; readonly estimates: readonly Estimate[] }[];
}

const MAX_STEPS = 100_000;
const STEPS_PER_BATCH = 32;

/** The circuit after each step, from none. */
function* trotterSteps({ hamiltonian, initial, dt, steps, order = 2 }: TrotterOptions): Generator<() => Circuit> {
  checkInteger('steps', steps, 0, MAX_STEPS);
  if (!Number.isFinite(dt) || ![1, 2, 4].includes(order))
    throw new QError('INVALID_ARGUMENT', 'dt must be a number, and order 1, 2 or 4.');
  const at = typeof hamiltonian === 'function' ? hamiltonian : () => hamiltonian;
  const numQubits = initial?.numQubits ?? at(0).numQubits;
  const builder = circuit(numQubits, initial?.numClbits);
  if (initial) builder.append(dropFinalMeasurements(initial));
  // Suzuki's five second-order steps, of which the middle one goes backwards.
  const outer = 1 / (4 - Math.cbrt(4));
  const shares = order === 4 ? [outer, outer, 1 - 4 * outer, outer, outer] : [1];
  yield () => builder.build();
  for (let step = 0; step < steps; step++) {
    let time = step * dt;
    for (const share of shares) {
      const sum = at(time + (share * dt) / 2);
      checkHamiltonians(numQubits, [sum]);
      const [most, last] = [sum.terms.slice(0, -1), sum.terms.slice(-1)];
      addEvolution(builder, most, order === 1 ? dt : (share * dt) / 2);
      addEvolution(builder, last, share * dt);
      if (order > 1) addEvolution(builder, most.reverse(), (share * dt) / 2);
      time += share * dt;
    }
    yield () => builder.build();
  }
}

/** The product formula for the whole evolution, up to a global phase. */
export function trotterCircuit(options: TrotterOptions): Circuit {
  return [...trotterSteps(options)].at(-1)!();
}

/** The observables after each step of an evolution in real time. */
export function evolve(options: EvolveOptions): Promise<EvolveResult> {
  const { backend, observables, shots, precision, dt, steps } = options;
  return runWorkflow(options, async (workflow) => {
    const history: EvolveResult['history'][number][] = [];
    const tasks: EstimateTask[] = [];
    for (const soFar of trotterSteps(options)) {
      tasks.push({ circuit: soFar(), observables, shots, precision });
      if (tasks.length < STEPS_PER_BATCH && history.length + tasks.length <= steps) continue;
      for (const { estimates } of await workflow.batch(`step ${history.length}`, (run) =>
        backend.estimate(tasks.splice(0), run),
      ))
        history.push({ time: history.length * dt, estimates });
      workflow.progress('evolving', history.length, steps + 1);
    }
    return { history };
  });
}
