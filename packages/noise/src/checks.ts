import { checkChannel } from '@q/circuit/internal';
import { isQError, QError } from '@q/core';
import type { Channel } from '@q/core';

export function refuse(message: string): never {
  throw new QError('INVALID_ARGUMENT', message);
}

export function checkProbability(name: string, value: number, max = 1): void {
  if (typeof value === 'number' && value >= 0 && value <= max) return;
  refuse(`${name} must be a number from 0 to ${Number(max.toFixed(4))}, not ${String(value)}.`);
}

export function checkPositive(name: string, value: number): void {
  if (!(typeof value === 'number' && value > 0)) refuse(`${name} must be a positive number, not ${String(value)}.`);
}

/** Refuses a field that is not one of `known`: a misspelt one would otherwise mean less noise, silently. */
export function checkFields(name: string, value: object, known: readonly string[]): void {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) refuse(`${name} must be an object.`);
  const unknown = Object.keys(value).find((key) => !known.includes(key));
  if (unknown) refuse(`${name} has no field "${unknown}". Its fields are: ${known.join(', ')}.`);
}

/** The channel itself, if it is a physical one. */
export function checked<T extends Channel>(channel: T): T {
  if (!['pauli', 'mixedUnitary', 'kraus'].includes(channel?.kind)) {
    refuse('This is not a channel. Make one with a function such as depolarizing().');
  }
  if (!(Number.isInteger(channel.numQubits) && channel.numQubits > 0)) {
    refuse('A channel acts on one or more qubits, so its matrices are 2×2, 4×4, 8×8 and so on.');
  }
  try {
    checkChannel(channel);
  } catch (error) {
    if (isQError(error)) refuse(error.message);
    throw error;
  }
  return channel;
}
