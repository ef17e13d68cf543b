import { QError } from '@q/core';
import type { Random, RunOptions } from '@q/core';
import { createPause } from '@q/core/internal';
import type { WasmRuntime } from '@q/wasm';
import type { Kernels } from '../kernels.generated.js';
import type { Shape } from '../network.js';
import { Contractor, scoreOf, treeOf } from '../tree.js';
import type { Path, Tree } from '../tree.js';
import { Annealer } from './annealer.js';
import type { Treatment } from './annealer.js';
import { joinByPartition } from './divide.js';
import { absorbSmall, joinGreedily, obviousTree } from './greedy.js';
import { fitsMemory, largestSize, MAX_SLICES, sliceOne, sliceToFit } from './slice.js';
import type { SliceLimits } from './slice.js';

/**
 * - `optimal`: exhaustive, for at most 16 tensors.
 * - `greedy`: one greedy pass.
 * - `random-greedy` and `partition`: the best of many such trees, with its small subtrees made optimal.
 * - `anneal`: simulated annealing of both kinds of tree, and again of the best found.
 */
export type SearchMethod = 'optimal' | 'greedy' | 'random-greedy' | 'partition' | 'anneal';

export interface SearchSettings extends Omit<RunOptions, 'seed'> {
  readonly method: SearchMethod | undefined;
  readonly limits: SliceLimits;
  readonly writeWeight: number;
  /** In seconds. Without it, the search stops when it has cost about a third of what the best plan will. */
  readonly maxTime: number | undefined;
  readonly random: Random;
  readonly runtime: () => WasmRuntime<Kernels>;
}

export interface Candidate {
  readonly path: Path;
  readonly sliced: ReadonlySet<number>;
  readonly score: number;
}

const MAX_OPTIMAL_TENSORS = 16;
/** Up to here the exhaustive search takes about a millisecond. */
const QUICK_OPTIMAL_TENSORS = 11;
const MAX_ANNEALER_BYTES = 2 ** 28;
const POOL_SIZE = 12;
/** Once this many fresh starts have ended at the best score, more will find nothing. */
const CONFIRMATIONS = 24;
/** Without a time limit, effort is counted in annealing moves, so that a seed fixes the plan on any machine. */
const MOVES_PER_SECOND = 4e7;
const MOVES_PER_MULTIPLICATION = 1e-3;
const MAX_AUTOMATIC_MOVES = 6e8;
/** What building one tensor's share of a starting tree costs, in moves. */
const MOVES_PER_START = 1500;
/** And what one tensor costs for each index sliced. */
const MOVES_PER_FIT = 8;
/** One kernel call is about this long at most, so that a deadline or an abort is noticed. */
const MOVES_PER_CALL = 3e6;

/** Finds a path, and the indices to slice. */
export async function search(shape: Shape, settings: SearchSettings): Promise<Candidate> {
  const n = shape.inputs.length;
  const { method, maxTime } = settings;
  if (method === 'optimal' && n > MAX_OPTIMAL_TENSORS) {
    throw new QError('LIMIT_EXCEEDED', `The optimal search takes ${MAX_OPTIMAL_TENSORS} tensors at most, not ${n}.`);
  }
  const budget = new Budget(maxTime);
  const whole = new Search(shape, settings, budget);
  const first = whole.obviousCandidate();
  if (n < 3 || method === 'greedy' || whole.annealer.bytes(10) > MAX_ANNEALER_BYTES) return first;
  if (method === 'optimal' || (!method && n <= (maxTime === undefined ? QUICK_OPTIMAL_TENSORS : MAX_OPTIMAL_TENSORS))) {
    const optimum = whole.polished({ ...first, sliced: new Set() }, n);
    if (method || optimum.sliced.size === 0) return optimum;
  }
  if (budget.spent(first.score) >= 1) return first;

  // Steps too cheap to matter are taken first, which leaves a smaller network to search.
  const simplifier = new Contractor(shape);
  const rest = absorbSmall(simplifier, Math.min(1024, (1e-4 * first.score) / n));
  const reduced = { ...shape, inputs: rest.map((tensor) => simplifier.legs[tensor]!) };
  const core = new Search(reduced, settings, budget);
  const found = rest.length < 3 ? core.obviousCandidate() : await core.evolve();
  const original = (tensor: number): number => rest[tensor] ?? tensor - rest.length + simplifier.legs.length;
  const path = [...simplifier.path, ...found.path.map(([a, b]) => [original(a), original(b)] as const)];
  const fitted = whole.candidate(path, found.sliced);
  return cheapest([first, fitted, whole.polished(fitted, whole.polishWithin(budget.total(fitted.score) / 100, 10))]);
}

