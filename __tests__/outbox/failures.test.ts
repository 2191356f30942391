import { cancelAll, clearAll, createAsyncAction, listen, withRecovery } from 'redux-spud';
import { createDevice, httpError, offline, pass } from '../support/outbox';
import { cancelled, never, throwing } from '../support/store';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

describe('trying again', () => {
  test.each([
    ['a network failure', offline],
    ...[401, 408, 425, 429, 502, 503, 504].map((status) => [status, () => httpError(status)]),
    ['a wrapped 401', () => new Error('wrapped', { cause: httpError(401) })],
  ])('an hour of %s loses nothing', async (_, makeError) => {
    const { open, server, failWith, goOnline } = createDevice();
    failWith(makeError);
    const app = open({ action: { retry: 1 } });
    const tasks = [app.write('a'), app.write('b')];
    await pass(3_600_000);
    expect(app.getState().asyncStatus['notes/add'].status).toBe('waiting');
    // The back-off is from 15 to 30 s.
    expect(server.requests.length).toBeGreaterThan(120);
    expect(server.requests.length).toBeLessThan(250);
    goOnline();
    await pass(30_000);
    await Promise.all(tasks);
    expect(server.texts()).toEqual(['a', 'b']);
  });

  test.each([
    [{}, 60_000],
    [{ timeout: 500 }, 500],
  ])('with %j an attempt gets %i ms', async (action, time) => {
    const { open, server } = createDevice();
    server.answer = never;
    const app = open({ action });
    app.write('a');
    await pass(time - 1);
    expect(app.listed()).toEqual(['a sending']);
    await pass(1);
    expect(app.listed()).toEqual(['a waiting']);
    await pass(250);
    expect(server.requests).toHaveLength(2);
  });

  test('Retry-After is kept, however long', async () => {
    const { open, server, failWith } = createDevice();
    failWith(() => httpError(429, { 'retry-after': '600' }));
    open().write('a');
    await pass(599_999);
    expect(server.requests).toHaveLength(1);
    await pass(1);
    expect(server.requests).toHaveLength(2);
  });

  test('flush ends a back-off and a debounce, and leaves a request in flight alone', async () => {
    const { open, server, goOffline } = createDevice();
    goOffline();
    const app = open({ action: { debounce: 1000 } });
    const flush = () => (app.dispatch(app.outbox.flush()), pass());
    app.write('a');
    await flush();
    expect(server.requests).toHaveLength(1);
    server.answer = never;
    await flush();
    await flush();
    await pass(10_000);
    expect(server.requests).toHaveLength(2);
  });

  test('withRecovery works inside a write', async () => {
    const { open, server } = createDevice();
    let isExpired = true;
    server.answer = () => isExpired && Promise.reject(httpError(401));
    const recover = createAsyncAction('refresh', () => (isExpired = false));
    const when = ({ status }) => status === 401;
    const actions = ({ send }) => ({
      save: createAsyncAction('save', withRecovery(send, { when, recover })),
    });
    const app = open({ actions });
    app.dispatch(app.save({ text: 'a' }));
    await pass();
    expect([server.requests.length, server.texts()]).toEqual([2, ['a']]);
  });

  test('a write whose recovery fails goes on waiting', async () => {
    const { open, failWith } = createDevice();
    failWith(() => httpError(401));
    const recover = createAsyncAction('refresh', throwing(httpError(401)));
    const actions = ({ send }) => ({
      save: createAsyncAction('save', withRecovery(send, { when: () => true, recover })),
    });
    const app = open({ actions });
    app.dispatch(app.save({ text: 'a' }));
    await pass(60_000);
    expect(app.listed()).toEqual(['a waiting']);
  });

  test('the option replaces the rule', async () => {
    const { open, server, failWith } = createDevice();
    failWith(() => httpError(409));
    const retry = { when: (_, attempt) => attempt < 3, delay: (attempt) => attempt * 10 };
    const app = open({ retry });
    app.write('a');
    await pass(29);
    expect(server.requests).toHaveLength(2);
    await pass(1);
    expect(app.getState().outbox).toMatchObject([{ status: 'refused', attempts: 3 }]);
  });

  test('time offline does not use up the attempts for a 500', async () => {
    const { open, server, goOffline } = createDevice();
    goOffline();
    open().write('a');
    await pass(600_000);
    let errorsLeft = 4;
    server.answer = () => errorsLeft-- && Promise.reject(httpError(500));
    await pass(600_000);
    expect(server.texts()).toEqual(['a']);
  });
});

