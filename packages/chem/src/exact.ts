import { QError } from '@q/core';
import type { RunOptions } from '@q/core';
import { createLinalgEngine, extremeEigenpairs } from '@q/linalg';
import { bySpin } from './active-space.js';
import type { OrbitalIntegrals } from './active-space.js';

/** An application of the Hamiltonian takes about this many multiplications at most. */
const MAX_WORK = 2 ** 31;

/** a†_p a_q takes a string of one spin to the string `to`, with a sign. `pair` is p·n + q. */
type Hop = readonly [pair: number, to: number, sign: number];

function binomial(n: number, k: number): number {
  return k === 0 ? 1 : (binomial(n - 1, k - 1) * n) / k;
}

/** The hops from each way to put `count` electrons of one spin in n orbitals. */
function hopsOf(n: number, count: number): Hop[][] {
  const choose = (first: number, left: number): number[][] =>
    left === 0
      ? [[]]
      : Array.from({ length: n - first - left + 1 }, (_, k) =>
          choose(first + k + 1, left - 1).map((rest) => [first + k, ...rest]),
        ).flat();
  const strings = choose(0, count);
  const indices = new Map(strings.map((string, i) => [String(string), i]));
  return strings.map((string) =>
    string.flatMap((q, from) => {
      const rest = string.toSpliced(from, 1);
      return [...new Array(n).keys()]
        .filter((p) => !rest.includes(p))
        .map((p): Hop => {
          const to = rest.filter((other) => other < p).length;
          return [p * n + q, indices.get(String(rest.toSpliced(to, 0, p)))!, (-1) ** (from + to)];
        });
    }),
  );
}

/** The lowest energy with these electrons of each spin, in hartree: full configuration interaction. */
export async function exactEnergy(
  integrals: OrbitalIntegrals,
  options: Omit<RunOptions, 'seed'> = {},
): Promise<number> {
  const { numOrbitals: n, electrons, constant } = integrals;
  const { one, two } = bySpin(integrals);
  const pairs = n * n;
  const dimension = Math.round(binomial(n, electrons[0]) * binomial(n, electrons[1]));
  if (dimension * pairs * n * (electrons[0] + electrons[1]) > MAX_WORK)
    throw new QError(
      'TOO_EXPENSIVE',
      `The exact energy needs ${dimension} determinants. Choose a smaller active space.`,
    );
  const [ups, downs] = electrons.map((count) => hopsOf(n, count)) as [Hop[][], Hop[][]];
  // H = Σ k_pq E_pq + ½ Σ (pq|rs) E_pq E_rs, where each E hops either spin.
  const single = one.map((own, spin) =>
    own.map((value, at) => {
      for (let r = 0; r < n; r++)
        value -= two[spin]![spin]![(Math.floor(at / n) * n + r) * pairs + r * n + (at % n)]! / 2;
      return value;
    }),
  );
  const apply = (out: Float64Array, x: Float64Array, a: number, b: number, c: number): void => {
    for (let i = 0; i < dimension; i++) out[i] = b * x[i]! + c * out[i]!;
    const field = new Float64Array(pairs);
    const [places, targets, signs] = [new Int32Array(2 * pairs), new Int32Array(2 * pairs), new Int32Array(2 * pairs)];
    for (let i = 0; i < dimension; i++) {
      const [up, down] = [Math.floor(i / downs.length), i % downs.length];
      let count = 0;
      for (const [pair, to, sign] of ups[up]!)
        [places[count], targets[count], signs[count++]] = [pair, to * downs.length + down, sign];
      const split = count;
      for (const [pair, to, sign] of downs[down]!)
        [places[count], targets[count], signs[count++]] = [pair, up * downs.length + to, sign];
      for (let h = 0; h < count; h++) field[h] = single[h < split ? 0 : 1]![places[h]!]! * x[i]!;
      for (let g = 0; g < count; g++) {
        const [row, weight] = [places[g]! * pairs, (signs[g]! * x[targets[g]!]!) / 2];
        const [withUp, withDown] = two[g < split ? 0 : 1] as [Float64Array, Float64Array];
        for (let h = 0; h < split; h++) field[h]! += weight * withUp[row + places[h]!]!;
        for (let h = split; h < count; h++) field[h]! += weight * withDown[row + places[h]!]!;
      }
      for (let h = 0; h < count; h++) out[targets[h]!]! += a * signs[h]! * field[h]!;
    }
  };
  const { values, converged } = await extremeEigenpairs(createLinalgEngine({ threads: 1 }), { dimension, apply }, 1, {
    ...options,
    tolerance: 1e-8,
  });
  if (!converged) throw new QError('NOT_CONVERGED', 'The exact energy did not converge.');
  return constant + values[0]!;
}
