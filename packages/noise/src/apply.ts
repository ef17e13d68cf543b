import { gate, isOperation, rewriteInstructions } from '@q/circuit';
import {
  expandCall,
  expandedSize,
  flattenInstructions,
  instructionName,
  isGateName,
  MAX_EXPANDED_SIZE,
} from '@q/circuit/internal';
import type { Channel, Circuit, Delay, GateNoise, Instruction, NoiseModel, ReadoutError, Warning } from '@q/core';
import { plural } from '@q/core/internal';
import { thermalRelaxation } from './channels.js';
import { refuse } from './checks.js';
import { indexOf } from './model-index.js';

/** A circuit with a model's noise written into it. */
export interface NoisyCircuit {
  /** The same qubits, bits and parameters, with `channel` instructions added and custom gates expanded. */
  readonly circuit: Circuit;
  /** Entry q is the error of every measurement of qubit q, if it has one. It changes the bit, not the state. */
  readonly readout: readonly (ReadoutError | undefined)[];
  readonly warnings: readonly Warning[];
}

function doesNothing(channel: Channel): boolean {
  return channel.kind === 'pauli' && channel.paulis.every((p, i) => channel.probabilities[i] === 0 || /^I+$/.test(p));
}

function place({ channel, on }: GateNoise, name: string, operands: readonly number[], width: number): Instruction[] {
  const qubits = on ?? operands;
  if (doesNothing(channel)) return [];
  // A neighbour beyond the circuit's last qubit is never read, so crosstalk to it alone cannot show.
  if (channel.numQubits === 1)
    return qubits.filter((q) => q < width).map((q) => ({ kind: 'channel', qubits: [q], channel }));
  if (channel.numQubits !== qubits.length) {
    refuse(`The noise of ${name} is a channel on ${channel.numQubits} qubits, but the gate acts on ${qubits.length}.`);
  }
  if (qubits.some((qubit) => qubit >= width)) {
    refuse(`The noise of ${name} acts on qubits ${qubits.join(', ')}, but the circuit has ${plural(width, 'qubit')}.`);
  }
  return [{ kind: 'channel', qubits, channel }];
}

function idleNoise({ qubits, duration, unit }: Delay, model: NoiseModel): Instruction[] {
  return qubits.flatMap((qubit) => {
    const idle = indexOf(model).idle(qubit);
    if (!idle || duration === 0) return [];
    if (unit === 'dt' && model.dt === undefined) {
      refuse('A delay is given in clock ticks, but the noise model has no dt. Add one, or give the delay in seconds.');
    }
    const seconds = unit === 'dt' ? duration * model.dt! : duration;
    const { t1, t2, excitedPopulation, detuning } = idle;
    const noise: Instruction[] = detuning ? [gate('rz', [qubit], [2 * Math.PI * detuning * seconds])] : [];
    if (t1 === undefined && t2 === undefined) return noise;
    const channel = thermalRelaxation({ t1, t2, excitedPopulation, duration: seconds });
    return [...noise, { kind: 'channel', qubits: [qubit], channel }];
  });
}

function listed(items: Iterable<string>): string {
  const all = [...items];
  return all.slice(0, 4).join(', ') + (all.length > 4 ? ' and others' : '');
}

function warningsFor(noiseless: ReadonlySet<string>, strangers: ReadonlySet<string>): Warning[] {
  const warnings: Warning[] = [];
  if (noiseless.size > 0) {
    const message = `The noise model does not describe ${listed(noiseless)}, so no noise is added there. Compile the circuit for the device first.`;
    warnings.push({ code: 'NOISELESS_GATE', message });
  }
  if (strangers.size > 0) {
    const message = `The noise model has a rule for ${listed(strangers)}, which is neither a standard gate nor in the circuit.`;
    warnings.push({ code: 'UNUSED_NOISE', message });
  }
  return warnings;
}

/**
 * Writes a model's noise into a circuit, inside `if` and `while` too. A custom gate that a rule names takes that rule's
 * noise alone; any other takes the noise of the gates in its body. Call it before dropping idle qubits, since rules go
 * by qubit number, and after `withMeasurements`.
 */
export function applyNoise(circuit: Circuit, model: NoiseModel): NoisyCircuit {
  const index = indexOf(model);
  // Flattening is what refuses a circuit that expands too far.
  if (expandedSize(circuit.instructions) > MAX_EXPANDED_SIZE) flattenInstructions(circuit.instructions);
  const noiseless = new Set<string>();
  const strangers = new Set([...index.names].filter((name) => !isGateName(name) && !/^(measure|reset)$/.test(name)));
  const known = new Map<string, readonly Instruction[]>();

  const noiseOf = (name: string, qubits: readonly number[]): readonly Instruction[] => {
    const key = `${name} on ${qubits.length === 1 ? qubits[0] : qubits.join('-')}`;
    let noise = known.get(key);
    if (!noise) {
      const rules = index.rulesFor(name, qubits);
      if (model.complete && rules.length === 0 && name !== 'measure' && name !== 'reset') noiseless.add(key);
      strangers.delete(name);
      known.set(key, (noise = rules.flatMap((rule) => place(rule, name, qubits, circuit.numQubits))));
    }
    return noise;
  };

  const withNoise = (instruction: Instruction): Instruction | Instruction[] => {
    const { kind, qubits } = instruction;
    if (kind === 'measure') return [...noiseOf(kind, qubits), instruction];
    if (kind === 'delay') return [instruction, ...idleNoise(instruction, model)];
    if (qubits.length === 0 || !(kind === 'reset' || isOperation(instruction))) return instruction;
    const name = instructionName(instruction);
    if (kind !== 'custom') return [instruction, ...noiseOf(name, qubits)];
    if (!index.names.has(name)) return expandCall(instruction).flatMap(withNoise);
    return [...flattenInstructions([instruction]), ...noiseOf(name, qubits)];
  };

  const instructions = rewriteInstructions(circuit.instructions, withNoise);
  const readout = Array.from({ length: circuit.numQubits }, (_, qubit) => {
    const error = index.readout(qubit);
    return error && error.oneGivenZero + error.zeroGivenOne > 0 ? error : undefined;
  });
  return { circuit: { ...circuit, instructions }, readout, warnings: warningsFor(noiseless, strangers) };
}
