import { GATES } from '@q/circuit';
import { adjointMatrix, multiplyMatrices } from '@q/circuit/internal';
import type { ChannelInstruction, GateName, KrausChannel, Matrix } from '@q/core';
import { entriesOf, NO_CONTROLS } from './pending-gates.js';
import type { ProductState } from './product-state.js';

/** The effects K†K of a channel in the Pauli basis: `coefficients[k]` is for operator k, and its entry i for `terms[i]`. */
interface Effects {
  readonly terms: readonly { readonly x: number; readonly z: number }[];
  readonly coefficients: readonly (readonly number[])[];
}

const knownEffects = /* @__PURE__ */ new WeakMap<KrausChannel, Effects>();

function countBits(bits: number): number {
  return bits === 0 ? 0 : 1 + countBits(bits & (bits - 1));
}

/** Tr(P·effect) ÷ dimension, for the Pauli string with X on the bits `x` and Z on the bits `z`, and Y on both. */
function pauliCoefficient({ rows, re, im }: Matrix, x: number, z: number): number {
  const turns = countBits(x & z);
  let sum = 0;
  for (let r = 0; r < rows; r++) {
    const entry = turns & 1 ? -im[r * rows + (r ^ x)]! : re[r * rows + (r ^ x)]!;
    sum += (countBits(r & z) + (turns >> 1)) & 1 ? -entry : entry;
  }
  return sum / rows;
}

function effectsOf(channel: KrausChannel): Effects {
  const effects = channel.operators.map((operator) => multiplyMatrices(adjointMatrix(operator), operator));
  const size = 2 ** channel.numQubits;
  const all = Array.from({ length: size * size }, (_, i) => ({ x: i % size, z: Math.floor(i / size) }));
  const terms = all.filter(({ x, z }) => effects.some((effect) => Math.abs(pauliCoefficient(effect, x, z)) > 1e-16));
  return { terms, coefficients: effects.map((effect) => terms.map(({ x, z }) => pauliCoefficient(effect, x, z))) };
}

/** The chance of each of the channel's operators: ‖Kψ‖² for a Kraus operator K. */
export async function channelWeights(
  state: ProductState,
  { channel, qubits }: ChannelInstruction,
): Promise<ArrayLike<number>> {
  if (channel.kind !== 'kraus') return channel.probabilities;
  if (!knownEffects.has(channel)) knownEffects.set(channel, effectsOf(channel));
  const { terms, coefficients } = knownEffects.get(channel)!;
  const values = await state.expectations(
    terms.map(({ x, z }) => {
      const letters = qubits.map((_, j) => ['', 'X', 'Z', 'Y'][((x >> j) & 1) + 2 * ((z >> j) & 1)]);
      return { qubits: qubits.filter((_, j) => letters[j]), paulis: letters.join('') };
    }),
  );
  return coefficients.map((row) =>
    Math.max(
      0,
      row.reduce((sum, value, i) => sum + value * values[i]!, 0),
    ),
  );
}

/** Applies the channel's operator `outcome`, whose chance was `weight`. A Kraus operator leaves the norm at 1. */
export function applyChannelOutcome(
  { pending }: ProductState,
  { channel, qubits }: ChannelInstruction,
  outcome: number,
  weight: number,
): void {
  if (channel.kind === 'pauli') {
    [...channel.paulis[outcome]!].forEach((letter, j) => {
      if (letter === 'I') return;
      pending.addMatrix(entriesOf(GATES[letter.toLowerCase() as GateName].matrix()), [qubits[j]!], NO_CONTROLS);
    });
  } else if (channel.kind === 'mixedUnitary') {
    pending.addMatrix(entriesOf(channel.unitaries[outcome]!), qubits, NO_CONTROLS);
  } else {
    const scale = 1 / Math.sqrt(weight);
    pending.addMatrix(
      entriesOf(channel.operators[outcome]!).map((entry) => scale * entry),
      qubits,
      NO_CONTROLS,
    );
  }
}
