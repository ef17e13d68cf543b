import { readdirSync, readFileSync } from 'node:fs';
import { createRandom } from '@q/core';
import { native } from '@q/native';
import { parseQsim } from '@q/qasm';
import {
  amplitudeNetwork,
  contract,
  contractionPlanToJson,
  networkFromJson,
  parseEinsum,
  planContraction,
  tensornet,
} from '@q/tensornet';
import type { Tensor } from '@q/tensornet';
import { corpusPath } from '../../test-support/corpus.js';
import { timed } from '../bench.js';
import type { Bench, Timed } from '../bench.js';
import type { Peer } from '../peer.js';

const THREADS = 2;
const SEARCH_SECONDS = 60;
const MEBIBYTE = 2 ** 20;
const BITS = '10110010011101000110101110010100011011010011100010111';

type Pair = readonly [re: number, im: number];
const isClose = ([a, b]: Pair, [c, d]: Pair, tolerance: number): boolean =>
  Math.hypot(a - c, b - d) <= tolerance * Math.hypot(c, d);

async function paths(bench: Bench): Promise<void> {
  for (const name of readdirSync(corpusPath('tensor-networks', 'cotengra'))) {
    if (!bench.selected(`path ${name}`)) continue;
    const file = corpusPath('tensor-networks', 'cotengra', name);
    const network = networkFromJson(readFileSync(file, 'utf8'));
    const { seconds, answer: plan } = await timed(() =>
      planContraction(network, { maxTime: SEARCH_SECONDS, threads: THREADS }),
    );
    const peer = bench.peer('bench_tensornet.py', { threads: 1, environment: 'tensor' });
    const theirs = await peer.call<Timed<number>>('search', { file, seconds: SEARCH_SECONDS, processes: THREADS });
    const ours = { seconds, answer: await peer.call<number>('price', { plan: contractionPlanToJson(plan) }) };
    peer.close();
    if (Math.abs(ours.answer - plan.log10Cost) > 1e-9)
      throw new Error(`cotengra prices our path at ${ours.answer}, not ${plan.log10Cost}.`);
    const [mine, other] = [ours, theirs].map(
      ({ answer, seconds }) => `${answer.toFixed(5)} in ${seconds.toFixed(0)} s`,
    );
    bench.report(`path ${name}`, `log10 cost ${mine}; cotengra ${other}`, ours.answer <= theirs.answer + 1e-12);
  }
}

async function sycamore(bench: Bench, peer: Peer): Promise<void> {
  const file = corpusPath('tensor-networks', 'sycamore', 'circuit_n53_m10_s0_e0_pABCDCDAB.qsim');
  const circuit = parseQsim(readFileSync(file, 'utf8'));
  const options = { threads: THREADS, accelerator: native() };
  await bench.compare<Pair>({
    name: 'm10 amplitude, from the circuit',
    ours: () =>
      timed(
        () => tensornet(options).amplitudes(circuit, [BITS]),
        ([z]) => [z!.re, z!.im],
      ),
    peers: { quimb: () => timed(() => peer.call<Pair>('amplitude', { file, bits: BITS })) },
    agree: (ours, theirs) => isClose(ours, theirs, 1e-9),
    rounds: 1,
  });
  const { network, tensors } = amplitudeNetwork(circuit, BITS);
  const plain = tensors.map(({ shape, re, im }) => ({ shape, re: [...re], im: [...im!] }));
  for (const float32 of [false, true]) {
    const dtype = float32 ? 'complex64' : 'complex128';
    const name = `m10 contraction, ${dtype}`;
    if (!bench.selected(name)) continue;
    const maxBytes = (float32 ? 256 : 512) * MEBIBYTE;
    const plan = await planContraction(network, { minimize: 'time', maxBytes, float32, threads: THREADS });
    let growth = 0;
    await bench.compare<Pair>({
      name,
      ours() {
        const before = process.memoryUsage.rss();
        const onProgress = (): number => (growth = Math.max(growth, process.memoryUsage.rss() - before));
        return timed(
          () => contract(plan, tensors, { ...options, float32, maxBytes, onProgress }),
          ({ re, im }) => [re[0]!, im![0]!],
        );
      },
      peers: { cotengra: () => peer.call('contract', { plan: contractionPlanToJson(plan), tensors: plain, dtype }) },
      agree: (ours, theirs) => isClose(ours, theirs, float32 ? 1e-3 : 1e-9),
      target: 1.25,
      rounds: 1,
    });
    const figure = `log10 cost ${plan.log10Cost.toFixed(2)}, width ${plan.width}, ${plan.slices} slices; resident memory grew by ${Math.ceil(growth / MEBIBYTE)} of ${maxBytes / MEBIBYTE} MiB`;
    bench.report(`${name}: plan`, figure, growth <= maxBytes);
  }
}

/** cuTensorNet's first example. Each tensor is an outer product here, so that the answer is known in closed form. */
async function fourTensors(bench: Bench): Promise<void> {
  const name = 'four tensors of 16^6, float32';
  if (!bench.selected(name)) return;
  const shape = new Array<number>(6).fill(16);
  const network = parseEinsum('abcdef,bgheij,magfik,lchdjm->kl', [shape, shape, shape, shape]);
  const random = createRandom(1);
  const joint = new Map(network.inputs.flat().map((label) => [label, new Float64Array(16).fill(1)]));
  const tensors = network.inputs.map((labels): Tensor => {
    const re = labels.reduce((outer, label) => {
      const factor = Array.from({ length: 16 }, () => 0.2 + random.float());
      factor.forEach((x, i) => (joint.get(label)![i]! *= x));
      return new Float64Array(16 * outer.length).map((_, i) => outer[i >> 4]! * factor[i & 15]!);
    }, Float64Array.of(1));
    return { shape, re: new Float32Array(re) };
  });
  const scale = [...joint].reduce(
    (all, [label, x]) => all * (network.output.includes(label) ? 1 : x.reduce((a, b) => a + b)),
    1,
  );
  const plan = await planContraction(network, {
    maxBytes: 1024 * MEBIBYTE,
    float32: true,
    real: true,
    minimize: 'time',
  });
  const { seconds, answer: error } = await timed(
    () => contract(plan, tensors, { threads: THREADS, accelerator: native() }),
    ({ re }) =>
      Math.max(...re.map((x, i) => Math.abs(x / (scale * joint.get('k')![i >> 4]! * joint.get('l')![i & 15]!) - 1))),
  );
  const rate = (2 * 10 ** plan.log10Cost) / seconds / 1e9;
  const figure = `${seconds.toPrecision(3)} s, ${rate.toFixed(0)} GFLOP/s, log10 cost ${plan.log10Cost.toFixed(2)}, ${plan.slices} slices in 1 GiB, relative error ${error.toExponential(1)}`;
  bench.report(name, figure, error < 1e-4);
}

export default async function (bench: Bench): Promise<void> {
  await fourTensors(bench);
  await sycamore(bench, bench.peer('bench_tensornet.py', { threads: THREADS, environment: 'tensor' }));
  await paths(bench);
}
