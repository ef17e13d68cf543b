import { circuit } from '@q/circuit';
import { someInstruction } from '@q/circuit/internal';
import { jobs } from '@q/runtime';
import { arbitraryCircuit, assertCountsMatch, referenceProbabilities } from '@q/testing';
import { compiled } from '@q/transpile';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { started, testConformance } from '../../../tooling/test-support/providers.js';
import { provider } from './index.js';
import { quantinuumEnv, quantinuumStandIn } from './test-support/stand-in.js';

testConformance({ provider, device: 'H2-1', start: quantinuumStandIn, env: quantinuumEnv });

async function setUp(name = 'H2-1') {
  const standIn = await started(quantinuumStandIn);
  const device = await provider.device(name, { env: quantinuumEnv(standIn) });
  return { standIn, device, backend: compiled(jobs(device, { pollInterval: 0.001 })) };
}

const flip = { circuit: circuit(1, 40).x(0).measure(0, 35).build(), shots: 10 };

test('runs random circuits with mid-circuit measurement, reset and nested conditions', async () => {
  const { backend } = await setUp();
  const circuits = arbitraryCircuit({
    dynamic: true,
    maxQubits: 3,
    maxGates: 10,
    gates: ['h', 'ry', 'cx', 't'],
  }).filter(
    ({ instructions }) =>
      !someInstruction(instructions, ({ kind }) => kind === 'while' || kind === 'assign') &&
      instructions.some(({ kind }) => kind === 'if'),
  );
  await fc.assert(
    fc.asyncProperty(circuits, async (drawn) => {
      assertCountsMatch(
        (await backend.sample([{ circuit: drawn, shots: 2000 }]))[0].counts,
        referenceProbabilities(drawn),
      );
    }),
    { numRuns: 40 },
  );
});

test('keeps one project, renews its cookie, and waits for a result that is not stored yet', async () => {
  const { standIn, device, backend } = await setUp();
  await backend.sample([flip]);
  standIn.accessTokens.clear();
  const [{ counts }] = await backend.sample([flip]);
  expect([counts, standIn.projects.size, standIn.jobs.all.length]).toEqual([{ [`${'0'.repeat(35)}10000`]: 10 }, 1, 2]);
  standIn.jobs.all[0].data.isStoring = true;
  expect((await device.status(standIn.jobs.all[0].id)).state).toBe('running');
});

test('a syntax checker’s counts are marked as meaningless', async () => {
  const [{ warnings }] = await (await setUp('H2-1SC')).backend.sample([flip]);
  expect(warnings).toMatchObject([{ code: 'SYNTAX_CHECK_ONLY' }]);
});
