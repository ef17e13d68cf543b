import { probabilities } from '@q/core';
import type { Counts } from '@q/core';
import { createPause } from '@q/core/internal';
import type { BitErrors } from './bit-errors.js';

/** This many of the most frequent outcomes take a term from every other outcome. */
const EXACT_OUTCOMES = 64;

/** The rest take terms from the outcomes that differ from them in at most this many bits. */
const NEAR = 3;

/** Bits are dealt into one group more than that, so that two near outcomes agree on a whole group. */
const GROUPS = NEAR + 1;

/** Each outcome as words, group by group. Bit i is at place ⌊i / GROUPS⌋ of group i mod GROUPS. */
function pack(outcomes: readonly string[], perGroup: number): Int32Array {
  const words = new Int32Array(outcomes.length * GROUPS * perGroup);
  outcomes.forEach((bits, i) => {
    for (let clbit = 0; clbit < bits.length; clbit++) {
      const place = Math.floor(clbit / GROUPS);
      if (bits[clbit] === '1') words[(i * GROUPS + (clbit % GROUPS)) * perGroup + (place >> 5)]! |= 1 << (place & 31);
    }
  });
  return words;
}

/**
 * The entries of the exactly corrected distribution at the outcomes that were seen. The inverse of the readout errors is
 * a product over bits, so each entry is a sum over the seen outcomes, and the cost follows their number and not 2^width.
 * The entries left out are mostly negative, so these sum to more than 1.
 */
export async function invertOnObserved(
  counts: Counts,
  errors: BitErrors,
  signal?: AbortSignal,
): Promise<Record<string, number>> {
  const pause = createPause(signal);
  const observed = probabilities(counts);
  const outcomes = Object.keys(observed).sort((a, b) => observed[b]! - observed[a]! || (a < b ? -1 : 1));
  const perGroup = Math.ceil(errors.length / GROUPS / 32);
  const words = pack(outcomes, perGroup);
  // For each bit and the value that was read: the inverse's entry for keeping it, and for flipping it relative to that.
  const keeps: number[] = [];
  const flips: number[] = [];
  for (const error of errors) {
    const { oneGivenZero: up = 0, zeroGivenOne: down = 0 } = error ?? {};
    // A qubit that always misreads one value has a zero there, for which the ratio needs a tiny stand-in.
    const [stayZero, stayOne] = [1 - down || Number.EPSILON, 1 - up || Number.EPSILON];
    keeps.push(stayZero / (1 - up - down), stayOne / (1 - up - down));
    flips.push(-up / stayZero, -down / stayOne);
  }
  const own = Float64Array.from(outcomes, (bits) => {
    let weight = observed[bits]!;
    for (let clbit = 0; clbit < bits.length; clbit++) weight *= keeps[2 * clbit + (bits.charCodeAt(clbit) & 1)]!;
    return weight;
  });

  /** What outcome `from` adds to outcome `to`: nothing if they are farther apart than `limit`, or agree before `group`. */
  const term = (to: number, from: number, limit: number, group: number): number => {
    let weight = own[from]!;
    for (let g = 0, distance = 0; g < GROUPS; g++) {
      const before = distance;
      for (let w = 0; w < perGroup; w++) {
        const read = words[(from * GROUPS + g) * perGroup + w]!;
        for (let rest = read ^ words[(to * GROUPS + g) * perGroup + w]!; rest !== 0; rest &= rest - 1) {
          if (++distance > limit) return 0;
          const place = 31 - Math.clz32(rest & -rest);
          weight *= flips[2 * ((32 * w + place) * GROUPS + g) + ((read >>> place) & 1)]!;
        }
      }
      if (g < group && distance === before) return 0;
    }
    return weight;
  };

  const quasi = own.slice();
  for (let to = 0; to < Math.min(EXACT_OUTCOMES, outcomes.length); to++) {
    for (let from = 0; from < outcomes.length; from++) if (from !== to) quasi[to]! += term(to, from, Infinity, 0);
    await pause();
  }
  for (let group = 0; group < GROUPS; group++) {
    const buckets = new Map<string, number[]>();
    for (let later = 0; later < outcomes.length; later++) {
      const start = (later * GROUPS + group) * perGroup;
      const key = words.subarray(start, start + perGroup).join();
      const bucket = buckets.get(key) ?? buckets.set(key, []).get(key)!;
      for (const earlier of later < EXACT_OUTCOMES ? [] : bucket) {
        quasi[later]! += term(later, earlier, NEAR, group);
        if (earlier >= EXACT_OUTCOMES) quasi[earlier]! += term(earlier, later, NEAR, group);
      }
      bucket.push(later);
      if (later % 256 === 0) await pause();
    }
  }
  return Object.fromEntries(outcomes.map((bits, i) => [bits, quasi[i]!]));
}
