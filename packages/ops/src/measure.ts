import { gate } from '@q/circuit';
import { remap } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Circuit, GateName, Instruction, PauliString } from '@q/core';

type Steps = readonly (readonly [GateName, ...number[]])[];

const QUARTER = 1.5707963267948966;

/** Ways to turn the X and Y axes onto Z, for each family of native gates. */
// prettier-ignore
const ROTATIONS: readonly Readonly<Record<string, Steps>>[] = [
  { X: [['h']], Y: [['sdg'], ['h']] },
  { X: [['rz', QUARTER], ['sx']], Y: [['sx']] },
  { X: [['r', QUARTER, -QUARTER]], Y: [['r', QUARTER, 0]] },
  { X: [['gpi2', -QUARTER]], Y: [['gpi2', 0]] },
  { X: [['rz', QUARTER], ['rx', QUARTER]], Y: [['rx', QUARTER]] },
  { X: [['u', -QUARTER, 0, 0]], Y: [['u', QUARTER, 0, QUARTER]] },
  { X: [['ry', -QUARTER]], Y: [['rx', QUARTER]] },
  { X: [['ry', -QUARTER]], Y: [['rz', -QUARTER], ['ry', -QUARTER]] },
];

function rotation(letter: string, gates: readonly GateName[] | undefined): Steps {
  if (letter === 'Z') return [];
  const family = ROTATIONS.find((steps) => steps[letter]!.every(([name]) => !gates || gates.includes(name)));
  if (!family) {
    throw new QError(
      'UNSUPPORTED',
      `Cannot measure ${letter} with the gates ${gates}. Wrap the backend in compiled().`,
    );
  }
  return family[letter]!;
}

/**
 * The circuit followed by a measurement in `basis`. Bit j of an outcome is 1 where factor j gave −1; the circuit's own
 * bits become scratch bits. If `gates` are given, the change of basis uses only those.
 */
export function measuredInBasis(circuit: Circuit, basis: PauliString, gates?: readonly GateName[]): Circuit {
  const size = basis.qubits.length;
  const usesBits = circuit.instructions.some(
    (part) => part.kind === 'measure' || part.kind === 'assign' || 'body' in part,
  );
  const shift = (part: Instruction): Instruction =>
    remap(
      part,
      (qubit) => qubit,
      (clbit) => clbit + size,
    );
  const rotations = basis.qubits.flatMap((qubit, j) =>
    rotation(basis.paulis[j]!, gates).map(([name, ...params]) => gate(name, [qubit], params)),
  );
  const measurements = basis.qubits.map((qubit, clbit): Instruction => ({ kind: 'measure', qubits: [qubit], clbit }));
  return {
    ...circuit,
    numClbits: size,
    numScratchBits: usesBits ? circuit.numClbits + circuit.numScratchBits : 0,
    clbitRegisters: size > 0 ? [{ name: 'meas', start: 0, size }] : [],
    instructions: (usesBits ? circuit.instructions.map(shift) : circuit.instructions).concat(rotations, measurements),
  };
}
