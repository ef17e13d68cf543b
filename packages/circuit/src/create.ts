import { QError } from '@q/core';
import type { Circuit, Instruction, Register } from '@q/core';
import { checkInteger } from '@q/core/internal';
import { checkInstruction } from './validate.js';

/** The most qubits, and the most classical bits, in a circuit. */
export const MAX_WIDTH = 1_048_576;

/** A circuit with all but its width and instructions left to defaults. */
export type CircuitSpec = Partial<Circuit> & Pick<Circuit, 'numQubits' | 'instructions'>;

function coveringRegisters(given: readonly Register[] | undefined, width: number, name: string): readonly Register[] {
  const registers = given ?? (width > 0 ? [{ name, start: 0, size: width }] : []);
  const end = registers.reduce(
    (next, { start, size }) => (start === next && Number.isInteger(size) && size >= 0 ? next + size : NaN),
    0,
  );
  if (end !== width) throw new QError('INVALID_CIRCUIT', `The registers must cover 0 to ${width - 1} in order.`);
  if (new Set(registers.map((register) => register.name)).size < registers.length) {
    throw new QError('INVALID_CIRCUIT', 'Two registers have the same name.');
  }
  return registers;
}

/** By name, with runs of digits by value: `a`, `t[2]`, `t[10]`. It does not depend on the locale. */
function sortNames(names: readonly string[]): string[] {
  const keyed = names.map((name) => [name.replace(/\d+/g, (digits) => digits.padStart(20, '0')), name] as const);
  return keyed.sort(([a], [b]) => (a < b ? -1 : a > b ? 1 : 0)).map(([, name]) => name);
}

/**
 * Checks a circuit's parts and fills in the rest. The default registers are `q` and `c`. The parameters are those
 * listed, in their order, then any others in use, sorted by name.
 */
export function createCircuit(spec: CircuitSpec): Circuit {
  const { name, numQubits, numClbits = 0, numScratchBits = 0 } = spec;
  checkInteger('The number of qubits', numQubits, 0, MAX_WIDTH);
  checkInteger('The number of bits', numClbits, 0, MAX_WIDTH);
  checkInteger('The number of scratch bits', numScratchBits, 0, MAX_WIDTH);
  const parameters = new Set(spec.parameters);
  const declared = [...parameters];
  const scope = { numQubits, numBits: numClbits + numScratchBits, parameters, checked: new Map() };
  const instructions: Instruction[] = spec.instructions.slice();
  for (let i = 0; i < instructions.length; i++) checkInstruction(instructions[i]!, i, scope);
  return Object.freeze({
    ...(name !== undefined && { name }),
    numQubits,
    numClbits,
    numScratchBits,
    qubitRegisters: coveringRegisters(spec.qubitRegisters, numQubits, 'q'),
    clbitRegisters: coveringRegisters(spec.clbitRegisters, numClbits, 'c'),
    parameters: [...declared, ...sortNames([...parameters].slice(declared.length))],
    instructions: Object.freeze(instructions),
  });
}
