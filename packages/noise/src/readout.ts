import type { Counts, Measure, Random, ReadoutError } from '@q/core';
import { randomBinomial } from '@q/core/internal';

/** The chance that a qubit found in `outcome` is recorded as the other value. */
export function misreadChance(error: ReadoutError | undefined, outcome: number): number {
  return error === undefined ? 0 : outcome ? error.zeroGivenOne : error.oneGivenZero;
}

/**
 * Passes ideal counts through the readout errors of the final `measurements`, which write distinct bits. `readout` goes
 * by qubit, as `applyNoise` returns it. The cost follows the number of distinct outcomes, not of shots.
 */
export function misreadCounts(
  counts: Counts,
  measurements: readonly Measure[],
  readout: readonly (ReadoutError | undefined)[],
  random: Random,
): Counts {
  const noisy = measurements.filter(({ qubits }) => readout[qubits[0]]);
  if (noisy.length === 0) return counts;
  const misread: Record<string, number> = {};
  const pending = Object.keys(counts)
    .sort()
    .map((bits) => ({ bits, shots: counts[bits]!, next: 0 }));
  for (let group = pending.pop(); group; group = pending.pop()) {
    const { bits } = group;
    let { shots } = group;
    for (let i = group.next; i < noisy.length && shots > 0; i++) {
      const { qubits, clbit } = noisy[i]!;
      const outcome = bits.charCodeAt(clbit) & 1;
      const chance = misreadChance(readout[qubits[0]], outcome);
      const flipped = shots === 1 ? Number(random.float() < chance) : randomBinomial(random, shots, chance);
      if (flipped === 0) continue;
      pending.push({ bits: bits.slice(0, clbit) + (1 - outcome) + bits.slice(clbit + 1), shots: flipped, next: i + 1 });
      shots -= flipped;
    }
    if (shots > 0) misread[bits] = (misread[bits] ?? 0) + shots;
  }
  return misread;
}
