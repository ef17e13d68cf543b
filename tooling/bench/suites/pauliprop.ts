import { parameter } from '@q/circuit';
import type { Circuit, StandardGate } from '@q/core';
import { formatBytes } from '@q/core/internal';
import { pauli } from '@q/ops';
import { pauliprop } from '@q/pauliprop';
import type { PaulipropOptions, PropagationReport } from '@q/pauliprop';
import { heavyHexEdges, kickedIsing, tiltedIsing } from '../../../packages/pauliprop/src/test-support/models.js';
import { median, timed } from '../bench.js';
import type { Bench, Contender } from '../bench.js';

const THREADS = 2;
const SAMPLE = { cutoff: 1e-4, maxWeight: 8, truncateEvery: 10, threads: THREADS };

interface Case {
  readonly name: string;
  readonly circuit: Circuit;
  readonly observed: readonly number[];
  readonly cutoff: number;
  readonly maxWeight?: number;
  /** pauli-prop and monoprop truncate by other rules, so their values only lie this near. */
  readonly spread: number;
  readonly rounds: number;
}

async function propagated(circuit: Circuit, observed: readonly number[], options: PaulipropOptions) {
  const observables = [pauli(observed.map((qubit) => `Z${qubit}`).join(' '))];
  const [result] = await pauliprop({ threads: THREADS, ...options }).estimate([{ circuit, observables }]);
  return { value: result!.estimates[0]!.value, ...(result!.details!.pauliprop as PropagationReport[])[0]! };
}

async function race(bench: Bench, { name, circuit, observed, cutoff, maxWeight, spread, rounds }: Case): Promise<void> {
  if (!['paulistrings', 'monoprop', 'pauli-prop'].some((peer) => bench.selected(`${name}, ${peer}`))) return;
  const peer = bench.peer('bench_pauliprop.py', { threads: THREADS, environment: 'pauliprop' });
  const gates = (circuit.instructions as StandardGate[]).map((gate) => [
    gate.name.slice(1).toUpperCase(),
    gate.qubits,
    gate.params[0],
  ]);
  const problem = { qubits: circuit.numQubits, gates, observed, cutoff };
  const run = () => propagated(circuit, observed, { cutoff, maxWeight });
  const { seconds, answer } = await timed(run);
  const cost = ((1e9 * seconds) / answer.peakTerms / gates.length).toPrecision(2);
  bench.report(name, `${answer.peakTerms} terms at the peak, ${formatBytes(answer.bytes)}, ${cost} ns a term and gate`);
  const ours: Contender<number> = () => timed(run, ({ value }) => value);
  const entrants = [
    ['paulistrings', 1, 1e-9, { weight: maxWeight }],
    ['monoprop', 1.5, spread, { weight: maxWeight }],
    // It has no limit on weight.
    ...(maxWeight ? [] : [['pauli-prop', 0.2, spread, { terms: 2 * answer.peakTerms }] as const]),
  ] as const;
  for (const [label, target, tolerance, more] of entrants) {
    await bench.compare({
      ...{ name: `${name}, ${label}`, ours, target, rounds: label === 'pauli-prop' ? 1 : rounds },
      peers: { [label]: () => peer.call<never>(`run_${label.replace('-', '_')}`, { ...problem, ...more }) },
      agree: (mine, theirs) => Math.abs(mine - theirs) < tolerance,
    });
  }
}

async function sample(bench: Bench): Promise<void> {
  const circuit = kickedIsing(heavyHexEdges(), 20, parameter('kick'), parameter('coupling'));
  const task = { circuit, parameters: { kick: Math.PI / 4, coupling: -Math.PI / 2 }, observables: [pauli('Z62')] };
  const [values, gradients]: [number[], number[]] = [[], []];
  for (let round = 0; round < 5; round++) {
    values.push((await timed(() => pauliprop(SAMPLE).estimate([task]))).seconds);
    gradients.push((await timed(() => pauliprop(SAMPLE).gradient([task]))).seconds);
  }
  const { value, bytes } = await propagated(kickedIsing(heavyHexEdges(), 20, Math.PI / 4), [62], SAMPLE);
  const ratio = median(gradients) / median(values);
  bench.report('sample', `${value} in ${median(values).toFixed(3)} s and ${formatBytes(bytes)}`, median(values) <= 0.7);
  bench.report('sample, two derivatives', `${ratio.toFixed(1)} times the value’s time`, ratio <= 4);
}

export default async function (bench: Bench): Promise<void> {
  if (bench.selected('sample')) await sample(bench);
  const kicked = (kick: number) => ({ circuit: kickedIsing(heavyHexEdges(), 20, kick), observed: [62], spread: 0.2 });
  const lattice = (steps: number) => ({ circuit: tiltedIsing(12, steps), observed: [20, 21], spread: 0.01 });
  const cases: Case[] = [
    { name: 'kicked, weight 8', ...kicked(Math.PI / 4), cutoff: 1e-4, maxWeight: 8, rounds: 3 },
    { name: 'kicked, 2^-10', ...kicked((7 * Math.PI) / 32), cutoff: 2 ** -10, rounds: 3 },
    { name: 'kicked, 2^-12', ...kicked((7 * Math.PI) / 32), cutoff: 2 ** -12, rounds: 3 },
    { name: 'kicked, 2^-14', ...kicked((7 * Math.PI) / 32), cutoff: 2 ** -14, rounds: 1 },
    { name: 'lattice, 14 steps', ...lattice(14), cutoff: 1e-6, rounds: 3 },
    { name: 'lattice, 21 steps', ...lattice(21), cutoff: 1e-6, rounds: 1 },
  ];
  for (const one of cases) await race(bench, one);
}
