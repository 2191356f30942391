import { applyMiddleware, combineReducers, compose, legacy_createStore } from 'redux';
import {
  asyncStatusReducer,
  clearAll,
  createAsyncAction,
  createSpudMiddleware,
  HttpError,
  withOptimisticUpdates,
} from 'redux-spud';
import { createOutbox } from 'redux-spud/outbox';

// Node 24 has Web Locks, under which a store that a test has dropped would count as an open tab.
delete globalThis.navigator;

export const PREFIX = '@@redux-spud/outbox/';

export const offline = () => new TypeError('Failed to fetch');

export const httpError = (status, headers) =>
  new HttpError(`status ${status}`, status, undefined, new Headers(headers));

/** Lets promise callbacks run, and this much time pass, under fake timers. */
export const pass = (time = 0) => jest.advanceTimersByTimeAsync(time);

/** Resolves after this much fake time. */
export const sleep = (time) => new Promise((resolve) => setTimeout(resolve, time));

export const storageOn = (disk) => ({
  getAllKeys: async () => [...disk.keys()],
  getItem: async (key) => disk.get(key) ?? null,
  setItem: async (key, value) => void disk.set(key, value),
  removeItem: async (key) => void disk.delete(key),
});

/**
 * A device with a notes app, and a server. `open` loads the app, and ends the load before it: that
 * one never hears from the disk or the server again. It takes the options of `createOutbox`, and:
 *
 * - `action`: options for the action `add`
 * - `actions`: makes more actions for the outbox, from `{ add, send }`
 * - `reducers`: more slices of the state
 * - `reduce`: runs after the app's reducer, and may give another state
 * - `enhancer`: goes inside the middleware, as the DevTools do
 */
export function createDevice() {
  const disk = new Map();
  const server = {
    /** Every request that it has answered with success. */
    received: [],
    requests: [],
    /** May throw, or give a promise. */
    answer: () => {},
    texts: () => server.received.map(({ text }) => text),
  };
  let current;

  function open(settings = {}) {
    const {
      actions: moreActions,
      action,
      user = 'ann',
      storage,
      reducers,
      reduce,
      enhancer,
      ...options
    } = settings;
    const load = (current = {});
    const whileOpen =
      (run) =>
      (...args) =>
        current === load ? run(...args) : new Promise(() => {});
    const send = whileOpen(async (params, { requestId, getState, signal }) => {
      const request = { ...params, key: requestId, user: getState().user };
      server.requests.push(request);
      await server.answer(request);
      if (!signal.aborted) server.received.push(request);
      return whileOpen(() => ({ ...params, serverId: server.received.length }))();
    });
    const add = createAsyncAction('notes/add', send, { optimistic: (note) => note, ...action });
    const others = moreActions?.({ add, send }) ?? {};
    const faults = [];
    const methods = Object.entries({ ...storageOn(disk), ...storage });
    const outbox = createOutbox({
      actions: [add, ...Object.values(others)],
      owner: (state) => state.user,
      storage: Object.fromEntries(methods.map(([name, run]) => [name, whileOpen(run)])),
      onError: (error, info) => faults.push({ error, ...info }),
      ...options,
    });
    const appReducer = combineReducers({
      user: (state = user, { type, payload }) => (type === 'logIn' ? payload : state),
      notes: (state = [], event) =>
        add.done.match(event) ? [...state, { ...event.payload.result }] : state,
      asyncStatus: asyncStatusReducer,
      outbox: outbox.reducer,
      ...reducers,
    });
    function reducer(state, event) {
      const next = appReducer(clearAll.match(event) ? { user: state.user } : state, event);
      return reduce?.(next, event) ?? next;
    }

    function createApp() {
      const errors = [];
      const log = [];
      const middleware = applyMiddleware(
        outbox.middleware,
        createSpudMiddleware({
          onError: (error, { source }) => source === 'sideEffect' || errors.push(error),
        }),
        () => (next) => (event) => (log.push(event), next(event)),
      );
      const store = legacy_createStore(
        withOptimisticUpdates(reducer),
        enhancer ? compose(middleware, enhancer) : middleware,
      );
      return {
        ...store,
        ...others,
        store,
        add,
        outbox,
        faults,
        errors,
        log,
        /** Makes a second store in this load, with the same outbox. */
        twin: createApp,
        write: (text, call) => store.dispatch(add({ text }, call)),
        logIn: (payload) => store.dispatch({ type: 'logIn', payload }),
        shown: () => store.getState().notes.map(({ text }) => text),
        listed: () =>
          store.getState().outbox.map(({ params, status }) => `${params?.text} ${status}`),
      };
    }

    return createApp();
  }

  const failWith = (makeError) => {
    server.answer = () => Promise.reject(makeError());
  };
  return {
    disk,
    server,
    open,
    failWith,
    goOffline: () => failWith(offline),
    goOnline: () => (server.answer = () => {}),
    records: () => [...disk.values()].map((text) => JSON.parse(text)),
  };
}
