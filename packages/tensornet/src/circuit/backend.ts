import { dropFinalMeasurements, withMeasurements } from '@q/circuit';
import { MAX_WIDTH, resolveParameters, splitFinalMeasurements } from '@q/circuit/internal';
import { createRandom, QError, resolveSeed } from '@q/core';
import type {
  Backend,
  Circuit,
  Complex,
  EstimateResult,
  EstimateTask,
  Measure,
  NoiseModel,
  ParameterValues,
  Random,
  RunOptions,
  SampleResult,
  SampleTask,
  Warning,
} from '@q/core';
import { answerEach, checkCircuitWidth, checkInteger, memoryFromCounts } from '@q/core/internal';
import { applyNoise, misreadCounts } from '@q/noise';
import type { NoisyCircuit } from '@q/noise';
import { READOUT_IGNORED } from '@q/noise/internal';
import { backendFrom } from '@q/ops';
import { sparseText } from '@q/ops/internal';
import { basisState, unitaryWires } from './amplitudes.js';
import { evaluators } from './evaluator.js';
import type { EvaluatorOptions } from './evaluator.js';
import { amplitudesNetwork, expectationNetwork } from './networks.js';
import { chances, drawOutcomes, MAX_ROWS, paddedRows } from './sampling.js';
import { toWires } from './wires.js';
import type { WireCircuit } from './wires.js';

/** Options of `tensornet`. */
export interface TensornetOptions extends EvaluatorOptions {
  /** By default `tensornet`. */
  readonly id?: string;
  /** Channels are contracted exactly, with no trajectories. */
  readonly noise?: NoiseModel;
  /** Wider circuits are refused. */
  readonly maxQubits?: number;
}

/** Options of `amplitudes` and `marginal`. */
export interface TensornetQueryOptions extends Omit<RunOptions, 'seed'> {
  readonly parameters?: ParameterValues;
}

/** A backend that also gives single amplitudes and marginals. */
export interface TensornetBackend extends Backend {
  /** ⟨bits|circuit|0…0⟩ for each bit string, whose character i is qubit i. Final measurements are dropped. */
  amplitudes(circuit: Circuit, bitStrings: readonly string[], options?: TensornetQueryOptions): Promise<Complex[]>;
  /** The chance of each value of some qubits, before any readout error; `qubits[j]` is bit j of an index. */
  marginal(circuit: Circuit, qubits: readonly number[], options?: TensornetQueryOptions): Promise<Float64Array>;
}

const MAX_MARGINAL_QUBITS = 30;

