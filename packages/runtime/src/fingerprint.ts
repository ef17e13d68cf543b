import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js';
import { circuitToJson } from '@q/circuit';
import { resolveParameters } from '@q/circuit/internal';
import type { Circuit, EstimateTask, SampleTask } from '@q/core';

export type AnyTask = SampleTask | EstimateTask;

function withSortedKeys(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** The SHA-256 of a JSON value, whatever the order of its keys. */
export function fingerprint(value: unknown): string {
  return bytesToHex(sha256(utf8ToBytes(JSON.stringify(value, withSortedKeys))));
}

/** For each task, a fingerprint of all that it asks. A sweep's circuit is read once. */
export function taskFingerprints(tasks: readonly AnyTask[]): string[] {
  const circuits = new Map<Circuit, string>();
  return tasks.map((task) => {
    const { circuit, shots } = task;
    if (!circuits.has(circuit)) circuits.set(circuit, fingerprint(circuitToJson({ ...circuit, name: undefined })));
    const parameters = Object.fromEntries(resolveParameters(circuit, task.parameters));
    const wants =
      'observables' in task ? { observables: task.observables, precision: task.precision } : { memory: !!task.memory };
    return fingerprint({ circuit: circuits.get(circuit), parameters, shots, ...wants });
  });
}
