import { createRandom } from '@q/core';
import type { GateName } from '@q/core';
import { IBM_MAX_SHOTS } from '@q/provider-kit/internal';
import type { DeviceDesign } from './design.js';
import { eagle, heron, squarePatch } from './lattices.js';
import type { Pair } from './lattices.js';

// prettier-ignore
/** The devices that `fakeTarget` and `fakeDevice` know by name. */
export const FAKE_DEVICES = [
  'athens', 'belem', 'manila', 'brisbane', 'kyiv', 'kyoto', 'osaka', 'sherbrooke', 'torino', 'fez', 'marrakesh',
  'adonis', 'apollo', 'aphrodite', 'ion-trap',
] as const;

export type FakeDeviceName = (typeof FAKE_DEVICES)[number];

type Design = Omit<DeviceDesign, 'name'>;
type Times = readonly [t1: number, t2: number];
type Errors = readonly [oneQubit: number, twoQubit: number, readout: number];
type Durations = readonly [oneQubit: number, twoQubit: number, readout?: number, reset?: number];

/** From microseconds, per cent and nanoseconds. */
function medians([t1, t2]: Times, errors: Errors, durations: Durations): DeviceDesign['medians'] {
  const [oneQubitError, twoQubitError, readoutError] = errors.map((error) => error / 100);
  const [oneQubitDuration, twoQubitDuration, readoutDuration, resetDuration] = durations.map((ns) => ns! / 1e9);
  const times = { t1: t1 / 1e6, t2: t2 / 1e6, oneQubitDuration, twoQubitDuration, readoutDuration, resetDuration };
  return { ...times, oneQubitError, twoQubitError, readoutError };
}

function ibm(couplings: readonly Pair[], entangler: GateName, dtNanoseconds: number, conditions = true): Design {
  return {
    couplings,
    gates: ['id', 'rz', 'sx', 'x', entangler],
    features: { conditions },
    limits: { maxShots: IBM_MAX_SHOTS },
    dt: dtNanoseconds / 1e9,
  };
}

/** Which way an Eagle's coupler runs depends on the chip's frequencies; the model draws it from the name. */
function ibmEagle(name: string, dtNanoseconds: number): Design {
  const random = createRandom(0, 'directions', name);
  const couplings = eagle().map(([a, b]): Pair => (random.int(2) ? [a, b] : [b, a]));
  return { ...ibm(couplings, 'ecr', dtNanoseconds), oneWay: true };
}

function iqm(couplings: readonly Pair[]): Design {
  return { couplings, gates: ['r', 'cz'], features: { conditions: false } };
}

/** The README gives the source of each figure. */
// prettier-ignore
export function designOf(name: FakeDeviceName): DeviceDesign {
  const line = squarePatch([0], [5]);
  const design = (chip: Design, ...figures: [Times, Errors, Durations]): DeviceDesign =>
    ({ ...chip, name, medians: medians(...figures) });
  switch (name) {
    case 'athens':
      return design(ibm(line, 'cx', 2 / 9, false), [63, 112], [0.0309, 1.46, 1.53], [35.6, 348, 3022, 3431]);
    case 'belem':
      return design(ibm(squarePatch([0, 1, 1], [3, 1, 1]), 'cx', 2 / 9, false),
        [78, 64], [0.0331, 1.43, 3.2], [35.6, 501, 5351, 7342]);
    case 'manila':
      return design(ibm(line, 'cx', 2 / 9), [145, 54], [0.0354, 1.01, 2.19], [35.6, 345, 5351, 5515]);
    case 'brisbane':
      return design(ibmEagle(name, 0.5), [232, 150], [0.0243, 0.77, 2], [60, 660, 1300, 1860]);
    case 'kyiv':
      return design(ibmEagle(name, 2 / 9), [287, 118], [0.0252, 1.15, 1.27], [49.8, 562, 1244, 1294]);
    case 'kyoto':
      // Its calibration marks every coupler dead, so the two-qubit error is the median of the other four Eagles'.
      return design(ibmEagle(name, 0.5), [221, 110], [0.029, 0.76, 1.45], [60, 660, 1400, 1460]);
    case 'osaka':
      return design(ibmEagle(name, 0.5), [287, 140], [0.0226, 0.66, 2.11], [60, 660, 1400, 3660]);
    case 'sherbrooke':
      return design(ibmEagle(name, 2 / 9), [278, 170], [0.0236, 0.75, 1.98], [56.9, 533, 1216, 1273]);
    case 'torino':
      return design(ibm(heron(1), 'cz', 4), [185, 141], [0.0271, 0.41, 2.29], [32, 68, 1560, 1708]);
    case 'fez':
      return design(ibm(heron(2), 'cz', 4), [145, 88], [0.0229, 0.38, 0.76], [24, 84, 1560, 1584]);
    case 'marrakesh':
      return design(ibm(heron(2), 'cz', 4), [197, 118], [0.023, 0.32, 0.95], [36, 68, 2584, 2720]);
    case 'adonis':
      return design(iqm(squarePatch([1, 0, 1], [1, 3, 1])), [27, 23], [0.11, 2.9, 2.1], [40, 80]);
    case 'apollo':
      return design(iqm(squarePatch([1, 0, 0, 0, 1], [2, 5, 5, 5, 3])), [48.9, 9.55], [0.22, 2.2, 5], [42, 130]);
    case 'aphrodite':
      return design(iqm(squarePatch([4, 2, 1, 0, 0, 1, 1, 2, 3], [2, 5, 7, 8, 9, 8, 7, 5, 3])),
        [48.9, 9.55], [0.21, 2.2, 5], [40, 120]);
    case 'ion-trap':
      return design({
        numQubits: 25,
        gates: ['gpi', 'gpi2', 'ms'],
        features: { midCircuitMeasurement: false, reset: false, conditions: false },
        limits: { maxShots: 1_000_000, maxGatesPerCircuit: 150_000 },
      }, [30e6, 1e6], [0.05, 0.4, 0.39], [135_000, 600_000]);
  }
}
