import { totalShots } from '@q/core';
import type { Counts, Random } from '@q/core';
import { randomMultinomial } from '@q/core/internal';
import type { Samples } from './shotwise-policy.js';

/** It leaves the error bar itself uncertain by 5%. */
const REPLICAS = 200;

/** The standard error of a value that a user's code computes, found by drawing every backend's shots again. */
export async function bootstrapError(
  samples: Samples,
  valueOf: (samples: Samples) => Promise<number>,
  random: Random,
): Promise<number> {
  const redraw = (counts: Counts): Counts => {
    const drawn = randomMultinomial(random, Math.round(totalShots(counts)), Object.values(counts));
    return Object.fromEntries(Object.keys(counts).map((bits, i) => [bits, drawn[i]!]));
  };
  const values: number[] = [];
  while (values.length < REPLICAS) {
    values.push(await valueOf(samples.map((sample) => sample.map((counts) => counts && redraw(counts)))));
  }
  const mean = values.reduce((a, b) => a + b) / REPLICAS;
  return Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (REPLICAS - 1));
}
