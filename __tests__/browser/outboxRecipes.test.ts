// The code of docs/outbox-recipes.md, on the real IndexedDB and in several tabs.
import { randomBytes } from 'node:crypto';
import { serveApp } from '../docs/notesSite';
import { until } from '../support/until';

const never = () => new Promise(() => {});

async function limitStorage({ page }, quotaSize) {
  const devTools = await page.context().newCDPSession(page);
  const { origin } = new URL(page.url());
  await devTools.send('Storage.overrideQuotaForOrigin', { origin, quotaSize });
}

/** Too large for a storage of 100 kB, even though Chromium compresses what it stores. */
const LARGE = randomBytes(300_000).toString('hex');

describe('ids that the server makes', () => {
  const WRITE_BOTH = `
    store.dispatch(createNote({ id: 'new-1', text: 'wren' }));
    store.dispatch(editNote({ id: 'new-1', text: 'two wrens' }))`;
  const BOTH = ['POST /notes wren', 'PUT /notes/real-0 two wrens'];
  const serveIds = (options) =>
    serveApp(['Edit and delete', 'Ids that the server makes'], { options });

  test("one tab's edit waits for another tab's create, and finds its id", async () => {
    const { server, open } = await serveIds();
    server.status = 503;
    const [first, second] = [await open(), await open()];
    await first.run("store.dispatch(createNote({ id: 'new-1', text: 'wren' }))");
    await until(() => first.listed('isStored'), [true]);
    await second.run("store.dispatch(editNote({ id: 'new-1', text: 'two wrens' }))");
    server.status = undefined;
    await until(second.listed, []);
    expect(server.changes).toEqual(BOTH);
  });

  test.each([
    ['before the id is saved', 'window.beforeSet = () => new Promise(() => {})', 2],
    ['between the create and the edit', "window.held = 'notes/edit'", 1],
  ])('the page dies %s', async (_, stall, writesLeft) => {
    const { server, open } = await serveIds('canSend: (_, { type }) => type !== window.held,');
    const first = await open(`${stall}; ${WRITE_BOTH}`);
    await until(() => server.changes, BOTH.slice(0, 1));
    await until(() => first.listed('isStored'), Array(writesLeft).fill(true));
    await first.page.close();
    await open();
    await until(() => server.changes, BOTH);
  });

  test.each([
    ['the id cannot be saved', "window.beforeSet = () => Promise.reject(new Error('full'))", 0],
    ['the create is refused', '', 422],
  ])('if %s, both are refused, and a retry sends them', async (_, spoil, status) => {
    const { server, open } = await serveIds();
    server.status = status;
    const tab = await open(`${spoil}; ${WRITE_BOTH}`);
    await until(tab.listed, ['refused', 'refused']);
    server.status = undefined;
    await tab.run('delete window.beforeSet; store.dispatch(outbox.retry())');
    await until(tab.listed, []);
    expect(server.changes).toEqual(BOTH);
  });
});

describe('a version conflict', () => {
  /** Makes two edits of a note while the server is down. */
  async function editTwice() {
    const { server, open } = await serveApp(['Send a refused write anew', 'A version conflict']);
    server.notes.set('a', { id: 'a', text: 'wren', version: 'first', revision: 1 });
    const tab = await open();
    await tab.read('store.dispatch(fetchNotes())');
    server.status = 503;
    await tab.run("for (const text of ['one', 'two']) saveOver(store.getState().notes.a, text)");
    return { server, open, tab };
  }

  test("a user's own offline edits do not conflict", async () => {
    const { server, tab } = await editTwice();
    server.status = undefined;
    await until(tab.listed, []);
    expect(server.changes).toEqual(['PUT /notes/a one', 'PUT /notes/a two']);
  });

  test.each([
    ['keepMine(id, params, error.data)', 'two'],
    ['keepTheirs(id)', 'theirs'],
  ])('after a reload, %s leaves "%s"', async (choice, text) => {
    const { server, open, tab } = await editTwice();
    server.notes.set('a', { id: 'a', text: 'theirs', version: 'second', revision: 2 });
    server.status = undefined;
    await until(tab.listed, ['refused', 'refused']);
    await tab.page.close();
    const next = await open();
    await until(() => next.listed('error?.data.text'), ['theirs', 'theirs']);
    await next.run(`const [older, { id, params, error }] = store.getState().outbox;
      onDiscardClick(older.id); ${choice}`);
    await until(next.listed, []);
    await until(() => next.read('selectNotes(store.getState())'), [server.notes.get('a')]);
    expect(server.notes.get('a').text).toBe(text);
  });
});

