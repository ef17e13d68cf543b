import { QError } from '@q/core';
import type { Device, DeviceListing, JobStatus, JsonValue, Provider, RequestOptions, Target } from '@q/core';
import {
  anyJson,
  checkFitsTarget,
  checkResultCount,
  choiceOption,
  compileLevelOption,
  mitigationOption,
  numberOption,
  pages,
  providerFrom,
  readOptions,
  readoutOf,
  sampleResult,
  textOption,
  urlPath,
} from '@q/provider-kit';
import type { CommonOptions, ConnectionOptions, HttpClient, Readout } from '@q/provider-kit';
import { connect } from './connect.js';
import { readShots, toPytket } from './pytket.js';
import * as replies from './replies.js';

/** `compileLevel` is 0, or 1 to let the machine's compiler optimise. Quantinuum always chooses the ions. */
export interface QuantinuumOptions extends ConnectionOptions, CommonOptions {
  /** The Nexus project that holds the circuits and jobs. It is made if need be. By default `Q`. */
  readonly project?: string;
  /** The most credits (HQC) that one circuit may use. */
  readonly maxCredits?: number;
}

/** A job's circuits as pytket's JSON, and how to read their results. */
export type QuantinuumPayload = {
  readonly circuits: readonly Readonly<Record<string, JsonValue>>[];
  readonly readouts: readonly Readout[];
};

// prettier-ignore
const STATES = {
  SUBMITTED: 'queued', QUEUED: 'queued', RUNNING: 'running', RETRYING: 'running', CANCELLING: 'running',
  COMPLETED: 'done', CANCELLED: 'cancelled', ERROR: 'failed', TERMINATED: 'failed', DEPLETED: 'failed',
} as const;
const JOBS = '/api/jobs/v1beta3';
const PROJECTS = '/api/projects/v1beta2';
/** Each circuit is a request of its own, and all of a job's must fit in the time allowed for one submit. */
const MAX_CIRCUITS_PER_JOB = 20;

async function machinesOf(http: HttpClient, request?: RequestOptions): Promise<replies.Machine[]> {
  const groups = await http.json('/api/v5/available_devices', replies.devicesReply, request);
  return groups
    .flatMap((group) => group.backend_info_list)
    .filter(({ name, device_name }) => name.includes('Quantinuum') && device_name);
}

function targetOf(name: string, machine: replies.Machine): Target {
  const { nodes, n_nodes: count } = machine.device;
  const qubits = nodes.map(({ readout_error: error }) =>
    error ? { readout: { oneGivenZero: error, zeroGivenOne: error } } : {},
  );
  return {
    name,
    numQubits: count || nodes.length,
    gates: ['r', 'rz', 'rzz'],
    features: {
      midCircuitMeasurement: machine.supports_midcircuit_measurement,
      reset: machine.supports_reset,
      conditions: machine.supports_fast_feedforward,
    },
    limits: { maxShots: 10_000, maxCircuitsPerJob: MAX_CIRCUITS_PER_JOB },
    calibration: qubits.some(({ readout }) => readout) ? { qubits, gates: [] } : undefined,
  };
}

/** The id of a project or job with exactly this name. */
async function idByName(
  http: HttpClient,
  list: string,
  name: string,
  signal?: AbortSignal,
): Promise<string | undefined> {
  const listed = pages(async (page: number = 0) => {
    const { data } = await http.json(list, replies.namedReply, {
      query: { 'filter[name_exact]': name, 'page[number]': page },
      signal,
    });
    return { items: data, next: data.length > 0 ? page + 1 : undefined };
  });
  for await (const { id, attributes } of listed) if (attributes.name === name) return id;
  return undefined;
}

