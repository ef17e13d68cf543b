import { evaluateAngle } from '@q/circuit';
import { decompose } from '@q/circuit/internal';
import type { GateName, Operation } from '@q/core';
import type { FunctionBody } from './function-body.js';

/** The quantum instructions that QIR targets have in common. */
// prettier-ignore
const FUNCTIONS: Readonly<Partial<Record<GateName, string>>> = {
  h: 'h__body', x: 'x__body', y: 'y__body', z: 'z__body', s: 's__body', sdg: 's__adj', t: 't__body', tdg: 't__adj',
  rx: 'rx__body', ry: 'ry__body', rz: 'rz__body', cx: 'cnot__body', cz: 'cz__body',
};

function isCommon(part: Operation): boolean {
  return part.kind === 'gate' && !part.controls?.length && part.name in FUNCTIONS;
}

/**
 * Writes operations as the common instructions.
 *
 * qirrunner 0.9.7 gives wrong results for an `ry` after `rx` rotations that add up to a half turn. So wherever that
 * could be the case, the `ry` is written as an `rx` between two phase gates.
 */
export class GateWriter {
  private readonly body: FunctionBody;
  /** The qubits with an `rx` since their last other rotation, and whether it could make a half turn. */
  private readonly afterRx = new Map<number, boolean>();

  constructor(body: FunctionBody) {
    this.body = body;
  }

  /** What comes before a gate in a branch or a loop depends on the run, so there `isInBlock` assumes the worst. */
  write(operation: Operation, isInBlock: boolean): void {
    const { body, afterRx } = this;
    for (const part of decompose(operation, isCommon)) {
      if (part.kind !== 'gate' || part.name === 'gphase') continue;
      const { name, qubits } = part;
      const [qubit, angles] = [qubits[0]!, part.params.map((angle) => evaluateAngle(angle))];
      if (name === 'ry' && (isInBlock || afterRx.get(qubit))) {
        body.quantum(FUNCTIONS.sdg!, [], qubits);
        body.quantum(FUNCTIONS.rx!, angles, qubits);
        body.quantum(FUNCTIONS.s!, [], qubits);
      } else body.quantum(FUNCTIONS[name]!, angles, qubits);
      if (name === 'rx')
        afterRx.set(qubit, afterRx.has(qubit) || Math.abs(Math.cos(angles[0]! / 2)) < 1e-6 || isInBlock);
      else if (!isInBlock && (name === 'ry' || name === 'rz' || name === 'h')) afterRx.delete(qubit);
    }
  }
}
