import { dropFinalMeasurements, dropIdleQubits, flatten, lightCone, withMeasurements } from '@q/circuit';
import {
  branchProgram,
  MAX_WIDTH,
  remap,
  resolveParameters,
  splitFinalMeasurements,
  walkBranches,
} from '@q/circuit/internal';
import { createRandom, resolveSeed } from '@q/core';
import type {
  Backend,
  Circuit,
  EstimateResult,
  EstimateTask,
  NoiseModel,
  PauliString,
  Random,
  SampleResult,
  SampleTask,
  Warning,
} from '@q/core';
import { answerEach, checkCircuitWidth, checkInteger, createPause, memoryFromCounts } from '@q/core/internal';
import { applyNoise, misreadCounts } from '@q/noise';
import type { NoisyCircuit } from '@q/noise';
import { READOUT_IGNORED } from '@q/noise/internal';
import { backendFrom } from '@q/ops';
import { Branch, drive } from './branch.js';
import { Chain } from './chain.js';
import type { TruncationReport } from './chain.js';
import { chooseLayout } from './layout.js';
import { drawOutcomes, expectations } from './readout.js';
import { resolveSettings } from './settings.js';
import type { MpsStateOptions } from './settings.js';

/** Options of `mps`. */
export interface MpsOptions extends MpsStateOptions {
  /** By default `mps`. */
  readonly id?: string;
  /** Shots follow random trajectories, and share the work until they part. */
  readonly noise?: NoiseModel;
  /** Wider circuits are refused. */
  readonly maxQubits?: number;
}

/** A circuit without its idle qubits, and with each other qubit renamed to its site. */
interface Prepared extends NoisyCircuit {
  readonly siteOf: ReadonlyMap<number, number>;
}

/** A dropped weight w can move a value by about √w, so less than this leaves six digits. */
const EXACT_TOLERANCE = 1e-12;

/**
 * A matrix product state simulator, for wide circuits of limited entanglement. Each result has a `TruncationReport` in
 * `details.mps`, averaged over the branches of measurements and noise.
 */
