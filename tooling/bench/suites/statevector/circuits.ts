import { createRequire } from 'node:module';
import { createRandom } from '@q/core';
import type { Circuit, StandardGate } from '@q/core';
import { createDenseState } from '@q/sim-statevector';
import { geometricMean, timed } from '../../bench.js';
import type { Bench, Contender, Timed } from '../../bench.js';
import type { Peer } from '../../peer.js';
import { forPeer, optionsFor, sharedRuns, THREADS, timedWarm, within } from './shared.js';
import type { Kernels } from './shared.js';
import { brickwork, WORKLOADS } from './workloads.js';

/** A peer at one setting. */
interface Entrant {
  readonly label: string;
  readonly call: string;
  readonly setting: number;
}

const fused = (name: string, call: string, sizes: number[]): Entrant[] =>
  sizes.map((setting) => ({ label: `${name} (fusion ${setting || 'off'})`, call, setting }));

const SINGLE = fused('qsim', 'qsim', [2, 3, 4, 5, 6]);
const DOUBLE = [
  ...fused('Aer', 'aer', [0, 2, 3, 4, 5]),
  ...fused('Qulacs', 'qulacs_state', [0, 2, 3, 4]),
  { label: 'Qulacs (light optimizer)', call: 'qulacs_state', setting: 1 },
  { label: 'Lightning', call: 'lightning', setting: 0 },
];

/**
 * Every entrant tries the first size, and the `finalists` fastest go on to the next. The float64 peers take a minute or
 * more at 26 qubits, so they get fewer rounds.
 */
const SIZES = [
  { n: 20, finalists: 3, singleRounds: 15, doubleRounds: 3 },
  { n: 24, finalists: 1, singleRounds: 5, doubleRounds: 1 },
  { n: 26, finalists: 1, singleRounds: 3, doubleRounds: 1 },
];

function indicesFor(n: number): number[] {
  const random = createRandom(1, 'indices', n);
  return Array.from({ length: 16 }, () => random.int(2 ** n));
}

/** From nothing to some amplitudes of the final state, with no plan, memory or WebAssembly instance reused. */
function ours(circuit: Circuit, kernels: Kernels): Contender<number[]> {
  return () =>
    timedWarm(async () => {
      const state = createDenseState(circuit.numQubits, optionsFor(kernels));
      await state.run(circuit);
      const found = await Promise.all(indicesFor(circuit.numQubits).map((i) => state.amplitudes(i, i + 1)));
      await state.dispose();
      return found.flatMap(({ re, im }) => [re[0]!, im[0]!]);
    });
}

/** Untimed runs, in which V8 compiles the planner. */
async function warmUp(circuit: Circuit, kernels: Kernels): Promise<void> {
  for (let run = 0; run < 40; run++) await ours(circuit, kernels)();
}

export async function raceCircuits(bench: Bench, peer: Peer): Promise<void> {
  const wasmRatios: number[] = [];
  for (const [workload, make] of Object.entries(WORKLOADS)) {
    for (const float32 of [true, false]) {
      const nameOf = (n: number, kernels: Kernels): string => `${workload}, ${n} qubits, ${kernels}`;
      const rows: Kernels[] = float32 ? ['native float32'] : ['native float64', 'WebAssembly float64'];
      const last = SIZES.findLastIndex(({ n }) => rows.some((kernels) => bench.selected(nameOf(n, kernels))));
      if (last >= 0) await warmUp(make(20), rows[0]!);
      let entrants = float32 ? SINGLE : DOUBLE;
      for (const { n, finalists, singleRounds, doubleRounds } of SIZES.slice(0, last + 1)) {
        const circuit = make(n);
        const run = ({ call, setting }: Entrant): Promise<Timed<number[]>> =>
          peer.call(call, { ...forPeer(circuit), indices: indicesFor(n), setting, threads: THREADS });
        const trials: (Timed<number[]> & { entrant: Entrant })[] = [];
        for (const entrant of entrants) trials.push({ entrant, ...(await run(entrant)) });
        trials.sort((a, b) => a.seconds - b.seconds);
        const contenders = trials.filter(({ seconds }) => seconds < 2 * trials[0]!.seconds);
        entrants = contenders.slice(0, finalists).map(({ entrant }) => entrant);
        const best = entrants[0]!;
        const theirs = sharedRuns(() => run(best), trials.slice(0, 1));
        const agree = within((float32 ? 1e-3 : 1e-9) * 2 ** (-n / 2));
        for (const kernels of rows) {
          const isWasm = kernels === 'WebAssembly float64';
          const outcome = await bench.compare({
            name: nameOf(n, kernels),
            ours: ours(circuit, kernels),
            peers: { [best.label]: theirs() },
            agree,
            target: isWasm ? undefined : float32 ? 0.8 : 0.5,
            rounds: float32 ? singleRounds : doubleRounds,
          });
          if (outcome && isWasm) wasmRatios.push(outcome.ratio);
        }
      }
    }
  }
  if (wasmRatios.length === 0) return;
  const mean = geometricMean(wasmRatios);
  bench.report(
    `WebAssembly float64, geometric mean of ${wasmRatios.length} ratios (target 1.5)`,
    mean.toPrecision(2),
    mean <= 1.5,
  );
}

/** As much of the npm package quantum-circuit as is used here. */
interface QuantumCircuit {
  appendGate(name: string, wires: readonly number[], options: object): void;
  run(): void;
  state: Record<number, { re: number; im: number } | undefined>;
}

export async function raceJavaScript(bench: Bench): Promise<void> {
  const n = 14;
  const circuit = brickwork(n);
  const squares = (parts: number[]): number[] =>
    indicesFor(n).map((_, i) => parts[2 * i]! ** 2 + parts[2 * i + 1]! ** 2);
  const name = `brickwork, ${n} qubits, WebAssembly float64`;
  if (bench.selected(name)) await warmUp(circuit, 'WebAssembly float64');
  await bench.compare({
    name,
    ours: ours(circuit, 'WebAssembly float64'),
    peers: {
      'quantum-circuit': () => {
        const Peer = createRequire(`${process.cwd()}/tooling/bench/`)('quantum-circuit') as new (
          n: number,
        ) => QuantumCircuit;
        const theirs = new Peer(n);
        for (const { name, qubits, params } of circuit.instructions as StandardGate[]) {
          theirs.appendGate(name, qubits, { params: { theta: params[0], phi: params[0] } });
        }
        const answer = (): number[] =>
          indicesFor(n).flatMap((i) => [theirs.state[i]?.re ?? 0, theirs.state[i]?.im ?? 0]);
        return timed(() => theirs.run(), answer);
      },
    },
    // Its RZ differs from ours by a global phase.
    agree: (mine, theirs) => within(1e-12)(squares(mine), squares(theirs)),
    target: 0.002,
    rounds: 1,
  });
}
