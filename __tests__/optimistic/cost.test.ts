// How often the reducers are given a guess. The library's own state must never run one again.
import { applyMiddleware, combineReducers, legacy_createStore } from 'redux';
import {
  asyncStatusReducer,
  clearAll,
  createAsyncAction,
  selectConfirmed,
  spudMiddleware,
  withOptimisticUpdates,
} from 'redux-spud';
import { createOutbox } from 'redux-spud/outbox';
import { pass, storageOn } from '../support/outbox';
import { never } from '../support/store';
import { onDone, openApp, TICK, ticks } from './app';

const IDS = Array.from({ length: 200 }, (_, id) => id);

/** Makes a new object for every action, as many reducers written by hand do. */
const byHand = (slices) => (state, action) =>
  Object.fromEntries(
    Object.entries(slices).map(([key, reduce]) => [key, reduce(state?.[key], action)]),
  );

/** Each makes a root reducer of `{ notes, asyncStatus, outbox }`, and finds those in its state. */
const LAYOUTS = {
  'at the root': [combineReducers, (state) => state],
  'under other names': [
    ({ notes, asyncStatus, outbox }) =>
      combineReducers({ notes, net: asyncStatus, unsent: outbox }),
    ({ notes, net, unsent }) => ({ notes, asyncStatus: net, outbox: unsent }),
  ],
  'deep down, beside the guessed slice': [
    (slices) => combineReducers({ app: combineReducers({ inner: combineReducers(slices) }) }),
    (state) => state.app.inner,
  ],
  'in reducers written by hand': [
    (slices) => byHand({ app: byHand(slices) }),
    (state) => state.app,
  ],
};

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

describe.each(Object.entries(LAYOUTS))('200 writes, with our state %s', (_, [combine, find]) => {
  function open(disk) {
    let goOnline;
    const online = new Promise((resolve) => (goOnline = resolve));
    const add = createAsyncAction('add', (id) => online.then(() => id), { optimistic: (id) => id });
    const outbox = createOutbox({ actions: [add], storage: storageOn(disk) });
    let guessCount = 0;
    const notes = onDone(add, [], (list, { result }, { meta }) => {
      if (meta.optimistic) guessCount++;
      return [...list, result];
    });
    const { dispatch, getState } = legacy_createStore(
      withOptimisticUpdates(
        combine({ notes, asyncStatus: asyncStatusReducer, outbox: outbox.reducer }),
      ),
      applyMiddleware(outbox.middleware, spudMiddleware),
    );
    return {
      goOnline,
      write: () => IDS.forEach((id) => dispatch(add(id))),
      clear: () => dispatch(clearAll()),
      shown: () => find(getState()),
      confirmed: () => find(selectConfirmed(getState())),
      async guessesIn(step) {
        guessCount = 0;
        step?.();
        await pass(1000);
        return guessCount;
      },
    };
  }

  function expectAllWaiting({ shown, confirmed }) {
    expect([shown().notes, confirmed().notes]).toEqual([IDS, []]);
    expect(shown().outbox).toHaveLength(200);
    expect(shown().outbox).toBe(confirmed().outbox);
    expect(shown().asyncStatus).toEqual({ add: { status: 'waiting' } });
  }

  test('are made, and cleared, with at most 600 guesses each', async () => {
    const app = open(new Map());
    expect(await app.guessesIn(app.write)).toBeLessThanOrEqual(600);
    expectAllWaiting(app);
    expect(await app.guessesIn(app.clear)).toBeLessThanOrEqual(600);
    expect(app.shown().notes).toEqual([]);
  });

  test('are restored with at most 600 runs of a guess', async () => {
    const disk = new Map();
    const first = open(disk);
    await first.guessesIn(first.write);
    first.clear();
    const app = open(new Map(disk));
    expect(await app.guessesIn()).toBeLessThanOrEqual(600);
    expectAllWaiting(app);
  });

  test('are sent, and each ending runs the remaining guesses once', async () => {
    const app = open(new Map());
    await app.guessesIn(app.write);
    expect(await app.guessesIn(app.goOnline)).toBeLessThanOrEqual(20_600);
    expect(app.confirmed()).toMatchObject({ notes: IDS, outbox: [] });
  });
});

test('a log-out runs no guess of the 200 writes again, and keeps that of another call', async () => {
  const [write, other] = ['write', 'other'].map((type) =>
    createAsyncAction(type, never, { optimistic: true }),
  );
  const owner = ({ user }) => user;
  const outbox = createOutbox({ actions: [write], storage: storageOn(new Map()), owner });
  const count = jest.fn((total) => total + 1);
  const slices = {
    user: (user = 'ann', { type }) => (type === 'logOut' ? null : user),
    writes: onDone(write, 0, count),
    others: onDone(other, 0, count),
    outbox: outbox.reducer,
  };
  const { dispatch, getState } = openApp(slices, { before: [outbox.middleware] });
  [other(), ...IDS.map((id) => write(id))].forEach(dispatch);
  await pass(1000);
  count.mockClear();
  dispatch({ type: 'logOut' });
  await pass(1000);
  expect(count).toHaveBeenCalledTimes(1);
  expect(getState()).toMatchObject({ writes: 0, others: 1, outbox: [] });
});

describe("a change to the app's state that comes with a change to ours reaches the guesses", () => {
  const cycle = (count) => {
    const node = { count };
    return Object.assign({ self: node }, (node.self = node));
  };

  test.each([
    ['a number', (count) => count, (value) => value],
    ['a list', (count) => Array(count).fill(), (value) => value.length],
    ['a Map', (count) => new Map([['count', count]]), (value) => value.get('count')],
    [
      'a new key',
      (count) => (count ? { new: undefined } : {}),
      (value) => Object.keys(value).length,
    ],
    ['a lost key', (count) => (count ? {} : { old: 0 }), (value) => 1 - Object.keys(value).length],
    ['a cycle', cycle, (value) => value.count],
    ['a look-alike', (data) => ({ load: { status: 'idle', data } }), (value) => value.load.data],
  ])('in %s', (_, make, read) => {
    const load = createAsyncAction('load', never);
    const copy = createAsyncAction('copy', never, { optimistic: true });
    const { dispatch, getState } = openApp((state = { value: make(0) }, action) => ({
      ...state,
      value: load.started.match(action) ? make(1) : state.value,
      asyncStatus: asyncStatusReducer(state.asyncStatus, action),
      ...(copy.done.match(action) && { copied: read(state.value) }),
    }));
    [copy(), load()].forEach(dispatch);
    expect(getState().copied).toBe(1);
  });
});

test("a plain call leaves the very state, where the status isn't mounted", async () => {
  const edit = createAsyncAction('edit', never, { optimistic: true });
  const { dispatch, getState } = openApp(combineReducers({ edits: onDone(edit, 0, () => 1) }));
  dispatch(edit());
  const before = getState();
  await dispatch(createAsyncAction('load', () => 1)());
  expect(getState()).toBe(before);
});

test('a guess that resets the whole state keeps hiding the status', () => {
  const load = createAsyncAction('load', never);
  const logOut = createAsyncAction('logOut', never, { optimistic: true });
  const root = combineReducers({ ticks, asyncStatus: asyncStatusReducer });
  const { dispatch, getState, confirmed } = openApp((state, action) =>
    root(logOut.done.match(action) ? undefined : state, action),
  );
  [TICK, logOut(), load()].forEach(dispatch);
  expect([getState().ticks, getState().asyncStatus]).toEqual([0, {}]);
  expect(confirmed().asyncStatus.load.status).toBe('waiting');
});
