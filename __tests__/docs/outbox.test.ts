import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { applyMiddleware, legacy_createStore } from 'redux';
import { spudMiddleware, withOptimisticUpdates } from 'redux-spud';
import samples from '../fixtures/outbox-format-1.json';
import { loadPage, readPage } from '../support/docs';
import { PREFIX, storageOn } from '../support/outbox';
import { sendJson, serve } from '../support/server';
import { until } from '../support/until';

const HERONS = { id: 'n1', text: 'Two herons by the weir' };

/** Runs the guide against a server that answers with `server.status`. */
async function openGuide(text) {
  const disk = new Map();
  const server = { status: 201, requests: [], paths: [] };
  const API_URL = await serve(async (request, response) => {
    if (request.method === 'GET') return sendJson(response, [HERONS]);
    const note = await json(request);
    server.requests.push({ note, key: request.headers['idempotency-key'] });
    server.paths.push(request.url);
    sendJson(response, { id: 'real', ...note }, server.status);
  });
  // Node has no IndexedDB. The browser tests cover the default storage.
  const outboxModule = jest.requireActual('../../src/outbox/createOutbox');
  const { createOutbox } = outboxModule;
  jest
    .spyOn(outboxModule, 'createOutbox')
    .mockImplementation((options) => createOutbox({ ...options, storage: storageOn(disk) }));
  return { disk, server, ...loadPage('docs/outbox.md', { API_URL }, text) };
}

test('the note shows at once, and is sent with its id as the key', async () => {
  const { store, server, disk, countWaiting } = await openGuide();
  const [{ id }] = store.getState().outbox;
  expect([store.getState().notes, countWaiting(store.getState())]).toEqual([[HERONS], 1]);
  await until(() => countWaiting(store.getState()) + disk.size, 0);
  expect(server.requests).toEqual([{ note: HERONS, key: id }]);
  expect(store.getState().notes).toEqual([HERONS]);
});

test('a read waits for the write in its scope, and a list that has the note shows it once', async () => {
  const { store, server, fetchNotes, outbox } = await openGuide();
  server.status = 503;
  let hasRead = false;
  const read = store.dispatch(fetchNotes()).then(() => (hasRead = true));
  await until(() => store.getState().outbox[0].attempts > 1, true);
  expect(hasRead).toBe(false);
  store.dispatch(fetchNotes.done({ result: [HERONS] }));
  expect(store.getState().notes).toEqual([HERONS]);
  server.status = 201;
  store.dispatch(outbox.flush());
  await read;
  expect(store.getState().notes).toEqual([HERONS]);
});

test.each([
  ['onRetryClick', [HERONS]],
  ['onDiscardClick', []],
])('%s deals with a refused note', async (handler, notes) => {
  const { store, server, disk, selectRefused, ...guide } = await openGuide();
  server.status = 422;
  await until(() => selectRefused(store.getState()).length, 1);
  server.status = 201;
  guide[handler](selectRefused(store.getState())[0].id);
  await until(() => store.getState().outbox.length + disk.size, 0);
  expect(store.getState().notes).toEqual(notes);
});

describe('with ids that the server makes', () => {
  // The page asks the reader to add these to the outbox and the store, which it has made further up.
  const page = readPage('docs/outbox.md');
  const [block, recipe] = /```ts\n(import \{ selectConfirmed[^]*?)```/.exec(page);
  const text = page
    .replace(block, '')
    .replace('export const outbox =', (line) => recipe + line)
    .replace('actions: [addNote]', 'actions: [addNote, createNote, editNote]')
    .replace('notes: notes.reducer,', '$& realIds: realIds.reducer,');
  const statusesIn = ({ outbox }) => outbox.map(({ status }) => status);

  test.each([
    [201, ['/notes', '/notes/real'], []],
    [422, ['/notes'], ['refused', 'refused']],
  ])('after a %i for the create, the requests are %j', async (status, paths, statuses) => {
    const { store, server, createNote, editNote } = await openGuide(text);
    await until(() => store.getState().outbox, []);
    Object.assign(server, { status, paths: [] });
    store.dispatch(createNote({ id: 'new-1', text: 'Wren' }));
    await store.dispatch(editNote({ id: 'new-1', text: 'Two wrens' })).settled();
    expect([server.paths, statusesIn(store.getState())]).toEqual([paths, statuses]);
  });

  test("a later save discards that note's refused ones, and no other's", async () => {
    const { store, server, editNote, discardOutdatedEdits } = await openGuide(text);
    await until(() => store.getState().outbox, []);
    discardOutdatedEdits();
    server.status = 409;
    for (const id of ['a', 'b']) await store.dispatch(editNote({ id, text: 'old' })).settled();
    server.status = 200;
    await store.dispatch(editNote({ id: 'a', text: 'new' }));
    expect(store.getState().outbox.map(({ params }) => params.id)).toEqual(['b']);
  });
});

test('the upgraded outbox sends a write that was stored under its old name', async () => {
  const { server, disk, upgradedOutbox } = await openGuide();
  const write = { type: 'notes/create', params: { id: 'n0', body: 'Wren' }, version: 1 };
  const record = { format: 1, id: 'old', ...write, owner: 'user-8', tab: 'gone', sequence: 1 };
  disk.set(`${PREFIX}old`, JSON.stringify(record));
  const middleware = applyMiddleware(upgradedOutbox.middleware, spudMiddleware);
  legacy_createStore(
    withOptimisticUpdates((state = { user: 'user-8' }) => state),
    middleware,
  );
  await until(() => [server.requests.length, disk.size], [2, 0]);
  expect(server.requests).toContainEqual({ note: { id: 'n0', text: 'Wren' }, key: 'old' });
});

test('the directory storage keeps any key as one file', async () => {
  const { directoryStorage, store } = await openGuide();
  const directory = mkdtempSync(join(tmpdir(), 'spud-outbox-'));
  const storage = directoryStorage(join(directory, 'new'));
  storage.setItem('../a/b', 'first');
  storage.setItem('../a/b', 'wrén');
  expect([storage.getAllKeys(), storage.getItem('../a/b')]).toEqual([['../a/b'], 'wrén']);
  storage.removeItem('../a/b');
  storage.removeItem('../a/b');
  expect([storage.getAllKeys(), storage.getItem('../a/b')]).toEqual([[], null]);
  rmSync(directory, { recursive: true });
  await until(() => store.getState().outbox, []);
});

test('the table of the format names the fields of the stored samples', () => {
  const records = Object.values(samples).map(JSON.parse);
  const [, table] = /## The stored format([^#]*)/.exec(readPage('docs/outbox.md'));
  const named = table.match(/^\| `[^|]*/gm).flatMap((cell) => cell.match(/\w+/g));
  expect(new Set(named)).toEqual(new Set(records.flatMap(Object.keys)));
});
