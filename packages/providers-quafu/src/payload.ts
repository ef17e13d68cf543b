import type { SampleTask, Target } from '@q/core';
import { flatCircuit } from '@q/provider-kit';
import type { Readout } from '@q/provider-kit';
import { flatQasm2, onlyTask } from '@q/provider-kit/internal';

/** A task's program, and how to read its result. */
export type QuafuPayload = { readonly program: string; readonly numQubits: number; readonly readout: Readout };

/** What both clouds' devices share. */
export const BASIC_TARGET = {
  gates: ['h', 'rx', 'ry', 'rz', 'cz'],
  features: { midCircuitMeasurement: false, reset: false, conditions: false },
  limits: { maxCircuitsPerJob: 1 },
} as const;

export function encode(tasks: readonly SampleTask[], target: Target): QuafuPayload {
  const flat = flatCircuit(onlyTask(tasks, target), target, { compact: !target.couplings });
  return { program: flatQasm2(flat), numQubits: flat.numQubits, readout: flat.readout };
}
