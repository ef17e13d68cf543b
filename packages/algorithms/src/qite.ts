import { circuit, dropFinalMeasurements } from '@q/circuit';
import { QError } from '@q/core';
import type { Circuit, EstimateTask, Estimator, PauliString, PauliSum, RunOptions } from '@q/core';
import { checkInteger } from '@q/core/internal';
import { createLinalgEngine } from '@q/linalg';
import { eighReal } from '@q/linalg/internal';
import { pauliSum } from '@q/ops';
import { multiplyStrings, sparseText } from '@q/ops/internal';
import { addEvolution } from './ansatz.js';
import { runWorkflow } from './workflow.js';
import type { WorkflowReport } from './workflow.js';

/** The Hamiltonian, backend and steps of `qite`. */
export interface QiteOptions extends RunOptions, Pick<EstimateTask, 'shots' | 'precision'> {
  readonly hamiltonian: PauliSum;
  readonly backend: Estimator;
  /** Prepares a state that overlaps the ground state. By default it is |0…0⟩. */
  readonly initial?: Circuit;
  /** In imaginary time. Keep it below one over the Hamiltonian's width. */
  readonly dt: number;
  readonly steps: number;
  /** A step is made of rotations on up to this many qubits. By default all of up to 3, and otherwise 2. */
  readonly maxWeight?: number;
}

/** The energy that imaginary time reached, and the circuit that prepares that state. */
export interface QiteResult extends WorkflowReport {
  readonly energy: number;
  readonly stdError: number;
  /** The energy before each step, and after the last. */
  readonly history: readonly number[];
  /** Prepares the final state. */
  readonly circuit: Circuit;
}

const MAX_GENERATORS = 400;

function* stringsOn(
  numQubits: number,
  maxWeight: number,
  start: PauliString = { qubits: [], paulis: '' },
): Generator<PauliString> {
  for (let qubit = (start.qubits.at(-1) ?? -1) + 1; qubit < numQubits && start.qubits.length < maxWeight; qubit++) {
    for (const letter of 'XYZ') {
      const longer = { qubits: [...start.qubits, qubit], paulis: start.paulis + letter };
      yield longer;
      yield* stringsOn(numQubits, maxWeight, longer);
    }
  }
}

/**
 * Quantum imaginary time evolution (Motta et al., Nature Physics 16, 205). Each step applies exp(−i·dt·Σ a_I σ_I), where
 * Σ_J Re⟨σ_I σ_J⟩ a_J = Im⟨σ_I H⟩, which is the unitary nearest in effect to exp(−dt·H).
 */
export function qite(options: QiteOptions): Promise<QiteResult> {
  return runWorkflow(options, async (workflow) => {
    const { hamiltonian, backend, initial, dt, steps, shots, precision } = options;
    const numQubits = initial?.numQubits ?? hamiltonian.numQubits;
    const { maxWeight = numQubits <= 3 ? 3 : 2 } = options;
    checkInteger('steps', steps, 0);
    checkInteger('maxWeight', maxWeight, 1);
    if (!(dt > 0 && Number.isFinite(dt)))
      throw new QError('INVALID_ARGUMENT', `dt must be a positive number, not ${dt}.`);
    const pool: PauliString[] = [];
    for (const string of stringsOn(numQubits, maxWeight))
      if (pool.push(string) > MAX_GENERATORS)
        throw new QError('LIMIT_EXCEEDED', `A step would need over ${MAX_GENERATORS} rotations. Lower maxWeight.`);

    // Each distinct string is measured once, after the energy.
    const [observables, places] = [[hamiltonian], new Map<string, number>()];
    /** The real part of a·b, or with `turn` 1 its imaginary part, as a sign and a place among the observables. */
    const partOf = (a: PauliString, b: PauliString, turn: number): [sign: number, place: number] => {
      const { product, quarterTurns } = multiplyStrings(a, b);
      const sign = [1, 0, -1, 0][(quarterTurns + 4 - turn) % 4]!;
      const key = sparseText(product);
      if (sign !== 0 && !places.has(key)) places.set(key, observables.push(pauliSum([product], numQubits)) - 1);
      return [sign, places.get(key) ?? 0];
    };
    const overlaps = pool.flatMap((a) => pool.map((b) => partOf(a, b, 0)));
    const forces = pool.map((a) => hamiltonian.terms.map((term) => partOf(a, term, 1)));

    const [builder, engine, history] = [
      circuit(numQubits, initial?.numClbits),
      createLinalgEngine({ threads: 1 }),
      [] as number[],
    ];
    if (initial) builder.append(dropFinalMeasurements(initial));
    for (let step = 0; ; step++) {
      const task = {
        circuit: builder.build(),
        observables: step < steps ? observables : [hamiltonian],
        shots,
        precision,
      };
      const { estimates } = (await workflow.batch(`step ${step}`, (run) => backend.estimate([task], run)))[0]!;
      const { value: energy, stdError } = estimates[0]!;
      history.push(energy);
      workflow.progress('evolving', step, steps);
      if (step === steps) {
        const rose = history.some(
          (value, i) => value - history[i - 1]! > 5 * stdError + 1e-3 * (Math.abs(history[0]! - energy) + 1e-6),
        );
        if (rose)
          workflow.include({
            warnings: [{ code: 'NOT_CONVERGED', message: 'The energy rose in a step. Use a smaller dt.' }],
          });
        return { energy, stdError, history, circuit: task.circuit };
      }
      const read = ([sign, place]: [number, number]): number => sign * estimates[place]!.value;
      const force = forces.map((parts) =>
        parts.reduce((sum, part, t) => sum + hamiltonian.terms[t]!.coefficient.re * read(part), 0),
      );
      const { values, vectors } = eighReal(engine, Float64Array.from(overlaps, read));
      // Directions that the state does not feel are noise, and are left out.
      const floor = Math.max(
        1e-6,
        3 * Math.sqrt(pool.length) * estimates.slice(1).reduce((most, one) => Math.max(most, one.stdError), 0),
      );
      const n = pool.length;
      const weights = values.map((value, k) =>
        value > floor ? force.reduce((sum, f, i) => sum + f * vectors[i * n + k]!, 0) / value : 0,
      );
      const terms = pool.map((string, i) => ({
        ...string,
        coefficient: { re: weights.reduce((sum, w, k) => sum + w * vectors[i * n + k]!, 0), im: 0 },
      }));
      addEvolution(
        builder,
        terms.filter(({ coefficient }) => Math.abs(coefficient.re * dt) > 1e-12),
        dt,
      );
    }
  });
}
