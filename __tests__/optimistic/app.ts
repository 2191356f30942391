import { applyMiddleware, combineReducers, legacy_createStore } from 'redux';
import {
  asyncStatusReducer,
  createSpudMiddleware,
  selectConfirmed,
  withOptimisticUpdates,
} from 'redux-spud';

/** A real store with these slices, or this root reducer, that records its actions and states. */
export function openApp(slices, { saved, before = [] } = {}) {
  const root =
    typeof slices === 'function'
      ? slices
      : combineReducers({ ...slices, asyncStatus: asyncStatusReducer });
  const [log, seen, errors] = [[], [], []];
  const reducer = withOptimisticUpdates(root);
  const recording = (state, action) => {
    const next = reducer(state, action);
    if (!String(action.type).startsWith('@@redux/')) log.push(action);
    return next;
  };
  const middleware = createSpudMiddleware({ onError: (error) => errors.push(error) });
  const store = legacy_createStore(recording, saved, applyMiddleware(...before, middleware));
  store.subscribe(() => seen.push(store.getState()));
  const confirmed = () => selectConfirmed(store.getState());
  return { ...store, root, reducer, log, seen, errors, confirmed };
}

/** A reducer that answers one action's `done`, and is replaced whole by a `set` action. */
export const onDone =
  (action, initial, change) =>
  (state = initial, event) => {
    if (event.type === 'set') return event.payload;
    return action.done.match(event) ? change(state, event.payload, event) : state;
  };

export const ticks = (count = 0, { type }) => (type === 'tick' ? count + 1 : count);

export const TICK = { type: 'tick' };