describe('a photo', () => {
  const TAKE = "store.dispatch(addPhoto({ id: 'p1', file: new File(['pixels'], 'wren.jpg') }))";
  const PHOTOS = `photos: (state = {}, { type, payload }) =>
    type === addPhoto.done.type ? { ...state, [payload.result.id]: payload.result.url } : state,`;
  const servePhotos = (more = '') =>
    serveApp(['A photo', 'Hold writes back'], {
      options: `files: true, order: 'scope', ${more}`,
      edit: (code) => code.replace('outbox: outbox.reducerFor', `${PHOTOS} $&`),
    });

  test('has its preview after an offline reload, and is then sent', async () => {
    const { server, open } = await servePhotos();
    server.status = 503;
    const first = await open(TAKE);
    await until(() => first.listed('isStored'), [true]);
    await first.page.close();
    const next = await open();
    await until(() => next.listed('params.file.name'), ['wren.jpg']);
    const preview = 'fetch(store.getState().photos.p1).then((reply) => reply.text())';
    expect(await next.read(preview)).toBe('pixels');
    server.status = undefined;
    await until(() => server.changes, ['PUT /photos/p1 pixels']);
  });

  test('shows once beside the copy that the server has, after a lost reply', async () => {
    const { server, open } = await servePhotos();
    server.beforeReply = never;
    const first = await open(TAKE);
    await until(() => server.changes.length, 1);
    await first.page.close();
    const next = await open(
      "store.dispatch(addPhoto.done({ result: { id: 'p1', url: '/photos/p1' } }))",
    );
    await until(next.listed, ['sending']);
    expect(await next.read('store.getState().photos')).toEqual({
      p1: expect.stringMatching(/^blob:/),
    });
  });

  test('waits for Wi-Fi, and holds back no note', async () => {
    const { server, open } = await servePhotos('canSend: photosOnWifi,');
    // Only Chromium for Android and ChromeOS has this field.
    const tab = await open(`navigator.connection.type = 'cellular'; watchNetwork(); ${TAKE}`);
    await tab.read("store.dispatch(addNote({ id: 'a', text: 'a' }))");
    expect(await tab.listed('attempts')).toEqual([0]);
    await tab.run(`navigator.connection.type = 'wifi';
      navigator.connection.dispatchEvent(new Event('change'))`);
    await until(() => server.changes, ['POST /notes a', 'PUT /photos/p1 pixels']);
  });

  test('is sent where the browser does not name the network', async () => {
    const { server, open } = await servePhotos('canSend: photosOnWifi,');
    await open(`delete Navigator.prototype.connection; watchNetwork(); ${TAKE}`);
    await until(() => server.changes, ['PUT /photos/p1 pixels']);
  });
});

test('leaving is questioned only while a write is not stored', async () => {
  const { server, open } = await serveApp(['Warn before leaving'], { options: 'onError() {},' });
  server.status = 503;
  const blank = await open();
  await limitStorage(blank, 100_000);
  const dialogs = [];

  async function writeAndLeave(text, isStored, lastStep = '') {
    const { page, run, listed } = await open('watchForLeaving()');
    page.on('dialog', (dialog) => dialogs.push(dialog.type()) && dialog.accept());
    // A browser asks only on a page that the user has touched.
    await page.mouse.click(1, 1);
    await run(`store.dispatch(addNote({ id: '${isStored}', text: '${text}' }))`);
    const isStoring = async () => (await listed()).includes('storing');
    await until(isStoring, false);
    expect((await listed('isStored')).at(-1)).toBe(isStored);
    await run(lastStep);
    await page.reload();
  }

  await writeAndLeave('small', true, 'setUser(null)');
  expect(dialogs).toEqual([]);
  await writeAndLeave(LARGE, false);
  expect(dialogs).toEqual(['beforeunload']);
  await writeAndLeave(LARGE, false, 'setUser(null)');
  expect(dialogs).toEqual(['beforeunload', 'beforeunload']);
});