export function mps(options: MpsOptions = {}): Backend {
  const { id = 'mps', noise, maxQubits = MAX_WIDTH } = options;
  checkInteger('maxQubits', maxQubits, 1);
  const settings = resolveSettings(options);

  function withNoise(circuit: Circuit): NoisyCircuit {
    checkCircuitWidth(circuit, id, maxQubits);
    return noise ? applyNoise(circuit, noise) : { circuit: flatten(circuit), readout: [], warnings: [] };
  }

  /** Visits each branch of the circuit, and gives their mean truncation. */
  async function explore(
    { circuit, readout }: Prepared,
    task: SampleTask | EstimateTask,
    run: { shots?: number; random: Random; signal: AbortSignal | undefined },
    visit: (chain: Chain, bits: Uint8Array, share: number) => Generator<void, void>,
  ): Promise<TruncationReport> {
    const pause = createPause(run.signal);
    const context = { bindings: resolveParameters(task.circuit, task.parameters), pause, fused: new Map() };
    const program = branchProgram(circuit.instructions, circuit.numClbits + circuit.numScratchBits);
    const create = (): Branch => new Branch(new Chain(settings, circuit.numQubits), context);
    let [maxBond, discardedWeight, loss] = [1, 0, 0];
    await walkBranches(program, { ...run, create, readout }, async ({ chain }, bits, share) => {
      await drive(visit(chain, bits, share), pause);
      maxBond = Math.max(maxBond, chain.report.maxBond);
      discardedWeight += (share / (run.shots ?? 1)) * chain.report.discardedWeight;
      loss += (share / (run.shots ?? 1)) * (1 - chain.report.fidelity);
    });
    return { maxBond, discardedWeight, fidelity: Math.max(0, 1 - loss) };
  }

  async function sampleTask(
    task: SampleTask,
    prepared: Prepared,
    random: Random,
    signal?: AbortSignal,
  ): Promise<SampleResult> {
    const { shots } = task;
    const { circuit, readout } = prepared;
    const { body, measurements } = splitFinalMeasurements(circuit);
    const length = measurements.reduce((most, { qubits }) => Math.max(most, qubits[0] + 1), 0);
    const ideal: Record<string, number> = {};
    const decoder = new TextDecoder();
    const unmeasured = { ...prepared, circuit: { ...circuit, instructions: body } };
    const report = await explore(unmeasured, task, { shots, random, signal }, (chain, bits, share) => {
      const digits = bits.slice(0, circuit.numClbits).map((bit) => 48 + bit);
      return drawOutcomes(chain, length, share, random, (values, count) => {
        for (const { qubits, clbit } of measurements) digits[clbit] = 48 + values[qubits[0]]!;
        const key = decoder.decode(digits);
        ideal[key] = (ideal[key] ?? 0) + count;
      });
    });
    const counts = misreadCounts(ideal, measurements, readout, random);
    return {
      backend: id,
      shots,
      counts,
      registers: circuit.clbitRegisters,
      ...(task.memory && { memory: memoryFromCounts(counts, random) }),
      // Truncation matters once its effect, about √w, reaches a tenth of the shot noise.
      warnings: [...prepared.warnings, ...truncationWarning(report, Math.min(1e-6, 0.01 / shots))],
      details: { mps: { ...report } },
    };
  }

  async function estimateTask(task: EstimateTask, signal?: AbortSignal): Promise<EstimateResult> {
    const terms = task.observables.flatMap((observable) => observable.terms);
    const observed = new Set(terms.flatMap(({ qubits }) => qubits));
    const noisy = withNoise(dropFinalMeasurements(task.circuit));
    const prepared = prepare({ ...noisy, circuit: lightCone(noisy.circuit, observed) }, observed);
    const strings = terms.map((term) => onSites(term, prepared.siteOf));
    const means = terms.map(() => 0);
    const report = await explore(prepared, task, { random: createRandom(0), signal }, function* (chain, _, chance) {
      (yield* expectations(chain, strings)).forEach((value, i) => (means[i]! += chance * value));
    });
    let next = 0;
    const estimates = task.observables.map((observable) => ({
      value: observable.terms.reduce((sum, { coefficient }) => sum + coefficient.re * means[next++]!, 0),
      stdError: 0,
    }));
    const warnings = [...noisy.warnings, ...truncationWarning(report, EXACT_TOLERANCE)];
    if (noisy.readout.some(Boolean)) warnings.push(READOUT_IGNORED);
    return { backend: id, shots: 0, estimates, warnings, details: { mps: { ...report } } };
  }

  const features = { midCircuitMeasurement: true, reset: true, conditions: true };
  return backendFrom(
    {
      id,
      target: async () => ({ name: id, numQubits: maxQubits, features }),
      async sample(tasks, run = {}) {
        for (const { shots } of tasks) checkInteger('shots', shots, 1);
        const seed = resolveSeed(run.seed);
        const prepared = new Map<Circuit, Prepared>();
        return answerEach(id, tasks, run, (task, i) => {
          const { circuit } = task;
          if (!prepared.has(circuit)) prepared.set(circuit, prepare(withNoise(withMeasurements(circuit)), []));
          return sampleTask(task, prepared.get(circuit)!, createRandom(seed, 'task', i), run.signal);
        });
      },
    },
    { exact: (tasks, run = {}) => answerEach(id, tasks, run, (task) => estimateTask(task, run.signal)) },
  );
}

function prepare({ circuit: wide, readout, warnings }: NoisyCircuit, keep: Iterable<number>): Prepared {
  const { circuit, qubits } = dropIdleQubits(wide, keep);
  const { siteOf } = chooseLayout(circuit);
  const bySite: Prepared['readout'][number][] = [];
  qubits.forEach((qubit, i) => (bySite[siteOf[i]!] = readout[qubit]));
  return {
    circuit: { ...circuit, instructions: circuit.instructions.map((part) => remap(part, (qubit) => siteOf[qubit]!)) },
    readout: bySite,
    warnings,
    siteOf: new Map(qubits.map((qubit, i) => [qubit, siteOf[i]!])),
  };
}

function onSites({ qubits, paulis }: PauliString, siteOf: ReadonlyMap<number, number>): PauliString {
  const letters = qubits.map((qubit, i) => [siteOf.get(qubit)!, paulis[i]!] as const).sort(([a], [b]) => a - b);
  return { qubits: letters.map(([site]) => site), paulis: letters.map(([, letter]) => letter).join('') };
}

function truncationWarning({ maxBond, discardedWeight, fidelity }: TruncationReport, tolerance: number): Warning[] {
  if (discardedWeight <= tolerance) return [];
  const message =
    `The result is approximate: truncation, at bonds up to ${maxBond}, dropped a weight of ` +
    `${discardedWeight.toPrecision(2)} (fidelity about ${Number(fidelity.toPrecision(6))}). Raise maxBond or lower cutoff.`;
  return [{ code: 'TRUNCATED', message }];
}
