import { usedQubits } from '@q/circuit';
import { branchProgram, walkBranches } from '@q/circuit/internal';
import type { Instruction, PauliString } from '@q/core';
import type { NoisyCircuit } from '@q/noise';
import type { Engine } from '../../engine.js';
import { ProductState } from '../../product-state.js';
import type { Extraction } from '../method.js';
import { allInstructions, relevantInstructions } from '../parts.js';

/** As many as `walkBranches` adds up. */
const MAX_HISTORIES = 2 ** 16;
const NS_PER_INSTRUCTION = 20_000;

function outcomesOf(instruction: Instruction): number {
  if (instruction.kind !== 'channel') return instruction.kind === 'measure' || instruction.kind === 'reset' ? 2 : 1;
  const { channel } = instruction;
  return channel.kind === 'kraus' ? channel.operators.length : channel.probabilities.filter((p) => p > 0).length;
}

/** Finds each string's exact mean by following every trajectory, which suits a wide circuit with very few channels. */
export function enumeration(
  { circuit, readout }: NoisyCircuit,
  strings: readonly PauliString[],
  engine: Engine,
): Extraction {
  const instructions = relevantInstructions(
    circuit,
    strings.flatMap(({ qubits }) => qubits),
    [],
  );
  const all = allInstructions(instructions);
  const histories = all.reduce((product, instruction) => product * outcomesOf(instruction), 1);
  // A state too wide to hold may still split into blocks, so trying beats a density matrix that cannot fit.
  const width = Math.min(usedQubits({ ...circuit, instructions }).length, engine.maxQubits);
  return {
    cost:
      histories > MAX_HISTORIES
        ? Infinity
        : histories * (all.length + strings.length) * (NS_PER_INSTRUCTION + 2 ** width),
    async run({ bindings, signal, pause }) {
      const means = new Float64Array(strings.length);
      const create = (): ProductState => new ProductState(engine, circuit.numQubits, { bindings, signal, pause });
      const program = branchProgram(instructions, circuit.numClbits + circuit.numScratchBits);
      await walkBranches(program, { create, readout, signal }, async (state, _, probability) => {
        (await state.expectations(strings)).forEach((mean, i) => (means[i]! += probability * mean));
      });
      return means;
    },
  };
}
