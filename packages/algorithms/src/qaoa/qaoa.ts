import { circuit, gate, multiplyAngles, parameter } from '@q/circuit';
import { createRandom, deriveSeed, QError, totalShots } from '@q/core';
import type { Angle, Backend, Circuit, Counts, PauliSum } from '@q/core';
import { checkInteger } from '@q/core/internal';
import { lbfgsb } from '@q/optimize';
import { addEvolution, numbered } from '../ansatz.js';
import { minimiseEnergy, withStableSeed } from '../vqe.js';
import type { VariationalOptions, VqeResult } from '../vqe.js';
import { runWorkflow } from '../workflow.js';
import { assignmentOf } from './problems.js';
import type { Assignment, MixerTerm, QaoaProblem } from './problems.js';
import { hamiltonianOf, valueOf } from './quadratic.js';

/** The problem, backend and circuit of `qaoa`. */
export interface QaoaOptions extends VariationalOptions {
  readonly problem: QaoaProblem;
  readonly backend: Backend;
  /** By default 2. */
  readonly layers?: number;
  /** `standard`, the default, has two angles in a layer. `extended` has one for each term. */
  readonly scheme?: 'standard' | 'extended';
  /** Whether to use the problem's constrained mixer, and not penalties. By default, if it has one. */
  readonly constrained?: boolean;
  /** A bit string, or a name. By default the constrained mixer's own, or else `superposition`. */
  readonly initialState?: 'superposition' | 'zeros' | 'ones' | (string & {});
  /** The shots of the optimised circuit, of which the best is the answer. By default 1024. */
  readonly finalShots?: number;
  /**
   * Further runs from random angles, of which the one with the best sample is returned. By default none, or 7 with a
   * constrained mixer, whose first run tends to end at the greedy answer.
   */
  readonly restarts?: number;
}

/** `energy` is the mean of the problem's energy in the optimised state, and `solution` the best feasible sample. */
export interface QaoaResult extends VqeResult, Assignment {
  readonly counts: Counts;
  /** The share of the samples that were as good as the solution. */
  readonly probability: number;
}

/** The starting angles follow a short anneal, with steps this long. */
const RAMP = 0.7;

function circuitOf(
  cost: PauliSum,
  mixer: readonly MixerTerm[],
  start: string,
  { layers = 2, scheme = 'standard' }: QaoaOptions,
): { ansatz: Circuit; initial: number[] } {
  const { numQubits } = cost;
  checkInteger('layers', layers, 1, 1000);
  if (scheme !== 'standard' && scheme !== 'extended')
    throw new QError('INVALID_ARGUMENT', `scheme must be standard or extended, not ${String(scheme)}.`);
  const bits = start === 'zeros' || start === 'ones' ? (start === 'ones' ? '1' : '0').repeat(numQubits) : start;
  if (start !== 'superposition' && !(bits.length === numQubits && /^[01]+$/.test(bits)))
    throw new QError('INVALID_ARGUMENT', `initialState must be superposition, zeros, ones or ${numQubits} bits.`);
  const builder = circuit(numQubits);
  for (let qubit = 0; qubit < numQubits; qubit++)
    if (start === 'superposition' || bits[qubit] === '1') builder.gate(start === 'superposition' ? 'h' : 'x', [qubit]);
  const terms = cost.terms.filter(({ qubits }) => qubits.length > 0);
  // The typical field on a qubit. Dividing by it makes the angles of order 1 for any weights.
  const field = Math.sqrt(
    terms.reduce((sum, { qubits, coefficient }) => sum + qubits.length * coefficient.re ** 2, 0) / numQubits,
  );
  const initial: number[] = [];
  const angles = (count: number, value: number): Angle[] => {
    const fresh = (): Angle => parameter(`theta[${initial.push(value) - 1}]`);
    return scheme === 'extended' || count === 0
      ? Array.from({ length: count }, fresh)
      : new Array<Angle>(count).fill(fresh());
  };
  for (let layer = 0; layer < layers; layer++) {
    const share = (layer + 0.5) / layers;
    angles(terms.length, RAMP * share).forEach((gamma, k) =>
      addEvolution(builder, [terms[k]!], multiplyAngles(1 / field, gamma)),
    );
    angles(mixer.length, RAMP * (1 - share)).forEach((beta, k) =>
      mixer[k]!(beta).forEach((operation) => builder.add(operation)),
    );
  }
  return { ansatz: numbered(builder), initial };
}

