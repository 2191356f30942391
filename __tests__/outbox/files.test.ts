// Files in a write's params. They need the default storage, so these tests run on fake-indexeddb.
import { configureStore } from '@reduxjs/toolkit';
import { IDBFactory, IDBObjectStore } from 'fake-indexeddb';
import {
  asyncStatusReducer,
  createAsyncAction,
  spudMiddleware,
  withOptimisticUpdates,
} from 'redux-spud';
import { createOutbox } from 'redux-spud/outbox';
import fixture from '../fixtures/outbox-format-2.json';
import { httpError } from '../support/outbox';
import { never, viaJson } from '../support/store';
import { until } from '../support/until';

const MB = 2 ** 20;
const DESCRIPTION = { name: 'wren.jpg', type: 'image/jpeg', size: 5, lastModified: 1000 };
const photoOf = (bytes = 'bytes') => new File([bytes], DESCRIPTION.name, DESCRIPTION);

/** The same bytes are used again and again, so a large file costs little memory. */
const megabyte = new Blob([new Uint8Array(MB)]);
const blobOf = (megabytes, more = '') => new Blob([...Array(megabytes).fill(megabyte), more]);

const loads = [];
beforeEach(() => void (globalThis.indexedDB = new IDBFactory()));
afterEach(() => loads.splice(0).forEach((app) => app.close()));

/** Loads the app. Its side effect gives what `answer` does, which by default never comes. */
function open({ answer = never, action, ...options } = {}) {
  const [sent, log, faults] = [[], [], []];
  const save = createAsyncAction('save', (params) => (sent.push(params), answer(params)), {
    optimistic: (params) => params,
    ...action,
  });
  const outbox = createOutbox({
    actions: [save],
    files: true,
    owner: (state) => state.user,
    onError: (error, info) => faults.push({ error, ...info }),
    ...options,
  });
  const app = (state = { user: 'ann' }, event) => ({
    user: event.type === 'close' ? null : state.user,
    last: save.done.match(event) ? event.payload : state.last,
    asyncStatus: asyncStatusReducer(state.asyncStatus, event),
    outbox: outbox.reducer(state.outbox, event),
  });
  const record = () => (next) => (event) => (log.push(event), next(event));
  const checks = { serializableCheck: { warnAfter: 1e9 }, immutableCheck: { warnAfter: 1e9 } };
  const store = configureStore({
    reducer: withOptimisticUpdates(app),
    middleware: (getDefault) =>
      getDefault(checks).prepend(outbox.middleware, spudMiddleware).concat(record),
  });
  const list = () => store.getState().outbox;
  const load = {
    ...store,
    ...{ outbox, sent, log, faults, list },
    write: (params) => store.dispatch(save(params)),
    whenStored: () => until(() => list().every(({ isStored }) => isStored), true),
    close: () => store.dispatch({ type: 'close' }),
  };
  loads.push(load);
  return load;
}

/** Stores these writes in a load that sends nothing. */
async function storeWrites(all, options) {
  const app = open({ canSend: () => false, ...options });
  all.forEach(app.write);
  await app.whenStored();
  app.close();
}

const readRecords = () =>
  new Promise((resolve) => {
    indexedDB.open('redux-spud').onsuccess = ({ target: { result } }) => {
      const request = result.transaction('outbox').objectStore('outbox').getAll();
      request.onsuccess = () => resolve(request.result);
      result.close();
    };
  });

async function unpack(file) {
  const { name, type, size, lastModified } = file;
  return { name, type, size, lastModified, text: await file.text(), isFile: file instanceof File };
}
const UNPACKED = { ...DESCRIPTION, text: 'bytes', isFile: true };

test('a note, a photo and a note are sent in order after a reload', async () => {
  await storeWrites([{ text: 'a' }, { text: 'b', photo: photoOf() }, { text: 'c' }]);
  const formats = (await readRecords()).map((record) => record.format ?? JSON.parse(record).format);
  expect(formats.sort()).toEqual([1, 1, 2]);
  const { sent } = open({ answer: () => {} });
  await until(() => sent.map(({ text }) => text), ['a', 'b', 'c']);
  expect(await unpack(sent[1].photo)).toEqual(UNPACKED);
  await until(readRecords, []);
});

