import type { Random } from '@q/core';
import { createPause } from '@q/core/internal';
import { Evaluator } from '../language/evaluator.js';
import type { BoundModel, Requirement } from '../language/terms.js';
import type { Domain } from './domain.js';
import { Moves } from './moves.js';

/** Temperatures, relative to the spread of the objective over random dispatches. */
export const HOT = 0.1;
export const WARM = 0.003;
/** A run ends at this fraction of its first temperature. */
const COOLING = 1e-5;

/** Simulated annealing over whole numbers of shots. It keeps the best feasible dispatch of all its runs. */
export class Annealer {
  best: number[] | undefined;
  least = Infinity;
  /** The least feasible objective of the latest run alone. */
  latest = Infinity;
  /** How much the objective typically differs between two random dispatches. */
  readonly spread: number;
  private current: Evaluator;
  private trial: Evaluator;
  private readonly moves: Moves;
  private readonly pause: () => Promise<void>;
  /** How much each requirement's sides typically differ. */
  private readonly scales: number[];

  constructor(
    private readonly model: BoundModel,
    domains: readonly Domain[],
    private readonly random: Random,
    signal: AbortSignal | undefined,
  ) {
    [this.current, this.trial] = [new Evaluator(model), new Evaluator(model)];
    this.moves = new Moves(model, domains, random);
    this.pause = createPause(signal);
    const samples = Array.from({ length: 24 }, () => this.moves.anywhere()).flatMap((dispatch) => {
      if (!dispatch) return [];
      this.consider(dispatch);
      return this.trial.isDefined ? [this.trial.values.slice()] : [];
    });
    const { objective, requirements } = model;
    this.scales = requirements.map(({ left, right }) => typical(samples.map((v) => v[left.id]! - v[right.id]!)));
    this.spread = typical(samples.map((v, i) => v[objective.id]! - samples.at(i - 1)![objective.id]!));
  }

  /** Whether nothing is left to look for: the objective is a constant, and a feasible dispatch is known. */
  get isDone(): boolean {
    return this.best !== undefined && this.model.objective.kind === 'constant';
  }

  /** Cools from `heat` in `stages` steps, starting at `start` or anywhere. */
  async run(stages: number, heat: number, start?: readonly number[]): Promise<void> {
    this.latest = Infinity;
    for (let tries = 0; !start && tries < 200; tries++) start = this.moves.anywhere();
    if (!start) return;
    this.consider(start);
    this.current.copy(this.trial);
    // Broken constraints are fined. The fine rises while the search is outside them and falls while it is inside.
    let fine = 3 * this.spread;
    const movesPerStage = 8 * (this.model.offers.length + 3);
    for (let stage = 0; stage < stages && !this.isDone; stage++) {
      await this.pause();
      const temperature = this.spread * heat * COOLING ** (stage / stages);
      for (let move = 0; move < movesPerStage; move++) this.step(temperature, fine);
      fine *= this.violation(this.current) > 0 ? 3 : 0.7;
      fine = Math.min(1e12 * this.spread, Math.max(1e-3 * this.spread, fine));
    }
  }

  /** Evaluates a dispatch in `trial`, and keeps it if it is the best so far. */
  consider(dispatch: readonly number[]): void {
    const { trial } = this;
    trial.load(dispatch);
    if (!(trial.objective < this.latest && trial.isFeasible)) return;
    this.latest = trial.objective;
    if (this.latest < this.least) [this.best, this.least] = [[...dispatch], this.latest];
  }

  private step(temperature: number, fine: number): void {
    const { current, trial } = this;
    const proposal = this.moves.near(current);
    if (!proposal) return;
    trial.copy(current);
    this.consider(proposal);
    const energy = (state: Evaluator): number =>
      state.isDefined ? state.objective + fine * this.violation(state) : Infinity;
    const threshold = energy(current) - temperature * Math.log(1 - this.random.float());
    if (energy(trial) > threshold) {
      const broken = trial.objective <= threshold && this.model.requirements.find((one) => !trial.meets(one));
      const repaired = broken && this.moves.repair(trial, (state) => excess(state, broken));
      if (!repaired) return;
      this.consider(repaired);
      if (energy(trial) > threshold) return;
    }
    [this.current, this.trial] = [trial, current];
  }

  /** 0 if every requirement holds. The small constant is for a strict one whose sides are equal. */
  private violation(state: Evaluator): number {
    const { requirements } = this.model;
    let sum = 0;
    for (let i = 0; i < requirements.length; i++) {
      if (!state.meets(requirements[i]!)) sum += Math.abs(excess(state, requirements[i]!)) / this.scales[i]! || 1e-3;
    }
    return sum;
  }
}

function excess({ values }: Evaluator, { left, right }: Requirement): number {
  return values[left.id]! - values[right.id]!;
}

/** The median size of the numbers that are not 0, or 1 if there is none. */
function typical(numbers: readonly number[]): number {
  const sizes = numbers.map(Math.abs).filter((size) => size > 0);
  return sizes.sort((a, b) => a - b)[sizes.length >> 1] ?? 1;
}
