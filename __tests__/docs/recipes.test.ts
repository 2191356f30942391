import axios from 'axios';
import { applyMiddleware, combineReducers, legacy_createStore } from 'redux';
import { asyncStatusReducer, listen, selectAsyncState, spudMiddleware } from 'redux-spud';
import { loadPage } from '../support/docs';
import { serve, sendJson } from '../support/server';
import { flush, manual } from '../support/store';

/** The recipes on a store with an API whose requests end by hand. */
function setUpRecipes() {
  const { runs, sideEffect } = manual();
  const api = {
    search: sideEffect,
    remove: sideEffect,
    note: sideEffect,
    add: sideEffect,
    bird: sideEffect,
  };
  const store = legacy_createStore(() => ({}), applyMiddleware(spudMiddleware));
  const recipes = loadPage('docs/recipes.md', { api, store });
  store.replaceReducer(
    combineReducers({ isOnline: recipes.isOnline, asyncStatus: asyncStatusReducer }),
  );
  return { ...recipes, runs, store };
}

afterEach(() => {
  jest.useRealTimers();
  delete axios.defaults.baseURL;
});

test('type-ahead searches once for a burst, and an empty box leaves nothing', async () => {
  jest.useFakeTimers();
  const { onInput, searchBirds, runs, store } = setUpRecipes();
  ['w', 'wr', 'wre'].forEach(onInput);
  jest.advanceTimersByTime(200);
  expect(runs.map(({ params }) => params)).toEqual(['wre']);
  runs[0].resolve(['wren']);
  await flush();
  onInput('wren');
  const stateNow = () => selectAsyncState(store.getState(), searchBirds);
  expect(stateNow()).toEqual({ status: 'waiting', data: ['wren'] });
  onInput('');
  expect(stateNow()).toEqual({ status: 'idle' });
  expect(jest.getTimerCount()).toBe(0);
});

test('each row has its own label, and a double click sends one request', async () => {
  const { removeBird, buttonLabel, runs, store } = setUpRecipes();
  for (const id of [1, 1, 2]) store.dispatch(removeBird(id));
  expect(runs).toHaveLength(2);
  runs[1].reject(new Error('protected'));
  await flush();
  expect([1, 2, 3].map(buttonLabel)).toEqual(['Removing…', 'Try again (protected)', 'Remove']);
});

test('an upload reaches a real server, and reports its progress', async () => {
  const received = {};
  axios.defaults.baseURL = await serve((request, response) => {
    received[request.url] = 0;
    request.on('data', (chunk) => (received[request.url] += chunk.length));
    request.on('end', () => sendJson(response, {}));
  });
  const { uploadPhoto, percentSent, store } = setUpRecipes();
  const percents = [];
  listen(store, uploadPhoto.progress, () => percents.push(percentSent('a #1')));
  await store.dispatch(
    uploadPhoto({ id: 'a #1', file: new File([new Uint8Array(300_000)], 'a.jpg') }),
  );
  expect(received).toEqual({ '/api/photos/a%20%231': 300_000 });
  expect(percents.at(-1)).toBe(100);
});

test('a flood of upload progress is thinned to one event for each percent', async () => {
  jest.spyOn(axios, 'put').mockImplementation(async (url, file, { onUploadProgress }) => {
    for (let sent = 1; sent <= 10_000; sent++) onUploadProgress({ progress: sent / 10_000 });
  });
  const { uploadPhoto, store } = setUpRecipes();
  const heard = jest.fn();
  listen(store, uploadPhoto.progress, heard);
  await store.dispatch(uploadPhoto({ id: '1', file: new File([], 'a') }));
  expect(heard).toHaveBeenCalledTimes(100);
});

test("two files of one name do not hide each other's failure", async () => {
  jest.spyOn(axios, 'put').mockRejectedValueOnce(new Error('full')).mockResolvedValueOnce({});
  const { uploadPhoto, store } = setUpRecipes();
  const upload = (id) => store.dispatch(uploadPhoto({ id, file: new File([], 'image.jpg') }));
  await Promise.allSettled(['1', '2'].map(upload));
  const statusOf = (id) => selectAsyncState(store.getState(), uploadPhoto, id).status;
  expect(['1', '2'].map(statusOf)).toEqual(['error', 'success']);
});

test('autosave waits for a pause, and saves at once on blur', () => {
  jest.useFakeTimers();
  const { onEdit, onBlur, runs } = setUpRecipes();
  onEdit({ id: 1, text: 'w' });
  expect(runs).toEqual([]);
  onBlur({ id: 1, text: 'wren' });
  expect(runs).toMatchObject([{ params: 1, context: 'wren' }]);
});

test('the labels say queued, sending and retrying', async () => {
  jest.useFakeTimers();
  const { addBird, addLabel, runs, store } = setUpRecipes();
  const labels = () => ['a', 'b'].map(addLabel);
  ['a', 'b'].map((name) => store.dispatch(addBird(name)));
  expect(labels()).toEqual(['Sending…', 'Queued']);
  runs[0].reject({ status: 503 });
  await jest.advanceTimersByTimeAsync(250);
  expect(labels()).toEqual(['Retrying…', 'Queued']);
  runs[1].resolve();
  await flush();
  expect(labels()).toEqual(['', 'Sending…']);
});

test('polling pauses after each answer, outlasts a failure, and stops', async () => {
  jest.useFakeTimers();
  const { pollBird, runs, store } = setUpRecipes();
  store.dispatch(pollBird(1));
  await jest.advanceTimersByTimeAsync(60_000);
  runs[0].reject('down');
  await jest.advanceTimersByTimeAsync(10_000);
  runs[1].resolve();
  await flush();
  store.dispatch(pollBird.cancel());
  expect([runs.length, jest.getTimerCount()]).toEqual([2, 0]);
});

test('a write waits until the app is online', async () => {
  const { addWhenOnline, connectionChanged, runs, store } = setUpRecipes();
  [connectionChanged(false), addWhenOnline('wren')].forEach(store.dispatch);
  await flush();
  expect(runs).toEqual([]);
  store.dispatch(connectionChanged(true));
  await flush();
  expect(runs).toMatchObject([{ params: 'wren' }]);
});
