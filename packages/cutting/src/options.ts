import { flatten, isOperation } from '@q/circuit';
import { someInstruction } from '@q/circuit/internal';
import type { Circuit, Target } from '@q/core';
import { checkInteger } from '@q/core/internal';
import { policyOf } from './allocation.js';
import { checkPlanOptions } from './planning/plan.js';
import type { SpendingOptions } from './running/method.js';
import type { CutPlanOptions } from './types.js';

/** `maxQubits` and `midCircuitMeasurement` default to what the backend's target allows. */
export interface CuttingOptions extends CutPlanOptions, SpendingOptions {
  readonly id?: string;
}

export function checkOptions(options: CuttingOptions): void {
  checkPlanOptions(options);
  policyOf(options.allocation ?? 'variance');
  if (options.maxShots !== undefined) checkInteger('maxShots', options.maxShots, 1);
  if (options.maxCircuits !== undefined) checkInteger('maxCircuits', options.maxCircuits, 1);
}

/** The options, narrowed to what the target can run. */
export function withinTarget(
  options: CuttingOptions,
  { numQubits, features }: Target,
): CuttingOptions & Required<Pick<CutPlanOptions, 'maxQubits'>> {
  const { maxQubits = numQubits, midCircuitMeasurement = true } = options;
  const narrowed = (width: number): number => Math.min(width, numQubits);
  return {
    ...options,
    maxQubits: typeof maxQubits === 'number' ? narrowed(maxQubits) : maxQubits.map(narrowed),
    midCircuitMeasurement: midCircuitMeasurement && features.midCircuitMeasurement,
  };
}

/** Whether the circuit fits as it is, and nothing asks for a cut. */
export function runsWhole(
  circuit: Circuit,
  { maxQubits = Infinity, fragments = 1, strategy }: CutPlanOptions,
): boolean {
  if (strategy || fragments > 1 || circuit.numQubits > Math.max(...[maxQubits].flat())) return false;
  return !someInstruction(
    flatten(circuit).instructions,
    (part) => part.kind === 'cut' || (isOperation(part) && part.cut === true),
  );
}