/** A machine of Quantinuum's H series (`H2-1`), its emulator (`H2-1E`) or its syntax checker (`H2-1SC`). */
export function quantinuum(name: string, options: QuantinuumOptions = {}): Device<QuantinuumPayload> {
  const id = `quantinuum:${name}`;
  const {
    compileLevel = 0,
    project = 'Q',
    maxCredits,
  } = readOptions(id, options, {
    compileLevel: compileLevelOption([0, 1]),
    mapping: choiceOption([true]),
    mitigation: mitigationOption([]),
    project: textOption,
    maxCredits: numberOption(0, 1e9),
  });
  if (name.startsWith('Helios'))
    throw new QError('UNSUPPORTED', `${id} takes only QIR bitcode and HUGR, which this package does not write.`);
  const http = connect(options);
  const checker = {
    code: 'SYNTAX_CHECK_ONLY',
    message: `${id} only checks circuits. This one passed, and its counts mean nothing.`,
  };
  let projectId: string | undefined;

  /** A second project or circuit costs nothing, so only a job is never sent twice. */
  const create = async (address: string, type: string, attributes: object, signal?: AbortSignal): Promise<string> => {
    const relationships = type === 'project' ? {} : { project: { data: { id: projectId, type: 'project' } } };
    const request = { json: { data: { type, attributes, relationships } }, repeatable: type !== 'job', signal };
    return (await http.json(address, replies.createdReply, request)).data.id;
  };
  const jobOf = async (jobId: string, request?: RequestOptions) =>
    (await http.json(JOBS + urlPath`/${jobId}`, replies.jobReply, request)).data.attributes;

  async function status(jobId: string, request?: RequestOptions): Promise<JobStatus> {
    const { status: found, definition } = await jobOf(jobId, request);
    const state = STATES[found.status];
    // A job is marked complete before its results are stored.
    if (state === 'done') return { state: definition.items.every((item) => item.result_id) ? 'done' : 'running' };
    return {
      state,
      reason:
        state === 'failed' ? [found.status, found.message, found.error_detail].filter(Boolean).join(': ') : undefined,
    };
  }

  return {
    id,
    settings: { url: http.url, compileLevel },
    async target(request) {
      const machine = (await machinesOf(http, request)).find(({ device_name }) => device_name === name);
      if (!machine)
        throw new QError('UNKNOWN_BACKEND', `Nexus has no device ${name}. "q backends quantinuum" lists them.`);
      return targetOf(id, machine);
    },
    encode(tasks, target) {
      for (const task of tasks) checkFitsTarget(task, target);
      return {
        circuits: tasks.map(({ circuit }) => toPytket(circuit)),
        readouts: tasks.map((task) => ({ ...readoutOf(task), ...(name.endsWith('SC') && { warnings: [checker] }) })),
      };
    },
    async submit({ circuits, readouts }, key, { signal } = {}) {
      projectId ??=
        (await idByName(http, PROJECTS, project, signal)) ??
        (await create(PROJECTS, 'project', { name: project }, signal));
      const items = [];
      for (const [i, circuit] of circuits.entries()) {
        const program = await create('/api/circuits/v1beta2', 'circuit', { ...circuit, name: `${key} ${i}` }, signal);
        items.push({ program_id: program, n_shots: readouts[i]!.shots, max_cost: maxCredits });
      }
      const backend = { type: 'QuantinuumConfig', device_name: name, no_opt: compileLevel === 0 };
      const definition = {
        job_definition_type: 'execute_job_definition',
        backend_config: backend,
        language: 'AUTO',
        items,
      };
      return create(JOBS, 'job', { name: key, job_type: 'execute', definition }, signal);
    },
    status,
    async result(jobId, { readouts }, request) {
      const { items } = (await jobOf(jobId, request)).definition;
      checkResultCount(
        id,
        items.filter((item) => item.result_id && item.result_type === 'PYTKET').length,
        readouts.length,
      );
      const raw = [];
      for (const item of items)
        raw.push(await http.json(urlPath`/api/results/v1beta3/${item.result_id!}`, anyJson, request));
      const results = raw.map((reply, i) => {
        const memory = readShots(http.check(reply, replies.resultReply).data.attributes, readouts[i]!.sources.length);
        return sampleResult(id, readouts[i]!, { memory });
      });
      return { results, raw };
    },
    async cancel(jobId, request) {
      const { state } = await status(jobId, request);
      if (state === 'queued' || state === 'running')
        await http.send(JOBS + urlPath`/${jobId}/rpc/cancel`, { ...request, json: {}, repeatable: true });
    },
    find: (key, { signal } = {}) => idByName(http, JOBS, key, signal),
  };
}

/** The machines, emulators and syntax checkers that the account can reach. */
async function listQuantinuumDevices(options: ConnectionOptions & RequestOptions = {}): Promise<DeviceListing[]> {
  const http = connect(options);
  const request = { signal: options.signal };
  return Promise.all(
    (await machinesOf(http, request)).map(async (machine) => {
      const name = machine.device_name!;
      const { status, text } = await http.send(urlPath`/api/machines/v1beta/${name}/status`, {
        ...request,
        accept: [400, 403, 404],
      });
      const online = status < 400 ? http.parse(text, replies.machineReply).state === 'online' : undefined;
      return { name, numQubits: targetOf(name, machine).numQubits, online, simulator: /(E|SC|Emulator)$/.test(name) };
    }),
  );
}

/** Makes `quantinuum:<machine>` a backend name. */
export const provider: Provider = /* @__PURE__ */ providerFrom<QuantinuumOptions>({
  vendor: 'quantinuum',
  variables: { project: [] },
  device: quantinuum,
  listDevices: listQuantinuumDevices,
});
