import { isQError, QError } from '@q/core';
import type { Device, DeviceListing, JsonValue, Provider, RequestOptions } from '@q/core';
import {
  anyJson,
  choiceOption,
  compileLevelOption,
  integerOption,
  mitigationOption,
  providerFrom,
  readOptions,
  textOption,
  urlPath,
} from '@q/provider-kit';
import type { CommonOptions, Mitigation } from '@q/provider-kit';
import { IBM_MAX_SHOTS, ibmTarget } from '@q/provider-kit/internal';
import { connect } from './connect.js';
import type { IbmConnection } from './connect.js';
import { decodeEstimates, decodeSamples } from './decode.js';
import { encodeEstimates, encodeSamples } from './encode.js';
import type { IbmPayload } from './encode.js';
import * as replies from './replies.js';
import { toPlain } from './typed.js';

/**
 * IBM runs circuits as written, so `compileLevel` can only be 0 and `mapping` false. `twirling` and `decoupling` apply
 * to any job. `readout`, `zne` and `pec` need IBM's estimator, and choose it.
 */
export interface IbmOptions extends IbmConnection, CommonOptions {
  /** Chooses IBM's estimator, at this level from 0 to 2. Without it, estimates are made here from samples. */
  readonly resilienceLevel?: number;
  /** By default `batch`. A dedicated session is billed for all the time that it is open. */
  readonly sessionMode?: 'batch' | 'dedicated';
  /** The most device time that one job may use. */
  readonly maxTime?: number;
}

const STATES = {
  queued: 'queued',
  running: 'running',
  completed: 'done',
  cancelled: 'cancelled',
  failed: 'failed',
} as const;
const RAN_TOO_LONG = 1305;
const ESTIMATOR_ONLY: readonly Mitigation[] = ['readout', 'zne', 'pec'];

function programOptions(program: IbmPayload['program'], mitigation: readonly Mitigation[]): JsonValue {
  const has = (name: Mitigation): boolean => mitigation.includes(name);
  return {
    dynamical_decoupling: { enable: has('decoupling') },
    // IBM's readout mitigation and error cancellation are built on twirling.
    twirling: { enable_gates: has('twirling') || has('pec'), enable_measure: has('twirling') || has('readout') },
    ...(program === 'estimator' && {
      resilience: { measure_mitigation: has('readout'), zne_mitigation: has('zne'), pec_mitigation: has('pec') },
    }),
  };
}

