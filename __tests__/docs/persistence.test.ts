import { applyMiddleware, combineReducers, legacy_createStore } from 'redux';
import { persistReducer, persistStore } from 'redux-persist';
import {
  selectAsyncState,
  selectConfirmed,
  spudMiddleware,
  withOptimisticUpdates,
} from 'redux-spud';
import { createOutbox } from 'redux-spud/outbox';
import { onDone } from '../optimistic/app';
import { loadPage } from '../support/docs';
import { storageOn } from '../support/outbox';
import { flush, manual } from '../support/store';

const WREN = { id: 1, name: 'wren' };
const namesIn = (birds) => birds.map(({ name }) => name);

/** The page's code, with a server that the test answers, and a disk that records each write. */
function openPage() {
  const { runs, sideEffect } = manual();
  const writes = [];
  const localStorage = {
    getItem: () => writes.at(-1) ?? null,
    setItem: (_, text) => void writes.push(text),
  };
  const storage = {
    getItem: async () => localStorage.getItem(),
    setItem: async (key, text) => localStorage.setItem(key, text),
  };
  const page = loadPage('docs/persistence.md', { api: { add: sideEffect }, localStorage });
  return { ...page, runs, writes, storage };
}

function openPersisted(reducer) {
  const store = legacy_createStore(reducer, applyMiddleware(spudMiddleware));
  persistStore(store);
  return store;
}

/** redux-persist reads in promise callbacks, and writes on a timer. */
const letItSave = () => jest.advanceTimersByTimeAsync(50);

beforeEach(() => void jest.useFakeTimers());
afterEach(() => void jest.useRealTimers());

test.each([
  ['localStorage', (page) => page.openSavedStore()],
  ['redux-persist', (page) => openPersisted(page.persistIn(page.storage))],
])('with %s, a reload in the middle of a write leaves no guess behind', async (_, open) => {
  const complain = jest.spyOn(console, 'error');
  const page = openPage();
  const { addBird, runs, writes } = page;
  const store = open(page);
  await letItSave();
  ['wren', 'dodo'].forEach((name) => store.dispatch(addBird(name)));
  await letItSave();
  runs[0].resolve(WREN);
  await letItSave();
  expect(namesIn(store.getState().birds)).toEqual(['wren', 'dodo']);

  const reopened = open(page);
  await letItSave();
  expect(reopened.getState().birds).toEqual([WREN]);
  expect(selectAsyncState(reopened.getState(), addBird)).toEqual({ status: 'idle', data: WREN });
  expect(writes.join()).not.toContain('dodo');
  expect(complain).not.toHaveBeenCalled();
});

test('what redux-persist reads lands underneath a guess that is already showing', async () => {
  const { persistIn, storage, addBird, runs, writes } = openPage();
  writes.push(JSON.stringify({ birds: JSON.stringify([WREN]) }));
  const store = openPersisted(persistIn(storage));
  store.dispatch(addBird('dodo'));
  await letItSave();
  expect(namesIn(store.getState().birds)).toEqual(['wren', 'dodo']);
  runs[0].reject(new Error('extinct'));
  await flush();
  expect(store.getState().birds).toEqual([WREN]);
});

test.each([
  ['stays with isRehydrated', true, ['wren', 'robin']],
  ['is wiped out without it', false, ['wren']],
])("beside a slow redux-persist, a restored write's row %s", async (_, isHeld, names) => {
  const { persistIn, isRehydrated, storage, addBird, runs, writes } = openPage();
  const disk = new Map();

  function open(diskOfOutbox, getItem) {
    const canSend = isHeld ? isRehydrated : undefined;
    const outbox = createOutbox({ actions: [addBird], storage: storageOn(diskOfOutbox), canSend });
    const middleware = applyMiddleware(outbox.middleware, spudMiddleware);
    const store = legacy_createStore(persistIn({ ...storage, getItem }), middleware);
    persistStore(store);
    return store;
  }

  writes.push(JSON.stringify({ birds: JSON.stringify([WREN]) }));
  open(disk, storage.getItem).dispatch(addBird('robin'));
  await letItSave();
  const saved = await storage.getItem();
  const store = open(new Map(disk), () => new Promise((done) => setTimeout(done, 75, saved)));
  for (let round = 0; round < 3; round++) {
    await letItSave();
    runs[1]?.resolve({ id: 2, name: 'robin' });
  }
  expect(namesIn(selectConfirmed(store.getState()).birds)).toEqual(names);
});

test('persistConfirmed also keeps guesses out of a single persisted slice', async () => {
  const { persistConfirmed, storage, addBird, runs, writes } = openPage();
  const slice = onDone(addBird, { all: [] }, ({ all }, { result }) => ({ all: [...all, result] }));
  const birds = persistConfirmed({ key: 'birds', storage }, slice);
  const store = openPersisted(withOptimisticUpdates(combineReducers({ birds })));
  await letItSave();
  ['wren', 'dodo'].forEach((name) => store.dispatch(addBird(name)));
  runs[0].resolve(WREN);
  await letItSave();
  expect(namesIn(store.getState().birds.all)).toEqual(['wren', 'dodo']);
  expect(JSON.parse(JSON.parse(writes.at(-1)).all)).toEqual([WREN]);
});

test('persistReducer outside the wrapper brings a guess back, as the page warns', async () => {
  const { storage, addBird } = openPage();
  const birds = onDone(addBird, [], (all, { result }) => [...all, result]);
  const reducer = withOptimisticUpdates(combineReducers({ birds }));
  const open = () => openPersisted(persistReducer({ key: 'app', storage }, reducer));
  open().dispatch(addBird('dodo'));
  await letItSave();
  const reopened = open();
  await letItSave();
  expect(namesIn(reopened.getState().birds)).toEqual(['dodo']);
});

test('a page rendered on the server keeps text as text, and its state reopens', async () => {
  const bird = { id: 1, name: '</script><b>wren' };
  const api = { bird: async () => bird };
  const { renderPage, openStore, fetchBird } = loadPage('docs/persistence.md', { api });
  const [, json] = /^<p><script[^>]*>([^<]*)<\/script>$/.exec(await renderPage(1, () => '<p>'));
  const state = openStore(JSON.parse(json)).getState();
  expect(selectAsyncState(state, fetchBird)).toEqual({ status: 'success', data: bird });
});

test('with redux-persist, a full storage is reported, and the write goes on', async () => {
  const complain = jest.spyOn(console, 'error').mockImplementation(() => {});
  const { persistIn, storage, addBird, runs } = openPage();
  const full = new Error('full');
  const store = openPersisted(persistIn({ ...storage, setItem: () => Promise.reject(full) }));
  await letItSave();
  store.dispatch(addBird('wren'));
  runs[0].resolve(WREN);
  await letItSave();
  expect(store.getState().birds).toEqual([WREN]);
  expect(complain).toHaveBeenCalledWith(expect.any(String), full);
});
