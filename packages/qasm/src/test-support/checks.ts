import { circuitMatrix, createCircuit } from '@q/circuit';
import { matrixDistance } from '@q/circuit/internal';
import { isQError } from '@q/core';
import type { Circuit, Instruction, QError } from '@q/core';
import { referenceProbabilities } from '@q/testing';
import { expect } from 'vitest';

/** The `QError` that `work` throws. */
export function refusal(work: () => unknown): QError {
  try {
    work();
  } catch (error) {
    if (isQError(error)) return error;
    throw error;
  }
  throw new Error('Nothing was refused.');
}

/** The one outcome of a circuit that leaves nothing to chance. */
export function certainOutcome(circuit: Circuit): string {
  const likely = Object.entries(referenceProbabilities(circuit)).filter(([, chance]) => chance > 1e-12);
  expect(likely).toHaveLength(1);
  return likely[0]![0];
}

export function expectSameChances(actual: Record<string, number>, expected: Record<string, number>): void {
  for (const outcome of new Set([...Object.keys(actual), ...Object.keys(expected)])) {
    expect(actual[outcome] ?? 0, outcome).toBeCloseTo(expected[outcome] ?? 0, 8);
  }
}

/** Checks that the circuit has the unitary of these instructions, global phase included. */
export function expectUnitary(circuit: Circuit, instructions: readonly Instruction[]): void {
  const expected = createCircuit({ numQubits: circuit.numQubits, instructions });
  expect(matrixDistance(circuitMatrix(circuit), circuitMatrix(expected))).toBeLessThan(1e-10);
}
