import type { EstimateResult, EstimateTask, SampleResult, SampleTask } from './backend.js';
import type { JsonValue } from './json.js';
import type { Queue, Target } from './target.js';

/**
 * A vendor's job queue: all that a provider writes. `Payload` is all that another process needs to submit a job and
 * decode its result. It is stored, so it holds no credential.
 *
 * An error's code says what became of a request. `UNAVAILABLE`: it was not acted on and may be sent again, after
 * `details.retryAfter` seconds if that is given. `REJECTED` and `UNAUTHORIZED`: it was not acted on, and sending it
 * again will not help. `SESSION_EXPIRED`: it needs a new session. After any other error it may have been acted on.
 */
export interface Device<Payload extends JsonValue = JsonValue> {
  /** `<vendor>:<device>`. */
  readonly id: string;
  /** The options that affect results, and the service's address. They are stored, and key the result cache. */
  readonly settings?: JsonValue;
  /** What the device is published to accept, for a dry run before its real target has ever been fetched. */
  readonly nominalTarget?: Target;
  target(options?: RequestOptions): Promise<Target>;
  /** Builds one job's request from bound, measured circuits, and refuses what the device would. It is offline. */
  encode(tasks: readonly SampleTask[], target: Target): Payload;
  /** As `encode`, for a vendor's own estimator. Without it, estimates are made from samples. */
  encodeEstimates?(tasks: readonly EstimateTask[], target: Target): Payload;
  /** Sends the job once, and returns the vendor's id for it. `key`, a UUID, travels with it for `find`. */
  submit(payload: Payload, key: string, options?: SubmitOptions): Promise<string>;
  status(jobId: string, options?: RequestOptions): Promise<JobStatus>;
  result(jobId: string, payload: Payload, options?: RequestOptions): Promise<JobOutput>;
  /** It succeeds for a job that has already ended. */
  cancel?(jobId: string, options?: RequestOptions): Promise<void>;
  /** The id of the job submitted with `key`. Undefined must mean that there is none, for it is then submitted again. */
  find?(key: string, options?: FindOptions): Promise<string | undefined>;
  /** Returns the session's id. */
  openSession?(options?: RequestOptions): Promise<string>;
  /** Lets the session's jobs finish, and accepts no more. */
  closeSession?(session: string, options?: RequestOptions): Promise<void>;
}

/** What every request to a vendor takes. */
export interface RequestOptions {
  readonly signal?: AbortSignal;
}

/** Options of `Device.submit`. */
export interface SubmitOptions extends RequestOptions {
  readonly session?: string;
}

/** Options of `Device.find`. */
export interface FindOptions extends RequestOptions {
  /** The job was not sent before this time, in milliseconds since 1970 by our clock, so a scan can stop soon after. */
  readonly since?: number;
}

/** Where a job stands at its vendor. */
export interface JobStatus {
  readonly state: 'queued' | 'running' | 'done' | 'failed' | 'cancelled';
  /** The vendor's reason for a failure. */
  readonly reason?: string;
}

/** A finished job's results, and the vendor's own reply. */
export interface JobOutput {
  /** In the order of the encoded tasks. */
  readonly results: readonly SampleResult[] | readonly EstimateResult[];
  /** The vendor's reply, undecoded. */
  readonly raw: JsonValue;
}

/** What the package `@q/providers-<vendor>` exports as `provider`, so that `<vendor>:<device>` names a backend. */
export interface Provider {
  /** It makes no network call, and needs no credential until the device is asked for something remote. */
  device(name: string, options: ProviderContext): Device | Promise<Device>;
  listDevices(options: ProviderContext & RequestOptions): Promise<DeviceListing[]>;
}

/** Where a provider finds its credentials and options. */
export interface ProviderContext {
  /** `Q_<VENDOR>_TOKEN`, `Q_<VENDOR>_URL` and the vendor's usual variables. */
  readonly env: Readonly<Record<string, string | undefined>>;
  /** The device's own options, by name. One that it does not know is refused. */
  readonly options?: Readonly<Record<string, JsonValue>>;
}

/** One of a vendor's devices. */
export interface DeviceListing {
  /** Without the vendor. */
  readonly name: string;
  readonly numQubits?: number;
  readonly online?: boolean;
  readonly simulator?: boolean;
  readonly queue?: Queue;
}
