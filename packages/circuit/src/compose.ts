import { QError } from '@q/core';
import type { Circuit } from '@q/core';
import { placing } from './builder.js';
import type { Wiring } from './builder.js';
import { createCircuit } from './create.js';
import { remap } from './remap.js';

/**
 * `first`, then `second`. Parameters of the same name are shared, and each keeps its own scratch bits. With no
 * placement, the result is as wide as the wider of the two.
 */
export function compose(first: Circuit, second: Circuit, { qubits, clbits }: Wiring = {}): Circuit {
  const { numQubits, qubitRegisters } = !qubits && second.numQubits > first.numQubits ? second : first;
  const { numClbits, clbitRegisters } = !clbits && second.numClbits > first.numClbits ? second : first;
  if (clbits?.some((clbit) => clbit >= numClbits)) {
    throw new QError('INVALID_CIRCUIT', `The bits [${clbits.join(', ')}] are not all below ${numClbits}.`);
  }
  const qubit = placing(qubits, second.numQubits, 'qubit');
  const clbit = placing(clbits, second.numClbits, 'bit');
  const firstBit = (i: number): number => (i < first.numClbits ? i : i - first.numClbits + numClbits);
  const secondBit = (i: number): number =>
    i < second.numClbits ? clbit(i) : i - second.numClbits + numClbits + first.numScratchBits;
  return createCircuit({
    name: first.name,
    numQubits,
    numClbits,
    numScratchBits: first.numScratchBits + second.numScratchBits,
    qubitRegisters,
    clbitRegisters,
    parameters: [...first.parameters, ...second.parameters],
    instructions: [
      ...first.instructions.map((instruction) => remap(instruction, (i) => i, firstBit)),
      ...second.instructions.map((instruction) => remap(instruction, qubit, secondBit)),
    ],
  });
}
