// A provider for Acme, an imaginary vendor. docs/guides/writing-a-provider.md walks through it.
import {
  checkResultCount,
  flatCircuit,
  httpClient,
  providerFrom,
  readOptions,
  readoutByQubit,
  sampleResult,
  urlPath,
} from '@q/provider-kit';
import * as v from 'valibot';

/** @import { Device } from '@q/core' */
/** @import { ConnectionOptions, Readout } from '@q/provider-kit' */
/** @typedef {{ op: string, on: number[], degrees: number[] }} Gate */
/** @typedef {{ programs: { gates: Gate[], shots: number }[], readouts: Readout[] }} Payload */

const STATES = /** @type {const} */ ({
  WAITING: 'queued',
  BUSY: 'running',
  OK: 'done',
  ERROR: 'failed',
  STOPPED: 'cancelled',
});
const machine = v.object({ name: v.string(), qubits: v.number() });
const job = v.object({
  id: v.string(),
  state: v.picklist(['WAITING', 'BUSY', 'OK', 'ERROR', 'STOPPED']),
  why: v.nullish(v.string()),
});
const output = v.array(v.record(v.string(), v.number()));

/** @param {ConnectionOptions} options */
const connect = (options) => httpClient({ ...options, vendor: 'Acme' });

/**
 * @param {string} name
 * @param {ConnectionOptions} options
 * @returns {Device<Payload>}
 */
export function acme(name, options = {}) {
  const id = `acme:${name}`;
  // Acme has no options of its own, so any that is given is refused.
  readOptions(id, options, {});
  const http = connect(options);
  return {
    id,
    settings: { url: http.url },

    async target(request) {
      const { qubits } = await http.json(urlPath`/machines/${name}`, machine, request);
      const features = { midCircuitMeasurement: false, reset: false, conditions: false };
      return { name: id, numQubits: qubits, gates: ['rx', 'rz', 'cz'], features };
    },

    // The circuits arrive in the target's gates. What decoding needs is kept in the payload, which is stored.
    encode(tasks, target) {
      const parts = tasks.map((task) => flatCircuit(task, target, { barriers: 'drop' }));
      const programs = parts.map(({ gates, readout }) => ({
        shots: readout.shots,
        gates: gates.map(({ name: op, qubits, params }) => ({
          op,
          on: [...qubits],
          degrees: params.map((angle) => (180 * angle) / Math.PI),
        })),
      }));
      return { programs, readouts: parts.map(readoutByQubit) };
    },

    // The key travels with the job, so that `find` can tell whether a submit with a lost reply arrived.
    async submit({ programs }, key, request) {
      return (await http.json(urlPath`/machines/${name}/jobs`, job, { ...request, json: { programs, label: key } })).id;
    },

    async find(key, request) {
      return (await http.json('/jobs', v.array(job), { ...request, query: { label: key } }))[0]?.id;
    },

    async status(jobId, request) {
      const { state, why } = await http.json(urlPath`/jobs/${jobId}`, job, request);
      return { state: STATES[state], reason: why ?? undefined };
    },

    // Acme puts qubit 0 last, and Q puts it first.
    async result(jobId, { readouts }, request) {
      const raw = await http.json(urlPath`/jobs/${jobId}/counts`, output, request);
      checkResultCount(id, raw.length, readouts.length);
      const results = readouts.map((readout, i) => {
        const counts = Object.entries(raw[i] ?? {}).map(([bits, count]) => [[...bits].reverse().join(''), count]);
        return sampleResult(id, readout, { counts: Object.fromEntries(counts) }, `${jobId}/${i}`);
      });
      return { results, raw };
    },

    async cancel(jobId, request) {
      await http.send(urlPath`/jobs/${jobId}`, { ...request, method: 'DELETE', repeatable: true });
    },
  };
}

/** This makes `acme:<machine>` a backend name, with Q_ACME_URL and Q_ACME_TOKEN. */
export const provider = providerFrom({
  vendor: 'acme',
  device: acme,
  async listDevices(options) {
    const machines = await connect(options).json('/machines', v.array(machine), { signal: options.signal });
    return machines.map(({ name, qubits }) => ({ name, numQubits: qubits }));
  },
});