/** An exact simulator for circuits that are wide but shallow, or of which little is asked. It has no classical control. */
export function tensornet(options: TensornetOptions = {}): TensornetBackend {
  const { id = 'tensornet', noise, maxQubits = MAX_WIDTH } = options;
  checkInteger('maxQubits', maxQubits, 1);
  const begin = evaluators(options);

  function prepare(circuit: Circuit): NoisyCircuit {
    checkCircuitWidth(circuit, id, maxQubits);
    return noise ? applyNoise(circuit, noise) : { circuit, readout: [], warnings: [] };
  }

  async function sample(task: SampleTask, random: Random, run: RunOptions): Promise<SampleResult> {
    const { circuit, readout, warnings } = prepare(withMeasurements(task.circuit));
    const { wired, wires, reads } = measuredWires(circuit, task.parameters);
    const { evaluate, report } = begin(run);
    const ideal: Record<string, number> = {};
    for (const { values, shots } of await drawOutcomes(evaluate, wired, wires, task.shots, random)) {
      const bits = new Array<number>(circuit.numClbits).fill(0);
      for (const { clbit, place } of reads) bits[clbit] = values[place]!;
      ideal[bits.join('')] = shots;
    }
    const counts = misreadCounts(ideal, reads, readout, random);
    const memory = task.memory && { memory: memoryFromCounts(counts, random) };
    return {
      backend: id,
      shots: task.shots,
      counts,
      registers: circuit.clbitRegisters,
      ...memory,
      warnings,
      details: { tensornet: { ...report } },
    };
  }

  async function estimate(task: EstimateTask, run: RunOptions): Promise<EstimateResult> {
    const noisy = prepare(dropFinalMeasurements(task.circuit));
    const wired = toWires(noisy.circuit, resolveParameters(task.circuit, task.parameters));
    const { evaluate, report } = begin(run);
    const means = new Map<string, number>();
    const estimates = [];
    for (const { terms } of task.observables) {
      let value = 0;
      for (const term of terms) {
        const key = sparseText(term);
        if (!means.has(key)) means.set(key, (await evaluate(expectationNetwork(wired, term))).re[0]!);
        value += term.coefficient.re * means.get(key)!;
      }
      if (!Number.isFinite(value))
        throw new QError('NOT_CONVERGED', 'The contraction overflowed. Use float64, or the MPS simulator.');
      estimates.push({ value, stdError: 0 });
    }
    const warnings: Warning[] = [...noisy.warnings];
    if (noisy.readout.some(Boolean)) warnings.push(READOUT_IGNORED);
    return { backend: id, shots: 0, estimates, warnings, details: { tensornet: { ...report } } };
  }

  const backend = backendFrom(
    {
      id,
      target: async () => ({
        name: id,
        numQubits: maxQubits,
        features: { midCircuitMeasurement: true, reset: true, conditions: false },
      }),
      async sample(tasks, run = {}) {
        for (const { shots } of tasks) checkInteger('shots', shots, 1);
        const seed = resolveSeed(run.seed);
        return answerEach(id, tasks, run, (task, i) => sample(task, createRandom(seed, 'task', i), run));
      },
    },
    { exact: (tasks, run = {}) => answerEach(id, tasks, run, (task) => estimate(task, run)) },
  );
  return {
    ...backend,
    async amplitudes(circuit, bitStrings, query = {}) {
      const wired = unitaryWires(prepare(dropFinalMeasurements(circuit)).circuit, query.parameters);
      const rows = bitStrings.map((bits) => basisState(circuit, bits));
      const { evaluate } = begin(query);
      const found: Complex[] = [];
      for (let first = 0; first < rows.length; first += MAX_ROWS) {
        const own = rows.slice(first, first + MAX_ROWS);
        const { re, im } = await evaluate(amplitudesNetwork(wired, paddedRows(own)));
        found.push(...own.map((_, i) => ({ re: re[i]!, im: im![i]! })));
      }
      return found;
    },
    async marginal(circuit, qubits, query = {}) {
      checkInteger('The number of qubits in a marginal', qubits.length, 0, MAX_MARGINAL_QUBITS);
      for (const qubit of qubits) checkInteger('A qubit', qubit, 0, circuit.numQubits - 1);
      if (new Set(qubits).size < qubits.length) throw new QError('INVALID_ARGUMENT', 'A qubit is listed twice.');
      const wired = toWires(
        prepare(dropFinalMeasurements(circuit)).circuit,
        resolveParameters(circuit, query.parameters),
      );
      return chances(
        begin(query).evaluate,
        wired,
        { wires: [], values: [[]] },
        qubits.map((qubit) => wired.wireOf[qubit]!),
      );
    },
  };
}

/** The distinct wires that the reported bits read, and for each such bit, its wire's place among them. */
export function measuredWires(
  circuit: Circuit,
  parameters: ParameterValues | undefined,
): { wired: WireCircuit; wires: number[]; reads: (Measure & { place: number })[] } {
  const { body, measurements } = splitFinalMeasurements(circuit);
  const wired = toWires({ ...circuit, instructions: body }, resolveParameters(circuit, parameters));
  const sources = new Map([...wired.bits].filter(([clbit]) => clbit < circuit.numClbits));
  for (const {
    qubits: [qubit],
    clbit,
  } of measurements)
    sources.set(clbit, { qubit, wire: wired.wireOf[qubit]! });
  const places = new Map<number, number>();
  for (const { wire } of [...sources.values()].sort((a, b) => a.qubit - b.qubit))
    places.set(wire, places.get(wire) ?? places.size);
  const reads = Array.from(
    sources,
    ([clbit, { qubit, wire }]) => ({ kind: 'measure', qubits: [qubit], clbit, place: places.get(wire)! }) as const,
  );
  return { wired, wires: [...places.keys()], reads };
}
