import { applyMiddleware, combineReducers, legacy_createStore } from 'redux';
import { createAsyncAction, spudMiddleware } from 'redux-spud';
import { createOutbox } from 'redux-spud/outbox';
import { createDevice, httpError, pass, storageOn } from '../support/outbox';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

test('a write whose dispatch throws leaves the write that it would have superseded', async () => {
  const device = createDevice();
  device.goOffline();
  const app = device.open({ action: { concurrency: 'latest' } });
  app.write('good');
  await pass();
  app.subscribe(() => {
    if (app.shown().includes('bad')) throw new Error('The storage is full');
  });
  expect(() => app.write('bad')).toThrow('The storage is full');
  await pass();
  expect(device.records().map(({ params }) => params.text)).toEqual(['good']);
  expect(app.listed()).toEqual(['good waiting']);
  expect(app.shown()).toEqual(['good']);

  device.goOnline();
  await pass(60_000);
  expect(device.server.texts()).toEqual(['good']);
  expect(device.disk.size).toBe(0);
});

test('two outboxes in one store each list, retry and discard only their own writes', async () => {
  const refuse = jest.fn(() => Promise.reject(httpError(422)));
  const actions = ['note', 'photo'].map((type) => createAsyncAction(type, refuse));
  const [notes, photos] = actions.map((action) =>
    createOutbox({ actions: [action], storage: storageOn(new Map()) }),
  );
  const store = legacy_createStore(
    combineReducers({ notes: notes.reducer, photos: photos.reducer }),
    applyMiddleware(notes.middleware, photos.middleware, spudMiddleware),
  );
  actions.forEach((action) => store.dispatch(action(action.type)));
  await pass();
  expect(store.getState()).toMatchObject({
    notes: [{ type: 'note' }],
    photos: [{ type: 'photo' }],
  });

  store.dispatch(photos.retry());
  await pass();
  expect(refuse.mock.calls.map(([params]) => params)).toEqual(['note', 'photo', 'photo']);
  store.dispatch(notes.discard());
  expect(store.getState()).toMatchObject({ notes: [], photos: [{ status: 'refused' }] });
});

test('by default a fault is logged with its step, and with its write if it has one', async () => {
  const logged = jest.spyOn(console, 'error').mockImplementation(() => {});
  const fail = () => Promise.reject('broken');
  const storage = { getAllKeys: fail, setItem: fail };
  const { requestId } = createDevice().open({ storage, onError: undefined }).write('a');
  await pass();
  expect(logged.mock.calls).toEqual([
    ['redux-spud: the outbox could not read its storage:', 'broken'],
    [`redux-spud: the outbox could not store ${requestId}:`, 'broken'],
  ]);
});

test('a subscriber that throws as the list is updated is reported, and the write goes on', async () => {
  const { open, server } = createDevice();
  const app = open();
  await pass();
  app.write('a');
  const stop = app.subscribe(() => {
    stop();
    throw new Error('bug');
  });
  await pass();
  expect(app.faults).toMatchObject([{ step: 'list', error: { message: 'bug' } }]);
  expect([server.texts(), app.listed()]).toEqual([['a'], []]);
});

test('a preloaded list is emptied, even while nobody is logged in', async () => {
  const outbox = createOutbox({ actions: [], owner: () => null, storage: storageOn(new Map()) });
  const middleware = applyMiddleware(outbox.middleware, spudMiddleware);
  const store = legacy_createStore(outbox.reducer, [{ id: 'old' }], middleware);
  await pass();
  expect(store.getState()).toEqual([]);
});
