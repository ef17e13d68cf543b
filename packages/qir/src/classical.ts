import { classicalRange, isTruthValue, workingWidth } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { ClassicalExpression } from '@q/core';
import type { FunctionBody } from './function-body.js';

const COMPARISONS: Readonly<Record<string, string>> = {
  '==': 'eq',
  '!=': 'ne',
  '<': 'slt',
  '<=': 'sle',
  '>': 'sgt',
  '>=': 'sge',
};
const OPERATIONS: Readonly<Record<string, string>> = {
  '+': 'add',
  '-': 'sub',
  '*': 'mul',
  '&': 'and',
  '|': 'or',
  '^': 'xor',
};
/** A constant power is written out as products. */
const MAX_EXPONENT = 64n;

type Binary = ClassicalExpression & { readonly kind: 'binary' };

function mayFail(expression: ClassicalExpression): boolean {
  if (expression.kind === 'unary') return mayFail(expression.operand);
  if (expression.kind !== 'binary') return false;
  return ['/', '%', '<<', '>>', '**'].includes(expression.op) || mayFail(expression.left) || mayFail(expression.right);
}

/** Writes classical expressions: in `i1` where logic is enough, else in `i64`, or a wider type if that could overflow. */
export class ClassicalWriter {
  private readonly body: FunctionBody;
  private readonly readBit: (clbit: number) => string;

  constructor(body: FunctionBody, readBit: (clbit: number) => string) {
    this.body = body;
    this.readBit = readBit;
  }

  private widthFor(expression: ClassicalExpression): number {
    const width = 64 * Math.ceil(workingWidth(expression) / 64);
    this.body.integerTypes.add(`i${width}`);
    return width;
  }

  private not(value: string): string {
    return value === 'true' ? 'false' : value === 'false' ? 'true' : this.body.value(`xor i1 ${value}, true`);
  }

  /** An `i1` that is true if the expression is not zero. */
  condition(expression: ClassicalExpression): string {
    const { body } = this;
    if (expression.kind === 'integer') return String(expression.value !== 0n);
    if (!isTruthValue(expression)) {
      return this.condition({ kind: 'binary', op: '!=', left: expression, right: { kind: 'integer', value: 0n } });
    }
    if (expression.kind === 'bits') return this.readBit(expression.clbits[0]!);
    if (expression.kind === 'unary') return this.not(this.condition(expression.operand));
    const { op, left, right } = expression;
    if (op === '&&' || op === '||') return this.logical(expression);
    if ((op === '==' || op === '!=') && left.kind === 'bits' && !left.signed && right.kind === 'integer') {
      const matches = left.clbits.map((clbit, i) =>
        (right.value >> BigInt(i)) & 1n ? this.readBit(clbit) : this.not(this.readBit(clbit)),
      );
      const fits = right.value >> BigInt(matches.length) === 0n;
      const equal = fits
        ? matches.reduce((all, match) => (all === 'true' ? match : body.value(`and i1 ${all}, ${match}`)), 'true')
        : 'false';
      return op === '==' ? equal : this.not(equal);
    }
    const width = this.widthFor(expression);
    return body.value(`icmp ${COMPARISONS[op]} i${width} ${this.integer(left, width)}, ${this.integer(right, width)}`);
  }

  /** The right side is skipped by a branch only if evaluating it could fail. */
  private logical({ op, left, right }: Binary): string {
    const { body } = this;
    const first = this.condition(left);
    if (!mayFail(right)) return body.value(`${op === '&&' ? 'and' : 'or'} i1 ${first}, ${this.condition(right)}`);
    const [from, rest, join] = [body.block, body.fresh('rest'), body.fresh('join')];
    body.branch(first, op === '&&' ? rest : join, op === '&&' ? join : rest);
    body.begin(rest);
    const [second, end] = [this.condition(right), body.jump(join)];
    body.begin(join);
    return body.value(`phi i1 [${first}, %${from}], [${second}, %${end}]`);
  }

  /** The expression's `count` low bits, each an `i1`. */
  bits(expression: ClassicalExpression, count: number): string[] {
    const each = (bit: (i: number) => string): string[] => Array.from({ length: count }, (_, i) => bit(i));
    if (expression.kind === 'integer') return each((i) => String(((expression.value >> BigInt(i)) & 1n) === 1n));
    if (expression.kind === 'bits') {
      const read = expression.clbits.map((clbit) => this.readBit(clbit));
      return each((i) => read[i] ?? (expression.signed ? read.at(-1) : undefined) ?? 'false');
    }
    if (isTruthValue(expression)) return each((i) => (i === 0 ? this.condition(expression) : 'false'));
    const { body } = this;
    const width = this.widthFor(expression);
    const value = this.integer(expression, width);
    return each((i) =>
      body.value(`trunc i${width} ${body.value(`ashr i${width} ${value}, ${Math.min(i, width - 1)}`)} to i1`),
    );
  }

  private integer(expression: ClassicalExpression, width: number): string {
    const { body } = this;
    const type = `i${width}`;
    if (expression.kind === 'integer') return String(expression.value);
    if (isTruthValue(expression)) return body.value(`zext i1 ${this.condition(expression)} to ${type}`);
    if (expression.kind === 'binary') return this.arithmetic(expression, width);
    if (expression.kind === 'unary') {
      const operand = this.integer(expression.operand, width);
      return body.value(expression.op === '-' ? `sub ${type} 0, ${operand}` : `xor ${type} ${operand}, -1`);
    }
    return expression.clbits.reduce((sum, clbit, i, { length }) => {
      const bit = this.readBit(clbit);
      if (bit === 'false') return sum;
      const weight = (expression.signed && i === length - 1 ? -1n : 1n) << BigInt(i);
      return body.value(`or ${type} ${sum}, ${body.value(`select i1 ${bit}, ${type} ${weight}, ${type} 0`)}`);
    }, '0');
  }

  private arithmetic({ op, left, right }: Binary, width: number): string {
    const { body } = this;
    const type = `i${width}`;
    if (op === '**' && left.kind === 'integer' && left.value === 2n) {
      return this.arithmetic({ kind: 'binary', op: '<<', left: { kind: 'integer', value: 1n }, right }, width);
    }
    const [a, b] = [this.integer(left, width), this.integer(right, width)];
    const [low, high] = classicalRange(right);
    if (op === '/' || op === '%') {
      if (low <= 0n && high >= 0n) body.failIf(body.value(`icmp eq ${type} ${b}, 0`));
      return body.value(`${op === '/' ? 'sdiv' : 'srem'} ${type} ${a}, ${b}`);
    }
    if (op === '<<' || op === '>>') {
      if (low < 0n) body.failIf(body.value(`icmp slt ${type} ${b}, 0`));
      // LLVM leaves a shift by the type's width or more undefined.
      const limited = (): string =>
        body.value(`select i1 ${body.value(`icmp slt ${type} ${b}, ${width}`)}, ${type} ${b}, ${type} ${width - 1}`);
      return body.value(`${op === '<<' ? 'shl' : 'ashr'} ${type} ${a}, ${high < width ? b : limited()}`);
    }
    if (op !== '**') return body.value(`${OPERATIONS[op]} ${type} ${a}, ${b}`);
    if (low !== high || low < 0n || low > MAX_EXPONENT) {
      throw new QError(
        'UNSUPPORTED',
        `QIR cannot express a power, unless its base is 2 or its exponent a constant up to ${MAX_EXPONENT}.`,
      );
    }
    return Array<string>(Number(low))
      .fill(a)
      .reduce((product, factor) => body.value(`mul ${type} ${product}, ${factor}`), '1');
  }
}
