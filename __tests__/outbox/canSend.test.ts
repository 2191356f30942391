import { createAsyncAction } from 'redux-spud';
import { createDevice, httpError, pass, sleep } from '../support/outbox';
import { never } from '../support/store';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

/** An app whose state has `mode`, which `canSend` reads. At first it is 'paused'. */
function setUp(ask = ({ mode }) => mode !== 'paused', options) {
  const device = createDevice();
  const canSend = jest.fn(ask);
  const reducers = {
    mode: (mode = 'paused', { type, payload }) => (type === 'set' ? payload : mode),
  };
  function open() {
    const app = device.open({ canSend, reducers, ...options });
    return { ...app, set: (payload) => (app.dispatch({ type: 'set', payload }), pass()) };
  }
  return { ...device, canSend, open, app: open() };
}

test('while paused, writes are stored and shown, and wait with no timer', async () => {
  const { app, open, server, disk } = setUp();
  ['a', 'b'].forEach((text) => app.write(text));
  app.dispatch(app.outbox.flush());
  await pass(600_000);
  const reloaded = open();
  await pass(600_000);
  expect([server.requests, disk.size, jest.getTimerCount()]).toEqual([[], 2, 0]);
  expect([reloaded.shown(), reloaded.listed()]).toEqual([
    ['a', 'b'],
    ['a waiting', 'b waiting'],
  ]);
  await reloaded.set('on');
  expect(server.texts()).toEqual(['a', 'b']);
});

test('it gets the confirmed state and the listed write', async () => {
  const { app, canSend } = setUp();
  app.write('a');
  await pass();
  const [state, write] = canSend.mock.lastCall;
  expect([app.shown(), state.notes]).toEqual([['a'], []]);
  expect(write).toEqual(app.getState().outbox[0]);
});

test('it is not called while no write waits', async () => {
  const { app, canSend, server, failWith } = setUp();
  await app.set('on');
  await app.dispatch(createAsyncAction('read', () => {})());
  expect(canSend).not.toHaveBeenCalled();
  await app.write('sent');
  failWith(() => httpError(422));
  await app.write('refused').settled();
  server.answer = never;
  app.write('in flight');
  await pass();
  canSend.mockClear();
  await app.set('paused');
  await pass(1000);
  expect(canSend).not.toHaveBeenCalled();
});

test('an attempt in flight goes on, and the next write waits', async () => {
  const { app, server } = setUp();
  server.answer = () => sleep(100);
  await app.set('on');
  ['a', 'b'].forEach((text) => app.write(text));
  await pass(50);
  await app.set('paused');
  await pass(600_000);
  expect([server.texts(), app.listed()]).toEqual([['a'], ['b waiting']]);
});

test('it is asked before each attempt, and a pause uses up none', async () => {
  const { app, server, failWith, goOnline } = setUp();
  failWith(() => httpError(500));
  await app.set('on');
  app.write('a');
  await pass();
  await app.set('paused');
  await pass(600_000);
  expect(app.getState().outbox).toMatchObject([{ status: 'waiting', attempts: 1 }]);
  goOnline();
  await app.set('on');
  expect(server.texts()).toEqual(['a']);
});

test('a yes does not cut a back-off short', async () => {
  const { app, server, failWith } = setUp();
  failWith(() => httpError(429, { 'retry-after': '60' }));
  await app.set('on');
  app.write('a');
  for (const mode of ['on', 'paused', 'on']) await app.set(mode);
  expect(server.requests).toHaveLength(1);
});

test.each([
  ['all', []],
  ['scope', ['b note']],
])("under order '%s', a photo that waits for Wi-Fi lets %j go", async (order, expected) => {
  const onlyOnWifi = ({ mode }, { params }) => mode === 'wifi' || !params.text.endsWith('photo');
  const { app, server } = setUp(onlyOnWifi, { order, action: { scope: ({ text }) => text[0] } });
  ['a photo', 'a note', 'b note'].forEach((text) => app.write(text));
  await pass(600_000);
  expect(server.texts()).toEqual(expected);
  await app.set('wifi');
  expect(server.texts().filter((text) => text[0] === 'a')).toEqual(['a photo', 'a note']);
  expect(app.listed()).toEqual([]);
});

describe.each([false, true])('holding all behind a refused write (reload: %p)', (reloads) => {
  test.each([
    ['retry', ['a', 'b']],
    ['discard', ['b']],
  ])('ends with %s', async (command, expected) => {
    const device = setUp(({ outbox }) => outbox.every(({ status }) => status !== 'refused'));
    const { server, failWith, goOnline } = device;
    failWith(() => httpError(422));
    ['a', 'b'].forEach((text) => device.app.write(text));
    await pass();
    goOnline();
    const app = reloads ? device.open() : device.app;
    await pass(600_000);
    expect([app.listed(), server.requests.length]).toEqual([['a refused', 'b waiting'], 1]);
    app.dispatch(app.outbox[command]());
    await pass();
    expect(server.texts()).toEqual(expected);
  });
});

test('if it throws, onError hears that once, and the write waits', async () => {
  const bug = new Error('bug');
  const { app, server } = setUp(({ mode }) => {
    if (mode !== 'fixed') throw bug;
    return true;
  });
  const { requestId } = app.write('a');
  await app.set('still broken');
  await pass(600_000);
  expect(app.faults).toEqual([{ error: bug, step: 'list', id: requestId }]);
  expect([server.requests, app.listed()]).toEqual([[], ['a waiting']]);
  await app.set('fixed');
  expect(server.texts()).toEqual(['a']);
});

test('a promise is not taken for a yes', async () => {
  const { app, server } = setUp(async () => false);
  app.write('a');
  await pass(1000);
  expect([server.requests, app.faults[0].error.message]).toEqual([
    [],
    expect.stringContaining('canSend'),
  ]);
});

test('a write that it holds can be discarded, and the next one then goes', async () => {
  const { app, server } = setUp((_, { params }) => params.text !== 'held');
  const [held] = ['held', 'next'].map((text) => app.write(text));
  await pass(1000);
  app.dispatch(app.outbox.discard(held.requestId));
  await pass();
  expect(server.texts()).toEqual(['next']);
});

test('under keepLatest, only the newest of the writes made while paused is sent', async () => {
  const { app, server } = setUp(undefined, { action: { concurrency: 'keepLatest' } });
  for (const text of ['v1', 'v2', 'v3']) await (app.write(text), pass(10));
  await app.set('on');
  expect(server.texts().at(-1)).toBe('v3');
  expect(server.texts()).not.toContain('v2');
});
