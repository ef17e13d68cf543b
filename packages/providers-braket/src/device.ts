import {
  CancelQuantumTaskCommand,
  CreateQuantumTaskCommand,
  GetDeviceCommand,
  GetQuantumTaskCommand,
  SearchDevicesCommand,
  SearchQuantumTasksCommand,
} from '@aws-sdk/client-braket';
import { GetObjectCommand } from '@aws-sdk/client-s3';
import { isQError, QError } from '@q/core';
import type { Device, DeviceListing, Provider, RequestOptions } from '@q/core';
import {
  anyJson,
  booleanOption,
  compileLevelOption,
  mitigationOption,
  pages,
  providerFrom,
  readOptions,
  sampleResult,
  textOption,
} from '@q/provider-kit';
import type { CommonOptions } from '@q/provider-kit';
import { earliestCreation } from '@q/provider-kit/internal';
import { connect } from './connect.js';
import type { BraketConnection } from './connect.js';
import { decode, encode } from './encode.js';
import type { BraketPayload } from './encode.js';
import { arnOf, nameOf, REGIONS } from './names.js';
import * as replies from './replies.js';
import { targetOf } from './target.js';

/** `compileLevel` is 3; or 0, like `mapping: false`, to run native gates on physical qubits. IonQ's devices offer `debiasing`. */
export interface BraketOptions extends BraketConnection, CommonOptions {
  /** The S3 bucket for results, which must exist. Braket's own role reaches those named `amazon-braket-…`. */
  readonly bucket?: string;
}

// prettier-ignore
const STATES = {
  CREATED: 'queued', QUEUED: 'queued', RUNNING: 'running', CANCELLING: 'running',
  COMPLETED: 'done', FAILED: 'failed', CANCELLED: 'cancelled',
} as const;
const KEY_TAG = 'q-key';

function debiased(qubitCount: number): object {
  const header = (name: string): object => ({
    braketSchemaHeader: { name: `braket.device_schema.${name}`, version: '1' },
  });
  return {
    ...header('ionq.ionq_device_parameters'),
    paradigmParameters: { ...header('gate_model_parameters'), qubitCount, disableQubitRewiring: false },
    errorMitigation: [{ type: 'braket.device_schema.error_mitigation.debias.Debias' }],
  };
}

