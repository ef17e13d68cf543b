import { createRandom, deriveSeed, QError, resolveSeed } from '@q/core';
import { checkInteger, plural } from '@q/core/internal';
import { Arena, Engine } from '../engine.js';
import type { StabilizerResourceOptions } from '../engine.js';
import type { Program } from '../program/encode.js';
import { BLOCK_SHOTS, ROW_BYTES } from '../program/opcodes.js';
import { LETTERS } from '../program/operations.js';
import { MAX_INDEX } from '../stim/check.js';
import type { StimCircuit } from '../stim/circuit.js';
import { compileStim } from '../stim/compile.js';
import { asStimCircuit } from '../stim/parse.js';
import { BitTable } from './bit-table.js';
import { planWorkspace, writeLayout } from './workspace.js';

/** How a table holds its bits. Either way it has a row for each qubit or result, and the rows follow one another. */
export interface TableLayout {
  /** A row is ⌈shots/8⌉ bytes with shot s at bit s mod 8 of byte ⌊s/8⌋, and not a byte for each shot. By default true. */
  readonly packed?: boolean;
}

/** Tables that stay the caller's: every `apply` starts from what they hold, and updates them in place. */
export interface FrameTables extends TableLayout {
  readonly x?: Uint8Array;
  readonly z?: Uint8Array;
  /** Its size limits the results that can be recorded. */
  readonly measurements?: Uint8Array;
  /** The rows of `measurements` that hold earlier results. New ones follow them. By default 0. */
  readonly numMeasurements?: number;
}

/** The randomness of a `FrameSimulator`, or of one circuit that it applies. */
export interface FrameOptions {
  readonly seed?: number;
  /**
   * Whether a measurement or reset multiplies each frame at random by the Pauli that it fixed, which is what makes
   * uncertain results vary. Without it the frames hold the effect of errors alone. By default true.
   */
  readonly randomize?: boolean;
}

/** Options of `createFrameSimulator`. */
export interface FrameSimulatorOptions extends FrameOptions, FrameTables, StabilizerResourceOptions {
  readonly numQubits: number;
  /** The number of frames. */
  readonly shots: number;
}

/**
 * Follows a Pauli frame for each of many shots: the Pauli error by which that shot differs from a noiseless run. Its
 * results are likewise flips from that run's. Its own tables start as the identity or, with `randomize`, as random Z's.
 */
export class FrameSimulator {
  readonly numQubits: number;
  readonly shots: number;
  private readonly engine: Engine;
  private readonly seed: number;
  private readonly randomize: boolean;
  private readonly tables: Record<'x' | 'z' | 'measurements' | 'detectors' | 'observables' | 'struck', BitTable>;
  private readonly used = { measurements: 0, detectors: 0, observables: 0 };
  private applied = 0;

  constructor(options: FrameSimulatorOptions) {
    const { numQubits, shots, seed, randomize = true } = options;
    checkInteger('numQubits', numQubits, 1, MAX_INDEX + 1);
    checkInteger('shots', shots, 1, 2 ** 31 - 1);
    this.numQubits = numQubits;
    this.shots = shots;
    this.seed = resolveSeed(seed);
    this.randomize = randomize;
    this.engine = new Engine(options);
    this.engine.checkBytes(2 * numQubits * Math.ceil(shots / 8), `${shots} frames of ${plural(numQubits, 'qubit')}`);
    const owned = (name: string, rows = 0): BitTable => new BitTable(name, shots).reserve(rows);
    this.tables = {
      x: owned('x', numQubits),
      z: owned('z', numQubits),
      measurements: owned('measurements'),
      detectors: owned('detectors'),
      observables: owned('observables'),
      struck: owned('struck', 1),
    };
    if (randomize && !options.z) {
      const random = createRandom(this.seed, 'initial frames');
      const words = new Uint32Array(Math.ceil(shots / 32));
      for (let qubit = 0; qubit < numQubits; qubit++) {
        this.tables.z.write(qubit, new Uint8Array(words.map(() => random.uint32()).buffer));
      }
    }
    this.setTables(options);
  }

  /** The results recorded so far. */
  get numMeasurements(): number {
    return this.used.measurements;
  }

  get numDetectors(): number {
    return this.used.detectors;
  }

  get numObservables(): number {
    return this.used.observables;
  }

  /** Works on these tables from now on. Those left out stay as they are. */
  setTables({ x, z, measurements, numMeasurements, packed = true }: FrameTables): void {
    const refuse = (message: string): never => {
      throw new QError('INVALID_ARGUMENT', message);
    };
    const given = Object.entries({ x, z, measurements }).filter(([, data]) => data !== undefined);
    const tables = Object.fromEntries(
      given.map(([name, data]) => [name, new BitTable(name, this.shots, data, packed)]),
    );
    for (const name of ['x', 'z']) {
      const rows = tables[name]?.capacity ?? this.numQubits;
      if (rows !== this.numQubits)
        refuse(`The ${name} table has ${plural(rows, 'row')} for ${plural(this.numQubits, 'qubit')}.`);
    }
    if (x && x === z) refuse('The x and z tables must be two arrays.');
    if (tables.measurements) {
      checkInteger('numMeasurements', numMeasurements ?? 0, 0, tables.measurements.capacity);
      this.used.measurements = numMeasurements ?? 0;
    } else if (numMeasurements !== undefined) {
      refuse("numMeasurements counts the filled rows of a measurements table. The simulator's own grows as needed.");
    }
    Object.assign(this.tables, tables);
  }

