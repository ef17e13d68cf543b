import { createCircuit, gate } from '@q/circuit';
import { createRandom, deriveSeed, resolveSeed, totalShots } from '@q/core';
import type { Circuit, Counts, Instruction, Random, RunOptions, Sampler } from '@q/core';
import { checkInteger } from '@q/core/internal';

/** What was measured on a backend, with the keys of its cache file. */
export interface MeasuredProfile {
  /** The fraction of the fidelity that each layer of gates loses. */
  readonly error_per_depth: number;
  /** The seconds from sending a small job to its answer. */
  readonly average_time: number;
}

/** Options of `measureProfile`. */
export interface MeasureProfileOptions extends RunOptions {
  /** The width of the probes, by default 5 or the whole backend if that is less. */
  readonly qubits?: number;
  /** For each of the 16 probes, by default 250. */
  readonly shots?: number;
  /** The clock, in milliseconds. */
  readonly now?: () => number;
}

/** Layers before the mirror, so the probes are 4 to 32 deep. Each length is drawn four times. */
const HALF_DEPTHS = [2, 4, 8, 16].flatMap((layers) => [layers, layers, layers, layers]);

/**
 * Measures a backend with one batch of mirror circuits: random layers and then their inverse, so that the right answer
 * is known without a simulator. Errors of preparation and readout do not grow with depth, and drop out of the fit.
 */
export async function measureProfile(sampler: Sampler, options: MeasureProfileOptions = {}): Promise<MeasuredProfile> {
  const { qubits = 5, shots = 250, now = () => performance.now(), ...run } = options;
  checkInteger('qubits', qubits, 1, 30);
  checkInteger('shots', shots, 1);
  const seed = resolveSeed(run.seed);
  const width = Math.min(qubits, (await sampler.target()).numQubits);
  const random = createRandom(seed, 'probes');
  const tasks = HALF_DEPTHS.map((layers) => ({ circuit: mirrorCircuit(width, layers, random), shots }));
  const start = now();
  const results = await sampler.sample(tasks, { ...run, seed: deriveSeed(seed, 'run') });
  const seconds = (now() - start) / 1000;
  const points = results.map(({ counts }, i) => ({ depth: 2 * HALF_DEPTHS[i]!, value: polarization(counts, width) }));
  return { error_per_depth: 1 - fitDecay(points, 1 / Math.sqrt(shots)), average_time: seconds };
}

/** Layers of rotations alternate with CZ brickwork on a line. Barriers keep a compiler from cancelling the halves. */
function mirrorCircuit(numQubits: number, layers: number, random: Random): Circuit {
  const all = Array.from({ length: numQubits }, (_, qubit) => qubit);
  const barrier: Instruction = { kind: 'barrier', qubits: all };
  const forward: Instruction[] = [];
  const backward: Instruction[] = [];
  for (let layer = 0; layer < layers; layer++) {
    const starts = all.filter((qubit) => qubit + 1 < numQubits && qubit % 2 === (numQubits > 2 ? (layer >> 1) % 2 : 0));
    if (layer % 2 === 1 && starts.length > 0) {
      const bricks = starts.map((qubit) => gate('cz', [qubit, qubit + 1]));
      forward.push(...bricks, barrier);
      backward.unshift(...bricks, barrier);
      continue;
    }
    const angles = all.map(() => [Math.acos(1 - 2 * random.float()), 2 * Math.PI * random.float()] as const);
    forward.push(...angles.map(([theta, phi], qubit) => gate('r', [qubit], [theta, phi])), barrier);
    backward.unshift(...angles.map(([theta, phi], qubit) => gate('r', [qubit], [-theta, phi])), barrier);
  }
  return createCircuit({ numQubits, instructions: [...forward, ...backward] });
}

/** The share of right answers, scaled so that it is 1 with no noise and 0 for random bits. */
function polarization(counts: Counts, width: number): number {
  const right = (counts['0'.repeat(width)] ?? 0) / totalShots(counts);
  return (right - 2 ** -width) / (1 - 2 ** -width);
}

/**
 * The factor r of value ≈ A · r^depth, by least squares on the logarithms, weighted as their noise demands. Values
 * below `floor` are lost in the noise; if only one depth is left, the decay from 1 to the first is the estimate.
 */
function fitDecay(points: readonly { depth: number; value: number }[], floor: number): number {
  const mean = (values: readonly number[]): number => values.reduce((a, b) => a + b) / values.length;
  const levels = [...new Set(points.map(({ depth }) => depth))].map((depth) => ({
    depth,
    value: mean(points.filter((point) => point.depth === depth).map(({ value }) => value)),
  }));
  const clear = levels.filter(({ value }) => value > floor / 2);
  if (clear.length < 2) return Math.max(0, levels[0]!.value) ** (1 / levels[0]!.depth);
  const weighted = (of: (depth: number, log: number) => number): number =>
    clear.reduce((sum, { depth, value }) => sum + value * of(depth, Math.log(value)), 0);
  const centre = weighted((depth) => depth) / weighted(() => 1);
  const slope = weighted((depth, log) => (depth - centre) * log) / weighted((depth) => (depth - centre) ** 2);
  return Math.min(1, Math.exp(slope));
}
