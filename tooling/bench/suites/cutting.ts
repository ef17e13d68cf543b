import type { Backend, Circuit, EstimateResult, PauliSum, StandardGate } from '@q/core';
import { cutting, planCuts } from '@q/cutting';
import { denseText } from '@q/ops/internal';
import { mps } from '@q/sim-mps';
import { statevector } from '@q/sim-statevector';
import { publishedCases } from '../../../packages/cutting/src/test-support/published.js';
import { geometricMean } from '../bench.js';
import type { Bench, Timed } from '../bench.js';
import type { Peer } from '../peer.js';
import { chain, families } from './cutting/families.js';
import type { Family } from './cutting/families.js';
import { rememberingSimulator } from './cutting/simulator.js';

/** By how long a peer takes over the family: the runs behind an error, and behind a time. */
const RUNS = { quick: { errors: 100, times: 3 }, slow: { errors: 30, times: 1 }, slowest: { errors: 30, times: 1 } };
const WARM_UP_RUNS = 30;

interface PeerError {
  readonly error: number;
  readonly gamma: number;
  readonly shots: number;
}

const figure = (value: number): number => Number(value.toPrecision(3));

function caseOf({ circuit, width, observable, shots }: Pick<Family, 'circuit' | 'width'> & Partial<Family>): object {
  return {
    qubits: circuit.numQubits,
    gates: (circuit.instructions as StandardGate[]).map(({ name, qubits, params }) => [name, qubits, params]),
    terms: observable?.terms.map((term) => [denseText(term, circuit.numQubits), term.coefficient.re]),
    width,
    shots,
  };
}

async function exactValue(circuit: Circuit, observable: PauliSum, backend: Backend): Promise<number> {
  const [result] = await backend.estimate([{ circuit, observables: [observable] }]);
  return result!.estimates[0]!.value;
}

/** One run, and its time outside the backend that runs the fragments. */
async function classicalRun(
  { circuit, observable, width, shots }: Omit<Family, 'name' | 'pace'>,
  seed: number,
  simulator: Backend = statevector({ threads: 1 }),
): Promise<Timed<EstimateResult>> {
  let inside = 0;
  const sample: Backend['sample'] = async (tasks, options) => {
    const start = performance.now();
    const results = await simulator.sample(tasks, options);
    inside += (performance.now() - start) / 1000;
    return results;
  };
  const start = performance.now();
  const [result] = await cutting({ ...simulator, sample }, { maxQubits: width }).estimate(
    [{ circuit, observables: [observable], shots }],
    { seed },
  );
  return { seconds: (performance.now() - start) / 1000 - inside, answer: result! };
}

async function compareGammas(bench: Bench, peer: () => Peer): Promise<void> {
  for (const published of publishedCases()) {
    const { circuit, width, wiresOnly = false } = published;
    const name = `Gamma: ${published.name}, width ${width}`;
    if (!bench.selected(name)) continue;
    const { gamma, proven } = planCuts(circuit, { maxQubits: width, gateCuts: !wiresOnly, lightCone: false });
    const { addon, qcut } = await peer().call<{ addon: number; qcut: number | null }>('gammas', {
      case: caseOf(published),
      wires_only: wiresOnly,
    });
    const [ours, first, second] = [gamma, addon, qcut].map((value) =>
      value === null ? 'none' : Number(value.toPrecision(5)),
    );
    bench.report(
      name,
      `${ours}${proven ? ' (proven)' : ''}; addon ${first}, QCut ${second}`,
      gamma <= Math.min(addon, qcut ?? Infinity) + 1e-9,
    );
  }
}

