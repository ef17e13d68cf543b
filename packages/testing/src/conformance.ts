import { circuit, multiplyAngles, parameter } from '@q/circuit';
import { countsFromMemory, totalShots } from '@q/core';
import type { Backend, Counts, Estimator, Sampler } from '@q/core';
import { pauli } from '@q/ops';
import fc from 'fast-check';
import { arbitraryCircuit, arbitraryEstimateTask } from './arbitraries.js';
import type { CircuitShape } from './arbitraries.js';
import { assertRefused, assertSame, canonical, listed } from './checks.js';
import type { Check } from './checks.js';
import { referenceExpectation, referenceProbabilities } from './reference.js';
import { assertCountsMatch, assertEstimateMatches } from './statistics.js';

/** The random circuits to try, and how strictly. */
export interface ConformanceOptions extends CircuitShape {
  /** Random cases for each property. By default 40. */
  readonly numRuns?: number;
  /** The rounding error allowed in a value. By default 10^−9. */
  readonly tolerance?: number;
  /** Set it to false if the estimator needs shots. */
  readonly exact?: boolean;
}

const SHOTS = 4000;

/** What every `Sampler` must do. The fixed cases are Clifford circuits of at most 3 qubits. */
export function samplerChecks(sampler: Sampler, options: ConformanceOptions = {}): Check[] {
  const coin = circuit(3).h(0).h(1).h(2).build();
  const flip = circuit(2)
    .rx(multiplyAngles(2, parameter('a')), 1)
    .build();
  const countsOf = async (...args: Parameters<Sampler['sample']>): Promise<Counts[]> =>
    (await sampler.sample(...args)).map(({ counts }) => counts);
  return listed({
    'samples random circuits as the dense reference does': () =>
      fc.assert(
        fc.asyncProperty(arbitraryCircuit(options), fc.nat(), async (drawn, seed) => {
          const [result] = await sampler.sample([{ circuit: drawn, shots: SHOTS }], { seed });
          assertSame('Shots', [totalShots(result!.counts), result!.shots], [SHOTS, SHOTS]);
          assertCountsMatch(result!.counts, referenceProbabilities(drawn));
        }),
        { numRuns: options.numRuns ?? 40 },
      ),
    'puts classical bit i at character i, and joins registers in order': async () => {
      const crossed = circuit(3, { a: 1, b: 3 }).x(0).measure(0, 2).measure(1, 0).measure(2, 3).build();
      const [result] = await sampler.sample([{ circuit: crossed, shots: 7 }]);
      assertSame('Counts', result!.counts, { '0010': 7 });
      assertSame('Registers', result!.registers, crossed.clbitRegisters);
    },
    'measures every qubit of a circuit that measures none': async () => {
      assertSame('Counts', await countsOf([{ circuit: circuit(3).x(0).build(), shots: 5 }]), [{ '100': 5 }]);
    },
    'answers a batch in order, with parameters by name or position': async () => {
      const tasks = [
        { circuit: flip, parameters: { a: Math.PI / 2 }, shots: 3 },
        { circuit: flip, parameters: [0], shots: 4 },
      ];
      assertSame('Counts', await countsOf(tasks), [{ '01': 3 }, { '00': 4 }]);
      assertSame('An empty batch', await sampler.sample([]), []);
    },
    'repeats for a seed, and gives each seed and each task its own stream': async () => {
      const tasks = [0, 1].map(() => ({ circuit: coin, shots: SHOTS }));
      const first = await countsOf(tasks, { seed: 5 });
      assertSame('A repeat', await countsOf(tasks, { seed: 5 }), first);
      const others = await countsOf(tasks, { seed: 5 + 2 ** 32 });
      assertSame('Distinct results', new Set([...first, ...others].map(canonical)).size, 4);
    },
    'lists each shot on request, in no particular order': async () => {
      const [result] = await sampler.sample([{ circuit: coin, shots: 800, memory: true }], { seed: 1 });
      assertSame('Memory', countsFromMemory(result!.memory!), result!.counts);
      assertCountsMatch(countsFromMemory(result!.memory!.slice(0, 200)), referenceProbabilities(coin));
    },
    'refuses bad shots and unbound parameters, and stops on abort': async () => {
      for (const shots of [0, -1, 1.5, NaN]) {
        await assertRefused('INVALID_ARGUMENT', () => sampler.sample([{ circuit: coin, shots }]));
      }
      await assertRefused('UNBOUND_PARAMETER', () => sampler.sample([{ circuit: flip, shots: 1 }]));
      await assertRefused('ABORTED', () =>
        sampler.sample([{ circuit: coin, shots: 1 }], { signal: AbortSignal.abort() }),
      );
    },
  });
}

