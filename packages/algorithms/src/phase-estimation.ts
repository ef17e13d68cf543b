import { bindAll, circuit, dropFinalMeasurements, inverse } from '@q/circuit';
import { checkEstimateTask, combineReports, deriveSeed, QError, resolveSeed, totalShots } from '@q/core';
import type {
  Circuit,
  Counts,
  Estimate,
  EstimateResult,
  EstimateTask,
  Estimator,
  PauliString,
  RunOptions,
  Sampler,
} from '@q/core';
import { checkInteger } from '@q/core/internal';
import { sparseText } from '@q/ops/internal';

/** Options of `phaseEstimator`. */
export interface PhaseEstimatorOptions {
  /** The times at which the signal is measured. By default 5, the least for two eigenvalues. */
  readonly steps?: number;
  /**
   * Undoes the circuit, and counts only the shots that return to |0…0⟩ (O'Brien et al., PRX Quantum 2, 020317). Most
   * errors then shrink the signal without changing its shape, which the fit takes out.
   */
  readonly verified?: boolean;
}

/** The eigenvalues ±1 turn by this much from one time to the next, which keeps them well apart. */
const TIME_STEP = 1;
const DEFAULT_SHOTS = 4096;
const PILOT_SHOTS = 256;

/** Reads the real or imaginary part of g(t) = ⟨exp(iPt)⟩ from one more qubit, which is bit 0 of an outcome. */
function hadamardTest(
  state: Circuit,
  { paulis, qubits }: PauliString,
  time: number,
  imaginary: boolean,
  verified: boolean,
): Circuit {
  const probe = state.numQubits;
  const builder = circuit(probe + 1, verified ? probe + 1 : 1)
    .append(state)
    .h(probe);
  builder.pauliRotation(-time, paulis, qubits).pauliRotation(time, `${paulis}Z`, [...qubits, probe]);
  if (verified) builder.barrier().append(inverse(state));
  if (imaginary) builder.sdg(probe);
  builder.h(probe).measure(probe, 0);
  for (let qubit = 0; verified && qubit < probe; qubit++) builder.measure(qubit, qubit + 1);
  return builder.build();
}

/** A shot counts ±1 by the probe, or 0 if it failed verification. Two imagined shots keep the variance above 0. */
function signalOf(counts: Counts): Estimate {
  const zeros = '0'.repeat(Object.keys(counts)[0]!.length - 1);
  const [plus, minus, shots] = [counts[`0${zeros}`] ?? 0, counts[`1${zeros}`] ?? 0, totalShots(counts)];
  const variance = (plus + minus + 2) / (shots + 2) - ((plus - minus) / (shots + 2)) ** 2;
  return { value: (plus - minus) / shots, stdError: Math.sqrt(variance / shots) };
}

/**
 * Prony's method for g(t) = A·e^(iωt) + B·e^(−iωt), given as real and imaginary parts in turn. Linear prediction finds ω,
 * since g_(k+1) + g_(k−1) = 2cos(ω)·g_k; least squares then finds A + B and A − B. The mean eigenvalue is ω(A − B).
 */
function meanEigenvalue(signal: readonly number[], normalise: boolean): number {
  const total = (values: readonly number[], term: (value: number, i: number) => number): number =>
    values.reduce((sum, value, i) => sum + term(value, i), 0);
  const inner = signal.slice(2, -2);
  const cosine = total(inner, (g, i) => g * (signal[i]! + signal[i + 4]!)) / total(inner, (g) => 2 * g * g);
  const turn = Math.acos(Math.min(0.99, Math.max(-0.99, cosine)));
  const [sum, difference] = [Math.cos, Math.sin].map((wave, part) => {
    const own = signal.filter((_, i) => i % 2 === part);
    return total(own, (g, k) => g * wave(k * turn)) / total(own, (_, k) => wave(k * turn) ** 2);
  });
  return ((turn / TIME_STEP) * difference!) / (normalise ? sum! : 1);
}

