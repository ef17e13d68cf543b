import { circuit, isOperation, operationMatrix } from '@q/circuit';
import type { CircuitBuilder } from '@q/circuit';
import { applyToRows, zeroMatrix } from '@q/circuit/internal';
import { totalShots } from '@q/core';
import type { Matrix, Random } from '@q/core';
import { randomNormal, shuffle } from '@q/core/internal';
import type { Trial } from '../run.js';
import { range } from './single-answer.js';

export function ghz(width: number): Trial {
  const builder = circuit(width, width).h(0);
  for (const qubit of range(width - 1)) builder.cx(qubit, qubit + 1);
  return { circuit: builder.measureAll().build(), ideal: { ['0'.repeat(width)]: 0.5, ['1'.repeat(width)]: 0.5 } };
}

/** The ideal distribution comes from plain matrix products, and so from no backend that might be under test. */
function simulated(builder: CircuitBuilder): Required<Omit<Trial, 'score'>> {
  const built = builder.measureAll().build();
  let state = zeroMatrix(2 ** built.numQubits, 1);
  state.re[0] = 1;
  for (const step of built.instructions.filter(isOperation))
    state = applyToRows(operationMatrix(step), step.qubits, state);
  const outcome = (index: number): string =>
    range(built.numQubits)
      .map((qubit) => (index >> qubit) & 1)
      .join('');
  return {
    circuit: built,
    ideal: Object.fromEntries(range(state.rows).map((i) => [outcome(i), state.re[i]! ** 2 + state.im[i]! ** 2])),
  };
}

const TROTTER = { steps: 5, time: 0.2 };

/** A Heisenberg chain in random X and Z fields, from the Néel state. The answer is that of the Trotter circuit. */
export function hamiltonianSimulation(width: number, random: Random): Trial {
  const builder = circuit(width, width);
  const fields = range(width).map(() => [2 * random.float() - 1, 2 * random.float() - 1] as const);
  const angle = (2 * TROTTER.time) / TROTTER.steps;
  for (let qubit = 0; qubit < width; qubit += 2) builder.x(qubit);
  for (let step = 0; step < TROTTER.steps; step++) {
    fields.forEach(([x, z], qubit) => builder.rx(angle * x, qubit).rz(angle * z, qubit));
    for (const first of [0, 1])
      for (let a = first; a + 1 < width; a += 2)
        builder
          .rxx(angle, a, a + 1)
          .ryy(angle, a, a + 1)
          .rzz(angle, a, a + 1);
  }
  return simulated(builder);
}

/** Haar random: Gaussian rows, made orthonormal. */
function randomTwoQubitUnitary(random: Random): Matrix {
  const matrix = zeroMatrix(4);
  const { re, im } = matrix;
  const sum = (term: (k: number) => number): number => range(4).reduce((all, k) => all + term(k), 0);
  for (let a = 0; a < 16; a += 4) {
    for (const k of range(4)) [re[a + k], im[a + k]] = [randomNormal(random), randomNormal(random)];
    for (let b = 0; b < a; b += 4) {
      const x = sum((k) => re[b + k]! * re[a + k]! + im[b + k]! * im[a + k]!);
      const y = sum((k) => re[b + k]! * im[a + k]! - im[b + k]! * re[a + k]!);
      for (const k of range(4)) {
        re[a + k]! -= x * re[b + k]! - y * im[b + k]!;
        im[a + k]! -= x * im[b + k]! + y * re[b + k]!;
      }
    }
    const norm = Math.sqrt(sum((k) => re[a + k]! ** 2 + im[a + k]! ** 2));
    for (const k of range(4)) [re[a + k], im[a + k]] = [re[a + k]! / norm, im[a + k]! / norm];
  }
  return matrix;
}

/** The square circuits of Cross et al. (2019). `heavyOutputs` is the share of shots above the median ideal probability. */
export function quantumVolume(width: number, random: Random): Trial {
  const builder = circuit(width, width);
  for (let layer = 0; layer < width; layer++) {
    const order = shuffle(random, range(width));
    for (const pair of range(width >> 1))
      builder.unitary(randomTwoQubitUnitary(random), order.slice(2 * pair, 2 * pair + 2));
  }
  const trial = simulated(builder);
  const lightest = Object.values(trial.ideal).sort((a, b) => a - b)[2 ** (width - 1) - 1]!;
  const heavy = ([outcome, count]: [string, number]): number => (trial.ideal[outcome]! > lightest ? count : 0);
  return {
    ...trial,
    score: ({ counts }) => ({
      heavyOutputs: Object.entries(counts).reduce((sum, entry) => sum + heavy(entry), 0) / totalShots(counts),
    }),
  };
}
