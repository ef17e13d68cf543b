import type { RunOptions } from '@q/core';
import { checkInteger, createPause, plural } from '@q/core/internal';
import { Arena } from '../engine.js';
import type { Engine } from '../engine.js';
import type { Program } from '../program/encode.js';
import { BLOCK_SHOTS } from '../program/opcodes.js';
import { planWorkspace, writeLayout } from './workspace.js';
import type { Workspace } from './workspace.js';

/** Some of each shot's bits, in some form. */
export interface Output {
  readonly table: 'records' | 'detectors' | 'observables' | 'detectorsAndObservables';
  /** Bytes for each shot, a line for each shot, or for each thread a double for each bit, which counts its ones. */
  readonly form: 'b8' | '01' | 'totals';
  /** Bit i is inverted where this holds a 1. */
  readonly inverted?: Uint8Array;
}

export interface Job {
  readonly program: Program;
  readonly outputs: readonly Output[];
  readonly shots: number;
  readonly seed: number;
  /** The results of the reference run. Only a program with conjunctions needs them. */
  readonly reference?: Uint8Array;
}

export interface Chunk {
  readonly firstShot: number;
  readonly shots: number;
  /** One for each output. They lie in the kernels' memory: use them before awaiting anything. */
  readonly views: readonly Uint8Array[];
}

/** A thread's share of a chunk is at most this much output, or about 20 ms of work, but at least one block. */
const CHUNK_BYTES = 1_048_576;
const CHUNK_WORK = 8_000_000;

function rowsOf(table: Output['table'], { records, detectors, observables, end }: Workspace): [number, number] {
  if (table === 'records') return [records, detectors - records];
  if (table === 'observables') return [observables, end - observables];
  return [detectors, (table === 'detectors' ? observables : end) - detectors];
}

/** The bytes that one shot of `bits` bits takes. */
export function shotBytes(bits: number, form: Output['form']): number {
  return form === 'b8' ? Math.ceil(bits / 8) : form === '01' ? bits + 1 : 0;
}

/**
 * Samples a program chunk by chunk, in memory that does not depend on the shots. Block b draws from the stream of
 * (seed, b), so neither threads nor the form of the output change the result.
 */
export function* sampleChunks(engine: Engine, { program, outputs, shots, seed, reference }: Job): Generator<Chunk> {
  checkInteger('shots', shots, 1);
  const { runtime } = engine;
  const { threads } = runtime;
  const keepsRecords = outputs.some(({ table }) => table === 'records');
  const workspace = planWorkspace(program, keepsRecords ? program.numRecords : undefined);
  const parts = outputs.map((output) => {
    const [firstRow, bits] = rowsOf(output.table, workspace);
    const packedBytes = output.form === 'totals' ? 0 : shotBytes(bits, 'b8');
    return { ...output, firstRow, bits, packedBytes, textBytes: output.form === '01' ? shotBytes(bits, '01') : 0 };
  });
  const blockBytes = BLOCK_SHOTS * parts.reduce((sum, part) => sum + part.packedBytes + part.textBytes, 0);
  const share = Math.min(CHUNK_BYTES / blockBytes, CHUNK_WORK / (program.work + workspace.end + 1000));
  const chunkBlocks = Math.min(threads * Math.max(1, Math.floor(share)), Math.ceil(shots / BLOCK_SHOTS));
  const chunkShots = chunkBlocks * BLOCK_SHOTS;
  engine.checkBytes(
    threads * workspace.bytes + chunkBlocks * blockBytes,
    `The frames and results of ${BLOCK_SHOTS} shots on ${plural(threads, 'thread')}`,
  );

  const arena = new Arena(runtime);
  try {
    const layout = writeLayout(arena, program, workspace);
    const results = reference ? arena.copyBytes(reference) : 0;
    const placed = parts.map(({ firstRow, bits, form, inverted, packedBytes, textBytes }) => {
      const packed = form === 'totals' ? 0 : arena.allocate(chunkShots * packedBytes);
      const totals = form === 'totals' ? arena.zeros(8 * threads * bits) : 0;
      const text = form === '01' ? arena.allocate(chunkShots * textBytes) : 0;
      return {
        bits,
        form,
        packed,
        totals,
        text,
        words: [firstRow, bits, inverted ? arena.copyBytes(inverted) : 0, packed, totals],
      };
    });
    const list = arena.copyWords(placed.flatMap(({ words }) => words));
    for (let firstShot = 0; firstShot < shots; firstShot += chunkShots) {
      const count = Math.min(chunkShots, shots - firstShot);
      const blocks = Math.ceil(count / BLOCK_SHOTS);
      runtime.parallel(
        'sampleBlock',
        blocks,
        layout,
        seed,
        firstShot / BLOCK_SHOTS,
        count,
        results,
        list,
        parts.length,
      );
      const views = placed.map(({ bits, form, packed, totals, text }) => {
        if (text) runtime.parallel('spellBlock', blocks, packed, bits, text);
        return totals
          ? arena.view(totals, 8 * threads * bits)
          : arena.view(text || packed, count * shotBytes(bits, form));
      });
      yield { firstShot, shots: count, views };
    }
  } finally {
    arena.free();
  }
}

/** Makes the function to await after each chunk. It reports progress and lets an abort through. */
export function chunkPacer(
  total: number,
  { signal, onProgress }: RunOptions,
  backend?: string,
): (done: number) => Promise<void> {
  const pause = createPause(signal);
  return (done) => {
    onProgress?.({ stage: 'shots', done, total, ...(backend !== undefined && { backend }) });
    return pause();
  };
}