function cheapest(candidates: readonly Candidate[]): Candidate {
  return candidates.reduce((best, other) => (other.score < best.score ? other : best));
}

class Budget {
  moves = 0;
  private readonly start = performance.now();

  constructor(readonly maxTime: number | undefined) {}

  /** The moves that one thread may make in all. */
  total(score: number): number {
    return this.maxTime === undefined
      ? Math.min(MAX_AUTOMATIC_MOVES, MOVES_PER_MULTIPLICATION * score)
      : this.maxTime * MOVES_PER_SECOND;
  }

  /** The share that is used up, given the best score so far. Some time is kept for the last polish. */
  spent(score: number): number {
    if (this.maxTime === undefined) return (this.moves + 1e4) / this.total(score);
    return (performance.now() - this.start) / (1000 * Math.max(0.85 * this.maxTime, 0.98 * this.maxTime - 0.4));
  }
}

/** A tree on its way through one annealing run. */
interface Run {
  path: Path;
  readonly sliced: Set<number>;
  readonly hot: number;
  readonly isFresh: boolean;
}

const COLD = 0.04;

class Search {
  readonly annealer: Annealer;
  private readonly tensors: number[];
  /** What one sweep costs. A move is slower the more words a set has; it counts as 1 at twelve. */
  private readonly sweepMoves: number;

  constructor(
    private readonly shape: Shape,
    private readonly settings: SearchSettings,
    private readonly budget: Budget,
  ) {
    this.annealer = new Annealer(shape, settings.writeWeight);
    this.tensors = [...shape.inputs.keys()];
    this.sweepMoves = (shape.inputs.length * (this.annealer.numWords + 8)) / 20;
  }

  candidate(path: Path, start: Iterable<number> = []): Candidate {
    const tree = treeOf(this.shape, path);
    const sliced = this.fit(tree, start);
    const penalty = fitsMemory(tree, sliced, this.settings.limits) ? 1 : MAX_SLICES;
    return {
      path,
      sliced,
      score: Math.min(Number.MAX_VALUE, penalty * scoreOf(tree, sliced, this.settings.writeWeight)),
    };
  }

  obviousCandidate(): Candidate {
    return this.candidate(obviousTree(this.shape, this.settings.writeWeight).path);
  }

  polished({ path, sliced }: Candidate, polish: number): Candidate {
    const maxSize = sliced.size > 0 ? largestSize(treeOf(this.shape, path), sliced) : Infinity;
    const treatment = { path, sliced, maxSize, sweeps: 0, hot: 1, cold: 1, floor: 0, seed: 0, polish };
    return this.candidate(this.annealer.run(this.settings.runtime(), [treatment])[0]!, sliced);
  }

  /** Keeps a pool of the best trees. Early rounds are short and mostly fresh starts; later ones rework the pool. */
  async evolve(): Promise<Candidate> {
    const { budget, settings, tensors } = this;
    const { random, method = 'anneal' } = settings;
    const pause = createPause(settings.signal);
    const lanes = budget.maxTime === undefined ? 2 : settings.runtime().threads;
    let pool = [this.obviousCandidate()];
    let confirmations = 0;
    let sweeps = 64;
    for (let round = 0, spent = 0; spent < 1 && confirmations < CONFIRMATIONS; round++) {
      const runs = Array.from({ length: lanes }, (_, lane): Run => {
        const isFresh =
          method !== 'anneal' || (round === 0 ? lane > 0 : random.float() < Math.max(0.1, 0.9 - 1.3 * spent));
        if (isFresh) return { path: this.freshPath(), sliced: new Set(), hot: 0.2 + 0.8 * random.float(), isFresh };
        const { path, sliced } = pool[Math.floor(pool.length * random.float() ** (1 + 4 * spent))]!;
        return { path, sliced: new Set(sliced), hot: 0.08 * 12 ** random.float(), isFresh };
      });
      if (method === 'anneal') await this.anneal(runs, sweeps, pool[0]!.score, pause);
      for (const { path, sliced, isFresh } of runs) {
        const found = this.candidate(path, sliced);
        const ratio = found.score / pool[0]!.score;
        if (ratio < 1 - 1e-12) confirmations = 0;
        else if (ratio < 1 + 1e-12 && isFresh) confirmations++;
        if (!pool.some(({ score }) => Math.abs(found.score / score - 1) < 1e-12)) pool.push(found);
      }
      pool = pool.sort((a, b) => a.score - b.score).slice(0, POOL_SIZE);
      const affordable = budget.total(pool[0]!.score) / (60 * this.sweepMoves);
      sweeps = Math.max(64, Math.ceil(Math.min(2 * sweeps, affordable, 40 * tensors.length)));
      spent = budget.spent(pool[0]!.score);
      settings.onProgress?.({ stage: 'search', done: Math.min(100, Math.floor(100 * spent)), total: 100 });
      await pause();
    }
    return cheapest([pool[0]!, this.polished(pool[0]!, this.polishWithin(budget.total(pool[0]!.score) / 50, 8))]);
  }

