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

test('special characters in a query value reach the server as they are', async () => {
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

test('a Request is sent as it is, on each attempt', async () => {
  let count = 0;
  const origin = await serve((request, response) =>
    ++count === 1 ? sendJson(response, {}, 503) : echo(request, response),
  );
  const request = new Request(`${origin}/a?b=1`, {
    method: 'DELETE',
    headers: { 'x-id': '7' },
    body: 'wren',
  });
  const remove = createAsyncAction(
    'remove',
    fetchJson(() => request),
    { retry: { retries: 1, delay: 0 } },
  );
  expect(await setUp().dispatch(remove())).toMatchObject({
    method: 'DELETE',
    url: '/a?b=1',
    headers: { 'x-id': '7', accept: 'application/json' },
    body: 'wren',
  });
});

test("a Request's own signal is heard", async () => {
  const { error } = await call(echo, (url) => new Request(url, { signal: AbortSignal.abort() }));
  expect(error.name).toBe('AbortError');
});

test("a Request's method goes out in upper case", async () => {
  const { result } = await call(echo, (url) => new Request(url, { method: 'patch' }));
  expect(result?.method).toBe('PATCH');
});

test('the method goes out in upper case', async () => {
  expect((await call(echo, (url) => ({ url, method: 'patch' }))).result.method).toBe('PATCH');
});

test.each([
  [{ json: new FormData() }, /"json".*FormData.*"body"/],
  // As React Native's FormData is.
  [{ json: { _parts: [], getParts: () => [] } }, /"json".*"body"/],
  [{ json: new URLSearchParams('a=1') }, /"json".*URLSearchParams/],
  [{ json: { photo: new Blob(['a']) } }, /"json".*Blob/],
  [{ json: [new Map()] }, /"json".*Map/],
  [{ json: new Uint8Array(1) }, /"json".*Uint8Array/],
  [{ json: () => 1 }, /"json".*Function/],
  [{ json: 1, body: 'SECRET' }, /"body".*beside "json"/],
  [{ headers: { authorization: 'SECRET\nline' } }, /"headers".*line break/],
  [{ url: 'http://wren:SECRET@127.0.0.1/a?b=SECRET' }, /URL.*"http:\/\/127.0.0.1\/a".*credentials/],
  [{ url: 'http://wren:a SECRET/b@127.0.0.1/a' }, /URL.*"http:\/\/127.0.0.1\/a"/],
  [{ url: '/a?b=one SECRET' }, /URL.*"\/a".*absolute/],
])('what cannot be sent is refused by name, with no secret (%#)', async (fields, message) => {
  const handler = jest.fn(echo);
  const { error, stored } = await call(handler, (url) => ({ url, ...fields }));
  expect(error.message).toMatch(message);
  expect(error.message + JSON.stringify(stored)).not.toContain('SECRET');
  expect(handler).not.toHaveBeenCalled();
});

describe('withDefaults', () => {
  const send = (fetchApi, request, options) =>
    setUp({ extra: 'token' }).dispatch(
      createAsyncAction(
        'x',
        fetchApi(() => request, options),
      )(),
    );

  test.each([
    ['/v1', '/birds', '/v1/birds'],
    ['/v1/', 'birds?a=1', '/v1/birds?a=1'],
    ['/v1', '', '/v1'],
  ])('the base %p and the URL %p give %p', async (base, url, expected) => {
    const fetchApi = fetchJson.withDefaults({ baseUrl: (await serve(echo)) + base });
    expect((await send(fetchApi, url)).url).toBe(expected);
  });

  test("headers come from the context, yield to the request's, and stay in their origin", async () => {
    const [baseUrl, other] = [await serve(echo), await serve(echo)];
    const fetchApi = fetchJson
      .withDefaults({
        baseUrl,
        headers: async ({ extra }) => ({ authorization: extra, 'x-a': '1' }),
      })
      .withDefaults({ headers: { 'x-a': '2', 'x-b': '2', 'x-none': undefined } });
    const { headers } = await send(fetchApi, { url: `${baseUrl}/`, headers: { 'X-B': '3' } });
    expect(headers).toMatchObject({ authorization: 'token', 'x-a': '2', 'x-b': '3' });
    expect(headers).not.toHaveProperty('x-none');
    const elsewhere = [
      await send(fetchApi, other),
      await send(fetchApi, new Request(other)),
      await send(fetchApi.withDefaults({ baseUrl: other }), '/'),
    ];
    for (const reply of elsewhere) expect(Object.keys(reply.headers).join()).not.toMatch(/auth|x-/);
  });

  test('without a base, headers go with every request', async () => {
    const fetchApi = fetchJson.withDefaults({ headers: new Headers({ 'x-a': '1' }) });
    expect((await send(fetchApi, await serve(echo))).headers['x-a']).toBe('1');
  });

  test('select makes the result from the data and the response', async () => {
    const select = (data, { status, headers }) => [data, status, headers.get('content-type')];
    expect(await send(fetchJson, await serve(reply(201, '7', 'a/b')), { select })).toEqual([
      7,
      201,
      'a/b',
    ]);
  });

  test('bad options are named', () => {
    expect(() => fetchJson.withDefaults({ baseUrl: '/a?b' })).toThrow(/"baseUrl"/);
    expect(() => fetchJson.withDefaults({ headers: 'a' })).toThrow(/"headers"/);
    expect(() => fetchJson(String, { select: 1 })).toThrow(/"select"/);
  });
});
