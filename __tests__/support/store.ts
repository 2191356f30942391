import { applyMiddleware, combineReducers, legacy_createStore } from 'redux';
import { asyncStatusReducer, createSpudMiddleware, selectAsyncState } from 'redux-spud';

/** A real store that records what its reducers accepted, and what went to `onError`. */
export function setUp({ reducer, saved, extra, before = [], after = [], wrap } = {}) {
  const log = [];
  const errors = [];
  const onError = (error, info) => errors.push({ error, ...info });
  const combined = combineReducers({
    asyncStatus: asyncStatusReducer,
    app: reducer ?? ((state = null) => state),
  });
  const root = wrap?.(combined) ?? combined;
  const recording = (state, action) => {
    const next = root(state, action);
    if (!action.type.startsWith('@@redux/')) log.push(action);
    return next;
  };
  const store = legacy_createStore(
    recording,
    saved && { asyncStatus: saved },
    applyMiddleware(...before, createSpudMiddleware({ extra, onError }), ...after),
  );
  return {
    store,
    log,
    errors,
    dispatch: store.dispatch,
    phases: () => log.map((action) => action.meta?.spud?.phase ?? action.type),
    slice: () => store.getState().asyncStatus,
    stateOf: (action, key) => selectAsyncState(store.getState(), action, key),
    /** Subscribes to the first action that matches. */
    once(matches, react) {
      const stop = store.subscribe(() => {
        if (!matches(log.at(-1))) return;
        stop();
        react(log.at(-1));
      });
    },
  };
}

function freezeDeep(value) {
  if (Object(value) !== value || Object.isFrozen(value)) return value;
  Object.values(Object.freeze(value)).forEach(freezeDeep);
  return value;
}

/** What an app's middleware may pass on in place of an action. A request does not survive a copy. */
export const HANDLINGS = {
  passes: (action) => action,
  freezes: freezeDeep,
  copies: (action) => (Object.getOwnPropertySymbols(action).length ? action : viaJson(action)),
};

/** A side effect whose runs the test ends by hand. */
export function manual() {
  const runs = [];
  const sideEffect = (params, context) =>
    new Promise((resolve, reject) => runs.push({ params, context, resolve, reject }));
  return { runs, sideEffect };
}

/** Lets promise callbacks run, under real or fake timers. */
export async function flush() {
  for (let turn = 0; turn < 12; turn++) await Promise.resolve();
}

export const never = () => new Promise(() => {});

export const throwing = (value) => () => {
  throw value;
};

export const viaJson = (value) => JSON.parse(JSON.stringify(value));

export const cancelled = (reason) => ({ status: 'cancelled', reason });
