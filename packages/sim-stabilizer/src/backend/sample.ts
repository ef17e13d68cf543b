import { requiredFeatures } from '@q/circuit';
import { splitFinalMeasurements } from '@q/circuit/internal';
import { createRandom } from '@q/core';
import type { Circuit, Counts, Instruction, Measure, SampleResult, SampleTask } from '@q/core';
import { memoryFromCounts } from '@q/core/internal';
import { misreadCounts } from '@q/noise';
import { drawOutcomes } from '../extended/draw.js';
import { outcomeLaw } from '../extended/final-measurements.js';
import type { OutcomeLaw } from '../extended/final-measurements.js';
import type { ExtendedState } from '../extended/state.js';
import { chunkPacer } from '../frames/chunks.js';
import { sampleCounts, Tally } from '../frames/counts.js';
import { encode } from '../program/encode.js';
import { referenceResults } from '../tableau/tableau.js';
import { relevantInstructions, visitBranches } from './branches.js';
import { framesDetails, reportOf } from './method.js';
import type { Method, StabilizerDetails, TaskOptions } from './method.js';
import { prepareMeasured } from './prepare.js';
import type { Prepared } from './prepare.js';
import { isConstant } from './record-logic.js';
import { rehearse } from './rehearse.js';
import { toFrames } from './to-frames.js';
import type { FrameCircuit } from './to-frames.js';

type Run = (shots: number, options: TaskOptions) => Promise<{ counts: Counts; details: StabilizerDetails }>;

/** Frames take time for each shot. Past this many, a circuit with nothing but final measurements draws them in bulk. */
const MAX_STATIC_FRAMES = 16_777_216;

function byFrames({ engine, id }: Method, numQubits: number, { ops, clbits, error }: FrameCircuit): Run {
  const program = encode(ops, numQubits);
  let known: Uint8Array | undefined;
  return async (shots, options) => {
    const reference = (known ??= await referenceResults(engine, program, options.signal));
    const inverted = Uint8Array.from(clbits, (bit) => (isConstant(bit) ? bit : reference[(bit >> 1) - 1]! ^ (bit & 1)));
    const job = { program, reference, shots, seed: options.seed };
    const pace = chunkPacer(shots, options, id);
    const counts = await sampleCounts(engine, job, { table: 'detectors', inverted }, clbits.length, pace);
    return { counts, details: framesDetails(error) };
  };
}

/** What the branches run through, and the measurements that are drawn all at once at the end of each. */
export function splitForSampling(circuit: Circuit): {
  instructions: readonly Instruction[];
  measurements: readonly Measure[];
} {
  const { body, measurements } = splitFinalMeasurements(circuit);
  const measured = measurements.map(({ qubits }) => qubits[0]);
  return { instructions: relevantInstructions(circuit, body, measured), measurements };
}

function byBranches(method: Method, prepared: Prepared): Run {
  const { circuit, readout } = prepared;
  const { rotations, error } = prepared.survey(method);
  const { instructions, measurements } = splitForSampling(circuit);
  const canRehearse = rotations > 0 && !requiredFeatures(circuit).conditions;
  return async (shots, options) => {
    const lawOf = (state: ExtendedState, bits: Uint8Array, share: number): OutcomeLaw =>
      outcomeLaw(state, measurements, bits.subarray(0, circuit.numClbits), share);
    if (canRehearse) {
      rehearse(method, circuit.numQubits, instructions, (state) =>
        lawOf(state, new Uint8Array(circuit.numClbits), shots),
      );
    }
    const random = createRandom(options.seed);
    const pace = chunkPacer(shots, options, method.id);
    const tally = new Tally();
    const pause = (): Promise<void> => pace(tally.shots);
    const walk = { instructions, signal: options.signal, sampling: { shots, random } };
    const denseQubits = await visitBranches(method, prepared, walk, (state, bits, share) =>
      drawOutcomes(lawOf(state, bits, share), share, tally, { random, pause, ledger: state.ledger }),
    );
    const counts = misreadCounts(tally.counts, measurements, readout, random);
    return { counts, details: { method: 'branches', error, rotations, denseQubits } };
  };
}

/** Chooses the method for a task's circuit and parameters, and does all that does not depend on the shots or the seed. */
export function prepareSampling(
  method: Method,
  source: SampleTask,
): (task: SampleTask, options: TaskOptions) => Promise<SampleResult> {
  const prepared = prepareMeasured(source, method.noise);
  const { circuit, readout, warnings } = prepared;
  const frames = toFrames(circuit, readout, { angleTolerance: method.angleTolerance, report: true });
  const run = frames ? byFrames(method, circuit.numQubits, frames) : byBranches(method, prepared);
  // Gates, one run of measurements, and the reported bits.
  const isStatic = frames?.ops.slice(0, -2).every(({ kind }) => kind === 'gates');
  return async ({ shots, memory }, options) => {
    const { counts, details } = await (isStatic && shots > MAX_STATIC_FRAMES ? byBranches(method, prepared) : run)(
      shots,
      options,
    );
    return {
      ...reportOf(method, shots, warnings, details),
      counts,
      registers: circuit.clbitRegisters,
      ...(memory && { memory: memoryFromCounts(counts, createRandom(options.seed, 'memory')) }),
    };
  };
}
