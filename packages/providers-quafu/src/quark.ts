import { countsFromMemory, createRandom, QError } from '@q/core';
import type { Device, DeviceListing, JobStatus, RequestOptions, Target } from '@q/core';
import { memoryFromCounts } from '@q/core/internal';
import { httpClient, sampleResult, urlPath } from '@q/provider-kit';
import type { ConnectionOptions, HttpClient } from '@q/provider-kit';
import { markExperimental, reversedKeys } from '@q/provider-kit/internal';
import * as v from 'valibot';
import { BASIC_TARGET, encode } from './payload.js';
import type { QuafuPayload } from './payload.js';

const SHOT_BLOCK = 1024;

const queuesReply = v.record(v.string(), v.union([v.number(), v.string()]));
const fidelity = v.nullish(v.number(), 0);
const chipReply = v.object({
  qubits_info: v.record(v.pipe(v.string(), v.regex(/^Q\d{1,3}$/)), v.object({ fidelity })),
  couplers_info: v.record(v.string(), v.object({ qubits_index: v.tuple([v.number(), v.number()]), fidelity })),
});
const failureReply = v.object({ error: v.nullish(v.string()) });
const resultReply = v.object({ count: v.record(v.string(), v.pipe(v.number(), v.integer(), v.minValue(0))) });

function connect({ url = 'https://quafu-sqc.baqis.ac.cn', ...connection }: ConnectionOptions): HttpClient {
  return httpClient({ ...connection, url, vendor: 'Quafu', authorize: (token) => ({ token }) });
}

/** A fidelity of 0 marks what cannot be used. */
function targetOf(
  name: string,
  { qubits_info: qubits, couplers_info: couplers }: v.InferOutput<typeof chipReply>,
): Target {
  const numQubits = Math.max(...Object.keys(qubits).map((label) => Number(label.slice(1)))) + 1;
  const errors = Array.from({ length: numQubits }, (_, qubit) => 1 - (qubits[`Q${qubit}`]?.fidelity ?? 0));
  const working = Object.values(couplers).filter(
    (one) => one.fidelity > 0 && one.qubits_index.every((qubit) => errors[qubit]! < 1),
  );
  const pairs = working.flatMap(({ qubits_index: [a, b], fidelity }) =>
    [[a, b] as const, [b, a] as const].map((pair) => ({ name: 'cz' as const, qubits: pair, error: 1 - fidelity })),
  );
  return {
    ...BASIC_TARGET,
    name,
    numQubits,
    couplings: pairs.map((pair) => pair.qubits),
    calibration: {
      qubits: errors.map((error) => (error < 1 ? {} : { readout: { oneGivenZero: 0.5, zeroGivenOne: 0.5 } })),
      gates: [...errors.map((error, qubit) => ({ name: 'rx' as const, qubits: [qubit], error })), ...pairs],
    },
  };
}

export function quarkDevice(name: string, options: ConnectionOptions): Device<QuafuPayload> {
  const id = `quafu:${name}`;
  const http = connect(options);

  /** Only `Finished` and `Failed` are known for certain. */
  async function status(jobId: string, request?: RequestOptions): Promise<JobStatus> {
    const word = await http.json(urlPath`/task/status/${jobId}`, v.string(), request);
    if (/not found/i.test(word)) throw new QError('NOT_FOUND', `Quark has no task ${jobId}.`);
    if (word === 'Finished') return { state: 'done' };
    if (word !== 'Failed')
      return { state: /^cancel/i.test(word) ? 'cancelled' : /^run/i.test(word) ? 'running' : 'queued' };
    return {
      state: 'failed',
      reason: (await http.json(urlPath`/task/result/${jobId}`, failureReply, request)).error ?? undefined,
    };
  }

  return {
    id,
    settings: { url: http.url },
    async target(request) {
      const queue = (await http.json('/task/status/0', queuesReply, request))[name];
      if (queue === undefined)
        throw new QError('UNKNOWN_BACKEND', `Quark has no chip ${name}. "q backends quafu" lists them.`);
      const target = targetOf(id, await http.json(urlPath`/task/backendtest/${name}1`, chipReply, request));
      return { ...target, queue: typeof queue === 'number' ? { pendingJobs: queue } : undefined };
    },
    encode,
    async submit({ program, readout }, key, { signal } = {}) {
      const query = { name: key, chip: name, shots: SHOT_BLOCK * Math.ceil(readout.shots / SHOT_BLOCK) };
      const json = {
        circuit: program,
        compile: true,
        options: { compiler: null, correct: false, open_dd: null, target_qubits: [] },
      };
      // An id has more digits than a number holds, so it is never parsed.
      const { text } = await http.send('/task/run/', { query, json, signal });
      if (/^\d+$/.test(text.trim())) return text.trim();
      throw new QError('BACKEND_FAILED', `Quark gave no task id, but: ${text.slice(0, 300)}`);
    },
    status,
    async result(jobId, { readout }, request) {
      const { text } = await http.send(urlPath`/task/result/${jobId}`, request);
      // The chip ran whole blocks of shots. A random choice of them is as good as the number asked for.
      const shots = memoryFromCounts(reversedKeys(http.parse(text, resultReply).count), createRandom(0, jobId));
      const result = sampleResult(id, readout, { counts: countsFromMemory(shots.slice(0, readout.shots)) }, jobId);
      return { results: [markExperimental(result, 'the order of its bits')], raw: text };
    },
    async cancel(jobId, request) {
      await http.send(urlPath`/task/cancel/${jobId}`, request);
    },
  };
}

export async function listQuarkDevices(options: ConnectionOptions & RequestOptions): Promise<DeviceListing[]> {
  const queues = await connect(options).json('/task/status/0', queuesReply, { signal: options.signal });
  return Object.entries(queues).map(([name, queue]) =>
    typeof queue === 'number' ? { name, online: true, queue: { pendingJobs: queue } } : { name, online: false },
  );
}
