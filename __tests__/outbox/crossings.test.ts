// A write beside each other feature of the library.
import {
  createAsyncAction,
  ensureLoaded,
  listen,
  validated,
  whenIdle,
  withRecovery,
  workflow,
} from 'redux-spud';
import { createDevice, httpError, offline, pass, sleep } from '../support/outbox';
import { cancelled, never, throwing } from '../support/store';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

/** Opens the app offline. `arrivals` comes online, with or without a reload, and gives what is sent. */
function openOffline(options) {
  const device = createDevice();
  device.goOffline();
  const app = device.open(options);
  async function arrivals(reloads = false) {
    await pass(1000);
    if (reloads) device.open(options);
    device.goOnline();
    await pass(600_000);
    return device.server.texts();
  }
  return { ...device, app, arrivals };
}

const KINDS = [
  ['a plain side effect', (steps) => steps],
  ['a workflow', workflow],
];

/** Ways in which a call that somebody awaits is cancelled: its options, and what the app then does. */
const CANCELLATIONS = [
  ['superseded', { concurrency: 'latest' }, (app, read) => app.dispatch(read())],
  ['skipped', { condition: () => false }, () => {}],
  ['cancelled', {}, (app, read) => app.dispatch(read.cancel())],
  ['toggled', { concurrency: 'toggle' }, (app, read) => app.dispatch(read())],
];

describe.each(CANCELLATIONS)('when a read is %s', (_, options, cancel) => {
  const read = createAsyncAction('read', () => sleep(100), options);

  test.each(KINDS)('a write that is %s and awaits it is not lost', async (_, wrap) => {
    const actions = ({ send }) => {
      const steps = async (note, context) => (await context.dispatch(read()), send(note, context));
      return { save: createAsyncAction('save', wrap(steps)) };
    };
    const { open, server } = createDevice();
    const app = open({ actions });
    app.dispatch(app.save({ text: 'a' })).settled();
    await pass(10);
    cancel(app, read);
    await pass(60_000);
    expect([['a'], ['a refused']]).toContainEqual([...server.texts(), ...app.listed()]);
  });

  test('a workflow that awaits it leaves its write', async () => {
    const { app, arrivals } = openOffline();
    const steps = (_, { dispatch }) => (dispatch(app.add({ text: 'a' })), dispatch(read()));
    app.dispatch(createAsyncAction('flow', workflow(steps))());
    await pass(10);
    cancel(app, read);
    expect(await arrivals()).toEqual(['a']);
  });
});

test("discarding one of a workflow's writes leaves the other", async () => {
  const { app, arrivals } = openOffline();
  const steps = (_, { dispatch }) =>
    Promise.all(['a', 'b'].map((text) => dispatch(app.add({ text }))));
  app.dispatch(createAsyncAction('flow', workflow(steps))());
  await pass();
  app.dispatch(app.outbox.discard(app.getState().outbox[0].id));
  expect(await arrivals()).toEqual(['b']);
});

describe.each([false, true])('a newer request (reload: %p)', (reloads) => {
  const isBad = ({ text }) => text === 'bad';
  const failIfBad = (note) => (isBad(note) ? throwing(new Error('bug'))() : note);

  test.each([
    ['its condition skips', { action: { condition: (note) => !isBad(note) } }],
    ['its condition throws on', { action: { condition: (note) => !!failIfBad(note) } }],
    ['its guess throws on', { action: { optimistic: failIfBad } }],
    [
      'a reducer throws on',
      {
        reduce: (state, { type, payload }) => (
          type.endsWith('_STARTED') && failIfBad(payload),
          state
        ),
      },
    ],
    ['has an aborted signal', { call: { signal: AbortSignal.abort() } }],
    ['cannot be stored', { call: { meta: { at: new Date() } } }],
  ])('that %s does not supersede a write', async (_, { action, call, ...options }) => {
    const { app, arrivals } = openOffline({
      ...options,
      action: { concurrency: 'latest', ...action },
    });
    app.write('a');
    await pass();
    await (async () => app.write('bad', call))().catch(() => {});
    expect(await arrivals(reloads)).toEqual(['a']);
  });
});

describe('toggle', () => {
  const action = { concurrency: 'toggle' };

  test.each([false, true])('withdraws a waiting write (restored: %p)', async (isRestored) => {
    const { app, open, arrivals } = openOffline({ action });
    app.write('star');
    await pass();
    const present = isRestored ? open({ action }) : app;
    await pass();
    expect(await present.write('star').settled()).toEqual(cancelled('toggled'));
    expect(await arrivals(true)).toEqual([]);
  });
});

