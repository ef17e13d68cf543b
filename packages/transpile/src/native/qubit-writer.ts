import { addAngles, eulerAngles, gate, multiplyAngles, negateAngle, subtractAngles } from '@q/circuit';
import { multiplyRotors } from '@q/circuit/internal';
import type { Rotor } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Angle, Expression, GateName, Instruction } from '@q/core';
import { QUARTER, TOLERANCE } from '../node.js';
import type { Pulse, PulseSet } from './pulses.js';

/** Where native gates go. */
export interface Program {
  readonly instructions: Instruction[];
  /** The numeric part of the global phase. */
  phase: number;
}

const { PI } = Math;

/** A device without `rz` carries symbolic angles into every later pulse. Past this many, two pulses clear them. */
const MAX_FRAME_TERMS = 32;

// prettier-ignore
const EIGHTH_TURNS: readonly (readonly [GateName, number])[] = [['tdg', 7], ['sdg', 6], ['z', 4], ['s', 2], ['t', 1]];

const isNear = (angle: Angle, value: number): boolean =>
  typeof angle === 'number' && Math.abs(angle - value) < TOLERANCE;

/**
 * Writes one qubit's gates in native ones, as late as it can. What it owes is a Z rotation, the frame, and after it
 * one pending gate. The frame slides through diagonal gates, and through pulses whose axis can be turned instead.
 */
export class QubitWriter {
  readonly #qubits: readonly number[];
  readonly #set: PulseSet;
  readonly #program: Program;
  #pending: Rotor | undefined;
  #offset = 0;
  #symbolic: Angle = 0;
  #terms = 0;

  constructor(qubit: number, set: PulseSet, program: Program) {
    this.#qubits = [qubit];
    this.#set = set;
    this.#program = program;
  }

  apply(rotor: Rotor): void {
    this.#pending = this.#pending ? multiplyRotors(rotor, this.#pending) : rotor;
  }

