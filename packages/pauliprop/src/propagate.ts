import { checkEstimateTask, QError, throwIfAborted } from '@q/core';
import type { Circuit, ParameterValues, PauliSum, RunOptions, Warning } from '@q/core';
import { createWasmRuntime } from '@q/wasm';
import { evolve } from './evolve.js';
import type { PropagationReport } from './evolve.js';
import { checkExpansion, forEachLetter, packTerms } from './expansion.js';
import type { PauliExpansion } from './expansion.js';
import { kernels } from './kernels.generated.js';
import { monitorFor, truncationWarnings } from './reporting.js';
import { Schedule } from './schedule.js';
import { limitsFrom } from './settings.js';
import type { PropagationSettings } from './settings.js';
import { Shards } from './shards.js';
import { Window } from './window.js';

/** Options of `propagate`. */
export interface PropagateOptions extends PropagationSettings, Omit<RunOptions, 'seed'> {
  readonly parameters?: ParameterValues;
  /** `adjoint`, the default, takes an observable A to U†AU. `forward` takes a state ρ to UρU†. */
  readonly direction?: 'adjoint' | 'forward';
}

/** The propagated operator, and what truncation took from it. */
export interface PropagateResult extends PropagationReport {
  /** It is as wide as the circuit. */
  readonly expansion: PauliExpansion;
  readonly warnings: readonly Warning[];
}

function expansionOf(operator: PauliSum | PauliExpansion, circuit: Circuit): PauliExpansion {
  if (!(typeof operator === 'object' && 'coefficients' in operator)) {
    checkEstimateTask({ circuit, observables: [operator] });
    return packTerms(operator.terms, operator.numQubits);
  }
  checkExpansion(operator);
  if (operator.numQubits <= circuit.numQubits) return operator;
  const message = `The expansion spans ${operator.numQubits} qubits, but the circuit has ${circuit.numQubits}.`;
  throw new QError('INVALID_OBSERVABLE', message);
}

/** Carries a Hermitian operator through a circuit, whose final measurements are dropped. The result can go in again. */
export async function propagate(
  circuit: Circuit,
  operator: PauliSum | PauliExpansion,
  options: PropagateOptions = {},
): Promise<PropagateResult> {
  const { direction = 'adjoint' } = options;
  if (direction !== 'adjoint' && direction !== 'forward') {
    throw new QError('INVALID_ARGUMENT', `direction must be adjoint or forward, not ${String(direction)}.`);
  }
  const limits = limitsFrom(options);
  throwIfAborted(options.signal);
  const initial = expansionOf(operator, circuit);
  const schedule = new Schedule(circuit, options.parameters, options.noise, direction === 'adjoint');
  const reached = new Uint8Array(circuit.numQubits);
  const reach = (qubit: number): void => void (reached[qubit] = 1);
  initial.coefficients.forEach((_, index) => forEachLetter(initial, index, reach));
  const steps = schedule.stepsFor(reached, limits.truncateEvery);
  const runtime = createWasmRuntime(kernels, options);
  try {
    const shards = new Shards(runtime, circuit.numQubits, limits);
    shards.load(initial);
    const report = await evolve(shards, new Window(shards), steps, monitorFor(options, 'propagating', steps.length));
    const warnings = [...schedule.warnings, ...truncationWarnings([report])];
    return { ...report, expansion: shards.toExpansion(), warnings };
  } finally {
    runtime.dispose();
  }
}