/** A device of IBM Quantum Platform, such as `ibm_fez`. */
export function ibm(name: string, options: IbmOptions = {}): Device<IbmPayload> {
  const id = `ibm:${name}`;
  const {
    mitigation,
    resilienceLevel,
    sessionMode = 'batch',
    maxTime,
    instance,
  } = readOptions(id, options, {
    compileLevel: compileLevelOption([0]),
    mapping: choiceOption([false]),
    mitigation: mitigationOption(['twirling', 'decoupling', ...ESTIMATOR_ONLY]),
    resilienceLevel: integerOption(0, 2),
    sessionMode: choiceOption(['batch', 'dedicated']),
    maxTime: integerOption(1, 10_800),
    instance: textOption,
    iamUrl: textOption,
  });
  if (mitigation?.includes('zne') && mitigation.includes('pec'))
    throw new QError('INVALID_ARGUMENT', `${id} cannot apply both zne and pec.`);
  const usesEstimator =
    resilienceLevel !== undefined || mitigation?.some((technique) => ESTIMATOR_ONLY.includes(technique));
  const http = connect(options);
  const backend = urlPath`/backends/${name}`;
  return {
    id,
    settings: {
      url: http.url,
      instance: instance ?? null,
      mitigation: mitigation ?? null,
      resilienceLevel: resilienceLevel ?? null,
    },
    async target(request) {
      const configuration = await http.json(`${backend}/configuration`, anyJson, request).catch((error: unknown) => {
        if (!isQError(error) || error.details.status !== 404) throw error;
        throw new QError('UNKNOWN_BACKEND', `${error.message} "q backends ibm" lists the devices.`);
      });
      const [properties, queue] = await Promise.all([
        http.json(`${backend}/properties`, anyJson, request),
        http.json(`${backend}/status`, replies.queueReply, request),
      ]);
      return {
        ...ibmTarget(configuration, properties),
        name: id,
        limits: { equalShots: true, maxShots: IBM_MAX_SHOTS, maxShotsPerJob: IBM_MAX_SHOTS },
        queue: { pendingJobs: Math.max(0, queue.length_queue) },
      };
    },
    encode(tasks, target) {
      if (!usesEstimator) return encodeSamples(tasks, target);
      throw new QError(
        'UNSUPPORTED',
        `resilienceLevel, readout, zne and pec apply to IBM's estimator, and this run needs samples from ${id}.`,
      );
    },
    ...(usesEstimator && { encodeEstimates }),
    async submit({ program, pubs }, key, { signal, session } = {}) {
      const options = mitigation && programOptions(program, mitigation);
      const params = { version: 2, support_qiskit: false, pubs, options, resilience_level: resilienceLevel };
      const json = { program_id: program, backend: name, params, tags: [key], session_id: session, cost: maxTime };
      return (await http.json('/jobs', replies.createdReply, { json, signal })).id;
    },
    async status(jobId, request) {
      const { state } = await http.json(urlPath`/jobs/${jobId}`, replies.jobReply, {
        ...request,
        query: { exclude_params: true },
      });
      return {
        state: state.reason_code === RAN_TOO_LONG ? 'failed' : STATES[state.status],
        reason: state.reason ?? undefined,
      };
    },
    async result(jobId, payload, request) {
      const raw = await http.json(urlPath`/jobs/${jobId}/results`, anyJson, request);
      const plain = await toPlain(raw);
      if (payload.program === 'sampler')
        return { results: decodeSamples(id, plain, payload.readouts, http.check), raw };
      return { results: decodeEstimates(id, plain, payload.plans, http.check), raw };
    },
    async cancel(jobId, request) {
      await http.send(urlPath`/jobs/${jobId}/cancel`, { ...request, method: 'POST', repeatable: true, accept: [409] });
    },
    async find(key, { signal } = {}) {
      const { jobs } = await http.json('/jobs', replies.jobsReply, {
        query: { tags: key, exclude_params: true },
        signal,
      });
      if (jobs.every(({ tags }) => tags?.includes(key))) return jobs[0]?.id;
      throw new QError('BACKEND_FAILED', 'IBM listed jobs that lack the tag asked for.');
    },
    openSession: async (request) =>
      (await http.json('/sessions', replies.createdReply, { ...request, json: { mode: sessionMode, backend: name } }))
        .id,
    async closeSession(session, request) {
      await http.send(urlPath`/sessions/${session}`, {
        ...request,
        method: 'PATCH',
        json: { accepting_jobs: false },
        repeatable: true,
      });
    },
  };
}

/** The devices that the instance can reach. */
async function listIbmDevices(options: IbmConnection & RequestOptions = {}): Promise<DeviceListing[]> {
  const { devices } = await connect(options).json('/backends', replies.backendsReply, { signal: options.signal });
  return devices.map(({ name, status, qubits, queue_length: queued, is_simulator: simulator }) => ({
    name,
    numQubits: qubits ?? undefined,
    online: status.name === 'online',
    simulator: simulator ?? false,
    queue: typeof queued === 'number' ? { pendingJobs: Math.max(0, queued) } : undefined,
  }));
}

/** Makes `ibm:<device>` a backend name. */
export const provider: Provider = /* @__PURE__ */ providerFrom<IbmOptions>({
  vendor: 'ibm',
  variables: { token: ['QISKIT_IBM_TOKEN'], instance: ['QISKIT_IBM_INSTANCE'], iamUrl: ['IAM_URL'] },
  device: ibm,
  listDevices: listIbmDevices,
});
