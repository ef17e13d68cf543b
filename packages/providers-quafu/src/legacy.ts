import { QError } from '@q/core';
import type { Device, DeviceListing, JsonValue, RequestOptions } from '@q/core';
import { anyJson, httpClient, sampleResult } from '@q/provider-kit';
import type { ConnectionOptions, HttpClient, HttpRequest } from '@q/provider-kit';
import { markExperimental } from '@q/provider-kit/internal';
import * as v from 'valibot';
import { BASIC_TARGET, encode } from './payload.js';
import type { QuafuPayload } from './payload.js';

const STATES = ['queued', 'running', 'done', 'cancelled', 'failed', 'queued'] as const;
/** The codes that blame the user, the circuit or its compilation. */
const REFUSALS = [201, 205, 400, 5001, 5004];
const SERVER_ERROR = 5003;

const envelope = v.object({
  status: v.optional(v.number()),
  code: v.optional(v.number()),
  message: v.nullish(v.string()),
});
const backendsReply = v.object({
  data: v.array(
    v.object({
      system_id: v.number(),
      system_name: v.string(),
      qubits: v.number(),
      status: v.string(),
      queued_len: v.number(),
    }),
  ),
});
const submitReply = v.object({ task_id: v.pipe(v.string(), v.nonEmpty()) });
const statusReply = v.object({
  status: v.picklist([0, 1, 2, 3, 4, 5]),
  message: v.nullish(v.string()),
  res: v.nullish(v.string()),
});
const resultReply = v.object({ res: v.pipe(v.string(), v.parseJson(), v.record(v.string(), v.number())) });

function connect({ url = 'https://quafu.baqis.ac.cn/qbackend', ...connection }: ConnectionOptions): HttpClient {
  return httpClient({ ...connection, url, vendor: 'Quafu', authorize: (token) => ({ api_token: token }) });
}

/** Every call is a form, and its errors arrive as successes with a code inside. */
async function post(http: HttpClient, route: string, request: HttpRequest): Promise<JsonValue> {
  const reply = await http.json(`/${route}/`, anyJson, { form: {}, repeatable: true, ...request });
  const { status, code = status ?? 0, message } = http.check(reply, envelope);
  if (code !== SERVER_ERROR && !REFUSALS.includes(code)) return reply;
  throw new QError(
    code === SERVER_ERROR ? 'BACKEND_FAILED' : 'REJECTED',
    `Quafu answered with the code ${code}: ${message ?? 'it gave no reason'}`,
  );
}

async function backendsOf(
  http: HttpClient,
  request: RequestOptions = {},
): Promise<v.InferOutput<typeof backendsReply>['data']> {
  return http.check(await post(http, 'get_backends', request), backendsReply).data;
}

export function legacyDevice(name: string, options: ConnectionOptions): Device<QuafuPayload> {
  const id = `quafu:${name}`;
  const http = connect(options);
  const recall = (jobId: string, request?: RequestOptions): Promise<JsonValue> =>
    post(http, 'scq_task_recall', { ...request, form: { task_id: jobId } });
  const described = async (request?: RequestOptions) => {
    const found = (await backendsOf(http, request)).find((backend) => backend.system_name === name);
    if (!found) throw new QError('UNKNOWN_BACKEND', `The older Quafu cloud has no chip ${name}.`);
    return found;
  };
  return {
    id,
    settings: { url: http.url, cloud: 'legacy' },
    async target(request) {
      const { qubits, queued_len: pendingJobs } = await described(request);
      return { ...BASIC_TARGET, name: id, numQubits: qubits, queue: { pendingJobs } };
    },
    encode,
    async submit({ program, numQubits, readout }, key, { signal } = {}) {
      const form = {
        ...{ qtasm: program, shots: String(readout.shots), qubits: String(numQubits), task_name: key },
        ...{ scan: '0', tomo: '0', compile: '1', priority: '2', pyquafu_version: '0.4.5', runtime_job_id: '' },
        selected_server: String((await described({ signal })).system_id),
      };
      return http.check(await post(http, 'scq_kit_asyc', { form, repeatable: false, signal }), submitReply).task_id;
    },
    async status(jobId, request) {
      const { status, message, res } = http.check(await recall(jobId, request), statusReply);
      return { state: STATES[status], reason: STATES[status] === 'failed' ? (message ?? res ?? undefined) : undefined };
    },
    async result(jobId, { readout }, request) {
      const raw = await recall(jobId, request);
      const result = sampleResult(id, readout, { counts: http.check(raw, resultReply).res }, jobId);
      return { results: [markExperimental(result, 'whether this cloud is still kept up')], raw };
    },
  };
}

export async function listLegacyDevices(options: ConnectionOptions & RequestOptions): Promise<DeviceListing[]> {
  return (await backendsOf(connect(options), { signal: options.signal })).map((backend) => ({
    name: backend.system_name,
    numQubits: backend.qubits,
    online: backend.status === 'Online',
    queue: { pendingJobs: backend.queued_len },
  }));
}
