// Nothing holds the line for ever: not a timeout, a token refresh, a scope or a back-off.
import { createAsyncAction, withRecovery, workflow } from 'redux-spud';
import { createDevice, httpError, offline, pass, sleep } from '../support/outbox';
import { never } from '../support/store';

const MINUTE = 60_000;

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

describe('the timeout', () => {
  /** How long each attempt ran in the first hour, in minutes. */
  async function timeAttempts(options) {
    const times = [];
    function hang(_, { signal }) {
      const beganAt = Date.now();
      signal.onabort = () => times.push((Date.now() - beganAt) / MINUTE);
      return never();
    }
    const app = createDevice().open({
      actions: () => ({ upload: createAsyncAction('upload', hang, options) }),
    });
    app.dispatch(app.upload());
    await pass(61 * MINUTE);
    return times;
  }

  test('doubles, so an upload that needs 90 s arrives', async () => {
    const { open, server } = createDevice();
    server.answer = ({ text }) => text === 'upload' && sleep(90_000);
    const app = open();
    ['upload', 'note'].forEach((text) => app.write(text));
    await pass(151_000);
    expect([server.texts(), server.requests.length]).toEqual([['upload', 'note'], 3]);
  });

  test('stops doubling at 15 minutes', async () => {
    expect(await timeAttempts()).toEqual([1, 2, 4, 8, 15, 15, 15]);
  });

  test("stays as it is if it is the action's own", async () => {
    expect(await timeAttempts({ timeout: 12 * MINUTE })).toEqual([12, 12, 12, 12, 12]);
  });

  test('does not grow with other failures, or pass to the next write', async () => {
    const { open, server, goOffline, goOnline } = createDevice();
    goOffline();
    const app = open();
    const first = app.write('a');
    app.write('b');
    await pass(MINUTE);
    server.answer = never;
    app.dispatch(app.outbox.flush());
    await pass(MINUTE);
    expect(app.listed()).toEqual(['a waiting', 'b waiting']);
    first.cancel();
    await pass(MINUTE - 1);
    expect(app.listed()).toEqual(['b sending']);
    goOnline();
    await pass(1000);
    expect(server.texts()).toEqual(['b']);
  });
});

describe('a token refresh', () => {
  /** The server answers 401 until a refresh has ended. */
  function setUp(refresh) {
    const { open, server } = createDevice();
    let isExpired = true;
    server.answer = () => isExpired && Promise.reject(httpError(401));
    const recover = createAsyncAction('refresh', async () => {
      await refresh();
      isExpired = false;
    });
    const recovering = (send) =>
      withRecovery(send, { when: ({ status }) => status === 401, recover });
    const actions = ({ send }) => ({ save: createAsyncAction('save', recovering(send)) });
    const app = open({ actions });
    const read = createAsyncAction(
      'read',
      recovering(async () => (await server.answer(), 'notes')),
    );
    return { app, server, read, save: (text) => app.dispatch(app.save({ text })) };
  }

  test.each([1, 3])('that never answers, %i times over, does not hold the line', async (count) => {
    const { save, server } = setUp(() => count-- > 0 && never());
    ['a', 'b'].forEach(save);
    await pass(15 * MINUTE);
    expect(server.texts()).toEqual(['a', 'b']);
  });

  test('that a read began, and that never answers, does not hold the line', async () => {
    const { app, read, save, server } = setUp(jest.fn().mockImplementationOnce(never));
    const reading = app.dispatch(read()).settled();
    await pass();
    save('a');
    await pass(5 * MINUTE);
    expect(server.texts()).toEqual(['a']);
    expect(await reading).toMatchObject({ status: 'error', error: { status: 401 } });
  });

  test('that is only slow gets the time that it needs', async () => {
    const { save, server } = setUp(() => sleep(5 * MINUTE));
    save('a');
    await pass(30 * MINUTE);
    expect(server.texts()).toEqual(['a']);
  });
});

describe.each(['all', 'scope'])("with order '%s'", (order) => {
  test.each([
    ['a plain side effect', (steps) => steps, undefined],
    ['a plain side effect', (steps) => steps, 'notes'],
    ['a workflow', workflow, undefined],
    ['a workflow', workflow, 'notes'],
  ])(
    'a write awaited by %s goes ahead of the writes that wait for its scope (%#)',
    async (_, wrap, scope) => {
      const { open, server } = createDevice();
      const actions = ({ send }) => ({ track: createAsyncAction('track', send, { scope }) });
      const app = open({ order, actions, action: { scope: 'notes' } });
      async function steps(_, { dispatch }) {
        await sleep(10);
        return dispatch(app.track({ text: 'awaited' }));
      }
      const read = app.dispatch(createAsyncAction('read', wrap(steps), { scope: 'notes' })());
      ['behind', 'later'].forEach((text) => app.write(text));
      await pass(100);
      expect(server.texts()).toEqual(['awaited', 'behind', 'later']);
      expect(await read).toMatchObject({ text: 'awaited' });
    },
  );
});

describe('a pause between attempts', () => {
  const page = Object.assign(new EventTarget(), { visibilityState: 'visible' });
  const window = new EventTarget();
  const globals = {
    document: page,
    addEventListener: window.addEventListener.bind(window),
    removeEventListener: window.removeEventListener.bind(window),
  };
  beforeAll(() => void Object.assign(globalThis, globals));
  afterAll(() => Object.keys(globals).forEach((name) => delete globalThis[name]));

  const turn = (visibilityState) => () =>
    Object.assign(page, { visibilityState }).dispatchEvent(new Event('visibilitychange'));
  const EVENTS = {
    'the page is shown': turn('visible'),
    'the page is hidden': turn('hidden'),
    'the device is online': () => window.dispatchEvent(new Event('online')),
    'the app flushes': (app) => app.dispatch(app.outbox.flush()),
  };

  test.each([
    ['the outbox', offline, ['the page is shown', 'the device is online', 'the app flushes']],
    ['the server', () => httpError(503, { 'retry-after': '600' }), ['the app flushes']],
  ])('is ended by the right events when %s chose it', async (_, makeError, expected) => {
    const enders = [];
    for (const [name, fire] of Object.entries(EVENTS)) {
      const { open, server, failWith, goOnline } = createDevice();
      failWith(makeError);
      const app = open();
      app.write('a');
      await pass();
      goOnline();
      fire(app);
      await pass();
      if (server.received.length) enders.push(name);
    }
    expect(enders).toEqual(expected);
  });
});
