import { isOperation } from '@q/circuit';
import { clbitsWritten } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { If, Instruction, While } from '@q/core';
import { ClassicalWriter } from './classical.js';
import { pointer } from './function-body.js';
import type { FunctionBody } from './function-body.js';
import { GateWriter } from './gates.js';

/** What a classical bit holds: an `i1`, or the number of a result that has not been read. */
export type BitValue = string | number;

/** Writes a circuit's instructions. Classical bits are values, joined by `phi` where branches meet. */
export class InstructionWriter {
  numResults = 0;
  private readonly body: FunctionBody;
  private readonly gates: GateWriter;
  private readonly classical: ClassicalWriter;
  /** The bits that have been written. */
  private readonly bits = new Map<number, BitValue>();

  constructor(body: FunctionBody) {
    this.body = body;
    this.gates = new GateWriter(body);
    this.classical = new ClassicalWriter(body, (clbit) => this.read(clbit));
  }

  valueOf(clbit: number): BitValue {
    return this.bits.get(clbit) ?? 'false';
  }

  /** The bit as an `i1`. */
  read(clbit: number): string {
    const value = this.valueOf(clbit);
    return typeof value === 'string' ? value : this.body.runtime('read_result', pointer('%Result*', value));
  }

  /** Measures into a result that nothing else writes, and gives its number. */
  measure(qubit: number): number {
    this.body.quantum('mz__body', [], [qubit], this.numResults);
    return this.numResults++;
  }

  write(instructions: readonly Instruction[], isInBlock = false): void {
    for (const instruction of instructions) {
      if (isOperation(instruction)) this.gates.write(instruction, isInBlock);
      else if (instruction.kind === 'measure') this.bits.set(instruction.clbit, this.measure(instruction.qubits[0]));
      else if (instruction.kind === 'reset') this.body.quantum('reset__body', [], instruction.qubits);
      else if (instruction.kind === 'if') this.conditional(instruction);
      else if (instruction.kind === 'while') this.loop(instruction);
      else if (instruction.kind === 'assign') {
        this.set(instruction.clbits, this.classical.bits(instruction.value, instruction.clbits.length));
      } else if (instruction.kind === 'delay' || instruction.kind === 'channel') {
        throw new QError('UNSUPPORTED', `QIR cannot express a ${instruction.kind}. Remove it from the circuit first.`);
      }
    }
  }

  private set(clbits: readonly number[], values: readonly BitValue[]): void {
    clbits.forEach((clbit, i) => this.bits.set(clbit, values[i]!));
  }

  private conditional(instruction: If): void {
    const { body } = this;
    const changed = [...new Set(clbitsWritten(instruction))];
    const before = changed.map((clbit) => this.valueOf(clbit));
    const [labels, join] = [[body.fresh('then'), body.fresh('else')] as const, body.fresh('join')];
    body.branch(this.classical.condition(instruction.condition), ...labels);
    const arms = [instruction.body, instruction.elseBody].map((arm, i) => {
      this.set(changed, before);
      body.begin(labels[i]!);
      this.write(arm, true);
      return { values: changed.map((clbit) => this.read(clbit)), end: body.jump(join) };
    });
    body.begin(join);
    this.set(
      changed,
      changed.map((_, i) =>
        body.value(`phi i1 ${arms.map(({ values, end }) => `[${values[i]}, %${end}]`).join(', ')}`),
      ),
    );
  }

  private loop(instruction: While): void {
    const { body } = this;
    body.hasLoops = true;
    body.integerTypes.add('i64');
    const changed = [...new Set(clbitsWritten(instruction))];
    const [head, round, done] = [body.fresh('loop'), body.fresh('round'), body.fresh('done')];
    const [initial, from] = [changed.map((clbit) => this.read(clbit)), body.jump(head)];
    body.begin(head);
    const firstPhi = body.lines.length;
    const carried = initial.map((value) => body.value(`phi i1 [${value}, %${from}]`));
    const count = body.value(`phi i64 [0, %${from}]`);
    this.set(changed, carried);
    body.branch(this.classical.condition(instruction.condition), round, done);
    body.begin(round);
    body.failIf(body.value(`icmp eq i64 ${count}, ${instruction.maxIterations}`));
    this.write(instruction.body, true);
    const next = [...changed.map((clbit) => this.read(clbit)), body.value(`add i64 ${count}, 1`)];
    const end = body.jump(head);
    next.forEach((value, i) => (body.lines[firstPhi + i] += `, [${value}, %${end}]`));
    body.begin(done);
    this.set(changed, carried);
  }
}
