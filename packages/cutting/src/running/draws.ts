import { createRandom, QError } from '@q/core';
import type { Random, UncorrectedCounts } from '@q/core';
import { apportion, realShots, shuffle } from '@q/core/internal';
import type { Observed } from '@q/core/internal';
import type { Term } from '../decompositions/decomposition.js';
import { bitLayoutOf, variantCircuit } from '../experiment/circuits.js';
import type { BitLayout } from '../experiment/circuits.js';
import { tooManyCircuits } from '../experiment/experiment.js';
import type { Variant } from '../experiment/variants.js';
import type { Batch, Job } from './job.js';
import { fewestSampledShots } from './sampled.js';
import type { Lottery, Sampling } from './sampled.js';

function pick({ terms, bounds }: Lottery, random: Random): Term {
  const ticket = random.float() * bounds.at(-1)!;
  let [low, high] = [0, terms.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (bounds[middle]! > ticket) high = middle;
    else low = middle + 1;
  }
  return terms[low]!;
}

interface Shot {
  readonly outcome: string;
  readonly readout: UncorrectedCounts['readout'];
}

const UNMEASURED: Shot = { outcome: '', readout: [] };

/** The shots in a random order. A weighted merge gives fractional counts, which are rounded to `wanted` whole ones. */
function listShots(seen: Observed, wanted: number, random: Random): Shot[] {
  const kinds = realShots(seen).flatMap(({ counts, readout }) =>
    Object.keys(counts)
      .sort()
      .map((outcome) => ({ outcome, readout, count: counts[outcome]! })),
  );
  const counts = kinds.map(({ count }) => count);
  const whole = counts.every(Number.isInteger) ? counts : apportion(wanted, counts);
  const shots = new Array<Shot>(whole.reduce((a, b) => a + b, 0));
  let filled = 0;
  kinds.forEach((kind, i) => shots.fill(kind, filled, (filled += whole[i]!)));
  return shuffle(random, shots);
}

export interface Draw {
  /** By cut. */
  readonly terms: readonly Term[];
  /** By fragment. */
  readonly shots: readonly (Shot & { readonly layout: BitLayout })[];
}

/**
 * Makes the draws for about `shots` shots, runs each distinct variant once, and shows each draw to `visit`. The draws
 * are made twice from one seed, so that they need not be stored. Returns the number of circuits.
 */
export function* runDraws(
  sampling: Sampling,
  shots: number,
  seed: number,
  visit: (group: number, draw: Draw) => void,
): Job<number> {
  const { plan, groups, lotteries, decompositions } = sampling;
  const spare = shots - fewestSampledShots(sampling);
  const cost = groups.reduce((sum, { weight, bases }) => sum + weight * bases.size, 0);
  const runs = new Map<string, { variant: Variant; layout: BitLayout; shots: number; outcomes: Shot[] }>();
  type Run = NonNullable<ReturnType<typeof runs.get>>;
  const forEachDraw = (use: (group: number, terms: readonly Term[], own: readonly Run[]) => void): void => {
    const random = createRandom(seed, 'draws');
    groups.forEach(({ bases, cuts, weight }, group) => {
      for (let left = 2 + Math.floor((spare * weight) / cost); left > 0; left--) {
        const terms: Term[] = [];
        for (const cut of cuts) terms[cut] = pick(lotteries[cut]!, random);
        const own = Array.from(bases, ([fragment, basis]) => {
          const settings = plan.fragments[fragment]!.ends.map(({ cut, side }) => terms[cut]?.settings[side] ?? 0);
          const key = `${fragment} ${settings} ${basis.join('')}`;
          if (!runs.has(key)) {
            if (runs.size === sampling.maxCircuits) throw tooManyCircuits(plan, runs.size + 1, runs.size);
            const variant = { fragment, settings, basis };
            runs.set(key, { variant, layout: bitLayoutOf(plan, decompositions, variant), shots: 0, outcomes: [] });
          }
          return runs.get(key)!;
        });
        use(group, terms, own);
      }
    });
  };
  forEachDraw((_group, _terms, own) => own.forEach((run) => run.shots++));
  const measured = [...runs.values()].filter(({ layout }) => layout.size > 0);
  const counts = yield {
    circuits: measured.map(({ variant }) => variantCircuit(plan, decompositions, variant)),
    shots: measured.map((run) => run.shots),
  };
  const order = createRandom(seed, 'pairing');
  measured.forEach((run, i) => {
    run.outcomes = listShots(counts[i]!, run.shots, order);
    if (run.outcomes.length < run.shots) {
      throw new QError(
        'BACKEND_FAILED',
        `The backend returned ${run.outcomes.length} of the ${run.shots} shots of a circuit.`,
      );
    }
  });
  forEachDraw((group, terms, own) => {
    const byFragment: Draw['shots'][number][] = [];
    for (const { variant, layout, outcomes } of own) {
      const { outcome, readout } = outcomes.pop() ?? UNMEASURED;
      byFragment[variant.fragment] = { outcome, readout, layout };
    }
    visit(group, { terms, shots: byFragment });
  });
  return measured.length;
}

/** How many distinct circuits one set of draws for `shots` shots has. Another seed gives about as many. */
export function firstDraws(sampling: Sampling, shots: number): number {
  return (runDraws(sampling, shots, 0, () => {}).next().value as Batch).circuits.length;
}
