import axios from 'axios';
import { applyMiddleware, legacy_createStore } from 'redux';
import { clearAll, listen, selectAsyncState, spudMiddleware, whenIdle } from 'redux-spud';
import { loadPage } from '../support/docs';
import { serve, sendJson } from '../support/server';
import { flush, manual } from '../support/store';

/** The recipes on a store with their own root reducer, and an API whose requests end by hand. */
function setUpRecipes() {
  const { runs, sideEffect } = manual();
  const api = { search: sideEffect, remove: sideEffect, star: sideEffect };
  const store = legacy_createStore(() => null, applyMiddleware(spudMiddleware));
  const recipes = loadPage('docs/recipes.md', { api, store });
  store.replaceReducer((state, action) => recipes.rootReducer(state ?? undefined, action));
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
  const { uploadPhoto, pickedFiles, fractionSent, store } = setUpRecipes();
  const fractions = [];
  listen(store, uploadPhoto.progress, () => fractions.push(fractionSent('a #1.jpg')));
  pickedFiles.set('a #1.jpg', new Blob([new Uint8Array(300_000)]));
  await store.dispatch(uploadPhoto('a #1.jpg'));
  expect(received).toEqual({ '/api/photos/a%20%231.jpg': 300_000 });
  expect(fractions.at(-1)).toBe(1);
  expect(pickedFiles.size).toBe(0);
});

test.each([
  ['resolve', 'resolve', false],
  ['resolve', 'reject', true],
  ['reject', 'resolve', false],
  ['reject', 'reject', false],
])('a star (%s) and an unstar (%s) end as the server has it', async (first, second, expected) => {
  const { starBird, isStarred, runs, store } = setUpRecipes();
  const shown = () => isStarred(store.getState().stars, 7);
  store.dispatch(starBird({ id: 7, starred: true }));
  expect(shown()).toBe(true);
  store.dispatch(starBird({ id: 7, starred: false }));
  runs[0][first]();
  await flush();
  expect(shown()).toBe(false);
  runs[1][second]();
  await whenIdle(store);
  expect(shown()).toBe(expected);
  expect(store.getState().stars.pending).toEqual([]);
});

test('log-out empties every slice, and a late reply refills none', async () => {
  const { starBird, runs, store } = setUpRecipes();
  const fresh = store.getState();
  for (const id of [1, 2]) store.dispatch(starBird({ id, starred: true }));
  runs[0].resolve();
  await flush();
  store.dispatch(clearAll());
  runs[1].resolve();
  await flush();
  expect(store.getState()).toEqual(fresh);
});

test('a page rendered on the server keeps text as text, and its state reopens', async () => {
  const bird = { id: 1, name: '</script><b>wren' };
  const api = { bird: async () => bird };
  const { renderPage, openStore, fetchBird } = loadPage('docs/persistence.md', { api });
  const [, json] = /^<p><script[^>]*>([^<]*)<\/script>$/.exec(await renderPage(1, () => '<p>'));
  const state = openStore(JSON.parse(json)).getState();
  expect(selectAsyncState(state, fetchBird)).toEqual({ status: 'success', data: bird });
});
