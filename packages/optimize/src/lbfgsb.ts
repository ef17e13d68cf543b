import type { Optimizer } from '@q/core';
import { checkInteger } from '@q/core/internal';
import { optimizerFrom } from './method.js';
import type { OptimizerOptions, Search, Surroundings } from './method.js';
import { along, dot, largest, norm, scaled } from './vectors.js';
import type { Vector } from './vectors.js';

interface Site {
  point: Vector;
  value: number;
  gradient: Vector;
}

interface Memory extends Site {
  /** The latest steps, and what each did to the gradient. */
  pairs: [step: Vector, change: Vector][];
}

/** A site on a line, `reach` along it. */
interface Trial extends Site {
  readonly reach: number;
  readonly slope: number;
}

type Hessian = (vector: Vector) => Vector;

/** The strong Wolfe conditions. */
const [SUFFICIENT_DECREASE, CURVATURE] = [1e-3, 0.9];
const MAX_TRIALS = 20;
/** A relative gain below this is rounding error. */
const ROUNDING = 1e-14;

/** The BFGS matrix of the pairs, unrolled into terms of rank one. */
function hessianOf(pairs: Memory['pairs']): Hessian {
  const [step, change] = pairs.at(-1) ?? [[1], [1]];
  const scale = dot(change, change) / dot(step, change);
  const terms: [weight: number, direction: Vector][] = [];
  const apply: Hessian = (vector) =>
    terms.reduce((sum, [weight, u]) => along(sum, weight * dot(u, vector), u), scaled(scale, vector));
  for (const [s, y] of pairs) {
    const image = apply(s);
    terms.push([-1 / dot(s, image), image], [1 / dot(s, y), y]);
  }
  return apply;
}

/** The first minimum of the quadratic model along steepest descent, bent at the bounds. */
function cauchyPoint({ point, gradient }: Site, hessian: Hessian, { lower, upper, clip }: Surroundings): Vector {
  const arrivals = gradient.map((g, i) => (g === 0 ? Infinity : (point[i]! - (g > 0 ? lower : upper)[i]!) / g));
  const at = (time: number): Vector =>
    clip(
      point.map((x, i) => (arrivals[i]! <= time ? (gradient[i]! > 0 ? lower : upper)[i]! : x - time * gradient[i]!)),
    );
  for (let time = 0; ;) {
    const direction = gradient.map((g, i) => (arrivals[i]! > time ? -g : 0));
    const image = hessian(direction);
    const toMinimum = -(dot(gradient, direction) + dot(along(at(time), -1, point), image)) / dot(direction, image);
    const next = arrivals.reduce((first, arrival) => (arrival > time ? Math.min(first, arrival) : first), Infinity);
    if (!(time + toMinimum > next)) return at(toMinimum > 0 ? time + toMinimum : time);
    time = next;
  }
}

/** Minimises the model over the variables that the Cauchy point leaves free, by conjugate gradients. */
function directionOf(memory: Memory, surroundings: Surroundings): Vector {
  const { point, gradient, pairs } = memory;
  const { lower, upper, clip } = surroundings;
  const hessian = hessianOf(pairs);
  const corner = cauchyPoint(memory, hessian, surroundings);
  const free = (vector: Vector): Vector =>
    vector.map((x, i) => (corner[i]! > lower[i]! && corner[i]! < upper[i]! ? x : 0));
  let residual = free(along(scaled(-1, gradient), -1, hessian(along(corner, -1, point))));
  let [goal, search] = [corner, residual];
  const enough = 1e-10 * norm(residual);
  for (let i = 0; i < 4 * pairs.length + 2 && norm(residual) > enough; i++) {
    const [image, before] = [free(hessian(search)), dot(residual, residual)];
    const reach = before / dot(search, image);
    [goal, residual] = [along(goal, reach, search), along(residual, -reach, image)];
    search = along(residual, dot(residual, residual) / before, search);
  }
  const direction = along(clip(goal), -1, point);
  return dot(direction, gradient) < 0 ? direction : along(corner, -1, point);
}