describe('join', () => {
  const action = { concurrency: 'join' };

  test('keeps a write until every caller has cancelled', async () => {
    const { app, arrivals } = openOffline({ action });
    const tasks = ['a', 'a', 'b', 'b'].map((text) => app.write(text));
    [0, 2, 3].forEach((at) => tasks[at].cancel());
    expect(await arrivals()).toEqual(['a']);
    expect(await tasks[1]).toMatchObject({ text: 'a' });
  });

  test('onto a restored write cannot withdraw it', async () => {
    const { app, open, arrivals } = openOffline({ action });
    app.write('a');
    await pass();
    const reloaded = open({ action });
    await pass();
    reloaded.write('a').cancel();
    expect(await arrivals()).toEqual(['a']);
  });

  test('does not join a refused write', async () => {
    const { open, failWith, goOnline } = createDevice();
    failWith(() => httpError(422));
    const app = open({ action });
    await app.write('a').settled();
    goOnline();
    expect(await app.write('a')).toMatchObject({ text: 'a' });
  });
});

describe('the retry of a refused write', () => {
  test.each([
    { concurrency: 'latest' },
    { concurrency: 'keepLatest' },
    { concurrency: 'join' },
    { concurrency: 'toggle' },
    { concurrency: 'queue', scope: 'notes', limit: 1 },
    { debounce: 100 },
    { condition: ({ text }, { getState }) => text !== 'old' || !getState().outbox.length },
  ])('under %j goes first, and leaves a newer write alone', async (action) => {
    for (const reloads of [false, true]) {
      const { app, failWith, goOffline, arrivals } = openOffline({ action });
      failWith(() => httpError(422));
      app.write('old').settled();
      await pass(100);
      goOffline();
      app.write('new');
      await pass(10);
      app.dispatch(app.outbox.retry());
      expect(await arrivals(reloads)).toEqual(['old', 'new']);
    }
  });

  test('is not withdrawn by the signal, the task or the workflow of its first call', async () => {
    const { app, failWith, goOffline, arrivals } = openOffline();
    failWith(() => httpError(422));
    const controller = new AbortController();
    let task;
    const steps = (_, { dispatch }) =>
      (task = dispatch(app.add({ text: 'a' }, { signal: controller.signal }))).catch(never);
    const flow = app.dispatch(createAsyncAction('flow', workflow(steps))());
    await pass();
    goOffline();
    app.dispatch(app.outbox.retry());
    controller.abort();
    [task, flow].forEach((each) => each.cancel());
    expect(await arrivals()).toEqual(['a']);
  });

  test('may come from a listener of its failure, and twice', async () => {
    const { open, server, disk } = createDevice();
    server.answer = () => server.requests.length === 1 && Promise.reject(httpError(422));
    const app = open();
    listen(app.store, app.add.failed, () => [1, 2].forEach(() => app.dispatch(app.outbox.retry())));
    ['a', 'b'].forEach((text) => app.write(text).settled());
    await pass(1000);
    expect([server.texts(), app.shown(), disk.size]).toEqual([['a', 'b'], ['a', 'b'], 0]);
  });
});

describe('validated', () => {
  const refuse = throwing(new Error('bad'));

  test.each([
    [{ params: refuse }, [], ['a refused']],
    [{ result: refuse }, ['a'], ['a refused']],
    [{ params: ({ text }) => ({ text: `${text}!` }) }, ['a!'], []],
  ])('refuses or repairs a write, and never drops it (%#)', async (validators, sent, listed) => {
    const actions = ({ send }) => ({
      save: createAsyncAction('save', validated(send, validators)),
    });
    const { app, arrivals, open } = openOffline({ actions });
    app.dispatch(app.save({ text: 'a' })).settled();
    expect(await arrivals(true)).toEqual(sent);
    const reloaded = open({ actions });
    await pass();
    expect(reloaded.listed()).toEqual(listed);
  });
});

