import { dropFinalMeasurements, withMeasurements } from '@q/circuit';
import { resolveParameters, someInstruction } from '@q/circuit/internal';
import { createRandom, resolveSeed, throwIfAborted } from '@q/core';
import type {
  Backend,
  Circuit,
  EstimateResult,
  EstimateTask,
  PauliString,
  PauliSum,
  Random,
  RunOptions,
  SampleResult,
  SampleTask,
  Warning,
} from '@q/core';
import { checkCircuitWidth, checkInteger, createPause, memoryFromCounts } from '@q/core/internal';
import { applyNoise, noiseModel } from '@q/noise';
import type { NoisyCircuit } from '@q/noise';
import { READOUT_IGNORED } from '@q/noise/internal';
import { backendFrom } from '@q/ops';
import type { StatevectorOptions } from '../backend.js';
import { createEngine } from '../engine.js';
import { inTurn } from '../in-turn.js';
import { expectations } from './density/components.js';
import { densityMethod } from './density/sampling.js';
import { MAX_CHANNEL_QUBITS } from './density/state.js';
import { joinSources } from './join.js';
import type { Source } from './join.js';
import { createMachine } from './machine.js';
import type { Extraction, Kit, Method, Run } from './method.js';
import { independentParts } from './parts.js';
import type { Part } from './parts.js';
import { enumeration } from './trajectories/enumeration.js';
import { trajectoryMethod } from './trajectories/sampling.js';

/** What is worked out once for a circuit's sampling, however often it runs. */
interface Sampling {
  readonly circuit: Circuit;
  readonly warnings: readonly Warning[];
  readonly parts: readonly { readonly part: Part; readonly choose: (shots: number) => Method }[];
}

interface Estimating {
  readonly observables: readonly PauliSum[];
  readonly warnings: readonly Warning[];
  readonly extraction: Extraction;
}

/** A density matrix that takes less than this is used without costing the trajectories. */
const NS_TRIFLING = 500_000;

function mayUseDensity({ instructions }: Circuit, only: Method['name'] | undefined): boolean {
  if (only) return only === 'density';
  return !someInstruction(instructions, ({ kind, qubits }) => kind === 'channel' && qubits.length > MAX_CHANNEL_QUBITS);
}

function cheaperExtraction(
  noisy: NoisyCircuit,
  strings: readonly PauliString[],
  kit: Kit,
  only?: Method['name'],
): Extraction {
  const density = mayUseDensity(noisy.circuit, only) ? expectations(noisy, strings, kit.machine) : undefined;
  if (density && (only || density.cost < NS_TRIFLING)) return density;
  const enumerated = enumeration(noisy, strings, kit.engine);
  return density && density.cost <= enumerated.cost ? density : enumerated;
}

function chooser(part: Part, kit: Kit, only: Method['name'] | undefined): (shots: number) => Method {
  const density = mayUseDensity(part.circuit, only) ? densityMethod(part, kit.machine) : undefined;
  let trajectories: Method | undefined;
  return (shots) => {
    if (density && (only || density.cost(shots) < NS_TRIFLING)) return density;
    trajectories ??= trajectoryMethod(part, kit);
    return density && density.cost(shots) < trajectories.cost(shots) ? density : trajectories;
  };
}

