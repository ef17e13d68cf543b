import { dropIdleQubits } from '@q/circuit';
import { branchProgram, walkBranches } from '@q/circuit/internal';
import type { Circuit, PauliString } from '@q/core';
import type { NoisyCircuit } from '@q/noise';
import type { Machine } from '../machine.js';
import type { Extraction } from '../method.js';
import { hasControlFlow, relevantInstructions } from '../parts.js';
import type { Transfer } from '../transfer.js';
import { DISCARD, planDensity } from './plan.js';
import { DensityState, evaluate, mention, processesOf } from './state.js';
import { fits, Tensor } from './tensor.js';

/** Below this, planning a split takes longer than it could save. */
const NS_WORTH_SPLITTING = 5e6;

/** The components of the letters given for each qubit: one, two or four of I, X, Y and Z. The first qubit is the lowest digit. */
export function extraction(
  { circuit, readout }: Pick<NoisyCircuit, 'circuit' | 'readout'>,
  letters: ReadonlyMap<number, string>,
  machine: Machine,
): Extraction {
  const relevant: Circuit = { ...circuit, instructions: relevantInstructions(circuit, letters.keys(), []) };
  const endingOf = (qubit: number): Transfer =>
    letters.has(qubit)
      ? [...letters.get(qubit)!].flatMap((own) => [...'IXYZ'].map((other) => Number(own === other)))
      : DISCARD;
  if (!hasControlFlow(relevant)) {
    const wanted = [...letters.keys()];
    const plan = planDensity([...relevant.instructions.flatMap(processesOf), ...wanted.map(mention)], endingOf);
    return {
      cost: fits(machine, plan.peakBits) ? plan.cost : Infinity,
      run: (run) => evaluate(machine, plan, wanted, run),
    };
  }
  const { circuit: used, qubits } = dropIdleQubits(relevant, letters.keys());
  const program = branchProgram(used.instructions, used.numClbits + used.numScratchBits);
  const wanted = [...letters.keys()].map((qubit) => qubits.indexOf(qubit));
  return {
    cost: fits(machine, 2 * qubits.length) ? program.steps.length * 4 ** qubits.length : Infinity,
    async run(run) {
      const create = (): DensityState => new DensityState(new Tensor(machine, 2 * qubits.length), run);
      const options = { create, readout: qubits.map((qubit) => readout[qubit]), signal: run.signal };
      let total: Float64Array | undefined;
      await walkBranches(program, options, async (state, _, probability) => {
        const values = await state.read(wanted, (qubit) => endingOf(qubits[qubit]!));
        total = values.map((value, i) => (total?.[i] ?? 0) + probability * value);
      });
      return total!;
    },
  };
}

/** Finds all the strings in one run. Each qubit keeps only the letters that some string has there. */
function together(noisy: NoisyCircuit, strings: readonly PauliString[], machine: Machine): Extraction {
  const uses = new Map<number, string[]>();
  for (const { qubits, paulis } of strings) {
    qubits.forEach((qubit, j) => (uses.get(qubit) ?? uses.set(qubit, []).get(qubit)!).push(paulis[j]!));
  }
  const letters = new Map<number, string>();
  const weights = new Map<number, number>();
  let weight = 1;
  for (const [qubit, used] of uses) {
    const distinct = (used.length < strings.length ? 'I' : '') + [...new Set(used)].join('');
    letters.set(qubit, distinct.length > 2 ? 'IXYZ' : distinct);
    weights.set(qubit, weight);
    weight *= letters.get(qubit)!.length;
  }
  const indexOf = ({ qubits, paulis }: PauliString): number =>
    qubits.reduce((index, qubit, j) => index + weights.get(qubit)! * letters.get(qubit)!.indexOf(paulis[j]!), 0);
  const { cost, run } = extraction(noisy, letters, machine);
  return {
    cost,
    async run(context) {
      const values = await run(context);
      return Float64Array.from(strings, (string) => values[indexOf(string)]!);
    },
  };
}

/**
 * Finds tr(Pρ) for each string. Fewer strings have a narrower light cone and keep fewer components, so the list is
 * halved for as long as that is cheaper. Local terms of a wide, shallow circuit thus never need its whole state.
 */
export function expectations(
  noisy: NoisyCircuit,
  strings: readonly PauliString[],
  machine: Machine,
  whole = together(noisy, strings, machine),
): Extraction {
  if (strings.length < 2 || whole.cost < NS_WORTH_SPLITTING) return whole;
  const halves = [strings.slice(0, strings.length >> 1), strings.slice(strings.length >> 1)];
  const plans = halves.map((half) => together(noisy, half, machine));
  if (plans[0]!.cost + plans[1]!.cost > whole.cost && whole.cost < Infinity) return whole;
  const first = expectations(noisy, halves[0]!, machine, plans[0]);
  if (first.cost === Infinity) return first;
  const second = expectations(noisy, halves[1]!, machine, plans[1]);
  if (second.cost === Infinity) return second;
  return {
    cost: first.cost + second.cost,
    run: async (run) => Float64Array.from([...(await first.run(run)), ...(await second.run(run))]),
  };
}