/** The fit, with the shots' errors carried through it to first order. */
function fitted(signal: readonly Estimate[], verified: boolean): Estimate {
  const values = signal.map(({ value }) => value);
  const value = meanEigenvalue(values, verified);
  if (!Number.isFinite(value)) throw new QError('TOO_FEW_SHOTS', 'Too few shots passed verification to fit a signal.');
  const effects = signal.map(
    ({ value: g, stdError }, i) => ((meanEigenvalue(values.with(i, g + 1e-6), verified) - value) / 1e-6) * stdError,
  );
  return { value, stdError: Math.hypot(...effects) };
}

/** An evaluator that finds each term's value by time-series phase estimation. A term takes 2·`steps` circuits. */
export function phaseEstimator(
  sampler: Sampler,
  { steps = 5, verified = false }: PhaseEstimatorOptions = {},
): Estimator {
  checkInteger('steps', steps, 5, 1000);
  const id = `${verified ? 'verified-' : ''}phase(${sampler.id})`;

  async function measure(
    tasks: readonly EstimateTask[],
    shotsOf: (circuits: number, task: number) => number,
    options: RunOptions,
  ): Promise<EstimateResult[]> {
    const plans = tasks.map(({ circuit: given, parameters, observables }, i) => {
      const state = { ...dropFinalMeasurements(bindAll(given, parameters)), numClbits: 0, clbitRegisters: [] };
      const strings = new Map(
        observables
          .flatMap(({ terms }) => terms)
          .filter(({ qubits }) => qubits.length > 0)
          .map((term) => [sparseText(term), term]),
      );
      const circuits = [...strings.values()].flatMap((string) =>
        Array.from({ length: 2 * steps }, (_, k) =>
          hadamardTest(state, string, TIME_STEP * (k >> 1), k % 2 === 1, verified),
        ),
      );
      const shots = Math.floor(shotsOf(circuits.length, i));
      if (shots < 1)
        throw new QError(
          'TOO_FEW_SHOTS',
          `Phase estimation needs ${circuits.length} circuits, so at least as many shots.`,
        );
      return { names: [...strings.keys()], samples: circuits.map((one) => ({ circuit: one, shots })) };
    });
    const results = await sampler.sample(
      plans.flatMap(({ samples }) => samples),
      options,
    );
    return plans.map(({ names, samples }, i) => {
      const own = results.splice(0, samples.length);
      const signals = own.map(({ counts }) => signalOf(counts));
      const found = new Map(names.map((name) => [name, fitted(signals.splice(0, 2 * steps), verified)]));
      const estimates = tasks[i]!.observables.map(({ terms }) =>
        terms.reduce(
          (sum, term) => {
            const { value, stdError } = found.get(sparseText(term)) ?? { value: 1, stdError: 0 };
            return {
              value: sum.value + term.coefficient.re * value,
              stdError: Math.hypot(sum.stdError, term.coefficient.re * stdError),
            };
          },
          { value: 0, stdError: 0 },
        ),
      );
      return { ...combineReports(id, own), estimates };
    });
  }

  return {
    id,
    async estimate(tasks, options = {}) {
      tasks.forEach(checkEstimateTask);
      const seed = resolveSeed(options.seed);
      const wanting = tasks.filter(({ precision }) => precision !== undefined);
      const pilots = await measure(wanting, () => PILOT_SHOTS, { ...options, seed: deriveSeed(seed, 'pilot') });
      const pilotOf = (i: number): EstimateResult | undefined => pilots[wanting.indexOf(tasks[i]!)];
      const shotsOf = (circuits: number, i: number): number => {
        const { shots, precision } = tasks[i]!;
        if (precision === undefined) return shots === undefined ? DEFAULT_SHOTS : shots / circuits;
        // A third to spare, since the pilot's error bar is itself uncertain.
        return (
          PILOT_SHOTS *
          Math.max(1, ...pilotOf(i)!.estimates.map(({ stdError }) => (4 / 3) * (stdError / precision) ** 2))
        );
      };
      const results = await measure(tasks, shotsOf, { ...options, seed });
      return results.map((result, i) => ({ ...result, shots: result.shots + (pilotOf(i)?.shots ?? 0) }));
    },
  };
}
