import type { Optimizer } from '@q/core';
import { checkInteger, randomNormal } from '@q/core/internal';
import { checkPositive, optimizerFrom, valueAt, valuesAt } from './method.js';
import type { OptimizerOptions } from './method.js';
import { along, dot, norm, ranking, scaled } from './vectors.js';
import type { Vector } from './vectors.js';

interface Memory {
  mean: Vector;
  step: number;
  covariance: Vector[];
  /** Fading sums of the mean's moves: as they were made, and with the covariance taken out. */
  path: Vector;
  whitePath: Vector;
}

/** The rows of the lower triangular L with L·Lᵀ = matrix. */
function cholesky(matrix: readonly Vector[]): number[][] {
  const rows: number[][] = [];
  matrix.forEach((entries, i) => {
    const row: number[] = [];
    for (let j = 0; j < i; j++) row.push((entries[j]! - dot(row, rows[j]!)) / rows[j]![j]!);
    rows.push([...row, Math.sqrt(Math.max(entries[i]! - dot(row, row), 1e-14 * entries[i]!))]);
  });
  return rows;
}

function solveLower(rows: readonly Vector[], vector: Vector): Vector {
  const solution: number[] = [];
  rows.forEach((row, i) => solution.push((vector[i]! - dot(solution, row)) / row[i]!));
  return solution;
}

/**
 * The evolution strategy with covariance matrix adaptation, with the constants of Hansen's tutorial. It starts with a
 * spread of `step` (0.5), and stops when that is below `tolerance` (10⁻⁶) along every axis.
 */
export function cmaEs(
  options: OptimizerOptions & { readonly step?: number; readonly population?: number } = {},
): Optimizer {
  const { step = 0.5, population, tolerance = 1e-6 } = options;
  checkPositive({ step });
  checkInteger('population', population ?? 4, 4);
  return optimizerFrom<Memory>(
    {
      id: 'cma-es',
      maxIterations: 2000,
      *begin(mean) {
        yield* valueAt(mean);
        const zero = scaled(0, mean);
        return { mean, step, covariance: mean.map((_, i) => zero.with(i, 1)), path: zero, whitePath: zero };
      },
      *iterate(memory, { clip, random, iteration }) {
        const { mean, step: spread } = memory;
        const n = mean.length;
        const size = population ?? 4 + Math.floor(3 * Math.log(n));
        const raw = Array.from({ length: size >> 1 }, (_, rank) => Math.log((size + 1) / 2 / (rank + 1)));
        const weights = scaled(1 / raw.reduce((a, b) => a + b), raw);
        const mass = 1 / dot(weights, weights);
        const pathRate = (4 + mass / n) / (n + 4 + (2 * mass) / n);
        const whiteRate = (mass + 2) / (n + mass + 5);
        const rankOne = 2 / ((n + 1.3) ** 2 + mass);
        const rankMany = Math.min(1 - rankOne, (2 * (mass - 1.75 + 1 / mass)) / ((n + 2) ** 2 + mass));
        const damping = 1 + whiteRate + 2 * Math.max(0, Math.sqrt((mass - 1) / (n + 1)) - 1);
        const typicalLength = Math.sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n));

        const factor = cholesky(memory.covariance);
        const points = Array.from({ length: size }, () => {
          const normals = mean.map(() => randomNormal(random));
          return clip(
            along(
              mean,
              spread,
              factor.map((row) => dot(row, normals)),
            ),
          );
        });
        const moves = ranking(yield* valuesAt(points))
          .slice(0, weights.length)
          .map((i) => scaled(1 / spread, along(points[i]!, -1, mean)));
        const move = moves.reduce((sum, one, k) => along(sum, weights[k]!, one), scaled(0, mean));

        const fade = (path: Vector, rate: number, by: Vector): Vector =>
          along(scaled(1 - rate, path), Math.sqrt(rate * (2 - rate) * mass), by);
        memory.whitePath = fade(memory.whitePath, whiteRate, solveLower(factor, move));
        const length = norm(memory.whitePath) / typicalLength;
        const isSteady = length / Math.sqrt(1 - (1 - whiteRate) ** (2 * iteration)) < 1.4 + 2 / (n + 1);
        const path = (memory.path = fade(memory.path, pathRate, scaled(Number(isSteady), move)));
        memory.covariance = memory.covariance.map((row, i) =>
          moves.reduce(
            (sum, one, k) => along(sum, rankMany * weights[k]! * one[i]!, one),
            along(scaled(1 - rankOne - rankMany, row), rankOne * path[i]!, path),
          ),
        );
        memory.mean = along(mean, spread, move);
        memory.step *= Math.exp(Math.min(1, (whiteRate / damping) * (length - 1)));
        return memory.covariance.every((row, i) => memory.step * Math.sqrt(row[i]!) <= tolerance);
      },
    },
    options,
  );
}
