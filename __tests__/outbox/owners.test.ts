// A write is never sent, or shown, as another user's.
import { ActionCreators, instrument } from '@redux-devtools/instrument';
import { clearAll, createAction, createAsyncAction, workflow } from 'redux-spud';
import { createDevice, pass, sleep } from '../support/outbox';
import { cancelled, manual, never } from '../support/store';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

/** Ann has the write 'a' waiting, in its back-off, and the server has just come back. */
async function withWaitingWrite(options) {
  const device = createDevice();
  device.goOffline();
  const app = device.open(options);
  app.write('a');
  await pass();
  device.goOnline();
  return { ...device, app };
}

const sent = (server) => server.received.map(({ text, user }) => `${text} as ${user}`);

describe('a store that was made and thrown away', () => {
  /** Both stores have loaded Ann's stored write, and she has then logged out of one. */
  async function setUp(nextUser) {
    const device = await withWaitingWrite();
    device.goOffline();
    const thrownAway = device.open();
    const app = thrownAway.twin();
    await pass(1000);
    expect([thrownAway.listed(), app.listed()]).toEqual([['a waiting'], ['a waiting']]);
    app.logIn(nextUser);
    device.goOnline();
    await pass(600_000);
    return { ...device, app, thrownAway };
  }

  test.each([null, 'bob'])('stops sending when the other store turns to %p', async (user) => {
    const { server, disk } = await setUp(user);
    expect([server.texts(), disk.size]).toEqual([[], 1]);
  });

  test('stops too if the log-out comes before it has read the storage', async () => {
    const { open, server } = await withWaitingWrite();
    const app = open().twin();
    app.dispatch({ type: 'first' });
    app.logIn('bob');
    await pass(600_000);
    expect(server.texts()).toEqual([]);
  });

  test('has its attempt aborted', async () => {
    const { runs, sideEffect } = manual();
    const actions = () => ({ save: createAsyncAction('save', sideEffect) });
    const thrownAway = createDevice().open({ actions });
    const app = thrownAway.twin();
    await pass();
    thrownAway.dispatch(thrownAway.save({ text: 'a' }));
    await pass();
    app.logIn(null);
    expect([runs[0].context.signal.aborted]).toEqual([true]);
    await pass(600_000);
    expect([runs.length, thrownAway.listed()]).toEqual([1, ['a waiting']]);
  });

  test('goes on when its owner logs in again, in any store', async () => {
    const { app, thrownAway, server, disk } = await setUp('bob');
    app.logIn('ann');
    await pass();
    expect(new Set(sent(server))).toEqual(new Set(['a as ann']));
    expect([thrownAway.listed(), app.listed(), disk.size]).toEqual([[], [], 0]);
  });

  test('goes on at its own next write, but not at a flush or a skipped request', async () => {
    const { thrownAway, server } = await setUp('bob');
    thrownAway.dispatch(thrownAway.outbox.flush());
    thrownAway.write('aborted', { signal: AbortSignal.abort() });
    await pass(1000);
    expect(server.texts()).toEqual([]);
    thrownAway.write('b');
    await pass();
    expect(sent(server)).toEqual(['a as ann', 'b as ann']);
  });

  test("is not stopped by another user's log-out, or by one on another storage", async () => {
    const { app, server } = await withWaitingWrite();
    const [twin, stranger] = [app.twin(), createDevice().open()];
    twin.getState().user = 'bob';
    await pass();
    twin.logIn(null);
    stranger.logIn(null);
    await pass(1000);
    expect(sent(server)).toEqual(['a as ann']);
  });
});

describe.each([
  ['a plain side effect', (steps) => steps],
  ['a workflow', workflow],
])('%s', (_, wrap) => {
  /** Runs `first`, waits 10 ms, and writes. */
  function writeLater(app, first) {
    async function steps(_, context) {
      await first?.(context);
      await sleep(10);
      return context.dispatch(app.add({ text: 'late' }));
    }
    return app.dispatch(createAsyncAction('flow', wrap(steps))()).settled();
  }
  const logIn = (payload) => ({ type: 'logIn', payload });

  test.each([[['bob']], [[null, 'bob']]])('that Ann began cannot write after %j', async (users) => {
    const { open, server, disk } = createDevice();
    const app = open();
    const flow = writeLater(app);
    users.forEach(app.logIn);
    await pass(1000);
    expect([server.requests, disk.size, app.shown(), app.listed()]).toEqual([[], 0, [], []]);
    expect(app.faults).toMatchObject([
      { error: { message: expect.stringMatching(/notes\/add was blocked.*flow/) } },
    ]);
    expect((await flow).status).not.toBe('success');
  });

  test('that Ann began cannot write for Bob through a call that it starts later', async () => {
    const { open, server } = createDevice();
    const app = open();
    const inner = createAsyncAction('inner', (_, { dispatch }) => dispatch(app.add({})));
    const steps = (_, { dispatch }) => sleep(10).then(() => dispatch(inner()));
    app.dispatch(createAsyncAction('flow', wrap(steps))()).settled();
    app.logIn('bob');
    await pass(1000);
    expect([server.requests, app.faults.length]).toEqual([[], 1]);
  });

  test.each([
    ['Ann has left and come back', 'ann', [null, 'bob', 'ann'], 'ann'],
    ['it began under nobody', null, ['bob'], 'bob'],
  ])('may write if %s', async (_, user, users, last) => {
    const { open, server } = createDevice();
    const app = open({ user });
    writeLater(app);
    users.forEach(app.logIn);
    await pass(1000);
    expect([sent(server), app.faults]).toEqual([[`late as ${last}`], []]);
  });

  const switchUser = createAsyncAction('switch', () => sleep(5));
  const reduce = (state, event) =>
    switchUser.done.match(event) ? { ...state, user: 'bob' } : state;
  const child = createAsyncAction('child', (_, { dispatch }) => dispatch(logIn('bob')));

  test.each([
    ['it', ({ dispatch }) => dispatch(logIn('bob'))],
    ['its child', ({ dispatch }) => dispatch(child())],
    ["its child's result", ({ dispatch }) => dispatch(switchUser())],
  ])('may write if %s changed the owner', async (_, change) => {
    const { open, server } = createDevice();
    const app = open({ reduce });
    writeLater(app, change);
    await pass(1000);
    expect([sent(server), app.faults]).toEqual([['late as bob'], []]);
  });

  test('that logged Bob in cannot write for Cat, who came after him', async () => {
    const { open, server } = createDevice();
    const app = open();
    writeLater(app, ({ dispatch }) => dispatch(logIn('bob')));
    await pass(5);
    app.logIn('cat');
    await pass(1000);
    expect([server.requests, app.faults.length]).toEqual([[], 1]);
  });
});

