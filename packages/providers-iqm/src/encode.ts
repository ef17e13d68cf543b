import { QError } from '@q/core';
import type { Instruction, JsonValue, SampleTask, Target } from '@q/core';
import { checkFitsTarget, finalReadout, readoutOf } from '@q/provider-kit';
import type { Readout } from '@q/provider-kit';
import { commonShots } from '@q/provider-kit/internal';
import { qubitName } from './target.js';

type WireInstruction = { name: string; locus: string[]; args: Record<string, JsonValue> };
type WireCircuit = { name: string; instructions: WireInstruction[] };

/** A job's request, and how to read its result. Position k of an outcome is the measurement with the key `m<k>`. */
export type IqmPayload = {
  readonly request: { readonly circuits: readonly WireCircuit[]; readonly shots: number };
  readonly readouts: readonly Readout[];
};

/** The key of a circuit's kth measurement. */
export function keyOf(position: number): string {
  return `m${position}`;
}

/** The name and arguments of anything but a measurement, or undefined if it needs no instruction. */
function operationOf(instruction: Instruction, { name }: Target): Omit<WireInstruction, 'locus'> | undefined {
  const { kind, qubits } = instruction;
  if (kind === 'cut' || qubits.length === 0) return undefined;
  if (kind === 'barrier' || kind === 'reset') return { name: kind, args: {} };
  if (kind === 'delay' && instruction.unit === 's') return { name: 'delay', args: { duration: instruction.duration } };
  if (kind === 'gate' && instruction.name === 'cz') return { name: 'cz', args: {} };
  if (kind === 'gate' && instruction.name === 'r') {
    const [angle, phase] = instruction.params as [number, number];
    return { name: 'prx', args: { angle, phase } };
  }
  const what = kind === 'delay' ? 'a delay in clock ticks. Give it in seconds' : `this ${kind} instruction`;
  throw new QError('UNSUPPORTED', `${name} cannot run ${what}.`);
}

function encodeTask(task: SampleTask, target: Target, index: number): { circuit: WireCircuit; readout: Readout } {
  checkFitsTarget(task, target);
  const { body, qubits: lastRead, readout } = finalReadout(task);
  const dead = target.calibration?.gates.flatMap(({ name, qubits, error }) =>
    name === 'r' && error === 1 ? qubits : [],
  );
  const instructions: WireInstruction[] = [];
  const add = (qubits: readonly number[], { name, args }: Omit<WireInstruction, 'locus'>): void => {
    const working = qubits.filter((qubit) => !dead?.includes(qubit));
    if (name !== 'barrier' && working.length < qubits.length) {
      const message = `${qubitName(qubits.find((qubit) => !working.includes(qubit))!)} of ${target.name} is not calibrated. Wrap the device in compiled().`;
      throw new QError('UNSUPPORTED', message);
    }
    if (working.length > 0) instructions.push({ name, locus: working.map(qubitName), args });
  };
  let measured = 0;
  const measure = (qubit: number): number => {
    add([qubit], { name: 'measure', args: { key: keyOf(measured) } });
    return measured++;
  };
  const midway = new Map<number, number>();
  for (const instruction of body) {
    if (instruction.kind === 'measure') midway.set(instruction.clbit, measure(instruction.qubits[0]));
    else {
      const operation = operationOf(instruction, target);
      if (operation) add(instruction.qubits, operation);
    }
  }
  const atEnd = new Map(lastRead.map((qubit) => [qubit, measure(qubit)]));
  if (measured === 0) throw new QError('INVALID_CIRCUIT', `${target.name} needs a circuit that measures a qubit.`);
  const most = target.limits?.maxGatesPerCircuit ?? Infinity;
  if (instructions.length > most) {
    const message = `${target.name} takes at most ${most} instructions in a circuit, not ${instructions.length}.`;
    throw new QError('LIMIT_EXCEEDED', message);
  }
  const sources = readout.sources.map(
    (qubit, clbit) => (qubit === null ? midway.get(clbit) : atEnd.get(qubit)) ?? null,
  );
  return { circuit: { name: `circuit-${index}`, instructions }, readout: readoutOf(task, sources) };
}

/** Angles are in radians. Every circuit of a job runs the same number of shots. */
export function encode(tasks: readonly SampleTask[], target: Target): IqmPayload {
  const shots = commonShots(tasks, target);
  const encoded = tasks.map((task, index) => encodeTask(task, target, index));
  return {
    request: { circuits: encoded.map(({ circuit }) => circuit), shots },
    readouts: encoded.map(({ readout }) => readout),
  };
}

/** The request as JSON text. IQM refuses an angle or a duration that is written as an integer. */
export function withFloats(request: object): string {
  return JSON.stringify(request).replace(/"(?:angle|phase|duration)":-?\d+(?=[,}])/g, '$&.0');
}
