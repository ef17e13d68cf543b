import { usedQubits } from '@q/circuit';
import { someInstruction } from '@q/circuit/internal';
import type { Circuit, EstimateTask, SampleTask } from '@q/core';
import { apportion } from '@q/core/internal';

export type Task = SampleTask | EstimateTask;

/** A task, or a block of its shots, and its place in the batch. */
export interface Part {
  readonly index: number;
  readonly task: Task;
}

/** In amplitude updates: about 30 ms, against a millisecond to cross a queue. */
const PIECE_WORK = 2 ** 26;
/** What even the smallest task costs. */
const TASK_WORK = 2 ** 18;
/** Narrower noisy circuits run as one density matrix, which blocks of shots would only repeat. */
const MIN_TRAJECTORY_QUBITS = 14;
const MIN_BLOCK_SHOTS = 256;
const MAX_BLOCKS = 128;

export const hasChannels = ({ instructions }: Circuit): boolean =>
  someInstruction(instructions, ({ kind }) => kind === 'channel');

/**
 * Divides a batch into pieces of similar cost: runs of small tasks, single large ones, and blocks of a wide noisy
 * circuit's trajectories. It looks at the tasks alone, so a seed gives one result wherever the pieces run.
 */
export function intoPieces(tasks: readonly Task[], hasNoiseModel: boolean): Part[][] {
  const shapes = new Map<Circuit, { width: number; noisy: boolean }>();
  const pieces: Part[][] = [];
  let filled = Infinity;
  tasks.forEach((whole, index) => {
    const { circuit, shots = 1 } = whole;
    if (!shapes.has(circuit))
      shapes.set(circuit, { width: usedQubits(circuit).length, noisy: hasNoiseModel || hasChannels(circuit) });
    const { width, noisy } = shapes.get(circuit)!;
    const splits = noisy && !('observables' in whole) && width >= MIN_TRAJECTORY_QUBITS && shots < 2 ** width;
    const blocks = splits ? Math.min(Math.floor(shots / MIN_BLOCK_SHOTS), MAX_BLOCKS) : 1;
    const parts =
      blocks > 1 ? apportion(shots, new Array<number>(blocks).fill(1)).map((n) => ({ ...whole, shots: n })) : [whole];
    const runs = noisy ? Math.min(shots, 2 ** width) : 1;
    const work = TASK_WORK + circuit.instructions.length * 2 ** width * runs;
    for (const task of parts) {
      if (filled + work > PIECE_WORK) {
        pieces.push([]);
        filled = 0;
      }
      pieces.at(-1)!.push({ index, task });
      filled += work;
    }
  });
  return pieces;
}
