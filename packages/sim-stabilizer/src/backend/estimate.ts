import { dropFinalMeasurements, requiredFeatures } from '@q/circuit';
import type { EstimateResult, EstimateTask, Instruction, NoiseModel, RunOptions } from '@q/core';
import { createPause } from '@q/core/internal';
import { READOUT_IGNORED } from '@q/noise/internal';
import { DAMPING_BATCH, dampingFactors, isLinear } from '../frames/damping.js';
import { encode } from '../program/encode.js';
import { pauliTargets } from '../program/operations.js';
import { Tableau } from '../tableau/tableau.js';
import { relevantInstructions, visitBranches } from './branches.js';
import { framesDetails, reportOf } from './method.js';
import type { Method, StabilizerDetails } from './method.js';
import { prepare } from './prepare.js';
import type { Prepared } from './prepare.js';
import { rehearse } from './rehearse.js';
import { toFrames } from './to-frames.js';
import type { FrameCircuit } from './to-frames.js';

/** A task's circuit, and every term of its observables as targets. */
export interface Estimation extends Prepared {
  readonly products: readonly (readonly number[])[];
  readonly instructions: () => readonly Instruction[];
}

interface Means {
  readonly means: Float64Array;
  readonly details: StabilizerDetails;
}

export function prepareEstimation(task: EstimateTask, noise: NoiseModel | undefined): Estimation {
  const terms = task.observables.flatMap(({ terms }) => terms);
  const observed = new Set(terms.flatMap(({ qubits }) => qubits));
  const prepared = prepare(task, dropFinalMeasurements(task.circuit), noise, observed);
  const { circuit, place } = prepared;
  return {
    ...prepared,
    products: terms.map(({ paulis, qubits }) => pauliTargets(paulis, qubits.map(place))),
    instructions: () =>
      relevantInstructions({ ...circuit, numClbits: 0 }, circuit.instructions, Array.from(observed, place)),
  };
}

async function byFrames(
  { engine }: Method,
  { circuit, products }: Estimation,
  frames: FrameCircuit,
  signal?: AbortSignal,
): Promise<Means> {
  const { ops, error } = frames;
  const program = encode(ops, circuit.numQubits, { keepState: true });
  const tableau = new Tableau(engine, program.numQubits);
  let means: Float64Array;
  try {
    await tableau.run(program, signal);
    means = Float64Array.from(products, (targets) => tableau.expectation(targets));
  } finally {
    tableau.dispose();
  }
  const pause = createPause(signal);
  const damped = ops.every(({ kind }) => kind === 'gates') ? [] : [...means.keys()].filter((i) => means[i] !== 0);
  for (let first = 0; first < damped.length; first += DAMPING_BATCH) {
    const batch = damped.slice(first, first + DAMPING_BATCH);
    const factors = dampingFactors(
      ops,
      program,
      batch.map((i) => products[i]!),
    );
    batch.forEach((i, k) => (means[i]! *= factors[k]!));
    await pause();
  }
  return { means, details: framesDetails(error) };
}

async function byBranches(method: Method, estimation: Estimation, signal?: AbortSignal): Promise<Means> {
  const { circuit, products } = estimation;
  const { rotations, error } = estimation.survey(method);
  const instructions = estimation.instructions();
  if (rotations > 0 && !requiredFeatures(circuit).conditions)
    rehearse(method, circuit.numQubits, instructions, () => {});
  const means = new Float64Array(products.length);
  const pause = createPause(signal);
  const denseQubits = await visitBranches(
    method,
    estimation,
    { instructions, signal },
    async (state, _, probability) => {
      for (const [i, targets] of products.entries()) {
        means[i]! += probability * state.expectation(targets);
        if (state.blocks.length > 0) await pause();
      }
    },
  );
  return { means, details: { method: 'branches', error, rotations, denseQubits } };
}

/** The exact means of a task's observables, over all results and errors. */
export async function estimateExactly(
  method: Method,
  task: EstimateTask,
  { signal }: RunOptions,
): Promise<EstimateResult> {
  const estimation = prepareEstimation(task, method.noise);
  const { circuit, readout } = estimation;
  const frames = toFrames(circuit, readout, { angleTolerance: method.angleTolerance, report: false });
  const { means, details } = await (frames?.ops.every(isLinear)
    ? byFrames(method, estimation, frames, signal)
    : byBranches(method, estimation, signal));
  const warnings = estimation.warnings.concat(readout.some(Boolean) ? [READOUT_IGNORED] : []);
  let next = 0;
  const estimates = task.observables.map(({ terms }) => ({
    value: terms.reduce((sum, { coefficient }) => sum + coefficient.re * means[next++]!, 0),
    stdError: 0,
  }));
  return { ...reportOf(method, 0, warnings, details), estimates };
}
