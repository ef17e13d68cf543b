import { evaluateClassical, ifBlock, whileBlock } from '@q/circuit/internal';
import type { ClassicalExpression, Instruction } from '@q/core';
import { QASM_LIMITS } from '../reading/limits.js';
import { widthCost } from '../reading/operands.js';
import { infix, integer, joined, known, prefix, unwrap } from './values/integers.js';
import { refuse } from './values/types.js';

/**
 * One bit of a variable. While its value is known it needs no place in the circuit. It gets a classical bit when a
 * measurement decides it, or when it is written under a condition that only the run can decide.
 */
export interface Bit {
  /** How many such conditions were open when it was declared. */
  readonly depth: number;
  known: 0 | 1 | undefined;
  clbit?: number;
  /** What its classical bit holds now, if that is known. */
  held?: 0 | 1;
  /** Whether the classical bit is kept up to date, because results report it. */
  isReported?: boolean;
}

/** The body of an `if` or a `while` that is being built. */
interface Frame {
  readonly instructions: Instruction[];
  readonly isLoop: boolean;
  /** Set when a loop writes a bit that its body may already have taken as known. */
  isStale: boolean;
}

/**
 * Collects a circuit's instructions while a program runs as far as it can without measurement results.
 *
 * A circuit has no jumps, so `break`, `continue`, `return` and `end` each set a flag, and what follows them is put under
 * the condition that no flag is set.
 */
export class Flow {
  /** How many classical bits have been handed out. */
  numBits = 0;
  /** How many instructions there are, with gate definitions expanded. */
  size = 0;
  /** The classical bits that are written once and then only read. */
  readonly copies = new Set<number>();
  /** The flag of a jump that has surely been taken. */
  private jumped: Bit | undefined;
  /** The flags of jumps that may have been taken. */
  private pending = new Set<Bit>();
  private readonly frames: Frame[] = [{ instructions: [], isLoop: false, isStale: false }];
  private steps = 0;
  private isDefining = false;

  get depth(): number {
    return this.frames.length - 1;
  }

  /** The list that instructions now go to. */
  get instructions(): Instruction[] {
    return this.frames[this.frames.length - 1]!.instructions;
  }

  get hasJumped(): boolean {
    return this.jumped !== undefined;
  }

  /** Whether a jump has, or may have, been taken. */
  get isDiverted(): boolean {
    return this.jumped !== undefined || this.pending.size > 0;
  }

  /** Whether a loop on measured bits has opened since that depth. */
  loopsSince(depth: number): boolean {
    return this.frames.some(({ isLoop }, i) => isLoop && i > depth);
  }

  /** Counts work, so that no program can keep the reader busy without end. */
  spend(steps: number): void {
    if ((this.steps += steps) > QASM_LIMITS.steps) {
      refuse(
        `Unrolling the program takes more than ${QASM_LIMITS.steps} steps. Does a loop never end?`,
        'LIMIT_EXCEEDED',
      );
    }
  }

  /** Counts instructions. A definition may be of any size until it is called. */
  grow(size: number): void {
    if ((this.size += size) > QASM_LIMITS.instructions && !this.isDefining) {
      refuse(`The program expands to more than ${QASM_LIMITS.instructions} instructions.`, 'LIMIT_EXCEEDED');
    }
  }

  emit(instruction: Instruction, size = 1): void {
    this.grow(size + widthCost(instruction.qubits.length));
    if (this.isDefining) this.spend(1);
    this.instructions.push(instruction);
  }

  /** Builds the body of a gate, which adds to the program's size only when it is called. */
  define(work: () => void): { body: Instruction[]; size: number } {
    const { size, isDefining } = this;
    [this.size, this.isDefining] = [1, true];
    try {
      return { body: this.inFrame(work).instructions, size: this.size };
    } finally {
      [this.size, this.isDefining] = [size, isDefining];
    }
  }

  newClbit(): number {
    if (this.numBits >= QASM_LIMITS.width)
      refuse(`A program is limited to ${QASM_LIMITS.width} bits.`, 'LIMIT_EXCEEDED');
    return this.numBits++;
  }

  newFlag(depth = this.depth): Bit {
    return { depth, known: 0 };
  }

  private place(bit: Bit): number {
    if (bit.clbit === undefined) {
      bit.clbit = this.newClbit();
      // In a loop, it still holds what the last round left.
      if (!this.frames.some(({ isLoop }, i) => isLoop && i <= bit.depth)) bit.held = 0;
    }
    return bit.clbit;
  }

  /** Stores the known values, before any condition that has opened since they were declared. Gives the classical bits. */
  settle(bits: readonly Bit[]): number[] {
    const clbits = bits.map((bit) => this.place(bit));
    const stale = bits.filter(({ known, held }) => known !== undefined && known !== held);
    for (const depth of new Set(stale.map((bit) => bit.depth))) {
      const group = stale.filter((bit) => bit.depth === depth);
      const assign = {
        kind: 'assign',
        qubits: [],
        clbits: group.map((bit) => bit.clbit!),
        value: valueOf(group),
      } as const;
      this.frames[Math.min(depth, this.depth)]!.instructions.push(assign);
      this.grow(1 + widthCost(group.length));
    }
    for (const bit of stale) bit.held = bit.known;
    return clbits;
  }

  read(bits: readonly Bit[]): ClassicalExpression {
    this.spend(widthCost(bits.length) >> 2);
    return bits.every((bit) => bit.known !== undefined) ? valueOf(bits) : { kind: 'bits', clbits: this.settle(bits) };
  }

