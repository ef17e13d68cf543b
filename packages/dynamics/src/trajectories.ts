import { createRandom, resolveSeed } from '@q/core';
import type { Estimate, RunOptions } from '@q/core';
import { checkInteger, createPause, randomMultinomial } from '@q/core/internal';
import { checkEvolution } from './evolution.js';
import type { EvolutionOptions, OpenSystem } from './evolution.js';
import { Integrator } from './integrator.js';
import { drift } from './operator.js';
import { withWorkspace } from './workspace.js';

/** Means over quantum trajectories, and the jumps of each. */
export interface TrajectoriesResult {
  /** `expectations[i][k]` is the mean of observable i at time k, with its standard error. */
  readonly expectations: readonly (readonly Estimate[])[];
  /** For each trajectory, when it jumped and by which operator. */
  readonly records: readonly (readonly { readonly time: number; readonly jump: number }[])[];
}

/** They place a jump to 10⁻⁹ of a step. */
const BISECTIONS = 30;

/** Lindblad's equation as the mean of `trajectories` pure states that jump at random. It needs no density matrix. */
export async function solveTrajectories(
  options: Omit<EvolutionOptions, 'keepStates'> & OpenSystem & RunOptions & { readonly trajectories: number },
): Promise<TrajectoriesResult> {
  const {
    hamiltonian,
    jumps = [],
    initial,
    times,
    observables = [],
    trajectories,
    parameters,
    threads,
    signal,
    onProgress,
  } = options;
  checkInteger('trajectories', trajectories, 2);
  await checkEvolution(hamiltonian, options);
  const [seed, pause] = [resolveSeed(options.seed), createPause(signal)];
  return withWorkspace(initial.dims, false, threads, async (space) => {
    const integrator = new Integrator(space, space.load(drift(hamiltonian, jumps)), options);
    const [kicks, actions] = [
      jumps.map((jump) => space.load(jump)),
      observables.map((observable) => space.load(observable)),
    ];
    const images = jumps.map(() => space.vector());
    const squared = (vector: number): number => space.dot(vector, vector);
    const moments = actions.map(() => times.map(() => ({ mean: 0, squares: 0 })));
    const records: TrajectoriesResult['records'][number][] = [];
    while (records.length < trajectories) {
      const [random, record] = [
        createRandom(seed, 'trajectory', records.length),
        [] as { time: number; jump: number }[],
      ];
      space.write(integrator.state, initial);
      integrator.restart(times[0]!);
      // The norm decays between jumps, and a jump comes when it reaches a level drawn beforehand.
      for (let k = 0, level = random.float(); k < times.length;) {
        await pause();
        if (integrator.time < times[k]!) integrator.advance(times.at(-1)!);
        const hasJumped = kicks.length > 0 && squared(integrator.state) < level;
        let [early, late] = [integrator.start, integrator.time];
        for (let i = 0; hasJumped && i < BISECTIONS; i++) {
          if (squared(integrator.at((early + late) / 2)) < level) late = (early + late) / 2;
          else early = (early + late) / 2;
        }
        for (; times[k]! <= late; k++) {
          const vector = integrator.at(times[k]!);
          for (const [i, action] of actions.entries()) {
            const [moment, value] = [
              moments[i]![k]!,
              space.expectation(action.set(times[k]!, parameters), vector).re / squared(vector),
            ];
            const change = value - moment.mean;
            moment.mean += change / (records.length + 1);
            moment.squares += change * (value - moment.mean);
          }
        }
        if (!hasJumped) continue;
        const before = integrator.at(late);
        kicks.forEach((kick, j) => kick.set(late, parameters).apply(images[j]!, before));
        const jump = randomMultinomial(random, 1, images.map(squared)).indexOf(1);
        space.combine(integrator.state, [images[jump]!], [squared(images[jump]!) ** -0.5]);
        integrator.restart(late);
        record.push({ time: late, jump });
        level = random.float();
      }
      records.push(record);
      onProgress?.({ stage: 'trajectories', done: records.length, total: trajectories });
    }
    const expectations = moments.map((row) =>
      row.map(({ mean, squares }) => ({
        value: mean,
        stdError: Math.sqrt(squares / (trajectories - 1) / trajectories),
      })),
    );
    return { expectations, records };
  });
}
