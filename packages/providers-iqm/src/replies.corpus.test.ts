import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { circuit } from '@q/circuit';
import { assertCountsMatch } from '@q/testing';
import { corpusPath } from '../../../tooling/test-support/corpus.js';
import { shapeDifferences } from '../../../tooling/test-support/shape.js';
import { iqm, provider } from './index.js';
import { iqmStandIn } from './test-support/stand-in.js';

const text = (name) => readFileSync(corpusPath('vendor-replies/iqm', `${name}.json`), 'utf8');
const sample = (name) => JSON.parse(text(name));
const SAMPLES = {
  '/quantum-computers': 'quantum_computers',
  '/quantum-computers/lattice/artifacts/static-quantum-architectures': 'static_quantum_architectures',
  '/calibration-sets/lattice/default/dynamic-quantum-architecture': 'dynamic_quantum_architecture',
  '/calibration-sets/lattice/default/metrics': 'calibration_metrics',
};

async function started() {
  const standIn = await iqmStandIn();
  onTestFinished(standIn.close);
  const call = async (path, body?) => {
    const headers = { authorization: `Bearer ${standIn.token}`, 'content-type': 'application/json' };
    const init = body && { method: 'POST', body: JSON.stringify(body) };
    return (await fetch(`${standIn.url}/api/v1${path}`, { headers, ...init })).json();
  };
  return { standIn, call, options: { url: standIn.url, token: standIn.token } };
}

test("reads IQM's samples of a computer, its calibration and its results", async () => {
  const { standIn, options } = await started();
  const files = { ...SAMPLES, '/measurements': 'measurements', '/measurement_counts': 'measurement_counts' };
  standIn.intercept = ({ path }) => {
    const [, name] = Object.entries(files).find(([route]) => path.endsWith(`/${route.split('/').at(-1)}`)) ?? [];
    return name ? { text: text(name).replaceAll('meas_2_0_', 'm') } : { status: 404 };
  };
  expect(await provider.listDevices({ env: { Q_IQM_URL: options.url, Q_IQM_TOKEN: options.token } })).toEqual([
    { name: 'default', numQubits: 2, simulator: false },
  ]);
  const device = iqm('default', options);
  const target = await device.target();
  expect(target.couplings).toEqual([[0, 1], [1, 0]]); // prettier-ignore
  expect(target.calibration.qubits[1]).toEqual({
    t1: 2e-5,
    t2: 1e-5,
    readout: { oneGivenZero: 0.02, zeroGivenOne: 0.02 },
  });
  expect(target.calibration.gates.map(({ error }) => error.toFixed(6))).toEqual([
    '0.010000',
    '0.010000',
    '0.030000',
    '0.030000',
  ]);
  const swapped = circuit(2, 2).measure(0, 1).measure(1, 0).build();
  const read = async (memory) =>
    (await device.result('job', device.encode([{ circuit: swapped, shots: 3, memory }], target))).results[0];
  expect((await read(false)).counts).toEqual({ 10: 2, '01': 1 });
  expect((await read(true)).memory).toEqual(['10', '01', '10']);
});

test.each(Object.entries(SAMPLES))("the stand-in's %s has no field that IQM's sample lacks", async (path, name) => {
  expect(shapeDifferences(await (await started()).call(path), sample(name))).toEqual([]);
});

test("the stand-in runs IQM's sample request, whose angles are turns", async () => {
  const { call } = await started();
  const { id } = await call('/jobs/lattice/circuit', { circuits: [sample('request_circuit')], shots: 2000 });
  const [{ measurement_keys, counts }] = await call(`/jobs/${id}/artifacts/measurement_counts`);
  expect(measurement_keys).toEqual(['meas_2_0_0']);
  assertCountsMatch(counts, { 0: 0.5, 1: 0.5 });
});
