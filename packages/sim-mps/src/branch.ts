import { GATES } from '@q/circuit';
import type { Bindings } from '@q/circuit';
import type { BranchState, ChanceInstruction } from '@q/circuit/internal';
import type { Matrix, Operation } from '@q/core';
import { rowWeights } from './blocks.js';
import type { Chain } from './chain.js';
import { applyGates, fuse } from './gates.js';
import type { Gate } from './gates.js';
import { denseOperator, pauliMatrixOf, projector } from './operator.js';

/** What the branches of one run share. */
export interface RunContext {
  readonly bindings: Bindings | undefined;
  /** Awaited between splits. */
  readonly pause: () => Promise<void>;
  readonly fused: Map<readonly Operation[], Gate[]>;
}

/** Runs a generator to its end, and lets `pause` in between its steps. */
export async function drive<Result>(steps: Generator<void, Result>, pause: () => Promise<void>): Promise<Result> {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    await pause();
  }
}

/** One history of measurements and noise. Qubit i of an instruction is site i. */
export class Branch implements BranchState<Branch> {
  constructor(
    readonly chain: Chain,
    private readonly context: RunContext,
  ) {}

  async run(operations: readonly Operation[]): Promise<void> {
    const { bindings, pause, fused } = this.context;
    if (!fused.has(operations)) fused.set(operations, fuse(this.chain.engine, operations, bindings));
    await drive(applyGates(this.chain, fused.get(operations)!), pause);
  }

  outcomes(instruction: ChanceInstruction): readonly number[] {
    const { chain } = this;
    if (instruction.kind === 'channel') {
      const { channel, qubits } = instruction;
      if (channel.kind !== 'kraus') return channel.probabilities;
      return channel.operators.map((matrix) => chain.weightUnder(denseOperator(chain.engine, matrix, qubits)));
    }
    chain.moveCentre(instruction.qubits[0]);
    const chances = [0, 0];
    rowWeights(chain.sites[chain.centre]!).forEach((weight, row) => (chances[row & 1]! += weight));
    return chances;
  }

  async select(instruction: ChanceInstruction, outcome: number): Promise<void> {
    const { chain } = this;
    const { qubits } = instruction;
    const apply = (matrix: Matrix): Promise<void> =>
      drive(chain.apply(denseOperator(chain.engine, matrix, qubits)), this.context.pause);
    if (instruction.kind !== 'channel') {
      await apply(projector(outcome));
      if (instruction.kind === 'reset' && outcome === 1) chain.rotate(qubits[0]!, GATES.x.matrix());
      return;
    }
    const { channel } = instruction;
    if (channel.kind === 'kraus') await apply(channel.operators[outcome]!);
    else if (channel.kind === 'mixedUnitary') await apply(channel.unitaries[outcome]!);
    else {
      const letters = channel.paulis[outcome]!;
      qubits.forEach((qubit, i) => letters[i] !== 'I' && chain.rotate(qubit, pauliMatrixOf(letters[i]!)));
    }
  }

  fork(): Branch {
    return new Branch(this.chain.copy(), this.context);
  }

  dispose(): void {
    // The tensors are plain arrays, which the garbage collector frees.
  }
}
