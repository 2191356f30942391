// What `fetchJson` makes of a reply whose body never arrives whole.
import { getEventListeners, once } from 'node:events';
import { createAsyncAction, fetchJson, HttpError, isTransient, withRecovery } from 'redux-spud';
import { sendJson, sendPart, serve } from '../support/server';
import { setUp } from '../support/store';

const retry = { retries: 2, when: isTransient, delay: 0 };
const post = fetchJson((url) => ({ url, json: 1 }));
const send = (url, options, sideEffect = post) =>
  setUp()
    .dispatch(createAsyncAction('x', sideEffect, options)(url))
    .settled();

describe.each(['cut', 'stall'])('a body that ends in a %s', (ending) => {
  test('leaves a 400 an HttpError, sent once, with its connection closed', async () => {
    const closings = [];
    const origin = await serve((request, response) => {
      closings.push(once(response, 'close'));
      sendPart(response, 400, ending);
    });
    const { error } = await send(origin, { retry });
    expect(error).toBeInstanceOf(HttpError);
    expect(error).toMatchObject({ status: 400, data: undefined });
    expect(await Promise.all(closings)).toHaveLength(1);
  });

  test('lets a 401 be recovered from, within a timeout shorter than the usual wait', async () => {
    let isLoggedIn = false;
    const origin = await serve((_, response) =>
      isLoggedIn ? sendJson(response, 7) : sendPart(response, 401, ending),
    );
    const recover = createAsyncAction('logIn', () => (isLoggedIn = true));
    const recovering = withRecovery(post, { when: ({ status }) => status === 401, recover });
    const outcome = await send(origin, { timeout: 1500 }, recovering);
    expect(outcome).toEqual({ status: 'success', result: 7 });
  });
});

test("a refusal's body is kept when it is only late", async () => {
  const origin = await serve((_, response) => {
    response.writeHead(422).write('[1,');
    setTimeout(() => response.end('2]'), 50);
  });
  expect((await send(origin)).error).toMatchObject({ status: 422, data: [1, 2] });
});

test('a cut 200 is tried again, and one that is badly compressed is not', async () => {
  const handler = jest.fn(({ url }, response) =>
    url === '/cut'
      ? sendPart(response, 200, 'cut')
      : response.writeHead(200, { 'content-encoding': 'gzip' }).end('not gzip at all'),
  );
  const origin = await serve(handler);
  await send(`${origin}/cut`, { retry });
  await send(`${origin}/gzip`, { retry });
  expect(handler.mock.calls.map(([{ url }]) => url)).toEqual(['/cut', '/cut', '/cut', '/gzip']);
});

test.each([
  ['Firefox', new DOMException('The operation was aborted. ', 'AbortError')],
  ['Expo', new Error('unexpected end of stream')],
])('a 200 that is cut is transient, whatever %s calls it', async (_, cause) => {
  const body = new ReadableStream({ pull: (controller) => controller.error(cause) });
  jest.spyOn(globalThis, 'fetch').mockResolvedValue(new Response(body));
  const { error } = await send('/a?SECRET');
  expect(error).toMatchObject({ name: 'TypeError', cause });
  expect(error.message).toBe('POST /a lost its connection before the reply was complete');
  expect(isTransient(error)).toBe(true);
});

test.each([
  ['Firefox', new TypeError('Decoding failed.')],
  ['Bun', Object.assign(new Error('ZlibError fetching'), { code: 'ZlibError', errno: 0 })],
])('bad compression in %s is not taken for a lost connection', async (_, thrown) => {
  const body = new ReadableStream({ pull: (controller) => controller.error(thrown) });
  jest.spyOn(globalThis, 'fetch').mockResolvedValue(new Response(body));
  expect((await send('/a')).error).toBe(thrown);
  expect(isTransient(thrown)).toBe(false);
});

test('a mock that gives one Response twice is not taken for a lost connection', async () => {
  jest.spyOn(globalThis, 'fetch').mockResolvedValue(new Response('1'));
  await send('/a');
  const { status, error } = await send('/a');
  expect([status, isTransient(error)]).toEqual(['error', false]);
});

test("a Request's signal stops a stalled 200, and no listener is left on it", async () => {
  const controller = new AbortController();
  const origin = await serve((_, response) => {
    sendPart(response, 200, 'stall');
    setTimeout(() => controller.abort(), 20);
  });
  const { signal } = new AbortController();
  const sideEffect = fetchJson(() => new Request(origin, { signal: controller.signal }));
  await expect(sideEffect(undefined, { signal })).rejects.toMatchObject({ name: 'AbortError' });
  expect(getEventListeners(signal, 'abort')).toEqual([]);
});
