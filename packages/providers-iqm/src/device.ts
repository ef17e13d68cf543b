import { isQError, QError } from '@q/core';
import type { Device, DeviceListing, Provider, RequestOptions } from '@q/core';
import {
  anyJson,
  booleanOption,
  checkResultCount,
  choiceOption,
  compileLevelOption,
  httpClient,
  mitigationOption,
  providerFrom,
  readOptions,
  sampleResult,
  textOption,
  urlPath,
} from '@q/provider-kit';
import type { CommonOptions, ConnectionOptions, HttpClient, Schema } from '@q/provider-kit';
import { fromCounts, fromMeasurements } from './decode.js';
import { encode, keyOf, withFloats } from './encode.js';
import type { IqmPayload } from './encode.js';
import * as replies from './replies.js';
import { targetOf } from './target.js';

/** IQM runs circuits as written, so `compileLevel` can only be 0 and `mapping` false. It offers `decoupling` and `heralding`. */
export interface IqmOptions extends ConnectionOptions, CommonOptions {
  /** A calibration set's id. By default the server's current one. */
  readonly calibrationSet?: string;
  /** Runs in the account's booked timeslot, and not in the shared queue. */
  readonly useTimeslot?: boolean;
}

const STATES = {
  waiting: 'queued',
  processing: 'running',
  completed: 'done',
  failed: 'failed',
  cancelled: 'cancelled',
} as const;

function connect({ url = 'https://resonance.iqm.tech', ...connection }: ConnectionOptions): HttpClient {
  return httpClient({
    ...connection,
    vendor: 'IQM',
    // IQM's own clients take the host alone.
    url: String(url).replace(/^(https?:\/\/[^/]+)\/*$/, '$1/api/v1'),
    // A 403 that is about credits or a timeslot is no fault of the token.
    explain: ({ status, text }) => (status === 403 && /credit|timeslot/i.test(text) ? 'REJECTED' : undefined),
  });
}

/** Older servers lack some routes, and not every account may read them. */
async function ifOffered<Value>(
  http: HttpClient,
  address: string,
  schema: Schema<Value>,
  options?: RequestOptions,
): Promise<Value | undefined> {
  const { status, text } = await http.send(address, { ...options, accept: [403, 404] });
  return status < 400 ? http.parse(text, schema) : undefined;
}

/** An IQM computer, by its alias (`garnet`, `emerald:mock`). IQM cannot list jobs, so the device has no `find`. */
export function iqm(name: string, options: IqmOptions = {}): Device<IqmPayload> {
  const id = `iqm:${name}`;
  const { mitigation, calibrationSet, useTimeslot } = readOptions(id, options, {
    compileLevel: compileLevelOption([0]),
    mapping: choiceOption([false]),
    mitigation: mitigationOption(['decoupling', 'heralding']),
    calibrationSet: textOption,
    useTimeslot: booleanOption,
  });
  const http = connect(options);
  const computer = urlPath`/quantum-computers/${name}`;
  const jobOptions = {
    ...(calibrationSet && { calibration_set_id: calibrationSet }),
    ...(mitigation && {
      dd_mode: mitigation.includes('decoupling') ? 'enabled' : 'disabled',
      heralding_mode: mitigation.includes('heralding') ? 'zeros' : 'none',
    }),
  };
  return {
    id,
    settings: { url: http.url, ...jobOptions },
    async target(request) {
      const usable = urlPath`/calibration-sets/${name}/${calibrationSet ?? 'default'}/dynamic-quantum-architecture`;
      const architecture = await http.json(usable, replies.architectureReply, request).catch((error: unknown) => {
        if (!isQError(error) || error.details.status !== 404) throw error;
        throw new QError('UNKNOWN_BACKEND', `${error.message} "q backends iqm" lists the devices.`);
      });
      const quality = urlPath`/calibration-sets/${name}/${architecture.calibration_set_id}/metrics`;
      const [metrics, limits, queue] = await Promise.all([
        ifOffered(http, quality, replies.metricsReply, request),
        ifOffered(http, `${computer}/limits`, replies.limitsReply, request),
        ifOffered(http, `${computer}/queue-availability`, replies.queueReply, request),
      ]);
      return { ...targetOf(id, architecture, metrics, limits), queue: queue && { pendingJobs: queue.queue_length } };
    },
    encode,
    async submit(payload, key, { signal } = {}) {
      const body = withFloats({ ...payload.request, ...jobOptions });
      const request = {
        body,
        headers: { 'content-type': 'application/json' },
        query: { tag: key, use_timeslot: useTimeslot },
      };
      return (await http.json(urlPath`/jobs/${name}/circuit`, replies.submitReply, { ...request, signal })).id;
    },
    async status(jobId, request) {
      const { status, errors } = await http.json(urlPath`/jobs/${jobId}`, replies.jobReply, request);
      return { state: STATES[status], reason: errors?.map(({ message }) => message).join('; ') || undefined };
    },
    async result(jobId, { request: { circuits }, readouts }, request) {
      const wantsShots = readouts.some(({ memory }) => memory);
      const artifact = wantsShots ? 'measurements' : 'measurement_counts';
      const raw = await http.json(urlPath`/jobs/${jobId}/artifacts/${artifact}`, anyJson, request);
      const shots = wantsShots ? http.check(raw, replies.measurementsReply) : [];
      const counts = wantsShots ? [] : http.check(raw, replies.countsReply);
      checkResultCount(id, shots.length + counts.length, readouts.length);
      const results = readouts.map((readout, i) => {
        const keys = circuits[i]!.instructions.filter(({ name }) => name === 'measure').map((_, k) => keyOf(k));
        return sampleResult(id, readout, wantsShots ? fromMeasurements(shots[i], keys) : fromCounts(counts[i], keys));
      });
      return { results, raw };
    },
    async cancel(jobId, request) {
      const options = { ...request, method: 'POST', repeatable: true, accept: [403] };
      const { status, text } = await http.send(urlPath`/jobs/${jobId}/cancel`, options);
      // A job that has ended is refused with the same status as one that is not ours.
      if (status === 403 && !text.includes('illegal_job_status'))
        throw new QError('UNAUTHORIZED', `IQM does not let this token cancel the job ${jobId}.`);
    },
  };
}

/** The computers that the token can reach. */
async function listIqmDevices(options: ConnectionOptions & RequestOptions = {}): Promise<DeviceListing[]> {
  const http = connect(options);
  const request = { signal: options.signal };
  const { quantum_computers: computers } = await http.json('/quantum-computers', replies.computersReply, request);
  return Promise.all(
    computers.map(async ({ alias: name }) => {
      const computer = urlPath`/quantum-computers/${name}`;
      const [chips, health, queue] = await Promise.all([
        ifOffered(http, `${computer}/artifacts/static-quantum-architectures`, replies.chipsReply, request),
        ifOffered(http, `${computer}/health`, replies.healthReply, request),
        ifOffered(http, `${computer}/queue-availability`, replies.queueReply, request),
      ]);
      return {
        name,
        numQubits: chips?.[0]?.qubits.length,
        online: health?.healthy,
        simulator: name.endsWith(':mock'),
        queue: queue && { pendingJobs: queue.queue_length },
      };
    }),
  );
}

/** Makes `iqm:<computer>` a backend name. */
export const provider: Provider = /* @__PURE__ */ providerFrom<IqmOptions>({
  vendor: 'iqm',
  variables: { token: ['IQM_TOKEN'], url: ['IQM_SERVER_URL'] },
  device: iqm,
  listDevices: listIqmDevices,
});
