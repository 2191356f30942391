import { applyMiddleware, combineReducers, legacy_createStore } from 'redux';
import {
  createAsyncAction,
  selectConfirmed,
  spudMiddleware,
  withOptimisticUpdates,
} from 'redux-spud';
import { createOutbox } from 'redux-spud/outbox';

export const save = createAsyncAction('save', async (text: string) => ({ id: 1, text }), {
  optimistic: (text) => ({ id: 0, text }),
});
export const outbox = createOutbox({ actions: [save] });
export const reducer = withOptimisticUpdates(combineReducers({ outbox: outbox.reducer }));
export const store = legacy_createStore(
  reducer,
  applyMiddleware(outbox.middleware, spudMiddleware),
);
export const writes = selectConfirmed(store.getState()).outbox;
export const flushed = store.dispatch(outbox.flush());
export const saved = store.dispatch(save('wren'));
