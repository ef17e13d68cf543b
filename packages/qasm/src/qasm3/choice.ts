import { classicalRange, clbitsOf, clbitsWritten, ifBlock, rangeWidth } from '@q/circuit/internal';
import type { ClassicalExpression } from '@q/core';
import type { Flow } from './flow.js';
import { infix, integer, joined, known, prefix } from './values/integers.js';

/** More cases than this are put one after another, and not each in the `else` of the last. */
const MAX_NESTED = 16;

export interface Case {
  readonly values: readonly bigint[];
  readonly build: () => void;
}

/** Builds the case that holds the subject's value, or every case if measurements decide it. No value is in two cases. */
export function choose(flow: Flow, subject: ClassicalExpression, cases: readonly Case[], otherwise: () => void): void {
  const value = known(subject);
  if (value !== undefined) return (cases.find(({ values }) => values.includes(value))?.build ?? otherwise)();
  const [fallback, ...bodies] = flow.alternatives([otherwise, ...cases.map(({ build }) => build)]);
  const matches = (held: ClassicalExpression, values: readonly bigint[]): ClassicalExpression =>
    joined(
      '||',
      values.map((each) => infix('==', held, integer(each))),
    );
  flow.grow(cases.length);
  if (cases.length <= MAX_NESTED) {
    const nested = cases.reduceRight(
      (rest, { values }, i) => [ifBlock(matches(subject, values), bodies[i]!, rest)],
      fallback!,
    );
    return nested.forEach((instruction) => flow.emit(instruction, 0));
  }
  const read = new Set(clbitsOf(subject));
  const range = classicalRange(subject);
  const mayChange = bodies.flat().some((instruction) => clbitsWritten(instruction).some((clbit) => read.has(clbit)));
  const held: ClassicalExpression = mayChange
    ? { kind: 'bits', clbits: flow.copy(subject, rangeWidth(range)), signed: range[0] < 0n }
    : subject;
  cases.forEach(({ values }, i) => flow.emit(ifBlock(matches(held, values), bodies[i]!), 0));
  if (fallback!.length > 0)
    flow.emit(
      ifBlock(
        prefix(
          '!',
          matches(
            held,
            cases.flatMap(({ values }) => values),
          ),
        ),
        fallback!,
      ),
    );
}