test.each([
  ['a Blob', (text) => new Blob([text])],
  ['bytes', (text) => new TextEncoder().encode(text).buffer],
])('records of format 2 open, whole, with each file as %s', async (_, toContent) => {
  // Never regenerate the fixture. It holds each file's content as text, since JSON has no Blob.
  await new Promise((resolve) => {
    const request = indexedDB.open('redux-spud');
    request.onupgradeneeded = () => {
      const table = request.result.createObjectStore('outbox');
      for (const [key, record] of Object.entries(fixture)) {
        const files = record.files.map((file) => ({ ...file, content: toContent(file.content) }));
        table.put({ ...record, files }, key);
      }
    };
    request.onsuccess = () => resolve(request.result.close());
  });
  const app = open({ answer: () => {} });
  await until(() => [app.sent.length, app.list().length], [1, 1]);
  expect(app.list()).toMatchObject([
    { status: 'refused', params: DESCRIPTION, error: { status: 422 } },
  ]);
  app.dispatch(app.outbox.retry());
  await until(readRecords, []);
  const [{ text, photos, sound }, retried] = app.sent;
  expect([text, sound.type, await sound.text()]).toEqual(['wrén', 'audio/ogg', 'tweet']);
  expect([await unpack(photos[0]), await unpack(retried)]).toEqual([UNPACKED, UNPACKED]);
});

const twice = photoOf();
const shared = { photo: photoOf() };

test.each([
  ['the params themselves', photoOf(), (params) => [params]],
  ['an array', [1, photoOf(), [photoOf()]], (params) => [params[1], params[2][0]]],
  ['a field with an odd name', { 'a.b': { '': photoOf() } }, (params) => [params['a.b']['']]],
  ['two fields', { one: twice, other: twice }, ({ one, other }) => [one, other]],
  ['an object that is used twice', [shared, shared], (all) => all.map(({ photo }) => photo)],
])('a file may be in %s', async (_, params, pick) => {
  await storeWrites([params]);
  const { sent } = open();
  await until(() => sent.length, 1);
  for (const file of pick(sent[0])) expect(await unpack(file)).toEqual(UNPACKED);
});

test('a Blob stays a Blob, an empty file is kept, and a look-alike stays data', async () => {
  const sound = new Blob(['tweet'], { type: 'audio/ogg' });
  await storeWrites([{ sound, empty: photoOf(''), data: DESCRIPTION }]);
  const { sent, list } = open();
  await until(() => sent.length, 1);
  expect(await unpack(sent[0].sound)).toEqual({
    type: 'audio/ogg',
    size: 5,
    text: 'tweet',
    isFile: false,
  });
  expect(await unpack(sent[0].empty)).toEqual({ ...UNPACKED, size: 0, text: '' });
  expect(sent[0].data).toEqual(DESCRIPTION);
  expect(list()[0].params.sound).toEqual({ type: 'audio/ogg', size: 5 });
});

test.each([
  ['succeeds', () => 'ok', 'success'],
  ['is refused', () => Promise.reject(httpError(422)), 'error'],
])('no file enters an action or the state of a write that %s', async (_, answer, status) => {
  const complain = jest.spyOn(console, 'error');
  await storeWrites([{ photo: photoOf() }]);
  const app = open({ answer });
  const states = [];
  app.subscribe(() => states.push(app.getState()));
  const task = app.write({ photo: photoOf() });
  expect(app.list()).toMatchObject([{ params: { photo: DESCRIPTION } }]);
  expect(app.getState().last).toEqual({
    params: { photo: DESCRIPTION },
    result: { photo: DESCRIPTION },
  });
  expect(await task.settled()).toMatchObject({ status });
  expect(app.sent.map(({ photo }) => photo instanceof File)).toEqual([true, true]);
  const hasFile = (value) =>
    value instanceof Blob || (Object(value) === value && Object.values(value).some(hasFile));
  expect([hasFile(states), hasFile(app.log), complain.mock.calls]).toEqual([false, false, []]);
});

test('listing and restoring a write reads none of its bytes', async () => {
  const reads = ['arrayBuffer', 'text', 'stream'].map((name) => jest.spyOn(Blob.prototype, name));
  await storeWrites([{ photo: photoOf() }]);
  const { sent } = open();
  await until(() => sent.length, 1);
  expect(reads.flatMap(({ mock }) => mock.calls)).toEqual([]);
});

test('a refused write keeps its file through a reload, for a retry', async () => {
  const first = open({ answer: () => Promise.reject(httpError(422)) });
  await first.write({ photo: photoOf() }).settled();
  await until(async () => (await readRecords())[0].refusal?.attempts, 1);
  first.close();
  const app = open();
  await until(() => app.list().map(({ status }) => status), ['refused']);
  app.dispatch(app.outbox.retry());
  await until(() => app.sent.length, 1);
  expect(await unpack(app.sent[0].photo)).toEqual(UNPACKED);
});

