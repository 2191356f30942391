// The recipes that save the notes, share them between tabs and edit them, under late replies.
import { serveApp } from '../docs/notesSite';
import { FILL, FORBID } from '../support/recipeSite';
import { until } from '../support/until';

const SPIES = `
  window.faults = new Set();
  window.saves = [];
  console.error = (_, error) => faults.add(error.name);
  const { setItem } = Storage.prototype;
  Storage.prototype.setItem = function (key, value) {
    setItem.call(this, key, value);
    saves.push(key);
  }`;
const DEAFEN = "addEventListener('storage', (event) => event.stopImmediatePropagation())";

/** The first tab has logged in. Each later one learns the user from the storage. */
async function openFirst(before) {
  const { server, open: openPage } = await serveApp(
    ['Save and share the state', 'Edit and delete'],
    {
      edit: (code) => code.replace("setUser('user-7');", ''),
    },
  );

  async function open(before = '') {
    const tab = await openPage(`${SPIES}; ${before}; watchStorage()`);
    const send = (request) => tab.read(`store.dispatch(${request}).settled().then(() => {})`);
    return {
      ...tab,
      send,
      add: (id, text = id) => send(`addNote({ id: '${id}', text: '${text}' })`),
      edit: (text) => send(editOf(text)),
      texts: () => tab.read('selectNotes(store.getState()).map(({ text }) => text).sort()'),
    };
  }

  const first = await open(before);
  await first.run("setUser('user-7')");
  return { server, open, first };
}

const editOf = (text) => `editNote({ id: 'a', text: '${text}', editedAt: Date.now() })`;
const numbered = (letter, length) => Array.from({ length }, (_, index) => letter + index);
const allShow = (tabs, texts) =>
  until(
    () => Promise.all(tabs.map((tab) => tab.texts())),
    tabs.map(() => texts.toSorted()),
  );

/** Holds back the server's next such reply. Resolves, once it is held, with the way to let it go. */
const holdReply = (server, method = 'PUT') =>
  new Promise((onHeld) => {
    server.beforeReply = (request) => {
      if (request.method !== method) return;
      server.beforeReply = () => {};
      return new Promise(onHeld);
    };
  });

describe('saving and sharing', () => {
  test('ten quick notes reach the other tab, which echoes nothing', async () => {
    const { first, open } = await openFirst();
    const second = await open();
    const texts = numbered('a', 10);
    await Promise.all(texts.map((text) => first.add(text)));
    await allShow([first, second, await open()], texts);
    expect(await second.read('saves')).toEqual([]);
  });

  test('two tabs that add notes at once lose none and double none', async () => {
    const { first, open } = await openFirst();
    const second = await open();
    const [ours, theirs] = [numbered('a', 10), numbered('b', 10)];
    await Promise.all([...ours.map((id) => first.add(id)), ...theirs.map((id) => second.add(id))]);
    await allShow([first, second, await open()], [...ours, ...theirs]);
  });

  test("a tab's guess stays on top of a newer note, and is not saved", async () => {
    const { server, first } = await openFirst();
    await first.add('a');
    server.status = 503;
    await first.run(`store.dispatch(${editOf('guess')});
      store.dispatch(fetchNotes.done({ result: [{ id: 'a', text: 'theirs', revision: 2 }] }))`);
    expect(await first.texts()).toEqual(['guess']);
    expect(await first.read("JSON.parse(localStorage['notes/user-7/a']).text")).toBe('theirs');
  });

  test.each([
    ['full', FILL, 'QuotaExceededError'],
    ['forbidden', FORBID, 'SecurityError'],
    ['damaged', "localStorage.user = localStorage['notes/user-7/z'] = '{\"'", 'SyntaxError'],
  ])('a storage that is %s is reported, and the write goes on', async (_, spoil, fault) => {
    const { server, first } = await openFirst(spoil);
    await first.add('wren');
    expect([server.changes, await first.texts()]).toEqual([['POST /notes wren'], ['wren']]);
    expect(await first.read('[...faults]')).toEqual([fault]);
  });

  test("a change of user reaches every tab, and removes the last one's notes", async () => {
    const { first, open } = await openFirst();
    const second = await open();
    await second.add('secret');
    await allShow([first], ['secret']);
    await first.run("setUser('user-8')");
    await until(() => second.read('store.getState().user'), 'user-8');
    await allShow([first, second], []);
    await until(() => first.read('({ ...localStorage })'), { user: '"user-8"' });
    await second.run('setUser(null)');
    await until(() => first.read('store.getState().user'), null);
  });

  test("deleting the database after a log-out leaves none of another tab's writes", async () => {
    const { server, first, open } = await openFirst();
    const second = await open();
    server.status = 503;
    await second.run("store.dispatch(addNote({ id: 'a', text: 'secret' }))");
    await until(() => second.listed('isStored'), [true]);
    await first.read(`setUser(null);
      new Promise((done) => (indexedDB.deleteDatabase('redux-spud').onsuccess = () => done()))`);
    await until(second.listed, []);
    server.status = undefined;
    await second.run("setUser('user-7')");
    await second.add('later');
    expect(server.changes).toEqual(['POST /notes later']);
  });
});

