import { createCircuit, gate, inverse, withMeasurements } from '@q/circuit';
import { createRandom } from '@q/core';
import type { Backend, Circuit, Counts, Random, StandardGate } from '@q/core';
import { shuffle } from '@q/core/internal';
import { pauli } from '@q/ops';
import { extendedStabilizer, extendedStabilizerCost, stabilizer } from '@q/sim-stabilizer';
import { median, timed } from '../../bench.js';
import type { Bench, Timed } from '../../bench.js';
import type { Peer } from '../../peer.js';

const SHOTS = 1000;
const ONE_QUBIT_GATES = ['h', 's', 'sdg', 'sx', 'x', 'y', 'z'] as const;

/** A random Clifford gate on each qubit, then CX on a random pairing of all of them. */
function layer(width: number, random: Random): StandardGate[] {
  const qubits = [...new Array(width).keys()];
  const singles = qubits.map((qubit) => gate(ONE_QUBIT_GATES[random.int(ONE_QUBIT_GATES.length)]!, [qubit]));
  shuffle(random, qubits);
  return singles.concat(Array.from({ length: width >> 1 }, (_, i) => gate('cx', qubits.slice(2 * i, 2 * i + 2))));
}

/** Random layers, of which the last `tCount` each end in H and T on a random qubit. */
function randomLayers(width: number, depth: number, tCount: number, seed = 0): StandardGate[] {
  const random = createRandom(seed, width, depth);
  return Array.from({ length: depth }, (_, i) => {
    const qubits = [random.int(width)];
    return layer(width, random).concat(i >= depth - tCount ? [gate('h', qubits), gate('t', qubits)] : []);
  }).flat();
}

const measured = (width: number, instructions: readonly StandardGate[]): Circuit =>
  withMeasurements(createCircuit({ numQubits: width, instructions }));

/** The layers, and then their Clifford gates backwards. The T gates alone then decide the outcomes. */
function echo(width: number, gates: readonly StandardGate[]): Circuit {
  const clifford = createCircuit({ numQubits: width, instructions: gates.filter(({ name }) => name !== 't') });
  return createCircuit({ numQubits: width, instructions: [...gates, ...inverse(clifford).instructions] });
}

const shotsOf = (counts: Counts): string[] =>
  Object.entries(counts).flatMap(([bits, count]) => new Array<string>(count).fill(bits));
const sample = (backend: () => Backend, circuit: Circuit) => (): Promise<Timed<string[]>> =>
  timed(
    () => backend().sample([{ circuit, shots: SHOTS }]),
    ([result]) => shotsOf(result!.counts),
  );
const load = (peer: Peer, gates: readonly StandardGate[]): Promise<void> =>
  peer.call('load', { gates: gates.map(({ name, qubits }) => [name, qubits]) });

function ratesOfOnes(shots: readonly string[]): number[] {
  return Array.from(shots[0]!, (_, qubit) => shots.filter((bits) => bits[qubit] === '1').length / shots.length);
}

async function benchClifford(bench: Bench, peer: Peer): Promise<void> {
  const width = 1000;
  const names = ['Stim', 'Aer'].map(
    (name) => `Random Clifford, ${width} qubits, depth 100, ${SHOTS} shots, beside ${name}`,
  );
  if (!names.some(bench.selected)) return;
  // Shots can be checked only against a parity that the circuit fixes, so take the first circuit that has one.
  let gates: StandardGate[] = [];
  let parities: { qubits: number[]; parity: number }[] = [];
  for (let seed = 0; parities.length === 0; seed++) {
    await load(peer, (gates = randomLayers(width, 100, 0, seed)));
    parities = await peer.call('fixed_parities');
  }
  const ours = sample(() => stabilizer({ threads: 1 }), measured(width, gates));
  const isPossible = (bits: string): boolean =>
    parities.every(({ qubits, parity }) => qubits.reduce((sum, qubit) => sum ^ Number(bits[qubit]), 0) === parity);
  const agree = (...sides: string[][]): boolean =>
    sides.every((shots) => shots.every(isPossible) && new Set(shots).size === shots.length);
  const stim = (): Promise<Timed<string[]>> => peer.call('stim_sample', { width, shots: SHOTS });
  await bench.compare({ name: names[0]!, ours, peers: { Stim: stim }, agree, target: 2, rounds: 9 });
  // All the shots would take Aer minutes.
  const aer = (): Promise<Timed<string[]>> =>
    peer.call('aer_sample', { width, shots: 10, options: { method: 'stabilizer' } });
  await bench.compare({ name: names[1]!, ours, peers: { 'Aer, 10 shots only': aer }, agree, target: 0.1, rounds: 1 });
}

/** The furthest that the share of ones on any qubit lies from its exact value. */
async function worstRate(circuit: Circuit, shots: readonly string[]): Promise<number> {
  const observables = Array.from({ length: circuit.numQubits }, (_, qubit) => pauli(`0.5 - 0.5*Z${qubit}`));
  const [exact] = await extendedStabilizer().estimate([{ circuit, observables }]);
  return Math.max(...ratesOfOnes(shots).map((rate, i) => Math.abs(rate - exact!.estimates[i]!.value)));
}

async function benchExtended(bench: Bench, peer: Peer): Promise<void> {
  const width = 50;
  for (const [label, tCount] of [
    ['random', 16],
    ['random', 32],
    ['random', 40],
    ['echo', 40],
  ] as const) {
    const name = `Extended, ${width} qubits, ${label}, ${tCount} T gates, ${SHOTS} shots`;
    if (!bench.selected(name)) continue;
    const gates = randomLayers(width, tCount + 10, tCount);
    const circuit = label === 'echo' ? echo(width, gates) : measured(width, gates);
    const runs = [];
    for (let round = 0; round < 3; round++)
      runs.push(await sample(() => extendedStabilizer({ threads: 1 }), circuit)());
    const seconds = median(runs.map((run) => run.seconds));
    const miss = await worstRate(circuit, runs[0]!.answer);
    // Five standard deviations of a rate.
    if (miss > 2.5 / Math.sqrt(SHOTS)) throw new Error(`${name}: a rate is off by ${miss}.`);
    const { denseQubits } = extendedStabilizerCost(circuit, { shots: SHOTS })!;
    bench.report(
      name,
      `${Math.round(1000 * seconds)} ms, 2^${denseQubits} amplitudes, worst rate off by ${miss.toFixed(2)}`,
    );
    if (tCount !== 16) continue;
    // Aer's fastest way to sample. Its shots come from one Markov chain, so they are too correlated to race for agreement.
    const options = { method: 'extended_stabilizer', extended_stabilizer_sampling_method: 'metropolis' };
    await load(peer, gates);
    const aer = await peer.call<Timed<string[]>>('aer_sample', { width, shots: SHOTS, options });
    const figure = `${aer.seconds.toPrecision(3)} s, worst rate off by ${(await worstRate(circuit, aer.answer)).toFixed(2)}`;
    bench.report('The same on Aer, with its default error of 0.05', figure, seconds < aer.seconds);
  }
}

/** Each side starts from a circuit that is already built, and makes a fresh simulator for every run. */
export async function benchCircuits(bench: Bench, peer: Peer): Promise<void> {
  await benchClifford(bench, peer);
  await benchExtended(bench, peer);
}
