// The outbox in stores that do more than the usual one.
import { combineSlices, configureStore, createAsyncThunk } from '@reduxjs/toolkit';
import { createAsyncAction, fromThunk, spudMiddleware, validated } from 'redux-spud';
import { createOutbox } from 'redux-spud/outbox';
import { createDevice, offline, pass, sleep, storageOn } from '../support/outbox';
import { throwing } from '../support/store';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

/** A store of Redux Toolkit. Its server is down until `server.isOnline` is set. */
function setUp({ makeActions, reducer = (slices) => slices } = {}) {
  const server = { isOnline: false, received: [] };
  const send = (text) =>
    server.isOnline ? void server.received.push(text) : Promise.reject(offline());
  const add = createAsyncAction('add', send);
  const actions = { add, ...makeActions?.(send) };
  const faults = [];
  const outbox = createOutbox({
    actions: Object.values(actions),
    storage: storageOn(new Map()),
    owner: (state) => state.user,
    onError: (error) => faults.push(error),
  });
  const user = (state = 'ann', { type, payload }) => (type === 'logIn' ? payload : state);
  const store = configureStore({
    reducer: reducer({ user, outbox: outbox.reducer }),
    middleware: (getDefault) => getDefault().prepend(outbox.middleware, spudMiddleware),
  });
  const listed = () => store.getState().outbox.map(({ params }) => params);
  return { ...store, ...actions, server, outbox, faults, listed };
}

describe('an enhancer that restores the user without passing the middleware', () => {
  async function openAndRestore() {
    const device = createDevice();
    device.open({ canSend: () => false }).write('old');
    await pass();
    let dispatchInside;
    const enhancer = (createStore) => (reducer) => {
      const store = createStore(reducer);
      dispatchInside = store.dispatch;
      return store;
    };
    const app = device.open({ user: null, enhancer });
    await pass();
    dispatchInside({ type: 'logIn', payload: 'ann' });
    return { ...device, app };
  }

  test('is not taken for time travel by a write', async () => {
    const { app, server } = await openAndRestore();
    app.write('new');
    await pass(1000);
    expect([server.texts(), app.faults]).toEqual([['old', 'new'], []]);
  });

  test('has the stored writes sent by flush', async () => {
    const { app, server } = await openAndRestore();
    app.dispatch(app.outbox.flush());
    await pass(1000);
    expect(server.texts()).toEqual(['old']);
  });
});

test('a list that is mounted late is right from the next action on', async () => {
  let root;
  const app = setUp({ reducer: ({ user }) => (root = combineSlices({ user })) });
  ['a', 'b'].forEach((text) => app.dispatch(app.add(text)));
  await pass();
  root.inject({ reducerPath: 'outbox', reducer: app.outbox.reducer });
  app.dispatch(app.add('c'));
  await pass();
  expect(app.listed()).toEqual(['a', 'b', 'c']);
});

test('two outboxes in one store each send their own writes', async () => {
  const sent = [];
  const actions = ['note', 'photo'].map((type) =>
    createAsyncAction(type, (text) => sleep(10).then(() => sent.push(text))),
  );
  const [notes, photos] = actions.map((action) =>
    createOutbox({ actions: [action], storage: storageOn(new Map()) }),
  );
  const store = configureStore({
    reducer: { notes: notes.reducer, photos: photos.reducer },
    middleware: (getDefault) =>
      getDefault().prepend(notes.middleware, photos.middleware, spudMiddleware),
  });
  actions.forEach((action) => store.dispatch(action(action.type)));
  await pass(5);
  const state = store.getState();
  await pass(100);
  expect(sent.sort()).toEqual(['note', 'photo']);
  expect(state).toMatchObject({ notes: [{ type: 'note' }], photos: [{ type: 'photo' }] });
});

describe('a thunk', () => {
  test("that is a write's side effect, and whose condition says no, does not drop it", async () => {
    const makeActions = (send) => {
      const thunk = createAsyncThunk('thunk', send, { condition: () => false });
      return { save: createAsyncAction('save', fromThunk(thunk)) };
    };
    const app = setUp({ makeActions });
    app.dispatch(app.save('a')).settled();
    await pass(1000);
    expect(app.listed()).toEqual(['a']);
  });

  test("that is a write's side effect waits through an outage", async () => {
    const makeActions = (send) => ({
      save: createAsyncAction('save', fromThunk(createAsyncThunk('thunk', send))),
    });
    const app = setUp({ makeActions });
    app.dispatch(app.save('a'));
    await pass(60_000);
    app.server.isOnline = true;
    await pass(60_000);
    expect(app.server.received).toEqual(['a']);
  });

  test('of a call that Ann began cannot write for Bob', async () => {
    const app = setUp();
    app.server.isOnline = true;
    const thunk = () => (dispatch) => sleep(10).then(() => dispatch(app.add('late')));
    app.dispatch(createAsyncAction('flow', fromThunk(thunk))()).settled();
    app.dispatch({ type: 'logIn', payload: 'bob' });
    await pass(1000);
    expect(app.server.received).toEqual([]);
  });

  test("that is a write's side effect may await another write", async () => {
    const thunk = () => (dispatch) => dispatch(app.add('inner'));
    const app = setUp({
      makeActions: () => ({ save: createAsyncAction('save', fromThunk(thunk)) }),
    });
    app.server.isOnline = true;
    app.dispatch(app.save());
    await pass(1000);
    expect(app.server.received).toEqual(['inner']);
  });
});

test('a write whose params are still being validated is not sent after a log-out', async () => {
  const makeActions = (send) => ({
    save: createAsyncAction('save', validated(send, { params: () => sleep(10) })),
  });
  const app = setUp({ makeActions });
  app.server.isOnline = true;
  app.dispatch(app.save('a'));
  await pass(5);
  app.dispatch({ type: 'logIn', payload: 'bob' });
  await pass(1000);
  expect(app.server.received).toEqual([]);
});

describe.each([
  ['throws', throwing(new Error('bug'))],
  ['writes', (app) => app.write('extra')],
  ['flushes', (app) => app.dispatch(app.outbox.flush())],
  ['retries', (app) => app.dispatch(app.outbox.retry())],
  ['logs out and in', (app) => [null, 'ann'].forEach(app.logIn)],
])('a subscriber that %s', (_, reaction) => {
  test.each(['STARTED', 'DONE', 'FAILED', 'changed', 'listed'])(
    'on %s loses no write',
    async (ending) => {
      const { open, server, disk } = createDevice();
      const paused = open({ canSend: () => false });
      ['a', 'b'].forEach((text) => paused.write(text));
      await pass();
      server.answer = () => server.requests.length === 1 && Promise.reject(new Error('refused'));
      const app = open();
      const react = jest.fn().mockImplementationOnce(reaction);
      app.subscribe(() => app.log.at(-1).type.endsWith(ending) && react(app));
      await pass(1000);
      app.dispatch(app.outbox.retry());
      await pass(1000);
      expect(react).toHaveBeenCalled();
      expect(server.texts()).toEqual(expect.arrayContaining(['a', 'b']));
      expect([disk.size, app.listed()]).toEqual([0, []]);
    },
  );
});
