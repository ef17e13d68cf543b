import { isQError, QError } from '@q/core';
import type { Operation, Random, ReadoutError } from '@q/core';
import { createPause, randomMultinomial } from '@q/core/internal';
import { applyAssign, evaluateClassical } from '../classical.js';
import type { BranchProgram, ChanceInstruction } from './program.js';

type MaybeAsync<T> = T | Promise<T>;

/** What a simulator's state offers in order to run dynamic circuits. */
export interface BranchState<State> {
  /** Applies a straight run of gates. It is the same array on every branch. */
  run(operations: readonly Operation[]): MaybeAsync<void>;
  /** The probability of each outcome: of 0 and 1 for a measurement, or just `[1]` if there is nothing to choose. */
  outcomes(instruction: ChanceInstruction): MaybeAsync<ArrayLike<number>>;
  /** Carries out the instruction with this outcome, and renormalises. On a replay, `outcomes` is not asked first. */
  select(instruction: ChanceInstruction, outcome: number, probability: number): MaybeAsync<void>;
  /** A copy. Undefined if there is no room for one: the branch is then replayed from the start. */
  fork(): MaybeAsync<State | undefined>;
  dispose(): void;
}

/** Options of `walkBranches`. */
export interface WalkOptions<State> {
  /** Makes the initial state. */
  readonly create: () => MaybeAsync<State>;
  /** The shots to share among the branches. Without them, every branch is visited. */
  readonly shots?: number;
  /** Needed with `shots`. */
  readonly random?: Random;
  readonly signal?: AbortSignal;
  /** Each qubit's chance of being misread. The state follows the true outcome, and the bit holds the one read. */
  readonly readout?: readonly (ReadoutError | undefined)[];
}

/** One outcome of a chance instruction, and the choices before it. */
interface Choice {
  readonly outcome: number;
  readonly probability: number;
  /** What a measurement records. */
  readonly bit: number;
  readonly previous: Choice | undefined;
}

interface Position<State> {
  readonly state: State;
  readonly bits: Uint8Array;
  /** The rounds so far of each running loop, by the step of its test. */
  readonly rounds: Map<number, number>;
  step: number;
}

/** The choices still to explore at one instruction, the next one last. */
interface Fork<State> {
  readonly branches: { readonly choice: Choice | undefined; readonly share: number }[];
  /** Just before the instruction. If absent, each branch starts from the beginning. */
  saved?: Position<State>;
}

const MAX_EXACT_BRANCHES = 2 ** 16;
/** An exact walk skips less likely branches: they are rounding error, or the endless tail of a loop. */
const NEGLIGIBLE = 1e-14;

/** The ways on from a chance instruction, largest share first. */
function divide(
  instruction: ChanceInstruction,
  weights: ArrayLike<number>,
  previous: Choice | undefined,
  share: number,
  { shots, random, readout }: WalkOptions<unknown>,
): { choice: Choice; share: number }[] {
  const error = instruction.kind === 'measure' ? readout?.[instruction.qubits[0]] : undefined;
  const choices: Choice[] = [];
  const chances: number[] = [];
  let total = 0;
  for (let outcome = 0; outcome < weights.length; outcome++) {
    const probability = weights[outcome]!;
    const misread = !error ? 0 : outcome ? error.zeroGivenOne : error.oneGivenZero;
    total += probability;
    choices.push({ outcome, probability, bit: outcome, previous });
    chances.push(probability * (1 - misread));
    if (misread === 0) continue;
    choices.push({ outcome, probability, bit: 1 - outcome, previous });
    chances.push(probability * misread);
  }
  const shares =
    shots === undefined
      ? chances.map((chance) => (share * chance) / total)
      : randomMultinomial(random!, share, chances);
  return choices
    .map((choice, i) => ({ choice, share: shares[i]! }))
    .filter((branch) => branch.share > NEGLIGIBLE)
    .sort((a, b) => b.share - a.share);
}

