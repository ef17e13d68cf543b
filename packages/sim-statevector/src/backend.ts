import { dropFinalMeasurements, flatten, lightCone, withMeasurements } from '@q/circuit';
import {
  branchProgram,
  resolveParameters,
  someInstruction,
  splitFinalMeasurements,
  walkBranches,
} from '@q/circuit/internal';
import type { BranchProgram } from '@q/circuit/internal';
import { checkEstimateTask, createRandom, QError, resolveSeed, throwIfAborted } from '@q/core';
import type {
  Backend,
  Circuit,
  EstimateResult,
  EstimateTask,
  GradientEstimator,
  GradientResult,
  Measure,
  NoiseModel,
  PauliSum,
  Random,
  RunOptions,
  SampleResult,
  SampleTask,
} from '@q/core';
import { checkCircuitWidth, checkInteger, createPause, memoryFromCounts } from '@q/core/internal';
import { backendFrom } from '@q/ops';
import { createEngine } from './engine.js';
import type { Engine, KernelOptions } from './engine.js';
import { adjointGradient, planAdjoint } from './gradient.js';
import type { AdjointPlan } from './gradient.js';
import { inTurn } from './in-turn.js';
import { PlanCache } from './plan/cache.js';
import { ProductState } from './product-state.js';
import type { StateContext } from './product-state.js';
import { sampleInto } from './sampling.js';

/** Options of `statevector` and `trajectories`. */
export interface StatevectorOptions extends KernelOptions {
  /** By default `statevector`. */
  readonly id?: string;
  /** Refuses wider circuits, as a device of this size would. */
  readonly maxQubits?: number;
  readonly noise?: NoiseModel;
}

/** What is worked out once for a circuit, however often it runs. */
interface Prepared {
  readonly plans: PlanCache;
  sampled?: { readonly circuit: Circuit; readonly program: BranchProgram; readonly finals: readonly Measure[] };
  /** For the latest qubits that observables read, which `key` lists. */
  observed?: { readonly key: string; readonly circuit: Circuit; program?: BranchProgram; adjoint?: AdjointPlan };
}

type Context = StateContext & { readonly bindings: Map<string, number> };

/** A narrower circuit runs in less time than its light cone takes to find. */
const MIN_CONE_QUBITS = 13;

/** The part of a circuit that can affect `qubits` or its first `numClbits` bits. */
function relevantPart(circuit: Circuit, qubits: Set<number>, numClbits: number): Circuit {
  // A loop that never ends must fail the run, even where nothing depends on it.
  const isWorthIt = circuit.numQubits >= MIN_CONE_QUBITS && qubits.size < circuit.numQubits;
  if (!isWorthIt || someInstruction(circuit.instructions, ({ kind }) => kind === 'while')) return circuit;
  return lightCone(circuit, qubits, new Uint8Array(numClbits).keys());
}

function programOf({ instructions, numClbits, numScratchBits }: Circuit): BranchProgram {
  return branchProgram(instructions, numClbits + numScratchBits);
}

function prepareSampling(original: Circuit): Prepared['sampled'] & object {
  const circuit = flatten(withMeasurements(original));
  const { body, measurements } = splitFinalMeasurements(circuit);
  const measured = new Set(measurements.map(({ qubits }) => qubits[0]));
  const program = programOf(relevantPart({ ...circuit, instructions: body }, measured, circuit.numClbits));
  return { circuit, program, finals: measurements };
}

function observedPart(
  prepared: Prepared,
  circuit: Circuit,
  observables: readonly PauliSum[],
): Prepared['observed'] & object {
  const qubits = new Set<number>();
  if (circuit.numQubits >= MIN_CONE_QUBITS) {
    for (const { terms } of observables) for (const term of terms) for (const qubit of term.qubits) qubits.add(qubit);
  }
  const key = [...qubits].join();
  if (prepared.observed?.key !== key) {
    prepared.observed = { key, circuit: relevantPart(flatten(dropFinalMeasurements(circuit)), qubits, 0) };
  }
  return prepared.observed;
}

async function sampleTask(
  engine: Engine,
  task: SampleTask,
  prepared: Prepared,
  context: Context,
  random: Random,
): Promise<Pick<SampleResult, 'counts' | 'registers' | 'shots' | 'memory'>> {
  const { circuit, program, finals } = (prepared.sampled ??= prepareSampling(task.circuit));
  const { shots } = task;
  const counts: Record<string, number> = {};
  const create = (): ProductState => new ProductState(engine, circuit.numQubits, context);
  await walkBranches(program, { create, shots, random, signal: context.signal }, (state, bits, share) =>
    sampleInto(counts, state, finals, bits.subarray(0, circuit.numClbits), share, random),
  );
  const memory = task.memory && memoryFromCounts(counts, random);
  return { counts, registers: circuit.clbitRegisters, shots, ...(memory && { memory }) };
}

