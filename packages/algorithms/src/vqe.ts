import { circuitToJson } from '@q/circuit';
import { createRandom, QError } from '@q/core';
import type { Circuit, EstimateTask, Estimator, Evaluation, Optimizer, PauliSum, RunOptions } from '@q/core';
import { lbfgsb, spsa, withGradient } from '@q/optimize';
import type { GradientMethod } from '@q/optimize';
import { digestOf } from './checkpoint.js';
import type { Checkpoints } from './checkpoint.js';
import { runWorkflow } from './workflow.js';
import type { Workflow, WorkflowReport } from './workflow.js';

/** What the variational algorithms share. `shots` or `precision` is for each evaluation; with neither, a simulator is exact. */
export interface VariationalOptions extends RunOptions, Pick<EstimateTask, 'shots' | 'precision'> {
  /** By default L-BFGS-B, or SPSA if there are shots or a precision. */
  readonly optimizer?: Optimizer;
  readonly gradient?: GradientMethod;
  /** The run saves its progress here, and goes on from what it finds. Its seed is then 0 by default. */
  readonly checkpoints?: Checkpoints;
}

/** The Hamiltonian, ansatz and backend of `vqe`. */
export interface VqeOptions extends VariationalOptions {
  readonly hamiltonian: PauliSum;
  readonly ansatz: Circuit;
  /** A backend, or any other evaluator of observables, such as `phaseEstimator`. */
  readonly backend: Estimator;
  /** The starting parameters, or one value for them all. By default they are drawn from ±0.1. */
  readonly initial?: readonly number[] | number;
}

/** The lowest energy found, and the parameters that give it. */
export interface VqeResult extends WorkflowReport {
  /** From an evaluation of its own at the end, since the lowest of many noisy values is too low. */
  readonly energy: number;
  readonly stdError: number;
  readonly parameters: readonly number[];
  readonly converged: boolean;
  /** The optimizer's best value after each step. */
  readonly history: readonly number[];
}

type Outcome = Omit<VqeResult, keyof WorkflowReport>;

/** A resumed run must draw what the first one did. */
export function withStableSeed<Options extends VariationalOptions>(options: Options): Options {
  return options.checkpoints ? { ...options, seed: options.seed ?? 0 } : options;
}

function startingPoint({ ansatz, initial }: VqeOptions, seed: number): readonly number[] {
  const random = createRandom(seed, 'initial');
  const point =
    typeof initial === 'object' ? initial : ansatz.parameters.map(() => initial ?? 0.2 * random.float() - 0.1);
  if (point.length === ansatz.parameters.length) return point;
  throw new QError(
    'INVALID_ARGUMENT',
    `The ansatz has ${ansatz.parameters.length} parameters, and ${point.length} initial values were given.`,
  );
}

/** VQE as a part of a larger workflow, which must have spent nothing yet. */
export async function minimiseEnergy(workflow: Workflow, options: VqeOptions): Promise<Outcome> {
  const { hamiltonian, ansatz, shots, precision, checkpoints, gradient } = options;
  const { optimizer = (shots ?? precision) === undefined ? lbfgsb() : spsa() } = options;
  const backend = withGradient(options.backend, { method: gradient });
  const observables = [hamiltonian];
  const tasksAt = (points: readonly (readonly number[])[]): EstimateTask[] =>
    points.map((parameters) => ({ circuit: ansatz, parameters, observables, shots, precision }));
  const evaluate = async (label: string, points: readonly (readonly number[])[]): Promise<Evaluation[]> =>
    optimizer.needsGradient
      ? (await workflow.batch(label, (run) => backend.gradient(tasksAt(points), run))).map(
          ({ estimates, gradients }) => ({ ...estimates[0]!, gradient: gradients[0] }),
        )
      : (await workflow.batch(label, (run) => backend.estimate(tasksAt(points), run))).map(
          ({ estimates }) => estimates[0]!,
        );

  const initial = startingPoint(options, workflow.seed);
  let best = { point: initial, converged: true };
  const history: number[] = [];
  if (initial.length > 0) {
    const identity = checkpoints && [
      hamiltonian,
      circuitToJson(ansatz),
      backend.id,
      optimizer.id,
      gradient,
      shots,
      precision,
      initial,
      workflow.seed,
    ];
    const run = digestOf(identity ?? null).slice(0, 16);
    const saved = await checkpoints?.load(run);
    let state = saved?.optimizer ?? optimizer.start(initial, workflow.seed);
    for (const value of saved?.history ?? []) history.push(value);
    workflow.include(saved?.spent ?? {});
    for (let points = optimizer.ask(state); points.length > 0;) {
      state = optimizer.tell(state, await evaluate(`step ${history.length}`, points));
      const step = history.push(optimizer.best(state).value);
      points = optimizer.ask(state);
      if (checkpoints && (step % checkpoints.interval === 0 || points.length === 0)) {
        const { seconds: _seconds, ...spent } = workflow.report();
        await checkpoints.save({ run, step, optimizer: state, history: [...history], spent });
      }
      // How many steps it will take is unknown, so the share only approaches 1.
      workflow.progress(
        `step ${step}, at ${history.at(-1)!.toPrecision(8)}`,
        step,
        points.length > 0 ? step + 20 : step,
      );
    }
    best = optimizer.best(state);
  }
  const [last] = await workflow.batch('final', (run) => backend.estimate(tasksAt([best.point]), run));
  if (!best.converged && last!.shots === 0)
    workflow.include({
      warnings: [
        { code: 'NOT_CONVERGED', message: `${optimizer.id} stopped before it converged, so a lower value may exist.` },
      ],
    });
  return {
    energy: last!.estimates[0]!.value,
    stdError: last!.estimates[0]!.stdError,
    parameters: best.point,
    converged: best.converged,
    history,
  };
}

/** The variational quantum eigensolver: the lowest energy that the optimizer finds among the ansatz's states. */
export function vqe(options: VqeOptions): Promise<VqeResult> {
  return runWorkflow(withStableSeed(options), (workflow) => minimiseEnergy(workflow, options));
}
