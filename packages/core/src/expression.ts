/** A reader of tokens, which stands at the next one. */
export interface Tokens {
  /** Its text; a string keeps its quotes. */
  readonly token: string;
  /** Its offset in the source. */
  readonly start: number;
  /** Moves on, and returns the token that it passed. */
  next(): string;
  /** Passes this token, or fails. */
  expect(token: string): unknown;
  /** These bracket each level of nesting. The reader fails when there are too many. */
  enter(): void;
  leave(): void;
}

/** A language of expressions, and what to make of its parts. `start` is the offset at which a part begins. */
export interface Grammar<Value, Reader extends Tokens> {
  /** How tightly the token binds as an infix operator, or 0 if it is none. */
  strength(token: string): number;
  /** The prefix operators. */
  readonly prefixes: readonly string[];
  primary(tokens: Reader): Value;
  prefix(op: string, operand: Value, tokens: Reader, start: number): Value;
  /** `at` is the offset of the operator. */
  infix(op: string, left: Value, right: Value, tokens: Reader, start: number, at: number): Value;
}

/** A power binds tighter than a prefix operator, and groups from the right. */
const POWER = 12;

const STRENGTHS = /* @__PURE__ */ new Map(
  // prettier-ignore
  /* @__PURE__ */ Object.entries({
    '||': 1, '&&': 2, '|': 3, '^': 4, '&': 5, '==': 6, '!=': 6, '<': 7, '<=': 7, '>': 7, '>=': 7,
    '<<': 8, '>>': 8, '+': 9, '-': 9, '*': 10, '/': 10, '%': 10, '**': POWER,
  }),
);

/** The precedence of OpenQASM 3, which is that of C with `**` added. */
export function operatorStrength(token: string): number {
  return STRENGTHS.get(token) ?? 0;
}

/** The precedence of real arithmetic, in which `^` is a power too. */
export function arithmeticStrength(token: string): number {
  if (token === '+' || token === '-' || token === '*' || token === '/') return operatorStrength(token);
  return token === '^' || token === '**' ? POWER : 0;
}

/** Reads an expression by precedence climbing, up to the first operator weaker than `weakest`. */
export function readExpression<Value, Reader extends Tokens>(
  tokens: Reader,
  grammar: Grammar<Value, Reader>,
  weakest = 1,
): Value {
  tokens.enter();
  const { start } = tokens;
  let value = grammar.prefixes.includes(tokens.token)
    ? grammar.prefix(tokens.next(), readExpression(tokens, grammar, POWER), tokens, start)
    : grammar.primary(tokens);
  for (let strength; (strength = grammar.strength(tokens.token)) >= weakest;) {
    const at = tokens.start;
    const op = tokens.next();
    const right = readExpression(tokens, grammar, Math.min(strength + 1, POWER));
    value = grammar.infix(op, value, right, tokens, start, at);
  }
  tokens.leave();
  return value;
}

/** Reads `( expression )`. */
export function readBracketed<Value, Reader extends Tokens>(tokens: Reader, grammar: Grammar<Value, Reader>): Value {
  tokens.expect('(');
  const value = readExpression(tokens, grammar);
  tokens.expect(')');
  return value;
}
