import { formatBytes } from '@q/core/internal';
import {
  addOperators,
  basisState,
  modes,
  multiplyOperators,
  scaleOperator,
  solveLindblad,
  spectrum,
} from '@q/dynamics';
import { pauli } from '@q/ops';
import { timed } from '../bench.js';
import type { Bench, Timed } from '../bench.js';
import type { Peer } from '../peer.js';

const THREADS = 2;
/** The error allowed in every reported value. Each side runs at the loosest tolerance that keeps within it. */
const ACCURACY = 1e-6;
const TOLERANCES = [1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9];

/** A coefficient, and ladder or number operators on modes. */
type Term = readonly [number, readonly (readonly ['a' | 'c' | 'n', number])[]];

interface Model {
  readonly dims: readonly number[];
  readonly fixed: readonly Term[];
  /** It is multiplied by cos(frequency·t). */
  readonly drive: readonly Term[];
  readonly frequency: number;
  readonly jumps: readonly Term[];
  readonly observables: readonly Term[];
  readonly levels: readonly number[];
  readonly times: readonly number[];
}

const range = (count: number): number[] => [...new Array(count).keys()];
const exchange = (weight: number, i: number, j: number): Term[] => [
  [
    weight,
    [
      ['c', i],
      ['a', j],
    ],
  ],
  [
    weight,
    [
      ['a', i],
      ['c', j],
    ],
  ],
];
const field = (weight: number, i: number): Term[] => [
  [weight, [['a', i]]],
  [weight, [['c', i]]],
];
const level = (weight: number, i: number): Term => [weight, [['n', i]]];

const MODELS: Readonly<Record<string, Model>> = {
  'driven, damped 8-spin chain': {
    dims: range(8).map(() => 2),
    fixed: [
      ...range(8).map((i) => level(1 + 0.1 * i, i)),
      ...range(7).flatMap((i): Term[] => [
        ...exchange(0.5, i, i + 1),
        [
          0.4,
          [
            ['n', i],
            ['n', i + 1],
          ],
        ],
      ]),
    ],
    drive: range(8).flatMap((i) => field(0.3, i)),
    frequency: 1.2,
    jumps: range(8).map((i) => [Math.sqrt(0.05), [['a', i]]]),
    observables: [level(1, 0), level(1, 5)],
    levels: range(8).map((i) => Number(i === 0)),
    times: range(51).map((k) => k / 5),
  },
  'cavity with two transmons': {
    dims: [12, 3, 3],
    fixed: [
      level(0.2, 0),
      level(-0.5, 1),
      level(0.6, 2),
      ...[1, 2].flatMap((i): Term[] => [
        [
          -0.9,
          [
            ['c', i],
            ['n', i],
            ['a', i],
          ],
        ],
        ...exchange(0.3, 0, i),
      ]),
    ],
    drive: field(0.25, 0),
    frequency: 0.15,
    jumps: [[Math.sqrt(0.1), [['a', 0]]], ...[1, 2].flatMap((i): Term[] => [[0.1, [['a', i]]], level(0.1, i)])],
    observables: [level(1, 0), level(1, 1), level(1, 2)],
    levels: [0, 1, 0],
    times: range(101).map((k) => k / 2),
  },
};

async function solve(
  { dims, fixed, drive, frequency, jumps, observables, levels, times }: Model,
  tolerance: number,
): Promise<number[]> {
  const space = modes(dims);
  const makers = { a: space.lower, c: space.raise, n: space.number };
  const operatorOf = ([weight, factors]: Term) =>
    scaleOperator(weight, multiplyOperators(...factors.map(([letter, mode]) => makers[letter](mode))));
  const hamiltonian = addOperators(
    ...fixed.map(operatorOf),
    scaleOperator((t) => Math.cos(frequency * t), addOperators(...drive.map(operatorOf))),
  );
  const system = {
    hamiltonian,
    jumps: jumps.map(operatorOf),
    observables: observables.map(operatorOf),
    initial: basisState(dims, levels),
  };
  return (await solveLindblad({ ...system, times, tolerance, threads: THREADS })).expectations.flat();
}

async function raceLindblad(bench: Bench, peer: Peer, name: string, model: Model): Promise<void> {
  if (!bench.selected(name)) return;
  const qutip = (method: string) => (tolerance: number) =>
    peer.call<Timed<number[]>>('mesolve', { model, method, tolerance });
  const exact = (await qutip('vern9')(1e-11)).answer;
  const isAccurate = (values: number[]): boolean => values.every((value, i) => Math.abs(value - exact[i]!) < ACCURACY);
  const tuned = async (run: (tolerance: number) => Promise<Timed<number[]>>) => {
    for (const tolerance of TOLERANCES) if (isAccurate((await run(tolerance)).answer)) return () => run(tolerance);
    throw new Error(`${name}: no tolerance is tight enough.`);
  };
  const peers = {
    'QuTiP adams': await tuned(qutip('adams')),
    'QuTiP vern7': await tuned(qutip('vern7')),
    'QuTiP dop853': await tuned(qutip('dop853')),
  };
  const ours = await tuned((tolerance) => timed(() => solve(model, tolerance)));
  await bench.compare({
    name,
    ours,
    peers,
    agree: (mine, theirs) => isAccurate(mine) && isAccurate(theirs),
    target: 1,
  });
}

/** It runs first, since a process's peak memory never falls. */
async function raceSpectrum(bench: Bench, peer: Peer): Promise<void> {
  const chain = pauli(
    range(19)
      .map((i) => `X${i} X${i + 1} + Y${i} Y${i + 1} + Z${i} Z${i + 1}`)
      .join('\n'),
  );
  const options = { threads: THREADS, tolerance: 1e-7 };
  let theirBytes = 0;
  const outcome = await bench.compare<readonly number[]>({
    name: '20-spin Heisenberg chain, four lowest levels',
    ours: () =>
      timed(
        () => spectrum(modes(range(20).map(() => 2)).pauli(chain), 4, options),
        ({ eigenvalues }) => eigenvalues,
      ),
    peers: {
      async eigsh() {
        const found = await peer.call<Timed<number[]> & { bytes: number }>('heisenberg', {
          spins: 20,
          count: 4,
          tolerance: 1e-10,
        });
        theirBytes = found.bytes;
        bench.report('the levels that eigsh found', found.answer.join(', '));
        return found;
      },
    },
    // One Lanczos vector finds the copies of a degenerate level only through rounding, so eigsh may miss the last.
    agree: (mine, theirs) => mine.every((value, i) => Math.abs(value - theirs[Math.min(i, 1)]!) < 1e-8),
    target: 1,
    rounds: 1,
  });
  const bytes = 1024 * process.resourceUsage().maxRSS;
  if (outcome)
    bench.report('its peak memory', `${formatBytes(bytes)}; eigsh ${formatBytes(theirBytes)}`, bytes <= theirBytes / 3);
}

export default async function (bench: Bench): Promise<void> {
  const peer = bench.peer('bench_dynamics.py', { threads: THREADS, environment: 'science' });
  await raceSpectrum(bench, peer);
  for (const [name, model] of Object.entries(MODELS)) await raceLindblad(bench, peer, name, model);
}
