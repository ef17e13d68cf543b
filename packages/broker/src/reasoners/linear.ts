import { createRandom, QError } from '@q/core';
import { apportion, checkInteger, createPause } from '@q/core/internal';
import type { Highs } from 'highs';
import type { Reasoner } from '../contracts.js';
import { bindModel } from '../language/bind.js';
import { Annealer, HOT, WARM } from './annealer.js';
import { findDomains, isPlainlyInfeasible } from './domain.js';
import { narrowLevels } from './narrowing.js';
import { valueAt } from './program.js';
import { Relaxation } from './relaxation.js';
import { Segments } from './segments.js';

/** How hard `linearReasoner` works for its proof. */
export interface LinearReasonerOptions {
  /** A dispatch counts as proven once none can be better by this fraction, by default 1e-6. */
  readonly gap?: number;
  /** The most programs solved, by default 20. */
  readonly maxRounds?: number;
  /** The most branches explored in each, by default 1,000. */
  readonly maxNodes?: number;
  /** A loaded solver. In a browser, load it with a `locateFile` that finds `highs.wasm`. */
  readonly highs?: Highs;
}

/** The cooling steps of the local search that polishes each program's answer. */
const POLISH_STAGES = 20;
const MAX_NARROWINGS = 20;

/**
 * Takes models that join backends by sums, constant factors, `min`, `max` and comparisons, and proves its answer with
 * mixed-integer programs on HiGHS. Curved figures, such as a volume discount, are enclosed between straight lines. Each
 * round tightens those around its answer, until no point of the program beats the best true dispatch.
 */
export function linearReasoner(options: LinearReasonerOptions = {}): Reasoner {
  const { gap = 1e-6, maxRounds = 20, maxNodes = 1000 } = options;
  if (!(gap > 0 && gap < 1)) throw new QError('INVALID_ARGUMENT', `gap must lie between 0 and 1, not ${gap}.`);
  checkInteger('maxRounds', maxRounds, 1);
  checkInteger('maxNodes', maxNodes, 1, 2 ** 31 - 1);
  let solver: Highs | Promise<Highs> | undefined = options.highs;

  return async (problem, { seed, signal }) => {
    const model = bindModel(problem);
    const domains = findDomains(model);
    if (isPlainlyInfeasible(domains, model.totalShots)) return { proven: true };
    const highs = await (solver ??= loadHighs());
    const pause = createPause(signal);
    const segments = new Segments(model, domains);
    const search = new Annealer(model, domains, createRandom(seed, 'polish'), signal);
    const goal = (): number => {
      const { best, least, spread } = search;
      // An objective of 0, to within rounding, has no fraction to go by.
      return best ? least - gap * (Math.abs(least) > 1e-12 * spread ? Math.abs(least) : spread) : Infinity;
    };
    const relax = (): Relaxation => {
      const relaxation = new Relaxation(model, domains, segments);
      if (search.best) relaxation.program.require(relaxation.objective, -Infinity, goal());
      return relaxation;
    };
    let bound = -Infinity;

    await search.run(POLISH_STAGES, HOT);
    for (let round = 0; round < maxRounds && bound < goal(); round++) {
      const ceiling = goal();
      for (let pass = 0; pass < MAX_NARROWINGS && narrowLevels(relax(), segments, highs); pass++) await pause();
      await pause();
      const { program, objective, shots } = relax();
      const result = program.minimize(highs, objective, { gap: gap / 2, maxNodes });
      bound = Math.max(bound, Math.min(ceiling, result.bound));
      if (!result.point) break;
      const shares = shots.map((form) => Math.max(0, valueAt(form, result.point!)));
      const dispatch = apportion(model.totalShots, shares);
      search.consider(dispatch);
      if (bound < goal()) await search.run(POLISH_STAGES, WARM, dispatch);
      if (!segments.refine(dispatch) && goal() === ceiling) break;
    }
    return {
      ...(search.best && { shots: search.best }),
      ...(Number.isFinite(bound) && { bound: Math.min(bound, search.least) }),
      proven: bound >= goal(),
    };
  };
}

async function loadHighs(): Promise<Highs> {
  // The package's types describe its CommonJS form, in which the loader lies one level deeper.
  const { default: load } = (await import('highs')) as unknown as { default?: () => Promise<Highs> };
  // A browser's bundle leaves the package out, since it names Node's modules and its WebAssembly must be served.
  if (typeof load === 'function') return load();
  throw new QError(
    'UNSUPPORTED',
    'In a browser, load the highs package yourself and pass it: linearReasoner({ highs }).',
  );
}