/**
 * Runs a dynamic circuit once for each distinct history instead of once for each shot, and calls `visit` at the end of
 * each with the state, the classical bits, and the history's shots or, without `shots`, its probability. The state is
 * disposed of afterwards. Smaller branches go first, so about log₂(shots) states are alive at most.
 */
export async function walkBranches<State extends BranchState<State>>(
  { steps, numBits }: BranchProgram,
  options: WalkOptions<State>,
  visit: (state: State, bits: Uint8Array, share: number) => MaybeAsync<void>,
): Promise<void> {
  const pause = createPause(options.signal);
  const forks: Fork<State>[] = [{ branches: [{ choice: undefined, share: options.shots ?? 1 }] }];
  let mayCopy = true;
  let numBranches = 1;
  let at: Position<State> | undefined;
  const copy = async (from: Position<State>): Promise<Position<State> | undefined> => {
    const state = mayCopy ? await from.state.fork() : undefined;
    return state && { state, bits: from.bits.slice(), rounds: new Map(from.rounds), step: from.step };
  };
  const dropCopies = (): void => {
    for (const fork of forks) {
      fork.saved?.state.dispose();
      fork.saved = undefined;
    }
  };

  try {
    for (let fork; (fork = forks.at(-1));) {
      let { choice, share } = fork.branches.pop()!;
      try {
        if (fork.branches.length === 0) at = forks.pop()!.saved;
        else if (fork.saved) at = await copy(fork.saved);
        // The choices that are made already, the next one last.
        const script: Choice[] = [];
        for (let made = choice; made; made = at ? undefined : made.previous) script.push(made);
        at ??= { state: await options.create(), bits: new Uint8Array(numBits), rounds: new Map(), step: 0 };
        const { state, bits } = at;
        for (let count = 0; at.step < steps.length && share > 0; count++) {
          if (count % 64 === 0) await pause();
          const step = steps[at.step]!;
          if (step.kind === 'jump') {
            at.step = takeJump(step, at);
            continue;
          }
          if (step.kind === 'gates') await state.run(step.operations);
          else if (step.kind === 'assign') applyAssign(step, bits);
          else {
            let made = script.pop();
            if (!made) {
              const branches = divide(step, await state.outcomes(step), choice, share, options);
              numBranches += branches.length - 1;
              if (options.shots === undefined && numBranches > MAX_EXACT_BRANCHES) refuseExact();
              const saved = branches.length > 1 ? await copy(at) : undefined;
              const next = branches.pop();
              if (branches.length > 0) forks.push({ branches, saved });
              share = next?.share ?? 0;
              if (!next) break;
              choice = made = next.choice;
            }
            await state.select(step, made.outcome, made.probability);
            if (step.kind === 'measure') bits[step.clbit] = made.bit;
          }
          at.step++;
        }
        if (share > 0) await visit(state, bits, share);
      } catch (error) {
        if (!isQError(error, 'STATE_TOO_LARGE') || !mayCopy || numBranches === 1) throw error;
        // The copies may be what is in the way.
        mayCopy = false;
        dropCopies();
        forks.push({ branches: [{ choice, share }] });
      } finally {
        at?.state.dispose();
        at = undefined;
      }
    }
  } finally {
    dropCopies();
  }
}

function refuseExact(): never {
  const message = `The circuit has over ${MAX_EXACT_BRANCHES} histories of measurements, resets and noise: too many to add up exactly. Give shots or a precision.`;
  throw new QError('TOO_EXPENSIVE', message);
}

/** The step that follows a jump. */
function takeJump(
  { to, unless, maxIterations }: Extract<BranchProgram['steps'][number], { kind: 'jump' }>,
  { bits, rounds, step }: Position<unknown>,
): number {
  if (!unless || evaluateClassical(unless, bits) === 0n) {
    rounds.delete(step);
    return to;
  }
  if (maxIterations !== undefined) {
    const round = (rounds.get(step) ?? 0) + 1;
    if (round > maxIterations) {
      throw new QError('LIMIT_EXCEEDED', `A while loop was still running after its limit of ${maxIterations} rounds.`);
    }
    rounds.set(step, round);
  }
  return step + 1;
}