/** A Braket device: `sv1`, `dm1`, `rigetti/Cepheus-1-108Q`, `iqm/Garnet`, `ionq/Forte-1`, or any ARN. */
export function braket(name: string, options: BraketOptions = {}): Device<BraketPayload> {
  const id = `braket:${name}`;
  const deviceArn = arnOf(name);
  const { compileLevel, mapping, mitigation, bucket, region } = readOptions(id, options, {
    compileLevel: compileLevelOption([0, 3]),
    mapping: booleanOption,
    mitigation: mitigationOption(deviceArn.includes('/ionq/') ? ['debiasing'] : []),
    ...{ bucket: textOption, region: textOption, s3Url: textOption },
    ...{ accessKeyId: textOption, secretAccessKey: textOption, sessionToken: textOption },
  });
  const verbatim = compileLevel === 0 || mapping === false;
  if (verbatim && (compileLevel === 3 || mapping))
    throw new QError('INVALID_ARGUMENT', `${id} either compiles and maps a circuit, or does neither.`);
  const debiasing = mitigation?.includes('debiasing') ?? false;
  const { braket: api, s3, http, call } = connect(options, deviceArn.split(':')[3] || (region ?? 'us-east-1'));
  const taskOf = async (quantumTaskArn: string, { signal }: RequestOptions = {}) =>
    http.check(
      await call(signal, (how) => api.send(new GetQuantumTaskCommand({ quantumTaskArn }), how)),
      replies.taskReply,
    );
  return {
    id,
    settings: { url: http.url, verbatim, debiasing },
    async target({ signal } = {}) {
      const device = await call(signal, (how) => api.send(new GetDeviceCommand({ deviceArn }), how)).catch(
        (error: unknown) => {
          if (!isQError(error) || error.details.status !== 404) throw error;
          throw new QError('UNKNOWN_BACKEND', `${error.message} "q backends braket" lists the devices.`);
        },
      );
      const sizes = device.deviceQueueInfo?.filter(({ queue }) => queue === 'QUANTUM_TASKS_QUEUE');
      // A long queue is given as ">4000".
      const pendingJobs = sizes?.reduce((sum, { queueSize = '' }) => sum + Number(queueSize.replace(/\D/g, '')), 0);
      const capabilities = http.parse(String(device.deviceCapabilities), replies.capabilitiesReply);
      return { ...targetOf(id, capabilities, verbatim), queue: sizes && { pendingJobs } };
    },
    encode(tasks, target) {
      if (bucket) return encode(tasks, target, verbatim);
      throw new QError(
        'INVALID_ARGUMENT',
        'Braket needs an S3 bucket for results. Set Q_BRAKET_BUCKET, or give the option "bucket".',
      );
    },
    async submit({ source, numQubits, readout }, key, { signal } = {}) {
      const command = new CreateQuantumTaskCommand({
        ...{ clientToken: key, deviceArn, shots: readout.shots, tags: { [KEY_TAG]: key } },
        ...{ outputS3Bucket: bucket, outputS3KeyPrefix: 'tasks' },
        action: JSON.stringify({ braketSchemaHeader: { name: 'braket.ir.openqasm.program', version: '1' }, source }),
        deviceParameters: JSON.stringify(debiasing ? debiased(numQubits) : {}),
      });
      return http.check(await call(signal, (how) => api.send(command, how)), replies.createdReply).quantumTaskArn;
    },
    async status(jobId, request) {
      const { status, failureReason } = await taskOf(jobId, request);
      return { state: STATES[status], reason: failureReason ?? undefined };
    },
    async result(jobId, { measured, readout }, request) {
      const { outputS3Bucket: Bucket, outputS3Directory: folder } = await taskOf(jobId, request);
      const text = await call(request?.signal, async (how) =>
        (await s3.send(new GetObjectCommand({ Bucket, Key: `${folder}/results.json` }), how)).Body!.transformToString(),
      );
      const raw = http.parse(text, anyJson);
      return {
        results: [sampleResult(id, readout, decode(http.check(raw, replies.resultReply), measured), jobId)],
        raw,
      };
    },
    async cancel(quantumTaskArn, request) {
      try {
        await call(request?.signal, (how) => api.send(new CancelQuantumTaskCommand({ quantumTaskArn }), how));
      } catch (error) {
        const { status } = isQError(error, 'REJECTED') ? await taskOf(quantumTaskArn, request) : { status: 'QUEUED' };
        if (['CREATED', 'QUEUED', 'RUNNING'].includes(status)) throw error;
      }
    },
    async find(key, { since, signal } = {}) {
      const filters = [
        { name: 'deviceArn', operator: 'EQUAL' as const, values: [deviceArn] },
        { name: 'createdAt', operator: 'GTE' as const, values: [new Date(earliestCreation(since)).toISOString()] },
      ];
      const listed = pages(async (nextToken) => {
        const page = http.check(
          await call(signal, (how) => api.send(new SearchQuantumTasksCommand({ filters, nextToken }), how)),
          replies.tasksReply,
        );
        return { items: page.quantumTasks, next: page.nextToken };
      });
      for await (const { quantumTaskArn, tags } of listed) if (tags?.[KEY_TAG] === key) return quantumTaskArn;
      return undefined;
    },
  };
}

/** The devices that have not been retired, in every region, or in the one that `url` serves. */
async function listBraketDevices(options: BraketConnection & RequestOptions = {}): Promise<DeviceListing[]> {
  const found = new Map<string, DeviceListing>();
  for (const region of options.url ? [options.region ?? 'us-east-1'] : REGIONS) {
    const { braket: api, http, call } = connect(options, region);
    const listed = pages(async (nextToken) => {
      const page = http.check(
        await call(options.signal, (how) => api.send(new SearchDevicesCommand({ filters: [], nextToken }), how)),
        replies.devicesReply,
      );
      return { items: page.devices, next: page.nextToken };
    });
    for await (const { deviceArn, deviceType, deviceStatus } of listed) {
      if (deviceStatus !== 'RETIRED')
        found.set(deviceArn, {
          name: nameOf(deviceArn),
          online: deviceStatus === 'ONLINE',
          simulator: deviceType === 'SIMULATOR',
        });
    }
  }
  return [...found.values()];
}

/** Makes `braket:<device>` a backend name. */
export const provider: Provider = /* @__PURE__ */ providerFrom<BraketOptions>({
  vendor: 'braket',
  variables: {
    url: ['BRAKET_ENDPOINT'],
    s3Url: ['AWS_ENDPOINT_URL_S3'],
    bucket: ['AMZN_BRAKET_OUT_S3_BUCKET'],
    region: ['AWS_REGION', 'AWS_DEFAULT_REGION'],
    accessKeyId: ['AWS_ACCESS_KEY_ID'],
    secretAccessKey: ['AWS_SECRET_ACCESS_KEY'],
    sessionToken: ['AWS_SESSION_TOKEN'],
  },
  device: braket,
  listDevices: listBraketDevices,
});
