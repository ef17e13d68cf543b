import { decompose } from '@q/circuit/internal';
import type { BranchState, ChanceInstruction } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Instruction, Operation } from '@q/core';
import type { Process } from '../blocks.js';
import type { Machine } from '../machine.js';
import type { Run } from '../method.js';
import { offsetsOf, planDensity } from './plan.js';
import type { DensityPlan, Endings, Layout } from './plan.js';
import { Tensor } from './tensor.js';

/** A channel on four qubits is a 256×256 matrix. */
export const MAX_CHANNEL_QUBITS = 4;

/** Gates become gates on two qubits at most. A measurement that nothing reads is complete dephasing. */
export function processesOf(instruction: Instruction): Process[] {
  const { kind, qubits } = instruction;
  if (kind === 'measure')
    return [{ kind: 'transfer', qubits, matrix: [1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1] }];
  if (kind === 'channel' && qubits.length > MAX_CHANNEL_QUBITS) {
    const message = `A density matrix takes channels on up to ${MAX_CHANNEL_QUBITS} qubits, not ${qubits.length}. Sample it with statevector().`;
    throw new QError('UNSUPPORTED', message);
  }
  if (kind === 'channel' || qubits.length <= 2) return [instruction as Process];
  return decompose(instruction as Operation, (part) => part.qubits.length <= 2) as Process[];
}

/** Runs a plan from the start, and reads the digits of `qubits`, the first lowest. */
export async function evaluate(
  machine: Machine,
  plan: DensityPlan,
  qubits: readonly number[],
  { bindings, pause }: Run,
): Promise<Float64Array> {
  const tensor = new Tensor(machine, plan.peakBits);
  try {
    await tensor.run(plan.steps, bindings, pause);
    return readDigits(tensor, plan.layout, qubits);
  } finally {
    tensor.dispose();
  }
}

function readDigits(tensor: Tensor, layout: Layout, qubits: readonly number[]): Float64Array {
  const bits = qubits.flatMap((qubit) => layout.get(qubit)!);
  const [low, high] = [offsetsOf(bits.slice(0, 12)), offsetsOf(bits.slice(12))];
  const numbers = tensor.numbers();
  const values = new Float64Array(low.length * high.length);
  for (let h = 0, i = 0; h < high.length; h++)
    for (let l = 0; l < low.length; l++) values[i++] = numbers[high[h]! + low[l]!]!;
  return values;
}

/** Does nothing, but brings a qubit into the tensor. */
export function mention(qubit: number): Process {
  return { kind: 'transfer', qubits: [qubit], matrix: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1] };
}

/** The density matrix of one history of measurements. Processes wait until a number is needed. */
export class DensityState implements BranchState<DensityState> {
  private waiting: Process[] = [];
  private layout: Layout = new Map();

  constructor(
    private readonly tensor: Tensor,
    private readonly context: Run,
  ) {}

  run(operations: readonly Operation[]): void {
    for (const operation of operations) for (const process of processesOf(operation)) this.waiting.push(process);
  }

  async outcomes({ kind, qubits }: ChanceInstruction): Promise<number[]> {
    if (kind !== 'measure') return [1];
    const [trace, , , z] = await this.read(qubits, () => undefined);
    return [Math.max(0, (1 + z! / trace!) / 2), Math.max(0, (1 - z! / trace!) / 2)];
  }

  select(instruction: ChanceInstruction, outcome: number, probability: number): void {
    const [a, b] = [0.5 / probability, (0.5 - outcome) / probability];
    const matrix = [a, 0, 0, b, 0, 0, 0, 0, 0, 0, 0, 0, b, 0, 0, a];
    const { kind, qubits } = instruction;
    this.waiting.push(
      ...(kind === 'measure' ? [{ kind: 'transfer' as const, qubits, matrix }] : processesOf(instruction)),
    );
  }

  /** Runs what waits, ends the qubits as `endingOf` says, and reads the digits of `qubits`. */
  async read(qubits: readonly number[], endingOf: Endings): Promise<Float64Array> {
    const plan = planDensity([...this.waiting, ...qubits.map(mention)], endingOf, this.layout);
    await this.tensor.run(plan.steps, this.context.bindings, this.context.pause);
    [this.waiting, this.layout] = [[], plan.layout];
    return readDigits(this.tensor, plan.layout, qubits);
  }

  fork(): DensityState | undefined {
    const tensor = this.tensor.fork();
    return (
      tensor &&
      Object.assign(new DensityState(tensor, this.context), { waiting: [...this.waiting], layout: this.layout })
    );
  }

  dispose(): void {
    this.tensor.dispose();
  }
}
