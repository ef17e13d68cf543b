import { createRandom } from '@q/core';
import { checkInteger } from '@q/core/internal';
import type { Reasoner } from '../contracts.js';
import { bindModel } from '../language/bind.js';
import { order } from '../language/terms.js';
import { Annealer, HOT, WARM } from './annealer.js';
import { findDomains, isPlainlyInfeasible } from './domain.js';
import { countDispatches, searchExhaustively } from './exhaustive.js';

/** How long `nonlinearReasoner` searches. */
export interface NonlinearReasonerOptions {
  /** How many times the search starts afresh, by default 10, or fewer once three of them agree on the best. */
  readonly annealings?: number;
  /** The cooling steps of each search, by default 50. */
  readonly iterations?: number;
  /** With no more possible dispatches than this, by default 100,000, all are tried and the answer is proven. */
  readonly exhaustiveUpTo?: number;
}

const ENOUGH_CONFIRMATIONS = 3;

/** Takes any model. It anneals over whole shots, with moves made for `min`, `max` and tight constraints. */
export function nonlinearReasoner(options: NonlinearReasonerOptions = {}): Reasoner {
  const { annealings = 10, iterations = 50, exhaustiveUpTo = 100_000 } = options;
  checkInteger('annealings', annealings, 1);
  checkInteger('iterations', iterations, 1);
  checkInteger('exhaustiveUpTo', exhaustiveUpTo, 0);
  return async (problem, { seed, signal }) => {
    const model = bindModel(problem);
    const domains = findDomains(model);
    if (isPlainlyInfeasible(domains, model.totalShots)) return { proven: true };
    if (countDispatches(domains, model.totalShots) <= exhaustiveUpTo) return searchExhaustively(model, domains);

    const annealer = new Annealer(model, domains, createRandom(seed, 'annealing'), signal);
    const found: number[] = [];
    for (let run = 1; run <= annealings; run++) {
      await annealer.run(iterations, HOT);
      found.push(annealer.latest);
      if (!annealer.best) continue;
      const confirmations = found.filter((objective) => order(objective, annealer.least) === 0).length;
      if (options.annealings === undefined && confirmations >= ENOUGH_CONFIRMATIONS) break;
      if (run % 3 === 0 || run === annealings) await annealer.run(iterations, WARM, annealer.best);
    }
    return { ...(annealer.best && { shots: annealer.best }), proven: annealer.isDone };
  };
}
