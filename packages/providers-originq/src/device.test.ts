import { expect, test } from 'vitest';
import { testConformance } from '../../../tooling/test-support/providers.js';
import { originq, provider } from './index.js';
import { originqEnv, originqStandIn } from './test-support/stand-in.js';

testConformance({
  provider,
  device: 'simulator',
  start: originqStandIn,
  env: originqEnv,
});

test('there is no default address', () => expect(() => originq('72', { token: 'dummy' })).toThrow('Q_ORIGINQ_URL'));
