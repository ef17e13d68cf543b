import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { median, timed } from '../bench.js';
import type { Bench } from '../bench.js';
import { interrupt, LONG_FILES, LONG_RUNS } from './cli/long-runs.js';

const q = resolve('packages/cli/dist/q.js');

async function milliseconds(...args: string[]): Promise<number> {
  const times = [];
  for (let run = 0; run < 21; run++) times.push((await timed(() => execFileSync(process.execPath, args))).seconds);
  return 1000 * median(times);
}

export default async function cli(bench: Bench): Promise<void> {
  if (bench.selected('start')) {
    const help = await milliseconds(q, '--help');
    bench.report('start: q --help', `${help.toFixed(0)} ms`, help < 150);
    bench.report('start: Node alone', `${(await milliseconds('-e', '0')).toFixed(0)} ms`);
    bench.report('start: q sample', `${(await milliseconds(q, 'sample', 'docs/examples/circuit.qasm')).toFixed(0)} ms`);
  }
  const cwd = mkdtempSync(join(tmpdir(), 'q-bench-'));
  for (const [name, text] of Object.entries(LONG_FILES)) writeFileSync(join(cwd, name), text);
  for (const line of LONG_RUNS.filter((one) => bench.selected(`Ctrl-C: ${one}`))) {
    let slowest = 0;
    for (const moment of [1, 2, 4]) {
      const { status, stderr, seconds } = await interrupt(q, line, { cwd, env: { HOME: cwd } }, moment);
      if (status !== 130) throw new Error(`q ${line} ended with ${status}: ${stderr}`);
      slowest = Math.max(slowest, seconds);
    }
    bench.report(`Ctrl-C: q ${line}`, `${slowest.toFixed(2)} s`, slowest < 1);
  }
  rmSync(cwd, { recursive: true });
}
