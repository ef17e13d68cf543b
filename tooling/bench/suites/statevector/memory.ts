import { spawnSync } from 'node:child_process';
import { expectationZ } from '@q/core';
import { formatBytes } from '@q/core/internal';
import { pauli } from '@q/ops';
import { statevector } from '@q/sim-statevector';
import type { Bench } from '../../bench.js';
import { optionsFor } from './shared.js';
import type { Kernels } from './shared.js';
import { brickwork } from './workloads.js';

const CASES: readonly (readonly [number, Kernels])[] = [
  [24, 'WebAssembly float64'],
  [27, 'WebAssembly float64'],
  [24, 'native float64'],
  [30, 'native float64'],
];

/** Samples four layers of brickwork, and checks the last qubit against the exact value from its light cone. */
async function measure(bench: Bench, name: string, n: number, kernels: Kernels): Promise<void> {
  const circuit = brickwork(n, 4);
  const backend = statevector(optionsFor(kernels));
  const start = performance.now();
  const [sampled] = await backend.sample([{ circuit, shots: 10_000 }], { seed: 1 });
  const seconds = (performance.now() - start) / 1000;
  const [exact] = await backend.estimate([{ circuit, observables: [pauli(`Z${n - 1}`)] }]);
  const error = expectationZ(sampled!.counts, [n - 1]) - exact!.estimates[0]!.value;
  if (!(Math.abs(error) < 0.05)) throw new Error(`${name}: the shots miss the exact value by ${error}.`);
  const state = 16 * 2 ** n;
  const peak = 1024 * process.resourceUsage().maxRSS;
  const figure = `${formatBytes(state)} + ${((peak - state) / 1e6).toFixed(0)} MB, in ${seconds.toPrecision(2)} s`;
  bench.report(name, figure, peak <= 1.15 * state + 150e6);
}

/** A process's peak never falls, so each case runs this suite again in a process of its own. */
export async function reportMemory(bench: Bench): Promise<void> {
  for (const [n, kernels] of CASES) {
    const name = `peak memory, ${n} qubits, ${kernels}`;
    if (process.env.Q_BENCH_MEMORY === name) await measure(bench, name, n, kernels);
    if (process.env.Q_BENCH_MEMORY || !bench.selected(name)) continue;
    const env = { ...process.env, Q_BENCH_MEMORY: name };
    const { status, stdout, stderr } = spawnSync(process.execPath, [process.argv[1]!], { env, encoding: 'utf8' });
    if (status !== 0) throw new Error(`${name} failed:\n${stderr}`);
    console.log(stdout.trimEnd().split('\n').at(-1));
  }
}