async function compareErrors(bench: Bench, peer: () => Peer): Promise<void> {
  const ratios: number[] = [];
  for (const family of families()) {
    const name = `Error: ${family.name}`;
    if (!bench.selected(name)) continue;
    const exact = await exactValue(family.circuit, family.observable, statevector());
    const runs = RUNS[family.pace].errors;
    const backend = rememberingSimulator();
    const results: EstimateResult[] = [];
    for (let seed = 0; seed < runs; seed++) results.push((await classicalRun(family, seed, backend)).answer);
    const ours = Math.hypot(...results.map(({ estimates }) => estimates[0]!.value - exact)) / Math.sqrt(runs);
    const addon = await peer().call<PeerError>('addon_error', { case: caseOf(family), exact, runs });
    const qcut = await (family.pace === 'slowest'
      ? peer().call<PeerError>('qcut_parity_error', { case: caseOf(family) })
      : peer().call<PeerError>('qcut_error', { case: caseOf(family), exact, runs }));
    ratios.push(ours / Math.min(addon.error, qcut.error));
    const { cut, shots } = results[0]!;
    const described = ({ error, gamma, shots }: PeerError): string =>
      `${figure(error)} (gamma ${figure(gamma)}, ${Math.round(shots)} shots)`;
    const ourPart = `value ${figure(exact)}, ${cut!.cuts} cuts: ${described({ error: ours, gamma: cut!.gamma, shots })}`;
    bench.report(
      name,
      `${ourPart}; addon ${described(addon)}; QCut ${described(qcut)}; ratio ${figure(ratios.at(-1)!)}`,
      ratios.at(-1)! <= 1,
    );
  }
  if (ratios.length > 1)
    bench.report(
      'Error: geometric mean of the ratios',
      `${figure(geometricMean(ratios))}`,
      geometricMean(ratios) <= 0.5,
    );
}

async function compareTimes(bench: Bench, peer: () => Peer): Promise<void> {
  if (bench.selected('Classical time: first call')) {
    const [first, ...others] = families();
    const { seconds } = await classicalRun(first!, 0);
    bench.report(`Classical time: first call, ${first!.name}`, `${figure(1000 * seconds)} ms`);
    // The rows below are for a process whose code has been compiled, as in an optimisation loop.
    for (let seed = 0; seed < WARM_UP_RUNS; seed++)
      for (const family of [first!, ...others.slice(0, 2)]) await classicalRun(family, seed);
  }
  for (const family of families()) {
    const name = `Classical time: ${family.name}`;
    if (!bench.selected(name)) continue;
    const sew = family.pace !== 'slowest';
    await bench.compare<number | null>({
      name,
      async ours() {
        const { seconds, answer } = await classicalRun(family, 0);
        return { seconds, answer: answer.estimates[0]!.value };
      },
      peers: {
        addon: () => peer().call('addon_time', { case: caseOf(family), sew }),
        QCut: () => peer().call('qcut_time', { case: caseOf(family), sew }),
      },
      // The errors are compared closely elsewhere; this only shows that the timed work was the right work.
      agree: (ours, theirs) => theirs === null || Math.abs(ours! - theirs) < Math.abs(ours!),
      target: 0.1,
      rounds: RUNS[family.pace].times,
    });
  }
}

async function timeChains(bench: Bench): Promise<void> {
  for (const length of [250, 500, 1000]) {
    const name = `Chain of ${length} qubits`;
    if (!bench.selected(name)) continue;
    const { circuit, observable } = chain(length);
    const { seconds, answer } = await classicalRun({ circuit, observable, width: 8, shots: 1e4 * length }, 0);
    const exact = await exactValue(circuit, observable, mps());
    const { value, stdError } = answer.estimates[0]!;
    const found = `${value.toFixed(4)} ± ${stdError.toFixed(4)} (exact ${exact.toFixed(4)})`;
    const size = `${answer.cut!.cuts} cuts, ${answer.cut!.circuits} circuits`;
    bench.report(name, `${seconds.toPrecision(2)} s; ${size}; ${found}`, length === 1000 ? seconds < 10 : undefined);
  }
}

export default async function (bench: Bench): Promise<void> {
  let started: Peer | undefined;
  const peer = (): Peer => (started ??= bench.peer('bench_cutting.py', { threads: 1, environment: 'cutting' }));
  await compareGammas(bench, peer);
  await compareErrors(bench, peer);
  await compareTimes(bench, peer);
  await timeChains(bench);
}
