// Only a write's own fault refuses it. The server is real, and only the app's clock is fake.
import { json } from 'node:stream/consumers';
import { createAsyncAction, fetchJson } from 'redux-spud';
import { handleWrite } from '../../examples/offline/handleWrite.js';
import { createDevice, pass } from '../support/outbox';
import { sendJson, serve } from '../support/server';
import { manual } from '../support/store';
import { until } from '../support/until';

const SECOND = 1000;
const MINUTE = 60 * SECOND;
const HOUR = 60 * MINUTE;

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

const status = (code, headers) => (response) => response.writeHead(code, headers).end();
const portal = (response) =>
  response.writeHead(200, { 'content-type': 'text/html' }).end('<!doctype html><h1>Hotel</h1>');

/** While `server.fault` is set, it answers in place of the API. */
async function setUp(fault, options) {
  const server = { fault, saved: [], times: [] };
  const beganAt = Date.now();
  const origin = await serve(async (request, response) => {
    const note = await json(request);
    server.times.push(Date.now() - beganAt);
    if (server.fault) return server.fault(response, request);
    server.saved.push(note.text);
    sendJson(response, note);
  });
  const post = fetchJson((note, { requestId, getState }) => ({
    url: origin,
    method: 'POST',
    headers: { 'Idempotency-Key': requestId, 'X-Owner': getState().user },
    json: note,
  }));
  const inFlight = new Set();
  function tracked(note, context) {
    const reply = post(note, context);
    const whenOver = reply.catch(() => {}).then(() => inFlight.delete(whenOver));
    inFlight.add(whenOver);
    return reply;
  }

  const device = createDevice();
  function open() {
    const actions = () => ({ save: createAsyncAction('save', tracked) });
    const app = device.open({ actions, ...options });
    return { ...app, write: (text) => app.dispatch(app.save({ text })) };
  }

  /** Lets this much time pass. The clock stands still while a request is under way. */
  async function wait(time = 0) {
    let isOver = false;
    setTimeout(() => (isOver = true), time);
    await pass();
    while (!isOver || inFlight.size) {
      await (inFlight.size ? Promise.all(inFlight) : jest.advanceTimersToNextTimerAsync());
      await pass();
    }
  }

  return { server, wait, open, app: open() };
}

test.each([
  ...[401, 408, 425, 429, 502, 503, 504, 507, 511, 520, 522, 524, 530, 599].map((code) => [
    code,
    status(code),
  ]),
  ['a cut connection', (response) => response.socket.destroy()],
  ["a portal's page", portal],
])('through %s, the writes wait', async (_, fault) => {
  const { app, server, wait } = await setUp(fault);
  ['a', 'b'].forEach(app.write);
  await wait(2 * MINUTE);
  expect(app.listed()).toEqual(['a waiting', 'b waiting']);
  expect(server.times.length).toBeGreaterThan(5);
  server.fault = undefined;
  await wait(30 * SECOND);
  expect([server.saved, app.listed()]).toEqual([['a', 'b'], []]);
});

test.each([
  ...[400, 403, 404, 409, 410, 412, 413, 422, 423, 501, 505].map((code) => [code, status(code)]),
  ['a 404 that is a web page', (response) => response.writeHead(404).end('<html></html>')],
  ['broken JSON', (response) => response.end('{"text":')],
])('%s refuses a write at once', async (_, fault) => {
  const { app, server, wait } = await setUp(fault);
  app.write('a');
  await wait(MINUTE);
  expect([app.listed(), server.times]).toEqual([['a refused'], [0]]);
});

test("a portal's page refuses a write after an hour, and the next write gets its own hour", async () => {
  const { app, server, wait } = await setUp(portal);
  ['a', 'b'].forEach(app.write);
  await wait(HOUR - 1);
  expect(app.listed()).toEqual(['a waiting', 'b waiting']);
  await wait(2 * MINUTE);
  expect(app.listed()).toEqual(['a refused', 'b waiting']);
  server.fault = undefined;
  await wait(30 * SECOND);
  expect(server.saved).toEqual(['b']);
});

