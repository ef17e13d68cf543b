import { QError } from '@q/core';

/** A template tag that percent-encodes its values, so that an id or a name stays one segment: path`/jobs/${id}`. */
export function urlPath(parts: TemplateStringsArray, ...values: readonly (string | number)[]): string {
  if (values.some((value) => /^\.{0,2}$/.test(String(value))))
    throw new QError('INVALID_ARGUMENT', 'A name or an id cannot be empty, "." or "..".');
  return String.raw({ raw: parts }, ...values.map(encodeURIComponent));
}

/** An address without its final slash. It is stored with jobs, so it may hold no part where a credential could be. */
export function baseUrl(vendor: string, text: string | undefined): string {
  const url = typeof text === 'string' && URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password || url.search || url.hash) {
    const message = `The URL for ${vendor} must start with https:// or http://, and hold no user, password, query or fragment.`;
    throw new QError('INVALID_ARGUMENT', message);
  }
  return url.origin + url.pathname.replace(/\/+$/, '');
}
