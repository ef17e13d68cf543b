import { lightCone } from '@q/circuit';
import { branchProgram, someInstruction, walkBranches } from '@q/circuit/internal';
import type { BranchState, ChanceInstruction } from '@q/circuit/internal';
import type { Circuit, Instruction, Operation, Random } from '@q/core';
import { createPause } from '@q/core/internal';
import { appendQuarterTurns } from '../clifford/gates.js';
import { Lowering } from '../clifford/lower.js';
import type { Step } from '../clifford/lower.js';
import { BYTES_PER_AMPLITUDE, Ledger } from '../extended/amplitudes.js';
import { ExtendedState } from '../extended/state.js';
import { X, Z } from '../program/opcodes.js';
import { letterOf, pauliTarget } from '../program/operations.js';
import { Tableau, tableauBytes } from '../tableau/tableau.js';
import type { Method } from './method.js';
import type { Prepared } from './prepare.js';

/** A result less likely than this is an artefact of rounding. */
const IMPOSSIBLE = 1e-15;

/** What the branches of one run share. */
interface Shared {
  readonly lowering: Lowering;
  readonly lowered: WeakMap<readonly Operation[], readonly Step[]>;
  readonly pause: () => Promise<void>;
  /** The memory that copies of the state may still take. */
  spareBytes: number;
}

/** An extended state as a walk through a circuit's branches drives it. */
class Branch implements BranchState<Branch> {
  constructor(
    readonly state: ExtendedState,
    private readonly shared: Shared,
    private readonly bytes = 0,
  ) {
    shared.spareBytes -= bytes;
  }

  async run(operations: readonly Operation[]): Promise<void> {
    const { lowering, lowered, pause } = this.shared;
    if (!lowered.has(operations)) {
      const steps: Step[] = [];
      for (const operation of operations) lowering.lower(operation, steps);
      lowered.set(operations, steps);
    }
    for (const step of lowered.get(operations)!) {
      this.state.apply(step);
      if (step.kind === 'rotation') await pause();
    }
  }

  outcomes(instruction: ChanceInstruction): number[] {
    if (instruction.kind === 'channel') {
      const { chance, weights } = this.shared.lowering.errorsOf(instruction.channel)!;
      return [1 - chance, ...weights.map((weight) => chance * weight)];
    }
    const one = (1 - this.state.expectation([pauliTarget(instruction.qubits[0], Z)])) / 2;
    return one < IMPOSSIBLE ? [1, 0] : one > 1 - IMPOSSIBLE ? [0, 1] : [1 - one, one];
  }

  select(instruction: ChanceInstruction, outcome: number): void {
    const { qubits } = instruction;
    if (instruction.kind !== 'channel') this.state.project([pauliTarget(qubits[0]!, Z)], outcome);
    if (outcome === 0 || instruction.kind === 'measure') return;
    const letters =
      instruction.kind === 'reset' ? [X] : this.shared.lowering.errorsOf(instruction.channel)!.choices[outcome - 1]!;
    const words: number[] = [];
    appendQuarterTurns(words, qubits.map((qubit, j) => pauliTarget(qubit, letters[j]!)).filter(letterOf), 2);
    this.state.tableau.applyGates(words);
  }

  fork(): Branch | undefined {
    const { tableau, blocks } = this.state;
    const amplitudes = blocks.reduce((sum, { qubits }) => sum + 2 ** qubits.length, 0);
    const bytes = 2 * tableauBytes(tableau.numQubits) + BYTES_PER_AMPLITUDE * amplitudes;
    return bytes < this.shared.spareBytes ? new Branch(this.state.copy(), this.shared, bytes) : undefined;
  }

  dispose(): void {
    this.state.tableau.dispose();
    this.shared.spareBytes += this.bytes;
  }
}

/** The instructions that can affect these qubits or a reported bit. A rotation left out costs nothing. */
export function relevantInstructions(
  circuit: Circuit,
  instructions: readonly Instruction[],
  qubits: Iterable<number>,
): readonly Instruction[] {
  // A loop that never ends must fail the run, whatever it acts on.
  if (someInstruction(instructions, ({ kind }) => kind === 'while')) return instructions;
  return lightCone({ ...circuit, instructions }, qubits, new Array(circuit.numClbits).keys()).instructions;
}

export interface Walk {
  readonly instructions: readonly Instruction[];
  readonly signal: AbortSignal | undefined;
  /** Without these every branch is visited, and its share is its probability. */
  readonly sampling?: { readonly shots: number; readonly random: Random };
}

/** Calls `visit` with the final state of each branch, and returns the qubits of the largest table of amplitudes. */
export async function visitBranches(
  { engine, angleTolerance }: Method,
  { circuit, readout }: Prepared,
  { instructions, signal, sampling }: Walk,
  visit: (state: ExtendedState, bits: Uint8Array, share: number) => void | Promise<void>,
): Promise<number> {
  const ledger = new Ledger(engine.maxBytes);
  const lowering = new Lowering(angleTolerance);
  const shared = { lowering, lowered: new WeakMap(), pause: createPause(signal), spareBytes: engine.maxBytes / 2 };
  const create = (): Branch => new Branch(new ExtendedState(new Tableau(engine, circuit.numQubits), ledger), shared);
  const program = branchProgram(instructions, circuit.numClbits + circuit.numScratchBits);
  await walkBranches(program, { create, readout, signal, ...sampling }, ({ state }, bits, share) =>
    visit(state, bits, share),
  );
  return ledger.widest;
}