  private fit(tree: Tree, start: Iterable<number>): Set<number> {
    const sliced = sliceToFit(tree, start, this.settings.limits);
    this.budget.moves += MOVES_PER_FIT * this.tensors.length * (2 + sliced.size);
    return sliced;
  }

  /** The most leaves, up to `limit`, whose subtrees can be made optimal within so many moves. */
  polishWithin(moves: number, limit: number): number {
    return Math.max(0, Math.min(limit, Math.floor(Math.log(moves / (0.5 * this.sweepMoves)) / Math.log(2.3))));
  }

  private freshPath(): Path {
    const { random, method } = this.settings;
    const contractor = new Contractor(this.shape);
    const divides = method === 'partition' || (method !== 'random-greedy' && random.float() < 0.4);
    (divides ? joinByPartition : joinGreedily)(contractor, this.tensors, random);
    this.budget.moves += MOVES_PER_START * this.tensors.length;
    return contractor.path;
  }

  /** Cools the runs side by side, in stages. Between stages, a tree that is too wide is sliced a little further. */
  private async anneal(
    runs: readonly Run[],
    sweeps: number,
    bestScore: number,
    pause: () => Promise<void>,
  ): Promise<void> {
    const { limits, random, runtime } = this.settings;
    const moves = sweeps * this.sweepMoves;
    const isLimited = limits.maxElements < Infinity || limits.maxSize < Infinity;
    const stages = Math.max(
      isLimited ? Math.min(16, Math.ceil(sweeps / 128)) + 1 : 1,
      Math.ceil(moves / MOVES_PER_CALL),
    );
    const treat = (
      describe: (run: Run) => Pick<Treatment, 'maxSize' | 'sweeps' | 'hot' | 'cold' | 'floor' | 'polish'>,
    ): void => {
      const treatments = runs.map((run) => ({
        ...describe(run),
        path: run.path,
        sliced: run.sliced,
        seed: random.uint32(),
      }));
      this.annealer.run(runtime(), treatments).forEach((path, i) => (runs[i]!.path = path));
    };
    const caps = new Map<Run, number>();
    for (let stage = 0; stage < stages && (stage === 0 || this.budget.spent(bestScore) < 1); stage++) {
      treat((run) => {
        const [hot, cold] = [stage, stage + 1].map((at) => run.hot * (COLD / run.hot) ** (at / stages));
        caps.set(run, isLimited ? this.reslice(run, stage / (stages - 1)) : Infinity);
        return {
          maxSize: caps.get(run)!,
          sweeps: Math.ceil(sweeps / stages),
          hot: hot!,
          cold: cold!,
          floor: 0,
          polish: 0,
        };
      });
      this.budget.moves += moves / stages;
      await pause();
    }
    // Counting the whole tree lets the cheap steps give way to the costly ones.
    const polish = this.polishWithin(moves / 8, 8);
    treat((run) => ({
      maxSize: caps.get(run)!,
      sweeps: Math.ceil(sweeps / 8),
      hot: 0.02,
      cold: 1e-4,
      floor: 1e-3,
      polish,
    }));
    treat((run) => ({ maxSize: caps.get(run)!, sweeps: 16, hot: 1e-12, cold: 1e-12, floor: 0, polish }));
    this.budget.moves += moves / 4;
  }

  /** Chooses the run's slices for this far into the cooling, and returns the size that its tensors should keep to. */
  private reslice({ path, sliced, isFresh }: Run, progress: number): number {
    const { limits, random } = this.settings;
    if (isFresh && progress < 0.2) return Infinity;
    const tree = treeOf(this.shape, path);
    if (progress < 0.9) sliced.delete([...sliced][random.int(sliced.size)]!);
    const fitted = this.fit(tree, sliced);
    if (isFresh && progress < 0.6) {
      const missing = (fitted.size - sliced.size) * (progress / 0.6) ** 2;
      for (let i = 0; i < missing; i++) sliceOne(tree, sliced, largestSize(tree, fitted));
    } else {
      sliced.clear();
      for (const index of fitted) sliced.add(index);
    }
    return Math.max(largestSize(tree, sliced), Math.min(limits.maxSize, limits.maxElements / 4));
  }
}
