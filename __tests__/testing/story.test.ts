import { combineReducers, configureStore, createAsyncThunk } from '@reduxjs/toolkit';
import { clearAll, createAsyncAction, withOptimisticUpdates } from 'redux-spud';
import { createOutbox } from 'redux-spud/outbox';
import { exploreRaces } from 'redux-spud/testing';
import { COMPLETE, failureOf } from '../support/races';
import { never, throwing } from '../support/store';

/** The lines of one schedule's story. */
async function storyOf(setUp, replay) {
  const failing = (tools) => ({ ...setUp(tools), atEnd: throwing('stop') });
  const { message } = await failureOf(failing, { replay });
  return message.split('\n\n')[1].replace(/^ +/gm, '').split('\n');
}

const loggedStore = ({ createTestMiddleware }) =>
  configureStore({
    reducer: () => null,
    middleware: (get) =>
      get({ serializableCheck: false, immutableCheck: false }).prepend(createTestMiddleware()),
  });

test("a thunk's actions are told with their argument, and equal labels are numbered", async () => {
  function setUp(tools) {
    const { dispatch } = loggedStore(tools);
    const like = createAsyncThunk('like', (id) =>
      tools.later('PUT', () => ({ id }), { mayFail: true }),
    );
    return {
      steps: [() => dispatch(like(7)), () => dispatch(like(8)), () => tools.later('GET', String)],
    };
  }
  expect(await storyOf(setUp, 's 1! s 2')).toEqual([
    '1. Step 1 runs',
    '→ like/pending arg: 7',
    '2. "PUT" #1 fails',
    '→ like/rejected arg: 7, error: "A failure, as mayFail allows: PUT"',
    '3. Step 2 runs',
    '→ like/pending arg: 8',
    '4. "PUT" #2 ends',
    '→ like/fulfilled {"id":8}, arg: 8',
    '5. Step 3 runs',
    '6. "GET" ends',
  ]);
});

const cycle = {};
cycle.self = cycle;
const LONG = 'x'.repeat(500);

test.each([
  [{}, ''],
  [{ id: 7, liked: false }, ' id: 7, liked: false'],
  [{ payload: 0, meta: { row: 2, spud: { phase: 'done' } } }, ' 0, row: 2'],
  [{ meta: 'quiet' }, ' meta: "quiet"'],
  [{ payload: new Error('oops'), error: true }, ' "oops", error: true'],
  [
    { payload: [new Set([1n]), new Map([[1, 2]])], cycle },
    ' [["1"],[[1,2]]], cycle: [object Object]',
  ],
  [{ payload: LONG, id: 7 }, ` "${'x'.repeat(79)}…, id: 7`],
  [{ a: LONG, b: LONG, c: LONG, d: LONG }, expect.stringMatching(/^ .{200}…$/)],
])('an action is told with its data, cut short (%#)', async (fields, data) => {
  const setUp = (tools) => ({
    steps: [
      () => loggedStore(tools).dispatch({ type: 'A', ...fields }),
      () => tools.later('a', String),
    ],
  });
  const [, line] = await storyOf(setUp, '');
  expect(line.replace('→ A', '')).toEqual(data);
});

test('an attempt is called given up only if it was so at its move', async () => {
  function setUp({ createTestMiddleware }) {
    const x = createAsyncAction('x', never, { timeout: 10 });
    const middleware = createTestMiddleware();
    middleware.stub(x, () => 1, { roundTrip: true });
    const { dispatch } = loggedStore({ createTestMiddleware: () => middleware });
    return { steps: [() => dispatch(x())] };
  }
  expect((await storyOf(setUp, 's 1 t 1r')).filter((line) => line.includes('The work'))).toEqual([
    '2. The work of call 1, x(), reaches the server',
    '4. The work of call 1, x(), which the app has given up on, gets its reply',
  ]);
});

describe('with an outbox', () => {
  // Web Locks are real I/O, which an explored outbox must not use. Node 20 has none.
  const locks = { request: jest.fn(() => new Promise(() => {})) };
  beforeAll(() => {
    Object.defineProperty(globalThis, 'navigator', { value: { locks }, configurable: true });
  });
  afterEach(() => expect(locks.request).not.toHaveBeenCalled());

  /** `send` is the side effect, and `stubOptions` puts it in a stub. */
  function openOutbox(tools, send, stubOptions) {
    const items = new Map();
    const storage = {
      getAllKeys: () => [...items.keys()],
      getItem: (key) => items.get(key) ?? null,
      setItem: (key, value) => void items.set(key, value),
      removeItem: (key) => void items.delete(key),
    };
    const save = createAsyncAction('save', stubOptions ? never : send, { optimistic: true });
    const outbox = createOutbox({ actions: [save], storage });
    const middleware = tools.createTestMiddleware();
    if (stubOptions) middleware.stub(save, send, stubOptions);
    const { dispatch } = configureStore({
      reducer: withOptimisticUpdates(combineReducers({ outbox: outbox.reducer })),
      middleware: (get) => get({ immutableCheck: false }).prepend(outbox.middleware, middleware),
    });
    return { dispatch, save, outbox, items };
  }

  test('a write that starts again is a new call, and no bookkeeping is told', async () => {
    function setUp(tools) {
      const { dispatch, save, outbox } = openOutbox(tools, () => {}, {});
      return { steps: [save('a'), clearAll(), outbox.flush()].map((each) => () => dispatch(each)) };
    }
    expect(await storyOf(setUp, 's s s 1 2')).toEqual([
      '1. Step 1 runs',
      '→ save_STARTED of call 1, save("a")',
      '2. Step 2 runs',
      '→ save_CANCELLED of call 1, save("a"): "cleared"',
      '→ @@redux-spud/clearAll',
      '3. Step 3 runs',
      '→ save_STARTED of call 2, save("a")',
      '4. The work of call 1, save("a"), which the app has given up on, ends',
      '5. The work of call 2, save("a"), ends',
      '→ save_DONE of call 2, save("a")',
    ]);
  });

  test.each(['stub', 'later'])('its retry gets through a %s, so exploring ends', async (way) => {
    const options = { mayFail: true, roundTrip: true };
    const deliveries = new Set();
    function setUp(tools) {
      let count = 0;
      const serve = () => void count++;
      const { dispatch, save, items } =
        way === 'stub'
          ? openOutbox(tools, serve, options)
          : openOutbox(tools, () => tools.later('PUT', serve, options));
      return {
        steps: [() => dispatch(save('a'))],
        atEnd: () => (deliveries.add(count), expect(items.size).toBe(0)),
      };
    }
    expect(await exploreRaces(setUp)).toEqual(COMPLETE);
    expect([...deliveries].sort()).toEqual([1, 2]);
  });
});
