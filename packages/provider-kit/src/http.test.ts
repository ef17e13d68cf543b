import { startStandIn } from '@q/testing/node';
import { expect, onTestFinished, test } from 'vitest';
import { anyJson, httpClient, pages, urlPath } from './index.js';

/** A server that gives these replies in turn, and then the last for ever. */
async function serving(...replies) {
  const server = await startStandIn(() => ({}));
  onTestFinished(server.close);
  server.intercept = (request) => {
    const reply = replies.length > 1 ? replies.shift() : replies[0];
    return typeof reply === 'function' ? reply(request) : reply;
  };
  return {
    server,
    client: (options) => httpClient({ vendor: 'Acme', url: server.url, token: server.token, ...options }),
  };
}

test('a read is tried again after an outage, and a submit is not', async () => {
  const { server, client } = await serving({ status: 503 }, { json: 7 }, { status: 503 });
  expect(await client().json('/a', anyJson)).toBe(7);
  await expect(client().send('/a', { json: {} })).rejects.toMatchObject({ code: 'BACKEND_FAILED' });
  expect(server.requests.map(({ method }) => method)).toEqual(['GET', 'GET', 'POST']);
});

test('a long Retry-After is handed to the caller', async () => {
  const { server, client } = await serving({ status: 429, headers: { 'retry-after': '90' } });
  await expect(client().send('/a')).rejects.toMatchObject({ code: 'UNAVAILABLE', details: { retryAfter: 90 } });
  expect(server.requests.length).toBe(1);
});

test('a host that a redirect or a reply names gets no token and no body', async () => {
  const other = (await serving({ json: 1 })).server;
  const { server, client } = await serving({ status: 307, headers: { location: `${other.url}/file` } });
  expect([await client().json('/a', anyJson), await client().json(`${other.url}/file`, anyJson)]).toEqual([1, 1]);
  await expect(client().send('/a', { json: {} })).rejects.toThrow('307');
  await expect(client().send(`${other.url}/a`, { json: {} })).rejects.toThrow("not one of Acme's hosts");
  expect(other.requests.map(({ headers }) => headers.authorization)).toEqual([undefined, undefined]);
  expect(server.requests[0].headers.authorization).toBe(`Bearer ${server.token}`);
});

test.each([200, 400])('a token that a reply with status %i repeats is hidden', async (status) => {
  const { server, client } = await serving(({ headers }) => ({
    status,
    json: { message: `you sent ${headers.authorization}` },
  }));
  const seen = await client()
    .send('/a')
    .then(
      ({ text }) => text,
      (error) => error.stack,
    );
  expect([seen.includes('you sent Bearer'), seen.includes(server.token)]).toEqual([true, false]);
});

test.each([
  ['is too large', { text: 'x'.repeat(5000) }, { maxReplyBytes: 1000 }, 'Raise maxReplyBytes'],
  ['never comes', () => new Promise(() => {}), { timeout: 0.02 }, 'no answer in 0.02 s'],
  ['is not JSON', { text: '<html>' }, {}, 'JSON'],
])('a reply that %s is an error', async (_, reply, options, message) => {
  const { client } = await serving(reply);
  await expect(client(options).json('/a', anyJson, { json: {} })).rejects.toThrow(message);
});

test('an id stays one segment, and a list without end is an error', async () => {
  expect(urlPath`/jobs/${'a/../b?c'}`).toBe('/jobs/a%2F..%2Fb%3Fc');
  const drain = async () => {
    for await (const item of pages(async () => ({ items: [1], next: 'again' }))) expect(item).toBe(1);
  };
  await expect(drain()).rejects.toMatchObject({ code: 'BACKEND_FAILED' });
});
