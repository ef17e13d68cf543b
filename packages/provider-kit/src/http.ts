import { isInputError, isQError, QError, throwIfAborted } from '@q/core';
import type { JsonValue, QErrorCode, RequestOptions } from '@q/core';
import { formatBytes } from '@q/core/internal';
import { redact } from './redact.js';
import { codeOf, networkFailure, readLimited, reasonIn, retryAfterOf } from './reply.js';
import type { HttpReply } from './reply.js';
import { validated } from './schema.js';
import type { Schema } from './schema.js';
import { baseUrl } from './url.js';

type Fields = Readonly<Record<string, string>>;

/** How to reach a vendor. Every provider's functions take these beside their own options. */
export interface ConnectionOptions {
  readonly token?: string;
  /** The whole base URL of the API. */
  readonly url?: string;
  /** It must honour `redirect: 'manual'` and `signal`, and never repeat a request by itself. */
  readonly fetch?: typeof fetch;
  /** Seconds for one request and its reply. By default 60. */
  readonly timeout?: number;
  /** By default 256 MiB. */
  readonly maxReplyBytes?: number;
}

/** A connection, and one vendor's habits. */
export interface HttpOptions extends ConnectionOptions {
  /** As messages name it. In upper case, it names the variable `Q_<VENDOR>_TOKEN`. */
  readonly vendor: string;
  /** The headers that carry the credential. By default `Authorization: Bearer <token>`. */
  readonly authorize?: (token: string, options: RequestOptions) => Fields | Promise<Fields>;
  /** Called after a 401, before the request is authorized and sent once more. */
  readonly renew?: (options: RequestOptions) => unknown;
  /** What to redact besides `token`, such as the access tokens got with it. */
  readonly secrets?: () => Iterable<string | undefined>;
  /** Sent with every request to the vendor's own hosts. */
  readonly headers?: Fields;
  /** Whether an address outside the origin of `url` is the vendor's too, and so may be sent the credential. */
  readonly trusts?: (url: URL) => boolean;
  /** Gives a failing reply another code than its status would. */
  readonly explain?: (reply: HttpReply) => QErrorCode | undefined;
}

/** One call. Give at most one of `json`, `form` and `body`. */
export interface HttpRequest extends RequestOptions {
  /** By default GET, or POST if there is a body. */
  readonly method?: string;
  readonly query?: Readonly<Record<string, string | number | boolean | undefined>>;
  readonly json?: unknown;
  readonly form?: Fields;
  readonly body?: string;
  readonly headers?: Fields;
  /** Whether it does no harm if it arrives twice. By default only a GET is. Never set it for a submit. */
  readonly repeatable?: boolean;
  /** It needs no credential, and is sent none. */
  readonly anonymous?: boolean;
  /** Leaves secrets in a successful reply, for a login. */
  readonly verbatim?: boolean;
  /** Failing statuses to return, and not throw. */
  readonly accept?: readonly number[];
}

/** Calls to one vendor. An address is a path under `url`, or a whole URL. Errors follow the rules of `Device`. */
export interface HttpClient {
  /** The base URL, fit for a device's `settings`. */
  readonly url: string;
  send(address: string, request?: HttpRequest): Promise<HttpReply>;
  /** `send`, then `parse`. */
  json<Value>(address: string, schema: Schema<Value>, request?: HttpRequest): Promise<Value>;
  /** Reads JSON text, then `check`s it. */
  parse<Value>(text: string, schema: Schema<Value>): Value;
  /** Throws `BACKEND_FAILED`, naming the field, unless the vendor's value fits the schema. */
  check<Value>(value: unknown, schema: Schema<Value>): Value;
  redact(text: string): string;
}

const MAX_REDIRECTS = 5;
const MAX_TRIES = 3;
/** A longer wait is left to the caller, which may have other work. */
const MAX_PAUSE_SECONDS = 5;
const MAX_MESSAGE_LENGTH = 600;
/** A shorter token is a dummy. It could well occur in results, which redaction would then spoil. */
const MIN_SECRET_LENGTH = 8;

function pause(seconds: number, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(done, seconds * 1000);
    signal?.addEventListener('abort', done);
    function done(): void {
      clearTimeout(timer);
      signal?.removeEventListener('abort', done);
      resolve();
    }
  });
}

