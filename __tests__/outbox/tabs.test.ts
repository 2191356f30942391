// Single cases between tabs that the simulator's rules would excuse, on the simulator's platform.
import { httpError, PREFIX, storageOn } from '../support/outbox';
import { loadLibrary } from './simulator/library';
import { createDevice } from './simulator/platform/device';

function createBrowser() {
  const device = createDevice({ seed: 1, browser: 'is complete' }, {});
  const disk = new Map();
  const server = { error: new TypeError('Failed to fetch'), received: [] };

  function open(name, storage = storageOn(disk)) {
    const page = device.openPage(name);
    const spud = loadLibrary(page.globals);
    const add = spud.createAsyncAction('add', async (text) => {
      if (server.error) throw server.error;
      server.received.push(`${text} by ${name}`);
      return server.result;
    });
    const outbox = spud.createOutbox({ actions: [add], owner: ({ user }) => user, storage });
    const reduce = (state = { user: 'ann', results: [] }, action) => ({
      user: action.type === 'logOut' ? null : state.user,
      results: add.done.match(action) ? [...state.results, action.payload.result] : state.results,
      outbox: outbox.reducer(state.outbox, action),
    });
    const store = spud.legacy_createStore(
      spud.withOptimisticUpdates(reduce),
      spud.applyMiddleware(outbox.middleware, spud.spudMiddleware),
    );
    return {
      ...store,
      page,
      outbox,
      write: (text) => store.dispatch(add(text)),
      post: (message) => new page.globals.BroadcastChannel(PREFIX).postMessage(message),
    };
  }

  return { open, server, pass: device.loop.runFor };
}

test('a log-out does not stop an outbox on another storage', async () => {
  const { open, server, pass } = createBrowser();
  const [first, other] = [open('A'), open('B', storageOn(new Map()))];
  other.write('a');
  await pass(1000);
  first.dispatch({ type: 'logOut' });
  await pass(100);
  server.error = undefined;
  await pass(60_000);
  expect(server.received).toEqual(['a by B']);
});

test('a tab that has missed an ending does not take that write on', async () => {
  const { open, server, pass } = createBrowser();
  const [maker, idle] = [open('A'), open('B')];
  await pass(100);
  maker.write('a');
  await pass(100);
  idle.page.isCached = true;
  idle.page.freeze();
  server.error = undefined;
  await pass(5000);
  idle.page.isCached = false;
  idle.page.wake();
  await pass(60_000);
  expect(server.received).toEqual(['a by A']);
});

test("a refused write's result reaches the reducers, even if it comes before the news of its retry", async () => {
  const { open, server, pass } = createBrowser();
  server.error = new Error('No');
  const tab = open('A');
  const { requestId: id } = tab.write('a');
  await pass(100);
  tab.post({ kind: 'ended', id, outcome: { phase: 'done', result: 'saved' } });
  await pass(100);
  expect(tab.getState()).toMatchObject({ results: ['saved'], outbox: [] });
});

test('a pause that the server asked of a closed tab holds in another, until a flush', async () => {
  const { open, server, pass } = createBrowser();
  const [maker, other] = [open('A'), open('B')];
  await pass(100);
  maker.write('a');
  await pass(100);
  server.error = httpError(429, { 'retry-after': '600' });
  await pass(2000);
  maker.page.close();
  server.error = undefined;
  await pass(60_000);
  expect(server.received).toEqual([]);
  other.dispatch(other.outbox.flush());
  await pass(5000);
  expect(server.received).toEqual(['a by B']);
});

test('a tab that shows a write sends it again if the result cannot be cloned', async () => {
  const { open, server, pass } = createBrowser();
  const maker = open('A');
  maker.write('a');
  await pass(100);
  const other = open('B');
  await pass(100);
  Object.assign(server, { error: undefined, result: () => {} });
  maker.dispatch(maker.outbox.flush());
  await pass(6000);
  expect(server.received).toEqual(['a by A', 'a by B']);
  expect(other.getState()).toMatchObject({ results: [server.result], outbox: [] });
});

test('late news of a log-in does not undo the log-out that followed it', async () => {
  const { open, server, pass } = createBrowser();
  const tab = open('A');
  tab.write('a');
  await pass(1000);
  const at = tab.page.globals.Date.now();
  tab.post({ kind: 'loggedOut', owner: 'ann', mark: 'm', at });
  tab.post({ kind: 'loggedIn', owner: 'ann', at: at - 500 });
  await pass(100);
  server.error = undefined;
  await pass(60_000);
  expect(server.received).toEqual([]);
  tab.post({ kind: 'loggedIn', owner: 'ann', at: at + 500 });
  await pass(1000);
  expect(server.received).toEqual(['a by A']);
});
