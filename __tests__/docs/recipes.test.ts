import { text as readText } from 'node:stream/consumers';
import axios from 'axios';
import { applyMiddleware, combineReducers, legacy_createStore } from 'redux';
import { asyncStatusReducer, listen, selectAsyncState, spudMiddleware } from 'redux-spud';
import { loadPage } from '../support/docs';
import { serve, sendJson } from '../support/server';
import { flush, manual } from '../support/store';

/** The recipes on a store with an API whose requests end by hand. */
function setUpRecipes(realApi = {}) {
  const { runs, sideEffect } = manual();
  const api = {
    search: sideEffect,
    remove: sideEffect,
    note: sideEffect,
    add: sideEffect,
    bird: sideEffect,
    ...realApi,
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
  await jest.advanceTimersByTimeAsync(25_000);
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
  runs[0].resolve();
});

describe('when the connection drops', () => {
  /** The server takes each request, and loses its reply to the first. */
  async function serveLosingFirstReply() {
    const received = [];
    const origin = await serve(async (request, response) => {
      if (received.push(JSON.parse(await readText(request))) === 1) request.socket.destroy();
      else sendJson(response, {});
    });
    const post = (...args) => fetch(origin, { method: 'POST', body: JSON.stringify(args) });
    return { received, post };
  }

  test('autosave sends the text again, and says meanwhile that it is unsaved', async () => {
    const { received, post } = await serveLosingFirstReply();
    const { onBlur, isUnsaved } = setUpRecipes({ note: (_, text) => post(text) });
    const task = onBlur({ id: 1, text: 'wren' });
    expect([1, 2].map(isUnsaved)).toEqual([true, false]);
    await task;
    expect([received, isUnsaved(1)]).toEqual([[['wren'], ['wren']], false]);
  });

  test('a bird whose reply was lost is added again under the same key', async () => {
    const { received, post } = await serveLosingFirstReply();
    const { addBird, store } = setUpRecipes({ add: post });
    const task = store.dispatch(addBird('wren'));
    await task;
    expect(received).toEqual(Array(2).fill(['wren', task.requestId]));
  });

  test('autosave that has given up still says that the text is unsaved', async () => {
    jest.useFakeTimers();
    const { onEdit, isUnsaved } = setUpRecipes({ note: () => Promise.reject({ status: 503 }) });
    onEdit({ id: 1, text: 'wren' });
    await jest.runAllTimersAsync();
    expect(isUnsaved(1)).toBe(true);
  });
});

describe('when a request never ends', () => {
  beforeEach(() => void jest.useFakeTimers());

  test('autosave holds the newer text back, and says that it is unsaved', async () => {
    const { onBlur, isUnsaved, runs } = setUpRecipes();
    ['w', 'wren'].forEach((text) => onBlur({ id: 1, text }));
    await jest.runAllTimersAsync();
    expect([runs.length, isUnsaved(1)]).toEqual([1, true]);
  });

  test('the queued bird gets its turn', async () => {
    const { addBird, runs, store } = setUpRecipes();
    ['a', 'b'].forEach((name) => store.dispatch(addBird(name)));
    await jest.runAllTimersAsync();
    expect(runs.at(-1).params).toBe('b');
  });

  test('polling goes on', async () => {
    const { pollBird, runs, store } = setUpRecipes();
    store.dispatch(pollBird(1));
    await jest.advanceTimersByTimeAsync(40_000);
    expect(runs).toHaveLength(2);
  });

  test('cancelling a stalled upload lets the next one begin', () => {
    const put = jest.spyOn(axios, 'put').mockImplementation(() => new Promise(() => {}));
    const { uploadPhoto, store } = setUpRecipes();
    for (const id of '1234') store.dispatch(uploadPhoto({ id, file: new File([], 'a') }));
    expect(put).toHaveBeenCalledTimes(3);
    store.dispatch(uploadPhoto.cancel({ key: '1' }));
    expect([put.mock.calls.length, put.mock.calls[0][2].signal.aborted]).toEqual([4, true]);
  });
});
