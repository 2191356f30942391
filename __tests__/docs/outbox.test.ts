// The outbox's three pages, in Node. The recipes that need a browser are run in `__tests__/browser`.
import { EventEmitter } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { applyMiddleware, legacy_createStore } from 'redux';
import { spudMiddleware, withOptimisticUpdates } from 'redux-spud';
import samples from '../fixtures/outbox-format-1.json';
import { loadPage, readPage } from '../support/docs';
import { createDevice, pass, PREFIX, storageOn } from '../support/outbox';
import { sendJson, serve } from '../support/server';
import { until } from '../support/until';
import { appWith, guideAndReference } from './notesApp';
import { createNotesServer } from './notesServer';

const HERONS = { id: 'n1', text: 'Two herons by the weir' };
const SAVED = { ...HERONS, revision: 1 };
const HOLDING = ['A photo', 'Hold writes back'];

const mockNativeModules = {};
jest.mock('react-native', () => mockNativeModules, { virtual: true });
jest.mock('@react-native-community/netinfo', () => mockNativeModules.NetInfo, { virtual: true });
jest.mock('@react-native-async-storage/async-storage', () => mockNativeModules.AsyncStorage, {
  virtual: true,
});

// It keeps nothing, as when the storage is full.
jest.mock('idb-keyval', () => ({ get: async () => {}, set: async () => {} }), { virtual: true });

/** Runs a page's text. Node has no IndexedDB, so the default storage is `disk`. */
async function open(text, { disk = new Map(), server = createNotesServer(), ...globals } = {}) {
  const API_URL = await serve((request, response) => server.handle(request, response));
  const storage = storageOn(disk);
  const outboxModule = jest.requireActual('../../src/outbox/createOutbox');
  const { createOutbox } = outboxModule;
  const spy = jest
    .spyOn(outboxModule, 'createOutbox')
    .mockImplementation((options) => createOutbox({ storage, ...options }));
  const page = loadPage('docs/outbox.md', { API_URL, ...globals }, text);
  spy.mockRestore();
  const { dispatch, getState } = page.store;
  return {
    ...page,
    disk,
    storage,
    server,
    dispatch,
    shown: () => page.selectNotes(getState()),
    write: (text) => dispatch(page.addNote({ id: text, text })),
    listed: () => getState().outbox.map(({ params, status }) => `${params.text} ${status}`),
    refusedIds: () => page.selectRefused(getState()).map(({ id }) => id),
  };
}

/** Has the server refuse these requests. */
async function refuse({ server, dispatch }, ...requests) {
  server.status = 422;
  for (const request of requests) await dispatch(request).settled();
  server.status = undefined;
}

const recordOf = (id, fields) => {
  const write = { type: 'notes/add', params: { id, text: id }, version: 1, owner: 'user-7' };
  const record = { format: 1, id, ...write, tab: 'gone', sequence: 1, ...fields };
  return [PREFIX + id, JSON.stringify(record)];
};

afterEach(() => void jest.useRealTimers());

