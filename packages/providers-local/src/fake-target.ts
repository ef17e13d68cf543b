import { GATES } from '@q/circuit';
import { createRandom, QError } from '@q/core';
import type { GateCalibration, GateName, QubitCalibration, Target } from '@q/core';
import { randomNormal } from '@q/core/internal';
import { designOf, FAKE_DEVICES } from './catalogue.js';
import type { FakeDeviceName } from './catalogue.js';
import { checkDesign } from './design.js';
import type { DeviceDesign, DeviceMedians } from './design.js';
import { allToAll } from './lattices.js';
import type { Pair } from './lattices.js';

/** How `fakeTarget` draws each qubit's figures. */
export interface FakeTargetOptions {
  /** Picks another calibration with the same medians. The default is 0. */
  readonly seed?: number;
  /** Scales how much qubits differ: 1, the default, is as on IBM's chips, and 0 makes them all alike. */
  readonly spread?: number;
}

/** The standard deviation of each figure's logarithm, about as in IBM's calibrations of brisbane, torino and fez. */
const SPREADS = { t1: 0.35, t2: 0.65, oneQubitError: 0.45, twoQubitError: 0.45, readoutError: 0.75 };

/** A qubit can decay while it is read, so this share of the misreadings are of a 1. */
const DECAY_SHARE = 0.6;
const MAX_ERROR = 0.5;

/** These only change the frame of later pulses, so they take no time and make no error. */
const VIRTUAL_GATES: readonly GateName[] = ['rz', 'p', 'z', 's', 'sdg', 't', 'tdg'];

type Draw = (figure: keyof typeof SPREADS, count: number) => (number | undefined)[];

/** Log-normal values, shifted so that their median is the design's even on a chip of five qubits. */
function drawing(name: string, medians: DeviceMedians, { seed = 0, spread = 1 }: FakeTargetOptions): Draw {
  if (!(spread >= 0 && spread <= 10)) throw new QError('INVALID_ARGUMENT', `spread must be 0 to 10, not ${spread}.`);
  return (figure, count) => {
    const median = medians[figure];
    const random = createRandom(seed, name, figure);
    const factors = Array.from({ length: count }, () => Math.exp(spread * SPREADS[figure] * randomNormal(random)));
    const sorted = factors.toSorted((a, b) => a - b);
    const middle = (sorted[count >> 1]! + sorted[(count - 1) >> 1]!) / 2;
    const most = figure.endsWith('Error') ? MAX_ERROR : Infinity;
    return factors.map((factor) => median && Math.min(most, median * (factor / middle)));
  };
}

function defined<T extends object>(record: T): T {
  return Object.fromEntries(Object.entries(record).filter(([, value]) => value !== undefined)) as T;
}

function qubitCalibrations(count: number, { readoutDuration }: DeviceMedians, draw: Draw): QubitCalibration[] {
  const [t1s, t2s] = [draw('t1', count), draw('t2', count)];
  return draw('readoutError', count).map((error, qubit) => {
    const [t1, t2] = [t1s[qubit], t2s[qubit]];
    const readout = error
      ? { oneGivenZero: 2 * error * (1 - DECAY_SHARE), zeroGivenOne: 2 * error * DECAY_SHARE }
      : undefined;
    return defined({ t1, t2: t2 && Math.min(t2, 2 * (t1 ?? Infinity)), readout, readoutDuration });
  });
}

/** Each coupler once, with the directions in which it works. */
function couplersOf(pairs: readonly Pair[], oneWay: boolean): Pair[][] {
  const couplers = new Map<string, Pair[]>();
  for (const [a, b] of pairs) {
    const key = `${Math.min(a, b)} ${Math.max(a, b)}`;
    const isTwoWay = !oneWay || couplers.get(key)?.some(([first]) => first === b);
    couplers.set(key, isTwoWay ? [[a, b], [b, a]] : [[a, b]]); // prettier-ignore
  }
  return [...couplers.values()];
}

function designFrom(device: string | DeviceDesign): DeviceDesign {
  if (typeof device !== 'string') return device;
  const name = device.toLowerCase().replace(/^(fake[:_])?(ibmq?_)?/, '') as FakeDeviceName;
  if (FAKE_DEVICES.includes(name)) return designOf(name);
  throw new QError('UNKNOWN_BACKEND', `There is no fake device "${device}". Choose from: ${FAKE_DEVICES.join(', ')}.`);
}

/**
 * The target of a named device, or of a design of your own. It is a model: the lattice and the medians are the chip's,
 * but each qubit's own figures are drawn at random around them. `ibmTarget` reads a real calibration.
 */
export function fakeTarget(device: string | DeviceDesign, options: FakeTargetOptions = {}): Target {
  const design = designFrom(device);
  const numQubits = checkDesign(design);
  const { name, gates = ['id', 'rz', 'sx', 'x', 'cz'], medians = designOf('fez').medians!, limits, dt } = design;
  const features = { midCircuitMeasurement: true, reset: true, conditions: true, ...defined(design.features ?? {}) };
  const draw = drawing(name, medians, options);
  const couplers = couplersOf(design.couplings ?? allToAll(numQubits), Boolean(design.couplings && design.oneWay));
  const singles = draw('oneQubitError', numQubits);
  const doubles = draw('twoQubitError', couplers.length);

  const calibrate = (gate: GateName | 'reset'): GateCalibration[] => {
    const entry = (qubits: readonly number[], error?: number, duration?: number): GateCalibration =>
      defined({ name: gate, qubits, error, duration });
    if (gate === 'reset') return singles.map((_, qubit) => entry([qubit], undefined, medians.resetDuration));
    if (VIRTUAL_GATES.includes(gate)) return singles.map((_, qubit) => entry([qubit], 0, 0));
    if (GATES[gate].numQubits === 1) return singles.map((error, q) => entry([q], error, medians.oneQubitDuration));
    return couplers.flatMap((pairs, i) => pairs.map((pair) => entry(pair, doubles[i], medians.twoQubitDuration)));
  };

  const calibration = defined({
    qubits: qubitCalibrations(numQubits, medians, draw),
    gates: [...gates.flatMap(calibrate), ...(features.reset ? calibrate('reset') : [])],
    dt,
  });
  return defined({
    name,
    numQubits,
    gates,
    couplings: design.couplings && couplers.flat(),
    features,
    limits,
    calibration,
  });
}