describe('a refusal', () => {
  test.each([
    [500, 5],
    [422, 1],
  ])(
    'a %i blocks nothing, is listed after a reload, and can be retried or discarded',
    async (status, attempts) => {
      const { open, server, goOnline, disk } = createDevice();
      server.answer = ({ text }) => text.startsWith('bad') && Promise.reject(httpError(status));
      const first = open();
      const tasks = ['bad 1', 'good', 'bad 2', 'bad 3'].map((text) => first.write(text));
      await pass(120_000);
      await expect(tasks[0]).rejects.toMatchObject({ status });
      expect([server.texts(), first.shown()]).toEqual([['good'], ['good']]);

      const app = open();
      await pass(60_000);
      expect(app.getState().outbox).toEqual(first.getState().outbox);
      expect(app.getState().outbox[0]).toMatchObject({
        status: 'refused',
        attempts,
        error: { status },
      });
      expect(server.requests).toHaveLength(3 * attempts + 1);
      goOnline();
      app.dispatch(app.outbox.retry(tasks[2].requestId));
      app.dispatch(app.outbox.discard());
      await pass();
      expect(server.received[1]).toMatchObject({ text: 'bad 2', key: tasks[2].requestId });
      expect([server.received.length, app.listed(), disk.size]).toEqual([2, [], 0]);
    },
  );

  test('retrying every refused write sends them in their order', async () => {
    const { open, server, failWith, goOnline } = createDevice();
    failWith(() => httpError(422));
    const app = open();
    ['create', 'edit'].forEach((text) => app.write(text));
    await pass();
    goOnline();
    app.dispatch(app.outbox.retry());
    await pass();
    expect(server.texts()).toEqual(['create', 'edit']);
  });

  test('a retry outlasts a reload', async () => {
    const { open, server, failWith, goOffline, goOnline } = createDevice();
    failWith(() => httpError(422));
    const app = open();
    app.write('a');
    await pass();
    goOffline();
    app.dispatch(app.outbox.retry());
    await pass();
    goOnline();
    open();
    await pass();
    expect(server.texts()).toEqual(['a']);
  });

  test('follows a bug in the side effect, and a listener of "failed" can discard the write', async () => {
    const { open, failWith, disk } = createDevice();
    failWith(() => new RangeError('bug'));
    const app = open();
    listen(app.store, app.add.failed, ({ meta }) =>
      app.dispatch(app.outbox.discard(meta.spud.requestId)),
    );
    app.write('a');
    await pass();
    expect([app.listed(), disk.size]).toEqual([[], 0]);
  });
});

describe('withdrawing', () => {
  test.each([
    ['task.cancel', (_, task) => task.cancel()],
    ['x.cancel', (app) => app.dispatch(app.add.cancel())],
    ['cancelAll', (app) => app.dispatch(cancelAll())],
    ['discard', (app, task) => app.dispatch(app.outbox.discard(task.requestId))],
  ])('%s removes the record', async (_, withdraw) => {
    const { open, goOffline, disk } = createDevice();
    goOffline();
    const app = open();
    for (const time of [undefined, 1000]) {
      const task = app.write('a');
      if (time) await pass(time);
      withdraw(app, task);
      await pass();
      expect(await task.settled()).toEqual(cancelled('cancelled'));
      expect([disk.size, app.listed(), app.shown(), jest.getTimerCount()]).toEqual([0, [], [], 0]);
    }
  });

  test('a request that is skipped or joins stores nothing', async () => {
    const { open, goOffline, disk } = createDevice();
    goOffline();
    const app = open({ action: { concurrency: 'join', condition: ({ text }) => text !== 'no' } });
    const tasks = ['no', 'a', 'a'].map((text) => app.write(text));
    await pass();
    expect([disk.size, app.listed(), tasks[2].requestId]).toEqual([
      1,
      ['a waiting'],
      tasks[1].requestId,
    ]);
  });

  test('a write whose dispatch throws is not kept', async () => {
    const { open, disk, server } = createDevice();
    const app = open();
    await pass();
    const stop = app.subscribe(throwing(new Error('bug')));
    expect(() => app.write('a')).toThrow('bug');
    stop();
    await pass();
    expect([disk.size, app.listed(), server.requests]).toEqual([0, [], []]);
  });
});

