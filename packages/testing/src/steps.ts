import { bitsEqual, createCircuit } from '@q/circuit';
import { ifBlock } from '@q/circuit/internal';
import { createRandom } from '@q/core';
import type { Circuit, Instruction } from '@q/core';
import { memoryFromCounts, randomMultinomial } from '@q/core/internal';
import { referenceProbabilities } from './reference.js';

/** A real number, or its real and imaginary parts. */
export type StepEntry = number | readonly [number, number];

/** A gate as a stand-in reads it from the vendor's definition. Qubit `qubits[j]` is bit j of a row or column index. */
export interface Step {
  readonly qubits: readonly number[];
  readonly matrix: readonly (readonly StepEntry[])[];
}

/** exp(−i·radians·P/2), where letter j of `paulis` (X, Y or Z) acts on `qubits[j]`. */
export function rotationStep(paulis: string, radians: number, qubits: readonly number[]): Step {
  const size = 2 ** paulis.length;
  const matrix = Array.from({ length: size }, () => Array.from({ length: size }, (): [number, number] => [0, 0]));
  for (let column = 0; column < size; column++) {
    let [row, re, im] = [column, 0, -Math.sin(radians / 2)];
    [...paulis].forEach((letter, j) => {
      if (letter !== 'Z') row ^= 1 << j;
      if (letter === 'Y') [re, im] = [-im, re];
      if (letter !== 'X' && (column >> j) & 1) [re, im] = [-re, -im];
    });
    matrix[row]![column] = [re, im];
    matrix[column]![column]![0] += Math.cos(radians / 2);
  }
  return { qubits, matrix };
}

function asInstruction({ qubits, matrix }: Step): Instruction {
  const entries = matrix.flat().map((entry) => (typeof entry === 'number' ? [entry, 0] : entry));
  const [re, im] = [0, 1].map((part) => Float64Array.from(entries, (entry) => entry[part]!));
  return { kind: 'unitary', qubits, matrix: { rows: matrix.length, cols: matrix.length, re: re!, im: im! } };
}

/**
 * The chance of each outcome, whose character j is qubit `measured[j]`. It uses none of the SDK's gate definitions, so
 * a stand-in built on it checks an encoder independently. Idle qubits cost nothing.
 */
export function simulateSteps(steps: readonly Step[], measured: readonly number[]): Record<string, number> {
  const active = new Set(steps.flatMap(({ qubits }) => qubits));
  const reads = measured.flatMap((qubit, clbit): Instruction[] =>
    // With no measurement at all, a circuit would have every qubit read.
    active.has(qubit) || clbit === 0 ? [{ kind: 'measure', qubits: [qubit], clbit }] : [],
  );
  const circuit: Circuit = createCircuit({
    numQubits: Math.max(...active, ...measured) + 1,
    numClbits: measured.length,
    instructions: [...steps.map(asInstruction), ...reads],
  });
  return referenceProbabilities(circuit);
}

/** A step of a circuit that measures on the way. A condition reads `bits[0]` as its lowest. */
export type DynamicStep =
  | Step
  | { readonly measure: number; readonly into: number }
  | { readonly reset: number }
  | { readonly set: number; readonly to: 0 | 1 }
  | {
      readonly bits: readonly number[];
      readonly equal: number;
      readonly body: readonly DynamicStep[];
      readonly otherwise?: readonly DynamicStep[];
    };

function asDynamic(step: DynamicStep): Instruction {
  if ('matrix' in step) return asInstruction(step);
  if ('measure' in step) return { kind: 'measure', qubits: [step.measure], clbit: step.into };
  if ('reset' in step) return { kind: 'reset', qubits: [step.reset] };
  if ('set' in step)
    return { kind: 'assign', qubits: [], clbits: [step.set], value: { kind: 'integer', value: BigInt(step.to) } };
  return ifBlock(bitsEqual(step.bits, step.equal), step.body.map(asDynamic), step.otherwise?.map(asDynamic));
}