describe('a late reply brings no old text back', () => {
  test('when a busy tab hears late how an older edit ended', async () => {
    const { server, first, open } = await openFirst();
    await first.add('a');
    server.status = 503;
    await first.run(`store.dispatch(${editOf('e1')})`);
    await until(() => first.listed('isStored'), [true]);
    // It misses the storage's news, which would hide an older copy that it saved.
    const busy = await open(DEAFEN);
    await until(() => busy.listed('params.text'), ['e1']);
    const held = holdReply(server, 'GET');
    // A synchronous request keeps the tab busy until the server lets it go.
    const block = "const xhr = new XMLHttpRequest(); xhr.open('GET', '/notes', false); xhr.send()";
    const blocked = busy.run(block);
    const wake = await held;
    server.status = undefined;
    await first.run('store.dispatch(outbox.flush())');
    await first.edit('e2');
    wake();
    await blocked;
    await until(busy.listed, []);
    await allShow([first, await open()], ['e2']);
  });

  test('when a tab that has heard nothing gets an old list', async () => {
    const { server, first, open } = await openFirst();
    await first.add('a');
    await first.add('gone');
    const slow = await open(DEAFEN);
    const held = holdReply(server, 'GET');
    const read = slow.send('fetchNotes()');
    const release = await held;
    await first.add('new');
    await first.edit('edited');
    await first.send("deleteNote({ id: 'gone', text: 'gone' })");
    release();
    await read;
    await allShow([first, await open()], ['edited', 'new']);
  });

  test('when an older copy is saved over a newer one', async () => {
    const { first, open } = await openFirst();
    await first.add('a');
    await first.edit('edited');
    const other = await open();
    await other.run(`localStorage['notes/user-7/a'] = '{"id":"a","text":"a","revision":1}'`);
    await until(() => other.read("JSON.parse(localStorage['notes/user-7/a']).text"), 'edited');
    await allShow([first, other], ['edited']);
  });

  test("when a lost reply is replayed after another device's edit", async () => {
    const { server, first, open } = await openFirst();
    await first.add('a');
    const held = holdReply(server);
    await first.run(`store.dispatch(${editOf('mine')})`);
    await held;
    await first.page.close();
    server.notes.set('a', { id: 'a', text: 'from the phone', revision: 3 });
    const next = await open();
    await next.send('fetchNotes()');
    await until(async () => [server.requests.length, await next.listed()], [3, []]);
    expect(await next.texts()).toEqual(['from the phone']);
  });
});

test("another device's deletion comes with the list", async () => {
  const { server, first, open } = await openFirst();
  await first.add('a');
  server.notes.set('a', { id: 'a', isDeleted: true, revision: 2 });
  await first.send('fetchNotes()');
  await allShow([first, await open()], []);
});

describe('a refused edit', () => {
  async function refuseEdit() {
    const { server, first, open } = await openFirst();
    await first.add('a');
    const second = await open();
    server.status = 422;
    await first.edit('older');
    server.status = undefined;
    return { server, first, second };
  }

  test('can be retried while it is the newest', async () => {
    const { first, second } = await refuseEdit();
    await first.run('store.dispatch(outbox.retry())');
    await allShow([first, second], ['older']);
  });

  test.each([
    ['has been saved', (release) => release()],
    ['has lost its reply', (_, tab) => tab.page.close()],
  ])("does not overwrite another tab's newer edit that %s", async (_, end) => {
    const { server, first, second } = await refuseEdit();
    const held = holdReply(server);
    await second.run(`store.dispatch(${editOf('newer')})`);
    await end(await held, second);
    await first.run('store.dispatch(outbox.retry())');
    await until(
      async () => (await first.listed('error?.message'))[0],
      'This note has a newer edit',
    );
    await allShow([first], ['newer']);
    expect(server.changes).toEqual(['POST /notes a', 'PUT /notes/a newer']);
  });
});