test('an optimistic switch of account changes the owner only when it is confirmed', async () => {
  const { runs, sideEffect } = manual();
  const switchUser = createAsyncAction('switch', sideEffect, { optimistic: (user) => user });
  const reduce = (state, event) =>
    switchUser.done.match(event) ? { ...state, user: event.payload.result } : state;
  const { open, server, records } = await withWaitingWrite();
  const app = open({ user: 'bob', reduce });
  app.dispatch(switchUser('ann'));
  await pass(30_000);
  expect([app.getState().user, server.texts(), app.listed()]).toEqual(['ann', [], []]);
  app.write('b', { debounce: 1000 });
  await pass();
  runs[0].resolve('ann');
  await pass(30_000);
  expect([server.texts(), records().map(({ owner }) => owner)]).toEqual([['a'], ['bob']]);
});

describe('the Redux DevTools', () => {
  /** Ann has left a write waiting, and Bob has logged in. */
  async function setUp() {
    const device = await withWaitingWrite({ enhancer: instrument() });
    const { app } = device;
    const { liftedStore } = app.store;
    const lastIndex = () => liftedStore.getState().computedStates.length - 1;
    const annsIndex = lastIndex();
    app.logIn('bob');
    const logInId = annsIndex + 1;
    await pass();
    const jumpTo = (index) => liftedStore.dispatch(ActionCreators.jumpToState(index));
    return { ...device, liftedStore, annsIndex, logInId, lastIndex, jumpTo };
  }

  test.each([
    ['nothing else happens', () => {}],
    ['the app goes on dispatching', (app) => [1, 2].forEach(() => app.dispatch({ type: 'tick' }))],
    ['the app flushes', (app) => app.dispatch(app.outbox.flush())],
  ])("send nothing of Ann's from her state, when %s", async (_, act) => {
    const { app, server, annsIndex, jumpTo, disk } = await setUp();
    jumpTo(annsIndex);
    expect(app.getState().user).toBe('ann');
    act(app);
    await pass(600_000);
    expect([server.texts(), disk.size]).toEqual([[], 1]);
  });

  test("block a write that the app makes while Ann's state is shown", async () => {
    const { app, server, annsIndex, jumpTo } = await setUp();
    jumpTo(annsIndex);
    app.write('b');
    await pass(600_000);
    expect([server.texts(), app.faults.length]).toEqual([[], 1]);
  });

  test("hold Bob's write while Ann's state is shown, and send it in the present", async () => {
    const { app, server, annsIndex, lastIndex, jumpTo, goOffline, goOnline } = await setUp();
    goOffline();
    app.write('b');
    await pass();
    jumpTo(annsIndex);
    goOnline();
    await pass(600_000);
    expect(server.texts()).toEqual([]);
    jumpTo(lastIndex());
    app.dispatch({ type: 'tick' });
    await pass(30_000);
    expect([sent(server), app.listed()]).toEqual([['b as bob'], []]);
  });

  test('send nothing when the log-in is skipped, or every state is computed again', async () => {
    const { app, server, liftedStore, logInId } = await setUp();
    liftedStore.dispatch(ActionCreators.toggleAction(logInId));
    expect(app.getState().user).toBe('ann');
    await pass(600_000);
    liftedStore.dispatch(ActionCreators.toggleAction(logInId));
    await pass(600_000);
    expect([server.texts(), app.shown(), app.listed()]).toEqual([[], [], []]);
  });
});

describe("no subscriber sees Ann's guesses or list in another's state", () => {
  const switchUser = createAsyncAction('switch', () => 'bob');
  const loggedOut = createAction('loggedOut');
  function reduce(state, event) {
    if (switchUser.done.match(event)) return { ...state, user: 'bob' };
    return loggedOut.match(event) || clearAll.match(event) ? { ...state, user: null } : state;
  }

  test.each([
    ['a log-in', { type: 'logIn', payload: 'bob' }],
    ['a log-out', loggedOut()],
    ['clearAll', clearAll()],
    ["a call's result", switchUser()],
  ])('after %s', async (_, action) => {
    const { app, server } = await withWaitingWrite({ reduce });
    server.answer = never;
    const task = app.write('b');
    await pass(1000);
    const seen = [];
    app.subscribe(() => app.getState().user === 'ann' || seen.push([app.shown(), app.listed()]));
    app.dispatch(action);
    await pass(1000);
    expect(seen.length).toBeGreaterThan(0);
    expect(seen).toEqual(seen.map(() => [[], []]));
    expect(await task.settled()).toEqual(cancelled('cleared'));
  });
});
