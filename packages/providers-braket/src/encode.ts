import { QError } from '@q/core';
import type { GateName, SampleTask, Target } from '@q/core';
import { mapCounts } from '@q/core/internal';
import { flatCircuit } from '@q/provider-kit';
import type { FlatGate, Outcomes, Readout } from '@q/provider-kit';
import { onlyTask } from '@q/provider-kit/internal';
import type { TaskResult } from './replies.js';
import { BRAKET_NAMES } from './target.js';

/** A task's program, and how to read its result. Position k of an outcome is the qubit `measured[k]`. */
export type BraketPayload = {
  readonly source: string;
  readonly numQubits: number;
  readonly measured: readonly number[];
  readonly readout: Readout;
};

const NATIVE_TURNS: Readonly<Record<string, number>> = { sx: Math.PI / 2, x: Math.PI };

/** Braket's dialect of OpenQASM 3: no include, its own gate names, and a box around what must not be compiled. */
export function encode(tasks: readonly SampleTask[], target: Target, verbatim: boolean): BraketPayload {
  const flat = flatCircuit(onlyTask(tasks, target), target, {
    compact: !verbatim,
    barriers: verbatim ? 'drop' : 'warn',
  });
  const { gates, measured, numQubits, readout } = flat;
  const operand = (qubit: number): string => (verbatim ? `$${qubit}` : `q[${qubit}]`);
  const line = ({ name, qubits, params }: FlatGate): string => {
    if (verbatim && name in NATIVE_TURNS) return line({ name: 'rx', qubits, params: [NATIVE_TURNS[name]!] });
    const angles = params.length > 0 ? `(${params.join(', ')})` : '';
    return `${BRAKET_NAMES[name as GateName]}${angles} ${qubits.map(operand).join(', ')};`;
  };
  // A qubit that no gate touches may be left out of the result, so it gets gates that do nothing.
  const active = new Set(gates.flatMap(({ qubits }) => qubits));
  const nothing = (['rz', 'r', 'gpi'] as const).find((name) => target.gates?.includes(name)) ?? 'rz';
  const idle = measured
    .filter((qubit) => !active.has(qubit))
    .flatMap((qubit) => {
      const gate = { name: nothing, qubits: [qubit], params: nothing === 'r' ? [0, 0] : [0] };
      return nothing === 'gpi' ? [gate, gate] : [gate];
    });
  const body = [...gates, ...idle].map(line);
  const source = [
    'OPENQASM 3.0;',
    `bit[${measured.length}] b;`,
    ...(verbatim ? ['#pragma braket verbatim', 'box{', ...body, '}'] : [`qubit[${numQubits}] q;`, ...body]),
    ...measured.map((qubit, k) => `b[${k}] = measure ${operand(qubit)};`),
  ].join('\n');
  return { source, numQubits: active.size + new Set(idle.map(({ qubits }) => qubits[0])).size, measured, readout };
}

/** Column k of Braket's result is the qubit `measuredQubits[k]`. */
export function decode(
  { measurements, measurementProbabilities, measuredQubits }: TaskResult,
  measured: readonly number[],
): Outcomes {
  const columns = measured.map((qubit) => measuredQubits.indexOf(qubit));
  const pick = (row: ArrayLike<number | string>): string => {
    if (row.length !== measuredQubits.length)
      throw new QError('BACKEND_FAILED', "Braket's outcomes do not fit its measured qubits.");
    return columns.map((column) => row[column]).join('');
  };
  return measurements?.length
    ? { memory: measurements.map(pick) }
    : { probabilities: mapCounts(measurementProbabilities ?? {}, pick) };
}
