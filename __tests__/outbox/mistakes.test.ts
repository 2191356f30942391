import { configureStore } from '@reduxjs/toolkit';
import { applyMiddleware, legacy_createStore } from 'redux';
import { asyncStatusReducer, createAsyncAction, spudMiddleware, whenIdle } from 'redux-spud';
import { createOutbox } from 'redux-spud/outbox';
import { runScript, succeeded } from '../support/node';
import { createDevice, storageOn } from '../support/outbox';
import { never, viaJson } from '../support/store';

const x = createAsyncAction('x', (params) => params);
const storage = () => storageOn(new Map());

test.each([
  [{}, /"actions" of createOutbox/],
  [{ actions: [x.done] }, /array of async actions/],
  [
    { actions: [createAsyncAction('secret', never, { mapParams: String })] },
    /"mapParams" of secret/,
  ],
  [{ actions: [], storage: new Map() }, /getAllKeys, getItem, setItem, removeItem/],
  [{ actions: [], version: 0 }, /"version"/],
  [{ actions: [], retry: { retries: 3 } }, /one of when, delay/],
  [{ actions: [], onwer: String }, /"onwer"/],
  [{ actions: [], canSend: true }, /"canSend".*a function/],
  [{ actions: [], order: 'key' }, /"order".*all.*scope/],
  [{ actions: [], files: 'yes' }, /"files".*true/],
  [{ actions: [], files: true, storage: storage() }, /"files".*"storage".*the file's URI/],
])('createOutbox names a bad option (%#)', (options, message) => {
  expect(() => createOutbox(options)).toThrow(message);
});

test('retry and discard take an id or nothing', () => {
  const { retry, discard } = createOutbox({ actions: [] });
  for (const command of [retry, discard])
    expect(() => command({ id: 'a' })).toThrow(/id of a write/);
});

const cycle = {};
cycle.self = cycle;

test.each([
  [{ due: new Date() }, /params\.due of notes\/add to be JSON, but got \[object Date\]/],
  [{ photos: [new File([], 'a')] }, /params\.photos\.0 .*File/],
  [{ size: { width: NaN } }, /params\.size\.width .*NaN/],
  [{ tags: new Set() }, /params\.tags/],
  [{ ids: [1, undefined] }, /params\.ids\.1/],
  [{ id: 1n }, /params\.id/],
  [{ onDone() {} }, /params\.onDone/],
  [Infinity, /params of notes\/add/],
  [cycle, /circular[^]*self/],
  [{ text: 'x'.repeat(5_000_000) }, /at most 5 MB/],
])('params that cannot be stored throw before anything starts (%#)', (params, message) => {
  const app = createDevice().open();
  expect(() => app.dispatch(app.add(params))).toThrow(message);
  expect(app.log.filter(app.add.match)).toEqual([]);
});

test('the write after 10,000 throws', () => {
  const script = `import { createOutbox } from 'redux-spud/outbox';
    const x = spud.createAsyncAction('x', () => {});
    const storage = { getAllKeys: () => new Promise(() => {}), getItem() {}, setItem() {}, removeItem() {} };
    const { middleware } = createOutbox({ actions: [x], storage });
    const { dispatch } = legacy_createStore(() => 0, applyMiddleware(middleware, spud.spudMiddleware));
    let count = 0;
    try { for (;; count++) dispatch(x()); } catch ({ message }) { console.log(count, /full/.test(message)); }`;
  expect(runScript(script)).toEqual(succeeded('10000 true\n'));
});

test('in the wrong order, a write throws and nothing is sent or left waiting', () => {
  jest.spyOn(console, 'warn').mockImplementation(() => {});
  const sideEffect = jest.fn();
  const save = createAsyncAction('save', sideEffect);
  const { middleware } = createOutbox({ actions: [save], storage: storage() });
  const store = legacy_createStore(asyncStatusReducer, applyMiddleware(spudMiddleware, middleware));
  expect(() => store.dispatch(save())).toThrow('outbox.middleware must come before spudMiddleware');
  expect([sideEffect.mock.calls, store.getState().save?.status ?? 'idle']).toEqual([[], 'idle']);
});

test('a store that lacks the middleware runs a write as a plain call, and warns once', async () => {
  const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
  const [save, remove, read] = ['save', 'remove', 'read'].map((type) =>
    createAsyncAction(type, () => type),
  );
  const { middleware } = createOutbox({ actions: [save, remove], storage: storage() });
  const storeWith = (...all) => legacy_createStore(() => 0, applyMiddleware(...all));
  await storeWith(middleware, spudMiddleware).dispatch(save());
  const { dispatch } = storeWith(spudMiddleware);
  await dispatch(read());
  expect(warn).not.toHaveBeenCalled();
  const tasks = [save, save, remove].map((action) => dispatch(action()));
  expect(await Promise.all(tasks)).toEqual(['save', 'save', 'remove']);
  expect(warn.mock.calls).toEqual([
    [expect.stringMatching(/save is not stored.*outbox.middleware/)],
  ]);
});

test('a log replays into a store with an outbox, and sends nothing', async () => {
  const { open, server } = createDevice();
  const first = open();
  await first.write('a');
  const second = createDevice().open();
  viaJson(first.log).forEach(second.dispatch);
  await whenIdle(second.store);
  expect([second.getState(), server.requests.length]).toEqual([first.getState(), 1]);
});

test('without IndexedDB a store can be made and used, and only a write throws', async () => {
  const complain = jest.spyOn(console, 'error');
  const { middleware } = createOutbox({ actions: [x] });
  const store = legacy_createStore(asyncStatusReducer, applyMiddleware(middleware, spudMiddleware));
  expect(await store.dispatch(createAsyncAction('read', () => 1)())).toBe(1);
  expect(() => store.dispatch(x())).toThrow(/no IndexedDB.*"storage"/);
  expect(complain).not.toHaveBeenCalled();
});

test("one outbox keeps two stores apart, and Redux Toolkit's checks stay quiet", async () => {
  const complain = jest.spyOn(console, 'error');
  const outbox = createOutbox({ actions: [x], storage: storage(), owner: ({ user }) => user });
  const [ann, bob] = ['ann', 'bob'].map((user) =>
    configureStore({
      reducer: { user: () => user, outbox: outbox.reducer },
      middleware: (getDefault) => getDefault().prepend(outbox.middleware, spudMiddleware),
    }),
  );
  const task = ann.dispatch(x({ id: 1 }));
  expect([ann, bob].map((store) => store.getState().outbox.length)).toEqual([1, 0]);
  expect(await task).toEqual({ id: 1 });
  expect(complain).not.toHaveBeenCalled();
});
