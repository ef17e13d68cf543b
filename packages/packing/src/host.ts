import { bindAll, createCircuit } from '@q/circuit';
import { remap } from '@q/circuit/internal';
import { countsFromMemory, QError, totalShots } from '@q/core';
import type { Instruction, Random, SampleResult, SampleTask } from '@q/core';
import { mapCounts, memoryFromCounts, poolUncorrected } from '@q/core/internal';
import type { Observed } from '@q/core/internal';
import type { Arrangement } from './plan.js';

/** The one task that runs a host's tenants side by side, for as many shots as any of them wants. */
export function hostTask({ tenants }: Arrangement, tasks: readonly SampleTask[]): SampleTask {
  const numClbits = tenants.reduce((sum, { booking }) => sum + booking.guest.circuit.numClbits, 0);
  const instructions: Instruction[] = [];
  let [reported, scratch, numQubits, shots] = [0, numClbits, 0, 0];
  for (const { booking, places } of tenants) {
    const circuit = bindAll(booking.guest.circuit, tasks[booking.index]!.parameters);
    const clbit = (i: number): number => (i < circuit.numClbits ? reported + i : scratch + i - circuit.numClbits);
    for (const instruction of circuit.instructions)
      instructions.push(remap(instruction, (qubit) => places[qubit]!, clbit));
    reported += circuit.numClbits;
    scratch += circuit.numScratchBits;
    numQubits = places.reduce((max, place) => Math.max(max, place + 1), numQubits);
    shots = Math.max(shots, booking.shots);
  }
  const memory = tenants.some(({ booking }) => tasks[booking.index]!.memory);
  const circuit = createCircuit({ numQubits, numClbits, numScratchBits: scratch - numClbits, instructions });
  return { circuit, shots, ...(memory && { memory }) };
}

/** What one tenant saw. */
export interface Share extends Observed {
  readonly memory?: readonly string[];
}

/** Each tenant's own bits. One that wants fewer shots than the host ran gets a random subset of them. */
export function sharesOf(
  { tenants }: Arrangement,
  task: SampleTask,
  result: SampleResult | undefined,
  id: string,
  random: Random,
): Share[] {
  if (
    !result ||
    Object.keys(result.counts).some(({ length }) => length !== task.circuit.numClbits) ||
    (task.memory && !result.memory)
  ) {
    throw new QError('BACKEND_FAILED', `${id} returned results that do not fit the circuits it was sent.`);
  }
  const total = totalShots(result.counts);
  let outcomes = result.memory;
  let end = 0;
  return tenants.map(({ booking: { guest, shots } }) => {
    const start = end;
    const own = (bits: string): string => bits.slice(start, start + guest.circuit.numClbits);
    end += guest.circuit.numClbits;
    const uncorrected = result.uncorrected?.map(({ counts, readout }) => ({
      counts: mapCounts(counts, own),
      readout: readout.slice(start, end),
    }));
    const whole = { counts: mapCounts(result.counts, own), ...(uncorrected && { uncorrected }) };
    // Reweighted counts have no single shots to choose among, so their tenants keep them all.
    if (!task.memory && (shots >= total || !Object.values(result.counts).every(Number.isInteger))) return whole;
    outcomes ??= memoryFromCounts(result.counts, random);
    const memory = outcomes.slice(0, shots).map(own);
    return {
      counts: countsFromMemory(memory),
      ...poolUncorrected([whole], [shots / total]),
      ...(task.memory && { memory }),
    };
  });
}
