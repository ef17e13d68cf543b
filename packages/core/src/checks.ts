import type { EstimateTask } from './backend.js';
import { QError } from './error.js';

/** Refuses anything but a whole number from `min` to `max`. `name` is the argument as its caller knows it. */
export function checkInteger(name: string, value: number, min: number, max = Number.MAX_SAFE_INTEGER): void {
  if (Number.isInteger(value) && value >= min && value <= max) return;
  const range = max === Number.MAX_SAFE_INTEGER && !(value > max) ? `of at least ${min}` : `from ${min} to ${max}`;
  throw new QError('INVALID_ARGUMENT', `${name} must be a whole number ${range}, not ${String(value)}.`);
}

/** Refuses a task whose shots, precision or observables make no sense. Every estimator starts with this. */
export function checkEstimateTask({ circuit, observables, shots, precision }: EstimateTask): void {
  if (shots !== undefined && precision !== undefined) {
    throw new QError('INVALID_ARGUMENT', 'Give shots or precision, not both.');
  }
  if (shots !== undefined) checkInteger('shots', shots, 1);
  if (precision !== undefined && !(precision > 0 && Number.isFinite(precision))) {
    throw new QError('INVALID_ARGUMENT', `precision must be a positive number, not ${precision}.`);
  }
  observables.forEach(({ numQubits, terms }, i) => {
    const refuse = (reason: string): never => {
      throw new QError('INVALID_OBSERVABLE', `Observable ${i + 1} ${reason}.`);
    };
    if (!Array.isArray(terms)) refuse('is not a Pauli sum; make one with pauli() from @q/ops');
    if (numQubits > circuit.numQubits) refuse(`spans ${numQubits} qubits, but the circuit has ${circuit.numQubits}`);
    const scale = terms.reduce((max, { coefficient }) => Math.max(max, Math.abs(coefficient.re)), 0);
    for (const { coefficient } of terms) {
      if (!Number.isFinite(coefficient.re + coefficient.im)) refuse('has a coefficient that is not finite');
      // Products of sums leave imaginary parts at the level of rounding.
      if (Math.abs(coefficient.im) > 1e-10 * scale) refuse('is not Hermitian: it has a complex coefficient');
    }
  });
}
