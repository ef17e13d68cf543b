import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';

const range = (length: number): number[] => [...new Array<number>(length).keys()];
const brickwork = (width: number, layers: number): string =>
  `OPENQASM 3; qubit[${width}] q; for int l in [1:${layers}] { for int i in [0:${width - 1}] { rx(0.3 + 0.1 * i) q[i]; rz(0.7 * l) q[i]; }
  for int i in [l % 2:2:${width - 2}] cz q[i], q[i + 1]; }`;
const chain = (width: number): string =>
  range(width - 1)
    .map((i) => `X${i} X${i + 1} + Y${i} Y${i + 1} + 0.7*Z${i} Z${i + 1}`)
    .join('\n');
const cube = range(1000).map((site) =>
  [1, 10, 100].flatMap((step) => {
    const place = Math.floor(site / step) % 10;
    return [...(place < 9 ? [`${site}+${step}`] : []), ...(place > 0 ? [`${site - step}+${step}`] : [])];
  }),
);

/** The files that `LONG_RUNS` read. */
export const LONG_FILES: Readonly<Record<string, string>> = {
  'deep.qasm': brickwork(25, 1000),
  'narrow.qasm': brickwork(12, 4000),
  'wide.qasm': brickwork(60, 40),
  'long.qasm': `OPENQASM 3; qubit[2] q;\n${'rx(0.1) q[0]; cx q[0], q[1];\n'.repeat(2e6)}`,
  'chain.txt': chain(22),
  'code.stim': 'REPEAT 1000 {\nX_ERROR(0.01) 0\nMR 0\nDETECTOR rec[-1]\n}',
  'ring.txt': range(5000)
    .map((i) => `${i} ${(i + 1) % 5000}\n${i} ${(i + 37) % 5000}`)
    .join('\n'),
  'cube.json': JSON.stringify({
    inputs: cube,
    output: [],
    size_dict: Object.fromEntries(cube.flat().map((label) => [label, 2])),
  }),
  'pulse.json': JSON.stringify({
    hamiltonian: {
      h_str: ['_SUM[i,0,11,5*O{i}]', '_SUM[i,0,10,X{i}*X{i+1}]', 'X0||D0'],
      qub: Object.fromEntries(range(12).map((i) => [i, 2])),
    },
    schedule: [{ channel: 'D0', shape: 'square', duration: 1e5 }],
  }),
};

/** Commands that would each run for at least many seconds. */
export const LONG_RUNS: readonly string[] = [
  'sample deep.qasm -b statevector',
  'sample deep.qasm -b statevector --kernels wasm',
  'sample narrow.qasm -b fake:fez',
  'sample wide.qasm -b mps --max-bond 512',
  'estimate wide.qasm -O Z30 -b pauliprop --cutoff 1e-7',
  'estimate deep.qasm -O Z3 --max-qubits 13 --shots 1e9',
  'convert long.qasm --to qasm2 -o kept.txt',
  'detect code.stim --shots 1e12 --json',
  'contract cube.json --plan-only --max-time 600',
  'detect code.stim --shots 1e12 --output shots.txt',
  'vqe chain.txt --layers 6',
  'vqe chain.txt --layers 6 --checkpoint steps',
  'qaoa ring.txt --part-size 20',
  'spectrum chain.txt -k 6',
  'pulse pulse.json',
  'bench -b fake:fez --max-width 16 -o kept.txt',
];

export interface Interrupted {
  /** As a shell would report it. */
  readonly status: number;
  readonly stdout: string;
  readonly stderr: string;
  /** From Ctrl-C to the end of the process. */
  readonly seconds: number;
}

/** Starts `q`, and presses Ctrl-C once after `moment`: a number of seconds, or a promise. */
export async function interrupt(
  q: string,
  line: string,
  options: { readonly cwd: string; readonly env: NodeJS.ProcessEnv },
  moment: number | Promise<unknown>,
): Promise<Interrupted> {
  const child = spawn(process.execPath, [q, ...line.split(' ')], {
    ...options,
    timeout: 60_000,
    killSignal: 'SIGKILL',
  });
  const ended = Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  await Promise.race([ended, typeof moment === 'number' ? setTimeout(1000 * moment) : moment]);
  const start = performance.now();
  child.kill('SIGINT');
  const [stdout, stderr, [status, signal]] = await ended;
  return { status: signal === 'SIGINT' ? 130 : status, stdout, stderr, seconds: (performance.now() - start) / 1000 };
}
