import { circuitMatrix, createCircuit, gate, isOperation } from '@q/circuit';
import { matrixDistance, someInstruction } from '@q/circuit/internal';
import type { Circuit, GateName, ParameterValues, Target } from '@q/core';
import type { TranspileResult } from '../transpile.js';

/** Five qubits in a T, whose couplers each work one way. */
export const TEE = [
  [1, 0],
  [1, 2],
  [3, 1],
  [3, 4],
] as const;

export function targetWith(
  gates: readonly GateName[] | undefined,
  couplings?: Target['couplings'],
  numQubits = 5,
): Target {
  const features = { midCircuitMeasurement: true, reset: true, conditions: true };
  return { name: 'chip', numQubits, features, ...(gates && { gates }), ...(couplings && { couplings }) };
}

/** Whether the circuit uses only the target's gates, each in a direction that its coupler allows. */
export function isNative({ instructions }: Circuit, { gates, couplings }: Target): boolean {
  return !someInstruction(instructions, (part) => {
    if (!isOperation(part) || part.qubits.length === 0) return false;
    const isCoupled =
      part.qubits.length === 1 || (couplings?.some((pair) => pair.join() === part.qubits.join()) ?? true);
    return !(part.kind === 'gate' && !part.controls && (gates?.includes(part.name) ?? true) && isCoupled);
  });
}

/** The largest difference between the two unitaries, phase included, on the states where the spare qubits are |0⟩. */
export function unitaryError(
  original: Circuit,
  { circuit, initialLayout, finalLayout }: TranspileResult,
  values?: ParameterValues,
): number {
  const expected = circuitMatrix(original, values);
  const actual = circuitMatrix(circuit, values);
  const place = (index: number, layout: readonly number[]): number =>
    layout.reduce((sum, bit, q) => sum | (((index >> q) & 1) << bit), 0);
  const pick = (part: Float64Array): Float64Array =>
    expected.re.map(
      (_, i) =>
        part[
          place(Math.floor(i / expected.cols), finalLayout) * actual.cols + place(i % expected.cols, initialLayout)
        ]!,
    );
  return matrixDistance({ ...expected, re: pick(actual.re), im: pick(actual.im) }, expected);
}

/** The circuit of gates on these pairs. */
export function onPairs(numQubits: number, name: GateName, pairs: readonly (readonly number[])[]): Circuit {
  return createCircuit({ numQubits, instructions: pairs.map((pair) => gate(name, pair)) });
}
