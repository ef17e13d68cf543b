import { QError } from '@q/core';
import type { GateName, SampleTask, Target } from '@q/core';
import { checkFitsTarget } from './check-task.js';
import { finalReadout } from './readout.js';
import type { Readout } from './readout.js';

/** A gate or a barrier, with its angles in radians. */
export interface FlatGate {
  readonly name: GateName | 'barrier';
  readonly qubits: readonly number[];
  readonly params: readonly number[];
}

/** A task as a list of gates, and the qubits to read after them. */
export interface FlatCircuit {
  /** One more than the highest qubit in use. */
  readonly numQubits: number;
  readonly gates: readonly FlatGate[];
  /** Once each, and ascending. */
  readonly measured: readonly number[];
  /** Position k of an outcome is the qubit `measured[k]`. */
  readonly readout: Readout;
}

/** Options of `flatCircuit`. */
export interface FlatOptions {
  /** Renumbers the qubits in use from 0, for a vendor that chooses the physical ones. */
  readonly compact?: boolean;
  /** What to do if the vendor has no barrier: `warn` if its compiler may then merge gates, or else `drop`. */
  readonly barriers?: 'keep' | 'drop' | 'warn';
}

/** Checks a task against a target that lists its gates and has no dynamic circuits, and flattens it. */
export function flatCircuit(
  task: SampleTask,
  target: Target,
  { compact, barriers = 'keep' }: FlatOptions = {},
): FlatCircuit {
  checkFitsTarget(task, target);
  const { body, qubits: read, readout } = finalReadout(task);
  if (read.length === 0) throw new QError('INVALID_CIRCUIT', `${target.name} needs a circuit that measures a qubit.`);
  const steps = body.flatMap((instruction): FlatGate[] => {
    const { kind, qubits } = instruction;
    if (kind === 'gate')
      return qubits.length > 0 ? [{ name: instruction.name, qubits, params: instruction.params as number[] }] : [];
    if (kind === 'barrier') return [{ name: kind, qubits, params: [] }];
    if (kind === 'cut') return [];
    throw new QError('UNSUPPORTED', `${target.name} cannot run a ${kind} instruction.`);
  });
  const isGate = ({ name }: FlatGate): boolean => name !== 'barrier';
  const used = [...new Set([...read, ...steps.filter(isGate).flatMap(({ qubits }) => qubits)])].sort((a, b) => a - b);
  const places = new Map(used.map((qubit, rank) => [qubit, compact ? rank : qubit]));
  const placed = (qubits: readonly number[]): number[] => qubits.flatMap((qubit) => places.get(qubit) ?? []);
  const gates = steps
    .map((step) => ({ ...step, qubits: placed(step.qubits) }))
    .filter(({ qubits }) => qubits.length > 0);
  const separatesGates = gates
    .slice(gates.findIndex(isGate) + 1, gates.findLastIndex(isGate) + 1)
    .some((step) => !isGate(step));
  const message = `${target.name} takes no barriers, so its compiler may merge gates across them. Set compileLevel to 0.`;
  return {
    numQubits: places.get(used.at(-1)!)! + 1,
    gates: barriers === 'keep' ? gates : gates.filter(isGate),
    measured: placed(read),
    readout: {
      ...readout,
      sources: readout.sources.map((qubit) => (qubit === null ? null : read.indexOf(qubit))),
      ...(barriers === 'warn' && separatesGates && { warnings: [{ code: 'BARRIER_IGNORED', message }] }),
    },
  };
}

/** The circuit's readout for a vendor that reports every qubit: position q of an outcome is qubit q. */
export function readoutByQubit({ readout, measured }: FlatCircuit): Readout {
  return { ...readout, sources: readout.sources.map((position) => (position === null ? null : measured[position]!)) };
}

/** OpenQASM 2 with no definitions, for a vendor that knows its gates by their standard names. Bit k reads `measured[k]`. */
export function flatQasm2({ numQubits, gates, measured }: FlatCircuit): string {
  const lines = gates.map(({ name, qubits, params }) => {
    // The grammar wants a point in any number with an exponent, and some readers take no exponent.
    const angles = params.length > 0 ? `(${params.map((angle) => angle.toFixed(15)).join()})` : '';
    return `${name}${angles} ${qubits.map((qubit) => `q[${qubit}]`).join()};`;
  });
  const header = ['OPENQASM 2.0;', 'include "qelib1.inc";', `qreg q[${numQubits}];`, `creg c[${measured.length}];`];
  return [...header, ...lines, ...measured.map((qubit, k) => `measure q[${qubit}] -> c[${k}];`), ''].join('\n');
}

/** The one task of a job, for a vendor that takes no batches. */
export function onlyTask(tasks: readonly SampleTask[], { name }: Target): SampleTask {
  if (tasks.length === 1) return tasks[0]!;
  throw new QError('LIMIT_EXCEEDED', `A job on ${name} holds one circuit, not ${tasks.length}.`);
}

/** The shots of a job's tasks, for a vendor that runs them all equally often. */
export function commonShots(tasks: readonly SampleTask[], { name }: Target): number {
  if (new Set(tasks.map(({ shots }) => shots)).size === 1) return tasks[0]!.shots;
  throw new QError('INVALID_ARGUMENT', `A job on ${name} needs one or more circuits, all with equal shots.`);
}
