import { isTruthValue, workingWidth } from '@q/circuit/internal';
import type { Assign, ClassicalExpression, Register } from '@q/core';
import { elementNames, registersByIndex } from '../writing/registers.js';
import { infix, integer } from './values/integers.js';

/** Writes conditions and assignments. A circuit's integers have no width, so they are cast to one that never overflows. */
export class ClassicalWriter {
  readonly clbitNames: readonly string[];
  private readonly registerOf: readonly Register[];

  constructor(registers: readonly Register[]) {
    this.clbitNames = elementNames(registers);
    this.registerOf = registersByIndex(registers);
  }

  /** The bits as a register or a part of one. Undefined if they are in several. */
  private slice(clbits: readonly number[]): string | undefined {
    const register = this.registerOf[clbits[0]!];
    if (!register || clbits.some((clbit) => this.registerOf[clbit] !== register)) return undefined;
    const indices = clbits.map((clbit) => clbit - register.start);
    if (indices.some((index, i) => index !== indices[0]! + i)) return `${register.name}[{${indices.join(', ')}}]`;
    return indices.length === register.size ? register.name : `${register.name}[${indices[0]}:${indices.at(-1)}]`;
  }

  private bits(clbits: readonly number[], signed: boolean, width: number): string {
    const slice = this.slice(clbits);
    if (slice) return `int[${width}](${signed ? 'int' : 'uint'}[${clbits.length}](${slice}))`;
    const weight = (i: number): bigint => (signed && i === clbits.length - 1 ? -1n : 1n) << BigInt(i);
    return `(${clbits.map((clbit, i) => `${weight(i)} * int[${width}](${this.clbitNames[clbit]})`).join(' + ') || '0'})`;
  }

  /** The expression as an integer that can be an operand. */
  private integer(expression: ClassicalExpression, width: number): string {
    if (isTruthValue(expression)) return `int[${width}](${this.condition(expression)})`;
    switch (expression.kind) {
      case 'integer':
        return expression.value < 0n ? `(${expression.value})` : `${expression.value}`;
      case 'bits':
        return this.bits(expression.clbits, expression.signed ?? false, width);
      case 'unary':
        return `(${expression.op}${this.integer(expression.operand, width)})`;
      case 'binary':
        return `(${this.integer(expression.left, width)} ${expression.op} ${this.integer(expression.right, width)})`;
    }
  }

  /** The expression as a `bool`. The simplest conditions take the forms that Qiskit reads. */
  condition(expression: ClassicalExpression): string {
    const operand = (part: ClassicalExpression): string => this.condition(part).replace(/^.* .*$/, '($&)');
    if (expression.kind === 'integer') return String(expression.value !== 0n);
    if (!isTruthValue(expression)) return `${this.integer(expression, workingWidth(expression))} != 0`;
    if (expression.kind === 'bits') return this.clbitNames[expression.clbits[0]!]!;
    if (expression.kind === 'unary') return `!${operand(expression.operand)}`;
    const { op, left, right } = expression;
    if (op === '&&' || op === '||') return `${operand(left)} ${op} ${operand(right)}`;
    const slice = left.kind === 'bits' && !left.signed && this.slice(left.clbits);
    if (slice && right.kind === 'integer' && right.value >> BigInt(left.clbits.length) === 0n) {
      if (op !== '==' && op !== '!=') return `uint[${left.clbits.length}](${slice}) ${op} ${right.value}`;
      if (left.clbits.length > 1) return `${slice} ${op} ${right.value}`;
      return `${(right.value === 1n) === (op === '==') ? '' : '!'}${this.condition(left)}`;
    }
    const width = workingWidth(expression);
    return `${this.integer(left, width)} ${op} ${this.integer(right, width)}`;
  }

  /** The statement's lines. `temporary` is a free name. */
  assignment({ clbits, value }: Assign, temporary: string): string[] {
    const size = clbits.length;
    if (size === 0) return [];
    if (size === 1) {
      const lowBit = isTruthValue(value) ? value : infix('&', value, integer(1));
      return [`${this.clbitNames[clbits[0]!]} = ${this.condition(lowBit)};`];
    }
    const target = this.slice(clbits);
    const copied = value.kind === 'bits' && value.clbits.length === size && this.slice(value.clbits);
    const source =
      value.kind === 'integer'
        ? `"${BigInt.asUintN(size, value.value).toString(2).padStart(size, '0')}"`
        : copied || `bit[${size}](uint[${size}](${this.integer(value, workingWidth(value))}))`;
    if (target) return [`${target} = ${source};`];
    const copies = clbits.map((clbit, i) => `  ${this.clbitNames[clbit]} = ${temporary}[${i}];`);
    return ['{', `  bit[${size}] ${temporary} = ${source};`, ...copies, '}'];
  }
}
