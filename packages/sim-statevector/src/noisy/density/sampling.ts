import { gate } from '@q/circuit';
import { branchProgram, splitFinalMeasurements, walkBranches } from '@q/circuit/internal';
import type { Instruction, ReadoutError } from '@q/core';
import { drawCounts } from '../../sampling.js';
import type { Process } from '../blocks.js';
import type { Machine } from '../machine.js';
import type { Method } from '../method.js';
import { allInstructions, hasControlFlow } from '../parts.js';
import type { Part } from '../parts.js';
import { chancesOfReading } from '../transfer.js';
import type { Transfer } from '../transfer.js';
import { DISCARD, planDensity } from './plan.js';
import { DensityState, evaluate, mention, processesOf } from './state.js';
import { fits, Tensor } from './tensor.js';

/** Reading one outcome's probability out of the tensor, and drawing from it. */
const NS_PER_OUTCOME = 10;

/** Takes a qubit's Pauli components to the chances of recording 0 and 1. */
function reading(error: ReadoutError | undefined): Transfer {
  return [0, 1].flatMap((bit) => {
    const [fromZero, fromOne] = chancesOfReading(bit, error);
    return [(fromZero + fromOne) / 2, 0, 0, (fromZero - fromOne) / 2];
  });
}

/** Rounding can leave an impossible outcome a tiny chance of either sign. */
function withoutRounding(probabilities: Float64Array, { float32 }: Machine): Float64Array {
  const floor = (float32 ? 1e-7 : 1e-15) / probabilities.length;
  for (let i = 0; i < probabilities.length; i++) if (probabilities[i]! < floor) probabilities[i] = 0;
  return probabilities;
}

/**
 * The exact distribution of a circuit with no conditions. A measurement in mid-circuit is copied to a new qubit, which
 * enters and leaves within one block and so only doubles the tensor.
 */
function inOnePass({ circuit, readout }: Part, machine: Machine): Method {
  const { instructions, numClbits } = circuit;
  const lastUse: number[] = [];
  const lastWrite: number[] = [];
  instructions.forEach((instruction, i) => {
    for (const qubit of instruction.qubits) lastUse[qubit] = i;
    if (instruction.kind === 'measure' && instruction.clbit < numClbits) lastWrite[instruction.clbit] = i;
  });
  const holders: number[] = [];
  const endings = new Map<number, Transfer>();
  const processes: Process[] = [];
  instructions.forEach((instruction, i) => {
    if (instruction.kind !== 'measure' || lastWrite[instruction.clbit] !== i) {
      for (const process of processesOf(instruction)) processes.push(process);
      return;
    }
    const [qubit] = instruction.qubits;
    const holder = (holders[instruction.clbit] = lastUse[qubit] === i ? qubit : circuit.numQubits + instruction.clbit);
    endings.set(holder, reading(readout[qubit]));
    processes.push(holder === qubit ? mention(qubit) : gate('cx', [qubit, holder]));
  });
  const plan = planDensity(processes, (qubit) => endings.get(qubit) ?? DISCARD);
  return {
    name: 'density',
    cost: () => (fits(machine, plan.peakBits) ? plan.cost + NS_PER_OUTCOME * 2 ** numClbits : Infinity),
    start: async (run) => withoutRounding(await evaluate(machine, plan, holders, run), machine),
  };
}

/** One density matrix for each history of measurements that some shot takes. */
function byHistory({ circuit, readout }: Part, machine: Machine): Method {
  const { numQubits, numClbits, numScratchBits } = circuit;
  const { body, measurements } = splitFinalMeasurements(circuit);
  // Of two readings of one qubit, the earlier is made like one in mid-circuit.
  const finals = [...new Map(measurements.map((measure) => [measure.qubits[0], measure])).values()];
  const instructions: Instruction[] = [...body, ...measurements.filter((measure) => !finals.includes(measure))];
  const program = branchProgram(instructions, numClbits + numScratchBits);
  const qubits = finals.map((measure) => measure.qubits[0]);
  const endingOf = (qubit: number): Transfer => (qubits.includes(qubit) ? reading(readout[qubit]) : DISCARD);
  const all = allInstructions(instructions);
  const histories = 2 ** all.filter(({ kind }) => kind === 'measure').length;
  const processes = all.flatMap((instruction) => (instruction.kind === 'assign' ? [] : processesOf(instruction)));
  const { cost } = planDensity(processes, () => undefined);
  return {
    name: 'density',
    cost: (shots) => (fits(machine, 2 * numQubits) ? cost * Math.min(shots, histories) : Infinity),
    start: async (run) => async (shots, random) => {
      const counts: Record<string, number> = {};
      const create = (): DensityState => new DensityState(new Tensor(machine, 2 * numQubits), run);
      await walkBranches(
        program,
        { create, shots, random, readout, signal: run.signal },
        async (state, bits, share) => {
          const reported = bits.slice(0, numClbits);
          drawCounts(random, share, withoutRounding(await state.read(qubits, endingOf), machine)).forEach(
            (count, outcome) => {
              if (count === 0) return;
              finals.forEach(({ clbit }, j) => (reported[clbit] = (outcome >> j) & 1));
              const key = reported.join('');
              counts[key] = (counts[key] ?? 0) + count;
            },
          );
        },
      );
      return counts;
    },
  };
}

/** Samples from the density matrix, whose cost hardly depends on the shots or on the strength of the noise. */
export function densityMethod(part: Part, machine: Machine): Method {
  return (hasControlFlow(part.circuit) ? byHistory : inOnePass)(part, machine);
}