  /** Runs a circuit after those before it, whose results its `rec[…]` can reach. `options` hold for this call alone. */
  apply(circuit: StimCircuit | string, { seed, randomize = this.randomize }: FrameOptions = {}): this {
    const { numQubits, used } = this;
    const priorResults = used.measurements;
    const program = compileStim(asStimCircuit(circuit, { priorResults }), { keepQubits: true, priorResults });
    if (program.numQubits > numQubits) {
      const message = `The circuit has ${plural(program.numQubits, 'qubit')}, but the simulator has ${numQubits}.`;
      throw new QError('INVALID_ARGUMENT', message);
    }
    const stream = seed === undefined ? deriveSeed(this.seed, 'apply', this.applied) : resolveSeed(seed);
    this.advance({ ...program, numQubits }, stream, randomize);
    this.applied++;
    used.measurements += program.numRecords;
    used.detectors += program.numDetectors;
    used.observables = Math.max(used.observables, program.numObservables);
    return this;
  }

  /** Copies of the X and Z tables. A frame has Y where both hold a 1. */
  paulis({ packed = true }: TableLayout = {}): { x: Uint8Array; z: Uint8Array } {
    return { x: this.tables.x.copy(this.numQubits, packed), z: this.tables.z.copy(this.numQubits, packed) };
  }

  /** One shot's frame, as a dense Pauli string such as `IXZ`. */
  frame(shot: number): string {
    checkInteger('shot', shot, 0, this.shots - 1);
    const { x, z } = this.tables;
    return Array.from({ length: this.numQubits }, (_, q) => LETTERS[x.bit(q, shot) + 2 * z.bit(q, shot)]).join('');
  }

  /** A copy of the flips of the results so far. */
  measurements({ packed = true }: TableLayout = {}): Uint8Array {
    return this.tables.measurements.copy(this.used.measurements, packed);
  }

  /** A copy of the detection events so far. */
  detectors({ packed = true }: TableLayout = {}): Uint8Array {
    return this.tables.detectors.copy(this.used.detectors, packed);
  }

  /** A copy of the flips of the observables so far. */
  observables({ packed = true }: TableLayout = {}): Uint8Array {
    return this.tables.observables.copy(this.used.observables, packed);
  }

  /** Copies the rows that the program touches into the kernels' memory, runs it, and copies them back. */
  private advance(program: Program, seed: number, randomize: boolean): void {
    const { engine, tables, used, numQubits } = this;
    const history = Math.min(program.reach, used.measurements);
    const workspace = planWorkspace(program, history + program.numRecords);
    const blocks = Math.ceil(this.shots / BLOCK_SHOTS);
    const stride = blocks * ROW_BYTES;
    const bytes = workspace.end * stride;
    engine.checkBytes(
      bytes + engine.runtime.threads * workspace.bytes,
      `The frames and results of ${this.shots} shots`,
    );
    const spans = [
      { table: tables.x, first: 0, rows: numQubits, at: 0, step: 2 },
      { table: tables.z, first: 0, rows: numQubits, at: 1, step: 2 },
      { table: tables.struck, first: 0, rows: 1, at: 2 * numQubits },
      {
        table: tables.measurements,
        first: used.measurements - history,
        rows: history + program.numRecords,
        at: workspace.records,
      },
      { table: tables.detectors, first: used.detectors, rows: program.numDetectors, at: workspace.detectors },
      { table: tables.observables, first: 0, rows: program.numObservables, at: workspace.observables },
    ];
    for (const { table, first, rows } of spans) table.reserve(first + rows).checkBits();
    const arena = new Arena(engine.runtime);
    try {
      const layout = writeLayout(arena, program, workspace);
      const start = arena.zeros(bytes);
      const copyRows = (direction: 'read' | 'write'): void => {
        for (const { table, first, rows, at, step = 1 } of spans) {
          for (let i = 0; i < rows; i++)
            table[direction](first + i, arena.view(start + (at + i * step) * stride, stride));
        }
      };
      copyRows('read');
      engine.runtime.parallel('advanceBlock', blocks, layout, seed, start, stride, history, Number(randomize));
      copyRows('write');
    } finally {
      arena.free();
    }
  }
}

/** A simulator of Pauli frames, to which circuits are applied one after another. */
export function createFrameSimulator(options: FrameSimulatorOptions): FrameSimulator {
  return new FrameSimulator(options);
}
