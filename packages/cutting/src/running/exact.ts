import { gate } from '@q/circuit';
import { ifBlock } from '@q/circuit/internal';
import type { Circuit, ClassicalExpression, Estimate, EstimateTask, Instruction, PauliSum } from '@q/core';
import { variantCircuit } from '../experiment/circuits.js';
import type { Experiment } from '../experiment/experiment.js';
import { poolFeatures, valuesOf } from '../sewing/estimates.js';
import { tensorsOf, weightingOf } from '../sewing/weighting.js';

/** A task whose observables are some of a variant's readings. */
export interface ExactTask extends EstimateTask {
  readonly variant: number;
  readonly readings: readonly number[];
}

function parityOf(qubits: readonly number[], numQubits: number): PauliSum {
  const sorted = qubits.toSorted((a, b) => a - b);
  return { numQubits, terms: [{ qubits: sorted, paulis: 'Z'.repeat(sorted.length), coefficient: { re: 1, im: 0 } }] };
}

function xorOf(clbits: readonly number[]): ClassicalExpression {
  return clbits
    .map((clbit): ClassicalExpression => ({ kind: 'bits', clbits: [clbit] }))
    .reduce((left, right) => ({ kind: 'binary', op: '^', left, right }));
}

/** The circuit without the measurements at its very end, and the qubit that each of those read. */
function unmeasured(circuit: Circuit): { body: Instruction[]; qubitOf: Map<number, number> } {
  const body = [...circuit.instructions];
  const qubitOf = new Map<number, number>();
  const read = new Set<number>();
  for (let last = body.at(-1); last?.kind === 'measure' && !read.has(last.qubits[0]); last = body.at(-1)) {
    qubitOf.set(last.clbit, last.qubits[0]);
    read.add(last.qubits[0]);
    body.pop();
  }
  return { body, qubitOf };
}

/**
 * An estimator knows nothing of classical bits. So the parity of those measured on the way is copied onto a qubit that
 * the reading ends on, or onto one that is reset for the purpose.
 */
function tasksOf(circuit: Circuit, variant: number, readings: readonly (readonly number[])[]): ExactTask[] {
  const { body, qubitOf } = unmeasured(circuit);
  const tasks = new Map<string, ExactTask & { readings: number[]; observables: PauliSum[] }>();
  readings.forEach((bits, reading) => {
    const early = bits.filter((bit) => !qubitOf.has(bit));
    const qubits = bits.flatMap((bit) => qubitOf.get(bit) ?? []);
    const key = early.length === 0 ? '' : `${early} ${qubits[0]}`;
    if (!tasks.has(key)) {
      const instructions = [...body];
      if (qubits.length === 0) instructions.push({ kind: 'reset', qubits: [0] });
      if (early.length > 0) instructions.push(ifBlock(xorOf(early), [gate('x', [qubits[0] ?? 0])]));
      tasks.set(key, { circuit: { ...circuit, instructions }, variant, readings: [], observables: [] });
    }
    tasks.get(key)!.readings.push(reading);
    tasks.get(key)!.observables.push(parityOf(qubits.length > 0 ? qubits : [0], circuit.numQubits));
  });
  return [...tasks.values()];
}

/**
 * Tasks whose exact answers are the readings' means. What cut gates measure is deferred to spare qubits, which every
 * simulator can run, unless that would pass `maxWidth` and the backend has `conditions`.
 */
export function exactTasks(
  { plan, decompositions, variants, readings }: Experiment,
  maxWidth: number,
  conditions: boolean,
): ExactTask[] {
  return variants.flatMap((variant, i) => {
    const wide = variantCircuit(plan, decompositions, variant, true);
    const circuit =
      wide.numQubits > maxWidth && conditions ? variantCircuit(plan, decompositions, variant, false) : wide;
    return tasksOf(circuit, i, readings[i]!.bits);
  });
}

/** The observables, from the answers to `exactTasks`. */
export function exactEstimates(
  experiment: Experiment,
  tasks: readonly ExactTask[],
  answers: readonly (readonly Estimate[])[],
): Estimate[] {
  const tallies = experiment.variants.map(() => ({ shots: 1, means: [] as number[] }));
  tasks.forEach(({ variant, readings }, i) =>
    readings.forEach((reading, j) => (tallies[variant]!.means[reading] = answers[i]![j]!.value)),
  );
  const weighting = weightingOf(
    experiment,
    tallies.map(({ shots }) => shots),
  );
  const tensors = tensorsOf(experiment, weighting, poolFeatures(experiment, weighting, tallies));
  return valuesOf(experiment, tensors).map((value) => ({ value, stdError: 0 }));
}
