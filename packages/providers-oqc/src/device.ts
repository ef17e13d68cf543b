import { QError } from '@q/core';
import type { Device, DeviceListing, Provider, RequestOptions } from '@q/core';
import {
  anyJson,
  choiceOption,
  compileLevelOption,
  flatCircuit,
  httpClient,
  integerOption,
  mitigationOption,
  providerFrom,
  readOptions,
  sampleResult,
  urlPath,
} from '@q/provider-kit';
import type { CommonOptions, ConnectionOptions, HttpClient, Readout } from '@q/provider-kit';
import { flatQasm2, markExperimental, onlyTask } from '@q/provider-kit/internal';
import * as v from 'valibot';

/** OQC's compiler always maps a circuit, so `compileLevel` can only be 1 and `mapping` true. */
export interface OqcOptions extends ConnectionOptions, CommonOptions {
  /** The device's width, if OQC does not state it. */
  readonly numQubits?: number;
}

/** A task's program, and how to read its result. */
export type OqcPayload = { readonly program: string; readonly readout: Readout };

// prettier-ignore
const STATES = {
  CREATED: 'queued', SUBMITTED: 'queued', RUNNING: 'running', UNKNOWN: 'running',
  COMPLETED: 'done', FAILED: 'failed', EXPIRED: 'failed', CANCELLED: 'cancelled',
} as const;

const devicesReply = v.object({ items: v.array(v.object({ id: v.string(), url: v.string(), active: v.boolean() })) });
const features = v.object({ qubit_count: v.optional(v.number()) });
const deviceReply = v.object({
  feature_set: v.nullish(v.union([v.pipe(v.string(), v.parseJson(), features), features])),
});
const reservedReply = v.tuple([v.string()]);
const acceptedReply = v.union([v.array(v.unknown()), v.looseObject({})]);
const statusReply = v.object({
  status: v.picklist(Object.keys(STATES) as (keyof typeof STATES)[]),
  task_error: v.nullish(v.object({ error_message: v.nullish(v.string()) })),
});
const resultReply = v.object({ results: v.object({ c: v.record(v.string(), v.number()) }) });

function connect({ url = 'https://cloud.oqc.app', ...connection }: ConnectionOptions): HttpClient {
  return httpClient({
    ...connection,
    url,
    vendor: 'OQC',
    authorize: (token) => ({ 'authentication-token': token }),
    trusts: ({ protocol, hostname }) =>
      /\.oqc\.app(\/|$)/.test(url) && protocol === 'https:' && hostname.endsWith('.oqc.app'),
  });
}

/** Shots, and counts as the result, in the encoding of OQC's package compiler-config 0.3. */
function compilerConfig(repeats: number): string {
  const object = (name: string, $data: object): object => ({
    $type: `<class 'compiler_config.config.${name}'>`,
    $data,
  });
  const choice = (name: string, $value: number): object => ({
    $type: `<enum 'compiler_config.config.${name}'>`,
    $value,
  });
  const format = object('QuantumResultsFormat', {
    format: choice('InlineResultsProcessing', 1),
    transforms: choice('ResultsFormatting', 3),
  });
  return JSON.stringify(object('CompilerConfig', { repeats, results_format: format }));
}

/** Experimental. An OQC device, by an id such as `qpu:uk:3:9829a5504f`. */
export function oqc(name: string, options: OqcOptions = {}): Device<OqcPayload> {
  const id = `oqc:${name}`;
  const given = readOptions(id, options, {
    compileLevel: compileLevelOption([1]),
    mapping: choiceOption([true]),
    mitigation: mitigationOption([]),
    numQubits: integerOption(1, 4096),
  });
  const http = connect(options);
  let tasksUrl: string | undefined;
  /** Each device has an address of its own. The client sends no token there unless it is OQC's. */
  async function tasks(request?: RequestOptions): Promise<string> {
    if (tasksUrl) return tasksUrl;
    const device = (await http.json('/admin/qpu', devicesReply, request)).items.find((item) => item.id === name);
    if (!device) throw new QError('UNKNOWN_BACKEND', `OQC has no device ${name}. "q backends oqc" lists them.`);
    return (tasksUrl = `${device.url.replace(/\/+$/, '')}/tasks`);
  }
  return {
    id,
    settings: { url: http.url },
    async target(request) {
      await tasks(request);
      const numQubits =
        given.numQubits ??
        (await http.json(urlPath`/admin/qpu/${name}`, deviceReply, request)).feature_set?.qubit_count;
      if (!numQubits)
        throw new QError('INVALID_ARGUMENT', `OQC does not state the width of ${name}. Give the option numQubits.`);
      const features = { midCircuitMeasurement: false, reset: false, conditions: false };
      return { name: id, numQubits, gates: ['rz', 'sx', 'x', 'cx'], features, limits: { maxCircuitsPerJob: 1 } };
    },
    encode(batch, target) {
      const flat = flatCircuit(onlyTask(batch, target), target, { compact: true });
      return { program: flatQasm2(flat), readout: flat.readout };
    },
    async submit({ program, readout }, tag, { signal } = {}) {
      const address = await tasks({ signal });
      // Reserving an id runs nothing, so it may be repeated.
      const [taskId] = await http.json(address, reservedReply, {
        json: { qpu_id: name, task_count: 1, tag },
        repeatable: true,
        signal,
      });
      const task = { task_id: taskId, program, config: compilerConfig(readout.shots), qpu_id: name, tag };
      await http.json(`${address}/submit`, acceptedReply, { json: { tasks: [task] }, signal });
      return taskId;
    },
    async status(jobId, request) {
      const { status, task_error: error } = await http.json(
        (await tasks(request)) + urlPath`/${jobId}/all_info`,
        statusReply,
        request,
      );
      return { state: STATES[status], reason: error?.error_message ?? undefined };
    },
    async result(jobId, { readout }, request) {
      const raw = await http.json((await tasks(request)) + urlPath`/${jobId}/all_info`, anyJson, request);
      const result = sampleResult(id, readout, { counts: http.check(raw, resultReply).results.c }, jobId);
      return { results: [markExperimental(result, 'the order of its bits')], raw };
    },
    async cancel(jobId, request) {
      await http.send(`${await tasks(request)}/cancel_many`, {
        ...request,
        json: { tasks: [jobId] },
        repeatable: true,
      });
    },
  };
}

/** The devices that the token can reach. */
async function listOqcDevices(options: ConnectionOptions & RequestOptions = {}): Promise<DeviceListing[]> {
  const { items } = await connect(options).json('/admin/qpu', devicesReply, { signal: options.signal });
  return items.map(({ id, active }) => ({ name: id, online: active }));
}

/** Makes `oqc:<id>` a backend name. */
export const provider: Provider = /* @__PURE__ */ providerFrom<OqcOptions>({
  vendor: 'oqc',
  variables: { token: ['OQC_AUTH_TOKEN'], url: ['OQC_URL'] },
  device: oqc,
  listDevices: listOqcDevices,
});
