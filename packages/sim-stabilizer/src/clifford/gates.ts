import * as code from '../program/opcodes.js';
import { isNegated, letterOf, qubitOf } from '../program/operations.js';

/** The Pauli string i^phase · X^x · Z^z on at most 30 qubits, with qubit k at bit k. */
export interface SmallPauli {
  readonly phase: number;
  readonly x: number;
  readonly z: number;
}

/** The two words of one of the kernels' gates. */
export function gateWords(gate: number, a: number, b = 0): [number, number] {
  return [(a << code.GATE_SHIFT) | gate, b];
}

/** Appends gates that were written for qubits 0, 1, … with operand j on `qubits[j]`. */
export function placeGates(words: number[], template: readonly number[], qubits: readonly number[]): void {
  for (let i = 0; i < template.length; i += 2) {
    const gate = template[i]!;
    words.push(
      (qubits[gate >> code.GATE_SHIFT]! << code.GATE_SHIFT) | (gate & code.GATE_CODE),
      qubits[template[i + 1]!]!,
    );
  }
}

/** G·P·G†, where G is the gates in order. */
export function conjugate({ phase, x, z }: SmallPauli, words: readonly number[]): SmallPauli {
  for (let i = 0; i < words.length; i += 2) {
    const gate = words[i]! & code.GATE_CODE;
    const a = words[i]! >> code.GATE_SHIFT;
    const b = words[i + 1]!;
    const bit = (bits: number, qubit = a): number => (bits >> qubit) & 1;
    const hadamard = (): void => {
      const differ = (x ^ z) & (1 << a);
      [phase, x, z] = [phase + 2 * bit(x & z), x ^ differ, z ^ differ];
    };
    if (gate === code.GATE_CX) [x, z] = [x ^ (bit(x) << b), z ^ (bit(z, b) << a)];
    else if (gate === code.GATE_CZ) [phase, z] = [phase + 2 * bit(x) * bit(x, b), z ^ (bit(x) << b) ^ (bit(x, b) << a)];
    else if (gate === code.GATE_SWAP) {
      if (bit(x) !== bit(x, b)) x ^= (1 << a) | (1 << b);
      if (bit(z) !== bit(z, b)) z ^= (1 << a) | (1 << b);
    } else {
      const axes = gate & ~code.Y;
      if (axes === code.GATE_H || axes === code.GATE_H_THEN_S) hadamard();
      if (axes === code.GATE_S || axes >= code.GATE_H_THEN_S) [phase, z] = [phase + bit(x), z ^ (bit(x) << a)];
      if (axes === code.GATE_SX) [phase, x] = [phase + 3 * bit(z), x ^ (bit(z) << a)];
      if (axes === code.GATE_S_THEN_H) hadamard();
      phase += 2 * ((gate & code.X ? bit(z) : 0) + (gate & code.Z ? bit(x) : 0));
    }
  }
  return { phase: phase & 3, x, z };
}

/** The gate that turns a letter's axis onto Z, and the one that turns it back. Both leave Z alone. */
const ontoZ = (letter: number): number => (letter === code.X ? code.GATE_H : letter === code.Y ? code.GATE_SX : 0);
export const backFromZ = (letter: number): number => ontoZ(letter) | (letter === code.Y ? code.X : 0);

/** exp(−i·turns·π/4·P) for one letter P, up to a phase. */
function turnGate(letter: number, turns: number): number {
  if (turns === 2) return letter;
  if (letter === code.Y) return code.GATE_H | (turns === 1 ? code.X : code.Z);
  return (letter === code.X ? code.GATE_SX : code.GATE_S) | (turns === 1 ? 0 : letter);
}

/** The gates that turn a product of targets into Z on its first qubit, and those that undo them. */
export function parityLadder(targets: readonly number[]): { before: number[]; after: number[] } {
  const ladder = targets.slice(1).flatMap((target) => gateWords(code.GATE_CX, qubitOf(target), qubitOf(targets[0]!)));
  const turned = targets.filter((target) => ontoZ(letterOf(target)));
  const change = (gate: (letter: number) => number): number[] =>
    turned.flatMap((target) => gateWords(gate(letterOf(target)), qubitOf(target)));
  return { before: change(ontoZ).concat(ladder), after: ladder.concat(change(backFromZ)) };
}

/** Appends exp(−i·turns·π/4·P), up to a phase, where P is a product of targets on distinct qubits. */
export function appendQuarterTurns(words: number[], targets: readonly number[], turns: number): void {
  turns = (isNegated(targets) ? -turns : turns) & 3;
  if (turns === 0 || targets.length === 0) return;
  if (turns === 2 || targets.length === 1) {
    for (const target of targets)
      words.push((qubitOf(target) << code.GATE_SHIFT) | turnGate(letterOf(target), turns), 0);
    return;
  }
  const { before, after } = parityLadder(targets);
  for (const word of before.concat(gateWords(turnGate(code.Z, turns), qubitOf(targets[0]!)), after)) words.push(word);
}
