import { GATES, isOperation, operationMatrix } from '@q/circuit';
import {
  adjointMatrix,
  flattenInstructions,
  ifBlock,
  kronecker,
  multiplyMatrices,
  whileBlock,
} from '@q/circuit/internal';
import type { Circuit, Instruction, Matrix, Operation, Random, Target } from '@q/core';
import { nativePauli } from './native.js';

/** A Pauli is two bits, X and Z, so that up to a phase a product is an exclusive or. Operand j has bits 2j and 2j + 1. */
const LETTERS = 'IXZY';

/** The Pauli to put before a gate, and the one that then undoes it after. */
type Sandwich = readonly [before: number, after: number];

/** Stands for each symbolic angle: far from the multiples of π/4 at which a gate has extra symmetry. */
const genericAngle = (position: number): number => Math.sqrt(0.3 + 0.83 * position);

/** Only rounding may separate a conjugated Pauli from a Pauli. */
const TOLERANCE = 1e-12;

function twoQubitPaulis(): Matrix[] {
  const singles = (['id', 'x', 'z', 'y'] as const).map((name) => GATES[name].matrix());
  return singles.flatMap((high) => singles.map((low) => kronecker(high, low)));
}

/** Whether two Hermitian unitaries are equal up to a sign. */
function sameUpToSign(a: Matrix, b: Matrix): boolean {
  const within = (sign: number): boolean =>
    a.re.every((re, i) => Math.abs(re - sign * b.re[i]!) + Math.abs(a.im[i]! - sign * b.im[i]!) < TOLERANCE);
  return within(1) || within(-1);
}

/** The Paulis that the gate maps to Paulis: all 16 for a Clifford gate, and a subgroup for any other. */
function sandwichesOf(operation: Operation, paulis: readonly Matrix[]): Sandwich[] {
  const params = 'params' in operation && operation.params.map((a, i) => (typeof a === 'number' ? a : genericAngle(i)));
  const matrix = operationMatrix((params ? { ...operation, params } : operation) as Operation);
  const adjoint = adjointMatrix(matrix);
  return paulis.flatMap((pauli, before): Sandwich[] => {
    const image = multiplyMatrices(multiplyMatrices(matrix, pauli), adjoint);
    const after = paulis.findIndex((other) => sameUpToSign(image, other));
    return after < 0 ? [] : [[before, after]];
  });
}

export interface Twirler {
  /** The gates that some Pauli can pass. */
  readonly twirledGates: number;
  /** The gates on several qubits that fewer than all Paulis can pass. */
  readonly partlyTwirled: readonly Operation[];
  /** An equivalent circuit, up to a phase, with fresh random Paulis around each two-qubit gate. */
  draw(random: Random): Circuit;
}

/** Works out once which Paulis each gate admits. Paulis that meet between two gates are merged into one. */
export function twirler(circuit: Circuit, gates: Target['gates']): Twirler {
  const paulis = twoQubitPaulis();
  const instructions = flattenInstructions(circuit.instructions);
  const choices = new Map<Instruction, readonly Sandwich[]>();
  const byName = new Map<string, readonly Sandwich[]>();
  const partlyTwirled: Operation[] = [];
  let twirledGates = 0;
  const survey = (part: Instruction): void => {
    if ('body' in part) [...part.body, ...(part.kind === 'if' ? part.elseBody : [])].forEach(survey);
    if (!isOperation(part) || part.qubits.length < 2) return;
    const name = part.kind === 'gate' && !part.controls && part.params.length === 0 ? part.name : undefined;
    const sandwiches = part.qubits.length > 2 ? [] : ((name && byName.get(name)) ?? sandwichesOf(part, paulis));
    if (name) byName.set(name, sandwiches);
    if (sandwiches.length < paulis.length) partlyTwirled.push(part);
    if (sandwiches.length < 2) return;
    choices.set(part, sandwiches);
    twirledGates++;
  };
  instructions.forEach(survey);

  const twirl = (block: readonly Instruction[], random: Random): Instruction[] => {
    const twirled: Instruction[] = [];
    const owed = new Map<number, number>();
    const settle = (qubit: number, next = 0): void => {
      twirled.push(...nativePauli(LETTERS[(owed.get(qubit) ?? 0) ^ next]!, qubit, gates));
      owed.delete(qubit);
    };
    for (const part of block) {
      const sandwiches = choices.get(part);
      const [before, after] = sandwiches?.[random.int(sandwiches.length)] ?? [0, 0];
      part.qubits.forEach((qubit, j) => settle(qubit, (before >> (2 * j)) & 3));
      if (part.kind === 'if')
        twirled.push(ifBlock(part.condition, twirl(part.body, random), twirl(part.elseBody, random)));
      else if (part.kind === 'while')
        twirled.push(whileBlock(part.condition, twirl(part.body, random), part.maxIterations));
      else twirled.push(part);
      if (sandwiches) part.qubits.forEach((qubit, j) => owed.set(qubit, (after >> (2 * j)) & 3));
    }
    for (const qubit of [...owed.keys()]) settle(qubit);
    return twirled;
  };

  return { twirledGates, partlyTwirled, draw: (random) => ({ ...circuit, instructions: twirl(instructions, random) }) };
}
