import { configureStore } from '@reduxjs/toolkit';
import { asyncStatusReducer, selectAsyncState, spudMiddleware, whenIdle } from 'redux-spud';
import { loadPage } from '../support/docs';

function setUpPage(api) {
  const page = loadPage('docs/migration.md', { api });
  const log = [];
  const store = configureStore({
    reducer: { birds: page.birds.reducer, asyncStatus: asyncStatusReducer },
    middleware: (getDefault) =>
      getDefault().prepend(
        spudMiddleware,
        () => (next) => (action) => (log.push(action.type), next(action)),
      ),
  });
  return { ...page, store, log, statusOf: (x) => selectAsyncState(store.getState(), x).status };
}

test('the ported thunk stores its result, beside the old one', async () => {
  const { store, addBird, addBirdThunk, log } = setUpPage({ add: async (name) => ({ name }) });
  await store.dispatch(addBirdThunk('old'));
  await store.dispatch(addBird('wren'));
  expect([store.getState().birds, log.includes('ADD_SUCCESS')]).toEqual([[{ name: 'wren' }], true]);
});

test('a nested call that nobody awaits starts before done, and fails alone', async () => {
  const api = { remove: async () => {}, search: () => Promise.reject(new Error('down')) };
  const { store, removeBird, refresh, log, statusOf } = setUpPage(api);
  store.dispatch(removeBird(1));
  await whenIdle(store);
  expect([removeBird, refresh].map(statusOf)).toEqual(['success', 'error']);
  expect(log.indexOf(refresh.started.type)).toBeLessThan(log.indexOf(removeBird.done.type));
});

test('a wrapped thunk gives its result', async () => {
  const { store, search } = setUpPage({ search: async (name) => [name] });
  expect(await store.dispatch(search('wren'))).toEqual(['wren']);
});
