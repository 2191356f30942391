import { applyMiddleware, combineReducers, legacy_createStore } from 'redux';
import {
  asyncStatusReducer,
  createAsyncAction,
  selectAsyncState,
  selectConfirmed,
  spudMiddleware,
  withOptimisticUpdates,
} from 'redux-spud';

test('a guess shows at once, and a failure removes that one change', async () => {
  const add = createAsyncAction('add', ({ reply }) => reply, { optimistic: ({ text }) => text });
  const notes = (state = [], action) =>
    add.done.match(action) ? [...state, action.payload.result] : state;
  const reducer = withOptimisticUpdates(
    combineReducers({ notes, asyncStatus: asyncStatusReducer }),
  );
  const { dispatch, getState } = legacy_createStore(reducer, applyMiddleware(spudMiddleware));

  const first = dispatch(add({ text: 'a', reply: Promise.reject(new Error('no')) }));
  dispatch(add({ text: 'b', reply: new Promise(() => {}) }));
  expect(getState().notes).toEqual(['a', 'b']);
  expect(selectConfirmed(getState()).notes).toEqual([]);
  expect(selectAsyncState(getState(), add).status).toBe('waiting');
  await first.settled();
  expect(getState().notes).toEqual(['b']);
});
