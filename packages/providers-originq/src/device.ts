import { circuit } from '@q/circuit';
import { QError, throwIfAborted, totalShots } from '@q/core';
import type { Device, GateName, JsonValue, Provider, Target } from '@q/core';
import {
  anyJson,
  bitsOfInteger,
  booleanOption,
  compileLevelOption,
  flatCircuit,
  httpClient,
  integerOption,
  mitigationOption,
  providerFrom,
  readOptions,
  sampleResult,
} from '@q/provider-kit';
import type { CommonOptions, ConnectionOptions, HttpRequest, Readout } from '@q/provider-kit';
import { markExperimental, onlyTask } from '@q/provider-kit/internal';
import * as v from 'valibot';
import { toOriginIr } from './write.js';

/** `url` has no default. `compileLevel` is 0 or 1, and the service offers `readout` mitigation. */
export interface OriginqOptions extends ConnectionOptions, CommonOptions {
  /** The device's width, which the service does not state. By default 35 for the simulator, and a chip's number. */
  readonly numQubits?: number;
}

/** A task's program, and how to read its result. */
export type OriginqPayload = {
  readonly code: string;
  readonly numQubits: number;
  readonly numBits: number;
  readonly readout: Readout;
};

const GATES: readonly GateName[] = ['h', 'x', 'rx', 'ry', 'rz', 'cx', 'cz'];

const envelope = v.object({ success: v.boolean(), message: v.nullish(v.string()) });
const submitReply = v.object({ obj: v.object({ taskId: v.pipe(v.string(), v.nonEmpty()) }) });
const task = v.object({
  taskState: v.pipe(v.string(), v.regex(/^[1-9]$/)),
  taskResult: v.nullish(v.string()),
  errorMessage: v.nullish(v.string()),
});
const detailReply = v.object({ obj: v.object({ qcodeTaskNewVo: v.object({ taskResultList: v.tuple([task]) }) }) });
const resultReply = v.object({
  key: v.array(v.pipe(v.string(), v.regex(/^([01]+|0x[\da-f]+)$/i))),
  value: v.array(v.number()),
});

/** Experimental: the protocol of QPanda-2 in 2024, unverified today. `name` is `simulator` or a chip's number, such as `72`. */
export function originq(name: string, options: OriginqOptions = {}): Device<OriginqPayload> {
  const id = `originq:${name}`;
  const isSimulator = name === 'simulator';
  if (!isSimulator && !/^\d{1,4}$/.test(name))
    throw new QError('UNKNOWN_BACKEND', `"${name}" is neither "simulator" nor the number of an OriginQ chip.`);
  const {
    compileLevel = 1,
    mapping = true,
    mitigation = [],
    numQubits = isSimulator ? 35 : Number(name),
  } = readOptions(id, options, {
    compileLevel: compileLevelOption([0, 1]),
    mapping: booleanOption,
    mitigation: mitigationOption(['readout']),
    numQubits: integerOption(1, 4096),
  });
  if (!options.url)
    throw new QError(
      'INVALID_ARGUMENT',
      'OriginQ has no default address, since the known one is plain HTTP. Set Q_ORIGINQ_URL, or give the option "url".',
    );
  const http = httpClient({
    ...options,
    vendor: 'OriginQ',
    authorize: (token) => ({ authorization: `oqcs_auth=${token}` }),
  });
  const apiKey = options.token?.trim();
  const [submitRoute, detailRoute] = apiKey?.includes('/')
    ? ['/oqcs/task/submitTask.json', '/oqcs/task/getTaskDetailForQpanda.json']
    : ['/api/taskApi/submitTask.json', '/api/taskApi/getTaskDetail.json'];
  const post = async (route: string, fields: object, request?: HttpRequest): Promise<JsonValue> => {
    const reply = await http.json(route, anyJson, { ...request, json: { apiKey, ...fields } });
    const { success, message } = http.check(reply, envelope);
    if (success) return reply;
    throw new QError('REJECTED', `OriginQ refused a request: ${message ?? 'it gave no reason'}`);
  };
  const taskIn = (reply: JsonValue): v.InferOutput<typeof task> =>
    http.check(reply, detailReply).obj.qcodeTaskNewVo.taskResultList[0];
  const switches = {
    isAmend: mitigation.includes('readout'),
    mappingFlag: mapping,
    circuitOptimization: compileLevel > 0,
  };
  const features = { midCircuitMeasurement: false, reset: false, conditions: false };
  const nominalTarget: Target = {
    name: id,
    numQubits,
    gates: GATES,
    features,
    limits: { maxCircuitsPerJob: 1, maxShots: 30_000 },
  };
  return {
    id,
    settings: { url: http.url, ...switches },
    nominalTarget,
    async target({ signal } = {}) {
      throwIfAborted(signal);
      return nominalTarget;
    },
    encode(tasks, target) {
      const {
        numQubits: width,
        gates,
        measured,
        readout,
      } = flatCircuit(onlyTask(tasks, target), target, { compact: mapping });
      const builder = circuit(width, measured.length);
      for (const { name, qubits, params } of gates)
        builder.add(name === 'barrier' ? { kind: name, qubits } : { kind: 'gate', name, qubits, params });
      measured.forEach((qubit, bit) => builder.measure(qubit, bit));
      return { code: toOriginIr(builder.build()), numQubits: width, numBits: measured.length, readout };
    },
    async submit({ code, numQubits: qubitNum, numBits: classicalbitNum, readout }, taskName, { signal } = {}) {
      const machine = isSimulator ? { QMachineType: 0 } : { QMachineType: 5, chipId: Number(name), ...switches };
      const fields = {
        code,
        codeLen: code.length,
        taskFrom: 4,
        qubitNum,
        classicalbitNum,
        taskName,
        measureType: 1,
        shot: readout.shots,
      };
      return http.check(await post(submitRoute, { ...fields, ...machine }, { signal }), submitReply).obj.taskId;
    },
    async status(taskId, request) {
      const { taskState, errorMessage } = taskIn(await post(detailRoute, { taskId }, { ...request, repeatable: true }));
      if ('478'.includes(taskState)) return { state: 'failed', reason: errorMessage ?? undefined };
      return { state: taskState === '3' ? 'done' : taskState === '2' ? 'running' : 'queued' };
    },
    async result(taskId, { numBits, readout }, request) {
      const raw = await post(detailRoute, { taskId }, { ...request, repeatable: true });
      const { key, value } = http.parse(taskIn(raw).taskResult ?? '', resultReply);
      const bitsOf = (outcome: string): string =>
        bitsOfInteger(BigInt(/^0x/i.test(outcome) ? outcome : `0b${outcome}`), numBits);
      const weights = Object.fromEntries(key.map((outcome, i) => [bitsOf(outcome), value[i]!]));
      // It has been seen to give both counts and frequencies.
      const outcomes =
        totalShots(weights) > 1.5 && value.every(Number.isInteger) ? { counts: weights } : { probabilities: weights };
      return { results: [markExperimental(sampleResult(id, readout, outcomes, taskId), 'its whole protocol')], raw };
    },
  };
}

/** Makes `originq:<device>` a backend name. The service has no list of devices, so only the simulator is listed. */
export const provider: Provider = /* @__PURE__ */ providerFrom<OriginqOptions>({
  vendor: 'originq',
  device: originq,
  listDevices: async () => [{ name: 'simulator', simulator: true }],
});
