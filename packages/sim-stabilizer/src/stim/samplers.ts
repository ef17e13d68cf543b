import { MAX_WIDTH } from '@q/circuit/internal';
import { QError, resolveSeed, throwIfAborted } from '@q/core';
import type { RunOptions, SampleResult } from '@q/core';
import { checkInteger } from '@q/core/internal';
import { Engine } from '../engine.js';
import type { StabilizerResourceOptions } from '../engine.js';
import { chunkPacer, sampleChunks, shotBytes } from '../frames/chunks.js';
import type { Output } from '../frames/chunks.js';
import { sampleCounts } from '../frames/counts.js';
import type { Program } from '../program/encode.js';
import { referenceResults } from '../tableau/tableau.js';
import type { StimCircuit } from './circuit.js';
import { compileStim } from './compile.js';
import { stimSize } from './inspect.js';
import { asStimCircuit } from './parse.js';

/**
 * Stim's formats for shots. In `b8` a shot takes whole bytes, with bit i at bit i mod 8 of byte ⌊i/8⌋. In `01` it is a
 * line of ASCII digits.
 */
export type ShotFormat = 'b8' | '01';

/** Options of a Stim circuit's samplers. */
export interface ShotOptions extends RunOptions {
  /** By default `b8`. */
  readonly format?: ShotFormat | undefined;
}

/** Options of a `DetectorSampler`'s runs. */
export interface DetectorOptions extends ShotOptions {
  /** Also puts each shot's observables after its detectors. */
  readonly appendObservables?: boolean | undefined;
}

/** Shots one after another. A bit is 1 where a detector or observable differs from its value without noise. */
export interface DetectorShots {
  readonly shots: number;
  readonly detectors: Uint8Array;
  readonly observables: Uint8Array;
}

/** For each detector and observable, the share of shots in which it flipped. */
export interface DetectorRates {
  readonly detectors: Float64Array;
  readonly observables: Float64Array;
}

/** With one seed, all three methods see the same shots, and fewer shots are the first of more. */
export interface DetectorSampler {
  readonly numDetectors: number;
  readonly numObservables: number;
  sample(shots: number, options?: DetectorOptions): Promise<DetectorShots>;
  /** Yields batches of about a megabyte, each made when it is asked for. */
  stream(shots: number, options?: DetectorOptions): AsyncIterable<DetectorShots>;
  rates(shots: number, options?: RunOptions): Promise<DetectorRates>;
}

/** Shots one after another, each with its results in the order of the record. */
export interface MeasurementShots {
  readonly shots: number;
  readonly measurements: Uint8Array;
}

/** Samples the measurement results of one Stim circuit. */
export interface MeasurementSampler {
  readonly numMeasurements: number;
  sample(shots: number, options?: ShotOptions): Promise<MeasurementShots>;
  /** Yields batches of about a megabyte, each made when it is asked for. */
  stream(shots: number, options?: ShotOptions): AsyncIterable<MeasurementShots>;
  /** The results as any backend reports them, in one register `rec`. With none, every qubit is measured. */
  counts(shots: number, options?: RunOptions): Promise<SampleResult>;
}

/** A program, and the named tables to report of each shot. */
interface Request<Name extends string> {
  readonly engine: Engine;
  readonly program: Program;
  readonly tables: Record<Name, Omit<Output, 'form'> & { readonly bits: number }>;
}

type Shots<Name extends string> = { readonly shots: number } & Record<Name, Uint8Array>;

function start<Name extends string>({ engine, program, tables }: Request<Name>, shots: number, options: ShotOptions) {
  const { format = 'b8', seed, signal } = options;
  checkInteger('shots', shots, 1);
  if (format !== 'b8' && format !== '01') {
    throw new QError('INVALID_ARGUMENT', `format must be "b8" or "01", not ${JSON.stringify(format)}.`);
  }
  throwIfAborted(signal);
  const names = Object.keys(tables) as Name[];
  const outputs = names.map((name) => ({ ...tables[name], form: format }));
  return {
    chunks: sampleChunks(engine, { program, outputs, shots, seed: resolveSeed(seed) }),
    pace: chunkPacer(shots, options),
    strides: outputs.map(({ bits }) => shotBytes(bits, format)),
    named: (count: number, arrays: readonly Uint8Array[]) =>
      ({ shots: count, ...Object.fromEntries(names.map((name, i) => [name, arrays[i]])) }) as Shots<Name>,
  };
}

async function* stream<Name extends string>(
  request: Request<Name>,
  total: number,
  options: ShotOptions,
): AsyncIterable<Shots<Name>> {
  const { chunks, pace, named } = start(request, total, options);
  for (const { firstShot, shots, views } of chunks) {
    yield named(
      shots,
      views.map((view) => view.slice()),
    );
    await pace(firstShot + shots);
  }
}