async function exactValues(
  engine: Engine,
  task: EstimateTask,
  prepared: Prepared,
  context: Context,
): Promise<number[]> {
  const { circuit, observables } = task;
  const part = observedPart(prepared, circuit, observables);
  const values = observables.map(() => 0);
  const create = (): ProductState => new ProductState(engine, circuit.numQubits, context);
  part.program ??= programOf(part.circuit);
  await walkBranches(part.program, { create, signal: context.signal }, async (state, _, probability) => {
    (await state.meansOf(observables)).forEach((mean, i) => (values[i]! += probability * mean));
  });
  return values;
}

/** The simulator without its `noise` option. It does follow the `channel` instructions in a circuit, by branching. */
export function idealBackend(
  options: StatevectorOptions = {},
  engine = createEngine(options),
): Backend & GradientEstimator {
  const { id = 'statevector', maxQubits } = options;
  if (maxQubits !== undefined) checkInteger('maxQubits', maxQubits, 1);
  const preparations = new WeakMap<Circuit, Prepared>();
  // Runs share one budget of memory, so they take turns.
  const takeTurn = inTurn();
  const report = (values: readonly number[]): EstimateResult => ({
    backend: id,
    shots: 0,
    warnings: [],
    estimates: values.map((value) => ({ value, stdError: 0 })),
  });

  /** Checks every task, and then runs them in order. */
  async function runTasks<Task extends SampleTask | EstimateTask, Result>(
    tasks: readonly Task[],
    { signal, onProgress }: RunOptions,
    run: (task: Task, prepared: Prepared, context: Context, index: number) => Promise<Result>,
  ): Promise<Result[]> {
    throwIfAborted(signal);
    const bindings = tasks.map(({ circuit, parameters }) => {
      checkCircuitWidth(circuit, id, maxQubits);
      return resolveParameters(circuit, parameters);
    });
    return takeTurn(async () => {
      const pause = createPause(signal);
      const onGates =
        onProgress && ((done: number, total: number) => onProgress({ stage: 'gates', done, total, backend: id }));
      const results: Result[] = [];
      for (const [i, task] of tasks.entries()) {
        await pause();
        const prepared = preparations.get(task.circuit) ?? { plans: new PlanCache() };
        preparations.set(task.circuit, prepared);
        const context = { signal, pause, onProgress: onGates, plans: prepared.plans, bindings: bindings[i]! };
        results.push(await run(task, prepared, context, i));
        onProgress?.({ stage: 'circuits', done: i + 1, total: tasks.length, backend: id });
      }
      return results;
    });
  }

  const backend = backendFrom(
    {
      id,
      target: async () => ({
        name: id,
        numQubits: maxQubits ?? engine.maxQubits,
        features: { midCircuitMeasurement: true, reset: true, conditions: true },
      }),
      async sample(tasks, runOptions = {}) {
        const seed = resolveSeed(runOptions.seed);
        for (const { shots } of tasks) checkInteger('shots', shots, 1);
        return runTasks(tasks, runOptions, async (task, prepared, context, i) => ({
          backend: id,
          warnings: [],
          ...(await sampleTask(engine, task, prepared, context, createRandom(seed, 'task', i))),
        }));
      },
    },
    {
      exact: (tasks, runOptions = {}) =>
        runTasks(tasks, runOptions, async (task, prepared, context) =>
          report(await exactValues(engine, task, prepared, context)),
        ),
    },
  );

  async function gradient(tasks: readonly EstimateTask[], runOptions: RunOptions = {}): Promise<GradientResult[]> {
    for (const task of tasks) {
      checkEstimateTask(task);
      if (task.shots === undefined && task.precision === undefined) continue;
      throw new QError('UNSUPPORTED', 'The adjoint method is exact: give a gradient neither shots nor a precision.');
    }
    return runTasks(tasks, runOptions, async ({ circuit, observables }, prepared, context) => {
      const found = [];
      for (const observable of observables) {
        const part = observedPart(prepared, circuit, [observable]);
        found.push(await adjointGradient(engine, (part.adjoint ??= planAdjoint(part.circuit)), observable, context));
      }
      return { ...report(found.map(({ value }) => value)), gradients: found.map((own) => own.gradient) };
    });
  }

  return { ...backend, gradient };
}