const isConstrained = ({ problem, constrained }: QaoaOptions): boolean =>
  constrained ?? problem.constrained !== undefined;

/** Negative if `a` is the better answer. */
function compare(problem: QaoaProblem, a: Assignment, b: Assignment): number {
  return (
    Number(b.feasible) - Number(a.feasible) || valueOf(problem.energy, a.solution) - valueOf(problem.energy, b.solution)
  );
}

function attempt(options: QaoaOptions, fromRandom: boolean): Promise<QaoaResult> {
  return runWorkflow(options, async (workflow) => {
    const { problem, backend, finalShots = 1024, shots, precision } = options;
    const constrained = isConstrained(options);
    checkInteger('finalShots', finalShots, 1);
    if (constrained && !problem.constrained)
      throw new QError('INVALID_ARGUMENT', `${problem.name} has no constraints, so no constrained mixer.`);
    const flips = Array.from({ length: problem.energy.size }, (_, qubit): MixerTerm => (beta) => [
      gate('rx', [qubit], [multiplyAngles(-2, beta)]),
    ]);
    const {
      energy,
      mixer,
      initial: recommended,
    } = constrained ? problem.constrained!() : { energy: problem.energy, mixer: flips, initial: 'superposition' };
    const hamiltonian = hamiltonianOf(energy);
    const { ansatz, initial: ramp } = circuitOf(hamiltonian, mixer, options.initialState ?? recommended, options);
    const random = createRandom(workflow.seed, 'angles');
    const initial = fromRandom ? ramp.map(() => Math.PI * (random.float() - 0.5)) : ramp;
    // The samples decide the answer, so the angles need not be sharp.
    const scale = hamiltonian.terms.reduce(
      (sum, { qubits, coefficient }) => sum + Math.sign(qubits.length) * Math.abs(coefficient.re),
      0,
    );
    const { optimizer = (shots ?? precision) === undefined ? lbfgsb({ tolerance: 1e-3 * scale }) : undefined } =
      options;
    const found = await minimiseEnergy(workflow, { ...options, hamiltonian, ansatz, initial, optimizer });
    const { counts } = (
      await workflow.batch('samples', (run) =>
        backend.sample([{ circuit: ansatz, parameters: found.parameters, shots: finalShots }], run),
      )
    )[0]!;
    const seen = Object.keys(counts)
      .sort()
      .map((bits) => ({ ...assignmentOf(problem, bits), level: valueOf(problem.energy, bits) }));
    const { level, ...best } = seen.reduce((a, b) =>
      (Number(b.feasible) - Number(a.feasible) || a.level - b.level) > 0 ? b : a,
    );
    const hits = seen.reduce(
      (sum, one) =>
        sum + (one.feasible === best.feasible && one.level <= level + 1e-12 * scale ? counts[one.solution]! : 0),
      0,
    );
    return { ...found, ...best, counts, probability: hits / totalShots(counts) };
  });
}

/** The quantum approximate optimisation algorithm. */
export function qaoa(options: QaoaOptions): Promise<QaoaResult> {
  return runWorkflow(withStableSeed(options), async (workflow) => {
    const { restarts = isConstrained(options) ? 7 : 0, problem } = options;
    checkInteger('restarts', restarts, 0, 10_000);
    const runs: QaoaResult[] = [];
    for (let run = 0; run <= restarts; run++) {
      const onProgress: QaoaOptions['onProgress'] = ({ stage, done, total }) =>
        workflow.progress(stage, run + done / total, restarts + 1);
      const found = await attempt(
        { ...options, seed: deriveSeed(workflow.seed, run), signal: workflow.signal, onProgress },
        run > 0,
      );
      workflow.include(found);
      runs.push(found);
    }
    const best = runs.reduce((a, b) => ((compare(problem, a, b) || b.probability - a.probability) > 0 ? b : a));
    if (!best.feasible)
      workflow.include({
        warnings: [{ code: 'INFEASIBLE', message: 'No sample met the constraints. Take more layers or finalShots.' }],
      });
    return best;
  });
}
