// What `withOptimisticUpdates` adds to an action, with no guess showing and with many.
import { combineReducers, configureStore, createReducer } from '@reduxjs/toolkit';
import { legacy_createStore } from 'redux';
import {
  asyncStatusReducer,
  createAsyncAction,
  selectConfirmed,
  spudMiddleware,
  withOptimisticUpdates,
} from 'redux-spud';
import { EVERYWHERE, time } from '../timing.js';

const ROWS = 5000;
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

  /** Each start runs the guesses before it again, as when an outbox reopens. */
  burst(count, kind) {
    const store = createApp(kind);
    const start = performance.now();
    showGuesses(store, count);
    return performance.now() - start;
  },
};

export const TABLES = [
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
].map((table) => ({ ...table, engines: EVERYWHERE }));
