import { createAsyncAction } from 'redux-spud';
import { runScript, succeeded } from '../support/node';
import { createDevice, httpError, pass, storageOn } from '../support/outbox';
import { manual, never } from '../support/store';

const UUID = /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/;

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

test('a write starts at once, is stored before it is sent, and leaves nothing behind', async () => {
  const { open, server, disk, records } = createDevice();
  const { runs, sideEffect } = manual();
  const setItem = (key, value) => sideEffect().then(() => disk.set(key, value));
  const app = open({ storage: { setItem } });
  server.answer = sideEffect;
  const task = app.write('a');
  expect([app.shown(), app.listed()]).toEqual([['a'], ['a storing']]);
  await pass(1000);
  expect(server.requests).toEqual([]);
  runs[0].resolve();
  await pass();
  expect(app.getState().outbox).toEqual([
    {
      id: task.requestId,
      type: 'notes/add',
      params: { text: 'a' },
      status: 'sending',
      attempts: 1,
      createdAt: Date.now() - 1000,
      isStored: true,
    },
  ]);
  expect(records()).toMatchObject([{ format: 1, id: expect.stringMatching(UUID) }]);
  runs[1].resolve();
  expect(await task).toEqual({ text: 'a', serverId: 1 });
  expect(app.listed()).toEqual([]);
  await pass();
  expect([disk.size, jest.getTimerCount(), app.faults, app.errors]).toEqual([0, 0, [], []]);
});

test('a reload in mid-request sends the write again, with the same key', async () => {
  const { open, server, goOnline } = createDevice();
  server.answer = never;
  const { requestId } = open().write('a');
  await pass();
  goOnline();
  open();
  await pass();
  expect(server.requests.map(({ key }) => key)).toEqual([requestId, requestId]);
});

test('three reloads while offline show each write once, and then send each once, in order', async () => {
  const { open, server, goOffline, goOnline, disk } = createDevice();
  const texts = [];
  let app;
  goOffline();
  for (const text of ['a', 'b', 'c', 'd']) {
    app = open();
    await pass();
    app.write(text);
    texts.push(text);
    await pass(5000);
    expect(app.shown()).toEqual(texts);
    expect(app.listed()).toEqual(texts.map((each) => `${each} waiting`));
  }
  goOnline();
  await pass(30_000);
  expect([server.texts(), app.shown(), disk.size]).toEqual([texts, texts, 0]);
});

test("an edit never arrives before its create, and reads the server's id from the state", async () => {
  const { open, server, goOffline, goOnline } = createDevice();
  const actions = ({ send }) => ({
    edit: createAsyncAction('notes/edit', (params, context) =>
      send({ ...params, of: context.getState().notes[0].serverId }, context),
    ),
  });
  goOffline();
  const app = open({ actions });
  app.write('create');
  app.dispatch(app.edit({ text: 'edit' }));
  await pass(60_000);
  open({ actions });
  goOnline();
  await pass();
  expect(server.requests.filter(({ text }) => text === 'edit')).toHaveLength(1);
  expect(server.received).toMatchObject([{ text: 'create' }, { text: 'edit', of: 1 }]);
});

test.each([{}, { debounce: 50 }])(
  'ten offline edits under keepLatest end with the last (%j)',
  async (more) => {
    const { open, server, goOffline, goOnline, disk } = createDevice();
    const action = { concurrency: 'keepLatest', ...more };
    goOffline();
    let app = open({ action });
    for (let edit = 1; edit <= 10; edit++) {
      app.write(edit);
      await pass(100);
      if (edit === 5) app = open({ action });
    }
    expect(disk.size).toBeLessThan(4);
    goOnline();
    await pass(30_000);
    expect([server.texts().at(-1), disk.size]).toEqual([10, 0]);
    expect(server.texts()).toEqual(server.texts().toSorted((one, other) => one - other));
  },
);

describe.each(['parallel', 'latest', 'join', 'queue', 'keepLatest', 'toggle'])(
  'under %s',
  (concurrency) => {
    test.each([{}, { scope: 'notes', limit: 1 }])(
      'a write dispatched before the storage is read goes after the stored ones (%j)',
      async (more) => {
        const { open, server, goOffline, goOnline, disk } = createDevice();
        goOffline();
        const first = open();
        ['a', 'b'].forEach((text) => first.write(text));
        await pass();
        goOnline();
        const { runs, sideEffect } = manual();
        const getAllKeys = () => sideEffect().then(storageOn(disk).getAllKeys);
        const app = open({ action: { concurrency, ...more }, storage: { getAllKeys } });
        const task = app.write('c');
        await pass(1000);
        server.answer = () => expect(app.shown()).toEqual(['a', 'b', 'c']);
        runs[0].resolve();
        await pass();
        expect([server.texts(), await task]).toEqual([['a', 'b', 'c'], { text: 'c', serverId: 3 }]);
        expect(app.getState().asyncStatus['notes/add']).toEqual({
          status: 'success',
          data: await task,
        });
      },
    );
  },
);