/** A simulator of noisy circuits. It samples by `only` that method, or else by the cheaper for each part of a circuit. */
export function noisyBackend(options: StatevectorOptions & { readonly id: string }, only?: Method['name']): Backend {
  const { id, maxQubits, noise = noiseModel() } = options;
  if (maxQubits !== undefined) checkInteger('maxQubits', maxQubits, 1);
  const engine = createEngine(options);
  const machine = createMachine(options);
  const kit = { engine, machine, isAccelerated: options.accelerator !== undefined };
  const densityQubits = Math.floor(Math.log2(machine.maxBytes / machine.bytesPerNumber) / 2);
  const samplings = new WeakMap<Circuit, Sampling>();
  const estimatings = new WeakMap<Circuit, Estimating>();
  const takeTurn = inTurn();

  function samplingOf(original: Circuit): Sampling {
    const noisy = applyNoise(withMeasurements(original), noise);
    const parts = independentParts(noisy).map((part) => ({ part, choose: chooser(part, kit, only) }));
    const sampling = { circuit: noisy.circuit, warnings: noisy.warnings, parts };
    samplings.set(original, sampling);
    return sampling;
  }

  async function sampleTask(
    { circuit: original, shots, memory }: SampleTask,
    run: Run,
    random: Random,
  ): Promise<SampleResult> {
    const { circuit, warnings, parts } = samplings.get(original) ?? samplingOf(original);
    const sources: Source[] = [];
    const noisy = [];
    for (const { part, choose } of parts) {
      const method = choose(shots);
      sources.push({ clbits: part.clbits, outcomes: await method.start(run) });
      noisy.push({ method: method.name, qubits: part.qubits.length });
    }
    const counts = await joinSources(sources, circuit.numClbits, shots, random, run.pause);
    const result = { backend: id, shots, warnings, counts, registers: circuit.clbitRegisters, details: { noisy } };
    return memory ? { ...result, memory: memoryFromCounts(counts, random) } : result;
  }

  function estimatingOf({ circuit, observables }: EstimateTask): Estimating {
    const known = estimatings.get(circuit);
    if (known?.observables.length === observables.length && known.observables.every((o, i) => o === observables[i]))
      return known;
    const noisy = applyNoise(dropFinalMeasurements(circuit), noise);
    const strings = observables.flatMap(({ terms }) => terms);
    const misses =
      strings.some(({ qubits }) => qubits.some((qubit) => noisy.readout[qubit])) ||
      noise.gates.some(({ gate }) => gate === 'measure');
    const warnings = misses ? [...noisy.warnings, READOUT_IGNORED] : noisy.warnings;
    const estimating = {
      observables: [...observables],
      warnings,
      extraction: cheaperExtraction(noisy, strings, kit, only),
    };
    estimatings.set(circuit, estimating);
    return estimating;
  }

  async function estimateTask(task: EstimateTask, run: Run): Promise<EstimateResult> {
    const { warnings, extraction } = estimatingOf(task);
    const means = await extraction.run(run);
    let next = 0;
    const estimates = task.observables.map(({ terms }) => ({
      value: terms.reduce((sum, { coefficient }) => sum + coefficient.re * means[next++]!, 0),
      stdError: 0,
    }));
    return { backend: id, shots: 0, warnings, estimates };
  }

  /** Checks every task, and then runs them in order. Runs share one budget of memory, so they take turns. */
  async function runTasks<Task extends SampleTask | EstimateTask, Result>(
    tasks: readonly Task[],
    { signal, onProgress }: RunOptions,
    work: (task: Task, run: Run, index: number) => Promise<Result>,
  ): Promise<Result[]> {
    throwIfAborted(signal);
    const bindings = tasks.map((task) => admit(task, id, maxQubits));
    return takeTurn(async () => {
      const rest = createPause(signal);
      const results: Result[] = [];
      for (const [i, task] of tasks.entries()) {
        const pause = (done?: number): Promise<void> => {
          if (done !== undefined) onProgress?.({ stage: 'shots', done, total: task.shots!, backend: id });
          return rest();
        };
        await rest();
        results.push(await work(task, { bindings: bindings[i]!, signal, pause }, i));
        onProgress?.({ stage: 'circuits', done: i + 1, total: tasks.length, backend: id });
      }
      return results;
    });
  }

  return backendFrom(
    {
      id,
      target: async () => ({
        name: id,
        numQubits: maxQubits ?? (only === 'density' ? densityQubits : engine.maxQubits),
        features: { midCircuitMeasurement: true, reset: true, conditions: true },
      }),
      async sample(tasks, runOptions = {}) {
        const seed = resolveSeed(runOptions.seed);
        for (const { shots } of tasks) checkInteger('shots', shots, 1);
        return runTasks(tasks, runOptions, (task, run, i) => sampleTask(task, run, createRandom(seed, 'task', i)));
      },
    },
    {
      exact:
        only === 'trajectories' ? undefined : (tasks, runOptions = {}) => runTasks(tasks, runOptions, estimateTask),
    },
  );
}

function admit(
  { circuit, parameters }: SampleTask | EstimateTask,
  id: string,
  maxQubits = Infinity,
): Map<string, number> {
  checkCircuitWidth(circuit, id, maxQubits);
  return resolveParameters(circuit, parameters);
}