test("RTK Query's cache gets the note, also in a tab that did not send it", async () => {
  const API = `
    import { createApi, fetchBaseQuery } from '@reduxjs/toolkit/query';
    export const notesApi = createApi({
      baseQuery: fetchBaseQuery(),
      tagTypes: ['Note'],
      endpoints: (build) => ({ notes: build.query({ query: () => '/notes', providesTags: ['Note'] }) }),
    });`;
  const { server, open } = await serveApp(['Beside RTK Query'], {
    edit: (code) =>
      API +
      code
        .replace('combineSlices(', '$&notesApi, ')
        .replace('spudMiddleware)', '$&.concat(notesApi.middleware)'),
  });
  const START = 'watchForSavedNotes(); store.dispatch(notesApi.endpoints.notes.initiate())';
  const cachedIn = (tab) => tab.read('notesApi.endpoints.notes.select()(store.getState()).data');
  server.status = 503;
  const first = await open(`${START}; store.dispatch(addNote({ id: 'a', text: 'wren' }))`);
  await until(() => first.listed('isStored'), [true]);
  const second = await open(START);
  await until(async () => [await cachedIn(second), await second.listed('params.id')], [[], ['a']]);
  server.status = undefined;
  for (const tab of [first, second])
    await until(() => cachedIn(tab), [{ id: 'a', text: 'wren', revision: 1 }]);
});

describe('from redux-offline', () => {
  const OLD_APP = `
    import { offline } from '@redux-offline/redux-offline';
    import defaults from '@redux-offline/redux-offline/lib/defaults';
    import { legacy_createStore } from 'redux';
    export function queueInOldApp(texts) {
      const config = { ...defaults, detectNetwork: (report) => report(false) };
      const old = legacy_createStore((state = {}) => state, offline({ ...config, persistCallback() {
        for (const text of texts) {
          const effect = { url: '/notes', method: 'POST', json: { text } };
          old.dispatch({ type: 'ADD', meta: { offline: { effect, commit: { type: 'ADDED' } } } });
        }
      } }));
    }`;
  const TEXTS = ['wren', 'wren', 'robin'];
  const oldQueueIn = (tab) =>
    tab.read("JSON.parse(localStorage.getItem('reduxPersist:offline'))?.outbox.length");

  /** Gives a tab of the new app, on a device where the real redux-offline has stored its queue. */
  async function upgrade(texts = TEXTS) {
    const { server, open } = await serveApp(['Send a refused write anew', 'From redux-offline'], {
      options: 'onError() {},',
      edit: (code) => code + OLD_APP,
    });
    const old = await open(`queueInOldApp(${JSON.stringify(texts)})`);
    await until(() => oldQueueIn(old), texts.length);
    const tab = await open();
    await old.page.close();

    async function expectEachOnce(last) {
      server.status = undefined;
      await last.run('store.dispatch(outbox.flush())');
      await until(async () => [await last.listed(), await oldQueueIn(last)], [[], undefined]);
      expect(server.changes).toEqual(texts.map((text) => `POST /notes ${text}`));
    }

    return { server, open, tab, expectEachOnce };
  }

  test('an offline start moves the queue, and the next start sends it in order', async () => {
    const { server, open, tab, expectEachOnce } = await upgrade();
    server.status = 503;
    await tab.read('importOldQueue()');
    await until(() => tab.listed('isStored'), [true, true, true]);
    await tab.page.close();
    const next = await open('importOldQueue()');
    await until(async () => (await next.listed()).length, 3);
    await expectEachOnce(next);
  });

  test.each([0, 2, 3])('a crash with %i of 3 stored loses and doubles none', async (count) => {
    const { server, open, tab, expectEachOnce } = await upgrade();
    server.beforeReply = never;
    await tab.run(`
      const { put } = IDBObjectStore.prototype;
      let left = ${count};
      IDBObjectStore.prototype.put = function (...args) {
        if (left-- <= 0) throw new Error('The page is gone');
        return put.apply(this, args);
      };
      Storage.prototype.removeItem = () => {};
      importOldQueue()`);
    await until(() => server.changes.length, 1);
    await tab.page.close();
    server.beforeReply = () => {};
    const next = await open();
    await next.read('importOldQueue()');
    await expectEachOnce(next);
  });

  test('two tabs that import at once double none', async () => {
    const { server, open, tab, expectEachOnce } = await upgrade();
    const other = await open('Storage.prototype.removeItem = () => {}');
    server.status = 503;
    await Promise.all([other, tab].map((each) => each.read('importOldQueue()')));
    server.status = undefined;
    await until(other.listed, []);
    await expectEachOnce(tab);
  });

  test('on a full disk, the old queue stays until its writes are sent', async () => {
    const { server, tab, expectEachOnce } = await upgrade(['wren']);
    await tab.run(`IDBObjectStore.prototype.put = () => {
      throw new DOMException('The disk is full', 'QuotaExceededError');
    }`);
    server.status = 503;
    await tab.run('importOldQueue()');
    await until(() => tab.listed('error?.status'), [503]);
    expect(await oldQueueIn(tab)).toBe(1);
    await expectEachOnce(tab);
  });
});