test.each([
  ['retry.when', { retry: { when: throwing(new Error('bug')) } }],
  ['retry.delay', { retry: { delay: () => NaN } }],
  ['mapError', { retry: { when: () => false }, action: { mapError: throwing(new Error('bug')) } }],
])('a bug in %s refuses a write, which can then be retried', async (_, options) => {
  const { app, goOnline, server } = openOffline(options);
  app.write('a').settled();
  await pass();
  expect(app.listed()).toEqual(['a refused']);
  goOnline();
  app.dispatch(app.outbox.retry());
  await pass();
  expect(server.texts()).toEqual(['a']);
});

test('reset, with or without purge, withdraws nothing, and whenIdle waits for the write', async () => {
  const { app, arrivals } = openOffline();
  app.dispatch(app.add.cycle({ text: 'a' }));
  const onIdle = jest.fn();
  whenIdle(app.store).then(onIdle);
  [undefined, { purge: true }].forEach((options) => app.dispatch(app.add.reset(options)));
  await pass(1000);
  expect(onIdle).not.toHaveBeenCalled();
  expect([await arrivals(), onIdle.mock.calls.length]).toEqual([['a'], 1]);
});

describe('a token refresh that fails', () => {
  test.each([
    ['for want of a network', () => Promise.reject(offline())],
    ['with 400', () => Promise.reject(httpError(400))],
    ['and logs the user out', (_, { dispatch }) => dispatch({ type: 'logIn', payload: null })],
  ])('%s loses no write', async (_, refresh) => {
    const recover = createAsyncAction('refresh', refresh);
    const actions = ({ send }) => ({
      save: createAsyncAction('save', withRecovery(send, { when: () => true, recover })),
    });
    const { app, failWith, arrivals } = openOffline({ actions });
    failWith(() => httpError(401));
    ['a', 'b'].forEach((text) => app.dispatch(app.save({ text })));
    expect(await arrivals(true)).toEqual(['a', 'b']);
  });
});

describe.each(KINDS)('a write that is %s', (_, wrap) => {
  /** 'first' awaits `prepare`, and 'second', of the scope 'notes', waits behind it. */
  function setUp(prepare) {
    const actions = ({ send }) => {
      const steps = async (note, context) => (
        await sleep(10),
        await prepare(context),
        send(note, context)
      );
      return { save: createAsyncAction('save', wrap(steps)) };
    };
    const device = createDevice();
    const app = device.open({ actions, action: { scope: 'notes' } });
    app.dispatch(app.save({ text: 'first' })).settled();
    app.write('second');
    return { ...device, app };
  }

  test.each([{}, { concurrency: 'join' }, { concurrency: 'queue' }, { limit: 1 }])(
    'does not hang on a read with %j whose earlier call waits for a later write',
    async (options) => {
      const read = createAsyncAction('read', () => 'notes', { scope: 'notes', ...options });
      const { app, server } = setUp(({ dispatch }) => dispatch(read()));
      const other = app.dispatch(read());
      await pass(1000);
      expect(server.texts()).toEqual(['first', 'second']);
      expect(await other).toBe('notes');
    },
  );

  test('does not hang on ensureLoaded of a read that waits for a later write', async () => {
    const read = createAsyncAction('read', () => 'notes', { scope: 'notes' });
    const { app, server } = setUp((context) => ensureLoaded(context, read));
    app.dispatch(read());
    await pass(1000);
    expect(server.texts()).toEqual(['first', 'second']);
  });

  test.each([{ concurrency: 'join' }, { concurrency: 'queue' }, { limit: 1 }])(
    'does not hang on an action with %j whose earlier call awaits a later write',
    async (options) => {
      const steps = (_, { dispatch }) => dispatch(app.add({ text: 'third' }));
      const sync = createAsyncAction('sync', wrap(steps), options);
      const { app, server } = setUp(({ dispatch }) => dispatch(sync()));
      app.dispatch(sync());
      await pass(1000);
      expect([new Set(server.texts()).size, app.listed()]).toEqual([3, []]);
    },
  );

  test.each([false, true])(
    'sends its nested write after an outage (reload: %p)',
    async (reloads) => {
      const actions = ({ add }) => ({
        outer: createAsyncAction(
          'outer',
          wrap((_, { dispatch }) => dispatch(add({ text: 'inner' }))),
        ),
      });
      const { app, arrivals } = openOffline({ actions });
      app.dispatch(app.outer());
      await pass(600_000);
      // Each attempt of the parent dispatches it anew, so it may arrive more than once.
      expect(new Set(await arrivals(reloads))).toEqual(new Set(['inner']));
    },
  );
});
