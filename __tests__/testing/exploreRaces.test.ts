import { configureStore } from '@reduxjs/toolkit';
import { asyncStatusReducer, createAsyncAction, waitFor, workflow } from 'redux-spud';
import { createTestMiddleware, exploreRaces } from 'redux-spud/testing';
import { runScript } from '../support/node';
import { COMPLETE, storeFor } from '../support/races';
import { never, throwing } from '../support/store';

// Some scenarios here have only steps, and the warning for that has tests of its own.
beforeEach(() => jest.spyOn(console, 'warn').mockImplementation(() => {}));
afterEach(() => jest.useRealTimers());

/** `count` calls of one stubbed action. `onEnd` gets the order in which the fakes ran. */
const calls =
  (count, { mayFail, onEnd, ...options } = {}) =>
  (tools) => {
    const x = createAsyncAction('x', throwing('not stubbed'), options);
    const { stub, dispatch } = storeFor(tools);
    const order = [];
    stub(x, (id) => order.push(`end ${id}`), { mayFail });
    const steps = Array.from(
      { length: count },
      (_, id) => () => (order.push(`start ${id}`), dispatch(x(id))),
    );
    return { steps, atEnd: () => onEnd?.(order.join()) };
  };

test.each([
  [3, { mayFail: true }, 120],
  // Pairings of 2n places: 1 · 3 · 5 · 7 · 9.
  [5, {}, 945],
  // A cancelled call's fake still runs.
  [3, { concurrency: 'latest' }, 15],
  // First in, first out: the Catalan numbers, and twice as many for each call that may fail.
  [5, { concurrency: 'queue' }, 42],
  [4, { limit: 1, mayFail: true }, 14 * 16],
  // The end, or the timeout and then the end.
  [1, { timeout: 10 }, 2],
  [0, {}, 1],
])('%p calls under %j make %p schedules', async (count, options, schedules) => {
  expect(await exploreRaces(calls(count, options))).toEqual({ schedules, isComplete: true });
});

test('past maxSchedules it samples by seed, with no schedule twice', async () => {
  async function sample(options) {
    const orders = [];
    const result = await exploreRaces(calls(4, { onEnd: (order) => orders.push(order) }), options);
    expect(new Set(orders).size).toBe(result.schedules);
    return { ...result, orders };
  }
  const first = await sample({ maxSchedules: 20, seed: 7 });
  expect(first).toMatchObject({ schedules: 20, isComplete: false });
  expect(await sample({ maxSchedules: 20, seed: 7 })).toEqual(first);
  expect(await sample({ maxSchedules: 20, seed: 8 })).not.toEqual(first);
  expect(await sample({ maxSchedules: 105 })).toMatchObject({ schedules: 105, isComplete: true });
});

test.each(['real', 'fake'])(
  'under %s timers an hour of debounce passes, and no global changes',
  async (kind) => {
    if (kind === 'fake') jest.useFakeTimers();
    const globals = () => [setTimeout, clearTimeout, setImmediate, Date, Math.random, Promise];
    const before = globals();
    const onEnd = () => expect(globals()).toEqual(before);
    // The second call supersedes the first, or comes after its debounce: and then 4 orders remain.
    expect(await exploreRaces(calls(2, { debounce: 3_600_000, onEnd }))).toEqual({
      schedules: 5,
      isComplete: true,
    });
  },
);

test('any number of promise callbacks run between two moves', async () => {
  const x = createAsyncAction('x', async () => {
    for (let turn = 0; turn < 5000; turn++) await null;
  });
  expect(await exploreRaces((tools) => ({ steps: storeFor(tools).stepsOf(x()) }))).toEqual(
    COMPLETE,
  );
});

test('timers fire in the order of the virtual clock', async () => {
  const fired = [];
  const x = createAsyncAction(
    'x',
    workflow((_, { delay }) =>
      Promise.all([
        delay(30).then(() => fired.push(30)),
        delay(20)
          .then(() => delay(20))
          .then(() => fired.push(40)),
      ]),
    ),
  );
  await exploreRaces((tools) => ({ steps: storeFor(tools).stepsOf(x()) }));
  expect(fired).toEqual([30, 40]);
});

const running = (sideEffect, reducer) => (tools) => ({
  steps: storeFor(tools, reducer).stepsOf(createAsyncAction('x', sideEffect)(7)),
});

const polling = workflow(async (_, { delay }) => {
  for (;;) await delay(1000);
});

test.each([
  [running(polling), /never ends.*The delay of x runs out \(1000 ms\).*Polling/s],
  [
    running((_, context) => waitFor(context, () => false)),
    /left waiting.*Nothing can end call 1, x\(7\)/s,
  ],
  [running((id) => id.no.field), /bug reached onError \(sideEffect error in x\).*'field'/s],
  [
    running(String, (_, { type }) => type === 'x_DONE' && throwing('oops')()),
    /store error in x.*oops/s,
  ],
  [() => ({ steps: [() => {}, throwing(new Error('oops'))] }), /step 2 threw.*oops/s],
  [() => ({ steps: [], atEnd: () => Promise.reject(new Error('oops')) }), /"atEnd" failed.*oops/s],
  [() => {}, /what setUp returns/],
  [() => ({ steps: [1] }), /steps of the scenario/],
  [() => ({ steps: [], atend() {} }), /"atend"/],
  [({ later }) => later(() => 1), /label of later/],
])('a scenario that cannot pass gets its own message (%#)', async (setUp, message) => {
  await expect(exploreRaces(setUp)).rejects.toThrow(message);
});

