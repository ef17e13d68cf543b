import { QError } from '@q/core';
import type { Optimizer } from '@q/core';
import { checkInteger, randomNormal, shuffle } from '@q/core/internal';
import { checkPositive, optimizerFrom, valuesAt } from './method.js';
import type { OptimizerOptions, Search, Surroundings } from './method.js';
import { ranking } from './vectors.js';
import type { Vector } from './vectors.js';

interface Population {
  points: Vector[];
  values: number[];
}

/** The initial point and a Latin hypercube: within the bounds or, where there are none, a whole turn around it. */
function* scatter(initial: Vector, size: number, { lower, upper, random }: Surroundings): Search<Population> {
  const columns = initial.map((x, i) => {
    const [low, high] = [
      Number.isFinite(lower[i]) ? lower[i]! : x - Math.PI,
      Number.isFinite(upper[i]) ? upper[i]! : x + Math.PI,
    ];
    return shuffle(
      random,
      Array.from({ length: size - 1 }, (_, k) => low + ((k + random.float()) / (size - 1)) * (high - low)),
    );
  });
  const points = [initial, ...columns[0]!.map((_, k) => columns.map((column) => column[k]!))];
  return { points, values: yield* valuesAt(points) };
}

/** Evaluating a generation in this many batches lets the later ones build on the best of the earlier. */
const BATCHES = 5;

/**
 * Storn and Price's differential evolution (best/1/bin), with a weight drawn from 0.5 to 1. `population` is by default
 * 15 for each parameter. It stops when their values differ by at most `tolerance` (10⁻⁶).
 */
export function differentialEvolution(
  options: OptimizerOptions & { readonly population?: number; readonly crossover?: number } = {},
): Optimizer {
  const { population, crossover = 0.7, tolerance = 1e-6 } = options;
  checkInteger('population', population ?? BATCHES, BATCHES);
  if (!(crossover >= 0 && crossover <= 1))
    throw new QError('INVALID_ARGUMENT', `crossover must be from 0 to 1, not ${crossover}.`);
  return optimizerFrom<Population>(
    {
      id: 'differential-evolution',
      maxIterations: 1000,
      begin: (initial, surroundings) => scatter(initial, population ?? 15 * initial.length, surroundings),
      *iterate({ points, values }, { random, lower, upper }) {
        const weight = 0.5 + random.float() / 2;
        for (let batch = 0; batch < BATCHES; batch++) {
          const best = points[ranking(values)[0]!]!;
          const members = [...points.keys()].filter((k) => k % BATCHES === batch);
          const trials = members.map((k) => {
            const first = random.int(points.length);
            const [a, b] = [points[first]!, points[(first + 1 + random.int(points.length - 1)) % points.length]!];
            const forced = random.int(best.length);
            return points[k]!.map((x, i) => {
              if (i !== forced && random.float() >= crossover) return x;
              const mutant = best[i]! + weight * (a[i]! - b[i]!);
              return mutant < lower[i]! ? (x + lower[i]!) / 2 : mutant > upper[i]! ? (x + upper[i]!) / 2 : mutant;
            });
          });
          (yield* valuesAt(trials)).forEach((value, j) => {
            if (value <= values[members[j]!]!) [points[members[j]!], values[members[j]!]] = [trials[j]!, value];
          });
        }
        return Math.max(...values) - Math.min(...values) <= tolerance;
      },
    },
    options,
  );
}

/**
 * Draws each `population` (10) around the `parents` (3) best of the last, with a spread of `step` (0.5) divided by the
 * iteration. `keepBest` carries the parents over. It stops when the spread is below `tolerance`.
 */
export function monteCarlo(
  options: OptimizerOptions & {
    readonly population?: number;
    readonly parents?: number;
    readonly keepBest?: boolean;
    readonly step?: number;
  } = {},
): Optimizer {
  const { population = 10, parents = 3, keepBest = false, step = 0.5, tolerance = 0 } = options;
  checkInteger('population', population, 2);
  checkInteger('parents', parents, 1, population - Number(keepBest));
  checkPositive({ step });
  return optimizerFrom<Population>(
    {
      id: 'monte-carlo',
      maxIterations: 100,
      begin: (initial, surroundings) => scatter(initial, population, surroundings),
      *iterate(memory, { random, clip, iteration }) {
        const chosen = ranking(memory.values).slice(0, parents);
        const kept = keepBest ? chosen : [];
        const children = Array.from({ length: population - kept.length }, (_, k) =>
          clip(memory.points[chosen[k % parents]!]!.map((x) => x + (step / iteration) * randomNormal(random))),
        );
        memory.values = [...kept.map((k) => memory.values[k]!), ...(yield* valuesAt(children))];
        memory.points = [...kept.map((k) => memory.points[k]!), ...children];
        return step / iteration < tolerance;
      },
    },
    options,
  );
}
