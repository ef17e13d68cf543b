import { readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { circuit as buildCircuit, depth } from '@q/circuit';
import { someInstruction } from '@q/circuit/internal';
import { createRandom } from '@q/core';
import type { Circuit, Target } from '@q/core';
import { ibmTarget } from '@q/providers-local';
import { parseQasm } from '@q/qasm';
import { compiled, successProbability, transpile } from '@q/transpile';
import { corpusPath } from '../../test-support/corpus.js';
import { geometricMean, timed } from '../bench.js';
import type { Bench, Timed } from '../bench.js';

interface Figures {
  readonly measurements: number;
  readonly gates: number;
  readonly depth: number;
  readonly success: number;
}

/** They measure a register that they never declare, so neither side reads them. */
const INVALID = /^vqe_uccsd/;
const SEEDS = 5;

function figuresOf(circuit: Circuit, target: Target): Figures {
  let [measurements, gates] = [0, 0];
  someInstruction(circuit.instructions, (instruction) => {
    if (instruction.kind === 'measure') measurements++;
    if (instruction.kind === 'gate' && instruction.qubits.length === 2) gates++;
    return false;
  });
  return { measurements, gates, depth: depth(circuit), success: successProbability(circuit, target) };
}

const mean = (runs: readonly Timed<Figures>[], name: keyof Figures): number =>
  runs.reduce((sum, { answer }) => sum + answer[name], 0) / runs.length;

/** What a cutter sends: many circuits with the same two-qubit gates, which here need routing. No device runs them. */
async function similarCircuits(bench: Bench, target: Target): Promise<void> {
  const name = '2000 similar circuits of 10 qubits and 70 gates through compiled()';
  if (!bench.selected(name)) return;
  const random = createRandom(1);
  const tasks = Array.from({ length: 2000 }, () => {
    const builder = buildCircuit(10);
    for (let q = 0; q < 10; q++) builder.ry(random.float(), q);
    for (let i = 0; i < 30; i++) builder.cx(i % 10, (i + 1) % 10).rx(random.float(), i % 10);
    return { circuit: builder.build(), shots: 1 };
  });
  const nothing = (): Promise<never[]> => Promise.resolve([]);
  const backend = compiled({ id: 'none', target: () => Promise.resolve(target), sample: nothing, estimate: nothing });
  const { seconds } = await timed(() => backend.sample(tasks));
  bench.report(name, `${((1000 * seconds) / tasks.length).toFixed(2)} ms each`);
}

/** QASMBench's small and medium circuits on IBM's fez, beside Qiskit's level 2. Each round has its own seed. */
export default async function (bench: Bench): Promise<void> {
  const properties = corpusPath('devices/ibm/props_fez.json');
  const fez = ibmTarget(
    readFileSync(corpusPath('devices/ibm/conf_fez.json'), 'utf8'),
    readFileSync(properties, 'utf8'),
  );
  const target = { ...fez, features: { ...fez.features, conditions: true } };
  const qiskits = [1, 2].map((threads) => bench.peer('bench_transpile.py', { threads }));
  const paths = ['small', 'medium'].flatMap((size) =>
    readdirSync(corpusPath('qasm2/qasmbench', size))
      .filter((file) => !INVALID.test(file))
      .map((file) => corpusPath('qasm2/qasmbench', size, file)),
  );

  const rows = [];
  for (const path of paths) {
    const name = basename(path, '.qasm');
    const circuit = parseQasm(readFileSync(path, 'utf8'));
    const [ours, single, double] = [[], [], []] as [Timed<Figures>[], Timed<Figures>[], Timed<Figures>[]];
    const keep = async (
      runs: Timed<Figures>[],
      run: (seed: number) => Promise<Timed<Figures>>,
    ): Promise<Timed<Figures>> => runs[runs.push(await run(runs.length)) - 1]!;
    const outcome = await bench.compare({
      name,
      rounds: SEEDS,
      ours: () =>
        keep(ours, (seed) =>
          timed(
            () => transpile(circuit, target, { seed, countsOnly: true }),
            (result) => figuresOf(result.circuit, target),
          ),
        ),
      peers: {
        'Qiskit on 1 thread': () => keep(single, (seed) => qiskits[0]!.call('level2', { path, properties, seed })),
        'on 2': () => keep(double, (seed) => qiskits[1]!.call('level2', { path, properties, seed })),
      },
      agree: (a, b) => a.measurements === b.measurements,
    });
    if (!outcome) continue;
    bench.report(`${name}, two-qubit gates`, `${mean(ours, 'gates')} against ${mean(single, 'gates')}`);
    bench.report(
      `${name}, success probability`,
      [ours, single].map((runs) => mean(runs, 'success').toFixed(3)).join(' against '),
    );
    // Two circuits with no two-qubit gate are level.
    const ratio = (figure: keyof Figures): number =>
      mean(ours, figure) === mean(single, figure) ? 1 : mean(ours, figure) / mean(single, figure);
    const isDead = single.some(({ answer }) => answer.success === 0);
    rows.push({
      outcome,
      gates: ratio('gates'),
      depth: ratio('depth'),
      success: ratio('success'),
      isDead,
      first: ours[0]!.seconds / single[0]!.seconds,
    });
  }
  await similarCircuits(bench, target);
  if (rows.length === 0) return;

  const gates = geometricMean(rows.map((row) => row.gates));
  const time = geometricMean(rows.map(({ outcome }) => outcome.ratio));
  const ourTotal = rows.reduce((sum, { outcome }) => sum + outcome.ours, 0);
  const theirTotal = rows.reduce((sum, { outcome }) => sum + outcome.ours / outcome.ratio, 0);
  const alive = rows.filter(({ isDead }) => !isDead);
  bench.report(`Two-qubit gates, geometric mean of ${rows.length} ratios`, gates.toFixed(3), gates <= 1.05);
  bench.report('Two-qubit gates, worst ratio', Math.max(...rows.map((row) => row.gates)).toFixed(3));
  bench.report('Depth, geometric mean ratio', geometricMean(rows.map((row) => row.depth)).toFixed(3));
  bench.report('Time, geometric mean ratio', time.toFixed(2), time <= 3);
  bench.report('Time, sum', `${ourTotal.toFixed(3)} s against ${theirTotal.toFixed(3)} s`, ourTotal <= 3 * theirTotal);
  bench.report('Time of first runs, geometric mean ratio', geometricMean(rows.map(({ first }) => first)).toFixed(2));
  bench.report('Circuits that Qiskit puts on a dead coupler', String(rows.length - alive.length));
  bench.report(
    'Success probability of the others, geometric mean ratio',
    geometricMean(alive.map(({ success }) => success)).toFixed(3),
  );
}