test('an intended failure is no bug, even where a step awaits it', async () => {
  const setUp = (tools) => {
    const { dispatch } = storeFor(tools);
    const x = createAsyncAction('x', () =>
      tools.later('a', throwing(new TypeError('Failed to fetch')), { mayFail: true }),
    );
    return { steps: [async () => void (await dispatch(x()))] };
  };
  expect(await exploreRaces(setUp)).toEqual({ schedules: 2, isComplete: true });
});

test.each([
  (run) => calls(2 + (run % 2)),
  (run) => calls(3, { mayFail: run > 1 }),
  (run) => calls(1, { onEnd: () => expect(run).not.toBe(1) }),
])('a scenario that differs between runs is told so (%#)', async (setUpFor) => {
  let run = 0;
  await expect(exploreRaces((tools) => setUpFor(++run)(tools))).rejects.toThrow(
    /differs between runs/,
  );
});

test('bad options, and a replay of another scenario, are named', async () => {
  await expect(exploreRaces(calls(1), { maxSchedules: 0 })).rejects.toThrow(/"maxSchedules"/);
  await expect(exploreRaces(calls(1), { timers: 1 })).rejects.toThrow(/"timers"/);
  await expect(exploreRaces(calls(1), { replay: 's 1!' })).rejects.toThrow(/no move "1!"/);
});

test('what a stopped schedule left in flight is aborted before the next', async () => {
  const signals = [];
  const x = createAsyncAction('x', (_, { signal }) => (signals.push(signal), never()));
  function setUp(tools) {
    expect(signals.filter(({ aborted }) => !aborted)).toEqual([]);
    return { steps: storeFor(tools).stepsOf(x()), always: throwing('stop') };
  }
  await expect(exploreRaces(setUp)).rejects.toMatchObject({ cause: 'stop' });
  expect(signals.map(({ aborted }) => aborted)).toEqual([true, true]);
});

test('outside the explorer, a stub runs at once and keeps the options', async () => {
  const middleware = createTestMiddleware({ extra: 'api' });
  const { dispatch } = configureStore({
    reducer: { asyncStatus: asyncStatusReducer },
    middleware: (defaults) => defaults().prepend(middleware),
  });
  const x = createAsyncAction('x', never, { concurrency: 'join' });
  middleware.stub(x, (id, { extra }) => [id, extra]);
  expect(await Promise.all([x(1), x(2)].map(dispatch))).toEqual([
    [1, 'api'],
    [1, 'api'],
  ]);
  expect(await dispatch(createAsyncAction('y', String)(1))).toBe('1');
  expect(() => middleware.stub(x(1), String)).toThrow(/action of stub/);
  expect(() => middleware.stub(x, 1)).toThrow(/stub of x/);
});

test('it runs under node:test with mocked timers and configureStore, and lets the process end', () => {
  const script = `
    import { test } from 'node:test';
    import { configureStore } from '@reduxjs/toolkit';
    import { exploreRaces } from 'redux-spud/testing';
    test('races', async ({ mock }) => {
      mock.timers.enable();
      const x = spud.createAsyncAction('x', String);
      const { schedules } = await exploreRaces(({ createTestMiddleware }) => {
        const middleware = createTestMiddleware();
        middleware.stub(x, String, { mayFail: true });
        const { dispatch } = configureStore({
          reducer: { asyncStatus: spud.asyncStatusReducer },
          middleware: (defaults) => defaults().concat(middleware),
        });
        return { steps: [1, 2, 3].map((id) => () => dispatch(x(id))) };
      });
      console.log(schedules + ' schedules');
    });`;
  expect(runScript(script)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('120 schedules'),
  });
});

test('the story names a request that joins a call, and one that starts nothing', async () => {
  const x = createAsyncAction('x', never, { concurrency: 'join', condition: Boolean });
  await expect(
    exploreRaces((tools) => ({ steps: storeFor(tools).stepsOf(x(1), x(2), x(0)) })),
  ).rejects.toThrow(
    /STARTED of call 1, x\(1\)\s+2. Step 2 runs\s+→ x\(2\) joins call 1\s+3. Step 3 runs\s+→ x\(0\) starts nothing/,
  );
});

describe('after a failure in a large scenario', () => {
  /** Gives the failure, and how many runs came after the first that failed. */
  async function exploreTaps(checksFor, options) {
    let runsSince;
    const noting = (check) => () => {
      if (!check?.()) return;
      runsSince ??= 0;
      throw new Error('wrong');
    };
    function setUp({ later }) {
      if (runsSince !== undefined) runsSince++;
      const ended = [];
      const tap = (id) => () =>
        later('tap', () => ended.push(id), { mayFail: true }).catch(() => ended.push(`${id}!`));
      const { always, atEnd } = checksFor(ended);
      return { steps: [1, 2, 3, 4, 5, 6].map(tap), always: noting(always), atEnd: noting(atEnd) };
    }
    const { replay } = await exploreRaces(setUp, options).catch((error) => error);
    return { replay, runsSince };
  }

  test.each([1, 2, 3])(
    'a few more runs find a schedule with no needless move (seed %p)',
    async (seed) => {
      const atEnd = await exploreTaps((ended) => ({ atEnd: () => ended.includes('3!') }), { seed });
      expect(atEnd.replay.match(/\S+!/g)).toEqual(['3!']);
      const always = await exploreTaps((ended) => ({ always: () => ended.includes('5!') }), {
        seed,
      });
      expect(always.replay).toBe('s s s s s 5!');
      expect(Math.max(atEnd.runsSince, always.runsSince)).toBeLessThan(300);
    },
  );

  test('only the run that writes the story goes past maxSchedules', async () => {
    const { runsSince } = await exploreTaps(() => ({ atEnd: () => true }), { maxSchedules: 5 });
    expect(runsSince).toBe(5);
  });
});
