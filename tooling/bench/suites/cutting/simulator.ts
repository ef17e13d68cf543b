import { createRandom, resolveSeed } from '@q/core';
import type { Backend, SampleResult } from '@q/core';
import { randomMultinomial } from '@q/core/internal';
import { statevector } from '@q/sim-statevector';

/** So many that their frequencies are the probabilities, to seven digits. */
const REFERENCE_SHOTS = 1e14;

/** An ideal sampler that simulates each distinct circuit once, for measuring errors over many runs. */
export function rememberingSimulator(): Backend {
  const simulator = statevector({ threads: 1 });
  const known = new Map<string, SampleResult>();
  const sample: Backend['sample'] = async (tasks, options) => {
    const random = createRandom(resolveSeed(options?.seed));
    const results: SampleResult[] = [];
    for (const { circuit, shots } of tasks) {
      const key = JSON.stringify(circuit.instructions);
      if (!known.has(key))
        known.set(key, (await simulator.sample([{ circuit, shots: REFERENCE_SHOTS }], { seed: 0 }))[0]!);
      const reference = known.get(key)!;
      const drawn = randomMultinomial(random, shots, Object.values(reference.counts));
      const entries = Object.keys(reference.counts).map((bits, i) => [bits, drawn[i]!] as const);
      results.push({ ...reference, shots, counts: Object.fromEntries(entries.filter(([, count]) => count > 0)) });
    }
    return results;
  };
  return { ...simulator, sample };
}
