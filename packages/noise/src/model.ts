import { GATES } from '@q/circuit';
import { isGateName } from '@q/circuit/internal';
import { isQError } from '@q/core';
import type { GateNoise, IdleNoise, NoiseModel, ReadoutNoise } from '@q/core';
import { checkInteger, plural } from '@q/core/internal';
import { thermalRelaxation } from './channels.js';
import { checked, checkFields, checkPositive, checkProbability, refuse } from './checks.js';

/** A noise model with its parts left out or abbreviated. */
export interface NoiseModelSpec {
  /** A rule may name several gates. */
  readonly gates?: readonly (Omit<GateNoise, 'gate'> & { readonly gate?: string | readonly string[] })[];
  /** A number is the chance that any bit is misread, either way. */
  readonly readout?: number | ReadoutNoise | readonly ReadoutNoise[];
  readonly idle?: IdleNoise | readonly IdleNoise[];
  readonly dt?: number;
  readonly complete?: boolean;
}

function listOf<T>(value: T | readonly T[]): readonly T[] {
  return Array.isArray(value) ? (value as readonly T[]) : [value as T];
}

function checkQubits(name: string, qubits: readonly number[]): void {
  if (!Array.isArray(qubits) || qubits.length === 0) refuse(`"${name}" must be a list of one or more qubits.`);
  for (const qubit of qubits) checkInteger('A qubit', qubit, 0);
  if (new Set(qubits).size < qubits.length) refuse(`"${name}" names a qubit twice.`);
}

function checkGateNoise(rule: GateNoise): void {
  checkFields('It', rule, ['gate', 'qubits', 'channel', 'on']);
  const { gate, qubits, channel, on } = rule;
  checked(channel);
  if (qubits !== undefined) checkQubits('qubits', qubits);
  if (on !== undefined) checkQubits('on', on);
  if (on && !qubits) refuse('A rule with "on" needs "qubits" too.');
  if (gate !== undefined && typeof gate !== 'string') refuse('"gate" must be a name or a list of names.');
  if (gate === 'delay' || gate === 'barrier' || gate === 'gphase') {
    refuse(`A ${gate} takes no gate noise. The model's "idle" says what a delay does.`);
  }
  const isSingle = gate === 'measure' || gate === 'reset';
  const arity = isSingle ? 1 : gate !== undefined && isGateName(gate) ? GATES[gate].numQubits : qubits?.length;
  if (qubits && qubits.length !== arity) refuse(`${gate} acts on ${plural(arity!, 'qubit')}, not ${qubits.length}.`);
  const width = on?.length ?? arity;
  if (width !== undefined && channel.numQubits !== width && channel.numQubits !== 1) {
    refuse(`A channel on ${plural(channel.numQubits, 'qubit')} cannot act on ${width}.`);
  }
}

function checkReadoutNoise(entry: ReadoutNoise): void {
  checkFields('It', entry, ['qubit', 'oneGivenZero', 'zeroGivenOne']);
  checkProbability('oneGivenZero', entry.oneGivenZero);
  checkProbability('zeroGivenOne', entry.zeroGivenOne);
}

function checkIdleNoise(entry: IdleNoise): void {
  checkFields('It', entry, ['qubit', 't1', 't2', 'excitedPopulation', 'detuning']);
  const { t1, t2, excitedPopulation, detuning = 0 } = entry;
  thermalRelaxation({ t1, t2, excitedPopulation, duration: 0 });
  if (!Number.isFinite(detuning)) refuse(`The detuning must be a finite number, not ${String(detuning)}.`);
}

function checkEach<T>(part: string, entries: readonly T[], check: (entry: T) => void): void {
  entries.forEach((entry, i) => {
    try {
      check(entry);
    } catch (error) {
      if (isQError(error)) refuse(`Entry ${i} of the noise model's ${part}: ${error.message}`);
      throw error;
    }
  });
}

function checkPerQubit<T extends { readonly qubit?: number }>(
  part: string,
  entries: readonly T[],
  check: (entry: T) => void,
): void {
  const seen = new Set<number | undefined>();
  checkEach(part, entries, (entry) => {
    check(entry);
    const { qubit } = entry;
    if (qubit !== undefined) checkInteger('The qubit', qubit, 0);
    if (seen.has(qubit))
      refuse(`There is already an entry for ${qubit === undefined ? 'all qubits' : `qubit ${qubit}`}.`);
    seen.add(qubit);
  });
}

/**
 * Checks a model's parts and fills in the rest.
 * @example noiseModel({ gates: [{ gate: 'cx', channel: depolarizing(0.01, 2) }], readout: 0.02 })
 */
export function noiseModel(spec: NoiseModelSpec = {}): NoiseModel {
  checkFields('A noise model', spec, ['gates', 'readout', 'idle', 'dt', 'complete']);
  const { dt, complete, readout: misread = [] } = spec;
  const rules = listOf(spec.gates ?? []);
  const expand = (rule: (typeof rules)[number]): GateNoise[] =>
    Array.isArray(rule?.gate) ? rule.gate.map((gate: string) => ({ ...rule, gate })) : [rule as GateNoise];
  const readout = listOf(typeof misread === 'number' ? { oneGivenZero: misread, zeroGivenOne: misread } : misread);
  const idle = listOf(spec.idle ?? []);
  checkEach('gates', rules, (rule) => expand(rule).forEach(checkGateNoise));
  checkPerQubit('readout', readout, checkReadoutNoise);
  checkPerQubit('idle', idle, checkIdleNoise);
  if (dt !== undefined) checkPositive('dt', dt);
  return Object.freeze({
    gates: Object.freeze(rules.flatMap(expand)),
    readout: Object.freeze([...readout]),
    idle: Object.freeze([...idle]),
    ...(dt !== undefined && { dt }),
    ...(complete && { complete }),
  });
}