describe('the guide', () => {
  test('the note shows at once, and is sent with its id as the key', async () => {
    const { store, server, disk, countWaiting, shown } = await open();
    const [{ id }] = store.getState().outbox;
    expect([shown(), countWaiting(store.getState())]).toEqual([[HERONS], 1]);
    await until(() => countWaiting(store.getState()) + disk.size, 0);
    expect(server.requests).toEqual([{ url: '/notes', key: id }]);
    expect([shown(), [...server.notes.values()]]).toEqual([[SAVED], [SAVED]]);
  });

  test('a read waits for the write in its scope, and a list that has the note shows it once', async () => {
    const { store, server, fetchNotes, outbox, shown } = await open();
    server.status = 503;
    let hasRead = false;
    const read = store.dispatch(fetchNotes()).then(() => (hasRead = true));
    await until(() => store.getState().outbox[0].attempts > 1, true);
    expect(hasRead).toBe(false);
    store.dispatch(fetchNotes.done({ result: [SAVED] }));
    expect(shown()).toEqual([SAVED]);
    server.status = undefined;
    store.dispatch(outbox.flush());
    await read;
    expect(shown()).toEqual([SAVED]);
  });

  test.each([
    ['onRetryClick', [SAVED]],
    ['onDiscardClick', []],
  ])('%s deals with a refused note', async (handler, notes) => {
    const { store, server, disk, refusedIds, shown, ...guide } = await open();
    server.status = 422;
    await until(() => refusedIds().length, 1);
    server.status = undefined;
    guide[handler](refusedIds()[0]);
    await until(() => store.getState().outbox.length + disk.size, 0);
    expect(shown()).toEqual(notes);
  });

  test.each([
    ['an empty 200', 200, ''],
    ['a 200 with null', 200, 'null'],
    ['a 200 with a list', 200, '[]'],
    ["a 200 with a portal's JSON", 200, '{"captive":true}'],
    ["a portal's 403", 403, '<html>Log in to our Wi-Fi</html>'],
  ])('%s refuses the write at once, and keeps it', async (_, status, body) => {
    const { store, server, disk, listed, refusedIds, onRetryClick, shown } = await open();
    const { handle } = server;
    server.handle = (_, response) =>
      response.writeHead(status, { 'content-type': 'text/html' }).end(body);
    await until(() => refusedIds().length, 1);
    expect([store.getState().outbox[0].attempts, disk.size]).toEqual([1, 1]);
    server.handle = handle;
    onRetryClick(refusedIds()[0]);
    await until(listed, []);
    expect(shown()).toEqual([SAVED]);
  });

  test('a write that is redirected to a note does not count as saved', async () => {
    const { store, server, disk } = await open();
    server.handle = ({ method }, response) =>
      method === 'POST'
        ? response.writeHead(302, { location: '/notes/n1' }).end()
        : sendJson(response, SAVED);
    await until(() => !!store.getState().outbox[0]?.error, true);
    expect(disk.size).toBe(1);
  });

  test("the next user sees none of the last one's notes, even from a late list", async () => {
    const { server, dispatch, fetchNotes, setUser, listed, shown } = await open();
    await until(listed, []);
    setUser('user-7');
    expect(shown()).toEqual([SAVED]);
    server.beforeReply = () => setUser('user-8');
    await dispatch(fetchNotes()).settled();
    expect(shown()).toEqual([]);
  });

  test("a write waits while the cookie is someone else's", async () => {
    const { store, server, outbox } = await open();
    server.user = 'user-8';
    await until(() => store.getState().outbox[0].error?.status, 401);
    expect(server.changes).toEqual([]);
    server.user = 'user-7';
    store.dispatch(outbox.flush());
    await until(() => store.getState().outbox, []);
    expect([...server.notes.values()]).toEqual([SAVED]);
  });
});

describe('sending anew', () => {
  const text = appWith(['Send a refused write anew'], 'onError() {},');

  test('gets past a server that keeps a refusal under its key, as `retry` does not', async () => {
    const app = await open(text);
    const { server, listed, refusedIds } = app;
    await refuse(app, app.addNote(HERONS));
    const [id] = refusedIds();
    const { handle } = server;
    server.handle = (request, response) =>
      request.headers['idempotency-key'] === id
        ? sendJson(response, {}, 422)
        : handle(request, response);
    app.onRetryClick(id);
    await until(refusedIds, [id]);
    await app.sendAnew(id, HERONS);
    await until(listed, []);
    expect([...server.notes.values()]).toEqual([SAVED]);
  });

  test('keeps the old record while the new write is neither stored nor done', async () => {
    const app = await open(text);
    const { server, storage, disk, store } = app;
    await refuse(app, app.addNote(HERONS));
    const [id] = app.refusedIds();
    await until(() => disk.get(PREFIX + id).includes('refusal'), true);
    const { setItem } = storage;
    storage.setItem = () => Promise.reject(new Error('full'));
    server.status = 503;
    const sending = app.sendAnew(id, HERONS);
    await until(() => store.getState().outbox[1].error?.status, 503);
    expect([...disk.keys()]).toEqual([PREFIX + id]);
    storage.setItem = setItem;
    await sending;
    expect([app.refusedIds(), store.getState().outbox[0].isStored]).toEqual([[], true]);
    server.status = undefined;
    await until(app.listed, []);
  });
});