/** The minimum of the cubic through two trials; NaN if it has none. */
function cubicMinimum(a: Trial, b: Trial): number {
  const skew = a.slope + b.slope - (3 * (a.value - b.value)) / (a.reach - b.reach);
  const root = Math.sign(b.reach - a.reach) * Math.sqrt(skew ** 2 - a.slope * b.slope);
  return b.reach - ((b.reach - a.reach) * (b.slope + root - skew)) / (b.slope - a.slope + 2 * root);
}

function* lineSearch(
  site: Site,
  direction: Vector,
  first: number,
  { lower, upper, clip }: Surroundings,
): Search<Trial> {
  const start: Trial = { ...site, reach: 0, slope: dot(site.gradient, direction) };
  const most = direction.reduce(
    (least, d, i) => (d === 0 ? least : Math.min(least, ((d > 0 ? upper : lower)[i]! - site.point[i]!) / d)),
    1e10,
  );
  let [low, high, reach] = [start, undefined as Trial | undefined, Math.min(first, most)];
  for (let trials = 0; trials < MAX_TRIALS && start.slope < 0; trials++) {
    const point = clip(along(site.point, reach, direction));
    const { value, gradient = [] } = (yield [point])[0]!;
    const trial = { point, value, gradient, reach, slope: dot(gradient, direction) };
    if (value > start.value + SUFFICIENT_DECREASE * reach * start.slope || value >= low.value) high = trial;
    else if (Math.abs(trial.slope) <= -CURVATURE * start.slope || (reach >= most && trial.slope < 0)) return trial;
    else [low, high] = [trial, trial.slope * (reach - low.reach) > 0 ? low : high];
    if (!high) reach = Math.min(4 * reach, most);
    else {
      const share = (cubicMinimum(low, high) - low.reach) / (high.reach - low.reach);
      reach = low.reach + (Number.isNaN(share) ? 0.5 : Math.min(Math.max(share, 0.02), 0.9)) * (high.reach - low.reach);
      if (Math.abs(reach * start.slope) < ROUNDING * Math.abs(start.value)) break;
    }
  }
  return low;
}

/**
 * Byrd, Lu, Nocedal and Zhu's limited-memory quasi-Newton method with bounds. It keeps `memory` (10) steps, and stops
 * when no part of the projected gradient is above `tolerance` (10⁻⁶). It needs values without shot noise.
 */
export function lbfgsb(options: OptimizerOptions & { readonly memory?: number } = {}): Optimizer {
  const { memory: kept = 10, tolerance = 1e-6 } = options;
  checkInteger('memory', kept, 1);
  return optimizerFrom<Memory>(
    {
      id: 'l-bfgs-b',
      needsGradient: true,
      maxIterations: 1000,
      *begin(point) {
        const { value, gradient = [] } = (yield [point])[0]!;
        return { point, value, gradient, pairs: [] };
      },
      *iterate(memory, surroundings) {
        if (largest(along(surroundings.clip(along(memory.point, -1, memory.gradient)), -1, memory.point)) <= tolerance)
          return true;
        const direction = directionOf(memory, surroundings);
        const first = memory.pairs.length > 0 ? 1 : Math.min(1, 1 / norm(direction));
        const { point, value, gradient, reach } = yield* lineSearch(memory, direction, first, surroundings);
        const noise = ROUNDING * Math.abs(memory.value);
        if (reach === 0 && -dot(direction, memory.gradient) < 100 * noise) return true;
        if (reach === 0) return memory.pairs.splice(0).length === 0 && 'stalled';
        const [step, change] = [along(point, -1, memory.point), along(gradient, -1, memory.gradient)];
        const isCurved = dot(step, change) > Number.EPSILON * dot(change, change);
        const gain = memory.value - value;
        Object.assign(
          memory,
          { point, value, gradient },
          isCurved && { pairs: [...memory.pairs, [step, change]].slice(-kept) },
        );
        return gain <= noise;
      },
    },
    options,
  );
}
