import type { Instruction } from '@q/core';
import { joinAxes } from './axes.js';
import { disjointSets } from './disjoint-sets.js';
import type { Layout } from './layout.js';
import type { Prepared } from './prepare.js';
import { stepOf } from './steps.js';
import type { Step } from './steps.js';

/** Something that a fragment runs. With no instructions, it is one side of a cut gate. */
export interface Item {
  readonly segments: readonly number[];
  /** The circuit's qubits that `instructions` name, matching `segments`. */
  readonly qubits: readonly number[];
  readonly instructions: readonly Instruction[];
}

/** The order that the fragments' items must keep. Items that share an axis on each common qubit may swap. */
export interface Schedule {
  /** Gaps stand for the boundaries between runs of commuting items. */
  readonly items: readonly (Item | undefined)[];
  /** The items for the two operands of each cut gate, by the index of its step. */
  readonly sidesOf: ReadonlyMap<number, readonly number[]>;
  /** Whether the two items, with those tied to them, can run at one moment. */
  canTie(a: number, b: number): boolean;
  /** Makes `b` run at the moment that `a` does. */
  tie(a: number, b: number): void;
  /** Every item in a valid order, as close to the circuit's as can be. Of tied items, only the first is listed. */
  order(): number[];
}

export function scheduleOf({ steps }: Prepared, { segmentsOf, cutGates }: Layout): Schedule {
  const items: (Item | undefined)[] = [];
  const earlier: number[][] = [];
  const runs = new Map<number, { axis: string; members: number[]; boundary?: number }>();
  const add = (item: Item, axes: string): number => {
    const joinedRuns = item.segments.map((segment, j) => {
      const run = runs.get(segment);
      // A barrier joins the run before it, so that it keeps no gates from being cut jointly.
      const axis = item.instructions[0]?.kind === 'barrier' && run ? run.axis : axes[j] === 'I' ? '*' : axes[j]!;
      if (run?.axis === axis && axis !== '*') return run;
      if (run) earlier[items.push(undefined) - 1] = run.members;
      return runs.set(segment, { axis, members: [], boundary: run && items.length - 1 }).get(segment)!;
    });
    const index = items.push(item) - 1;
    earlier[index] = joinedRuns.flatMap(({ boundary }) => boundary ?? []);
    for (const { members } of joinedRuns) members.push(index);
    return index;
  };

  const sidesOf = new Map<number, number[]>(cutGates.map((index) => [index, []]));
  steps.forEach((step, index) => {
    const segmentOf = (qubit: number): number => segmentsOf[index]![step.qubits.indexOf(qubit)]!;
    const addStep = ({ qubits, instructions, axes }: Step): number =>
      add({ qubits, instructions, segments: qubits.map(segmentOf) }, axes);
    if (!sidesOf.has(index)) return void addStep(step);
    const { before, terms, after } = step.interaction!;
    before.map(stepOf).forEach(addStep);
    const sides = (['left', 'right'] as const).map((side, j) =>
      addStep({ qubits: [step.qubits[j]!], instructions: [], axes: terms.map((term) => term[side]).reduce(joinAxes) }),
    );
    sidesOf.set(index, sides);
    after.map(stepOf).forEach(addStep);
  });

  const tied = disjointSets();
  /** Disjoint ranges of items that ties span. Only within one can an item depend on a later one. */
  let spans: (readonly [first: number, last: number])[] = [];
  const dependsOn = (from: number, target: number): boolean => {
    const floor = spans.findLast(([first, last]) => first <= target && target <= last)?.[0] ?? target;
    const seen = new Set([from]);
    for (const item of seen) {
      if (item === target) return true;
      if (item >= floor) for (const other of earlier[item]!) seen.add(tied.find(other));
    }
    return false;
  };
  return {
    items,
    sidesOf,
    canTie: (a, b) => !dependsOn(b, a) && !dependsOn(a, b),
    tie(a, b) {
      earlier[a] = [...earlier[a]!, ...earlier[b]!];
      tied.union(a, b);
      const isApart = ([first, last]: (typeof spans)[number]): boolean =>
        last < Math.min(a, b) || first > Math.max(a, b);
      const ends = [a, b, ...spans.filter((span) => !isApart(span)).flat()];
      spans = [...spans.filter(isApart), [Math.min(...ends), Math.max(...ends)]];
    },
    order: () => dependencyOrder(items.keys(), (item) => earlier[item]!, tied.find),
  };
}

/** The `goals` in their order, each after all that it needs. `alias` renames a node wherever it is met. */
export function dependencyOrder(
  goals: Iterable<number>,
  needs: (node: number) => readonly number[],
  alias: (node: number) => number = (node) => node,
): number[] {
  const order = new Set<number>();
  const entered = new Set<number>();
  for (const goal of goals) {
    for (const stack = [alias(goal)]; stack.length > 0;) {
      const node = stack.at(-1)!;
      if (entered.has(node)) {
        order.add(stack.pop()!);
      } else {
        entered.add(node);
        for (const other of needs(node).toReversed()) if (!entered.has(alias(other))) stack.push(alias(other));
      }
    }
  }
  return [...order];
}