  turn(axis: 'y' | 'z', angle: Expression): void {
    if (this.#terms >= MAX_FRAME_TERMS) this.flush();
    this.settle();
    if (axis === 'y') return this.#rotateY(angle);
    this.#symbolic = addAngles(this.#symbolic, angle);
    this.#terms++;
  }

  /** The angle of the frame, after `settle`. */
  frame(): Angle {
    const turns = Math.ceil(this.#offset / (2 * PI) - 0.5 - TOLERANCE);
    this.#offset -= 2 * PI * turns;
    this.#program.phase += (turns % 2) * PI;
    if (Math.abs(this.#offset) < TOLERANCE) this.#offset = 0;
    return addAngles(this.#symbolic, this.#offset);
  }

  /** Moves the frame through a gate that turns Z into −Z. */
  reflect(): void {
    this.#offset = -this.#offset;
    this.#symbolic = negateAngle(this.#symbolic);
  }

  /** Forgets the frame: it is written, or nothing can observe it. */
  dropFrame(): void {
    this.#offset = this.#symbolic = this.#terms = 0;
  }

  /** Writes the pending gate up to a Z rotation, which joins the frame. */
  settle(): void {
    const { theta, phi } = this.#takePending();
    this.#rotateY(theta, phi);
  }

  /** Writes everything that is owed. */
  flush(): void {
    const { theta, phi } = this.#takePending();
    const { z, gates, any, quarter, half } = this.#set;
    const phased = [half, any, quarter].find((pulse) => pulse?.isPhased);
    const isOnePulse = any !== undefined || isNear(theta, 0) || isNear(theta, QUARTER);
    const isLeftOver =
      !isOnePulse || this.#symbolic !== 0 || Math.abs(Math.sin((this.#offset + phi) / 2)) > TOLERANCE / 4;
    if (z || gates.includes('u') || !phased || !isLeftOver) {
      this.#rotateY(theta, phi);
      return this.#writeFrame();
    }
    // A half turn, about the right axis, takes any frame with it. So the gate is finished with one.
    this.#offset -= PI;
    this.#rotateY(PI - theta, PI - phi);
    const axis = subtractAngles(QUARTER, multiplyAngles(this.frame(), 1 / 2));
    this.dropFrame();
    if (phased === quarter) this.#write(phased.name, [axis]);
    this.#write(phased.name, phased === any ? [PI, axis] : [axis]);
    if (phased === half) this.#program.phase -= QUARTER;
  }

  /** Whether the device can write a frame without a pulse. */
  get hasFreeZ(): boolean {
    return this.#set.z !== undefined;
  }

  #write(name: GateName, params?: readonly Angle[]): void {
    this.#program.instructions.push(gate(name, this.#qubits, params));
  }

  /** Leaves the caller to write ry(theta), then rz(phi). */
  #takePending(): { theta: number; phi: number } {
    if (!this.#pending) return { theta: 0, phi: 0 };
    const angles = eulerAngles(this.#pending);
    this.#pending = undefined;
    this.#offset += angles.lambda;
    this.#program.phase = (this.#program.phase + angles.phase) % (2 * PI);
    return angles;
  }

  #rotateY(theta: Angle, thenZ = 0): void {
    const { gates, any, quarter, half } = this.#set;
    if (isNear(theta, 0)) {
      // Only the frame changes.
    } else if (gates.includes('u')) {
      return this.#writeU(theta, thenZ);
    } else if (any) {
      this.#pulse(any, [theta]);
    } else if (half && isNear(theta, PI)) {
      this.#halfPulse(half);
    } else if (!quarter) {
      this.#refuse();
    } else if (isNear(theta, QUARTER)) {
      this.#pulse(quarter);
    } else {
      // ry(θ) = rx(−π/2)·rz(θ)·rx(π/2).
      this.#offset += QUARTER;
      this.#pulse(quarter);
      if (typeof theta === 'number') this.#offset += theta;
      else this.turn('z', theta);
      this.#offset -= PI;
      this.#pulse(quarter);
      this.#offset += QUARTER;
    }
    this.#offset += thenZ;
  }

  #pulse({ name, isPhased, phi, lambda, phase }: Pulse, angle: readonly Angle[] = []): void {
    this.#offset -= lambda;
    if (!isPhased) this.#writeFrame();
    this.#write(name, isPhased ? [...angle, subtractAngles(0, this.frame())] : angle);
    this.#offset -= phi;
    this.#program.phase -= phase;
  }

  /** A half turn reflects the frame, which therefore need not be written first. */
  #halfPulse({ name, isPhased, phi, lambda, phase }: Pulse): void {
    this.#offset -= lambda;
    this.#write(name, isPhased ? [0] : []);
    this.reflect();
    this.#offset -= phi;
    this.#program.phase -= phase;
  }

  #writeU(theta: Angle, phi: number): void {
    const lambda = this.frame();
    this.dropFrame();
    this.#write('u', [theta, phi, lambda]);
    this.#subtractHalf(addAngles(lambda, phi));
  }

  #subtractHalf(angle: Angle): void {
    if (typeof angle === 'number') this.#program.phase -= angle / 2;
    else this.#program.instructions.push(gate('gphase', [], [multiplyAngles(angle, -1 / 2)]));
  }

  #writeFrame(): void {
    const { z, gates, isUniversal } = this.#set;
    const angle = this.frame();
    if (angle === 0) return;
    if (!z && gates.includes('u')) return this.#writeU(0, 0);
    this.dropFrame();
    if (z) {
      this.#write(z, [angle]);
    } else if (isUniversal && gates.includes('rx') && gates.includes('ry')) {
      this.#write('rx', [-QUARTER]);
      this.#write('ry', [angle]);
      return this.#write('rx', [QUARTER]);
    } else {
      this.#writeEighths(angle);
    }
    if (z !== 'rz') this.#subtractHalf(angle);
  }

  #writeEighths(angle: Angle): void {
    let left = typeof angle === 'number' ? Math.round((4 * angle) / PI) : NaN;
    if (!isNear(angle, (left * PI) / 4)) this.#refuse();
    left = (left + 8) % 8;
    for (const [name, eighths] of EIGHTH_TURNS) {
      for (; left >= eighths && this.#set.gates.includes(name); left -= eighths) this.#write(name);
    }
    if (left > 0) this.#refuse();
  }

  #refuse(): never {
    const gates = this.#set.gates.join(', ');
    throw new QError(
      'UNSUPPORTED',
      `The circuit needs a one-qubit rotation that the gates ${gates} cannot make exactly.`,
    );
  }
}