describe('a 500', () => {
  test('that a deploy gives for five seconds refuses nothing', async () => {
    const { app, server, wait } = await setUp(status(500));
    ['a', 'b'].forEach(app.write);
    await wait(5 * SECOND);
    server.fault = undefined;
    await wait(30 * SECOND);
    expect([server.saved, app.listed()]).toEqual([['a', 'b'], []]);
  });

  test('that stays gets five attempts, over at least 30 s', async () => {
    const { app, server, wait } = await setUp(status(500));
    app.write('a');
    await wait(HOUR);
    expect([app.listed(), server.times.length]).toEqual([['a refused'], 5]);
    expect(server.times[4]).toBeGreaterThanOrEqual(30 * SECOND);
  });

  test('is not refused sooner because the app keeps flushing', async () => {
    const { app, wait } = await setUp(status(500));
    app.write('a');
    for (let count = 0; count < 10; count++) {
      await wait(500);
      app.dispatch(app.outbox.flush());
    }
    await wait();
    expect(app.getState().outbox).toMatchObject([{ status: 'waiting', attempts: 11 }]);
  });
});

describe('a 409', () => {
  test('from a server that is still working on a timed-out attempt is tried again', async () => {
    const { runs, sideEffect: save } = manual();
    const statuses = [];
    const { app, wait } = await setUp(async (response, { headers }) => {
      const reply = await handleWrite(new Request('http://127.0.0.1', { headers }), 'ann', save);
      statuses.push(reply.status);
      response.writeHead(reply.status).end(await reply.text());
    });
    const task = app.write('a');
    await until(() => runs.length, 1);
    await pass(MINUTE);
    await wait(5 * SECOND);
    expect([statuses, app.listed()]).toEqual([[409, 409], ['a waiting']]);
    runs[0].resolve({ status: 201, body: { id: 7 } });
    await wait(MINUTE);
    expect([await task, runs.length]).toEqual([{ id: 7 }, 1]);
  });

  test('with Retry-After is as a 500, even on the first attempt', async () => {
    const { app, server, wait } = await setUp(status(409, { 'retry-after': '20' }));
    app.write('a');
    await wait(HOUR);
    expect(app.listed()).toEqual(['a refused']);
    expect(server.times).toEqual([0, 20, 40, 60, 80].map((time) => time * SECOND));
  });

  test('on a restored write is as a 500', async () => {
    const { app, open, server, wait } = await setUp(status(503, { 'retry-after': '86400' }));
    app.write('a');
    await wait();
    server.fault = status(409);
    const reloaded = open();
    await wait(29 * SECOND);
    expect(reloaded.listed()).toEqual(['a waiting']);
    await wait(MINUTE);
    expect(reloaded.getState().outbox).toMatchObject([{ status: 'refused', attempts: 5 }]);
  });
});

test.each([
  [423, 'waiting', false],
  [503, 'waiting', true],
  [422, 'refused', false],
])('under a rule that adds 423 to the default, a %i is %s', async (code, outcome, verdict) => {
  const when = jest.fn((error, _, byDefault) => byDefault || error.status === 423);
  const { app, wait } = await setUp(status(code), { retry: { when } });
  app.write('a');
  await wait(2 * MINUTE);
  expect(app.listed()).toEqual([`a ${outcome}`]);
  expect(when.mock.calls[0]).toMatchObject([{ status: code }, 1, verdict]);
});

test('a rule that extends the default still gives a 500 five attempts', async () => {
  const retry = { when: (_, __, byDefault) => byDefault };
  const { app, server, wait } = await setUp(status(500), { retry });
  app.write('a');
  await wait(HOUR);
  expect([app.listed(), server.times.length]).toEqual([['a refused'], 5]);
});
