import { gate, GATES, isOperation, multiplyAngles } from '@q/circuit';
import { axisRotor, decompose, decomposeGate, multiplyRotors, rotorOf } from '@q/circuit/internal';
import type { Rotor } from '@q/circuit/internal';
import type { Angle, GateName, Instruction, Operation, StandardGate } from '@q/core';
import { IDENTITY, local, QUARTER, reduceZz, rz } from './node.js';
import type { Node } from './node.js';

const HADAMARD: Rotor = { w: 0, x: Math.SQRT1_2, y: 0, z: Math.SQRT1_2, phase: QUARTER };

function rotorOfGate(name: GateName, params: readonly number[]): Rotor {
  if (name === 'h') return HADAMARD;
  if (name !== 'u') return rotorOf(GATES[name].matrix(...params));
  const [theta, phi, lambda] = params as [number, number, number];
  return multiplyRotors(rz(phi, (phi + lambda) / 2), multiplyRotors(axisRotor(1, theta), rz(lambda)));
}

/** Collects the nodes of instructions. */
export class Lowering {
  readonly nodes: Node[] = [];
  readonly #keep: ((operation: Operation) => boolean) | undefined;

  /** @param keep Chooses the gates that stay as they are. */
  constructor(keep?: (operation: Operation) => boolean) {
    this.#keep = keep;
  }

  add(instructions: readonly Instruction[]): this {
    for (const instruction of instructions) {
      const { qubits } = instruction;
      if ('body' in instruction) {
        const bodies = instruction.kind === 'if' ? [instruction.body, instruction.elseBody] : [instruction.body];
        this.nodes.push({ kind: 'branch', qubits, instruction, bodies: bodies.map((body) => lower(body, this.#keep)) });
      } else if (!isOperation(instruction) || this.#keep?.(instruction)) {
        if (instruction.kind !== 'cut') this.nodes.push({ kind: 'verbatim', qubits, instruction });
      } else if (isPlain(instruction)) {
        this.#gate(instruction);
      } else {
        this.add(decompose(instruction, isPlain));
      }
    }
    return this;
  }

  local(qubit: number, rotor: Rotor): void {
    this.nodes.push(local(qubit, rotor));
  }

  /** A rotation about X, Y or Z, for `axis` 0, 1 or 2. */
  rotate(qubit: number, axis: number, angle: Angle): void {
    if (typeof angle === 'number') return this.local(qubit, axisRotor(axis, angle));
    if (axis === 0) this.local(qubit, rz(QUARTER));
    this.nodes.push({ kind: 'turn', qubits: [qubit], axis: axis === 2 ? 'z' : 'y', angle });
    if (axis === 0) this.local(qubit, rz(-QUARTER));
  }

  /** exp(−iθ/2·P⊗Q), where `paulis` is PQ. */
  interact(qubits: readonly number[], paulis: string, theta: Angle): void {
    const changeBasis = (sign: number): void =>
      qubits.forEach((qubit, j) => {
        if (paulis[j] !== 'Z') this.local(qubit, paulis[j] === 'X' ? HADAMARD : axisRotor(0, sign * QUARTER));
      });
    const { angle, locals } = reduceZz(theta);
    changeBasis(1);
    if (angle !== 0) this.nodes.push({ kind: 'zz', qubits, angle });
    locals?.forEach((rotor, j) => this.local(qubits[j]!, rotor));
    changeBasis(-1);
  }

  cx(control: number, target: number): void {
    this.local(target, HADAMARD);
    this.#controlledPhase([control, target], -Math.PI);
    this.local(target, HADAMARD);
  }

  /** A global phase. A number rides on any one `qubit`. */
  phase(qubit: number | undefined, angle: Angle): void {
    if (typeof angle === 'number' && qubit !== undefined) this.local(qubit, { ...IDENTITY, phase: angle });
    else this.nodes.push({ kind: 'verbatim', qubits: [], instruction: gate('gphase', [], [angle]) });
  }

  #controlledPhase(qubits: readonly number[], lambda: Angle): void {
    this.interact(qubits, 'ZZ', multiplyAngles(lambda, -1 / 2));
    this.#phaseGate(qubits[0]!, multiplyAngles(lambda, 1 / 2));
    this.rotate(qubits[1]!, 2, multiplyAngles(lambda, 1 / 2));
  }

  #phaseGate(qubit: number, lambda: Angle): void {
    if (typeof lambda === 'number') return this.local(qubit, rz(lambda, lambda / 2));
    this.rotate(qubit, 2, lambda);
    this.phase(qubit, multiplyAngles(lambda, 1 / 2));
  }

  #gate(operation: StandardGate): void {
    const { name, qubits, params } = operation;
    const [a, b, angle] = [qubits[0]!, qubits[1]!, params[0]!];
    const { rotation, base } = GATES[name];
    const controlledAxis = base && GATES[base].rotation;
    if (name === 'gphase') this.phase(undefined, angle);
    else if (name === 'cx') this.cx(a, b);
    else if (name === 'swap') this.nodes.push({ kind: 'swap', qubits });
    else if (name === 'p') this.#phaseGate(a, angle);
    else if (name === 'cz' || name === 'cp') this.#controlledPhase(qubits, name === 'cz' ? -Math.PI : angle);
    else if (rotation?.length === 1) this.rotate(a, 'XYZ'.indexOf(rotation), angle);
    else if (rotation) this.interact(qubits, rotation, angle);
    else if (controlledAxis?.length === 1) {
      this.interact(qubits, `Z${controlledAxis}`, multiplyAngles(angle, -1 / 2));
      this.rotate(b, 'XYZ'.indexOf(controlledAxis), multiplyAngles(angle, 1 / 2));
    } else if (qubits.length === 1 && params.every((param) => typeof param === 'number')) {
      this.local(a, rotorOfGate(name, params));
    } else this.add(decomposeGate(operation)!);
  }
}

function isPlain(operation: Operation): operation is StandardGate {
  return operation.kind === 'gate' && !operation.controls?.length;
}

/** The instructions as nodes, global phase included. Gates that pass `keep` stay as they are, and cut marks go. */
export function lower(instructions: readonly Instruction[], keep?: (operation: Operation) => boolean): Node[] {
  return new Lowering(keep).add(instructions).nodes;
}
