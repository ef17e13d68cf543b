import { axisRotor } from '@q/circuit/internal';
import type { Rotor } from '@q/circuit/internal';
import type { Angle, Expression, If, Instruction, While } from '@q/core';

/**
 * The compiler's form of a circuit. Every entangling gate is a ZZ rotation between one-qubit gates, so gates commute
 * exactly when they are diagonal, whatever they were called and whatever the device will run.
 */
export type Node = Local | Turn | Zz | Swap | Verbatim | Branch;

/** Any one-qubit gate without parameters. */
export interface Local {
  readonly kind: 'local';
  readonly qubits: readonly number[];
  readonly rotor: Rotor;
}

/** A rotation by a symbolic angle. */
export interface Turn {
  readonly kind: 'turn';
  readonly qubits: readonly number[];
  readonly axis: 'y' | 'z';
  readonly angle: Expression;
}

/** rzz(angle). A numeric angle is not 0, and lies in (−π/2, π/2]. */
export interface Zz {
  readonly kind: 'zz';
  readonly qubits: readonly number[];
  readonly angle: Angle;
}

export interface Swap {
  readonly kind: 'swap';
  readonly qubits: readonly number[];
}

/** An instruction that is only moved to other qubits: those of the node. */
export interface Verbatim {
  readonly kind: 'verbatim';
  readonly qubits: readonly number[];
  readonly instruction: Exclude<Instruction, If | While>;
}

/** An `if` or `while`, of which only the condition and the limit still count. */
export interface Branch {
  readonly kind: 'branch';
  readonly qubits: readonly number[];
  readonly instruction: If | While;
  readonly bodies: readonly (readonly Node[])[];
}

/** The angle of the ZZ rotation in a `cz`. */
export const QUARTER = Math.PI / 2;

/** Angles closer than this are equal: rounding adds up to that over some thousands of gates. */
export const TOLERANCE = 1e-11;

export const IDENTITY: Rotor = { w: 1, x: 0, y: 0, z: 0, phase: 0 };

export const local = (qubit: number, rotor: Rotor): Local => ({ kind: 'local', qubits: [qubit], rotor });

export const rz = (angle: number, phase = 0): Rotor => ({ ...axisRotor(2, angle), phase });

/** 1 if the gate commutes with Z, −1 if it turns Z into −Z, and otherwise 0. */
export function actionOnZ({ w, x, y, z }: Rotor): number {
  if (Math.abs(x) + Math.abs(y) < TOLERANCE) return 1;
  return Math.abs(w) + Math.abs(z) < TOLERANCE ? -1 : 0;
}

/** Splits rzz(angle) into a ZZ rotation in a `Zz` node's range, or by 0, and diagonal gates on its two qubits. */
export function reduceZz(angle: Angle): { angle: Angle; locals?: readonly [Rotor, Rotor] } {
  if (typeof angle !== 'number') return { angle };
  const turns = Math.ceil((angle - QUARTER - TOLERANCE) / Math.PI);
  const rest = angle - turns * Math.PI;
  const snapped = Math.abs(rest) < TOLERANCE ? 0 : rest > QUARTER - TOLERANCE ? QUARTER : rest;
  if (turns === 0) return { angle: snapped };
  return { angle: snapped, locals: [rz((turns % 4) * Math.PI, (turns % 4) * QUARTER), rz((turns % 4) * Math.PI)] };
}

/** Whether the node is a gate that needs its two qubits coupled. */
export function needsCoupler(node: Node): boolean {
  return node.kind === 'zz' || node.kind === 'swap' || (node.qubits.length === 2 && isVerbatim(node, 'gate'));
}

export function isVerbatim(node: Node, kind: Instruction['kind']): boolean {
  return node.kind === 'verbatim' && node.instruction.kind === kind;
}

/** The node on other qubits: q becomes `places[q]`. */
export function moved(node: Node, places: ArrayLike<number>): Node {
  const qubits = node.qubits.map((qubit) => places[qubit]!);
  switch (node.kind) {
    case 'local':
      return { kind: 'local', qubits, rotor: node.rotor };
    case 'zz':
      return { kind: 'zz', qubits, angle: node.angle };
    case 'branch':
      return { ...node, qubits, bodies: node.bodies.map((body) => body.map((inner) => moved(inner, places))) };
    default:
      return { ...node, qubits };
  }
}

/** Applies a pass to the nodes, and to the body of each branch. */
export function everywhere(nodes: readonly Node[], pass: (nodes: readonly Node[]) => readonly Node[]): readonly Node[] {
  return pass(
    nodes.map((node) =>
      node.kind === 'branch' ? { ...node, bodies: node.bodies.map((body) => everywhere(body, pass)) } : node,
    ),
  );
}

/** The nodes, with each branch replaced by its bodies. */
export function leaves(nodes: readonly Node[]): readonly Node[] {
  if (!nodes.some(({ kind }) => kind === 'branch')) return nodes;
  return nodes.flatMap((node) => (node.kind === 'branch' ? node.bodies.flatMap(leaves) : node));
}
