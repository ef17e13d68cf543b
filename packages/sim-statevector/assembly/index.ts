// Runs the passes that docs/kernel-plans.md describes.
import {
  DENSE,
  EXCHANGE,
  FLIP,
  LAYER,
  OVERLAP,
  PAIRED_PAULI,
  PAULI,
  PROBABILITIES,
  SPARSE,
} from '../src/plan/step-kinds';
import { addProduct, CELL, clearCells, copyCells, deposit, next, subProduct, VECTOR } from './cells';
import { diagonal, rotate1, rotate2, rotate3 } from './layer';
import { dense1, dense2, exchange, flip, sparse } from './matrices';
import { overlap, pauli, probabilities } from './paulis';

const STEP_BYTES = 32;

function runSteps<T>(
  tile: usize,
  size: u32,
  base: u32,
  code: usize,
  numSteps: u32,
  data: usize,
  results: usize,
  scratch: usize,
): void {
  for (let step = code; step < code + numSteps * STEP_BYTES; step += STEP_BYTES) {
    const kind = load<i32>(step);
    const controls = load<u32>(step, 4);
    const values = load<u32>(step, 8);
    const own = data + load<u32>(step, 12) * VECTOR;
    const a = load<u32>(step, 16);
    const b = load<u32>(step, 20);
    const c = load<u32>(step, 24);
    const fixed = controls & (size - 1);
    const first = values & (size - 1);
    const start = tile + first * CELL;
    const origin = tile - base * CELL;
    const isActive = (base & controls) == values - first;
    if (kind == OVERLAP) {
      store<f64>(results, isActive ? overlap<T>(origin, base + first, base + size, fixed, step, own) : 0);
      results += 8;
    }
    if (!isActive) continue;
    if (kind == LAYER) {
      diagonal<T>(tile, size, base, load<u32>(step, 28), own + 3 * VECTOR, scratch);
      if (c) rotate3<T>(tile, size, a, b, c, own);
      else if (b) rotate2<T>(tile, size, a, b, own);
      else if (a) rotate1<T>(tile, size, a, own);
    } else if (kind == DENSE) {
      if (b) dense2<T>(start, size, fixed | a | b, a, b, own);
      else dense1<T>(start, size, fixed | a, a, own);
    } else if (kind == SPARSE) sparse<T>(start, size, fixed | a, 1 << popcnt(a), code + 4 * b, own, scratch);
    else if (kind == FLIP) flip<T>(start, size, fixed | a, a, own);
    else if (kind == EXCHANGE) exchange<T>(tile, size, a, b);
    else if (kind == PAULI || kind == PAIRED_PAULI) {
      pauli<T>(origin, base + first, base + size, fixed, step, own, kind == PAIRED_PAULI);
    } else if (kind == PROBABILITIES) probabilities<T>(tile, size, a, results);
  }
}

/** Runs a pass on tile `firstTile + task`. Each thread has two tiles of `scratch`. */
export function runTile(
  task: u32,
  thread: u32,
  isSingle: bool,
  state: usize,
  firstTile: u32,
  tileMask: u32,
  validCells: u32,
  code: usize,
  numSteps: u32,
  data: usize,
  results: usize,
  resultsPerTile: u32,
  scratch: usize,
): void {
  const size: u32 = 1 << popcnt(tileMask);
  const run: u32 = 1 << ctz(~tileMask);
  const origin = deposit(firstTile + task, ~tileMask);
  scratch += thread * 2 * size * CELL;
  // A scattered tile is copied together, or its runs would compete for the same cache sets.
  const tile = run == size ? state + origin * CELL : scratch + size * CELL;
  const skipped = ~tileMask | (run - 1);
  for (let i: u32 = 0, from: u32 = 0; i < size; i += run, from = next(from, skipped)) {
    const valid = min(run, validCells - min(validCells, origin + from));
    if (run < size) copyCells(tile + i * CELL, state + (origin + from) * CELL, valid);
    clearCells(tile + (i + valid) * CELL, run - valid);
  }
  const base = (firstTile + task) * size;
  results += 8 * task * resultsPerTile;
  if (isSingle) {
    if (!(validCells | base)) store<f32>(tile, 1);
    runSteps<f32>(tile, size, base, code, numSteps, data, results, scratch);
  } else {
    if (!(validCells | base)) store<f64>(tile, 1);
    runSteps<f64>(tile, size, base, code, numSteps, data, results, scratch);
  }
  if (run == size) return;
  for (let i: u32 = 0, to: u32 = 0; i < size; i += run, to = next(to, skipped)) {
    copyCells(state + (origin + to) * CELL, tile + i * CELL, run);
  }
}

function scale<T>(to: usize, from: usize, count: u32, re: T, im: T): void {
  const c = v128.splat<T>(re);
  const s = v128.splat<T>(im);
  for (; count; count--, from += CELL, to += CELL) {
    const x = v128.load(from);
    const y = v128.load(from, VECTOR);
    v128.store(to, subProduct<T>(v128.mul<T>(x, c), y, s));
    v128.store(to, addProduct<T>(v128.mul<T>(x, s), y, c), VECTOR);
  }
}

/** Copies the `task`-th run of `count` cells, times re + i·im. */
export function copyScaled(
  task: u32,
  _thread: u32,
  isSingle: bool,
  to: usize,
  from: usize,
  count: u32,
  re: f64,
  im: f64,
): void {
  const offset = task * count * CELL;
  if (isSingle) scale<f32>(to + offset, from + offset, count, <f32>re, <f32>im);
  else scale<f64>(to + offset, from + offset, count, re, im);
}
