import { circuit } from '@q/circuit';
import { jobs } from '@q/runtime';
import { expect, test } from 'vitest';
import { started, testConformance } from '../../../tooling/test-support/providers.js';
import { provider } from './index.js';
import { oqcEnv as env, oqcStandIn, QPU } from './test-support/stand-in.js';

const flip = { circuit: circuit(1).x(0).measureAll().build(), shots: 5 };

testConformance({ provider, device: QPU, start: () => oqcStandIn(), env });

test('every result says that the provider is experimental', async () => {
  const [{ warnings }] = await jobs(await provider.device(QPU, { env: env(await started(oqcStandIn)) })).sample([flip]);
  expect(warnings).toMatchObject([{ code: 'EXPERIMENTAL_PROVIDER' }]);
});

test('sends nothing to a device’s address that is not OQC’s', async () => {
  const other = await started(oqcStandIn);
  const device = await provider.device(QPU, { env: env(await started(() => oqcStandIn(other.url))) });
  await expect(device.submit(device.encode([flip], await device.target()), 'key')).rejects.toThrow(
    /not one of OQC's hosts/,
  );
  expect(other.requests).toEqual([]);
});
