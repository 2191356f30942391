import { createServer } from 'node:http';
import { createAsyncAction, fetchJson, HttpError, isTransient } from 'redux-spud';
import { sendJson, serve } from '../support/server';
import { flush, never, setUp, throwing } from '../support/store';

afterEach(() => jest.useRealTimers());

async function attemptsOf(sideEffect, options) {
  const counted = jest.fn(sideEffect);
  const retry = { retries: 1, when: isTransient, delay: 0 };
  await setUp()
    .dispatch(createAsyncAction('x', counted, { retry, ...options })())
    .settled();
  return counted.mock.calls.length;
}

test('a refused connection and a timeout are retried; a 404 and a bug are not', async () => {
  const origin = await serve((_, response) => sendJson(response, {}, 404));
  const closed = createServer();
  await new Promise((resolve) => closed.listen(0, '127.0.0.1', resolve));
  const nowhere = `http://127.0.0.1:${closed.address().port}`;
  closed.close();
  expect(await attemptsOf(fetchJson(() => nowhere))).toBe(2);
  expect(await attemptsOf(never, { timeout: 1 })).toBe(2);
  expect(await attemptsOf(fetchJson(() => origin))).toBe(1);
  expect(await attemptsOf(fetchJson(() => 'no URL'))).toBe(1);
  expect(await attemptsOf((params) => params.id)).toBe(1);
});

test('seven statuses are transient', () => {
  const statuses = Array.from({ length: 500 }, (_, at) => at + 100);
  const transient = statuses.filter((status) => isTransient(new HttpError('', status)));
  expect(transient).toEqual([408, 425, 429, 500, 502, 503, 504]);
});

test("a browser's network failure is transient; a cancellation and an odd value are not", async () => {
  const messages = ['Failed to fetch', 'Load failed', 'Network request failed'];
  expect(messages.map((text) => isTransient(new TypeError(text)))).toEqual([true, true, true]);
  const task = setUp().dispatch(createAsyncAction('x', never)());
  task.cancel();
  const loop = new Error('loop');
  loop.cause = loop;
  const others = [await task.catch((error) => error), AbortSignal.abort().reason, loop, null, 503];
  expect(others.filter(isTransient)).toEqual([]);
});

test('a 429 with Retry-After: 1 is retried no sooner', async () => {
  const arrivals = [];
  const origin = await serve((_, response) => {
    const status = arrivals.push(performance.now()) === 1 ? 429 : 200;
    response.writeHead(status, { 'retry-after': '1' }).end('7');
  });
  const x = createAsyncAction(
    'x',
    fetchJson(() => origin),
    { retry: { retries: 1, when: isTransient } },
  );
  expect(await setUp().dispatch(x())).toBe(7);
  // Node's timers count whole milliseconds.
  expect(arrivals[1] - arrivals[0]).toBeGreaterThan(999);
});

test.each([
  [60_000, 'waiting'],
  [60_001, 'error'],
  ['soon', 'waiting'],
])('after a retryAfter of %p, the call is %s', async (retryAfter, status) => {
  jest.useFakeTimers();
  const { dispatch, stateOf } = setUp();
  const x = createAsyncAction('x', throwing({ retryAfter }), { retry: 1 });
  dispatch(x());
  await flush();
  expect(stateOf(x).status).toBe(status);
});

test.each([
  ['2', 2000],
  ['Wed, 21 Oct 2015 07:28:30 GMT', 30_000],
  ['Wed, 21 Oct 2015 07:00:00 GMT', 0],
  ['-1', undefined],
  ['soon', undefined],
])('Retry-After: %s is stored as %p ms, and the headers are not', async (text, retryAfter) => {
  const headers = { 'retry-after': text, date: 'Wed, 21 Oct 2015 07:28:00 GMT', 'x-id': 'a' };
  const origin = await serve((_, response) => response.writeHead(503, headers).end());
  const { dispatch, stateOf } = setUp();
  const x = createAsyncAction(
    'x',
    fetchJson(() => origin),
  );
  const { error } = await dispatch(x()).settled();
  expect(error.headers.get('x-id')).toBe('a');
  expect(stateOf(x).error).toEqual({
    name: 'HttpError',
    message: error.message,
    status: 503,
    retryAfter,
  });
});
