import { plural } from '@q/core/internal';
import type { CutPlan } from '../types.js';

/** The wires and gates that are cut, however they are bundled. */
export function countCuts({ cuts }: Pick<CutPlan, 'cuts'>): number {
  return cuts.reduce((sum, { count }) => sum + count, 0);
}

/** `3 cuts of gamma 27`, for a message. */
export function describeCuts(plan: CutPlan): string {
  return `${plural(countCuts(plan), 'cut')} of gamma ${rounded(plan.gamma, 3)}`;
}

/** A figure for a message: `27`, `1.52`, `5.95e+8`. */
export function rounded(value: number, digits: number): string {
  if (value === Infinity) return '>1e+308';
  return value < 1e6 ? String(Number(value.toPrecision(digits))) : value.toPrecision(Math.min(digits, 3));
}

/** `0-3, 7` for 0, 1, 2, 3, 7. */
function ranges(numbers: readonly number[]): string {
  const sorted = [...new Set(numbers)].sort((a, b) => a - b);
  const firsts = sorted.filter((n, i) => sorted[i - 1] !== n - 1);
  const lasts = sorted.filter((n, i) => sorted[i + 1] !== n + 1);
  return firsts.map((first, i) => (first === lasts[i] ? `${first}` : `${first}-${lasts[i]}`)).join(', ');
}

/** The plan in words: a line for each fragment, one for each cut, and one for the gamma. */
export function describeCutPlan({ fragments, cuts, gamma, proven }: CutPlan): string[] {
  return [
    ...fragments.map(({ qubits, wires }, i) => `Fragment ${i}: ${plural(qubits, 'qubit')} (${ranges(wires)})`),
    ...cuts.map((cut, i) => {
      const [from, to] = cut.fragments.map((fragment, side) => {
        const { ends, wires } = fragments[fragment]!;
        return ranges(ends.find((end) => end.cut === i && end.side === side)!.qubits.map((qubit) => wires[qubit]!));
      });
      const [a, b] = cut.fragments;
      const place =
        cut.kind === 'wire'
          ? `(${from}) from fragment ${a} to ${b}`
          : `between fragments ${a} (${from}) and ${b} (${to})`;
      return `Cut ${i}: ${plural(cut.count, cut.kind)} ${place}, gamma ${rounded(cut.gamma, 5)}`;
    }),
    `Gamma ${rounded(gamma, 5)}${proven ? ', the proven minimum' : ''}`,
  ];
}
