import { setTimeout } from 'node:timers/promises';
import type { Circuit } from '@q/core';
import { native } from '@q/native';
import type { KernelOptions } from '@q/sim-statevector';
import type { Contender, Timed } from '../../bench.js';

export const THREADS = 2;

export type Kernels = 'native float32' | 'native float64' | 'WebAssembly float64';

export function optionsFor(kernels: Kernels): KernelOptions {
  const accelerator = kernels.startsWith('native') ? native() : undefined;
  return { threads: THREADS, float32: kernels.endsWith('32'), accelerator };
}

/** The circuit as `bench_statevector.py` takes it. */
export function forPeer({ numQubits, instructions }: Circuit): { n: number; gates: object[] } {
  const gates = instructions.map((step) =>
    step.kind === 'unitary'
      ? { name: 'unitary', qubits: step.qubits, re: [...step.matrix.re], im: [...step.matrix.im] }
      : step,
  );
  return { n: numQubits, gates };
}

/** Times `work`. It forces no collection first, since that also discards the optimised code of an idle planner. */
export async function timedWarm<Answer>(work: () => Promise<Answer>): Promise<Timed<Answer>> {
  // A peer's OpenMP threads spin for some milliseconds after its run.
  await setTimeout(25);
  const start = performance.now();
  const answer = await work();
  return { seconds: (performance.now() - start) / 1000, answer };
}

/** Lets several rows race one peer. Each row is given the `runs` made so far, and only then makes more. */
export function sharedRuns<Answer>(peer: Contender<Answer>, runs: Timed<Answer>[] = []): () => Contender<Answer> {
  return () => {
    let round = 0;
    return async () => (runs[round++] ??= await peer());
  };
}

export function within(tolerance: number): (ours: number[], theirs: number[]) => boolean {
  return (ours, theirs) => ours.length === theirs.length && ours.every((x, i) => Math.abs(x - theirs[i]!) < tolerance);
}
