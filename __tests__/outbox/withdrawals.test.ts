// Only a deliberate act withdraws a write.
import { cancelAll, createAsyncAction, workflow } from 'redux-spud';
import { createDevice, pass, sleep } from '../support/outbox';
import { cancelled, never } from '../support/store';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

describe.each([
  ['in this load', false],
  ['after a reload', true],
])('%s', (_, reloads) => {
  /** Runs `act` offline, and gives what the server gets when it is back. */
  async function arrivalsAfter(act, options) {
    const { open, server, goOffline, goOnline, disk } = createDevice();
    goOffline();
    let app = open(options);
    await act(app);
    await pass(5000);
    if (reloads) app = open(options);
    goOnline();
    await pass(60_000);
    expect([app.listed(), disk.size, app.faults]).toEqual([[], 0, []]);
    return server.texts();
  }

  /** A workflow that dispatches a write, and then goes on as `rest` does. */
  const writeAnd = (app, rest, options) =>
    createAsyncAction(
      'flow',
      workflow((text, context) => rest(context.dispatch(app.add({ text })), context)),
      options,
    );
  const awaitIt = (task) => task;
  const failSoon = () => sleep(10).then(() => Promise.reject(new Error('bug')));

  describe("a workflow's write", () => {
    test.each([
      ['ends at once', () => {}, {}],
      ['ends later', () => sleep(10), {}],
      ['fails', failSoon, {}],
      ['times out', awaitIt, { timeout: 10 }],
    ])('stays if the workflow %s', async (_, rest, options) => {
      const act = (app) => void app.dispatch(writeAnd(app, rest, options)('a')).settled();
      expect(await arrivalsAfter(act)).toEqual(['a']);
    });

    test.each([
      ['ends', () => sleep(10), {}],
      ['times out', never, { timeout: 10 }],
    ])("stays if the workflow's own parent %s", async (_, rest, options) => {
      function act(app) {
        const steps = (_, { dispatch }) => (dispatch(writeAnd(app, awaitIt)('a')), rest());
        app.dispatch(createAsyncAction('outer', workflow(steps), options)()).settled();
      }
      expect(await arrivalsAfter(act)).toEqual(['a']);
    });

    test('stays if the workflow is superseded', async () => {
      function act(app) {
        const flow = writeAnd(app, awaitIt, { concurrency: 'latest' });
        ['a', 'b'].forEach((text) => app.dispatch(flow(text)));
      }
      expect(await arrivalsAfter(act)).toEqual(['a', 'b']);
    });

    test('stays if the workflow is cancelled because another child of it was superseded', async () => {
      function act(app) {
        const search = createAsyncAction('search', never, { concurrency: 'latest' });
        app.dispatch(writeAnd(app, (_, { dispatch }) => dispatch(search()))('a'));
        app.dispatch(search());
      }
      expect(await arrivalsAfter(act)).toEqual(['a']);
    });

    test.each([
      ['fails', failSoon, {}],
      ['times out', awaitIt, { timeout: 10 }],
    ])('is sent once if the workflow retries and each attempt %s', async (_, rest, options) => {
      const act = (app) =>
        void app.dispatch(writeAnd(app, rest, { retry: 2, ...options })('a')).settled();
      expect(await arrivalsAfter(act)).toEqual(['a']);
    });

    test.each([
      ['its task', ({ task }) => task.cancel()],
      ['its task, with a reason', ({ task }) => task.cancel('changed my mind')],
      ['its action', ({ app, flow }) => app.dispatch(flow.cancel())],
      ['its signal', ({ controller }) => controller.abort()],
      ['a toggle', ({ app, flow }) => app.dispatch(flow('b'))],
      ['cancelAll', ({ app }) => app.dispatch(cancelAll())],
    ])('is withdrawn if the workflow is cancelled by %s', async (_, cancel) => {
      async function act(app) {
        const controller = new AbortController();
        const flow = writeAnd(app, awaitIt, { concurrency: 'toggle' });
        const task = app.dispatch(flow('a', { signal: controller.signal }));
        await pass(1000);
        cancel({ app, flow, task, controller });
      }
      expect(await arrivalsAfter(act)).toEqual([]);
    });
  });

  test('a signal withdraws its own write and no other', async () => {
    async function act(app) {
      const controller = new AbortController();
      const task = app.write('a', { signal: controller.signal });
      app.write('b');
      await pass(1000);
      controller.abort();
      expect(await task.settled()).toEqual(cancelled('aborted'));
    }
    expect(await arrivalsAfter(act)).toEqual(['b']);
  });

  /** Each word is a write. 'publish' is of another action. */
  function arrivalsOf(words, action) {
    const actions = ({ send }) => ({ publish: createAsyncAction('publish', send) });
    async function act(app) {
      for (const text of words.split(' ')) {
        app.dispatch((text === 'publish' ? app.publish : app.add)({ text }));
        await pass(10);
      }
    }
    return arrivalsAfter(act, { actions, action }).then((texts) => texts.join(' '));
  }

  test.each([
    ['a b', 'a b'],
    ['a a', 'a'],
    ['a b a', 'a b a'],
    ['a b b', 'a b'],
    ['a publish a', 'a publish a'],
  ])("under join, '%s' arrives as '%s'", async (words, expected) => {
    expect(await arrivalsOf(words, { concurrency: 'join' })).toBe(expected);
  });

  describe.each([{ concurrency: 'latest' }, { concurrency: 'keepLatest' }, { debounce: 1000 }])(
    'under %j',
    (action) => {
      test.each([
        ['v1 publish v2', 'v1 publish v2'],
        ['publish v1 v2', 'publish v2'],
        ['publish v1 v2 publish v3 v4', 'publish v2 publish v4'],
      ])("'%s' arrives as '%s'", async (words, expected) => {
        expect(await arrivalsOf(words, action)).toBe(expected);
      });
    },
  );
});

test('params that differ only in the order of their fields are equal, and no others are', () => {
  const joins = (one, other) => {
    const app = createDevice().open({ action: { concurrency: 'join' } });
    const [first, second] = [one, other].map((params) => app.dispatch(app.add(params)));
    return first.requestId === second.requestId;
  };
  expect(joins({ a: 1, b: [{ c: 2 }] }, { b: [{ c: 2 }], a: 1, d: undefined })).toBe(true);
  const pairs = [
    [{ a: [1, 2] }, { a: [2, 1] }],
    [{ a: [] }, { a: {} }],
    [{ a: null }, {}],
    [{ a: 1 }, { a: '1' }],
    [{ a: [1] }, { a: [1, null] }],
  ];
  expect(pairs.filter(([one, other]) => joins(one, other) || joins(other, one))).toEqual([]);
});

test('the list is right again after the app resets its root state', async () => {
  const { open, server, goOffline, goOnline } = createDevice();
  goOffline();
  const reduce = (state, { type }) => (type === 'reset' ? { ...state, outbox: [] } : state);
  const app = open({ reduce });
  ['a', 'b'].forEach((text) => app.write(text));
  await pass();
  app.dispatch({ type: 'reset' });
  expect(app.listed()).toEqual(['a waiting', 'b waiting']);
  goOnline();
  await pass(1000);
  expect([server.texts(), app.listed()]).toEqual([['a', 'b'], []]);
});
