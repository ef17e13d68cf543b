import { QError } from '@q/core';
import type { ComplexVector } from '@q/core';
import { checkInteger } from '@q/core/internal';
import { sizeOf } from './operator.js';

/** Amplitudes or, if it is `mixed`, a density matrix by rows. Mode 0 is the fastest digit of an index. */
export interface SystemState extends ComplexVector {
  readonly dims: readonly number[];
  readonly mixed?: boolean;
}

/** What WebAssembly can hold a few vectors of. */
const MAX_ENTRIES = 2 ** 26;

/** The number of complex entries, which is refused past the limit. */
export function entriesOf(dims: readonly number[], mixed = false): number {
  const entries = sizeOf(dims) ** (mixed ? 2 : 1);
  if (entries <= MAX_ENTRIES) return entries;
  const remedy = mixed ? ' Trajectories need only the square root of that.' : '';
  throw new QError('STATE_TOO_LARGE', `The state has ${entries} entries, and the limit is 2^26.${remedy}`);
}

export function checkState({ dims, mixed, re, im }: SystemState): void {
  const entries = entriesOf(dims, mixed);
  if (re?.length !== entries || im?.length !== entries || !re.every((value, i) => Number.isFinite(value + im[i]!)))
    throw new QError(
      'INVALID_ARGUMENT',
      `A ${mixed ? 'mixed' : 'pure'} state of these modes needs ${entries} finite real and imaginary parts.`,
    );
}

/** Refuses a state whose norm or trace is not 1, since every expectation would be scaled by it. */
export function checkNormalised(state: SystemState): void {
  checkState(state);
  const total = populationsOf(state).reduce((a, b) => a + b);
  if (!(Math.abs(total - 1) < 1e-6))
    throw new QError('INVALID_ARGUMENT', `The initial state's populations sum to ${total}, and not to 1.`);
}

export function populationsOf({ dims, mixed, re, im }: SystemState): Float64Array {
  const size = sizeOf(dims);
  return new Float64Array(size).map((_, i) => (mixed ? re[i * size + i]! : re[i]! ** 2 + im[i]! ** 2));
}

/** The level of each mode at an index. */
export function levelsAt(dims: readonly number[], index: number): number[] {
  return dims.map((levels, mode) => Math.floor(index / sizeOf(dims.slice(0, mode))) % levels);
}

/** The pure state with each mode at its level, by default 0. */
export function basisState(dims: readonly number[], levels: readonly number[] = dims.map(() => 0)): SystemState {
  checkInteger('The number of levels', levels.length, dims.length, dims.length);
  levels.forEach((level, mode) => checkInteger(`The level of mode ${mode}`, level, 0, dims[mode]! - 1));
  const re = new Float64Array(entriesOf(dims));
  re[levels.reduceRight((index, level, mode) => index * dims[mode]! + level, 0)] = 1;
  return { dims, re, im: new Float64Array(re.length) };
}

/** |ψ⟩⟨ψ|. A mixed state stays as it is. */
export function toMixed(state: SystemState): SystemState {
  checkState(state);
  const { dims, re, im, mixed } = state;
  if (mixed) return state;
  const size = re.length;
  const table = (entry: (row: number, column: number) => number): Float64Array =>
    new Float64Array(entriesOf(dims, true)).map((_, at) => entry(Math.floor(at / size), at % size));
  return {
    dims,
    mixed: true,
    re: table((r, c) => re[r]! * re[c]! + im[r]! * im[c]!),
    im: table((r, c) => im[r]! * re[c]! - re[r]! * im[c]!),
  };
}
