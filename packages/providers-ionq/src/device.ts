import { isQError, QError } from '@q/core';
import type { Device, DeviceListing, JsonValue, Provider, RequestOptions } from '@q/core';
import {
  anyJson,
  checkResultCount,
  choiceOption,
  compileLevelOption,
  httpClient,
  mitigationOption,
  pages,
  providerFrom,
  readOptions,
  sampleResult,
  textOption,
  urlPath,
} from '@q/provider-kit';
import type { CommonOptions, ConnectionOptions, HttpClient } from '@q/provider-kit';
import { earliestCreation } from '@q/provider-kit/internal';
import { AGGREGATE, aggregateReply, decode, FORMATS } from './decode.js';
import { encode } from './encode.js';
import type { IonqPayload } from './encode.js';
import * as replies from './replies.js';
import { queueOf, targetOf } from './target.js';

/** `compileLevel` is 3, or 0 to send native gates. IonQ always chooses the ions. It offers `debiasing`. */
export interface IonqOptions extends ConnectionOptions, CommonOptions {
  /** For the simulator: a device to imitate, such as `forte-1`. Without one it is ideal. */
  readonly noiseModel?: string;
}

type Artifact = { readonly format: string; readonly raw: JsonValue };

// prettier-ignore
const STATES = {
  submitted: 'queued', ready: 'queued', started: 'running', running: 'running',
  completed: 'done', failed: 'failed', canceled: 'cancelled',
} as const;
const PUBLISHED_QUBITS: Readonly<Record<string, number>> = {
  simulator: 29,
  'qpu.forte-1': 36,
  'qpu.forte-enterprise-1': 36,
};

function connect({ url = 'https://api.ionq.co/v0.4', ...connection }: ConnectionOptions): HttpClient {
  return httpClient({
    ...connection,
    url,
    vendor: 'IonQ',
    authorize: (token) => ({ authorization: `apiKey ${token}` }),
  });
}

/** One artifact for each circuit of a job. */
async function artifactsOf(
  http: HttpClient,
  jobId: string,
  wantsShots: boolean,
  request?: RequestOptions,
): Promise<Artifact[]> {
  const job = await http.json(urlPath`/jobs/${jobId}`, replies.jobReply, request);
  const download = (format: string): Promise<JsonValue> => {
    const artifact = job.results?.[format]?.id;
    // Older jobs have no artifacts.
    const address = artifact
      ? urlPath`/jobs/${jobId}/artifacts/${artifact}`
      : urlPath`/jobs/${jobId}/results/probabilities`;
    return http.json(address, anyJson, request);
  };
  const children = job.child_job_ids ?? [];
  if (children.length === 0) {
    const format =
      FORMATS.findLast((name) => job.results?.[name]?.id && (wantsShots || !name.includes('shots'))) ?? FORMATS[0]!;
    return [{ format, raw: await download(format) }];
  }
  if (!wantsShots && job.results?.[AGGREGATE]) {
    const byChild = http.check(await download(AGGREGATE), aggregateReply);
    return children.map((child) => ({ format: FORMATS[0]!, raw: byChild[child] ?? null }));
  }
  const artifacts = [];
  for (const child of children) artifacts.push(...(await artifactsOf(http, child, wantsShots, request)));
  return artifacts;
}

/** IonQ cannot filter by metadata. The scan stops early only once the list has shown that its newest jobs come first. */
async function findJob(
  http: HttpClient,
  key: string,
  since?: number,
  signal?: AbortSignal,
): Promise<string | undefined> {
  const listed = pages(async (next) => {
    const page = await http.json('/jobs', replies.jobsReply, { query: { limit: 100, next }, signal });
    return { items: page.jobs, next: page.next };
  });
  let [previous, fell, rose] = [NaN, false, false];
  for await (const { id, metadata, parent_job_id: parent, submitted_at: submitted } of listed) {
    if (metadata?.q_key === key) return parent ?? id;
    const time = Date.parse(submitted);
    [previous, fell, rose] = [time, fell || time < previous, rose || time > previous];
    if (fell && !rose && time < earliestCreation(since)) break;
  }
  return undefined;
}

