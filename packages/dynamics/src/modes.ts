import { matrixFrom } from '@q/circuit';
import { QError } from '@q/core';
import type { Complex, Matrix, PauliSum } from '@q/core';
import { checkInteger } from '@q/core/internal';
import { multiplyOperators, scaleOperator, sizeOf, toComplex } from './operator.js';
import type { Entry, Operator } from './operator.js';

/** Makes operators on a set of modes. Level 0 is the vacuum, and for a spin the state with the highest m. */
export interface Modes {
  readonly dims: readonly number[];
  identity(): Operator;
  /** a, with a|n⟩ = √n|n − 1⟩. */
  lower(mode: number): Operator;
  raise(mode: number): Operator;
  number(mode: number): Operator;
  /** |to⟩⟨from|. */
  transition(mode: number, to: number, from: number): Operator;
  /** For the spin (d − 1)/2, with ħ = 1. On a qubit it is half a Pauli matrix. */
  spin(axis: 'x' | 'y' | 'z' | '+' | '-', mode: number): Operator;
  /** A sum on modes that are qubits. */
  pauli(sum: PauliSum): Operator;
  /** Any matrix. `on[0]` is the fastest digit of its index. */
  dense(matrix: Matrix | readonly (readonly (number | Complex)[])[], ...on: number[]): Operator;
  /** Diagonals by their offsets. Offset 1 is just above the main one. */
  banded(diagonals: Readonly<Record<number, readonly (number | Complex)[]>>, ...on: number[]): Operator;
}

const MAX_LEVELS = 2 ** 20;

/** The modes with these numbers of levels, such as `[10, 3, 3]` for a cavity and two transmons. */
export function modes(dims: readonly number[]): Modes {
  checkInteger('The number of modes', dims.length, 1);
  for (const levels of dims) checkInteger('The levels of a mode', levels, 1, MAX_LEVELS);
  const levelsOf = (...on: number[]): number => {
    for (const mode of on) checkInteger('A mode', mode, 0, dims.length - 1);
    if (on.length === 0 || new Set(on).size < on.length)
      throw new QError('INVALID_ARGUMENT', 'A matrix needs one or more distinct modes.');
    return sizeOf(on.map((mode) => dims[mode]!));
  };
  const sparse = (entries: readonly Entry[], on: readonly number[]): Operator => {
    if (!entries.every(([, , { re, im }]) => Number.isFinite(re + im)))
      throw new QError('INVALID_ARGUMENT', 'A matrix has an entry that is not finite.');
    return {
      dims,
      terms: [
        {
          coefficients: [],
          factors: [{ modes: on, side: 'ket', entries: entries.filter(([, , { re, im }]) => re !== 0 || im !== 0) }],
        },
      ],
    };
  };
  const banded: Modes['banded'] = (diagonals, ...on) => {
    const entries = Object.entries(diagonals).flatMap(([key, values]) => {
      const offset = Number(key);
      if (values.length !== levelsOf(...on) - Math.abs(offset))
        throw new QError(
          'INVALID_ARGUMENT',
          `Diagonal ${key} needs ${levelsOf(...on) - Math.abs(offset)} entries, not ${values.length}.`,
        );
      return values.map((value, k): Entry => [k - Math.min(offset, 0), k + Math.max(offset, 0), toComplex(value)]);
    });
    return sparse(entries, on);
  };
  const diagonal = (
    mode: number,
    offset: number,
    entry: (k: number, levels: number) => number | Complex,
  ): Record<number, (number | Complex)[]> => ({
    [offset]: Array.from({ length: levelsOf(mode) - Math.abs(offset) }, (_, k) => entry(k, dims[mode]!)),
  });
  const spin = (axis: string, mode: number, scale: number): Operator => {
    if (axis === 'z')
      return banded(
        diagonal(mode, 0, (k, levels) => scale * ((levels - 1) / 2 - k)),
        mode,
      );
    const weights = { x: [0.5, 0.5, 0], y: [0, 0, 0.5], '+': [1, 0, 0], '-': [0, 1, 0] }[axis] as
      [number, number, number] | undefined;
    if (!weights) throw new QError('INVALID_ARGUMENT', `A spin's axis is x, y, z, + or -, not ${axis}.`);
    const ladder = (offset: number, re: number, im: number) =>
      diagonal(mode, offset, (k, levels) => {
        const size = scale * Math.sqrt((k + 1) * (levels - 1 - k));
        return { re: re * size, im: im * size };
      });
    return banded({ ...ladder(1, weights[0], -weights[2]), ...ladder(-1, weights[1], weights[2]) }, mode);
  };
  const identity = (): Operator => ({ dims, terms: [{ coefficients: [], factors: [] }] });
  return {
    dims,
    identity,
    banded,
    lower: (mode) =>
      banded(
        diagonal(mode, 1, (k) => Math.sqrt(k + 1)),
        mode,
      ),
    raise: (mode) =>
      banded(
        diagonal(mode, -1, (k) => Math.sqrt(k + 1)),
        mode,
      ),
    number: (mode) =>
      banded(
        diagonal(mode, 0, (k) => k),
        mode,
      ),
    spin: (axis, mode) => spin(axis, mode, 1),
    transition(mode, to, from) {
      for (const level of [to, from]) checkInteger('A level', level, 0, levelsOf(mode) - 1);
      return sparse([[to, from, toComplex(1)]], [mode]);
    },
    pauli({ terms }) {
      const letter = (axis: string, mode: number): Operator => {
        if (levelsOf(mode) !== 2)
          throw new QError('INVALID_ARGUMENT', `Mode ${mode} has ${dims[mode]} levels, so no Pauli matrices.`);
        return spin(axis.toLowerCase(), mode, 2);
      };
      const strings = terms.map(({ paulis, qubits, coefficient }) =>
        scaleOperator(coefficient, multiplyOperators(identity(), ...qubits.map((mode, j) => letter(paulis[j]!, mode)))),
      );
      return { dims, terms: strings.flatMap((string) => string.terms) };
    },
    dense(matrix, ...on) {
      const { rows, cols, re, im } = 'rows' in matrix ? matrix : matrixFrom(matrix);
      if (rows !== levelsOf(...on) || cols !== rows)
        throw new QError(
          'INVALID_ARGUMENT',
          `These modes need a square matrix of ${levelsOf(...on)} rows, not ${rows} by ${cols}.`,
        );
      return sparse(
        Array.from(re, (value, at): Entry => [Math.floor(at / cols), at % cols, { re: value, im: im[at]! }]),
        on,
      );
    },
  };
}
