import type { Complex, Matrix, PauliString, Random } from '@q/core';
import { randomBinomial } from '@q/core/internal';
import { multiply } from '@q/linalg';
import { split, zeros } from '@q/linalg/internal';
import { mixRows, pickRows, reshape, rowWeights } from './blocks.js';
import type { Chain } from './chain.js';
import { pauliMatrixOf } from './operator.js';

function one(): Matrix {
  const matrix = zeros(1, 1);
  matrix.re[0] = 1;
  return matrix;
}

function times({ re, im }: Complex, scalar: Matrix): Complex {
  return { re: re * scalar.re[0]! - im * scalar.im[0]!, im: re * scalar.im[0]! + im * scalar.re[0]! };
}

/** ⟨bits|ψ⟩, where `bits[i]` is the value of site i. */
export function amplitude(chain: Chain, bits: readonly number[]): Complex {
  const row = bits.reduce((left, bit, i) => {
    return pickRows(reshape(multiply(chain.engine, left, chain.wide(i)), chain.sites[i]!.cols), [bit]);
  }, one());
  return times(chain.phase, row);
}

/** ⟨bra|ket⟩. */
export function innerProduct(bra: Chain, ket: Chain): Complex {
  const overlap = ket.sites.reduce((left, site, i) => {
    const half = reshape(multiply(ket.engine, left, ket.wide(i)), site.cols);
    return multiply(ket.engine, bra.sites[i]!, half, { adjointA: true });
  }, one());
  const [a, b] = [bra.phase, ket.phase];
  return times({ re: a.re * b.re + a.im * b.im, im: a.re * b.im - a.im * b.re }, overlap);
}

/** The Schmidt values between the first `cut` sites and the rest, largest first. */
export function schmidtValues(chain: Chain, cut: number): Float64Array {
  chain.moveCentre(cut);
  return split(chain.engine, chain.wide(cut), 'left', { cutoff: 0 }).singularValues;
}

/**
 * ⟨ψ|P|ψ⟩ for each string on sites. One environment is carried along the chain for each distinct beginning, and a string
 * costs nothing past its last letter, since the sites there are right isometries.
 */
export function* expectations(chain: Chain, strings: readonly PauliString[]): Generator<void, number[]> {
  const values = strings.map(() => 1);
  const active = [...strings.keys()].filter((i) => strings[i]!.qubits.length > 0);
  if (active.length === 0) return values;
  const first = active.reduce((least, i) => Math.min(least, strings[i]!.qubits[0]!), Infinity);
  while (chain.centre > first) yield chain.moveCentre(chain.centre - 1);
  const { engine, sites, centre } = chain;
  // `read` letters of each of these strings are in the environment; at the centre it is the identity.
  const pending: { site: number; read: number; members: number[]; environment?: Matrix }[] = [
    { site: centre, read: 0, members: active },
  ];
  for (let item; (item = pending.pop()); yield) {
    const { site, read, members, environment } = item;
    const tensor = sites[site]!;
    const half = environment ? reshape(multiply(engine, environment, chain.wide(site)), tensor.cols) : tensor;
    // The identity's branch is the longest, and goes last so that few environments are held at once.
    for (const letter of 'IXYZ') {
      const group = members.filter(
        (i) => (strings[i]!.qubits[read] === site ? strings[i]!.paulis[read] : 'I') === letter,
      );
      if (group.length === 0) continue;
      const turned = letter === 'I' ? half : mixRows(pauliMatrixOf(letter), half);
      const done = letter === 'I' ? read : read + 1;
      const unfinished = group.filter((i) => strings[i]!.qubits.length > done);
      if (unfinished.length < group.length) {
        let value = 0;
        for (let i = 0; i < turned.re.length; i++)
          value += tensor.re[i]! * turned.re[i]! + tensor.im[i]! * turned.im[i]!;
        for (const i of group) if (strings[i]!.qubits.length === done) values[i] = value;
      }
      if (unfinished.length === 0) continue;
      const next = multiply(engine, tensor, turned, { adjointA: true });
      pending.push({ site: site + 1, read: done, members: unfinished, environment: next });
    }
  }
  return values;
}

/** The distinct beginnings drawn so far. Entry i of `choices` is twice its index in `parent`, plus its last bit. */
interface Prefixes {
  readonly length: number;
  readonly choices: readonly number[];
  readonly shots: readonly number[];
  readonly parent?: Prefixes;
}

/** Beginnings that go through one matrix product together. */
const BATCH = 1024;

/**
 * Draws the values of the first `length` sites, and calls `visit` once for each distinct outcome. Shots that begin
 * alike share their work, so the cost follows the number of outcomes.
 */
export function* drawOutcomes(
  chain: Chain,
  length: number,
  shots: number,
  random: Random,
  visit: (bits: Uint8Array, shots: number) => void,
): Generator<void, void> {
  while (length > 0 && chain.centre > 0) yield chain.moveCentre(chain.centre - 1);
  const bits = new Uint8Array(length);
  const pending = [{ prefixes: { length: 0, choices: [0], shots: [shots] } as Prefixes, vectors: one() }];
  for (let item; (item = pending.pop()); yield) {
    const { prefixes, vectors } = item;
    if (prefixes.length === length) {
      prefixes.shots.forEach((count, i) => {
        for (let level = prefixes, at = i; level.parent; at = level.choices[at]! >> 1, level = level.parent) {
          bits[level.length - 1] = level.choices[at]! & 1;
        }
        visit(bits, count);
      });
      continue;
    }
    const site = prefixes.length;
    const extended = reshape(multiply(chain.engine, vectors, chain.wide(site)), chain.sites[site]!.cols);
    const weights = rowWeights(extended);
    const choices: number[] = [];
    const counts: number[] = [];
    prefixes.shots.forEach((count, i) => {
      const chance = weights[2 * i + 1]! / (weights[2 * i]! + weights[2 * i + 1]!);
      const ones = count === 1 ? Number(random.float() < chance) : randomBinomial(random, count, chance);
      if (ones < count) counts[choices.push(2 * i) - 1] = count - ones;
      if (ones > 0) counts[choices.push(2 * i + 1) - 1] = ones;
    });
    const size = Math.ceil(choices.length / Math.ceil(choices.length / BATCH));
    for (let from = 0; from < choices.length; from += size) {
      const part = choices.slice(from, from + size);
      pending.push({
        prefixes: { length: site + 1, choices: part, shots: counts.slice(from, from + size), parent: prefixes },
        // Normalised, since the chance of a thousand random bits would underflow.
        vectors: pickRows(extended, part, (row) => 1 / Math.sqrt(weights[row]!)),
      });
    }
  }
}