describe('outdated edits', () => {
  async function openEditor() {
    const app = await open(appWith(['Edit and delete', 'Discard outdated edits']));
    const idOf = (text) =>
      app.store.getState().outbox.find(({ params }) => params.text === text).id;
    app.watchForOutdatedEdits();
    return {
      ...app,
      edit: (id, text, editedAt) => app.editNote({ id, text, editedAt }),
      retry: (text) => app.onRetryClick(idOf(text)),
    };
  }

  test('a saved edit discards only the older refused edits of its note', async () => {
    const { edit, ...app } = await openEditor();
    await refuse(app, edit('b', 'other', 1), edit('a', 'v1', 2), edit('a', 'v2', 3));
    app.retry('v2');
    await until(app.listed, ['other refused']);
    expect(app.server.changes).toEqual(['PUT /notes/a v2']);
  });

  test('retrying an older edit neither sends it nor discards the newer one', async () => {
    const { edit, ...app } = await openEditor();
    await refuse(app, edit('a', 'v1', 1), edit('a', 'v2', 2));
    app.retry('v1');
    await until(() => app.store.getState().outbox[0].error?.message, 'This note has a newer edit');
    expect([app.listed(), app.server.changes]).toEqual([['v1 refused', 'v2 refused'], []]);
  });

  test('an older edit that is done discards no newer one', async () => {
    const { edit, ...app } = await openEditor();
    await refuse(app, edit('a', 'v2', 2));
    const params = { id: 'a', text: 'v1', editedAt: 1 };
    app.dispatch(app.editNote.done({ params, result: { ...params, revision: 1 } }));
    expect(app.listed()).toEqual(['v2 refused']);
  });
});

describe('holding writes back', () => {
  test('a pause holds the writes, and its end sends them in order', async () => {
    const app = await open(appWith(HOLDING, 'canSend: unlessPaused,'));
    app.setPaused(true);
    const [, last] = ['a', 'b'].map(app.write);
    await until(app.listed, ['a waiting', 'b waiting']);
    expect(app.server.requests).toEqual([]);
    app.setPaused(false);
    await last;
    expect(app.server.changes).toEqual(['POST /notes a', 'POST /notes b']);
  });

  test.each([
    ['onRetryClick', ['a', 'b']],
    ['onDiscardClick', ['b']],
  ])('a refused write holds the next, through a reload, until %s', async (handler, saved) => {
    const text = appWith(HOLDING, 'canSend: untilSettled,');
    const first = await open(text);
    first.server.status = 422;
    ['a', 'b'].forEach(first.write);
    await until(first.listed, ['a refused', 'b waiting']);
    expect(first.store.getState().outbox[1].attempts).toBe(0);
    await until(() => [...first.disk.values()].join().includes('refusal'), true);
    first.server.status = undefined;
    const app = await open(text, { disk: new Map(first.disk), server: first.server });
    await until(app.listed, ['a refused', 'b waiting']);
    app[handler](app.refusedIds()[0]);
    await until(app.listed, []);
    expect([...app.server.notes.keys()]).toEqual(saved);
  });

  test('a write of over a week is discarded unsent, and one of six days is sent', async () => {
    const aged = (days) => ({ createdAt: Date.now() - days * 86_400_000, sequence: 10 - days });
    const disk = new Map([recordOf('old', aged(7.1)), recordOf('recent', aged(6))]);
    const text = appWith(['Discard what is older than a week'], 'canSend: isFresh,');
    const app = await open(text, { disk, setInterval: (tick) => tick });
    await until(app.listed, ['old waiting', 'recent waiting']);
    const tick = app.watchForExpiry();
    tick();
    await until(() => disk.size, 0);
    expect(app.server.changes).toEqual(['POST /notes recent']);
  });
});

