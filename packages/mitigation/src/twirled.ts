import { instructionName } from '@q/circuit/internal';
import { addCounts, createRandom, deriveSeed, resolveSeed } from '@q/core';
import type { Backend, Circuit, Estimate, EstimateResult, EstimateTask, Random, Target, Warning } from '@q/core';
import { apportion, checkInteger, poolUncorrected, shuffle } from '@q/core/internal';
import { groupQubitWise } from '@q/ops/internal';
import { checkOptions } from './options.js';
import { estimateInRounds, MARGIN, MAX_ROUNDS, reportOf, worstError } from './rounds.js';
import type { Procedure } from './rounds.js';
import { twirler } from './twirl-circuit.js';
import type { Twirler } from './twirl-circuit.js';

/** Options of `twirled`. */
export interface TwirledOptions {
  readonly id?: string;
  /** How many random circuits share a task's shots: at least 2, and by default 32. A `precision` may take more. */
  readonly randomizations?: number;
}

/** Each random circuit should get this many shots in each measurement basis. */
const SHOTS_PER_BASIS = 16;

/** A run to a precision grows its number of circuits by at most this factor in a round. */
const MAX_GROWTH = 8;

const evenly = (total: number, parts: number): number[] => apportion(total, new Array<number>(parts).fill(1));

/** The circuits' scatter holds both shot noise and the luck of the draw. Shot noise alone is a floor under it. */
function pool(draws: readonly Estimate[]): Estimate {
  const n = draws.length;
  const value = draws.reduce((sum, draw) => sum + draw.value, 0) / n;
  const scatter = n > 1 ? draws.reduce((sum, draw) => sum + (draw.value - value) ** 2, 0) / (n - 1) : 0;
  const shotNoise = draws.reduce((sum, draw) => sum + draw.stdError ** 2, 0) / n;
  return { value, stdError: Math.sqrt(Math.max(scatter, shotNoise) / n) };
}

function warningsOf({ partlyTwirled }: Twirler): Warning[] {
  const names = [...new Set(partlyTwirled.map(instructionName))].join(', ');
  const message = `Only Clifford gates on two qubits can be fully twirled, so some coherent error may remain in ${names}.`;
  return names ? [{ code: 'PARTLY_TWIRLED', message }] : [];
}

function* averageTask(
  task: EstimateTask,
  source: Twirler,
  wanted: number,
  random: Random,
): Procedure<EstimateTask, EstimateResult> {
  const { shots, precision, observables } = task;
  const bases = Math.max(1, groupQubitWise(observables.flatMap(({ terms }) => terms)).length);
  const affordable = shots === undefined ? Infinity : Math.max(2, Math.floor(shots / (SHOTS_PER_BASIS * bases)));
  let count = source.twirledGates === 0 || (shots ?? Infinity) < 2 * bases ? 1 : Math.min(wanted, affordable);
  const each = precision && count > 1 ? (precision * Math.sqrt(count)) / MARGIN : precision;
  const reports: EstimateResult[] = [];
  for (let round = 1; ; round++) {
    const shares = shots === undefined ? [] : evenly(shots, count);
    const batch = Array.from({ length: count }, (_, i) => ({
      ...task,
      circuit: source.draw(random),
      shots: shares[i],
      precision: each,
    }));
    for (const result of yield batch) reports.push(result);
    const estimates = observables.map((_, i) => pool(reports.map((result) => result.estimates[i]!)));
    const excess = (worstError(estimates) / (precision ?? Infinity)) ** 2;
    if (excess <= 1 || round === MAX_ROUNDS) {
      return { estimates, reports, warnings: warningsOf(source), details: { randomizations: reports.length } };
    }
    count = Math.ceil(reports.length * (Math.min(MAX_GROWTH, MARGIN * excess) - 1));
  }
}

function twirlers({ gates }: Target): (circuit: Circuit) => Twirler {
  const known = new Map<Circuit, Twirler>();
  return (circuit) => known.get(circuit) ?? known.set(circuit, twirler(circuit, gates)).get(circuit)!;
}

/**
 * Pauli twirling: spreads each task over equivalent circuits with random Paulis around their two-qubit gates. Coherent
 * errors, which add up in amplitude, become Pauli noise, which adds up in probability. `stdError` includes the scatter
 * between the circuits, so it is not 0 even when the backend is exact.
 */
export function twirled(backend: Backend, options: TwirledOptions = {}): Backend {
  checkOptions('twirled', options, ['randomizations']);
  const { id = `twirled(${backend.id})`, randomizations = 32 } = options;
  checkInteger('randomizations', randomizations, 2, 100_000);
  return {
    id,
    target: () => backend.target(),
    async sample(tasks, runOptions) {
      const seed = resolveSeed(runOptions?.seed);
      const twirlerOf = twirlers(await backend.target());
      const pieces = tasks.map((task, i) => {
        checkInteger('shots', task.shots, 1);
        const source = twirlerOf(task.circuit);
        const random = createRandom(seed, 'twirling', i);
        const shares = evenly(task.shots, source.twirledGates === 0 ? 1 : Math.min(randomizations, task.shots));
        return shares.map((shots) => ({ ...task, circuit: source.draw(random), shots }));
      });
      const results = await backend.sample(pieces.flat(), { ...runOptions, seed: deriveSeed(seed, 'run') });
      let end = 0;
      return tasks.map((task, i) => {
        const reports = results.slice(end, (end += pieces[i]!.length));
        const warnings = warningsOf(twirlerOf(task.circuit));
        const memory = task.memory && reports.flatMap((result) => result.memory!);
        return {
          ...reportOf(id, 'twirling', { reports, warnings, details: { randomizations: reports.length } }),
          counts: addCounts(reports.map(({ counts }) => counts)),
          ...poolUncorrected(reports),
          registers: reports[0]!.registers,
          ...(memory && { memory: shuffle(createRandom(seed, 'memory', i), memory) }),
        };
      });
    },
    async estimate(tasks, runOptions) {
      const twirlerOf = twirlers(await backend.target());
      return estimateInRounds(
        { id, method: 'twirling' },
        tasks,
        runOptions,
        (task, seed) => averageTask(task, twirlerOf(task.circuit), randomizations, createRandom(seed)),
        (batch, batchOptions) => backend.estimate(batch, batchOptions),
      );
    },
  };
}