test('a write that is discarded or superseded leaves nothing in the database', async () => {
  const app = open({ action: { concurrency: 'latest' } });
  app.write({ photo: photoOf() });
  await app.whenStored();
  const { requestId } = app.write({ photo: photoOf('other') });
  await until(async () => (await readRecords()).map(({ id }) => id), [requestId]);
  app.dispatch(app.outbox.discard(requestId));
  await until(readRecords, []);
});

test('under join, two photos that differ only in their bytes are both sent', async () => {
  const app = open({ answer: () => {}, action: { concurrency: 'join' } });
  await Promise.all(['first', 'other'].map((bytes) => app.write({ photo: photoOf(bytes) })));
  expect(await Promise.all(app.sent.map(({ photo }) => photo.text()))).toEqual(['first', 'other']);
});

test('past 100 MB in one write, dispatch throws and names the limit', () => {
  const app = open({ canSend: () => false });
  expect(() => app.write([blobOf(50), blobOf(50, '!')])).toThrow(/files of save.*at most 100 MB/);
  expect(app.list()).toEqual([]);
  app.write([blobOf(50), blobOf(50)]);
  expect(app.list()).toHaveLength(1);
});

test('a file needs the option, and may not be in meta', () => {
  const plain = open({ files: undefined });
  expect(() => plain.write({ photo: photoOf() })).toThrow(/params\.photo of save.*"files"/);
  const save = createAsyncAction('save', never);
  expect(() => open().dispatch(save({}, { meta: { photo: photoOf() } }))).toThrow(/meta\.photo/);
});

describe('mapParams', () => {
  const action = {
    optimistic: undefined,
    mapParams: ({ photo }) => ({ label: photo?.name ?? 'none' }),
  };

  test.each([
    [{ photo: photoOf(), secret: 'key' }, 'wren.jpg'],
    [{ secret: 'key' }, 'none'],
  ])('shows the mapped params, and the real ones are stored (%#)', async (params, label) => {
    for (const isReload of [false, true]) {
      const app = open({ action });
      if (!isReload) app.write(params);
      await until(() => app.sent.length, 1);
      expect(Object.keys(app.sent[0]).sort()).toEqual(Object.keys(params));
      expect(app.list()[0].params).toEqual({ label });
      expect(JSON.stringify([app.log, app.getState()])).not.toContain('secret');
      app.close();
    }
  });

  test('hides the real params of a write that this version cannot send', async () => {
    await storeWrites([{ secret: 'key' }], { action });
    const app = open({ action, version: 2 });
    await until(() => app.list().map(({ status }) => status), ['refused']);
    expect(JSON.stringify(app.getState())).not.toContain('secret');
  });
});

test('migrate gets the file, and may move it', async () => {
  await storeWrites([{ photo: photoOf() }]);
  const migrate = ({ type, params }) => ({ type, params: { photos: [params.photo] } });
  const app = open({ version: 2, migrate });
  await until(() => app.sent.length, 1);
  expect(await unpack(app.sent[0].photos[0])).toEqual(UNPACKED);
  expect(viaJson(app.list()[0].params)).toEqual({ photos: [DESCRIPTION] });
});

describe('a database that will not take a Blob', () => {
  function refuseBlobs(name) {
    const { put } = IDBObjectStore.prototype;
    return jest.spyOn(IDBObjectStore.prototype, 'put').mockImplementation(function (value, key) {
      if (value.files?.[0].content instanceof Blob) throw new DOMException('No', name);
      return put.call(this, value, key);
    });
  }

  test('gets its bytes', async () => {
    refuseBlobs('DataCloneError');
    await storeWrites([{ photo: photoOf() }]);
    const app = open();
    await until(() => app.sent.length, 1);
    expect(await unpack(app.sent[0].photo)).toEqual(UNPACKED);
  });

  test('because it is full stores none of that write, and all of the next', async () => {
    const full = refuseBlobs('QuotaExceededError');
    const app = open({ canSend: () => false });
    [{ text: 'a', photo: photoOf() }, { text: 'b' }].forEach(app.write);
    await until(() => app.list().map(({ isStored }) => isStored), [false, true]);
    expect(await readRecords()).toEqual([expect.stringContaining('"text":"b"')]);
    expect(app.faults).toMatchObject([{ step: 'store', error: { name: 'QuotaExceededError' } }]);
    full.mockRestore();
    await app.whenStored();
    expect(await readRecords()).toHaveLength(2);
  });
});