describe('React Native, with stand-ins for its native parts', () => {
  const text = appWith([...HOLDING, 'React Native'], '...nativeOptions,');
  const phone = new EventEmitter();
  const nativeDisk = new Map();
  Object.assign(mockNativeModules, {
    AppState: { addEventListener: (_, listener) => phone.on('appState', listener) },
    NetInfo: { addEventListener: (listener) => phone.on('network', listener) },
    AsyncStorage: storageOn(nativeDisk),
  });

  /** Its `FormData` takes `{ uri }` for a file, which `fetch` reads when it sends. */
  class NativeFormData extends FormData {
    append(field, { uri, name, type }) {
      super.append(field, new File([`bytes at ${uri}`], name, { type }));
    }
  }

  async function launch(network) {
    phone.removeAllListeners();
    const app = await open(text, { FormData: NativeFormData });
    app.watchDevice();
    phone.emit('network', { type: network });
    return app;
  }

  test('a photo that is taken offline outlasts a restart, and goes when the network is back', async () => {
    const first = await launch('none');
    const photo = { uri: 'file:///wren.jpg', name: 'wren.jpg', type: 'image/jpeg' };
    first.dispatch(first.uploadPhoto(photo));
    await until(() => nativeDisk.size, 1);
    const { store, server } = await launch('none');
    await until(() => store.getState().outbox.map(({ attempts }) => attempts), [0]);
    phone.emit('network', { type: 'cellular' });
    await until(() => nativeDisk.size, 0);
    expect(first.server.requests).toEqual([]);
    expect(server.changes).toEqual([
      expect.stringMatching(/wren.jpg"[^]*bytes at file:\/\/\/wren/),
    ]);
  });

  test('coming to the front ends a pause', async () => {
    const { store, server, write } = await launch('wifi');
    const { handle } = server;
    server.handle = (_, response) => response.writeHead(503, { 'retry-after': 3600 }).end();
    const task = write('a');
    await until(() => store.getState().outbox[0].error?.status, 503);
    server.handle = handle;
    phone.emit('appState', 'active');
    expect(await task).toEqual({ id: 'a', text: 'a', revision: 1 });
  });
});

describe('the reference', () => {
  test('the upgraded outbox sends a write that was stored under its old name', async () => {
    const { server, disk, upgradedOutbox, listed } = await open(guideAndReference());
    await until(listed, []);
    disk.set(...recordOf('old', { type: 'notes/create', params: { id: 'n0', body: 'Wren' } }));
    legacy_createStore(
      withOptimisticUpdates((state = { user: 'user-7' }) => state),
      applyMiddleware(upgradedOutbox.middleware, spudMiddleware),
    );
    await until(() => disk.size, 0);
    expect(server.requests.at(-1).key).toBe('old');
    expect(server.notes.get('n0')).toEqual({ id: 'n0', text: 'Wren', revision: 1 });
  });

  test('the directory storage keeps any key as one file', async () => {
    const { directoryStorage, listed } = await open(guideAndReference());
    const directory = mkdtempSync(join(tmpdir(), 'spud-outbox-'));
    const storage = directoryStorage(join(directory, 'new'));
    storage.setItem('../a/b', 'first');
    storage.setItem('../a/b', 'wrén');
    expect([storage.getAllKeys(), storage.getItem('../a/b')]).toEqual([['../a/b'], 'wrén']);
    storage.removeItem('../a/b');
    storage.removeItem('../a/b');
    expect([storage.getAllKeys(), storage.getItem('../a/b')]).toEqual([[], null]);
    rmSync(directory, { recursive: true });
    await until(listed, []);
  });

  test('a record that Android cannot read back delays the other writes by ten seconds', async () => {
    jest.useFakeTimers();
    const { disk, server, open } = createDevice();
    disk.set(...recordOf('large', { owner: 'ann', params: { text: 'x'.repeat(3e6) } }));
    async function getItem(key) {
      if (disk.get(key)?.length > 2 ** 21) throw new Error('Row too big to fit into CursorWindow');
      return disk.get(key);
    }
    const app = open({ storage: { getItem } });
    app.write('small');
    await pass(9_000);
    expect(server.texts()).toEqual([]);
    await pass(2_000);
    expect(server.texts()).toEqual(['small']);
    expect(app.faults).toMatchObject([{ step: 'read', id: 'large' }]);
  });

  test('the table of the formats names every field of a record', () => {
    const [, declared] = /interface WriteRecord \{([^]*?)^\}/m.exec(
      readPage('src/outbox/records.ts'),
    );
    const stored = Object.values(samples).flatMap((text) => Object.keys(JSON.parse(text)));
    const [, table] = /## Stored formats([^#]*)/.exec(readPage('docs/outbox-reference.md'));
    const named = table.match(/^\| `[^|]*/gm).flatMap((cell) => cell.match(/\w+/g));
    expect(new Set(named)).toEqual(new Set([...stored, ...declared.match(/(?<=^ {2})\w+/gm)]));
  });
});