function contentOf({ json, form, body }: HttpRequest): { body?: string; headers?: Fields } {
  if (json !== undefined) return { body: JSON.stringify(json), headers: { 'content-type': 'application/json' } };
  if (!form) return { body };
  return { body: String(new URLSearchParams(form)), headers: { 'content-type': 'application/x-www-form-urlencoded' } };
}

/** It makes no call, and needs no token, until it is used. No error or reply that it gives holds a secret. */
export function httpClient(options: HttpOptions): HttpClient {
  const { vendor, timeout = 60, maxReplyBytes = 2 ** 28, trusts, renew } = options;
  const { authorize = (token: string): Fields => ({ authorization: `Bearer ${token}` }) } = options;
  if (!(timeout > 0 && timeout <= 86_400 && maxReplyBytes > 0))
    throw new QError('INVALID_ARGUMENT', 'timeout must be from 0 to 86400 seconds, and maxReplyBytes above 0.');
  const base = baseUrl(vendor, options.url);
  const token = String(options.token ?? '').trim();
  const variable = `Q_${vendor.toUpperCase()}_TOKEN`;
  const hide = (text: string): string =>
    redact(
      text,
      [token, ...(options.secrets?.() ?? [])].filter((secret) => secret && secret.length >= MIN_SECRET_LENGTH),
    );
  // No cause is attached, since an error from `fetch` may quote a header.
  const failure = (code: QErrorCode, message: string, details?: Record<string, JsonValue | undefined>): QError => {
    const line = hide(message).replace(/[\s\p{Cc}]+/gu, ' ');
    return new QError(code, line.slice(0, MAX_MESSAGE_LENGTH), { details });
  };
  const isVendors = (url: URL): boolean => url.origin === new URL(base).origin || trusts?.(url) === true;

  /** Whatever goes wrong with a login, the request that waited for it was not acted on. */
  async function beforeSending<Value>(login: () => Value | Promise<Value>): Promise<Value> {
    try {
      return await login();
    } catch (error) {
      if (isInputError(error) || isQError(error, 'ABORTED') || isQError(error, 'UNAVAILABLE')) throw error;
      const code = isQError(error, 'REJECTED') ? 'UNAUTHORIZED' : 'UNAVAILABLE';
      throw failure(code, `Signing in to ${vendor} failed: ${(error as Error).message}`);
    }
  }

  async function credentials({ anonymous, signal }: HttpRequest): Promise<Fields> {
    if (anonymous) return {};
    if (!token) throw failure('UNAUTHORIZED', `${vendor} needs a token. Set ${variable}, or give the option "token".`);
    const fields = await beforeSending(() => authorize(token, { signal }));
    if (Object.values(fields).some((value) => /[^ -~]/.test(value)))
      throw failure(
        'UNAUTHORIZED',
        `The token for ${vendor} holds a line break or a stray character. Check ${variable}.`,
      );
    return fields;
  }

  async function exchange(url: URL, init: RequestInit, { signal, repeatable }: HttpRequest): Promise<HttpReply> {
    throwIfAborted(signal);
    const controller = new AbortController();
    const stop = (): void => controller.abort();
    const timer = setTimeout(stop, timeout * 1000);
    signal?.addEventListener('abort', stop);
    try {
      const transport = options.fetch ?? fetch;
      const response = await transport(url, { ...init, redirect: 'manual', signal: controller.signal });
      const text = await readLimited(response, maxReplyBytes);
      if (text !== undefined) return { status: response.status, headers: response.headers, text };
    } catch (error) {
      throwIfAborted(signal);
      if (controller.signal.aborted)
        throw failure(repeatable ? 'UNAVAILABLE' : 'TIMEOUT', `${vendor} gave no answer in ${timeout} s.`);
      const { reason, unsent } = networkFailure(error);
      const code = repeatable || unsent ? 'UNAVAILABLE' : 'BACKEND_FAILED';
      throw failure(code, `The connection to ${vendor} at ${url.origin} failed: ${reason}.`);
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', stop);
    }
    throw failure(
      'BACKEND_FAILED',
      `A reply from ${vendor} is over ${formatBytes(maxReplyBytes)}. Raise maxReplyBytes.`,
    );
  }

  /** Only a repeatable GET follows a redirect. Another host gets a bare GET, as a signed download link needs. */
  async function follow(start: URL, request: HttpRequest): Promise<HttpReply> {
    const { body, headers: type } = contentOf(request);
    const { method, repeatable, anonymous } = request;
    let url = start;
    for (let hops = 0; ; hops++) {
      const isOwn = isVendors(url) || (anonymous && hops === 0);
      if (!isOwn && method !== 'GET') throw failure('REJECTED', `${url.origin} is not one of ${vendor}'s hosts.`);
      const headers = new Headers();
      const groups = isOwn ? [type, options.headers, request.headers, await credentials(request)] : [];
      for (const [name, value] of groups.flatMap((fields) => Object.entries(fields ?? {}))) headers.set(name, value);
      const reply = await exchange(url, { method, headers, body }, request);
      const location = reply.status >= 300 && reply.status < 400 && reply.headers.get('location');
      if (!location || method !== 'GET' || !repeatable || request.accept?.includes(reply.status)) return reply;
      const next = URL.canParse(location, url.href) ? new URL(location, url) : undefined;
      if (!next || hops >= MAX_REDIRECTS || ![url.protocol, 'https:'].includes(next.protocol))
        throw failure('BACKEND_FAILED', `${vendor} redirected a request too often, or to an unsafe address.`);
      url = next;
    }
  }

  async function attempt(url: URL, request: HttpRequest): Promise<HttpReply> {
    let reply = await follow(url, request);
    if (reply.status === 401 && renew && !request.anonymous) {
      await beforeSending(() => renew({ signal: request.signal }));
      reply = await follow(url, request);
    }
    const { status, headers } = reply;
    const isSuccess = status >= 200 && status < 300;
    if (!isSuccess || !request.verbatim) reply = { status, headers, text: hide(reply.text) };
    if (isSuccess || request.accept?.includes(status)) return reply;
    const code = options.explain?.(reply) ?? codeOf(status, request.repeatable!);
    const reason = reasonIn(reply.text).trim() || 'it gave no reason';
    const remedy = status === 401 ? ` Check ${variable}.` : '';
    const message = `${vendor} answered ${status} to ${request.method} ${url.pathname}: ${reason.replace(/\.?$/, '.')}${remedy}`;
    throw failure(code, message, { status, retryAfter: retryAfterOf(headers) });
  }

  async function send(address: string, given: HttpRequest = {}): Promise<HttpReply> {
    const whole = /^https?:/i.test(address) ? address : `${base}/${address.replace(/^\//, '')}`;
    if (!URL.canParse(whole)) throw failure('BACKEND_FAILED', `${vendor} named an address that is not a URL.`);
    const url = new URL(whole);
    for (const [name, value] of Object.entries(given.query ?? {}))
      if (value !== undefined) url.searchParams.set(name, String(value));
    const method = given.method ?? ((given.json ?? given.form ?? given.body) === undefined ? 'GET' : 'POST');
    const request = { ...given, method, repeatable: given.repeatable ?? method === 'GET' };
    for (let tries = 1; ; tries++) {
      try {
        return await attempt(url, request);
      } catch (error) {
        if (!request.repeatable || !isQError(error, 'UNAVAILABLE') || tries >= MAX_TRIES) throw error;
        const seconds = Number(error.details.retryAfter ?? 0.1 * 4 ** (tries - 1));
        if (seconds > MAX_PAUSE_SECONDS) throw error;
        await pause(seconds, request.signal);
      }
    }
  }

  function check<Value>(value: unknown, schema: Schema<Value>): Value {
    return validated(value, schema, (problem) =>
      failure('BACKEND_FAILED', `A reply from ${vendor} is not as expected (${problem}).`),
    );
  }

  function parse<Value>(text: string, schema: Schema<Value>): Value {
    let value: unknown;
    try {
      value = JSON.parse(text);
    } catch {
      throw failure('BACKEND_FAILED', `A reply from ${base} is not JSON. Is that the address of ${vendor}'s API?`);
    }
    return check(value, schema);
  }

  return {
    url: base,
    send,
    json: async (address, schema, request) => parse((await send(address, request)).text, schema),
    parse,
    check,
    redact: hide,
  };
}
