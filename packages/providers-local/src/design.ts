import { GATES } from '@q/circuit';
import { isGateName } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { GateName, TargetFeatures, TargetLimits } from '@q/core';
import { checkInteger } from '@q/core/internal';
import type { Pair } from './lattices.js';

/** A chip's typical figures. Times are in seconds, and gate errors are average infidelities. */
export interface DeviceMedians {
  readonly t1?: number;
  readonly t2?: number;
  readonly oneQubitError?: number;
  readonly twoQubitError?: number;
  readonly readoutError?: number;
  readonly oneQubitDuration?: number;
  readonly twoQubitDuration?: number;
  readonly readoutDuration?: number;
  readonly resetDuration?: number;
}

/** A chip of your own. Give `couplings`, or `numQubits` alone for all-to-all. */
export interface DeviceDesign {
  readonly name: string;
  /** By default, one more than the highest coupled qubit. */
  readonly numQubits?: number;
  readonly couplings?: readonly Pair[];
  /** Whether a coupler works only from its first qubit to its second. */
  readonly oneWay?: boolean;
  /** Gates on one or two qubits. The default is id, rz, sx, x and cz. */
  readonly gates?: readonly GateName[];
  /** Each is true by default. */
  readonly features?: Partial<TargetFeatures>;
  readonly limits?: TargetLimits;
  /** If absent, those of `fez`. If given, a figure that is left out adds no noise. */
  readonly medians?: DeviceMedians;
  /** One clock tick in seconds. */
  readonly dt?: number;
}

const FIELDS = ['name', 'numQubits', 'couplings', 'oneWay', 'gates', 'features', 'limits', 'medians', 'dt'];
const MEDIAN = /^(t[12]|(oneQubit|twoQubit|readout)Error|(oneQubit|twoQubit|readout|reset)Duration)$/;

/** A calibration holds a record for each qubit and pair, and these bounds keep it within a few hundred megabytes. */
const MAX_QUBITS = 100_000;
const MAX_ALL_TO_ALL_QUBITS = 500;

function refuse(message: string): never {
  throw new QError('INVALID_ARGUMENT', message);
}

function checkMedians(medians: DeviceMedians): void {
  for (const [key, value] of Object.entries(medians) as [string, number | undefined][]) {
    if (!MEDIAN.test(key)) refuse(`A device has no median "${key}".`);
    if (value === undefined) continue;
    if (!(Number.isFinite(value) && value >= 0)) refuse(`The median ${key} must be at least 0, not ${value}.`);
    if (key.endsWith('Error') && value > 0.5) refuse(`The median ${key} is a fraction of at most 0.5, not ${value}.`);
    if (key.length === 2 && value === 0) refuse(`The median ${key} must be positive. Leave it out for no decay.`);
  }
}

/** Refuses a design that makes no sense, and returns its number of qubits. */
export function checkDesign(design: DeviceDesign): number {
  if (typeof design?.name !== 'string') refuse('A device is given by its name, or by a design with a "name".');
  const stray = Object.keys(design).find((key) => !FIELDS.includes(key));
  if (stray) refuse(`A device design has no field "${stray}". Its fields are: ${FIELDS.join(', ')}.`);
  const { couplings, gates = [], medians = {} } = design;
  if (!couplings && design.numQubits === undefined) refuse('A device design needs couplings or numQubits.');
  if (
    couplings &&
    !(Array.isArray(couplings) && couplings.every((pair) => pair?.length === 2 && pair[0] !== pair[1]))
  ) {
    refuse('The couplings must be a list of pairs of different qubits, such as [[0, 1], [1, 2]].');
  }
  const coupled = couplings?.flat() ?? [];
  for (const qubit of coupled) checkInteger('A coupled qubit', qubit, 0, (design.numQubits ?? MAX_QUBITS) - 1);
  const numQubits = design.numQubits ?? coupled.reduce((a, b) => Math.max(a, b), -1) + 1;
  checkInteger("The device's number of qubits", numQubits, 1, couplings ? MAX_QUBITS : MAX_ALL_TO_ALL_QUBITS);
  for (const name of gates) {
    if (!isGateName(name) || ![1, 2].includes(GATES[name].numQubits)) {
      refuse(`"${name}" is not a standard gate on one or two qubits.`);
    }
  }
  checkMedians(medians);
  return numQubits;
}
