import { evaluateAngle } from '@q/circuit';
import { derivative, parametersOf, parseFormula } from '@q/circuit/internal';
import { createRandom } from '@q/core';
import type { Angle, Circuit, Evaluation, RunOptions } from '@q/core';
import { checkInteger } from '@q/core/internal';
import { lbfgsb, minimize } from '@q/optimize';
import { checkEvolution } from '../evolution.js';
import { modes } from '../modes.js';
import { addOperators, multiplyOperators } from '../operator.js';
import { fieldsOf, finite, positive, refuse } from '../pulses/fields.js';
import { drivenHamiltonian, systemOf } from '../pulses/model.js';
import type { PulseModel, System } from '../pulses/model.js';
import { STEPS_PER_FORMULA, timelineOf } from '../pulses/schedule.js';
import type { PulseInstruction } from '../pulses/schedule.js';
import { basisState } from '../state.js';
import { evolveColumns, goalOf, onColumns, overlapWith } from './goal.js';
import type { Goal } from './goal.js';
import { sliceObjective } from './slices.js';

/** What `grape` and `goat` share: the system, the circuit to make, and the time for it. */
export interface PulseControlOptions extends RunOptions {
  /** Its decay times are not read. The circuit is matched in its frame. */
  readonly model: PulseModel;
  /** Qubit k is the two lowest levels of mode k. */
  readonly circuit: Circuit;
  readonly duration: number;
  /** The search stops at this. By default 0.99999. */
  readonly targetFidelity?: number;
  /** By default 1000. */
  readonly maxIterations?: number;
}

/** The samples that `grape` optimises. */
export interface GrapeOptions extends PulseControlOptions {
  /** The length of a sample, which must divide the duration. */
  readonly dt: number;
  /** The limit on a sample's real part, and on its imaginary part. By default 1. */
  readonly maxAmplitude?: number;
}

/** The formulas whose parameters `goat` fits. */
export interface GoatOptions extends PulseControlOptions {
  /** Each channel's envelope, as a formula of `t` and the parameters. */
  readonly controls: Readonly<Record<string, string>>;
  /** Their starting values. */
  readonly parameters: Readonly<Record<string, number>>;
}

/** The pulses found, and how near they come to the circuit. */
export interface PulseControlResult {
  /** For `simulatePulses`. */
  readonly schedule: readonly PulseInstruction[];
  /** |Tr(V†U)|²/d² on the qubits' levels, from a fresh simulation of the schedule. */
  readonly fidelity: number;
  /** Whether the search reached the fidelity asked for. */
  readonly converged: boolean;
  /** The infidelity after each evaluation. */
  readonly history: readonly number[];
}

interface Search {
  readonly initial: readonly number[];
  readonly bounds?: readonly (readonly [number, number])[];
  objective(point: readonly number[]): Evaluation | Promise<Evaluation>;
  scheduleOf(point: readonly number[]): PulseInstruction[];
}

async function optimise(
  options: PulseControlOptions,
  searchFor: (system: System, goal: Goal) => Search,
): Promise<PulseControlResult> {
  const { model, circuit, duration, targetFidelity = 0.99999, maxIterations = 1000, signal, onProgress } = options;
  const system = systemOf(model);
  if (system.channels.length === 0) refuse('The Hamiltonian has no channel to control.');
  if (!(targetFidelity > 0 && targetFidelity < 1)) refuse('targetFidelity must be above 0 and below 1.');
  const goal = goalOf(circuit, system.space.dims);
  const allOn = new Map(system.channels.map((channel, i) => [channel, () => ({ re: 1 + i, im: 0.7 })]));
  await checkEvolution(drivenHamiltonian(system, allOn), {
    initial: basisState(system.space.dims),
    times: [0, positive(duration, 'duration')],
  });
  const search = searchFor(system, goal);
  const objective = async (point: readonly number[]): Promise<Evaluation> => {
    const found = await search.objective(point);
    onProgress?.({
      stage: 'optimising',
      done: Math.min(1, Math.log(Math.max(found.value, 1e-16)) / Math.log(1 - targetFidelity)),
      total: 1,
    });
    return found;
  };
  const optimizer = lbfgsb({ bounds: search.bounds, maxIterations, tolerance: 1e-12, memory: 20 });
  const { point, value, history } = await minimize(objective, search.initial, {
    optimizer,
    targetValue: 1 - targetFidelity,
    seed: 0,
    signal,
  });
  const schedule = search.scheduleOf(point);
  const { envelopes, breakpoints, maxStep } = timelineOf(schedule, system.channels);
  const { re, im } = overlapWith(
    goal,
    await evolveColumns(onColumns(drivenHamiltonian(system, envelopes), goal), goal, duration, {
      breakpoints,
      maxStep,
      signal,
    }),
  );
  return { schedule, fidelity: re ** 2 + im ** 2, converged: value <= 1 - targetFidelity, history };
}