/** As `simulateSteps`, for steps that say what they measure. Character j of an outcome is bit j. */
export function simulateDynamicSteps(steps: readonly DynamicStep[], numBits: number): Record<string, number> {
  const instructions = steps.map(asDynamic);
  const numQubits = Math.max(0, ...instructions.flatMap(({ qubits }) => qubits)) + 1;
  return referenceProbabilities(createCircuit({ numQubits, numClbits: numBits, instructions }));
}

/** The gate with one more qubit, which must be 1 for it to act. */
export function controlledStep({ qubits, matrix }: Step, control: number): Step {
  const size = matrix.length;
  const idle = matrix.map((_, row) =>
    Array.from({ length: 2 * size }, (_, column): StepEntry => Number(row === column)),
  );
  return {
    qubits: [...qubits, control],
    matrix: [...idle, ...matrix.map((row) => [...new Array<StepEntry>(size).fill(0), ...row])],
  };
}

const TURNS: Readonly<Record<string, readonly [paulis: string, radians: number]>> = {
  s: ['Z', Math.PI / 2],
  sdg: ['Z', -Math.PI / 2],
  t: ['Z', Math.PI / 4],
  tdg: ['Z', -Math.PI / 4],
  sx: ['X', Math.PI / 2],
  sxdg: ['X', -Math.PI / 2],
};
const HALF = Math.SQRT1_2;
// prettier-ignore
const MATRICES: Readonly<Record<string, Step['matrix']>> = {
  id: [[1, 0], [0, 1]],
  x: [[0, 1], [1, 0]],
  y: [[0, [0, -1]], [[0, 1], 0]],
  z: [[1, 0], [0, -1]],
  h: [[HALF, HALF], [HALF, -HALF]],
  swap: [[1, 0, 0, 0], [0, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 1]],
  iswap: [[1, 0, 0, 0], [0, 0, [0, 1], 0], [0, [0, 1], 0, 0], [0, 0, 0, 1]],
  ecr: [[0, HALF, 0, [0, HALF]], [HALF, 0, [0, -HALF], 0], [0, [0, HALF], 0, HALF], [[0, -HALF], 0, HALF, 0]],
};

/**
 * A gate from the textbooks, up to a global phase: `id x y z h s sdg t tdg sx sxdg swap iswap ecr`, `cx cy cz` with the
 * control first, rotations such as `rx` and `rzz`, and `r`, a turn by `params[0]` about the axis at `params[1]` from X.
 */
export function textbookSteps(name: string, qubits: readonly number[], params: readonly number[] = []): Step[] {
  const [angle = NaN, axis = NaN] = params;
  if (Object.hasOwn(MATRICES, name)) return [{ qubits, matrix: MATRICES[name]! }];
  if (Object.hasOwn(TURNS, name)) return [rotationStep(...TURNS[name]!, qubits)];
  if (/^c[xyz]$/.test(name))
    return [controlledStep({ qubits: qubits.slice(1), matrix: MATRICES[name[1]!]! }, qubits[0]!)];
  if (/^r[xyz]{1,2}$/.test(name)) return [rotationStep(name.slice(1).toUpperCase(), angle, qubits)];
  if (name === 'r')
    return [rotationStep('Z', -axis, qubits), rotationStep('X', angle, qubits), rotationStep('Z', axis, qubits)];
  throw new Error(`There is no gate ${name}.`);
}

/** Each shot's outcome. `seed` fixes them. */
export function drawShots(probabilities: Readonly<Record<string, number>>, shots: number, seed = 0): string[] {
  const random = createRandom(seed, JSON.stringify(probabilities));
  const drawn = randomMultinomial(random, shots, Object.values(probabilities));
  return memoryFromCounts(Object.fromEntries(Object.keys(probabilities).map((bits, i) => [bits, drawn[i]!])), random);
}
