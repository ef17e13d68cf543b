import { GATES, isOperation, operationMatrix } from '@q/circuit';
import { decompose, decomposeGate, exposeControls, flattenInstructions, targetsOf } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Channel, Operation } from '@q/core';
import { Z } from '../program/opcodes.js';
import { pauliTarget, pauliTargets, trailingGates } from '../program/operations.js';
import type { Errors, Gates, Op } from '../program/operations.js';
import { appendQuarterTurns, placeGates } from './gates.js';
import { recognizeClifford, recognizePauliNoise, TOLERANCE } from './recognize.js';

/** exp(−i·angle·P/2) for a product P of targets, where the angle is no multiple of π/2. */
export interface Rotation {
  readonly kind: 'rotation';
  readonly targets: readonly number[];
  readonly angle: number;
}

export type Step = Gates | Rotation;

/** The widest operations whose matrix is examined: one that has a decomposition to fall back on, and one that has not. */
const MAX_EXAMINED_QUBITS = 3;
const MAX_UNITARY_QUBITS = 6;
/** A rotation under c controls is 2^c rotations. */
const MAX_CONTROLS = 12;

/** The angle's distance from the nearest multiple of π/2. Going by sine and cosine keeps it exact for huge angles. */
export function nearestQuarter(angle: number): { turns: number; excess: number } {
  const reduced = Math.abs(angle) < 100 ? angle : Math.atan2(Math.sin(angle), Math.cos(angle));
  const turns = Math.round(reduced / (Math.PI / 2));
  return { turns, excess: Math.abs(reduced - turns * (Math.PI / 2)) };
}

/** Rewrites operations, whose angles are bound, as Clifford gates and Pauli rotations. It drops the global phase. */
export class Lowering {
  /** The rotations written so far. */
  rotations = 0;
  /** Half the sum of what was rounded off the angles: a bound on the trace distance that rounding has caused. */
  error = 0;
  /** What is known to be Clifford, and what is known not to be (`null`), by name, definition or matrix. */
  private readonly plain = new Map<string, number[] | null>();
  private readonly examined = new Map<unknown, Map<string, number[] | null>>();
  private readonly channels = new Map<Channel, Errors | undefined>();

  constructor(private readonly angleTolerance = TOLERANCE) {}

  lower(operation: Operation, steps: (Step | Op)[]): void {
    if (operation.kind === 'gate' && operation.params.length === 0 && !operation.controls) {
      let template = this.plain.get(operation.name);
      if (template === undefined) this.plain.set(operation.name, (template = this.examine(operation)));
      if (template) return placeGates(trailingGates(steps), template, operation.qubits);
    }
    this.lowerAny(operation, steps);
  }

  errorsOf(channel: Channel): Errors | undefined {
    if (!this.channels.has(channel)) this.channels.set(channel, recognizePauliNoise(channel));
    return this.channels.get(channel);
  }

  private lowerAny(operation: Operation, steps: (Step | Op)[]): void {
    if (operation.qubits.length === 0) return;
    const axis = axisOf(operation);
    if (axis !== undefined && operation.kind !== 'unitary') {
      const angle = operation.params[0] as number;
      return this.rotateUnderControls(operation, axis, axis === '' ? -2 * angle : angle, steps);
    }
    const template = this.examine(operation);
    if (template) return placeGates(trailingGates(steps), template, operation.qubits);
    for (const part of partsOf(operation)) this.lower(part, steps);
  }

  private examine(operation: Operation): number[] | null {
    const { kind, qubits, controls } = operation;
    if (qubits.length > (kind === 'unitary' ? MAX_UNITARY_QUBITS : MAX_EXAMINED_QUBITS)) return null;
    const source = kind === 'unitary' ? operation.matrix : kind === 'custom' ? operation.definition : kind;
    const key = `${kind === 'gate' ? operation.name : ''} ${controls ?? ''} ${'params' in operation ? operation.params : ''}`;
    let known = this.examined.get(source);
    if (!known) this.examined.set(source, (known = new Map()));
    if (!known.has(key)) known.set(key, recognizeClifford(operationMatrix(operation)) ?? null);
    return known.get(key)!;
  }

  /** The projector on the controls' values is the mean of the 2^c signed products of Z's on them. */
  private rotateUnderControls(operation: Operation, axis: string, angle: number, steps: (Step | Op)[]): void {
    const { qubits, controls = [] } = operation;
    if (controls.length > MAX_CONTROLS) {
      throw new QError('UNSUPPORTED', `It has more than ${MAX_CONTROLS} controls, which no stabilizer method takes.`);
    }
    const subsets = 2 ** controls.length;
    for (let subset = 0; subset < subsets; subset++) {
      const targets = pauliTargets(axis, targetsOf(operation));
      let share = angle / subsets;
      controls.forEach((value, j) => {
        if (!((subset >> j) & 1)) return;
        targets.push(pauliTarget(qubits[j]!, Z));
        if (value) share = -share;
      });
      if (targets.length > 0) this.rotate(targets, share, steps);
    }
  }

  private rotate(targets: number[], angle: number, steps: (Step | Op)[]): void {
    const { turns, excess } = nearestQuarter(angle);
    if (excess <= this.angleTolerance) {
      if (excess > TOLERANCE) this.error += excess / 2;
      appendQuarterTurns(trailingGates(steps), targets, turns);
    } else {
      this.rotations++;
      steps.push({ kind: 'rotation', targets, angle });
    }
  }
}

/** The Pauli string that the operation's targets turn about, if it is a rotation. A phase turns about the identity. */
function axisOf(operation: Operation): string | undefined {
  if (operation.kind === 'pauliRotation') return operation.paulis;
  if (operation.kind !== 'gate') return undefined;
  return operation.name === 'gphase' ? '' : GATES[operation.name].rotation;
}

function partsOf(operation: Operation): readonly Operation[] {
  if (operation.kind === 'custom') return flattenInstructions([operation]).filter(isOperation);
  if (operation.kind === 'gate') return decomposeGate(operation) ?? [exposeControls(operation)];
  return decompose(operation, (part) => part.kind === 'gate').filter(isOperation);
}
