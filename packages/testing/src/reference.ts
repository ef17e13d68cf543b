import { bindAll, dropFinalMeasurements, dropIdleQubits, withMeasurements } from '@q/circuit';
import { adjointMatrix, applyToRows, multiplyMatrices, splitFinalMeasurements, zeroMatrix } from '@q/circuit/internal';
import { createRandom, QError, resolveSeed } from '@q/core';
import type { Backend, Circuit, ComplexVector, Matrix, ParameterValues, PauliSum, Sampler, Target } from '@q/core';
import { checkInteger, createPause, memoryFromCounts, randomMultinomial } from '@q/core/internal';
import { backendFrom } from '@q/ops';
import { allBranches, letterMatrix } from './ensemble.js';

/** The final amplitudes, global phase included, before any final measurements. Qubit k is bit k of an index. */
export function referenceState(circuit: Circuit, values?: ParameterValues): ComplexVector {
  const branches = allBranches(dropFinalMeasurements(bindAll(circuit, values)));
  const { re, im, cols } = branches[0]!.state;
  if (branches.length > 1 || cols > 1) throw new QError('INVALID_CIRCUIT', 'This circuit ends in a mixed state.');
  return { re, im };
}

/** The final density matrix, before any final measurements. */
export function referenceDensityMatrix(circuit: Circuit, values?: ParameterValues): Matrix {
  const branches = allBranches(dropFinalMeasurements(bindAll(circuit, values)));
  const density = zeroMatrix(2 ** circuit.numQubits);
  for (const { state } of branches) {
    const { re, im } = multiplyMatrices(state, adjointMatrix(state));
    re.forEach((x, i) => (density.re[i]! += x));
    im.forEach((x, i) => (density.im[i]! += x));
  }
  return density;
}

/** The chance of each outcome that a sampler may return. Idle qubits cost nothing. */
export function referenceProbabilities(circuit: Circuit, values?: ParameterValues): Record<string, number> {
  const measured = dropIdleQubits(withMeasurements(bindAll(circuit, values))).circuit;
  const { body, measurements } = splitFinalMeasurements(measured);
  const chances: Record<string, number> = {};
  for (const { bits, state } of allBranches({ ...measured, instructions: body })) {
    const outcome = bits.slice(0, measured.numClbits);
    for (let row = 0; row < state.rows; row++) {
      let chance = 0;
      for (let i = row * state.cols; i < (row + 1) * state.cols; i++) chance += state.re[i]! ** 2 + state.im[i]! ** 2;
      if (chance < 1e-24) continue;
      for (const { qubits, clbit } of measurements) outcome[clbit] = (row >> qubits[0]) & 1;
      const key = outcome.join('');
      chances[key] = (chances[key] ?? 0) + chance;
    }
  }
  return chances;
}

/** The exact expectation value, before any final measurements. Idle qubits cost nothing. */
export function referenceExpectation(circuit: Circuit, observable: PauliSum, values?: ParameterValues): number {
  const observed = observable.terms.flatMap(({ qubits }) => qubits);
  const reduced = dropIdleQubits(dropFinalMeasurements(bindAll(circuit, values)), observed);
  let total = 0;
  for (const { state } of allBranches(reduced.circuit)) {
    for (const { qubits, paulis, coefficient } of observable.terms) {
      const image = qubits.reduce(
        (partial, qubit, j) => applyToRows(letterMatrix(paulis[j]!), [reduced.qubits.indexOf(qubit)], partial),
        state,
      );
      total += coefficient.re * state.re.reduce((sum, x, i) => sum + x * image.re[i]! + state.im[i]! * image.im[i]!, 0);
    }
  }
  return total;
}

/** A slow, obvious backend for any circuit. `target` overrides what it advertises; it enforces none of that. */
export function referenceBackend({
  id = 'reference',
  target,
}: { id?: string; target?: Partial<Target> } = {}): Backend {
  const features = { midCircuitMeasurement: true, reset: true, conditions: true };
  const sampler: Sampler = {
    id,
    target: async () => ({ name: id, numQubits: 20, features, ...target }),
    async sample(tasks, { seed, signal } = {}) {
      const [root, pause] = [resolveSeed(seed), createPause(signal)];
      const results = [];
      for (const { circuit, parameters, shots, memory } of tasks) {
        await pause();
        checkInteger('shots', shots, 1);
        const random = createRandom(root, 'task', results.length);
        const chances = referenceProbabilities(circuit, parameters);
        const drawn = randomMultinomial(random, shots, Object.values(chances));
        const counts = Object.fromEntries(
          Object.keys(chances).flatMap((bits, i) => (drawn[i] ? [[bits, drawn[i]]] : [])),
        );
        const registers = withMeasurements(circuit).clbitRegisters;
        const report = { backend: id, shots, warnings: [] };
        results.push({ ...report, counts, registers, ...(memory && { memory: memoryFromCounts(counts, random) }) });
      }
      return results;
    },
  };
  return backendFrom(sampler, {
    async exact(tasks, { signal } = {}) {
      await createPause(signal)();
      return tasks.map(({ circuit, parameters, observables }) => ({
        backend: id,
        shots: 0,
        warnings: [],
        estimates: observables.map((sum) => ({ value: referenceExpectation(circuit, sum, parameters), stdError: 0 })),
      }));
    },
  });
}
