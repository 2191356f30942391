// What `withOptimisticUpdates` adds to an action, with no guess showing and with many, and what
// a long line of writes costs.
import { combineReducers, configureStore, createReducer } from '@reduxjs/toolkit';
import { applyMiddleware, legacy_createStore } from 'redux';
import {
  asyncStatusReducer,
  clearAll,
  createAsyncAction,
  selectConfirmed,
  spudMiddleware,
  withOptimisticUpdates,
} from 'redux-spud';
import { createOutbox } from 'redux-spud/outbox';
import { EVERYWHERE, time } from '../timing.js';

const ROWS = 5000;
const ALL_WRITES = 10_000;
const TICK = { type: 'tick' };

const star = createAsyncAction('star', () => new Promise(() => {}), { optimistic: true });
const ticks = (count = 0, { type }) => (type === 'tick' ? count + 1 : count);

const LIST_REDUCERS = {
  plain:
    (initial) =>
    (rows = initial, action) => {
      if (!star.done.match(action)) return rows;
      const { params: at } = action.payload;
      return rows.with(at, { ...rows[at], starred: true });
    },
  immer: (initial) =>
    createReducer(initial, (builder) =>
      builder.addCase(star.done, (rows, { payload }) => void (rows[payload.params].starred = true)),
    ),
};

function createApp(kind) {
  const rows = Array.from({ length: ROWS }, (_, id) => ({ id, name: `bird ${id}`, tags: ['a'] }));
  const slices = { rows: LIST_REDUCERS[kind](rows), ticks, asyncStatus: asyncStatusReducer };
  const checks = { warnAfter: Infinity };
  return configureStore({
    reducer: withOptimisticUpdates(combineReducers(slices)),
    middleware: (defaults) =>
      defaults({ immutableCheck: checks, serializableCheck: checks }).prepend(spudMiddleware),
  });
}

function showGuesses({ dispatch, getState }, count) {
  for (let at = 0; at < count; at++) dispatch(star(at));
  const starsIn = ({ rows }) => rows.filter((row) => row.starred).length;
  if (starsIn(getState()) !== count || starsIn(selectConfirmed(getState()))) {
    throw new Error('The guesses do not show');
  }
}

/** A store with an outbox and its list. `until(count)` waits for that many writes to be stored and shown. */
function openNotes(disk, hasGuesses) {
  const add = createAsyncAction('add', () => new Promise(() => {}), {
    optimistic: hasGuesses && ((note) => note),
  });
  const storage = {
    getAllKeys: () => [...disk.keys()],
    getItem: (key) => disk.get(key),
    setItem: (key, value) => void disk.set(key, value),
    removeItem: (key) => void disk.delete(key),
  };
  const outbox = createOutbox({ actions: [add], storage });
  const reducer = combineReducers({
    notes: (notes = [], action) =>
      add.done.match(action) ? [...notes, action.payload.result] : notes,
    asyncStatus: asyncStatusReducer,
    outbox: outbox.reducer,
  });
  const middleware = applyMiddleware(outbox.middleware, spudMiddleware);
  const { dispatch, getState } = legacy_createStore(withOptimisticUpdates(reducer), middleware);

  const has = (count) =>
    disk.size >= count &&
    getState().outbox.length === count &&
    getState().notes.length === (hasGuesses ? count : 0);

  return {
    write: (id) => dispatch(add({ id, text: `note ${id}` })),
    async until(count) {
      while (!has(count)) await new Promise(setImmediate);
    },
    /** Stops its timers, and keeps the records. */
    close: () => dispatch(clearAll()),
  };
}

/** In µs. By the clock, other programs would weigh more on a long step than on a short one. */
function cpuTime() {
  const { user, system } = process.cpuUsage();
  return user + system;
}

/** Makes `count` writes that get no answer, and restores them in a new store. Gives each step's µs. */
async function timeWrites(count, hasGuesses) {
  const disk = new Map();
  let start = cpuTime();
  const first = openNotes(disk, hasGuesses);
  for (let id = 0; id < count; id++) first.write(id);
  await first.until(count);
  const making = cpuTime() - start;
  first.close();

  start = cpuTime();
  const second = openNotes(disk, hasGuesses);
  await second.until(count);
  const restoring = cpuTime() - start;
  second.close();
  return { making, restoring };
}

export const SCENARIOS = {
  noGuess(row) {
    const reducer = combineReducers({ ticks, asyncStatus: asyncStatusReducer });
    const { dispatch } = legacy_createStore(
      row === 'with the wrapper' ? withOptimisticUpdates(reducer) : reducer,
    );
    return time(1000, () => {
      for (let left = 1000; left; left--) dispatch(TICK);
    });
  },

  /** An action that changes another slice, so that every guess runs again. */
  guesses(count, kind) {
    const store = createApp(kind);
    showGuesses(store, count);
    return time(1, () => store.dispatch(TICK));
  },

  async writes(count, step, hasGuesses) {
    // Without these, each store takes itself for the only tab.
    delete globalThis.navigator;
    delete globalThis.BroadcastChannel;
    // Every row makes as many writes in all, so that each pays its share of garbage collection.
    async function timeAll() {
      let time = 0;
      for (let made = 0; made < ALL_WRITES; made += count) {
        time += (await timeWrites(count, hasGuesses))[step];
      }
      return time / ALL_WRITES;
    }
    // The first time warms up.
    await timeAll();
    return timeAll();
  },

  /** Many starts in a row, as when an outbox reopens. */
  burst(count, kind) {
    const store = createApp(kind);
    const start = performance.now();
    showGuesses(store, count);
    return performance.now() - start;
  },
};

const GUESSES = [
  {
    title: 'An action with no guess showing, µs',
    scenario: 'noGuess',
    rows: ['without the wrapper', 'with the wrapper'],
  },
  ...[
    ['a plain reducer', 'plain'],
    ['an Immer reducer', 'immer'],
    ['an Immer reducer in development', 'immer', 'development'],
  ].map(([what, kind, mode]) => ({
    title: `An action under this many guesses, over 5,000 rows in ${what}, µs`,
    scenario: 'guesses',
    args: [kind],
    rows: [1, 10, 100],
    mode,
  })),
  {
    title: 'Starting this many optimistic calls at once, over 5,000 rows in a plain reducer, ms',
    scenario: 'burst',
    args: ['plain'],
    rows: [10, 100, 1000],
  },
];

const WRITES = ['making', 'restoring'].flatMap((step) =>
  [
    ['optimistic', true, [100, 1000]],
    ['plain', false, [100, 10_000]],
  ].map(([kind, hasGuesses, rows]) => ({
    title: `A long line: ${step} this many ${kind} writes with the list, µs of CPU for each`,
    scenario: 'writes',
    args: [step, hasGuesses],
    rows,
  })),
);

export const TABLES = [
  ...GUESSES.map((table) => ({ ...table, engines: EVERYWHERE })),
  ...WRITES.map((table) => ({ ...table, engines: ['node'] })),
];
