import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { createAsyncAction, fetchJson, HttpError } from 'redux-spud';
import { sendJson, serve } from '../support/server';
import { setUp } from '../support/store';

const x = createAsyncAction(
  'x',
  fetchJson((request) => request),
);

async function call(handler, describe = (origin) => origin) {
  const origin = await serve(handler);
  const { dispatch, stateOf } = setUp();
  const task = dispatch(x(describe(origin)));
  return { ...(await task.settled()), stored: stateOf(x).error };
}

const echo = async (request, response) => {
  const { method, url, headers } = request;
  sendJson(response, { method, url, headers, body: await text(request) });
};

const reply = (status, body, type) => (_, response) =>
  response.writeHead(status, type && { 'content-type': type }).end(body);

test('query text stays text', async () => {
  const query = { q: 'a&b=c #1 é+', tag: [1, false], none: undefined, nil: null, '': '' };
  const { result } = await call(echo, (origin) => ({ url: `${origin}/find?x=1#top`, query }));
  expect([...new URL(result.url, 'http://host').searchParams]).toEqual([
    ['x', '1'],
    ['q', query.q],
    ['tag', '1'],
    ['tag', 'false'],
    ['', ''],
  ]);
});

test('json is sent by POST, unless the request says otherwise', async () => {
  const { result } = await call(echo, (url) => ({ url: new URL(url), json: null }));
  expect(result).toMatchObject({
    method: 'POST',
    body: 'null',
    headers: { 'content-type': 'application/json', accept: 'application/json' },
  });
  const headers = { 'Content-Type': 'application/merge-patch+json' };
  expect(
    (await call(echo, (url) => ({ url, json: [1], method: 'PATCH', headers }))).result,
  ).toMatchObject({
    method: 'PATCH',
    body: '[1]',
    headers: { 'content-type': headers['Content-Type'] },
  });
});

test.each([
  [204, '', undefined],
  [200, '', undefined],
  [200, '\ufeff{"a":1}', { a: 1 }],
  [201, '0', 0],
])('status %p with the body %p gives %p', async (status, body, result) => {
  expect(await call(reply(status, body))).toEqual({ status: 'success', result });
});

test.each([
  [422, '{"name":"taken"}', { name: 'taken' }],
  [502, '<h1>Bad gateway</h1>', '<h1>Bad gateway</h1>'],
  [404, '', undefined],
])('status %p is an HttpError with its data', async (status, body, data) => {
  const { error, stored } = await call(reply(status, body), (origin) => `${origin}/a?key=secret`);
  expect(error).toBeInstanceOf(HttpError);
  const message = expect.stringMatching(new RegExp(`^GET http.*/a failed with status ${status}$`));
  expect(stored).toEqual({ name: 'HttpError', message, status, data });
});

test('a 200 that is not JSON says so', async () => {
  const { stored } = await call(reply(200, '<html>', 'text/html'));
  expect(stored.message).toMatch(/not JSON \(text\/html\)/);
});

test.each([
  ['before the reply', (request) => request.socket.destroy()],
  ['in the body', (request, response) => response.write('{"a"', () => request.socket.destroy())],
])('a connection dropped %s fails the call', async (_, handler) => {
  const { status, stored } = await call(handler);
  expect([status, stored.name]).toEqual(['error', 'TypeError']);
});

test('cancelling closes the connection', async () => {
  let onRequest;
  const arrived = new Promise((resolve) => (onRequest = resolve));
  const task = setUp().dispatch(x(await serve(onRequest)));
  const { socket } = await arrived;
  task.cancel();
  await once(socket, 'close');
  expect((await task.settled()).status).toBe('cancelled');
});

test.each([
  [() => undefined, /URL of fetchJson/],
  [(url) => ({ url, query: 'a=1' }), /"query"/],
  [(url) => ({ url, query: { a: {} } }), /query value "a"/],
  [(url) => ({ url, signal: AbortSignal.abort() }), /"signal".*Pass it to the call/],
])('a bad request is named (%#)', async (describe, message) => {
  expect((await call(echo, describe)).stored.message).toMatch(message);
});
