import { linearReasoner, nonlinearReasoner, solveDispatch } from '@q/broker';
import type { Offer, QosModelSpec } from '@q/broker';
import { createRandom } from '@q/core';
import {
  randomOffers,
  referenceModel,
  sampleOffers,
  sampleProfiles,
} from '../../../packages/broker/src/test-support/offers.js';
import { timed } from '../bench.js';
import type { Bench } from '../bench.js';

const FINISH = 'max(execution_time + waiting_time)';
const TARGET = { objective: 199.84, seconds: 2 };

/** Each runs on 50 random backends. */
const LARGE: readonly (readonly [name: string, model: QosModelSpec, shots: number])[] = [
  ['reference model', referenceModel, 4096],
  ['reference model', referenceModel, 20_000],
  ['soonest within a budget', { objective: FINISH, constraints: ['cost <= 1000', 'min(shots) >= 100'] }, 20_000],
  [
    'at most 8 used',
    { objective: `${FINISH} + 0.2 * cost`, constraints: ['sum(used) <= 8', 'min(fidelity) >= 0.9'] },
    20_000,
  ],
  ['soonest', { objective: FINISH }, 100_000],
];

export default async function (bench: Bench): Promise<void> {
  const reasoners = { nonlinear: nonlinearReasoner(), linear: linearReasoner() };
  const measure = async (
    title: string,
    model: QosModelSpec,
    offers: readonly Offer[],
    shots: number,
  ): Promise<void> => {
    for (const [kind, reasoner] of Object.entries(reasoners)) {
      const name = `${title}, ${kind}`;
      if (!bench.selected(name)) continue;
      const { seconds, answer } = await timed(() => solveDispatch(model, offers, { shots, reasoner, seed: 1 }));
      const figure = `${answer.objective.toFixed(4)}${answer.proven ? ' (proven)' : ''} in ${seconds.toPrecision(2)} s`;
      const hasTarget = offers === sampleOffers && kind === 'nonlinear';
      bench.report(
        name,
        figure,
        hasTarget ? answer.objective <= TARGET.objective && seconds < TARGET.seconds : undefined,
      );
    }
  };

  // These come first, so that they include compiling the code and loading HiGHS.
  await measure('Reference case, first call', referenceModel, sampleOffers, 4096);

  const race = 'Reference case, 20 annealings of 50 iterations';
  if (bench.selected(race)) {
    const peer = bench.peer('bench_broker.py', { threads: 1 });
    const effort = { annealings: 20, iterations: 50 };
    const options = { shots: 4096, reasoner: nonlinearReasoner(effort), seed: 1 };
    let found = '';
    await bench.compare<number>({
      name: race,
      ours: () =>
        timed(
          () => solveDispatch(referenceModel, sampleOffers, options),
          ({ objective }) => objective,
        ),
      peers: {
        'SciPy dual annealing': () => peer.call('anneal', { profiles: sampleProfiles, shots: 4096, ...effort }),
      },
      agree(ours, theirs) {
        found = `${ours.toFixed(4)}, against ${theirs.toFixed(4)}`;
        return ours <= theirs + 1e-9;
      },
    });
    bench.report('Its objective', found);
  }

  if (bench.selected('Seeds')) {
    let reached = 0;
    for (let seed = 0; seed < 50; seed++) {
      const { objective } = await solveDispatch(referenceModel, sampleOffers, { shots: 4096, seed });
      reached += Number(objective <= TARGET.objective);
    }
    bench.report('Seeds that reach 199.84, nonlinear', `${reached} of 50`, reached === 50);
  }

  for (const [i, [name, model, shots]] of LARGE.entries()) {
    await measure(`50 backends, ${name}, ${shots} shots`, model, randomOffers(createRandom(i + 1), 50), shots);
  }
}
