import { QError } from '@q/core';
import type { Circuit, Target } from '@q/core';
import { checkInteger } from '@q/core/internal';
import type { PlacementEffort } from './layout/placer.js';
import type { Pins } from './layout/seed-layout.js';

/** How hard the compiler works, and what it may move. */
export interface TranspileOptions {
  /**
   * 0 keeps native gates as they are and qubit q on qubit q, and only translates and routes. 1 also cancels gates and
   * chooses qubits by the calibration. 2, the default, also resynthesises two-qubit blocks, turns swaps into
   * relabelling and searches more routes. 3 searches about eight times as long.
   */
  readonly level?: 0 | 1 | 2 | 3;
  /** Fixes the search for a layout and a route. By default 0, so that a circuit always compiles the same way. */
  readonly seed?: number;
  /** Qubit q starts on physical qubit `layout[q]`. The compiler chooses for those left out, as in `{ 0: 12, 3: 7 }`. */
  readonly layout?: Readonly<Record<number, number | undefined>>;
  /** If false, no qubit is ever moved: q stays on `layout[q]`, or else on q, and a gate off the couplers is refused. */
  readonly route?: boolean;
  /** Leaves out two-qubit rotations by less than this many radians, from level 1 up. By default 0, which is exact. */
  readonly minAngle?: number;
  /** Keeps only the distribution of the measured bits, so phases that no measurement sees are left out. */
  readonly countsOnly?: boolean;
}

export interface Effort extends PlacementEffort {
  /** The most rounds of resynthesis. */
  readonly rounds: number;
}

/** By level. */
export const EFFORTS: readonly Effort[] = [
  { rounds: 0, trials: 1, passes: 1, maxSteps: 1e6, maxStepsOnceFound: 0 },
  { rounds: 0, trials: 2, passes: 3, maxSteps: 2e4, maxStepsOnceFound: 1e4 },
  { rounds: 8, trials: 12, passes: 4, maxSteps: 1e5, maxStepsOnceFound: 2e4 },
  { rounds: 32, trials: 64, passes: 6, maxSteps: 2e6, maxStepsOnceFound: 2e5 },
];

const NAMES = ['level', 'seed', 'layout', 'route', 'minAngle', 'countsOnly'];

/** Refuses an unknown option, and one whose value makes no sense for any circuit. */
export function checkOptions(options: TranspileOptions): void {
  const stray = Object.keys(options).find((name) => !NAMES.includes(name));
  if (stray)
    throw new QError('INVALID_ARGUMENT', `There is no option "${stray}". The options are: ${NAMES.join(', ')}.`);
  checkInteger('level', options.level ?? 0, 0, 3);
  checkInteger('seed', options.seed ?? 0, 0);
  const { minAngle = 0, level, layout = {} } = options;
  if (!(minAngle >= 0 && minAngle < Math.PI / 2)) {
    throw new QError('INVALID_ARGUMENT', `minAngle must be at least 0 and below π/2, not ${String(minAngle)}.`);
  }
  if (minAngle > 0 && level === 0) throw new QError('INVALID_ARGUMENT', 'minAngle needs a level of 1 or more.');
  if (typeof layout !== 'object' || layout === null || layout instanceof Map) {
    throw new QError(
      'INVALID_ARGUMENT',
      'layout must be a list of physical qubits, or an object such as { 0: 12, 3: 7 }.',
    );
  }
}

/** The places that the options fix for a circuit's qubits. */
export function pinsOf({ numQubits }: Circuit, target: Target, { layout, level, route }: TranspileOptions): Pins {
  const given = Object.entries(layout ?? {}).filter(([, place]) => place !== undefined);
  const taken = new Set<number>();
  for (const [qubit, place] of given) {
    if (!/^\d+$/.test(qubit))
      throw new QError('INVALID_ARGUMENT', `The layout's key "${qubit}" is not the index of a qubit.`);
    checkInteger(`The layout's place for qubit ${qubit} on ${target.name}`, place!, 0, target.numQubits - 1);
    if (taken.has(place!)) throw new QError('INVALID_ARGUMENT', `The layout puts two qubits on qubit ${place}.`);
    taken.add(place!);
  }
  const pins = Array.from({ length: numQubits }, (_, qubit) => layout?.[qubit]);
  const isFixed = level === 0 || route === false || (!target.couplings && !target.calibration);
  if (!isFixed) return pins;
  // A qubit whose own place is taken gets the first that is left.
  const used = new Set(pins);
  const own = pins.map((pin, qubit) => pin ?? (used.has(qubit) ? undefined : qubit));
  const busy = new Set(own);
  let next = 0;
  return own.map((place) => {
    while (place === undefined && busy.has(next)) next++;
    return place ?? next++;
  });
}