async function sample<Name extends string>(
  request: Request<Name>,
  total: number,
  options: ShotOptions,
): Promise<Shots<Name>> {
  const { chunks, pace, strides, named } = start(request, total, options);
  request.engine.checkBytes(total * strides.reduce((a, b) => a + b), `${total} shots`, 'Use stream() for so many.');
  const arrays = strides.map((stride) => new Uint8Array(total * stride));
  for (const { firstShot, shots, views } of chunks) {
    views.forEach((view, i) => arrays[i]!.set(view, firstShot * strides[i]!));
    await pace(firstShot + shots);
  }
  return named(total, arrays);
}

async function rates(engine: Engine, program: Program, shots: number, options: RunOptions): Promise<DetectorRates> {
  throwIfAborted(options.signal);
  const pace = chunkPacer(shots, options);
  const outputs = [{ table: 'detectorsAndObservables', form: 'totals' }] as const;
  let byThread = new Float64Array();
  for (const chunk of sampleChunks(engine, { program, outputs, shots, seed: resolveSeed(options.seed) })) {
    const done = chunk.firstShot + chunk.shots;
    if (done === shots) byThread = new Float64Array(chunk.views[0]!.slice().buffer);
    await pace(done);
  }
  const totals = new Float64Array(program.numDetectors + program.numObservables);
  byThread.forEach((ones, i) => (totals[i % totals.length]! += ones));
  const shares = totals.map((ones) => ones / shots);
  return { detectors: shares.slice(0, program.numDetectors), observables: shares.slice(program.numDetectors) };
}

/** Prepares a Stim circuit, or its text, for sampling detection events. It needs no tableau, so any width will do. */
export function detectorSampler(circuit: StimCircuit | string, resources?: StabilizerResourceOptions): DetectorSampler {
  const engine = new Engine(resources);
  const program = compileStim(asStimCircuit(circuit));
  const { numDetectors, numObservables } = program;
  const request = ({ appendObservables }: DetectorOptions): Request<'detectors' | 'observables'> => ({
    engine,
    program,
    tables: {
      detectors: appendObservables
        ? { table: 'detectorsAndObservables', bits: numDetectors + numObservables }
        : { table: 'detectors', bits: numDetectors },
      observables: { table: 'observables', bits: numObservables },
    },
  });
  return {
    numDetectors,
    numObservables,
    sample: (shots, options = {}) => sample(request(options), shots, options),
    stream: (shots, options = {}) => stream(request(options), shots, options),
    rates: (shots, options = {}) => rates(engine, program, shots, options),
  };
}

/** Prepares a Stim circuit, or its text, for sampling its measurements. The first call runs it once on a tableau. */
export function measurementSampler(
  source: StimCircuit | string,
  resources?: StabilizerResourceOptions,
): MeasurementSampler {
  const engine = new Engine(resources);
  const circuit = asStimCircuit(source);
  const program = compileStim(circuit, { resultsOnly: true });
  const bits = program.numRecords;
  let reference: Uint8Array | undefined;
  const request = async (shots: number, { signal }: RunOptions): Promise<Request<'measurements'>> => {
    checkInteger('shots', shots, 1);
    throwIfAborted(signal);
    reference ??= await referenceResults(engine, program, signal);
    return { engine, program, tables: { measurements: { table: 'records', bits, inverted: reference } } };
  };
  return {
    numMeasurements: bits,
    sample: async (shots, options = {}) => sample(await request(shots, options), shots, options),
    async *stream(shots, options = {}) {
      yield* stream(await request(shots, options), shots, options);
    },
    async counts(shots, options = {}) {
      const measured = bits === 0 && withAllMeasured(circuit);
      if (measured) return measurementSampler(measured, resources).counts(shots, options);
      const backend = 'stabilizer';
      const { tables } = await request(shots, options);
      const job = { program, shots, seed: resolveSeed(options.seed) };
      const counts = await sampleCounts(engine, job, tables.measurements, bits, chunkPacer(shots, options, backend));
      const registers = bits > 0 ? [{ name: 'rec', start: 0, size: bits }] : [];
      return { backend, shots, warnings: [], counts, registers };
    },
  };
}

/** The circuit and then a measurement of each of its qubits, if it has any. */
function withAllMeasured(circuit: StimCircuit): StimCircuit | undefined {
  const { numQubits } = stimSize(circuit);
  checkInteger('The width of a circuit that measures nothing', numQubits, 0, MAX_WIDTH);
  const targets = Array.from({ length: numQubits }, (_, qubit) => ({ kind: 'qubit', qubit }) as const);
  return numQubits > 0 ? { instructions: [...circuit.instructions, { name: 'M', args: [], targets }] } : undefined;
}