  /** Gives the classical bits for an instruction to write, after which their values are unknown. */
  overwrite(bits: readonly Bit[]): number[] {
    const outer = bits.filter((bit) => bit.depth < this.depth && bit.known !== undefined);
    this.settle(outer);
    for (const depth of new Set(outer.map((bit) => bit.depth))) {
      for (const frame of this.frames.slice(depth + 1)) frame.isStale = true;
    }
    return bits.map((bit) => {
      const clbit = this.place(bit);
      bit.known = bit.held = undefined;
      return clbit;
    });
  }

  write(bits: readonly Bit[], expression: ClassicalExpression): void {
    if (bits.length === 0) return;
    this.spend(widthCost(bits.length) >> 2);
    const value = known(expression);
    if (value === undefined || bits.some((bit) => bit.depth < this.depth)) {
      const assign = {
        kind: 'assign',
        qubits: [],
        clbits: this.overwrite(bits),
        value: unwrap(expression, bits.length),
      } as const;
      return this.emit(assign, 1 + widthCost(bits.length));
    }
    digitsOf(value, bits.length).forEach((digit, i) => (bits[i]!.known = digit));
    this.settle(bits.filter((bit) => bit.isReported));
  }

  /** Copies the expression's low bits into new classical bits, which nothing else will write. */
  copy(value: ClassicalExpression, width: number): number[] {
    const clbits = Array.from({ length: width }, () => this.newClbit());
    this.emit({ kind: 'assign', qubits: [], clbits, value }, 1 + widthCost(width));
    for (const clbit of clbits) this.copies.add(clbit);
    return clbits;
  }

  private inFrame(work: () => void, isLoop = false): Frame & { readonly jumps: ReadonlySet<Bit> } {
    if (this.depth >= QASM_LIMITS.nesting) {
      refuse(`Conditions may nest ${QASM_LIMITS.nesting} deep at most.`, 'LIMIT_EXCEEDED');
    }
    const { pending } = this;
    const frame = { instructions: [], isLoop, isStale: false, jumps: (this.pending = new Set()) };
    this.frames.push(frame);
    try {
      work();
      if (this.jumped) frame.jumps.add(this.jumped);
      return frame;
    } finally {
      this.frames.pop();
      [this.pending, this.jumped] = [pending, undefined];
    }
  }

  /** Builds bodies of which the run takes at most one. */
  alternatives(works: readonly (() => void)[]): Instruction[][] {
    return works
      .map((work) => this.inFrame(work))
      .map(({ instructions, jumps }) => {
        for (const flag of jumps) this.pending.add(flag);
        return instructions;
      });
  }

  /** Runs `then` or `otherwise` if the condition is known, and else puts both in the circuit. */
  branch(condition: ClassicalExpression, then: () => void, otherwise: () => void = () => {}): void {
    if (condition.kind === 'integer') return condition.value === 0n ? otherwise() : then();
    const [body, elseBody] = this.alternatives([then, otherwise]) as [Instruction[], Instruction[]];
    if (body.length > 0) this.emit(ifBlock(condition, body, elseBody));
    else if (elseBody.length > 0) this.emit(ifBlock(prefix('!', condition), elseBody));
  }

  /** Puts a loop in the circuit. `round` builds its body and returns its condition; it may be called more than once. */
  loop(round: () => ClassicalExpression, maxIterations: number): void {
    for (;;) {
      const { size } = this;
      let condition = integer(1);
      const { instructions, isStale, jumps } = this.inFrame(() => (condition = round()), true);
      if (isStale) {
        this.size = size;
        continue;
      }
      for (const flag of jumps) this.pending.add(flag);
      return this.emit(whileBlock(infix('&&', this.noJump(), condition), instructions, maxIterations));
    }
  }

  /** Makes any shot that gets here fail, as a loop that cannot end does. */
  trap(): void {
    this.emit(whileBlock(integer(1), [], 1));
  }

  private noJump(): ClassicalExpression {
    return prefix('!', joined('||', [integer(0), ...[...this.pending].map((flag) => this.read([flag]))]));
  }

  jump(flag: Bit): void {
    if (flag.depth < this.depth) this.write([flag], integer(1));
    this.jumped = flag;
  }

  /** Marks the place that jumps with this flag go to. */
  land(flag: Bit): void {
    if (this.jumped === flag) this.jumped = undefined;
    this.pending.delete(flag);
  }

  /** Runs `step` for 0 to `count` − 1, as long as no jump has been taken. */
  sequence(count: number, step: (i: number) => void): void {
    for (let i = 0; i < count && !this.jumped;) {
      if (this.pending.size === 0) step(i++);
      else {
        this.branch(this.noJump(), () => {
          while (i < count && !this.isDiverted) step(i++);
        });
      }
    }
  }
}

/** The low `width` bits of a number, the least significant first. */
export function digitsOf(value: bigint, width: number): (0 | 1)[] {
  const digits = BigInt.asUintN(width, value).toString(2);
  return Array.from({ length: width }, (_, i) => (digits[digits.length - 1 - i] === '1' ? 1 : 0));
}

function valueOf(bits: readonly Bit[]): ClassicalExpression {
  return integer(
    evaluateClassical(
      { kind: 'bits', clbits: [...bits.keys()] },
      bits.map((bit) => bit.known!),
    ),
  );
}