test('a read in the same scope waits for the writes before it, restored ones too', async () => {
  const { open, server, goOffline, goOnline } = createDevice();
  const action = { scope: 'notes' };
  goOffline();
  open({ action }).write('a');
  await pass();
  goOnline();
  const app = open({ action });
  app.write('b');
  const read = app.dispatch(createAsyncAction('read', server.texts, action)());
  await pass();
  expect(await read).toEqual(['a', 'b']);
});

test('a read at start-up may go before the stored writes', async () => {
  const { open, server, goOffline, goOnline } = createDevice();
  const action = { scope: 'notes' };
  goOffline();
  open({ action }).write('a');
  await pass();
  goOnline();
  const read = open({ action }).dispatch(createAsyncAction('read', server.texts, action)());
  await pass();
  expect([await read, server.texts()]).toEqual([[], ['a']]);
});

test('under Web Locks, logging out of one store lets the next take its writes', () => {
  const script = `import { createOutbox } from 'redux-spud/outbox';
    // Node 20 has no Web Locks, so this much of them stands in.
    const queues = new Map();
    const request = async (name, { ifAvailable }, onAnswer) => {
      if (ifAvailable && queues.has(name)) return onAnswer(null);
      const held = Promise.resolve(queues.get(name)).then(() => onAnswer({}));
      queues.set(name, held);
      await held;
      if (queues.get(name) === held) queues.delete(name);
    };
    globalThis.navigator ??= { locks: { request, query: async () => ({}) } };
    const disk = new Map();
    const storage = { getAllKeys: () => [...disk.keys()], getItem: (key) => disk.get(key), setItem: (key, value) => disk.set(key, value), removeItem: (key) => disk.delete(key) };
    function open(sideEffect) {
      const x = spud.createAsyncAction('x', sideEffect);
      const { middleware } = createOutbox({ actions: [x], storage, owner: (user) => user });
      const reducer = (user = 'ann', { type }) => (type === 'logOut' ? null : user);
      return { x, ...legacy_createStore(reducer, applyMiddleware(middleware, spud.spudMiddleware)) };
    }
    const first = open(() => new Promise(() => { first.dispatch({ type: 'logOut' }); open((text) => console.log(text)); }));
    first.dispatch(first.x('wren'));`;
  expect(runScript(script)).toEqual(succeeded('wren\n'));
});

test('a debounced write is stored at once, and is restored without its debounce or condition', async () => {
  const { open, server, disk } = createDevice();
  open({ action: { debounce: 500 } }).write('a', { meta: { from: 'form' } });
  await pass();
  expect([disk.size, server.requests]).toEqual([1, []]);
  const app = open({ action: { debounce: 500, condition: () => false, meta: { track: Symbol } } });
  await pass();
  expect(app.log.find(app.add.done.match).meta).toMatchObject({ from: 'form', track: Symbol });
});

test('a write does not go before the record of the one that it replaced is removed', async () => {
  const { open, server } = createDevice();
  const app = open({ action: { debounce: 50 }, storage: { removeItem: never } });
  app.write('old');
  await pass();
  app.write('new');
  await pass(1000);
  expect(server.requests).toEqual([]);
  open();
  await pass();
  expect(server.texts()).toEqual(['old', 'new']);
});

test('however fast writes supersede one another, the disk always holds one of them', async () => {
  const { open, disk, goOffline } = createDevice();
  goOffline();
  const sizes = [];
  const removeItem = (key) => (disk.delete(key), sizes.push(disk.size));
  const app = open({ action: { concurrency: 'latest' }, storage: { removeItem } });
  app.write('a');
  await pass();
  ['b', 'c', 'd'].forEach((text) => app.write(text));
  await pass();
  expect(sizes).toEqual([3, 2, 1]);
});

test('a write is stored as it was dispatched, whatever happens to its params later', async () => {
  const { open, goOffline, records } = createDevice();
  goOffline();
  const app = open();
  const params = { text: 'a', absent: undefined };
  app.dispatch(app.add(params));
  params.text = 'changed';
  await pass();
  expect(records()[0].params).toEqual({ text: 'a' });
});

test('a restored write whose guess throws is sent without it', async () => {
  const { open, server, goOffline, goOnline } = createDevice();
  goOffline();
  open().write('a');
  await pass();
  goOnline();
  const app = open({ action: { optimistic: (_, { getState }) => getState().not.loaded } });
  await pass();
  expect([server.texts(), app.faults]).toMatchObject([['a'], [{ step: 'restore' }]]);
});

test('a retried write goes before a newer one that is between attempts', async () => {
  const { open, server, failWith, goOffline, goOnline } = createDevice();
  const app = open({ action: { scope: 'notes' } });
  failWith(() => httpError(422));
  app.write('old');
  await pass();
  goOffline();
  app.write('new');
  await pass(1000);
  app.dispatch(app.outbox.retry());
  expect(app.shown()).toEqual(['old', 'new']);
  goOnline();
  await pass(30_000);
  expect(server.texts()).toEqual(['old', 'new']);
});