/** What every `Estimator` must do. The fixed cases are Clifford circuits of at most 3 qubits. */
export function estimatorChecks(estimator: Estimator, options: ConformanceOptions = {}): Check[] {
  const { numRuns = 40, tolerance = 1e-9, exact = true } = options;
  const budget = exact ? {} : { shots: 100_000 };
  const agrees = (goal: { shots?: number }, runs: number): Promise<void> =>
    fc.assert(
      fc.asyncProperty(arbitraryEstimateTask(options), fc.nat(), async (task, seed) => {
        const [result] = await estimator.estimate([{ ...task, ...goal }], { seed });
        task.observables.forEach((observable, i) => {
          assertEstimateMatches(result!.estimates[i]!, referenceExpectation(task.circuit, observable), tolerance);
          if (!goal.shots) assertSame('The error of an exact value', result!.estimates[i]!.stdError, 0);
        });
      }),
      { numRuns: runs },
    );
  const turn = circuit(3).x(0).rx(parameter('a'), 1).measureAll().build();
  const observables = [pauli('ZII + 0.5'), pauli('2*Y1')];
  return listed({
    ...(exact && { 'finds the exact values of the dense reference': () => agrees({}, numRuns) }),
    'finds values from shots within its error bars': () => agrees({ shots: 100_000 }, Math.ceil(numRuns / 3)),
    'reads letter i as qubit i, drops final measurements and sweeps in order': async () => {
      const tasks = [1, -1].map((sign) => ({
        circuit: turn,
        parameters: [(sign * Math.PI) / 2],
        observables,
        ...budget,
      }));
      const found = (await estimator.estimate(tasks, { seed: 1 })).flatMap(({ estimates }) => estimates);
      [-0.5, -2, -0.5, 2].forEach((wanted, i) => assertEstimateMatches(found[i]!, wanted, tolerance));
    },
    'reaches a requested precision': async () => {
      const task = { circuit: turn, parameters: [0], observables, precision: 0.02 };
      const [result] = await estimator.estimate([task], { seed: 1 });
      assertEstimateMatches(result!.estimates[1]!, 0, tolerance);
      assertSame('Within the precision', result!.estimates[1]!.stdError <= 0.02, true);
    },
    'refuses bad observables and unbound parameters, and stops on abort': async () => {
      const task = { circuit: turn, parameters: [0], observables, ...budget };
      for (const text of ['Z3', '1i*Z0']) {
        await assertRefused('INVALID_OBSERVABLE', () => estimator.estimate([{ ...task, observables: [pauli(text)] }]));
      }
      await assertRefused('UNBOUND_PARAMETER', () => estimator.estimate([{ ...task, parameters: undefined }]));
      await assertRefused('ABORTED', () => estimator.estimate([task], { signal: AbortSignal.abort() }));
    },
  });
}

/**
 * What every noiseless backend must do.
 * @example for (const { name, run } of backendChecks(myBackend, { dynamic: true })) test(name, run);
 */
export function backendChecks(backend: Backend, options?: ConformanceOptions): Check[] {
  return [...samplerChecks(backend, options), ...estimatorChecks(backend, options)];
}
