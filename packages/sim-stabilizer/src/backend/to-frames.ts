import { isOperation } from '@q/circuit';
import { isDirective } from '@q/circuit/internal';
import { isQError } from '@q/core';
import type { Assign, ChannelInstruction, Circuit, If, Instruction, Measure, Operation, ReadoutError } from '@q/core';
import { appendQuarterTurns } from '../clifford/gates.js';
import { Lowering } from '../clifford/lower.js';
import type { Step } from '../clifford/lower.js';
import { GATE_CODE, GATE_SHIFT, Y, Z } from '../program/opcodes.js';
import { pauliTarget, trailingGates } from '../program/operations.js';
import type { Errors, Op } from '../program/operations.js';
import { isConstant, not, RecordLogic } from './record-logic.js';
import type { Bit } from './record-logic.js';

/** A circuit whose shots differ from one another by Pauli gates alone, so that frames can follow them. */
export interface FrameCircuit {
  readonly ops: readonly Op[];
  /** Each reported bit at the end. */
  readonly clbits: readonly Bit[];
  readonly error: number;
}

/** Each method adds an instruction that runs where `guard` is 1, and says whether frames can follow it. */
class Translation {
  readonly ops: Op[] = [];
  readonly logic = new RecordLogic(this.ops);

  constructor(
    readonly clbits: Int32Array,
    readonly lowering: Lowering,
    private readonly readout: readonly (ReadoutError | undefined)[],
  ) {}

  addAll(instructions: readonly Instruction[], guard: Bit): boolean {
    for (const instruction of instructions) if (!this.add(instruction, guard)) return false;
    return true;
  }

  private add(instruction: Instruction, guard: Bit): boolean {
    if (isOperation(instruction)) {
      if (guard !== 1) return this.addFeedback(instruction, guard);
      this.lowering.lower(instruction, this.ops);
      return this.lowering.rotations === 0;
    }
    if (instruction.kind === 'if') return this.addIf(instruction, guard);
    if (instruction.kind === 'assign') return this.addAssign(instruction, guard);
    if (isDirective(instruction)) return true;
    if (instruction.kind === 'channel') return this.addNoise(instruction, guard);
    if (guard !== 1 || instruction.kind === 'while') return false;
    if (instruction.kind === 'measure') this.addMeasure(instruction);
    else this.ops.push({ kind: 'reset', targets: [pauliTarget(instruction.qubits[0]!, Z)] });
    return true;
  }

  private addMeasure({ qubits: [qubit], clbit }: Measure): void {
    const { ops, logic } = this;
    const last = ops.at(-1);
    if (last?.kind === 'measure') last.targets.push(pauliTarget(qubit, Z));
    else ops.push({ kind: 'measure', targets: [pauliTarget(qubit, Z)], thenReset: false });
    const result = logic.next();
    const { oneGivenZero = 0, zeroGivenOne = 0 } = this.readout[qubit] ?? {};
    const misread =
      oneGivenZero === zeroGivenOne
        ? [logic.coin(oneGivenZero)]
        : [logic.all([not(result), logic.coin(oneGivenZero)]), logic.all([result, logic.coin(zeroGivenOne)])];
    this.clbits[clbit] = logic.parity(result, ...misread);
  }

  private addNoise({ channel, qubits }: ChannelInstruction, guard: Bit): boolean {
    const errors = this.lowering.errorsOf(channel);
    if (!errors) return false;
    const last = this.ops.at(-1);
    if (guard !== 1) this.addGuardedErrors(errors, qubits, guard);
    else if (last?.kind === 'noise' && last.errors === errors) last.sites.push(qubits);
    else this.ops.push({ kind: 'noise', errors, sites: [qubits], flipsRecord: false });
    return true;
  }

  /** Tosses a coin for each error in turn, with its chance given that no earlier one has struck. */
  private addGuardedErrors({ chance, choices, weights }: Errors, qubits: readonly number[], guard: Bit): void {
    const { logic } = this;
    let left = 1;
    for (let i = 0; i < choices.length && guard !== 0; i++) {
      const probability = chance * weights[i]!;
      const struck = logic.all([guard, logic.coin(probability < left ? probability / left : 1)]);
      this.addPaulis(
        qubits.map((qubit, j) => pauliTarget(qubit, choices[i]![j]!)),
        struck,
      );
      guard = logic.parity(guard, struck);
      left -= probability;
    }
  }

  private addFeedback(operation: Operation, guard: Bit): boolean {
    const steps: Step[] = [];
    this.lowering.lower(operation, steps);
    if (this.lowering.rotations > 0) return false;
    const gates = steps.flatMap((step) => ('words' in step ? step.words : [])).filter((_, i) => i % 2 === 0);
    if (gates.some((gate) => (gate & GATE_CODE) > Y)) return false;
    this.addPaulis(
      gates.map((gate) => pauliTarget(gate >> GATE_SHIFT, gate & Y)),
      guard,
    );
    return true;
  }

  private addPaulis(targets: readonly number[], guard: Bit): void {
    if (guard & 1) appendQuarterTurns(trailingGates(this.ops), targets, 2);
    if (!isConstant(guard)) this.ops.push({ kind: 'feedback', lookback: this.logic.lookback(guard), targets });
  }

  private addIf({ condition, body, elseBody }: If, guard: Bit): boolean {
    const { logic } = this;
    const value = logic.evaluate(condition, this.clbits);
    if (!value) return false;
    const holds = logic.any(value);
    if (!this.addAll(body, logic.all([guard, holds]))) return false;
    return elseBody.length === 0 || this.addAll(elseBody, logic.all([guard, not(holds)]));
  }

  private addAssign({ clbits, value }: Assign, guard: Bit): boolean {
    const { logic } = this;
    const bits = logic.evaluate(value, this.clbits);
    if (!bits) return false;
    clbits.forEach((clbit, i) => {
      const [old, bit] = [this.clbits[clbit]!, bits[i] ?? 0];
      this.clbits[clbit] = guard === 1 ? bit : logic.parity(old, logic.all([guard, logic.parity(old, bit)]));
    });
    return true;
  }
}

/**
 * Translates a Clifford circuit with Pauli noise, whose conditions are logic on bits and apply only Pauli gates. With
 * `report`, its last operation makes a detector of each reported bit. Any other circuit gives `undefined`.
 */
export function toFrames(
  { instructions, numClbits, numScratchBits }: Circuit,
  readout: readonly (ReadoutError | undefined)[],
  { angleTolerance, report }: { readonly angleTolerance?: number | undefined; readonly report: boolean },
): FrameCircuit | undefined {
  const lowering = new Lowering(angleTolerance);
  const translation = new Translation(new Int32Array(numClbits + numScratchBits), lowering, readout);
  try {
    if (!translation.addAll(instructions, 1)) return undefined;
  } catch (error) {
    if (isQError(error, 'UNSUPPORTED')) return undefined;
    throw error;
  }
  const { ops, logic } = translation;
  const clbits = Array.from(translation.clbits.subarray(0, numClbits));
  if (report) {
    ops.push({ kind: 'detectors', lookbacks: clbits.map((bit) => (isConstant(bit) ? [] : [logic.lookback(bit)])) });
  }
  return { ops, clbits, error: lowering.error };
}
