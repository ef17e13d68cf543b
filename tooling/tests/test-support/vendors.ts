import {
  ACCESS_KEY,
  braketEnv,
  braketStandIn,
  BUCKET,
} from '../../../packages/providers-braket/src/test-support/stand-in.js';
import { ibmEnv, ibmStandIn } from '../../../packages/providers-ibm/src/test-support/stand-in.js';
import { ionqEnv, ionqStandIn } from '../../../packages/providers-ionq/src/test-support/stand-in.js';
import { iqmStandIn } from '../../../packages/providers-iqm/src/test-support/stand-in.js';
import { oqcEnv, oqcStandIn } from '../../../packages/providers-oqc/src/test-support/stand-in.js';
import { originqEnv, originqStandIn } from '../../../packages/providers-originq/src/test-support/stand-in.js';
import { quafuEnv, quarkStandIn } from '../../../packages/providers-quafu/src/test-support/stand-ins.js';
import { quantinuumEnv, quantinuumStandIn } from '../../../packages/providers-quantinuum/src/test-support/stand-in.js';

export const VENDORS = {
  ibm: { start: ibmStandIn, env: ibmEnv },
  ionq: { start: () => ionqStandIn(/./), env: ionqEnv },
  iqm: { start: iqmStandIn, env: ({ url, token }) => ({ Q_IQM_URL: url, Q_IQM_TOKEN: token }) },
  braket: { start: braketStandIn, env: braketEnv, account: { key: ACCESS_KEY, bucket: BUCKET } },
  quantinuum: { start: quantinuumStandIn, env: quantinuumEnv },
};

export const EXPERIMENTAL_VENDORS = {
  oqc: { start: () => oqcStandIn(), env: oqcEnv },
  originq: { start: originqStandIn, env: originqEnv },
  quafu: { start: quarkStandIn, env: quafuEnv },
};
