import { createServer } from 'node:http';
import { createAsyncAction, fetchJson, HttpError, isTransient } from 'redux-spud';
import { faultOf } from '../../src/errors/isTransient';
import { runScript, succeeded } from '../support/node';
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

test('each form of date in Retry-After is read as UTC, in any time zone', () => {
  const script = `process.env.TZ = 'Asia/Tokyo';
    const forms = ['Sun, 06 Nov 1994 08:49:37 GMT', 'Sunday, 06-Nov-94 08:49:37 GMT', 'Sun Nov  6 08:49:37 1994'];
    const waitOf = (headers) => new spud.HttpError('', 503, 0, new Headers(headers)).retryAfter;
    const waits = forms.flatMap((text) => forms.map((date) => waitOf({ 'retry-after': text, date: date.replace(':37', ':07') })));
    console.log(new Date(0).getHours(), ...new Set(waits));`;
  expect(runScript(script)).toEqual(succeeded('9 30000\n'));
});

const errorOf = (name, message, fields) => Object.assign(new Error(message), { name, ...fields });
const expo = (message, cause) => errorOf('Error', `fetch failed: ${message}`, { cause });
const supabase = (message) => ({ message, details: '', hint: '', code: '' });
const firebase = (code) => errorOf('FirebaseError', 'text', { code });
const BUN_REFUSED = 'Unable to connect. Is the computer able to access the url?';

// As seen in Bun 1.3, Firefox 157 and Firebase, and in the source of React Native, Expo and Supabase.
test.each([
  ['Bun', errorOf('Error', BUN_REFUSED, { code: 'ConnectionRefused' })],
  ['Firefox', new TypeError('NetworkError when attempting to fetch resource.')],
  ['Firefox', new TypeError('Content-Length header of network response exceeds response Body.')],
  ['Firefox', new TypeError('Error in input stream')],
  ['React Native', new TypeError('Network request timed out')],
  ['Expo', expo('The Internet connection appears to be offline.')],
  ['Expo', expo('Software caused connection abort', new Error('native'))],
  ['Supabase', supabase('TypeError: Failed to fetch')],
  ['Supabase', supabase(`Error: ${BUN_REFUSED}`)],
  ['Supabase', new Error(supabase('TypeError: Network request failed').message)],
  ['Firebase', firebase('auth/network-request-failed')],
  ['Firebase', firebase('unavailable')],
])('a network failure of %s is recognized (%#)', (_, error) => {
  expect([faultOf(error), isTransient(error)]).toEqual(['network', true]);
});

test.each(
  [
    errorOf('Error', 'The response redirected too many times.', { code: 'TooManyRedirects' }),
    errorOf('TypeError', 'fetch() URL is invalid', { code: 'ERR_INVALID_URL' }),
    new TypeError('fetch failed', { cause: { code: 'CERT_HAS_EXPIRED' } }),
    new TypeError('Failed to fetch dynamically imported module: /a.js'),
    new Error('Failed to fetch'),
    expo('The operation was aborted.'),
    expo('Fetch request has been canceled'),
    expo("Redirect is not allowed when redirect mode is 'error'"),
    supabase('AbortError: This operation was aborted'),
    supabase('TypeError: Do not know how to serialize a BigInt'),
    firebase('permission-denied'),
    errorOf('AxiosError', 'maxContentLength size of 1 exceeded', { code: 'ERR_BAD_RESPONSE' }),
    errorOf('Error', 'no such row [503]', { context: { step: 503 } }),
    new Proxy({}, { get: throwing('no') }),
  ].map((error) => [error]),
)('an error that only resembles a network failure is not taken for one (%#)', (error) => {
  expect([faultOf(error), isTransient(error)]).toEqual([undefined, false]);
});

test('the outermost status decides, and is found through causes', () => {
  const wrapped = new Error('outer', { cause: new HttpError('', 401) });
  const outer = Object.assign(new HttpError('', 404), { cause: new HttpError('', 503) });
  expect([wrapped, outer].map(faultOf)).toEqual([401, 404]);
});
