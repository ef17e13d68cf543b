import { bindAll, createCircuit, dropFinalMeasurements, gate, isOperation } from '@q/circuit';
import { isDirective } from '@q/circuit/internal';
import { combineReports, QError } from '@q/core';
import type { EstimateTask, Estimator, GateName, Instruction, Operation, RunOptions, RunReport } from '@q/core';
import { pauliSum } from '@q/ops';
import { asRotations, axisOf, isVariable } from './rotations.js';

/**
 * The quantum Fisher information F_ij = 4·Re(⟨∂iψ|∂jψ⟩ − ⟨∂iψ|ψ⟩⟨ψ|∂jψ⟩) of a circuit of gates, on any estimator. It is the
 * covariance of the rotations' generators: K rotations take K(K + 1)/2 circuits, with one more qubit for a Hadamard test.
 */
export async function quantumFisherInformation(
  backend: Estimator,
  { circuit, parameters, ...budget }: Omit<EstimateTask, 'observables'>,
  options?: RunOptions,
): Promise<RunReport & { readonly matrix: number[][] }> {
  const unitary = dropFinalMeasurements(circuit);
  if (!unitary.instructions.every((part) => isOperation(part) || isDirective(part)))
    throw new QError('UNSUPPORTED', 'The quantum Fisher information needs a circuit of gates alone.');
  const rotations = asRotations(unitary);
  const { angles, slopes } = rotations.at(parameters);
  const { instructions } = bindAll(rotations.circuit, angles);
  const probe = circuit.numQubits;
  const axes = rotations.circuit.instructions.flatMap((part, at) =>
    isVariable(part) ? [{ at, qubits: part.qubits, paulis: axisOf(part as Operation)! }] : [],
  );
  const task = (numQubits: number, steps: Instruction[], paulis: string, qubits: readonly number[]): EstimateTask => ({
    ...budget,
    circuit: createCircuit({ numQubits, instructions: steps }),
    observables: [pauliSum([{ paulis, qubits }])],
  });
  const pairs = axes.flatMap((_, l) => Array.from({ length: l }, (_x, k) => [k, l] as const));
  const tests = pairs.map(([k, l]) => {
    const [early, late] = [axes[k]!, axes[l]!];
    const kicks = [...early.paulis].flatMap((letter, j) =>
      letter === 'I' ? [] : [gate(`c${letter.toLowerCase()}` as GateName, [probe, early.qubits[j]!])],
    );
    const steps = [
      gate('h', [probe]),
      ...instructions.slice(0, early.at),
      ...kicks,
      ...instructions.slice(early.at, late.at),
    ];
    return task(probe + 1, steps, `${late.paulis}X`, [...late.qubits, probe]);
  });
  const results = await backend.estimate(
    [...axes.map(({ at, paulis, qubits }) => task(probe, instructions.slice(0, at), paulis, qubits)), ...tests],
    options,
  );
  const values = results.map(({ estimates }) => estimates[0]!.value);
  const matrix = circuit.parameters.map(() => circuit.parameters.map(() => 0));
  const add = (k: number, l: number, product: number): void => {
    for (const [i, a] of slopes[k]!)
      for (const [j, b] of slopes[l]!) matrix[i]![j]! += a * b * (product - values[k]! * values[l]!);
  };
  axes.forEach((_, k) => add(k, k, 1));
  pairs.forEach(([k, l], p) => {
    add(k, l, values[axes.length + p]!);
    add(l, k, values[axes.length + p]!);
  });
  return { ...combineReports(backend.id, results), matrix };
}