describe('owners', () => {
  test.each([false, true])(
    'nothing is sent as the second user, and all goes when the first returns (reload: %p)',
    async (reloads) => {
      const { open, server, goOffline, goOnline, disk } = createDevice();
      goOffline();
      let app = open();
      const task = app.write('ann 1');
      app.write('ann 2');
      await pass(1000);
      app.logIn(null);
      expect(await task.settled()).toEqual(cancelled('cleared'));
      expect(() => app.write('nobody')).toThrow(/owner of the write notes\/add.*null.*Log in/);
      if (reloads) app = open({ user: null });
      app.logIn('bob');
      goOnline();
      app.write('bob 1');
      expect([app.shown(), app.listed()]).toEqual([['bob 1'], ['bob 1 storing']]);
      app.dispatch(app.outbox.flush());
      await pass(60_000);
      expect([server.texts(), disk.size]).toEqual([['bob 1'], 2]);
      app.logIn('ann');
      await pass();
      expect(server.texts()).toEqual(['bob 1', 'ann 1', 'ann 2']);
      expect(server.requests.filter(({ text, user }) => !text.startsWith(user))).toEqual([]);
    },
  );

  test('a change of owner that no action made is noticed before the next attempt', async () => {
    const { open, server, goOffline, disk } = createDevice();
    let user = 'ann';
    goOffline();
    open({ owner: () => user }).write('a');
    await pass();
    user = 'bob';
    await pass(60_000);
    expect([server.requests.length, disk.size]).toEqual([1, 1]);
  });

  test('a write of the last owner cannot start another as the next owner', async () => {
    const { open, disk } = createDevice();
    let context;
    const actions = () => ({
      slow: createAsyncAction('slow', (_, given) => ((context = given), never())),
    });
    const app = open({ actions });
    app.dispatch(app.slow());
    await pass();
    app.logIn('bob');
    expect(await context.dispatch(app.add({ text: 'late' })).settled()).toEqual(
      cancelled('cleared'),
    );
    await pass();
    expect(disk.size).toBe(1);
  });

  test('an owner function that throws breaks only the dispatch of a write', () => {
    const app = createDevice().open({ owner: (state) => state.no.user });
    app.dispatch({ type: 'other' });
    expect(() => app.write('a')).toThrow(/reading 'user'/);
  });

  test.each([
    ['flush', (app) => app.dispatch(app.outbox.flush()), ['a', 'b']],
    ['a new write', (app) => app.write('c'), ['a', 'b', 'c']],
  ])('clearAll keeps the records, and %s resumes them', async (_, resume, expected) => {
    const { open, server, goOffline, goOnline } = createDevice();
    goOffline();
    const app = open({ owner: undefined });
    const task = app.write('a');
    await pass();
    app.write('b');
    app.dispatch(clearAll());
    goOnline();
    await pass(60_000);
    expect(await task.settled()).toEqual(cancelled('cleared'));
    expect([server.texts(), app.shown(), app.listed()]).toEqual([
      [],
      [],
      ['a waiting', 'b waiting'],
    ]);
    resume(app);
    await pass();
    expect([server.texts(), app.shown(), app.listed()]).toEqual([expected, expected, []]);
  });
});
