import { configureStore } from '@reduxjs/toolkit';
import * as redux5 from 'redux';
import {
  asyncStatusReducer,
  clearAll,
  createAsyncAction,
  listen,
  selectAsyncState,
  spudMiddleware,
  whenIdle,
} from 'redux-spud';
import * as redux4 from 'redux4';
import { UNTIMED_CHECKS } from '../support/stopwatch';

const load = createAsyncAction(
  'load',
  async (id: number, { progress }) => {
    progress(0.5);
    if (id < 0) throw new Error('no');
    return { id };
  },
  { key: (id) => id },
);

const reducer = { asyncStatus: asyncStatusReducer };

const STORES = {
  'Redux 4': () =>
    redux4.legacy_createStore(
      redux4.combineReducers(reducer),
      redux4.applyMiddleware(spudMiddleware),
    ),
  'Redux 5': () =>
    redux5.legacy_createStore(
      redux5.combineReducers(reducer),
      redux5.applyMiddleware(spudMiddleware),
    ),
  'Redux Toolkit, with concat': () =>
    configureStore({
      reducer,
      middleware: (defaults) => defaults(UNTIMED_CHECKS).concat(spudMiddleware),
    }),
  'Redux Toolkit, with prepend': () =>
    configureStore({
      reducer,
      middleware: (defaults) => defaults(UNTIMED_CHECKS).prepend(spudMiddleware),
    }),
};

test.each(Object.keys(STORES))('%s runs every kind of call, and logs nothing', async (name) => {
  const spies = ['error', 'warn'].map((level) => jest.spyOn(console, level));
  const store = STORES[name]();
  const listener = jest.fn();
  listen(store, load.done, listener);
  const { signal } = new AbortController();
  expect(await store.dispatch(load(1, { signal }))).toEqual({ id: 1 });
  store.dispatch(load(-1));
  store.dispatch(load.cycle(2));
  store.dispatch(load(3)).cancel();
  await whenIdle(store);
  const statuses = [1, -1, 2, 3].map((id) => selectAsyncState(store.getState(), load, id).status);
  expect(statuses).toEqual(['success', 'error', 'idle', 'idle']);
  store.dispatch(clearAll());
  expect(listener).toHaveBeenCalledTimes(2);
  for (const spy of spies) expect(spy).not.toHaveBeenCalled();
});