/** Turns a circuit into sampled pulses on every channel, by gradient ascent pulse engineering from a small random start. */
export function grape(options: GrapeOptions): Promise<PulseControlResult> {
  const { duration, dt, maxAmplitude = 1, seed = 0 } = options;
  return optimise(options, (system, goal) => {
    const slices = Number((duration / positive(dt, 'dt')).toPrecision(12));
    checkInteger('duration / dt', slices, 1, 10_000);
    const [random, limit] = [createRandom(seed, 'grape'), positive(maxAmplitude, 'maxAmplitude')];
    const initial = system.channels.flatMap(() => {
      const offsets = [random.float() - 0.5, random.float() - 0.5];
      return Array.from({ length: 2 * slices }, (_, i) => 0.2 * limit * (offsets[i % 2]! + (random.float() - 0.5) / 2));
    });
    return {
      initial,
      bounds: initial.map(() => [-limit, limit]),
      objective: sliceObjective(system, goal, slices, dt),
      scheduleOf: (point) =>
        system.channels.map((channel, c) => {
          const samples = Array.from(
            { length: slices },
            (_, k) => point.slice(2 * (c * slices + k), 2 * (c * slices + k) + 2) as [number, number],
          );
          return { channel, shape: 'samples', dt, samples };
        }),
    };
  });
}

/**
 * Fits the parameters of formulas to a circuit, by gradient optimisation of analytic controls: the derivative of the
 * propagator by each parameter is integrated beside the propagator itself.
 */
export function goat(options: GoatOptions): Promise<PulseControlResult> {
  const { duration, controls, signal } = options;
  return optimise(options, (system, goal) => {
    const starts = fieldsOf(options.parameters, 'parameters').map(
      ([name, value]) => [name, finite(value, name)] as const,
    );
    const names = starts.map(([name]) => name);
    const formulas = fieldsOf(controls, 'controls', system.channels).map(
      ([channel, text]) => [channel, parseFormula(String(text))] as const,
    );
    const used = new Set(formulas.flatMap(([, formula]) => [...parametersOf(formula)]).filter((name) => name !== 't'));
    if (used.size === 0 || used.size !== names.length || !names.every((name) => used.has(name)))
      refuse(
        `The formulas use the parameters [${[...used].join(', ')}], and values were given for [${names.join(', ')}].`,
      );
    const bindings = new Map<string, number>();
    const envelopesOf = (change: (formula: Angle) => Angle) =>
      new Map(
        formulas
          .map(([channel, formula]) => [channel, change(formula)] as const)
          .map(([channel, changed]) => [
            channel,
            (t: number) => ({ re: evaluateAngle(changed, bindings.set('t', t)), im: 0 }),
          ]),
      );
    const stacked = onColumns(
      drivenHamiltonian(
        system,
        envelopesOf((formula) => formula),
      ),
      goal,
      names.length + 1,
    );
    const drives = { ...system, components: system.components.filter(({ channel }) => channel) };
    const feeds = names.map((name, p) => {
      const slope = onColumns(
        drivenHamiltonian(
          drives,
          envelopesOf((formula) => derivative(formula, name)),
        ),
        goal,
        names.length + 1,
      );
      return multiplyOperators(slope, modes(stacked.dims).transition(stacked.dims.length - 1, p + 1, 0));
    });
    return {
      initial: starts.map(([, value]) => value),
      async objective(point) {
        names.forEach((name, p) => bindings.set(name, point[p]!));
        const stack = await evolveColumns(addOperators(stacked, ...feeds), goal, duration, {
          maxStep: duration / STEPS_PER_FORMULA,
          signal,
        });
        const { re, im } = overlapWith(goal, stack);
        const slopes = names.map((_, p) => overlapWith(goal, stack, (p + 1) * goal.start.re.length));
        return { value: 1 - re ** 2 - im ** 2, gradient: slopes.map((slope) => -2 * (re * slope.re + im * slope.im)) };
      },
      scheduleOf(point) {
        const parameters = Object.fromEntries(names.map((name, p) => [name, point[p]!]));
        return formulas.map(([channel]) => ({
          channel,
          shape: 'formula',
          duration,
          formula: controls[channel]!,
          parameters,
        }));
      },
    };
  });
}
