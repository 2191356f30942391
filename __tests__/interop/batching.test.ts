import { applyMiddleware, legacy_createStore } from 'redux';
import { batchActions, enableBatching } from 'redux-batched-actions';
import { asyncStatusReducer, createAsyncAction, listen, spudMiddleware } from 'redux-spud';
import { never, setUp } from '../support/store';

const x = createAsyncAction('x', never);

test('a request inside a batch names the batch', () => {
  const store = legacy_createStore(
    enableBatching(asyncStatusReducer),
    applyMiddleware(spudMiddleware),
  );
  expect(() => store.dispatch(batchActions([x()]))).toThrow(/run x.*batch/);
});

test('a middleware that delays is named, with the order that works', () => {
  const delaying = () => (next) => (action) => void Promise.resolve(action).then(next);
  const { store } = setUp({ before: [delaying] });
  expect(() => listen(store, x.done, never)).toThrow(/before any middleware that delays/);
});
