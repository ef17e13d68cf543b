import { gate, multiplyAngles, subtractAngles } from '@q/circuit';
import { axisRotor, ifBlock, whileBlock } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Angle, GateName, Instruction, StandardGate } from '@q/core';
import { lower, Lowering } from '../lower.js';
import type { Machine } from '../machine.js';
import { QUARTER, TOLERANCE } from '../node.js';
import type { Branch, Node, Verbatim, Zz } from '../node.js';
import { KNOWN_ENTANGLERS } from './entangler.js';
import { expand } from './expand.js';
import { QubitWriter } from './qubit-writer.js';
import type { Program } from './qubit-writer.js';

/** The gates that do not mind the order of their operands. */
const SYMMETRIC: readonly GateName[] = ['cz', 'cp', 'cs', 'csdg', 'swap', 'iswap', 'rxx', 'ryy', 'rzz'];

class Emitter implements Program {
  readonly instructions: Instruction[] = [];
  phase = 0;
  readonly #machine: Machine;
  readonly #countsOnly: boolean;
  readonly #writers = new Map<number, QubitWriter>();

  constructor(machine: Machine, countsOnly: boolean) {
    this.#machine = machine;
    this.#countsOnly = countsOnly;
  }

  add(nodes: readonly Node[]): this {
    for (const node of expand(nodes, this.#machine.family)) this.#node(node);
    return this;
  }

  /** Writes what the qubits still owe. */
  finish(keepsPhases: boolean): void {
    for (const writer of this.#writers.values()) {
      if (keepsPhases) writer.flush();
      else writer.settle();
    }
  }

  #writer(qubit: number): QubitWriter {
    let writer = this.#writers.get(qubit);
    if (!writer) this.#writers.set(qubit, (writer = new QubitWriter(qubit, this.#machine.pulses, this)));
    return writer;
  }

  #node(node: Node): void {
    if (node.kind === 'local') this.#writer(node.qubits[0]!).apply(node.rotor);
    else if (node.kind === 'turn') this.#writer(node.qubits[0]!).turn(node.axis, node.angle);
    else if (node.kind === 'zz') this.#rotation(node);
    else if (node.kind === 'verbatim') this.#verbatim(node);
    else if (node.kind === 'branch') this.#branch(node);
  }

  #rotation({ qubits: pair, angle }: Zz): void {
    const { fixed, continuous, allows, name: device, pulses } = this.#machine;
    const entangler = (angle === QUARTER && fixed) || continuous;
    if (!entangler) {
      const gates = `Its gates are ${pulses.gates.join(', ')}, and it needs one of ${KNOWN_ENTANGLERS.join(', ')}`;
      throw new QError(
        'UNSUPPORTED',
        `The circuit entangles qubits, which cannot be compiled for ${device}. ${gates}.`,
      );
    }
    const { name, operands, phase } = entangler;
    const qubits = allows(pair) ? pair : pair.toReversed();
    const writers = qubits.map((qubit) => this.#writer(qubit));
    // Devices calibrate their rotations from 0 to π/2. A bit flip on either side changes the sign.
    const isFlipped = typeof angle === 'number' && angle < 0 && name !== 'cp';
    if (isFlipped) writers[0]!.apply(axisRotor(0, Math.PI));
    const theta = isFlipped ? -angle : angle;
    writers.forEach((writer, j) => {
      writer.apply(operands[j]!.before);
      if (name === 'ms' || operands[j]!.zSign !== 0) writer.settle();
      else writer.flush();
    });
    let params: Angle[] = entangler === fixed ? [] : [name === 'cp' ? multiplyAngles(theta, -2) : theta];
    if (name === 'ms') params = [...writers.map((writer) => subtractAngles(0, writer.frame())), theta];
    this.instructions.push(gate(name, qubits, params));
    this.phase += phase;
    writers.forEach((writer, j) => {
      if (operands[j]!.zSign < 0) writer.reflect();
      writer.apply(operands[j]!.after);
    });
    if (isFlipped) writers[0]!.apply(axisRotor(0, -Math.PI));
    if (name === 'cp') {
      const rest = new Lowering();
      for (const qubit of qubits) rest.rotate(qubit, 2, theta);
      rest.phase(qubits[0], multiplyAngles(theta, 1 / 2));
      for (const node of rest.nodes) this.#node(node);
    }
  }

  #verbatim({ instruction, qubits }: Verbatim): void {
    const { kind } = instruction;
    if (kind === 'gate') return this.#gate(gate(instruction.name, qubits, instruction.params));
    for (const qubit of qubits) {
      const writer = this.#writer(qubit);
      const forgets = kind === 'reset' || (kind === 'measure' && this.#countsOnly);
      // A frame is only bookkeeping, so it may cross a barrier where writing it would cost pulses.
      if (forgets || ((kind === 'barrier' || kind === 'delay') && !writer.hasFreeZ)) writer.settle();
      else writer.flush();
      if (forgets) writer.dropFrame();
    }
    this.instructions.push({ ...instruction, qubits } as Instruction);
  }

  #gate(native: StandardGate): void {
    const { name, qubits, params } = native;
    const isBackwards = qubits.length === 2 && !this.#machine.allows(qubits);
    if (name === 'gphase' && typeof params[0] === 'number') {
      this.phase += params[0];
    } else if (isBackwards && !SYMMETRIC.includes(name)) {
      this.add(lower([native]));
    } else {
      for (const qubit of qubits) this.#writer(qubit).flush();
      this.instructions.push(isBackwards ? gate(name, qubits.toReversed(), params) : native);
    }
  }

  #branch({ instruction, qubits, bodies }: Branch): void {
    for (const qubit of qubits) this.#writer(qubit).flush();
    // The phase of one branch against another cannot be observed.
    const [body = [], elseBody] = bodies.map((nodes) => {
      const inner = new Emitter(this.#machine, this.#countsOnly).add(nodes);
      inner.finish(true);
      return withoutPhases(inner.instructions);
    });
    const { condition } = instruction;
    this.instructions.push(
      instruction.kind === 'if'
        ? ifBlock(condition, body, elseBody)
        : whileBlock(condition, body, instruction.maxIterations),
    );
  }
}

/** The instructions without their `gphase` gates. */
export function withoutPhases(instructions: readonly Instruction[]): Instruction[] {
  return instructions.filter((instruction) => instruction.kind !== 'gate' || instruction.name !== 'gphase');
}

/** Nodes on coupled physical qubits, as the machine's own instructions. */
export function emit(nodes: readonly Node[], machine: Machine, countsOnly: boolean): Instruction[] {
  const emitter = new Emitter(machine, countsOnly).add(nodes);
  emitter.finish(!countsOnly);
  const { instructions, phase } = emitter;
  if (countsOnly) return withoutPhases(instructions);
  const reduced = phase - 2 * Math.PI * Math.round(phase / (2 * Math.PI));
  return Math.abs(reduced) < TOLERANCE ? instructions : [gate('gphase', [], [reduced]), ...instructions];
}
