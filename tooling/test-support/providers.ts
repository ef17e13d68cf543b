import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { circuit } from '@q/circuit';
import { assertCountsMatch, providerChecks } from '@q/testing';
import { transpile } from '@q/transpile';
import { expect, onTestFinished, test } from 'vitest';

/** Declares the conformance tests of one device. */
export function testConformance(setup) {
  const compile = (given, target) => transpile(given, target, { level: 1 }).circuit;
  for (const { name, run } of providerChecks({ compile, ...setup })) test(name, run);
  test('a kept payload of version 1 is still sent and decoded', () => runKeptPayload({ compile, ...setup }));
}

/** The job store holds payloads, so a job that an earlier release stored must be finished by this one. */
async function runKeptPayload({ provider, device: name, start, env, options = {}, compile }) {
  const device = await provider.device(name, { env: env(await started(start)), options });
  const label = [device.id, ...Object.entries(options).flat()].join('-').replace(/[^\w.-]+/g, '-');
  const file = join(import.meta.dirname, 'payloads-v1', `${label}.json`);
  if (process.env.Q_KEEP_SAMPLES && !existsSync(file)) {
    const target = await device.target();
    const lopsided = circuit(3, 3).x(0).ry(1, 2).measure(0, 1).measure(1, 2).measure(2, 0).build();
    writeFileSync(
      file,
      `${JSON.stringify(device.encode([{ circuit: compile(lopsided, target), shots: 2048 }], target))}\n`,
    );
  }
  const payload = JSON.parse(readFileSync(file, 'utf8'));
  const job = await device.submit(payload, crypto.randomUUID());
  await expect.poll(async () => (await device.status(job)).state).toBe('done');
  const [{ counts }] = (await device.result(job, payload)).results;
  assertCountsMatch(counts, { '010': Math.cos(0.5) ** 2, '110': Math.sin(0.5) ** 2 });
}

/** A stand-in that is closed when the test ends. */
export async function started(start) {
  const standIn = await start();
  onTestFinished(standIn.close);
  return standIn;
}