/** An IonQ backend, such as `simulator` or `qpu.forte-1`. */
export function ionq(name: string, options: IonqOptions = {}): Device<IonqPayload> {
  const id = `ionq:${name}`;
  const isSimulator = name === 'simulator';
  const { compileLevel, mitigation, noiseModel } = readOptions(id, options, {
    compileLevel: compileLevelOption([0, 3]),
    mapping: choiceOption([true]),
    mitigation: mitigationOption(isSimulator ? [] : ['debiasing']),
    noiseModel: textOption,
  });
  if (noiseModel && !isSimulator) throw new QError('INVALID_ARGUMENT', `noiseModel is for ionq:simulator, not ${id}.`);
  const http = connect(options);
  const [native, debiasing] = [compileLevel === 0, mitigation?.includes('debiasing') ?? false];
  const jobOptions = {
    ...(mitigation && !isSimulator && { settings: { error_mitigation: { debiasing } } }),
    ...(noiseModel && { noise: { model: noiseModel } }),
  };
  const qubits = Object.hasOwn(PUBLISHED_QUBITS, name) ? PUBLISHED_QUBITS[name] : undefined;
  return {
    id,
    settings: { url: http.url, native, ...jobOptions },
    nominalTarget: qubits === undefined ? undefined : targetOf(id, { backend: name, status: '', qubits }, native),
    async target(request) {
      const description = await http
        .json(urlPath`/backends/${name}`, replies.backendReply, request)
        .catch((error: unknown) => {
          if (!isQError(error, 'REJECTED')) throw error;
          throw new QError('UNKNOWN_BACKEND', `${error.message} "q backends ionq" lists the devices.`);
        });
      if (isSimulator) return targetOf(id, description, native);
      const address = urlPath`/backends/${name}/characterizations`;
      const { status, text } = await http.send(address, { ...request, query: { limit: 1 }, accept: [403, 404] });
      const [figures] = status < 400 ? http.parse(text, replies.characterizationsReply).characterizations : [];
      return targetOf(id, description, native, figures);
    },
    encode: (tasks, target) => encode(tasks, target, native, debiasing),
    async submit({ request }, key, { signal, session } = {}) {
      const json = { ...request, ...jobOptions, backend: name, metadata: { q_key: key }, session_id: session };
      const submitted = http.json('/jobs', replies.createdReply, { json, signal }).catch((error: unknown) => {
        const hasEnded = session && isQError(error, 'REJECTED') && /session.*(ended|expired)/i.test(error.message);
        throw hasEnded ? new QError('SESSION_EXPIRED', error.message) : error;
      });
      return (await submitted).id;
    },
    async status(jobId, request) {
      const { status, failure } = await http.json(urlPath`/jobs/${jobId}`, replies.jobReply, request);
      return { state: STATES[status], reason: failure?.message ?? failure?.error ?? undefined };
    },
    async result(jobId, { numQubits, readouts }, request) {
      const artifacts = await artifactsOf(
        http,
        jobId,
        readouts.some(({ memory }) => memory),
        request,
      );
      checkResultCount(id, artifacts.length, readouts.length);
      const ideal = isSimulator && (noiseModel ?? 'ideal') === 'ideal';
      const results = artifacts.map(({ format, raw }, i) =>
        sampleResult(id, readouts[i]!, { ...decode(format, raw, numQubits, http.check), ideal }, `${jobId} ${i}`),
      );
      return { results, raw: artifacts };
    },
    async cancel(jobId, request) {
      const accept = [400, 409];
      const { status } = await http.send(urlPath`/jobs/${jobId}/status/cancel`, {
        ...request,
        method: 'PUT',
        repeatable: true,
        accept,
      });
      if (status < 400) return;
      const state = STATES[(await http.json(urlPath`/jobs/${jobId}`, replies.jobReply, request)).status];
      if (state === 'queued' || state === 'running')
        throw new QError('REJECTED', `IonQ will not cancel the job ${jobId}.`);
    },
    find: (key, { since, signal } = {}) => findJob(http, key, since, signal),
    openSession: async (request) =>
      (await http.json('/sessions', replies.createdReply, { ...request, json: { backend: name } })).id,
    async closeSession(session, request) {
      await http.send(urlPath`/sessions/${session}/end`, { ...request, method: 'POST', repeatable: true });
    },
  };
}

/** The backends that have not been retired. */
async function listIonqDevices(options: ConnectionOptions & RequestOptions = {}): Promise<DeviceListing[]> {
  const listed = await connect(options).json('/backends', replies.backendsReply, {
    signal: options.signal,
    anonymous: !options.token,
  });
  return listed
    .filter(({ status }) => status !== 'retired')
    .map((description) => ({
      name: description.backend,
      numQubits: description.qubits,
      online: description.status === 'available',
      simulator: description.backend === 'simulator',
      queue: queueOf(description),
    }));
}

/** Makes `ionq:<backend>` a backend name. */
export const provider: Provider = /* @__PURE__ */ providerFrom<IonqOptions>({
  vendor: 'ionq',
  variables: { token: ['IONQ_API_KEY', 'IONQ_API_TOKEN'], url: ['IONQ_API_URL'] },
  device: ionq,
  listDevices: listIonqDevices,
});
