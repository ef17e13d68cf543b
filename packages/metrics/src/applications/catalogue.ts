import { createRandom, QError } from '@q/core';
import type { Random } from '@q/core';
import { checkInteger } from '@q/core/internal';
import type { Trial } from '../run.js';
import { ghz, hamiltonianSimulation, quantumVolume } from './distributions.js';
import { bernsteinVazirani, grover, hiddenShift, mirror, phaseEstimation, qft, range } from './single-answer.js';

/** A family of benchmark circuits. */
export interface Application {
  /** As in the QED-C's files, where they have the application. */
  readonly title: string;
  readonly maxWidth: number;
  readonly evenWidths?: boolean;
  readonly make: (width: number, random: Random) => Trial;
}

/** The application benchmarks. Each starts at two qubits. */
export const APPLICATIONS = {
  ghz: { title: 'GHZ', maxWidth: 1000, make: ghz },
  'bernstein-vazirani': { title: 'Bernstein-Vazirani', maxWidth: 1000, make: bernsteinVazirani },
  'hidden-shift': { title: 'Hidden Shift', maxWidth: 1000, evenWidths: true, make: hiddenShift },
  qft: { title: 'Quantum Fourier Transform', maxWidth: 50, make: qft },
  'phase-estimation': { title: 'Phase Estimation', maxWidth: 50, make: phaseEstimation },
  grover: { title: "Grover's Search", maxWidth: 8, make: grover },
  hamiltonian: { title: 'Hamiltonian Simulation', maxWidth: 16, make: hamiltonianSimulation },
  mirror: { title: 'Mirror Circuits', maxWidth: 200, make: mirror },
  'quantum-volume': { title: 'Quantum Volume', maxWidth: 16, make: quantumVolume },
} as const satisfies Record<string, Application>;

/** The built-in application benchmarks. */
export type ApplicationName = keyof typeof APPLICATIONS;

/** The widths and number of an application's circuits. */
export interface ApplicationOptions {
  /** By default 2. */
  readonly minWidth?: number;
  /** By default 6. Widths that the application does not have are left out. */
  readonly maxWidth?: number;
  /** For each width; by default 3. */
  readonly circuits?: number;
  /** By default 0, so that every backend gets the same circuits. */
  readonly seed?: number;
}

/** An application's circuits and their answers, by width, for `measureGroups`. */
export function applicationGroups(
  name: ApplicationName,
  options: ApplicationOptions = {},
): Record<string, (() => Trial)[]> {
  const { minWidth = 2, maxWidth = 6, circuits = 3, seed = 0 } = options;
  if (!Object.hasOwn(APPLICATIONS, name))
    throw new QError('INVALID_ARGUMENT', `"${name}" is not one of ${Object.keys(APPLICATIONS).join(', ')}.`);
  checkInteger('minWidth', minWidth, 2);
  checkInteger('maxWidth', maxWidth, minWidth);
  checkInteger('circuits', circuits, 1, 10_000);
  const application: Application = APPLICATIONS[name];
  const widths = range(Math.min(maxWidth, application.maxWidth) + 1).filter(
    (width) => width >= minWidth && !(application.evenWidths && width % 2),
  );
  return Object.fromEntries(
    widths.map((width) => [
      width,
      range(circuits).map((k) => () => application.make(width, createRandom(seed, name, width, k))),
    ]),
  );
}
